"""All the formulas that a shaft offers for one quantity."""

from collections.abc import Callable

from fea.case.schema import Case, Quantity
from fea.errors import InputError
from fea.handbook.catalogue import FORMULAS
from fea.handbook.estimate import Estimate
from fea.handcalc.shaft import deformation, nominal_stress, notch_formulas
from fea.handcalc.shaft.notes import refusal
from fea.handcalc.shaft.statics import Statics, statics_of

_FAMILIES = ("bar.", "beam.", "roark.keyway", "peterson.", "tipton.", "le.")


def offer(statics: Statics, quantity: Quantity) -> dict[str, Callable[[], Estimate]]:
    return (
        nominal_stress.offer(statics, quantity)
        | notch_formulas.offer(statics, quantity)
        | deformation.offer(statics, quantity)
    )


def estimates(case: Case, quantity: Quantity) -> dict[str, Callable[[], Estimate]]:
    try:
        statics = statics_of(case, quantity.group)
    except InputError as error:
        return {name: refusal(str(error)) for name in FORMULAS if name.startswith(_FAMILIES)}
    return offer(statics, quantity)
