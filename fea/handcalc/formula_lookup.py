"""From a name in `expect` to the formulas that it means."""

from fea.case.schema import Quantity
from fea.errors import InputError, nearest
from fea.handbook.catalogue import FORMULAS
from fea.handbook.estimate import Estimate
from fea.handcalc.family import Offer


def named(name: str, offer: Offer, quantity: Quantity) -> list[Estimate]:
    """A whole name gives one formula. Half a name, such as `peterson`, gives all of that name that fit."""
    key = f"quantity.{quantity.name}.expect"
    meant = [name] if name in FORMULAS else [whole for whole in FORMULAS if name in whole.split(".")]
    if not meant:
        raise InputError(f"{key}: there is no formula '{name}'. {_mend(name, offer)}")
    found, refusals = _worked_out({whole: offer[whole] for whole in meant if whole in offer})
    if found:
        # A formula for all the loads together may turn out to be one load's own.
        return list({estimate.source: estimate for estimate in found.values()}.values())
    if refusals:
        why = refusals[-1]
    else:
        place = f"on {', '.join(quantity.on)}" if quantity.on else "at this point"
        gives = f"It gives: {FORMULAS[meant[0]]}. " if len(meant) == 1 else ""
        why = f"{gives}It does not predict {quantity.field} {place} for this part and these loads."
    raise InputError(f"{key}: '{name}' cannot be used here. {why} {_those_that_fit(offer)}")


def _worked_out(offer: Offer) -> tuple[dict[str, Estimate], list[str]]:
    found, refusals = {}, []
    for name, formula in offer.items():
        try:
            found[name] = formula()
        except InputError as error:
            refusals.append(str(error))
    return found, refusals


def _those_that_fit(offer: Offer) -> str:
    fitting = _worked_out(offer)[0]
    if fitting:
        return f"These fit: {', '.join(dict.fromkeys(one.source for one in fitting.values()))}."
    return "No formula fits this quantity: state your own value, or remove `expect`."


def _mend(name: str, offer: Offer) -> str:
    close = nearest(name, FORMULAS)
    hint = close if close.startswith("Did") else "`fea list` shows them all."
    return f"{hint} {_those_that_fit(offer)}"
