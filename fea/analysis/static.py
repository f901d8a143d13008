"""Static analysis on one mesh: each load step in turn, and each group of loads by itself."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from fea.analysis.contact import ContactModel
from fea.analysis.section import solve_section
from fea.analysis.solution import AppliedLoad, Solution
from fea.analysis.steps import supports_in_step
from fea.arrays import Floats
from fea.case.schema import Case, Load, LoadState, Support
from fea.clock import Clock
from fea.contact.constraints import Tolerances
from fea.contact.settings import FRICTION
from fea.fem.assembly import plain_stiffness
from fea.fem.inertia_relief import FreeModes, check_unloaded, free_modes, relieved
from fea.fem.loads import Traction, load_vector, traction
from fea.fem.materials import elasticity_of
from fea.fem.plain import solve_plain
from fea.fem.rigid_body import middle_of, resultant
from fea.fem.stiffness_2d import stiffness_2d
from fea.fem.stiffness_kernel import tuned_stiffness
from fea.fem.supports import Restraints, SupportReaction
from fea.fem.symmetry import sectors_of
from fea.fem.system import ConstrainedSystem
from fea.fem.tuned import solver_failures, sparsity_pattern
from fea.linalg.cg import ProjectedCG
from fea.linalg.settings import SOLVER
from fea.meshing.mesh import Mesh
from fea.meshing.outline import Outline
from fea.threads import single_threaded_blas

_NEGLIGIBLE = 1e-8  # a parity's share of the load that is rounding

Found = tuple[Solution, Floats]
"""A solution without its reactions, and its internal less its contact forces (nodes, 3)."""


def solve(
    mesh: Mesh,
    case: Case,
    outline: Outline,
    states: Iterable[LoadState] = (),
    before: Mapping[LoadState, Solution] | None = None,
    clock: Clock | None = None,
    increments: int = FRICTION.least_increments,
    compare: bool = False,
    tolerances: Tolerances | None = None,
    accuracy: float = SOLVER.accuracy,
) -> dict[LoadState, Solution]:
    """The static solution of a case: at its end (the key None), after each earlier step, and for each group.

    Of groups, only those among `states` are solved. `before` holds the solutions on the mesh before this one,
    from which contact starts. With friction, each step is taken in `increments`, and with `compare` in
    half as many too. `tolerances` are those of contact, by default strict enough for any quantity.
    `accuracy` is that of a linear solve, in the energy norm.
    """
    clock, groups = clock or Clock(), [state for state in states if isinstance(state, str)]
    # BLAS's own threads would spin against ours between its many small calls.
    with single_threaded_blas(), solver_failures():
        if mesh.model == "section":
            with clock("solve"):
                return {
                    state: solve_section(mesh, case, outline, list(case.loads_in(state).values()))
                    for state in (None, *groups, *range(1, case.steps))
                }
        with clock("assemble"):
            problem = _Problem(mesh, case, before or {}, tolerances, accuracy)
        with clock("solve"):
            found = problem.groups(groups)
            if not case.has_friction:
                return found | problem.path(1) if case.steps > 1 or case.contacts else found
            # A whole step at once finds a load that slips soonest, so the fewer increments go first.
            halved = problem.path(increments // 2) if compare else {}
            return {
                state: replace(one, halved=halved.get(state))
                for state, one in problem.path(increments).items()
            }


def solve_path(mesh: Mesh, case: Case) -> list[Solution]:
    """The solution after each load step, in order."""
    with single_threaded_blas(), solver_failures():
        return list(
            _Problem(mesh, case, {}).path(FRICTION.least_increments if case.has_friction else 1).values()
        )


class _Problem:
    """A case's loads, stiffness and constraints on one mesh."""

    def __init__(
        self,
        mesh: Mesh,
        case: Case,
        before: Mapping[LoadState, Solution],
        tolerances: Tolerances | None = None,
        accuracy: float = SOLVER.accuracy,
    ) -> None:
        self.mesh, self.case, self.before, self.accuracy = mesh, case, before, accuracy
        self.tolerances = tolerances or Tolerances.of(case.study.tolerance)
        loads = case.loads_in(None)
        self.tractions = {
            n: traction(mesh, load, f"load.{n}") for n, load in loads.items() if load.type != "gravity"
        }
        self.forces = {
            n: self.tractions[n].forces(len(mesh.points))
            if n in self.tractions
            else load_vector(mesh, case, load, f"load.{n}")
            for n, load in loads.items()
        }
        self.sector, self.elasticity = sectors_of(mesh)[0], elasticity_of(case, mesh.bodies)
        self.steps = {step: self._constrained(step) for step in range(1, case.steps + 1)}
        tuned = tuned_stiffness if mesh.model == "solid" else stiffness_2d
        self.matrix = (tuned if case.study.solver == "tuned" else plain_stiffness)(
            mesh, self.elasticity, self.sector.cells, self.sector.nodes
        )

    @cached_property
    def contact(self) -> ContactModel:
        return ContactModel.of(self.case, self.sector, self.elasticity, self.tolerances)

    def groups(self, groups: Sequence[str]) -> dict[LoadState, Solution]:
        """Each group alone. Where the problem is linear and has one step, all the loads too."""
        if self.case.steps > 1:
            return {}
        restraints, blank, free = self.steps[1]
        for group in groups:
            check_unloaded(free, [self.forces[n] for n in self.case.loads_in(group)], group)
        found: dict[LoadState, Found] = {}
        if not self.case.contacts:
            states: list[LoadState] = [None, *groups]
            forces = {state: self._total(state) for state in states}
            found = _superpose(blank, self.case, self.matrix, restraints, forces, self.accuracy)
        for group in groups if self.case.contacts else ():  # all of them bonded
            system, forces_of_group = self._system(restraints), self._total(group)
            end = self.contact.advance(system, None, forces_of_group, 0 * forces_of_group, 1, None)
            found[group] = self.contact.solution(system, blank, end)
        return {state: self._finished(state, each, restraints) for state, each in found.items()}

    def path(self, increments: int) -> dict[LoadState, Solution]:
        """The steps in order, each from where the one before ended."""
        solutions: dict[LoadState, Solution] = {}
        end, moved, internal, earlier = None, *np.zeros((3, *self.mesh.points.shape))
        for step, (restraints, blank, _) in self.steps.items():
            state, forces = step if step < self.case.steps else None, self._total(step)
            if self.case.contacts:
                system, motion = self._system(restraints), restraints.prescribed()
                end = self.contact.advance(system, end, forces, motion, increments, self.before.get(state))
                found = self.contact.solution(system, blank, end)
            else:
                change: dict[LoadState, Floats] = {None: forces - earlier}
                more, added = _superpose(blank, self.case, self.matrix, restraints, change, self.accuracy)[
                    None
                ]
                moved, internal, earlier = moved + more.displacement, internal + added, forces
                found = replace(blank, displacement=moved), internal
            solutions[state] = self._finished(state, found, restraints)
        return solutions

    def _constrained(self, step: int) -> tuple[Restraints, Solution, list[FreeModes]]:
        """A step's constraints, its solution without results, and the free modes that are removed."""
        mesh, case, supports = self.mesh, self.case, supports_in_step(self.case, step)
        restraints, free = Restraints.of(mesh, supports), []
        if not self.before or any(solution.removed_modes for solution in self.before.values()):
            free = free_modes(restraints, [name for contact in case.contacts for name in contact.between])
            check_unloaded(free, [self.forces[n] for n in case.loads_in(step)])
        blank = Solution(
            mesh,
            self.elasticity,
            np.zeros(0),
            dof_count(mesh),
            0.0,
            removed_modes=tuple(modes.words for modes in free),
            **_faces(mesh, case, supports.values()),
        )
        return relieved(restraints, free), blank, free

    def _system(self, restraints: Restraints) -> ConstrainedSystem:
        return ConstrainedSystem(self.sector, self.matrix, restraints, self.case.study.solver == "plain")

    def _total(self, state: LoadState) -> Floats:
        return sum((self.forces[n] for n in self.case.loads_in(state)), np.zeros_like(self.mesh.points))

    def _finished(self, state: LoadState, found: Found, restraints: Restraints) -> Solution:
        (solution, internal), loads, forces = found, self.case.loads_in(state), self._total(state)
        reactions = restraints.reactions(internal - forces)
        return replace(
            solution,
            reactions=tuple(reactions),
            equilibrium=_imbalance(solution, forces, reactions),
            tractions=tuple(self.tractions[n] for n in loads if n in self.tractions),
            loads=tuple(
                _applied(self.mesh, load, self.forces[n], self.tractions.get(n)) for n, load in loads.items()
            ),
        )


