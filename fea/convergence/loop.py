"""The adaptive loop: mesh, solve, estimate and refine, until every quantity has converged."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Protocol

from fea.analysis.protocol import Analysis, Controls
from fea.analysis.solution import Solution
from fea.case.limits import sides
from fea.case.loads import LoadState
from fea.case.schema import Case, Quantity
from fea.contact.settings import FRICTION, NEWTON
from fea.convergence.band import HistoryEntry
from fea.convergence.coarsening import Coarsening, SolvedMesh
from fea.convergence.envelope import share_tolerance
from fea.convergence.first_mesh import first_sizing
from fea.convergence.history import ConvergenceHistory
from fea.convergence.optional import lesser_ends, unneeded
from fea.convergence.refinement import Refinement, dof_growth, find_patches, refine, scaled
from fea.convergence.settings import BAND, REFINEMENT
from fea.errors import AnalysisError, InputError
from fea.fem.symmetry import dof_count, usable_symmetry_planes
from fea.meshing.limits import dof_capacity
from fea.meshing.mesh import Mesh
from fea.meshing.sizing import SizeField
from fea.meshing.source import MeshSource
from fea.meshing.true_surface import missed_volume
from fea.quantities.readers import read
from fea.quantities.reading import Reading
from fea.recovery.indicators import energy_error
from fea.recovery.stresses import RecoveredStress, recovered
from fea.runtime.clock import Clock
from fea.runtime.entries import StopCode

Progress = Callable[[str], None]


@dataclass(frozen=True)
class Stop:
    """Why a study ended before every quantity had converged."""

    code: StopCode
    text: str


class Screening(Protocol):
    """Quantities beside the case's own, which are read on every mesh and refined for only as it sees fit."""

    def start(self) -> Sequence[tuple[Quantity, LoadState]]:
        """Its first quantities, each with its load state."""

    def steer(self, run: "AdaptiveStudy", /) -> Sequence[tuple[Quantity, LoadState]]:
        """After a mesh, set the tolerance and `is_unneeded` of each of `run.screened`, and give any more."""


