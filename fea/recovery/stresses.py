"""A solution's stress, recovered: on its surfaces, at its nodes and at any point."""

from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any, TypeVar, cast

import numpy as np

from fea.analysis.solution import Solution
from fea.case.loads import LoadState
from fea.fem.materials import Elasticity
from fea.meshing.elements import determinants, interpolate, node_coordinates, quadrature, shape_functions
from fea.meshing.locate import nearest_in_cells, nearest_on_facets
from fea.meshing.mesh import Mesh
from fea.meshing.raw import side_keys
from fea.meshing.surface import depth, element_sizes, sample
from fea.recovery.element_stress import cell_stress
from fea.recovery.fields import magnitude
from fea.recovery.local_fit import LocalFit
from fea.recovery.patch_recovery import recover
from fea.recovery.seams import surface_labels
from fea.recovery.settings import RECOVERY
from fea.recovery.singular_edges import SingularEdges, find_singular_edges
from fea.recovery.tractions import surface_stress
from fea.runtime.arrays import Flags, Floats, Ints
from fea.runtime.kernels import compiled, inlined

Value = TypeVar("Value")


@dataclass(frozen=True)
class PointStress:
    """The recovered stress at one point."""

    stress: Floats
    """(6,) MPa"""
    recovery_error: float
    """MPa. How far the raw stress there strays from the recovered one."""
    size: float
    """The size of the elements there."""
    body: int
    outside: float
    """mm. How far the point lies outside the mesh; the stress is that of the nearest point on it."""


@dataclass(frozen=True, eq=False)
class ElementErrors:
    """The Zienkiewicz-Zhu error indicators of one sector's cells."""

    centres: Floats
    sizes: Floats
    recovery_errors: Floats
    """MPa. The root mean square of each cell's departure from the stress averaged at its nodes."""
    squares: Floats
    """MPa². The mean square of that stress."""
    weights: Floats
    """What turns a squared stress into about the cell's energy, but for a common factor."""


