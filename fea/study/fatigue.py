"""A finished study's findings in fatigue, and what its search of the surface does not cover."""

from collections.abc import Iterator, Sequence

import numpy as np

from fea.assessment.entries import Finding
from fea.assessment.peaks import find_spots
from fea.case.strength import WROUGHT_STEELS, family_of
from fea.convergence.history import ConvergenceHistory
from fea.convergence.loop import AdaptiveStudy
from fea.convergence.settings import SCREENING
from fea.fem.materials import materials_of
from fea.handbook import fkm
from fea.handcalc.fatigue_methods import CANNOT_TURN
from fea.handcalc.local_proofs import required_factor
from fea.study.corners import sharp_corner
from fea.study.cycle import SURFACE, utilisation_field
from fea.study.screening import Screened, WholePart

_WARM_STEEL, _WARM = 250.0, 50.0  # °C, up to which a steel, and any other metal, keeps its endurance limit


def fatigue_doubts(
    run: AdaptiveStudy, whole: WholePart, screened: Sequence[Screened], found: Sequence[Finding]
) -> Iterator[Finding]:
    """Each reason why fatigue is not shown, beside the factors that were `found`."""
    if not (settings := run.case.fatigue):
        return
    searches = [each.history for each in screened if each.purpose == "fatigue"]
    searches += [each for each in run.histories if each.quantity.spot == SURFACE and settings.method == "fkm"]
    for search in searches:
        yield from sharp_corner(run, search, "fatigue")
    reasons = [*_in_zones(run, whole, searches[0], found)] if searches else []
    if any(each.singular for each in searches):
        reasons.append("the worst place in fatigue has no finite stress")
    if run.case.fasteners and not run.case.cycle:
        reasons.append(
            "the fatigue of a bolt's thread needs two load cases that alternate, as fatigue.between"
        )
    if settings.method == "fkm":
        reasons += _beyond_fkm(run, whole) if searches else [CANNOT_TURN]
    if not (found or reasons):
        reasons.append("no place has a fatigue factor")
    if settings.method == "shigley" and settings.temperature_factor == 1:
        reasons += _too_warm(run, whole)
    if settings.method != "shigley" and settings.temperature_factor == 1:
        reasons += _too_cold(run, whole)
    yield from (Finding(mode="fatigue", status="not_shown", reason=reason) for reason in reasons)


def spectrum_doubts(run: AdaptiveStudy, strength: Sequence[Finding]) -> Iterator[Finding]:
    """Yield is judged in the load cases, and a spectrum's highest block may lie above them."""
    peak = max((factor for factor, _ in run.case.fatigue.blocks), default=0.0) if run.case.fatigue else 0.0
    if any(each.share <= 1 < peak * each.share for each in strength):
        reason = f"the spectrum's highest block, at {peak:g}, may pass a strength: add it as a load case"
        yield Finding(mode="yield", status="not_shown", reason=reason)


def _in_zones(
    run: AdaptiveStudy, whole: WholePart, search: ConvergenceHistory, found: Sequence[Finding]
) -> Iterator[str]:
    """The search leaves out what lies beside a singular edge, and a small fillet there may fall short."""
    amplitude, read = run.stresses[search.state], max((each.share for each in found), default=0.0)
    if read > 1 or not amplitude.scale:
        return
    mesh, used = amplitude.mesh, utilisation_field(run.case, amplitude, whole.bodies.hardware)
    for peak in find_spots(amplitude)[0]:
        distances = np.linalg.norm(mesh.points[mesh.facets] - mesh.frame.to_local(peak.location), axis=2)
        share = used.ravel()[distances.argmin()] * (required_factor(run.case, peak.body) or 1.0)
        if share > max(1.0, SCREENING.above_noise * read):
            place = next(iter(peak.regions), peak.body)
            yield f"a peak on {place}, beside a singular edge, is not converged: ask for its `fatigue_stress`"


def _beyond_fkm(run: AdaptiveStudy, whole: WholePart) -> Iterator[str]:
    bodies = run.source.geometry.bodies
    for name, material in zip(bodies, materials_of(run.case, bodies), strict=True):
        if (family := family_of(material)) not in fkm.GROUPS and name not in whole.bodies.hardware:
            yield f"FKM covers steels, irons and aluminium, and the `family` of '{name}' is '{family}'"


def _too_warm(run: AdaptiveStudy, whole: WholePart) -> Iterator[str]:
    for body, material in enumerate(materials_of(run.case, run.source.geometry.bodies)):
        hottest = max(whole.bodies.temperatures(body, each.solution)[1] for each in run.stresses.values())
        most = _WARM_STEEL if family_of(material) in WROUGHT_STEELS else _WARM
        if hottest > most:
            yield f"the endurance limit falls above {most:g} °C: state fatigue.temperature_factor"


def _too_cold(run: AdaptiveStudy, whole: WholePart) -> Iterator[str]:
    """A proof takes its strength at a body's hottest place, so it does not see the coldest."""
    ends = [run.stresses[end].solution for end in run.case.final_states]
    for body, name in enumerate(run.source.geometry.bodies):
        if (coldest := min(whole.bodies.temperatures(body, each)[0] for each in ends)) < fkm.COLDEST:
            yield f"'{name}' is as cold as {coldest:.0f} °C, and the method ends at {fkm.COLDEST:g} °C"
