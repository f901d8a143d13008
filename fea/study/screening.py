"""The search of the whole part, in every load case and step, whatever the case asks for.

Its quantities are read on every mesh, but the mesh is refined for one only while it could change the verdict,
or while it is the worst of its failure mode.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Literal

from fea.assessment.entries import Finding, QuantityResult
from fea.assessment.modes import fatigue, limit, threads
from fea.assessment.modes.strength import is_whole_stress, of_brittle, of_ductile
from fea.case.fields import FIELDS
from fea.case.limits import sides
from fea.case.loads import ALTERNATING, LoadState
from fea.case.requests import BoltAmplitude, MohrStress
from fea.case.schema import Case, Quantity
from fea.convergence.history import ConvergenceHistory
from fea.convergence.loop import AdaptiveStudy
from fea.convergence.settings import REFINEMENT, SCREENING
from fea.handcalc.local_proofs import line_of
from fea.study.bodies import Bodies, facet_at, region_at
from fea.study.buckling import of_mode
from fea.study.decision import loosen
from fea.study.quantity import in_one_state

Purpose = Literal[
    "ductile", "brittle", "wall", "limit", "fatigue", "fit", "thread", "thread amplitude", "mode"
]
# In an earlier step these may have nothing to read.
_NEED_THEIR_STEP = ("subsurface_shear", "subsurface_depth", "reaction", "eigenvalue")


@dataclass(frozen=True)
class Screened:
    """One quantity of the search, in one load state, with what it has found."""

    purpose: Purpose
    history: ConvergenceHistory
    result: QuantityResult
    findings: Sequence[Finding]


@dataclass
class WholePart:
    """The `Screening` of a case."""

    case: Case
    bodies: Bodies
    chosen: frozenset[str] = frozenset()
    """The case's own stresses that need converge only as far as the decision does."""
    purposes: dict[str, Purpose] = field(default_factory=dict)
    """By the name of each quantity, which no case can state."""

    def start(self) -> list[tuple[Quantity, LoadState]]:
        """The peak of each group of like bodies, each earlier step's limits, each fit and each bolt."""
        case, found = self.case, []
        states = [state for end in case.final_states for state in case.path_to(end)]
        for state in case.judged_modes:
            assert state.mode
            found.append(self._named("mode", Quantity(name="-", field=state.mode.field), state))
        for on in self.bodies.groups if case.is_loaded else ():
            strength = self.bodies.cold(on[0])
            peak = Quantity(name="-", field="von_mises", on=on, clearance="auto")
            if strength.yielding or (strength.tensile and not strength.is_brittle):
                found += [self._named("ductile", peak, state) for state in states]
            if strength.tensile and strength.is_brittle:
                ratio = strength.tensile / (strength.compressive or strength.tensile)
                mohr = MohrStress(
                    name="-", field="principal_1", on=on, clearance="auto", strength_ratio=ratio
                )
                found += [self._named("brittle", mohr, state) for state in states]
            if case.cycle and case.fatigue and case.fatigue.method == "shigley":
                worst = Quantity(name="-", field="fatigue_stress", on=on, clearance="auto")
                found.append(self._named("fatigue", worst, LoadState(ALTERNATING)))
        for one in (one for each in case.quantities for one in case.in_load_cases(each)):
            if one.allowed is not None and not one.step and FIELDS[one.field].reader not in _NEED_THEIR_STEP:
                bounded = one.model_copy(update={"spot": one.name, "at_least": None})
                earlier = case.path_to(case.state_of(one))[:-1]
                found += [self._named("limit", each, at) for each in sides(case, bounded) for at in earlier]
        for contact in case.fits:
            force = Quantity(name="-", field="contact_normal_force", on=contact.between[:1])
            found += [self._named("fit", force, state) for state in states]
        for on in dict.fromkeys(load.on for load in case.fasteners):
            thread = Quantity(name="-", field="bolt_stress", on=on)
            found += [self._named("thread", thread, state) for state in states]
            if case.cycle:
                amplitude = BoltAmplitude(name="-", field="bolt_stress", on=on)
                found.append(self._named("thread amplitude", amplitude, LoadState(ALTERNATING)))
        return found

    def steer(self, run: AdaptiveStudy) -> list[tuple[Quantity, LoadState]]:
        """Set which of its quantities the next mesh is refined for, and give any that it now needs too."""
        loosen(run, self.bodies, self.chosen)
        asked, screened = list(self.asked_findings(run)), self.screened(run)
        every = [*asked, *(found for each in screened for found in each.findings)]
        for each in screened:
            needs = [
                tolerance for found in each.findings if (tolerance := self._need(run, found, asked, every))
            ]
            each.history.is_unneeded = not needs
            each.history.tolerance = min(needs, default=REFINEMENT.loosest)
        # A structural stress is dear to read, so one that no longer matters is dropped.
        walls = {each[0].name: each for each in self._walls(screened)}
        read = {each.quantity.name for each in run.screened}
        spare = {name for name in read - walls.keys() if self.purposes[name] == "wall"}
        run.screened = [each for each in run.screened if each.quantity.name not in spare]
        return [each for name, each in walls.items() if name not in read]

    def asked_findings(self, run: AdaptiveStudy) -> Iterator[Finding]:
        """Yield and rupture at the stresses that the case asks for."""
        for history in (each for each in run.histories if not each.is_unneeded):
            if FIELDS[history.quantity.field].is_equivalent:
                result, strength = in_one_state(run, self.bodies, history)
                if is_whole_stress(self.case, result):
                    yield from of_ductile(self.case, history.quantity.name, result, strength)

    def screened(self, run: AdaptiveStudy) -> list[Screened]:
        """What each of its quantities shows, as of the last mesh."""
        found = []
        for history in run.screened:
            purpose = self.purposes[history.quantity.name]
            result, strength = in_one_state(run, self.bodies, history)
            name = (
                result.spot or region_at(run.stresses[history.state].mesh, history) or "".join(result.on[:1])
            )
            if result.status == "unconverged" and run.meshes >= REFINEMENT.least_meshes:
                result = result.model_copy(update={"status": "converged"})  # `is_open` judges its band
            solution, findings = run.stresses[history.state].solution, list[Finding]()
            match purpose:
                case "ductile" if self._is_asked(run, history):
                    pass
                case "ductile" | "wall":
                    findings += of_ductile(self.case, name, result, strength)
                case "brittle":
                    findings += of_brittle(self.case, name, result, strength)
                case "limit":
                    findings += limit.of_quantity(name, result)
                case "thread":
                    celsius = self.bodies.temperatures(history.reading.body or 0, solution)
                    findings += threads.of_threads(self.case, result, solution, celsius)
                    strength_of = partial(self.bodies.strength, solution=solution)
                    findings += threads.of_bearings(self.case, result, solution, strength_of)
                case "thread amplitude":
                    findings.append(threads.of_amplitude(self.case, result, solution))
                case "mode":
                    findings.append(of_mode(run, self.bodies, history.state, result))
                case "fatigue":
                    line = line_of(self.case, name, name, result)
                    findings += [fatigue.of_line(line, {name: result})] if line else []
                case "fit":
                    pass
            found.append(Screened(purpose, history, result.model_copy(update={"spot": name}), findings))
        return found

    def _is_asked(self, run: AdaptiveStudy, history: ConvergenceHistory) -> bool:
        """Whether a body's peak lies where an asked von Mises stress reads it, and has no rival."""
        mesh, reading = run.stresses[history.state].mesh, history.reading
        if reading.is_on_rim or reading.coarse_excess > self.case.study.tolerance * abs(reading.value):
            return False
        peaks = (each for each in run.histories if each.state == history.state and not each.singular)
        asked = [one for each in peaks if (one := each.quantity).field == "von_mises" and one.take == "max"]
        regions = [name for one in asked if not (one.at or one.clearance) for name in one.on]
        return facet_at(mesh, history) in mesh.facets_of(mesh.select(regions))

    def _named(self, purpose: Purpose, quantity: Quantity, state: LoadState) -> tuple[Quantity, LoadState]:
        name = f" {purpose} {quantity.name} {quantity.on} {quantity.take} {state}"
        self.purposes[name] = purpose
        return quantity.model_copy(update={"name": name, "load_case": state.load_case}), state

    def _need(
        self, run: AdaptiveStudy, found: Finding, asked: Sequence[Finding], every: Sequence[Finding]
    ) -> float | None:
        """The tolerance to which a finding must be converged. None if the mesh is fine enough for it."""
        tolerance, share = self.case.study.tolerance, found.share
        same = [each for each in every if each.mode == found.mode]
        if not share or (
            found.mode == "rupture" and any(f.mode == "yield" and f.share > share for f in every)
        ):
            return None
        if run.meshes > 1 and run.dofs > SCREENING.most_dofs:
            return None
        if is_open(found, same):
            # The value moves as the mesh is refined, so each step aims only at a narrower band.
            distance = max(abs(1 / share - 1), found.band / share / 2) / (SCREENING.bands + 1)
            return max(tolerance, min(distance, REFINEMENT.loosest))
        if share < max(each.share for each in same) or not tops(found, asked, tolerance):
            return None
        if self.case.study.model != "solid":
            return tolerance
        # A solid's meshes are dear, so a decided spot gets no more of them unless its band says little.
        if run.meshes < REFINEMENT.least_meshes:
            return max(tolerance, SCREENING.loose)
        return REFINEMENT.loosest if share < 1 and found.band > REFINEMENT.loosest * share else None

    def _walls(self, screened: Sequence[Screened]) -> Iterator[tuple[Quantity, LoadState]]:
        """The structural stresses that matter now: a value on the rim of an exclusion zone is no peak."""
        peaks = [found for each in screened if each.purpose == "ductile" for found in each.findings]
        top = max((found.share for found in peaks if found.mode == "yield"), default=0.0)
        for each in (each for each in screened if each.purpose == "ductile"):
            matters = any(f.share + f.band > SCREENING.wall_from or f.share >= top for f in each.findings)
            if matters and each.history.reading.is_on_rim and self.case.study.model != "section":
                wall = Quantity(name="-", field="structural_stress", on=each.result.on)
                yield self._named("wall", wall, each.history.state)


def is_open(found: Finding, others: Sequence[Finding]) -> bool:
    """Whether it lies within a few bands of what is required, in a mode that does not plainly fall short."""
    is_short = any(f.mode == found.mode and f.share - SCREENING.bands * f.band > 1 for f in others)
    return not is_short and abs(found.share - 1) < SCREENING.bands * found.band


def tops(found: Finding, asked: Sequence[Finding], tolerance: float) -> bool:
    """Whether it is worse than all that the case asks for, and no other reading of the same place."""
    same = (each.share * (1 + tolerance) + each.band for each in asked if each.mode == found.mode)
    return found.share > max(same, default=0.0)