def dof_count(mesh: Mesh) -> int:
    """The DOF of one solve: those of a sector, when the mesh has symmetry planes."""
    return sectors_of(mesh)[0].nodes * {"section": 1, "plane_strain": 2, "plane_stress": 2}.get(mesh.model, 3)


def _applied(mesh: Mesh, load: Load, forces: Floats, acting: Traction | None) -> AppliedLoad:
    if acting:
        centre = acting.centre
    else:  # a weight acts at the centre of mass
        weights = forces @ forces.sum(axis=0)
        centre = weights @ mesh.points / weights.sum() if weights.any() else middle_of(mesh)
        centre = centre * [0, 0, 1] if mesh.model == "axisymmetric" else centre
    nodes = np.flatnonzero((forces != 0) @ np.ones(3, dtype=bool))
    size = float(np.linalg.norm(forces[nodes], axis=1).sum())
    return AppliedLoad(load, centre, resultant(mesh, nodes, forces[nodes], centre), size)


def _faces(mesh: Mesh, case: Case, supports: Iterable[Support]) -> dict[str, Any]:
    def named(names: Iterable[str]) -> frozenset[int]:
        return frozenset(mesh.facet_face[mesh.facets_of(mesh.select(names))].tolist())

    held = named(name for support in supports for name in support.on)
    loaded = named(name for load in case.loads if load.type != "gravity" for name in load.on)
    touching = named(name for contact in case.contacts for name in contact.between)
    return {"faces_in_use": held | loaded | touching, "held_faces": held}


