"""The adaptive loop: mesh, solve, estimate and refine, until every quantity has converged."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace

from fea.analysis.protocol import Analysis, Controls
from fea.case.loads import LoadState
from fea.case.schema import Case
from fea.contact.settings import FRICTION, NEWTON
from fea.convergence.band import HistoryEntry
from fea.convergence.envelope import share_tolerance
from fea.convergence.first_mesh import first_sizing
from fea.convergence.history import ConvergenceHistory
from fea.convergence.optional import unneeded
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
from fea.recovery.stresses import RecoveredStress
from fea.runtime.clock import Clock
from fea.runtime.entries import StopCode

Progress = Callable[[str], None]


@dataclass(frozen=True)
class Stop:
    """Why a study ended before every quantity had converged."""

    code: StopCode
    text: str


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
    histories: list[ConvergenceHistory] = field(default_factory=list)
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
        self.histories = [each for each in self.histories if not each.is_unneeded]
        needed = {each.quantity.name for each in self.histories}
        quantities = tuple(each for each in self.case.quantities if each.name in needed)
        self.case = self.case.model_copy(update={"quantities": quantities})

    @property
    def _waiting(self) -> list[str]:
        """The names of the quantities that need another mesh."""
        waiting = (each for each in self.histories if each.status == "unconverged" and not each.is_unneeded)
        return list(dict.fromkeys(each.quantity.name for each in waiting))

    def _follow_sizes(self, natural: SizeField) -> None:
        sizes = self.case.study.sizes
        for before, size in zip((sizes[0], *sizes), sizes, strict=False):
            # Fillets and their grading follow the sequence too, or their peaks would seem to have converged.
            sizing = replace(scaled(natural, size / sizes[0], (size / sizes[0]) ** 0.5), largest=size)
            ratios = {history.key: size / before for history in self._new_histories(0)}
            if not self._try(
                Refinement(sizing, ratios), self.source.likely_dofs(sizing, self.case.study.model)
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
        while not self.stopped and self._waiting:
            if max(len(history.entries) for history in self.histories) >= REFINEMENT.most_meshes:
                text = f"Not converged on {REFINEMENT.most_meshes} meshes. Loosen study.tolerance."
                self.stopped = Stop("mesh_limit", text)
                return
            with self.clock("recover"):
                refinement, last = (
                    refine(sizing, self.histories, self.stresses),
                    self.stresses[self.histories[0].state],
                )
                likely = last.solution.dofs * dof_growth(sizing, refinement.sizing, last)
            self._try(refinement, likely)
            sizing = refinement.sizing

    def _try(self, refinement: Refinement, likely: float) -> bool:
        """Mesh and solve, unless that would pass the limit on DOF. The first mesh is always solved."""
        asked, capacity = self.case.study.max_dofs, dof_capacity()
        limit = min(asked, capacity) if self.stresses else capacity
        # The forecast is rough, so a mesh is made and counted unless it is far too large.
        if likely < 1.5 * limit and (likely := dof_count(mesh := self._mesh(refinement.sizing))) <= limit:
            self._solve(mesh, refinement)
            return True
        why = (
            f"study.max_dofs is {asked:,}. Raise it"
            if limit == asked
            else f"memory has room for {capacity:,}. Free some"
        )
        text = f"The next mesh would have about {likely:,.0f} DOF, and {why}, or ask for less."
        if not self.stresses:
            raise InputError(f"study.sizes: {text}")
        self.stopped = Stop("dof_limit" if limit == asked else "memory_limit", text)
        return False

    def _mesh(self, sizing: SizeField) -> Mesh:
        self.progress(f"Mesh {self.meshes + 1}: meshing")
        with self.clock("mesh"):
            return self.source.mesh(
                sizing, self.case.study.model, usable_symmetry_planes(self.case, self.source.geometry)
            )

    def _solve(self, mesh: Mesh, refinement: Refinement | None) -> None:
        case, geometry = self.case, self.source.geometry
        self.progress(f"Mesh {self.meshes + 1}: solving {dof_count(mesh):,} DOF")
        ratios, histories = refinement.ratios if refinement else {}, self.histories
        if not ratios or not histories:
            histories = self._new_histories(mesh.dimension)
        stresses, readings, path_errors = self._read(
            mesh, histories, repeat=self.source.is_fixed or bool(case.study.sizes)
        )
        with self.clock("recover"):
            energy_errors = {
                state: energy_error(stresses[state]) for state in {each.state for each in histories}
            }
            faceted = missed_volume(mesh, sum(geometry.volumes)) if mesh.dimension == 3 else 0.0
        for history, reading, path_error in zip(histories, readings, path_errors, strict=True):
            solution, size = stresses[history.state].solution, ratios.get(history.key, 1.0)
            model_error = (
                solution.penetration + solution.preload_error + solution.gap_error + BAND.faceting * faceted
            )
            energy, forces = energy_errors[history.state], tuple(c.normal_force for c in solution.contacts)
            history.add(HistoryEntry(solution.dofs, size, reading, energy, model_error, path_error, forces))
        with self.clock("recover"):
            histories, stresses = self._with_new_zones(histories, stresses)
        spare = unneeded(histories, self.optional)
        for history in histories:
            history.is_unneeded = history.quantity.name in spare
        share_tolerance(case, histories)
        if ratios and any(
            each.entries[-1].path_error > FRICTION.path_share * each.allowed
            for each in histories
            if not each.singular
        ):
            self.increments = min(2 * self.increments, FRICTION.most_increments)
        self.histories, self.stresses, self.meshes = histories, stresses, self.meshes + 1
        waiting = self._waiting
        names = ", ".join(waiting) if len(waiting) < 4 else f"{len(waiting)} quantities"
        self.progress(f"Mesh {self.meshes}: " + (f"still converging {names}" if waiting else "converged"))

    def _with_new_zones(
        self, histories: list[ConvergenceHistory], stresses: dict[LoadState, RecoveredStress]
    ) -> tuple[list[ConvergenceHistory], dict[LoadState, RecoveredStress]]:
        """Give an exclusion zone to each edge that has proved singular for a stress which leaves such out.

        The stresses that depend on the zones are then other quantities, so their histories start again.
        """
        tests = (
            test for each in histories if each.quantity.clearance == "auto" for test in each.tests.items()
        )
        if not (proven := {edge for edge, test in tests if test.state == "singular"} - self.proven):
            return histories, stresses
        self.proven |= proven
        stresses = {state: RecoveredStress(each.solution, self.proven) for state, each in stresses.items()}

        def restarted(old: ConvergenceHistory) -> ConvergenceHistory:
            new = ConvergenceHistory(old.quantity, old.tolerance, old.dimension, old.state)
            reading = read(stresses[old.state], old.quantity, self.source.geometry, new.exclusion)
            new.add(replace(old.entries[-1], reading=reading))
            return new

        return [restarted(each) if each.quantity.depends_on_zones else each for each in histories], stresses

    def _new_histories(self, dimension: int) -> list[ConvergenceHistory]:
        case = self.case
        return [
            ConvergenceHistory(each, case.study.tolerance, dimension, case.state_of(each))
            for quantity in case.quantities
            for each in case.in_load_cases(quantity)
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
        self, mesh: Mesh, histories: list[ConvergenceHistory], *, repeat: bool
    ) -> tuple[dict[LoadState, RecoveredStress], list[Reading], list[float]]:
        """Solve, and read each quantity with the error that the load increments leave in it.

        With `repeat`, the increments are doubled until that error is small, since no finer mesh will follow.
        """
        case, geometry = self.case, self.source.geometry
        states = list(dict.fromkeys(each.state for each in histories))
        compare = repeat or not all(each.path_error_is_small for each in histories)
        solutions = self.analysis.solve(mesh, states, self._controls(is_adaptive=not repeat, compare=compare))
        with self.clock("recover"):
            stresses = {
                state: RecoveredStress(solution, self.proven) for state, solution in solutions.items()
            }
            halved = {
                state: RecoveredStress(each.halved, self.proven)
                for state, each in solutions.items()
                if each.halved
            }
            readings = [
                read(stresses[each.state], each.quantity, geometry, each.exclusion) for each in histories
            ]
            # The error falls as the increment, so the change from half as many is about what is left.
            errors = [
                abs(reading.value - read(halved[each.state], each.quantity, geometry, each.exclusion).value)
                if halved
                else max((entry.path_error for entry in each.entries[-2:]), default=0.0)
                for each, reading in zip(histories, readings, strict=True)
            ]
        allowed = [FRICTION.path_share * case.study.tolerance * max(abs(r.value), r.scale) for r in readings]
        if repeat and self.increments < FRICTION.most_increments and any(map(float.__gt__, errors, allowed)):
            self.increments *= 2
            return self._read(mesh, histories, repeat=True)
        return stresses, readings, errors