class RecoveredStress:
    """The recovered stress field of a solution. Each result is computed when first asked for."""

    def __init__(
        self, solution: Solution, proven: frozenset[int] = frozenset(), mean: "RecoveredStress | None" = None
    ) -> None:
        """`proven` are the edges of loads that a singularity test has found singular.

        `mean` is that of the solution's fatigue cycle, if it is recovered anyway.
        """
        self.solution, self.mesh, self._proven, self._mean = solution, solution.mesh, proven, mean
        self._surface = np.empty((*self.mesh.facets.shape, 6))
        self._recovery_error = np.full(len(self.mesh.facets), np.nan)
        self._copies: dict[int, ElementErrors] = {}
        self._memo: dict[Hashable, Any] = {}

    def memoised(self, key: Hashable, compute: Callable[[], Value]) -> Value:
        """What `compute` reads from this field, for when several quantities or a chart need the same."""
        if key not in self._memo:
            self._memo[key] = compute()
        return cast(Value, self._memo[key])

    @property
    def cycle(self) -> "tuple[RecoveredStress, RecoveredStress | None, RecoveredStress | None]":
        """For a fatigue cycle's amplitude: itself, the same a quarter turn on, and the mean."""
        return self, *self._rest_of_cycle

    @cached_property
    def _rest_of_cycle(self) -> "tuple[RecoveredStress | None, RecoveredStress | None]":
        cycle = self.solution.cycle
        assert cycle
        turned, mean = (
            RecoveredStress(each, self._proven) if each else None for each in (cycle.turned, cycle.mean)
        )
        return turned, self._mean or mean

    @cached_property
    def bonds(self) -> Flags:
        """(facets,) Which facets lie between two bonded bodies."""
        if len(self.mesh.bodies) == 1:
            return np.zeros(len(self.mesh.facets), dtype=bool)
        keys = side_keys(self.mesh.facets, len(self.mesh.points))
        _, which, counts = np.unique(keys, return_inverse=True, return_counts=True)
        return np.asarray(counts[which] > 1)

    @cached_property
    def singular_edges(self) -> SingularEdges:
        """The edges on which this solution's stress may be infinite."""
        return find_singular_edges(self.solution, self.bonds, self._proven)

    @cached_property
    def _surface_labels(self) -> Ints:
        return surface_labels(self.solution)

    def on_facets(self, facets: Ints) -> tuple[Floats, Floats]:
        """Stress at the facets' nodes (facets, nodes, 6), and each facet's recovery error, in MPa.

        The recovery error is the root mean square of the raw stress less the recovered one.
        """
        mesh, labels = self.mesh, self._surface_labels
        if len(missing := np.unique(labels[facets[np.isnan(self._recovery_error[facets])]])):
            whole = np.flatnonzero(np.isin(labels, missing))
            surface = sample(mesh, whole)
            raw = surface_stress(self.solution, whole, surface, self.bonds)
            self._surface[whole] = smooth = recover(mesh, whole, surface, raw, labels)
            self._recovery_error[whole] = np.sqrt(
                (magnitude(raw - interpolate(surface.values, smooth)) ** 2).mean(axis=1)
            )
        return self._surface[facets], self._recovery_error[facets]

    @cached_property
    def nodal(self) -> tuple[Ints, Ints, Floats]:
        """Stress averaged at the nodes, one body at a time.

        Returns the mesh node of each row, the cells in those rows, and the stress (rows, 6).
        """
        return *self._by_body, self._averaged(np.arange(len(self.mesh.cells)))[0]

    @cached_property
    def _by_body(self) -> tuple[Ints, Ints]:
        mesh = self.mesh
        return _split_bodies(mesh) if self.bonds.any() else (np.arange(len(mesh.points)), mesh.cells)

    def _averaged(self, chosen: Ints) -> tuple[Floats, Floats, Floats]:
        (nodes, cells), count = self._by_body, self.mesh.cells.shape[1]
        local = quadrature(count, 2)[0]
        corners = [np.column_stack([1 - at.sum(axis=1), at]) for at in (node_coordinates(count), local)]
        outward = corners[0] @ np.linalg.inv(corners[1])
        return _average(cells[chosen], cell_stress(self.solution, chosen, local)[0], outward, len(nodes))

    def copy_at(self, place: Floats) -> ElementErrors:
        """The cells of a copy of the meshed sector that is stressed as the one round a place is."""
        mirrors = None if self.solution.repeats else self.mesh.mirrors
        return self._copy(int((mirrors.signs @ (place - mirrors.centre)).argmax()) if mirrors else 0)

    @property
    def copies(self) -> list[ElementErrors]:
        """The indicators of each copy of the sector that is stressed differently."""
        return [self._copy(copy) for copy in range(1 if self.solution.repeats else self.mesh.copies)]

    @cached_property
    def scale(self) -> float:
        """The root mean square of the stress over the part, MPa, and above the rounding of a rigid motion."""
        solution, copies = self.solution, self.copies
        square = sum(cells.weights @ cells.squares for cells in copies) / sum(c.weights.sum() for c in copies)
        strain = np.abs(solution.displacement).max() / self.mesh.extent
        # A free thermal strain leaves no stress but the mesh's error in it.
        heat = solution.thermal
        restrained = np.abs(heat.modulus[self.mesh.cell_body] * heat.rise[:, 0]).max() if heat else 0.0
        return float(
            max(
                np.sqrt(square),
                1e-4 * solution.elasticity.young.min() * strain,
                RECOVERY.thermal * restrained,
            )
        )

    @property
    def bound(self) -> float:
        """No stress at a node, nor its von Mises value, is above this. It spares recovering them all. MPa."""
        return float(
            np.sqrt(1.5 * self.mesh.cells.shape[1] * max(each.squares.max() for each in self.copies))
        )

    @cached_property
    def heat_flux(self) -> "RecoveredStress | None":
        """Any conducted heat's flux, as the shear stress of a motion T along z for a shear modulus k."""
        mesh, heat = self.mesh, self.solution.thermal
        if not heat or not heat.conductivity.any():
            return None
        motion = np.zeros(mesh.points.shape)
        motion[mesh.cells, 2] = heat.rise
        modulus = 2 * heat.conductivity.clip(min=1e-9 * heat.conductivity.max())
        return RecoveredStress(Solution(mesh, Elasticity(modulus, 0 * modulus), motion, 0, 0.0, repeats=True))

    def recovery_errors(self, cells: Ints) -> Floats:
        """The recovery error indicator of some cells of the whole part, MPa."""
        every = np.concatenate([copy.recovery_errors for copy in self.copies])
        return np.asarray(every[cells % len(every)])

    @cached_property
    def _sector_cells(self) -> tuple[Floats, Floats, Floats]:
        """Their centres, their sizes, and their volumes as if straight, but for a common factor."""
        mesh, count = self.mesh, self.mesh.dimension + 1
        cells = mesh.cells[: len(mesh.cells) // mesh.copies]
        corners = mesh.points.take(cells[:, :count], axis=0)
        sides = corners[:, 1:] - corners[:, :1]
        volumes = np.abs(determinants(sides[..., mesh.axes]))
        return corners.mean(axis=1), element_sizes(mesh.points, cells), volumes

    def _copy(self, copy: int) -> ElementErrors:
        if copy not in self._copies:
            mesh, (centres, sizes, volumes) = self.mesh, self._sector_cells
            cells = np.arange(len(sizes)) + copy * len(sizes)
            centres = self.cell_centres[cells] if copy else centres
            _, recovery_errors, squares = self._averaged(cells)
            weights = volumes * depth(mesh, centres) / self.solution.elasticity.young[mesh.cell_body[cells]]
            self._copies[copy] = ElementErrors(centres, sizes, recovery_errors, squares, weights)
        return self._copies[copy]

    def at(self, point: Floats, bodies: frozenset[int] = frozenset()) -> PointStress:
        """The stress at a point in the model's space, in one of `bodies` if any are given."""
        mesh, among = self.mesh, list(bodies or range(len(self.mesh.bodies)))
        facets, local, gaps = nearest_on_facets(mesh, np.flatnonzero(np.isin(mesh.facet_body, among)), point)
        size = float(element_sizes(mesh.points, mesh.facets[facets[:4]]).mean())
        outside = 0.0
        if gaps[0] > RECOVERY.on_surface * size:
            cells, _, depths = nearest_in_cells(mesh, np.flatnonzero(np.isin(mesh.cell_body, among)), point)
            if depths[0] < 1e-6 * size:
                fit = self.fit_near(point, int(mesh.cell_body[cells[0]]))
                return PointStress(
                    fit(point[None])[0], fit.recovery_error, fit.size, int(mesh.cell_body[cells[0]]), 0.0
                )
            outside = float(gaps[0])
        # On the rim of a support, the free face is the more accurate: its traction is known.
        is_held = np.isin(mesh.facet_face[facets], list(self.solution.held_faces))
        first = np.argmax(~is_held & (gaps <= gaps[0] + 1e-6 * size))
        facets, local = facets[first:], local[first:]
        stress, recovery_error = self.on_facets(facets[:1])
        values = shape_functions(mesh.facets.shape[1], local[:1])[0]
        return PointStress(
            values[0] @ stress[0], float(recovery_error[0]), size, int(mesh.facet_body[facets[0]]), outside
        )

    @cached_property
    def cell_centres(self) -> Floats:
        """(cells, 3) The mean of each cell's corners."""
        return self.mesh.images(self._sector_cells[0]).reshape(-1, 3)

    def fit_near(self, point: Floats, body: int) -> LocalFit:
        """A polynomial for the stress round an inner point of a body."""
        return LocalFit(point, self.mesh.axes, *self.raw_near(point, body))

    def raw_near(self, point: Floats, body: int) -> tuple[Floats, Floats, Floats]:
        """The nearest cells' sample points (cells, samples, 3), their own stress there, and their sizes."""
        mesh, offsets = self.mesh, self.cell_centres - point
        distances = np.where(mesh.cell_body == body, np.einsum("cx,cx->c", offsets, offsets), np.inf)
        count = min(RECOVERY.neighbours[mesh.dimension], int(np.isfinite(distances).sum()))
        cells = np.argpartition(distances, count - 1)[:count]
        raw, points = cell_stress(self.solution, cells, quadrature(mesh.cells.shape[1], 2)[0])
        return points, raw, element_sizes(mesh.points, mesh.cells[cells])


def recovered(
    solutions: Mapping[LoadState, Solution], proven: frozenset[int]
) -> dict[LoadState, RecoveredStress]:
    """The stress in each state. A fatigue cycle shares that of its mean, where that is one of them."""
    plain = {id(each): RecoveredStress(each, proven) for each in solutions.values() if not each.cycle}
    return {
        state: RecoveredStress(each, proven, plain.get(id(each.cycle.mean)))
        if each.cycle
        else plain[id(each)]
        for state, each in solutions.items()
    }


def _split_bodies(mesh: Mesh) -> tuple[Ints, Ints]:
    nodes, cells, count = [], np.empty_like(mesh.cells), 0
    for body in range(len(mesh.bodies)):
        own = mesh.cell_body == body
        used = np.bincount(mesh.cells[own].ravel(), minlength=len(mesh.points)) > 0
        cells[own] = (np.cumsum(used) - 1 + count)[mesh.cells[own]]
        nodes.append(np.flatnonzero(used))
        count += len(nodes[-1])
    return np.concatenate(nodes), cells


@compiled
def _average(cells: Ints, raw: Floats, outward: Floats, nodes: int) -> tuple[Floats, Floats, Floats]:
    stress, count = np.zeros((nodes, 6)), np.zeros(nodes)
    recovery_error, square = np.empty(len(cells)), np.empty(len(cells))
    for cell in range(len(cells)):
        for slot in range(cells.shape[1]):
            node, own = cells[cell, slot], _extrapolated(raw, cell, outward, slot)
            count[node] += 1
            for k in range(6):
                stress[node, k] += own[k]
    for node in np.flatnonzero(count):
        for k in range(6):
            stress[node, k] /= count[node]
    for cell in range(len(cells)):
        misses = squares = 0.0
        for slot in range(cells.shape[1]):
            node, own = cells[cell, slot], _extrapolated(raw, cell, outward, slot)
            for k in range(6):
                squares += (1 + (k > 2)) * stress[node, k] ** 2
                misses += (1 + (k > 2)) * (stress[node, k] - own[k]) ** 2
        recovery_error[cell], square[cell] = misses, squares
    return stress, np.sqrt(recovery_error / cells.shape[1]), square / cells.shape[1]


@inlined
def _extrapolated(raw: Floats, cell: int, outward: Floats, slot: int) -> tuple[float, ...]:
    """A cell's own stress at one of its nodes, as scalars, which stay in registers."""
    xx = yy = zz = xy = yz = zx = 0.0
    for at in range(raw.shape[1]):
        weight = outward[slot, at]
        xx, yy, zz = (
            xx + weight * raw[cell, at, 0],
            yy + weight * raw[cell, at, 1],
            zz + weight * raw[cell, at, 2],
        )
        xy, yz, zx = (
            xy + weight * raw[cell, at, 3],
            yz + weight * raw[cell, at, 4],
            zx + weight * raw[cell, at, 5],
        )
    return xx, yy, zz, xy, yz, zx
