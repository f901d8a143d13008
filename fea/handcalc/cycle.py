"""The fatigue check of a cycle between two load cases, on any part."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace

from fea.case.loads import ALTERNATING, MEAN
from fea.case.schema import Case, Quantity
from fea.errors import InputError
from fea.handcalc import welds
from fea.handcalc.family import SolvedQuantity
from fea.handcalc.lines import HandResult, hand_result
from fea.handcalc.local_proofs import ENDING, SAFE_SIDE, line_of
from fea.handcalc.strength import FatigueStrength


def completed(case: Case, notches: Sequence[Quantity]) -> Case:
    """The case with what its cycle needs of each von Mises quantity and each weld.

    A shaft's `notches` stand in for those quantities in a standard's proof.
    """
    assert case.fatigue
    if not all(material.tensile_strength for material in case.materials):
        raise InputError("material.tensile_strength: a fatigue cycle needs that of every material. Add it.")
    names, more = {quantity.name for quantity in case.quantities}, [*welds.amplitudes(case), *notches]
    for peak in () if notches else _peaks(case):
        own = peak.unchecked(spot=peak.spot or peak.name)
        if case.fatigue.method == "shigley":
            more += [
                own.model_copy(update={"name": f"{peak.name}_{s}", "load_case": s})
                for s in (ALTERNATING, MEAN)
            ]
        if peak.on and not peak.at:
            worst = {"name": peak.name + ENDING, "field": "fatigue_stress", "take": "max"}
            more.append(own.model_copy(update=worst | {"load_case": ALTERNATING}))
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
        at_one_point = line_of(case, peak.name, spot, results.get(peak.name + ENDING))
        if line := at_one_point or _paired(case, peak.name, strength, amplitude, mean):
            yield hand_result(f"{peak.name}_fatigue_strength", strength.amplitude, spot=spot)
            yield line.model_copy(update={"spot": spot})


def _paired(
    case: Case, name: str, strength: FatigueStrength, amplitude: SolvedQuantity, mean: SolvedQuantity
) -> HandResult | None:
    """The factor at a point, or where nothing alternates. None if either stress is singular."""
    assert case.fatigue
    if amplitude.value is None or mean.value is None:
        return None
    found = strength.factor(amplitude.value, mean.value)
    least = strength.factor(amplitude.value + (amplitude.error or 0), mean.value + (mean.error or 0)).value
    predicts = f"{found.predicts}, between {' and '.join(map(repr, case.fatigue.between or ()))}"
    return hand_result(
        f"{name}_fatigue_fe",
        replace(found, predicts=predicts, note=SAFE_SIDE),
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
