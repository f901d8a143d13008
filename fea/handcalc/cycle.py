"""The fatigue check of a cycle between two load cases, on any part."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace

from fea.case.loads import ALTERNATING, MEAN
from fea.case.schema import Case, Quantity
from fea.errors import InputError
from fea.handcalc.family import SolvedQuantity
from fea.handcalc.lines import HandResult, hand_result
from fea.handcalc.strength import FatigueStrength

_NOTE = (
    "Each stress is its own von Mises peak in the region, with full notch sensitivity, and a "
    "compressive mean counts as tensile. All three err on the safe side."
)


def completed(case: Case) -> Case:
    """The case with the alternating and the mean stress of each of its von Mises quantities."""
    if not all(material.tensile_strength for material in case.materials):
        raise InputError("material.tensile_strength: a fatigue cycle needs that of every material. Add it.")
    names = {quantity.name for quantity in case.quantities}
    bare = {"expect": (), "limit": None, "at_least": None, "published": ()}
    more = [
        peak.model_copy(
            update={
                "name": f"{peak.name}_{state}",
                "load_case": state,
                "spot": peak.spot or peak.name,
                **bare,
            }
        )
        for peak in _peaks(case)
        for state in (ALTERNATING, MEAN)
    ]
    for quantity in more:
        if quantity.name in names and quantity not in case.quantities:
            raise InputError(f"quantity.{quantity.name}: the fatigue cycle needs this name. Rename it.")
    return case.model_copy(
        update={"quantities": (*case.quantities, *(q for q in more if q.name not in names))}
    )


def calculations(
    case: Case, results: Mapping[str, SolvedQuantity], strength_in: Callable[[str], FatigueStrength]
) -> Iterator[HandResult]:
    """The fatigue safety factor at each von Mises quantity. `strength_in` gives a body's fatigue strength."""
    for peak in _peaks(case):
        amplitude, mean = (results.get(f"{peak.name}_{state}") for state in (ALTERNATING, MEAN))
        if not (amplitude and mean):
            continue
        strength, spot = strength_in(amplitude.body or ""), peak.spot or peak.name
        if line := factor(case, peak.name, strength, amplitude, mean):
            yield hand_result(f"{peak.name}_fatigue_strength", strength.amplitude, spot=spot)
            yield line.model_copy(update={"spot": spot})


def factor(
    case: Case, name: str, strength: FatigueStrength, amplitude: SolvedQuantity, mean: SolvedQuantity
) -> HandResult | None:
    """The safety factor on an alternating and a mean von Mises stress. None if either is singular."""
    assert case.fatigue
    if amplitude.value is None or mean.value is None:
        return None
    found = strength.factor(amplitude.value, mean.value)
    least = strength.factor(amplitude.value + (amplitude.error or 0), mean.value + (mean.error or 0)).value
    predicts = f"{found.predicts}, between {' and '.join(map(repr, case.fatigue.between or ()))}"
    return hand_result(
        f"{name}_fatigue_fe",
        replace(found, predicts=predicts, note=_NOTE),
        at_least=case.fatigue.at_least,
        error=(found.value - least) or None,
        spot=name,
        role="fatigue_by_fe",
        basis=strength.basis,
    )


def _peaks(case: Case) -> list[Quantity]:
    return [
        quantity
        for quantity in case.quantities
        if quantity.field == "von_mises"
        and quantity.take in ("max", "extreme")
        and not (quantity.load_case or quantity.group)
    ]
