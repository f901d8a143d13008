"""Buckling that nobody asked about: a screen on the first mesh, and a study of its own if need be."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass

from fea.analysis.eigen import EigenAnalysis
from fea.analysis.stability import Stability
from fea.assessment.entries import Finding, QuantityResult
from fea.assessment.modes import stability
from fea.case.loads import LoadState
from fea.case.schema import Case, Quantity
from fea.convergence.history import ConvergenceHistory
from fea.convergence.loop import AdaptiveStudy
from fea.convergence.settings import REFINEMENT, SCREENING
from fea.errors import AnalysisError, InputError
from fea.study.bodies import Bodies
from fea.study.quantity import in_one_state


def unasked_buckling(
    run: AdaptiveStudy, first: Stability | None, strength: Sequence[Finding]
) -> list[Finding]:
    """`first` is the study's first mesh, and `strength` its findings of yield and rupture."""
    case = run.case
    is_judged = case.judges_buckling and case.study.model != "plane_stress"
    if not first or not case.is_loaded or is_judged:
        return []
    if run.stopped and run.stopped.code == "interrupted":
        return [_not_shown("the study was interrupted")]
    used, required = max((each.share for each in strength), default=0.0), case.require.buckling or 1.0
    least, most = SCREENING.stable_at
    factor = required * min(max(SCREENING.stable_over / used if used else 0.0, least), most)
    # A factor that the case requires is worth a figure.
    unsure, found = list(case.buckling_states), []
    try:
        with run.clock("solve"):
            for state in () if case.require.buckling else case.buckling_states:
                if shown := first.stable_up_to(state, factor):
                    found.append(stability.of_screen(case, shown))
                    unsure.remove(state)
        converged = _converged(run, unsure, used) if unsure else []
    except (InputError, AnalysisError, MemoryError) as error:
        converged = [_not_shown(f"its study failed: {str(error).rstrip('.') or 'memory ran out'}")]
    except KeyboardInterrupt:
        return [_not_shown("the study was interrupted")]
    # Where the study only sought to rank buckling among the other modes, the screen still decides.
    if any(each.status == "not_shown" for each in converged) and factor > required * least:
        with suppress(AnalysisError):
            if all(first.stable_up_to(state, required * least) == required * least for state in unsure):
                converged = [stability.of_screen(case, required * least)]
    return converged + found


def of_mode(run: AdaptiveStudy, bodies: Bodies, state: LoadState, result: QuantityResult) -> Finding:
    """The finding of a buckling factor, or of the critical speed nearest to a running one."""
    mode = run.stresses[state].solution.mode
    assert state.mode
    assert mode
    if state.mode.near:
        return stability.of_resonance(run.case, result, state.mode.near)
    strength = bodies.strength(mode.body, run.stresses[state._replace(mode=None)].solution)
    return stability.of_buckling(run.case, result, mode, strength)


def _not_shown(why: str) -> Finding:
    return Finding(mode="buckling", status="not_shown", reason=f"it may buckle, and {why}")


def _converged(first: AdaptiveStudy, states: Sequence[LoadState], used: float) -> list[Finding]:
    """It has meshes of its own, since a mode needs neither the notches refined nor the model's symmetry."""
    case = _asking_only(first.case, states)
    geometry, clock = first.source.geometry, first.clock
    steering = _Steering(Bodies(case, geometry), used)
    run = AdaptiveStudy(
        case,
        first.source,
        EigenAnalysis(case, geometry, clock),
        lambda words: first.progress(f"Buckling. {words}"),
        clock,
        screening=steering,
    )
    run.converge()
    return [steering.finding(run, each) for each in run.histories]


def _asking_only(case: Case, states: Sequence[LoadState]) -> Case:
    study = case.study
    settings = {
        "model": "plane_strain" if study.model == "plane_strain" else "solid",
        "tolerance": max(study.tolerance, SCREENING.buckling_tolerance),
        "max_dofs": min(study.max_dofs, SCREENING.most_dofs),
        "sizes": (),
        "first_size": None,
    }
    quantities = tuple(
        Quantity(name=f"factor_{number}", field="buckling_factor", load_case=state.load_case, step=state.step)
        for number, state in enumerate(states, 1)
    )
    return case.model_copy(update={"study": study.model_copy(update=settings), "quantities": quantities})


@dataclass(frozen=True)
class _Steering:
    """A `Screening` with no quantities. It loosens the tolerance of a factor that cannot govern."""

    bodies: Bodies
    used: float
    """The largest share of what is allowed that the part uses otherwise."""

    def start(self) -> list[tuple[Quantity, LoadState]]:
        return []

    def steer(self, run: AdaptiveStudy) -> list[tuple[Quantity, LoadState]]:
        for history in run.histories:
            found = self.finding(run, history)
            if found.share + SCREENING.bands * found.band < min(self.used or 1.0, 1.0):
                history.tolerance, history.needs_trend = REFINEMENT.loosest, False
        return []

    def finding(self, run: AdaptiveStudy, history: ConvergenceHistory) -> Finding:
        return of_mode(run, self.bodies, history.state, in_one_state(run, self.bodies, history)[0])