def _superpose(
    blank: Solution,
    case: Case,
    matrix: Any,
    restraints: Restraints,
    forces: Mapping[LoadState, Floats],
    accuracy: float,
) -> dict[LoadState, Found]:
    """Each group's solution and internal forces, summed over the parities that its loads have."""
    mesh, sectors = blank.mesh, sectors_of(blank.mesh)
    pattern = sparsity_pattern(mesh.points[: sectors[0].nodes], mesh.cells[: sectors[0].cells], matrix)
    prescribed = {group: restraints.prescribed() * (group is None) for group in forces}
    moved, internal = ({group: np.zeros(mesh.points.shape) for group in forces} for _ in range(2))
    parities: dict[LoadState, set[tuple[int, ...]]] = {group: set() for group in forces}
    # The whole is solved for only what the groups leave out, and they are added to it.
    groups = [group for group in forces if group is not None]
    own = {**forces, None: forces[None] - sum(forces[group] for group in groups)}
    sizes = {group: (np.abs(forces[group]).max(), np.abs(prescribed[group]).max()) for group in forces}
    for sector in sectors:
        system, solver = ConstrainedSystem(sector, matrix, restraints, case.study.solver == "plain"), None
        for group, whole in own.items():
            loads, motion = sector.fold_forces(whole), prescribed[group]
            motion = sector.fold_motion(motion) if sizes[group][1] else np.zeros_like(loads)
            if _is_nothing(loads, sizes[group][0]) and _is_nothing(motion, sizes[group][1]):
                continue
            loads = loads - system.internal_forces(motion) if motion.any() else loads
            if system.plain:
                motion += solve_plain(matrix, loads, system.dirichlet, system.coupling)
            else:
                solver = solver or ProjectedCG(
                    pattern, matrix, system.dirichlet, system.coupling, system.springs
                )
                motion += solver.solve(loads, accuracy)
            unfolded = sector.unfold_motion(motion), sector.unfold_forces(system.internal_forces(motion))
            for each in {group, None}:
                moved[each] += unfolded[0]
                internal[each] += unfolded[1]
                parities[each].add(sector.parities)
    return {
        group: (replace(blank, displacement=moved[group], repeats=len(parities[group]) < 2), internal[group])
        for group in forces
    }


def _is_nothing(share: Floats, largest: float) -> bool:
    return bool(np.abs(share).max() <= _NEGLIGIBLE * largest)


def _imbalance(solution: Solution, forces: Floats, reactions: list[SupportReaction]) -> float:
    """What loads and reactions leave unbalanced, as a share of their size."""
    mesh, total = solution.mesh, forces.copy()
    for reaction in reactions:
        total[reaction.nodes] += reaction.forces
    left = resultant(mesh, slice(None), total, middle_of(mesh)) / np.repeat([1.0, mesh.extent / 2], 3)
    sizes = [
        np.sqrt(np.einsum("nx,nx->n", nodal, nodal)).sum()
        for nodal in (forces, *(reaction.forces for reaction in reactions))
    ]
    # A rigid shift, or a press fit, may leave nothing but rounding in the reactions.
    size = max([*sizes, *(state.normal_force for state in solution.contacts)])
    floor = 1e-6 * solution.elasticity.young.max() * np.abs(solution.displacement).max() * mesh.extent
    return float(np.linalg.norm(left) / (max(size, floor) or 1.0))
