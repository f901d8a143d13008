"""All the formulas that a shaft offers for one quantity."""

from collections.abc import Callable

from fea.case.schema import Case, Quantity
from fea.errors import InputError
from fea.handbook.catalogue import FORMULAS
from fea.handbook.estimate import Estimate
from fea.handcalc.shaft import at_notches, motions, plain
from fea.handcalc.shaft.statics import Statics, statics_of
from fea.handcalc.shaft.wording import refusal

_FAMILIES = ("bar.", "beam.", "roark.keyway", "peterson.", "tipton.", "le.")


def offer(statics: Statics, quantity: Quantity) -> dict[str, Callable[[], Estimate]]:
    return (
        plain.offer(statics, quantity)
        | at_notches.offer(statics, quantity)
        | motions.offer(statics, quantity)
    )


def estimates(case: Case, quantity: Quantity) -> dict[str, Callable[[], Estimate]]:
    try:
        statics = statics_of(case, quantity.group)
    except InputError as error:
        return {name: refusal(str(error)) for name in FORMULAS if name.startswith(_FAMILIES)}
    return offer(statics, quantity)
