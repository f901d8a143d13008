"""The fatigue check of a cycle between two load cases, on any part."""

from collections.abc import Iterator, Mapping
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
    if not (peaks := _peaks(case)):
        raise InputError(
            'fatigue.between: the cycle is judged on each quantity with field = "von_mises" that names no '
            "load case, and there is none. Add one on the notch."
        )
    names, bare = (
        {quantity.name for quantity in case.quantities},
        {"expect": (), "limit": None, "published": ()},
    )
    more = [
        peak.model_copy(
            update={
                "name": f"{peak.name}_{state}",
                "load_case": state,
                "spot": peak.spot or peak.name,
                **bare,
            }
        )
        for peak in peaks
        for state in (ALTERNATING, MEAN)
    ]
    for quantity in more:
        if quantity.name in names and quantity not in case.quantities:
            raise InputError(f"quantity.{quantity.name}: the fatigue cycle needs this name. Rename it.")
    return case.model_copy(
        update={"quantities": (*case.quantities, *(q for q in more if q.name not in names))}
    )


def calculations(case: Case, results: Mapping[str, SolvedQuantity], diameter: float) -> Iterator[HandResult]:
    """The fatigue safety factor at each von Mises quantity. `diameter` gives Marin's size factor."""
    assert case.fatigue
    for peak in _peaks(case):
        amplitude, mean = (results.get(f"{peak.name}_{state}") for state in (ALTERNATING, MEAN))
        if not (amplitude and mean) or amplitude.value is None or mean.value is None:
            continue
        strength = FatigueStrength.of(case, diameter, amplitude.body or "")
        found = strength.factor(amplitude.value, mean.value)
        least = strength.factor(
            amplitude.value + (amplitude.error or 0), mean.value + (mean.error or 0)
        ).value
        spot = peak.spot or peak.name
        predicts = f"{found.predicts}, between {' and '.join(map(repr, case.fatigue.between or ()))}"
        yield hand_result(f"{peak.name}_fatigue_strength", strength.amplitude, spot=spot)
        yield hand_result(
            f"{peak.name}_fatigue_fe",
            replace(found, predicts=predicts, note=_NOTE),
            at_least=case.fatigue.at_least,
            error=(found.value - least) or None,
            spot=spot,
            role="fatigue_by_fe",
        )


def _peaks(case: Case) -> list[Quantity]:
    return [
        quantity
        for quantity in case.quantities
        if quantity.field == "von_mises"
        and quantity.take == "max"
        and not (quantity.load_case or quantity.group)
    ]