@dataclass
class AdaptiveStudy:
    """A study in progress. After each mesh it is whole, so that it can be reported whenever it stops."""

    case: Case
    source: MeshSource
    analysis: Analysis
    progress: Progress
    clock: Clock
    optional: Mapping[str, str] = field(default_factory=dict)
    """The quantities that count only where a peak needs them, each with the name of that peak."""
    screening: Screening | None = None
    histories: list[ConvergenceHistory] = field(default_factory=list)
    """Those of the case's own quantities."""
    screened: list[ConvergenceHistory] = field(default_factory=list)
    unread: list[Quantity] = field(default_factory=list)
    """The screening's quantities that the part has no place for."""
    coarsest: dict[LoadState, Solution] = field(default_factory=dict)
    """The solutions on the first mesh that counts."""
    stresses: dict[LoadState, RecoveredStress] = field(default_factory=dict)
    """On the last mesh that was finished."""
    stopped: Stop | None = None
    meshes: int = 0
    increments: int = FRICTION.least_increments
    """The number of increments of each load step, with friction."""
    proven: frozenset[int] = frozenset()
    """The edges of loads that a test has found singular. They have exclusion zones from then on."""

    def converge(self) -> None:
        """Run the loop. Once one mesh is finished, a failure or Ctrl-C only sets `stopped`."""
        sizing = self.source.first_sizing(self.case.study.model)
        try:
            if self.source.is_fixed:
                self._solve(self._mesh(sizing), None)
            elif self.case.study.sizes:
                self._follow_sizes(sizing)
            else:
                self._adapt(self._find_contact(first_sizing(self.case, self.source)))
        except (KeyboardInterrupt, AnalysisError, MemoryError) as error:
            if not self.stresses:
                raise
            if isinstance(error, KeyboardInterrupt):
                self.stopped = Stop("interrupted", "Interrupted; the finished meshes are kept.")
            else:
                cause = str(error) or "Memory ran out."
                self.stopped = Stop("failed", f"A finer mesh failed; the finished ones are kept. {cause}")
        lesser = lesser_ends(self.histories, is_final=True)
        self.histories = [each for each in self.histories if not each.is_unneeded and each not in lesser]
        needed = {each.quantity.name for each in self.histories}
        quantities = tuple(each for each in self.case.quantities if each.name in needed)
        self.case = self.case.model_copy(update={"quantities": quantities})

    @property
    def dofs(self) -> int:
        """The DOF of the last mesh."""
        return next(iter(self.stresses.values())).solution.dofs

    @property
    def _waiting(self) -> list[str]:
        """The names of the quantities that need another mesh."""
        waiting = [each.quantity.name for each in self.histories if _waits(each)]
        return list(dict.fromkeys(waiting)) + (
            ["the part's own peak"] if any(map(_waits, self.screened)) else []
        )

    def _follow_sizes(self, natural: SizeField) -> None:
        sizes = self.case.study.sizes
        for before, size in zip((sizes[0], *sizes), sizes, strict=False):
            # Fillets and their grading follow the sequence too, or their peaks would seem to have converged.
            sizing = replace(scaled(natural, size / sizes[0], (size / sizes[0]) ** 0.5), largest=size)
            ratios = {each.key: size / before for each in self._new_histories(0)}
            if not self._try(
                Refinement(sizing, ratios, size / before),
                self.source.likely_dofs(sizing, self.case.study.model),
            ):
                return

    def _find_contact(self, sizing: SizeField) -> SizeField:
        """Solve the first mesh, and go on until it resolves each contact patch. Only the last one counts."""
        self._solve(self._mesh(sizing), None)
        for _ in range(REFINEMENT.most_searches):
            finer = find_patches(sizing, [each.solution for each in self.stresses.values()])
            if not finer or not self._try(Refinement(finer, {}), 0):
                break
            sizing = finer
        return sizing

    def _adapt(self, sizing: SizeField) -> None:
        solved: list[SolvedMesh] = []
        while self._goes_on():
            last = self.stresses[self.histories[0].state]
            every = (*self.histories, *self.screened)
            solved.append(SolvedMesh(sizing, self.dofs, {h.state: h.entries[-1].energy_error for h in every}))
            goals = [each for each in every if _waits(each)]
            if coarsening := Coarsening.of(goals, solved, last):
                sizing = self._converge_alone(goals, sizing, coarsening)
                continue
            needed = [each for each in self.screened if not each.is_unneeded]
            with self.clock("recover"):
                refinement = refine(sizing, [*self.histories, *needed], self.stresses)
                likely = last.solution.dofs * dof_growth(sizing, refinement.sizing, last)
            self._try(refinement, likely)
            sizing = refinement.sizing

    def _goes_on(self) -> bool:
        """Whether a quantity needs another mesh, and may have it."""
        if self.stopped or not self._waiting:
            return False
        if max(len(each.entries) for each in (*self.histories, *self.screened)) >= REFINEMENT.most_meshes:
            text = f"Not converged on {REFINEMENT.most_meshes} meshes. Loosen study.tolerance."
            self.stopped = Stop("mesh_limit", text)
        return not self.stopped

    def _converge_alone(
        self, goals: list[ConvergenceHistory], sizing: SizeField, coarsening: Coarsening
    ) -> SizeField:
        """Refine for these alone, on meshes that nothing else is read on. `stresses` stays as it is."""
        stresses = self.stresses
        while any(map(_waits, goals)) and self._goes_on():
            with self.clock("recover"):
                refinement = refine(sizing, goals, stresses)
                likely = coarsening.dofs(sizing, refinement.sizing, stresses[goals[0].state])
                sizing = refinement.sizing
            if not (mesh := self._mesh_within_limit(coarsening.applied(sizing), likely)):
                break
            for history in goals:
                history.reopen()
            stresses, readings, _ = self._read(mesh, goals, [], repeat=False)
            with self.clock("recover"):
                for history, reading in zip(goals, readings, strict=True):
                    self._add(history, stresses[history.state], reading, refinement.ratios[history.key], 0.0)
            self._finish_mesh(())
        return sizing

    def _try(self, refinement: Refinement, likely: float) -> bool:
        """Mesh and solve, unless that would pass the limit on DOF."""
        if mesh := self._mesh_within_limit(refinement.sizing, likely):
            self._solve(mesh, refinement)
        return mesh is not None

    def _mesh_within_limit(self, sizing: SizeField, likely: float) -> Mesh | None:
        """The mesh, or None and a reason in `stopped`. The first mesh is bound by memory alone."""
        asked, capacity = self.case.study.max_dofs, dof_capacity()
        limit = min(asked, capacity) if self.stresses else capacity
        # The forecast is rough, so a mesh is made and counted unless it is far too large.
        if likely < 1.5 * limit and (likely := dof_count(mesh := self._mesh(sizing))) <= limit:
            return mesh
        why = (
            f"study.max_dofs is {asked:,}. Raise it"
            if limit == asked
            else f"memory has room for {capacity:,}. Free some"
        )
        text = f"The next mesh would have about {likely:,.0f} DOF, and {why}, or ask for less."
        if not self.stresses:
            raise InputError(f"study.sizes: {text}")
        self.stopped = Stop("dof_limit" if limit == asked else "memory_limit", text)
        return None

    def _mesh(self, sizing: SizeField) -> Mesh:
        self.progress(f"Mesh {self.meshes + 1}: meshing")
        with self.clock("mesh"):
            return self.source.mesh(
                sizing, self.case.study.model, usable_symmetry_planes(self.case, self.source.geometry)
            )

    def _solve(self, mesh: Mesh, refinement: Refinement | None) -> None:
        repeat = self.source.is_fixed or bool(self.case.study.sizes)
        ratios, histories, screened = refinement.ratios if refinement else {}, self.histories, self.screened
        if is_first := not ratios or not histories:
            histories, screened = self._new_histories(mesh.dimension), []
        for history in () if is_first else (*histories, *screened):
            history.reopen()
        more = self.screening.start() if self.screening and is_first else ()
        others = [*(each.state for each in screened), *(state for _, state in more)]
        stresses, readings, path_errors = self._read(mesh, histories, others, repeat=repeat)
        with self.clock("recover"):
            for history, reading, path_error in zip(histories, readings, path_errors, strict=True):
                self._add(history, stresses[history.state], reading, ratios.get(history.key, 1.0), path_error)
            elsewhere = refinement.everywhere if refinement else 1.0
            screened = [
                each for each in screened if self._screen(each, stresses, ratios.get(each.key, elsewhere))
            ]
            stresses = self._with_new_zones(histories, screened, stresses)
        if is_first:
            self.coarsest = {state: each.solution for state, each in stresses.items()}
        self.histories, self.screened, self.stresses = histories, screened, stresses
        self._finish_mesh(more)
        if ratios and any(
            each.entries[-1].path_error > FRICTION.path_share * each.allowed
            for each in histories
            if not each.singular
        ):
            self.increments = min(2 * self.increments, FRICTION.most_increments)

    def _finish_mesh(self, more: Sequence[tuple[Quantity, LoadState]]) -> None:
        """Count the mesh, and settle what the next one must serve."""
        self.meshes += 1
        spare, lesser = unneeded(self.histories, self.optional), lesser_ends(self.histories, is_final=False)
        for history in self.histories:
            history.is_unneeded = history.quantity.name in spare or history in lesser
        share_tolerance(self.case, self.histories)
        with self.clock("recover"):
            self._steer(more)
        waiting = self._waiting
        names = ", ".join(waiting) if len(waiting) < 4 else f"{len(waiting)} quantities"
        self.progress(f"Mesh {self.meshes}: " + (f"still converging {names}" if waiting else "converged"))

    def _add(
        self,
        history: ConvergenceHistory,
        stresses: RecoveredStress,
        reading: Reading,
        ratio: float,
        path_error: float,
    ) -> None:
        solution, mesh, volume = stresses.solution, stresses.mesh, sum(self.source.geometry.volumes)
        faceted = stresses.memoised(
            "faceted", lambda: missed_volume(mesh, volume) if mesh.dimension == 3 else 0.0
        )
        error = solution.penetration + solution.preload_error + solution.gap_error + BAND.faceting * faceted
        energy = stresses.memoised("energy error", lambda: energy_error(stresses))
        forces = tuple(contact.normal_force for contact in solution.contacts)
        history.add(HistoryEntry(solution.dofs, ratio, reading, energy, error, path_error, forces))

    def _screen(
        self, history: ConvergenceHistory, stresses: Mapping[LoadState, RecoveredStress], ratio: float
    ) -> bool:
        """Read one of the screening's quantities. False where the part has no place to read it."""
        own, geometry = stresses[history.state], self.source.geometry
        try:
            reading = read(own, history.quantity, geometry, history.exclusion)
        except InputError:
            self.unread.append(history.quantity)
            return False
        path_error = max((entry.path_error for entry in history.entries[-2:]), default=0.0)
        if halved := own.solution.halved:
            coarser = own.memoised("halved", lambda: RecoveredStress(halved, self.proven))
            path_error = abs(
                reading.value - read(coarser, history.quantity, geometry, history.exclusion).value
            )
        self._add(history, own, reading, ratio, path_error)
        return True

    def _steer(self, more: Sequence[tuple[Quantity, LoadState]]) -> None:
        """Start more of the screening's quantities on the last mesh, until it asks for none."""
        while self.screening:
            for quantity, state in more:
                new = ConvergenceHistory(
                    quantity, REFINEMENT.loosest, self.stresses[state].mesh.dimension, state
                )
                if self._screen(new, self.stresses, 1.0):
                    self.screened.append(new)
            if not (more := [each for each in self.screening.steer(self) if each[0] not in self.unread]):
                return

    def _with_new_zones(
        self,
        histories: list[ConvergenceHistory],
        screened: list[ConvergenceHistory],
        stresses: dict[LoadState, RecoveredStress],
    ) -> dict[LoadState, RecoveredStress]:
        """Give an exclusion zone to each edge that has proved singular for a stress which leaves such out.

        The stresses that depend on the zones are then other quantities, so their histories start again.
        """
        zoned = (each for each in (*histories, *screened) if each.quantity.clearance == "auto")
        tests = (test for each in zoned for test in each.tests.items())
        if not (proven := {edge for edge, test in tests if test.state == "singular"} - self.proven):
            return stresses
        self.proven |= proven
        stresses = recovered({state: each.solution for state, each in stresses.items()}, self.proven)

        def restarted(old: ConvergenceHistory) -> ConvergenceHistory:
            new = ConvergenceHistory(old.quantity, old.tolerance, old.dimension, old.state)
            reading = read(stresses[old.state], old.quantity, self.source.geometry, new.exclusion)
            new.add(replace(old.entries[-1], reading=reading))
            return new

        for some in (histories, screened):
            some[:] = [restarted(each) if each.quantity.depends_on_zones else each for each in some]
        return stresses

    def _new_histories(self, dimension: int) -> list[ConvergenceHistory]:
        case = self.case
        return [
            ConvergenceHistory(side, case.study.tolerance, dimension, case.state_of(each))
            for quantity in case.quantities
            for each in case.in_load_cases(quantity)
            for side in sides(case, each)
        ]

    def _controls(self, *, is_adaptive: bool, compare: bool) -> Controls:
        """An adaptive study needs less accuracy, and less again before it can end."""
        before, tolerance = {s: each.solution for s, each in self.stresses.items()}, self.case.study.tolerance
        strict = Controls(before, increments=self.increments, compare=compare)
        if not is_adaptive:
            return strict
        may_be_last = self.meshes + 1 >= REFINEMENT.least_meshes
        share = REFINEMENT.last_accuracy if may_be_last else REFINEMENT.early_accuracy
        return replace(
            strict,
            accuracy=max(share * min(tolerance, REFINEMENT.accuracy_up_to), strict.accuracy),
            tolerance=tolerance if self.meshes else max(tolerance, NEWTON.first_mesh),
        )

    def _read(
        self, mesh: Mesh, histories: list[ConvergenceHistory], others: list[LoadState], *, repeat: bool
    ) -> tuple[dict[LoadState, RecoveredStress], list[Reading], list[float]]:
        """Solve, and read each quantity with the error that the load increments leave in it.

        `others` are more states to solve. With `repeat`, the increments are doubled until that error is
        small, since no finer mesh will follow.
        """
        self.progress(f"Mesh {self.meshes + 1}: solving {dof_count(mesh):,} DOF")
        case, geometry = self.case, self.source.geometry
        states = list(dict.fromkeys([*(each.state for each in histories), *others]))
        compare = repeat or not all(each.path_error_is_small for each in histories)
        solutions = self.analysis.solve(mesh, states, self._controls(is_adaptive=not repeat, compare=compare))
        with self.clock("recover"):
            stresses = recovered(solutions, self.proven)
            halved = recovered({s: each.halved for s, each in solutions.items() if each.halved}, self.proven)
            readings = [
                read(stresses[each.state], each.quantity, geometry, each.exclusion) for each in histories
            ]
            # The error falls as the increment, so the change from half as many is about what is left.
            errors = [
                abs(reading.value - read(halved[each.state], each.quantity, geometry, each.exclusion).value)
                if each.state in halved
                else max((entry.path_error for entry in each.entries[-2:]), default=0.0)
                for each, reading in zip(histories, readings, strict=True)
            ]
        allowed = [FRICTION.path_share * case.study.tolerance * max(abs(r.value), r.scale) for r in readings]
        if repeat and self.increments < FRICTION.most_increments and any(map(float.__gt__, errors, allowed)):
            self.increments *= 2
            return self._read(mesh, histories, others, repeat=True)
        return stresses, readings, errors


def _waits(history: ConvergenceHistory) -> bool:
    return history.status == "unconverged" and not history.is_unneeded
