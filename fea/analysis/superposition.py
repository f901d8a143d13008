"""Superposition: many load states from a few linear solves, and sums of finished solutions."""

from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, TypeVar

import numpy as np

from fea.analysis.solution import ContactState, Solution
from fea.fem.plain import solve_plain
from fea.fem.supports import Restraints
from fea.fem.symmetry import sectors_of
from fea.fem.system import ConstrainedSystem
from fea.fem.tuned import sparsity_pattern
from fea.linalg.cg import ProjectedCG
from fea.runtime.arrays import Floats

_NEGLIGIBLE = 1e-8  # a parity's share of the load that is rounding
Key = TypeVar("Key", bound=Hashable)


@dataclass(frozen=True, eq=False)
class Response:
    """The linear response to some loads, on the whole part."""

    displacement: Floats
    internal: Floats
    """K u: (nodes, 3) N"""
    parities: frozenset[tuple[int, ...]] = frozenset()
    """The parities that it has a share in."""

    def plus(self, factor: float, other: "Response") -> "Response":
        """This, and `factor` times another."""
        return Response(
            self.displacement + factor * other.displacement,
            self.internal + factor * other.internal,
            self.parities | other.parities,
        )


def linear_responses(
    matrix: Any,
    restraints: Restraints,
    total: Callable[[Mapping[Key, float]], Floats],
    states: Sequence[Mapping[Key, float]],
    moving: Sequence[bool],
    *,
    plain: bool,
    accuracy: float,
) -> list[Response]:
    """The response of each state, given by its factors on unit loads, whose sum `total` gives.

    Loads that keep their proportions in all the states are solved together, once. The supports' prescribed
    motion counts as one more, in the states that are `moving`.
    """
    keys = list(dict.fromkeys(key for factors in states for key in factors))
    groups: dict[tuple[float, ...], dict[Key, float]] = {}
    for key in keys:
        shares = [factors.get(key, 0.0) for factors in states]
        if first := next(filter(None, shares), 0.0):
            groups.setdefault(tuple(round(share / first, 12) for share in shares), {})[key] = first
    lifting, moved = restraints.prescribed(), tuple(map(float, moving))
    if lifting.any():
        groups.setdefault(moved, {})
    loads = [(total(factors), lifting if column == moved else None) for column, factors in groups.items()]
    solved = _solve(matrix, restraints, loads, plain, accuracy)
    found = [Response(0 * lifting, 0 * lifting)] * len(states)
    for column, response in zip(groups, solved, strict=True):
        found = [
            each.plus(share, response) if share else each for each, share in zip(found, column, strict=True)
        ]
    return found


def _solve(
    matrix: Any,
    restraints: Restraints,
    loads: Sequence[tuple[Floats, Floats | None]],
    plain: bool,
    accuracy: float,
) -> list[Response]:
    """To each pair of forces and prescribed motion, summed over the parities that it has."""
    mesh, sectors = restraints.mesh, sectors_of(restraints.mesh)
    pattern = sparsity_pattern(mesh.points[: sectors[0].nodes], mesh.cells[: sectors[0].cells], matrix)
    found: list[Response | None] = [None] * len(loads)
    energies = [0.0] * len(loads)  # of the parities that are solved: a slight one then takes few iterations
    for sector in sectors:
        system, solver = ConstrainedSystem(sector, matrix, restraints, plain), None
        for at, (whole, lifting) in enumerate(loads):
            forces = sector.fold_forces(whole)
            motion = np.zeros_like(forces) if lifting is None else sector.fold_motion(lifting)
            if _is_nothing(forces, whole) and (lifting is None or _is_nothing(motion, lifting)):
                continue
            forces = forces - system.internal_forces(motion) if motion.any() else forces
            if plain:
                motion += solve_plain(matrix, forces, system.dirichlet, system.coupling, system.elastic)
            else:
                solver = solver or ProjectedCG(
                    pattern, matrix, system.dirichlet, system.coupling, system.springs, system.elastic
                )
                motion += (free := solver.solve_next(forces, accuracy, energies[at]))
                energies[at] += float(np.vdot(free, forces))
            internal = sector.unfold_forces(system.internal_forces(motion))
            share = Response(sector.unfold_motion(motion), internal, frozenset([sector.parities]))
            found[at] = earlier.plus(1.0, share) if (earlier := found[at]) else share
    return [each or Response(*np.zeros((2, *mesh.points.shape))) for each in found]


def _is_nothing(share: Floats, whole: Floats) -> bool:
    return bool(np.abs(share).max() <= _NEGLIGIBLE * max(whole.max(), -whole.min()))


def combined(terms: Sequence[tuple[float, Solution]]) -> Solution:
    """A weighted sum of solutions on one mesh, whose stress is that sum of theirs, even with contact."""
    shares, solutions = [share for share, _ in terms], [solution for _, solution in terms]

    def summed(items: Sequence[Any], name: str) -> Any:
        return sum(share * getattr(item, name) for share, item in zip(shares, items, strict=True))

    def contact(states: Sequence[ContactState]) -> ContactState:
        rough = [state.friction for state in states if state.friction]
        friction = replace(rough[0], shear=summed(rough, "shear")) if rough else None
        return replace(states[0], pressure=summed(states, "pressure"), normal_force=0.0, friction=friction)

    heated = [(share, each.thermal) for share, each in terms if each.thermal]
    halved = [(share, each.halved) for share, each in terms if each.halved]
    return replace(
        solutions[0],
        displacement=summed(solutions, "displacement"),
        contacts=tuple(map(contact, zip(*(each.contacts for each in solutions), strict=True))),
        tractions=tuple(load.times(share) for share, each in terms for load in each.tractions),
        thermal=replace(heated[0][1], rise=np.sum([share * one.rise for share, one in heated], axis=0))
        if heated
        else None,
        bolts=tuple(
            replace(
                same[0], **{name: summed(same, name) for name in ("shortening", "preload", "section_forces")}
            )
            for same in zip(*(each.bolts for each in solutions), strict=True)
        ),
        penetration=max(each.penetration for each in solutions),
        preload_error=max(each.preload_error for each in solutions),
        repeats=bool(solutions[0].contacts),
        halved=combined(halved) if halved else None,
    )
