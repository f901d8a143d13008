"""Linear static analysis on one mesh, for all the loads and for each group of them."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from fea.analysis.contact import solve_contact
from fea.analysis.section import solve_section
from fea.analysis.solution import AppliedLoad, Solution
from fea.arrays import Floats
from fea.case.schema import Case, Load
from fea.clock import Clock
from fea.fem.assembly import plain_stiffness
from fea.fem.inertia_relief import check_unloaded, free_modes, relieved
from fea.fem.loads import Traction, load_vector, traction
from fea.fem.materials import elasticity_of
from fea.fem.plain import solve_plain
from fea.fem.rigid_body import middle_of, resultant
from fea.fem.stiffness_kernel import tuned_stiffness
from fea.fem.supports import Restraints, SupportReaction
from fea.fem.symmetry import sectors_of
from fea.fem.system import ConstrainedSystem
from fea.fem.tuned import solver_failures, sparsity_pattern
from fea.linalg.cg import ProjectedCG
from fea.meshing.mesh import Mesh
from fea.meshing.outline import Outline
from fea.threads import single_threaded_blas

Group = str | None
"""A label of some loads. None stands for all of them, with the prescribed displacements."""

_NEGLIGIBLE = 1e-8  # a parity's share of the load that is rounding


def solve(
    mesh: Mesh,
    case: Case,
    outline: Outline,
    groups: Iterable[Group] = (),
    before: Solution | None = None,
    clock: Clock | None = None,
) -> dict[Group, Solution]:
    """The static solution of a case, under all its loads (the key None) and under each of `groups` alone.

    `before` is the solution on the mesh before this one, from which contact starts.
    """
    clock = clock or Clock()
    chosen = {
        group: [number for number, load in enumerate(case.loads) if group in (None, load.group)]
        for group in (None, *groups)
    }
    # BLAS's own threads would spin against ours between its many small calls.
    with single_threaded_blas(), solver_failures():
        if mesh.model == "section":
            with clock("solve"):
                return {
                    group: solve_section(mesh, case, outline, [case.loads[n] for n in numbers])
                    for group, numbers in chosen.items()
                }
        with clock("assemble"):
            loads = dict(enumerate(case.loads))
            acting = {
                n: traction(mesh, load, f"load.{n + 1}")
                for n, load in loads.items()
                if load.type != "gravity"
            }
            each = [
                acting[n].forces(len(mesh.points))
                if n in acting
                else load_vector(mesh, case, load, f"load.{n + 1}")
                for n, load in loads.items()
            ]
            forces = {
                group: sum((each[n] for n in chosen[group]), np.zeros_like(mesh.points)) for group in chosen
            }
            restraints, free = Restraints.of(mesh, case.supports), []
            if before is None or before.removed_modes:
                free = free_modes(restraints, [name for contact in case.contacts for name in contact.between])
                for group, numbers in chosen.items():
                    check_unloaded(free, [each[n] for n in numbers], group)
                restraints = relieved(restraints, free)
            applied = [_applied(mesh, load, each[n], acting.get(n)) for n, load in loads.items()]
            sector, elasticity = sectors_of(mesh)[0], elasticity_of(case, mesh.bodies)
            tuned = mesh.model == "solid" and case.study.solver == "tuned"
            matrix = (tuned_stiffness if tuned else plain_stiffness)(
                mesh, elasticity, sector.cells, sector.nodes
            )
        with clock("solve"):
            blank = Solution(mesh, elasticity, np.zeros(0), dof_count(mesh), 0.0, **_faces(mesh, case))
            blank = replace(blank, removed_modes=tuple(modes.words for modes in free))
            if case.contacts:
                system = ConstrainedSystem(sector, matrix, restraints, case.study.solver == "plain")
                found = {
                    group: solve_contact(system, case, blank, forces[group], group is None, before)
                    for group in chosen
                }
            else:
                found = _superpose(blank, case, matrix, restraints, forces)
            return {
                group: replace(
                    _with_reactions(*found[group], restraints, forces[group]),
                    tractions=tuple(acting[n] for n in numbers if n in acting),
                    loads=tuple(applied[n] for n in numbers),
                )
                for group, numbers in chosen.items()
            }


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
    nodes = np.flatnonzero(forces.any(axis=1))
    size = float(np.linalg.norm(forces[nodes], axis=1).sum())
    return AppliedLoad(load, centre, resultant(mesh, nodes, forces[nodes], centre), size)


def _faces(mesh: Mesh, case: Case) -> dict[str, Any]:
    def named(names: Iterable[str]) -> frozenset[int]:
        return frozenset(mesh.facet_face[mesh.facets_of(mesh.select(names))].tolist())

    held = named(name for support in case.supports for name in support.on)
    loaded = named(name for load in case.loads if load.type != "gravity" for name in load.on)
    touching = named(name for contact in case.contacts for name in contact.between)
    return {"faces_in_use": held | loaded | touching, "held_faces": held}


def _superpose(
    blank: Solution, case: Case, matrix: Any, restraints: Restraints, forces: Mapping[Group, Floats]
) -> dict[Group, tuple[Solution, Floats]]:
    """Each group's solution and internal forces, summed over the parities that its loads have."""
    mesh, sectors = blank.mesh, sectors_of(blank.mesh)
    pattern = sparsity_pattern(mesh.points[: sectors[0].nodes], mesh.cells[: sectors[0].cells], matrix)
    prescribed = {group: restraints.prescribed() * (group is None) for group in forces}
    moved, internal = ({group: np.zeros_like(mesh.points) for group in forces} for _ in range(2))
    parities: dict[Group, set[tuple[int, ...]]] = {group: set() for group in forces}
    # The whole is solved for only what the groups leave out, and they are added to it.
    groups = [group for group in forces if group is not None]
    own = {**forces, None: forces[None] - sum(forces[group] for group in groups)}
    for sector in sectors:
        system, solver = ConstrainedSystem(sector, matrix, restraints, case.study.solver == "plain"), None
        for group, whole in own.items():
            loads, motion = sector.fold_forces(whole), sector.fold_motion(prescribed[group])
            if _is_nothing(loads, forces[group]) and _is_nothing(motion, prescribed[group]):
                continue
            loads = loads - system.internal_forces(motion) if motion.any() else loads
            if system.plain:
                motion += solve_plain(matrix, loads, system.dirichlet, system.coupling)
            else:
                solver = solver or ProjectedCG(
                    pattern, matrix, system.dirichlet, system.coupling, system.springs
                )
                motion += solver.solve(loads)
            unfolded = sector.unfold_motion(motion), sector.unfold_forces(system.internal_forces(motion))
            for each in {group, None}:
                moved[each] += unfolded[0]
                internal[each] += unfolded[1]
                parities[each].add(sector.parities)
    return {
        group: (replace(blank, displacement=moved[group], repeats=len(parities[group]) < 2), internal[group])
        for group in forces
    }


