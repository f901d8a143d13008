"""The life and the safety factor of each weld that has a FAT class."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

from fea.case.loads import ALTERNATING
from fea.case.schema import Case, Quantity
from fea.handbook import iiw
from fea.handcalc.family import SolvedQuantity
from fea.handcalc.lines import HandResult, hand_result

_ASSUMED = "The cycle is assumed: from no load to this one. State your own as fatigue.between."


def amplitudes(case: Case) -> Iterator[Quantity]:
    """Each such hot-spot stress, in the alternating state of the case's cycle."""
    for weld in (each for each in case.quantities if each.fat):
        yield weld.unchecked(
            name=f"{weld.name}_{ALTERNATING}",
            load_case=ALTERNATING,
            spot=weld.spot or weld.name,
            take="max" if weld.at else "extreme",
            fat=None,
            group=None,
        )


def calculations(case: Case, results: Mapping[str, SolvedQuantity]) -> Iterator[HandResult]:
    """A life with no cycle stated is for information: only `[fatigue]` puts a weld into the verdict."""
    for weld in (each for each in case.quantities if each.fat):
        result = results.get(f"{weld.name}_{ALTERNATING}" if case.cycle else weld.name)
        if not (weld.fat and result and result.value and result.thickness):
            continue
        stress_range, share = (
            (2 if case.cycle else 1) * abs(result.value),
            (result.error or 0) / abs(result.value),
        )
        spot, settings = weld.spot or weld.name, case.fatigue
        if case.cycle and settings:
            found = iiw.weld_factor(
                stress_range, weld.fat, result.thickness, settings.cycles, settings.blocks
            )
            yield hand_result(
                f"{weld.name}_fatigue_fe",
                found,
                at_least=settings.at_least,
                error=share * found.value or None,
                spot=spot,
                role="fatigue_by_fe",
                basis=f"FAT {weld.fat:g}, after the IIW",
            )
        if not (settings and settings.spectrum):
            life = iiw.weld_life(stress_range, weld.fat, result.thickness)
            life = life if case.cycle else replace(life, note=f"{_ASSUMED} {life.note}")
            yield hand_result(f"{weld.name}_life", life, error=3 * share * life.value or None, spot=spot)