def _is_nothing(share: Floats, whole: Floats) -> bool:
    return bool(np.abs(share).max() <= _NEGLIGIBLE * np.abs(whole).max())


def _with_reactions(solution: Solution, internal: Floats, restraints: Restraints, forces: Floats) -> Solution:
    reactions = restraints.reactions(internal - forces)
    return replace(solution, reactions=tuple(reactions), equilibrium=_imbalance(solution, forces, reactions))


def _imbalance(solution: Solution, forces: Floats, reactions: list[SupportReaction]) -> float:
    """What loads and reactions leave unbalanced, as a share of their size."""
    mesh, total = solution.mesh, forces.copy()
    for reaction in reactions:
        total[reaction.nodes] += reaction.forces
    left = resultant(mesh, slice(None), total, middle_of(mesh)) / np.repeat([1.0, mesh.extent / 2], 3)
    sizes = [
        np.linalg.norm(nodal, axis=1).sum()
        for nodal in (forces, *(reaction.forces for reaction in reactions))
    ]
    # A rigid shift, or a press fit, may leave nothing but rounding in the reactions.
    size = max([*sizes, *(state.normal_force for state in solution.contacts)])
    floor = 1e-6 * solution.elasticity.young.max() * np.abs(solution.displacement).max() * mesh.extent
    return float(np.linalg.norm(left) / (max(size, floor) or 1.0))
