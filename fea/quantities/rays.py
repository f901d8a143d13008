"""Ray casting and point location in a curved mesh, many at a time."""

from dataclasses import dataclass
from typing import Literal
from weakref import WeakKeyDictionary

import numpy as np

from fea.meshing.elements import cofactors, shape_functions, shape_values
from fea.meshing.mesh import EDGES, Mesh
from fea.meshing.surface import area_vectors
from fea.runtime.arrays import Flags, Floats, Ints
from fea.runtime.kernels import compiled, inlined

_BUNDLE = 16  # lines in a row, which are neighbours, share one bounding box
_RUN = 32  # and so do elements
_FAR_OUTSIDE = -0.6  # a barycentric coordinate that no cell's curved sides make up for
_SLACK = 1e-3  # in reference coordinates, so that no line slips between two facets
_spheres: WeakKeyDictionary[Mesh, dict[str, Floats]] = WeakKeyDictionary()


@dataclass(frozen=True)
class RayHits:
    """Where each ray leaves the material. The other columns mean nothing where `found` is false."""

    found: Flags
    facets: Ints
    shapes: Floats
    """(lines, nodes) The facet's shape functions at the crossing."""
    distances: Floats
    points: Floats
    normals: Floats


def unit(vectors: Floats) -> Floats:
    """Vectors (..., 3) scaled to unit length. A zero vector stays zero."""
    return np.asarray(vectors / np.linalg.norm(vectors, axis=-1, keepdims=True).clip(min=1e-300))


def cast_rays(
    mesh: Mesh,
    facets: Ints,
    origins: Floats,
    directions: Floats,
    low: Floats,
    high: Floats,
    facing: float = 0.0,
) -> RayHits:
    """The crossing nearest each origin, between `low` and `high` along the line, at which it leaves material.

    `facing` is the least cosine between the line and the outward normal there.
    """
    arrays = (np.ascontiguousarray(each, float) for each in (origins, directions, low, high))
    lines, tried = _near(_spheres_of(mesh, "facets"), facets.astype(np.int64), *arrays).T
    nodal, axes, count = mesh.points[mesh.facets[tried]], mesh.axes, mesh.facets.shape[1]
    local, run = np.full((len(lines), mesh.dimension - 1), 1 / mesh.dimension), np.zeros(len(lines))
    moving = np.arange(len(lines))
    for _ in range(6):
        _, along, places = _mapped(nodal[moving], local[moving])
        miss = origins[lines[moving]] + run[moving, None] * directions[lines[moving]] - places
        rows = np.concatenate([along, -directions[lines[moving], None]], axis=1)
        step, before = _solved(rows[..., axes], miss[:, axes]), local[moving]
        local[moving] = (before + step[:, :-1]).clip(-1, 2)
        run[moving] += step[:, -1]
        moving = moving[np.abs(local[moving] - before).max(axis=1) > 1e-9]
    shapes, along, places = _mapped(nodal, local)
    normals = unit(area_vectors(mesh, along))
    miss = np.linalg.norm(origins[lines] + run[:, None] * directions[lines] - places, axis=1)
    good = (_outside(local) < _SLACK) & (miss < 1e-7 * mesh.extent) & (run > low[lines]) & (run < high[lines])
    good &= (normals * directions[lines]).sum(axis=1) > facing
    order = np.flatnonzero(good)[np.argsort(np.abs(run[good]), kind="stable")]
    hit, first = np.unique(lines[order], return_index=True)
    n, rows = len(origins), order[first]
    found = RayHits(
        np.zeros(n, bool),
        np.zeros(n, int),
        np.zeros((n, count)),
        np.zeros(n),
        origins.copy(),
        directions.copy(),
    )
    found.found[hit], found.facets[hit], found.shapes[hit] = True, tried[rows], shapes[rows]
    found.distances[hit], found.points[hit], found.normals[hit] = run[rows], places[rows], normals[rows]
    return found


def _spheres_of(mesh: Mesh, kind: Literal["cells", "facets"]) -> Floats:
    """(elements, 4) The centre and the radius of a sphere round each, with room for its curved sides."""
    known = _spheres.setdefault(mesh, {})
    if kind not in known:
        elements = getattr(mesh, kind).astype(np.int32, copy=False)
        known[kind] = _bounding_spheres(np.ascontiguousarray(mesh.points), np.ascontiguousarray(elements))
    return known[kind]


@compiled
def _bounding_spheres(points: Floats, elements: Ints) -> Floats:
    spheres = np.zeros((len(elements), 4))
    for element, nodes in enumerate(elements):
        for node in nodes:
            for axis in range(3):
                spheres[element, axis] += points[node, axis] / len(nodes)
        for node in nodes:
            square = 0.0
            for axis in range(3):
                square += (points[node, axis] - spheres[element, axis]) ** 2
            spheres[element, 3] = max(spheres[element, 3], 1.1 * np.sqrt(square))
    return spheres


@compiled
def _near(
    spheres: Floats, among: Ints, origins: Floats, directions: Floats, low: Floats, high: Floats
) -> Ints:
    """(pairs, 2) Each line, and each element `among` these whose bounding sphere it passes through."""
    box, pairs = np.empty((2, 3)), []
    # Elements that follow each other lie close together, so a run of them is ruled out by one box.
    runs = np.full((len(among) // _RUN + 1, 2, 3), np.inf)
    for row, element in enumerate(among):
        for axis in range(3):
            run, centre, radius = row // _RUN, spheres[element, axis], spheres[element, 3]
            runs[run, 0, axis] = min(runs[run, 0, axis], centre - radius)
            runs[run, 1, axis] = min(runs[run, 1, axis], -centre - radius)
    for first in range(0, len(origins), _BUNDLE):
        bundle = range(first, min(first + _BUNDLE, len(origins)))
        box[0], box[1] = np.inf, -np.inf
        for line in bundle:
            for axis in range(3):
                for reach in (low[line], high[line]):
                    end = origins[line, axis] + reach * directions[line, axis]
                    box[0, axis], box[1, axis] = min(box[0, axis], end), max(box[1, axis], end)
        for run in range(len(runs)):
            outside = 0.0
            for axis in range(3):
                outside = max(outside, runs[run, 0, axis] - box[1, axis], runs[run, 1, axis] + box[0, axis])
            if outside > 0:
                continue
            for row in range(_RUN * run, min(_RUN * (run + 1), len(among))):
                element, outside = among[row], 0.0
                x, y, z, radius = (
                    spheres[element, 0],
                    spheres[element, 1],
                    spheres[element, 2],
                    spheres[element, 3],
                )
                for axis, centre in enumerate((x, y, z)):
                    outside = max(outside, box[0, axis] - centre, centre - box[1, axis])
                for line in range(bundle.start, bundle.stop if outside <= radius else 0):
                    dx, dy, dz = x - origins[line, 0], y - origins[line, 1], z - origins[line, 2]
                    along = dx * directions[line, 0] + dy * directions[line, 1] + dz * directions[line, 2]
                    is_pierced = dx * dx + dy * dy + dz * dz - along**2 < radius**2
                    if is_pierced and low[line] - radius < along < high[line] + radius:
                        pairs.append((line, element))
    found = np.empty((len(pairs), 2), dtype=np.int64)
    for row, pair in enumerate(pairs):
        found[row, 0], found[row, 1] = pair
    return found


def locate_along(
    mesh: Mesh, cells: Ints, origins: Floats, directions: Floats, runs: Floats
) -> tuple[Ints, Floats]:
    """For points at `runs` (lines, n) along lines: the cell among `cells` that holds each, or comes nearest.

    Returns the cells (lines, n) and the shape functions (lines, n, nodes) at the nearest place in each.
    """
    points, origins, directions, runs = (
        np.ascontiguousarray(each, float) for each in (mesh.points, origins, directions, runs)
    )
    nodes = np.ascontiguousarray(mesh.cells, np.int32)
    pairs = _near(
        _spheres_of(mesh, "cells"),
        cells.astype(np.int64),
        origins,
        directions,
        runs.min(axis=1),
        runs.max(axis=1),
    )
    # A 2D model's coordinates come first, and a third that is zero.
    flat = np.eye(3)[:, [*mesh.axes, 0, 0][:3]] * (np.arange(3) < mesh.dimension)
    wanted = (origins[:, None] + runs[..., None] * directions[:, None]) @ flat
    span = runs[:, -1:] - runs[:, :1]
    shares = (runs - runs[:, :1]) / np.where(span, span, 1.0)
    found, corners = _best_cells(
        pairs, points if mesh.dimension == 3 else points @ flat, nodes, EDGES[nodes.shape[1]], wanted, shares
    )
    corners = corners[..., : mesh.dimension + 1].clip(min=0)
    return np.where(found < 0, cells[0], found), shape_values(
        corners[..., 1:] / corners.sum(axis=-1, keepdims=True)
    )


@compiled
def _best_cells(
    pairs: Ints, points: Floats, cells: Ints, edges: Ints, wanted: Floats, shares: Floats
) -> tuple[Ints, Floats]:
    """For each line, the paired cell in which a point's least barycentric coordinate is greatest.

    `shares` (lines, n) tell how far each point lies on the way from its line's first to its last.
    """
    found, best = np.full(wanted.shape[:2], -1), np.zeros((*wanted.shape[:2], 4))
    least, corners = np.full(wanted.shape[:2], -np.inf), cells.shape[1] - len(edges)
    best[..., 0] = 1
    at, work, ends = np.zeros(4), np.zeros((5, 3)), np.zeros((2, 4))
    # Nearly every point is found in a cell that would hold it if its sides were straight, so those go first.
    for nearest, furthest in ((np.inf, 0.0), (0.0, _FAR_OUTSIDE)):
        for line, cell in pairs:
            if least[line].min() >= 0:
                continue
            for end in range(2):
                ends[end, :corners] = 1 / corners
                _newton_step(points, cells[cell], edges, wanted[line, -end], ends[end], work, False)
            for row in range(wanted.shape[1]):
                inside = np.inf
                for corner in range(corners):
                    at[corner] = ends[0, corner] + shares[line, row] * (ends[1, corner] - ends[0, corner])
                    inside = min(inside, at[corner])
                if least[line, row] >= 0 or not furthest < inside <= nearest:
                    continue
                for _ in range(5):
                    moved = _newton_step(points, cells[cell], edges, wanted[line, row], at, work, True)
                    inside = at[:corners].min()
                    if not inside > _FAR_OUTSIDE or moved < 1e-9:
                        break
                if inside > least[line, row]:
                    least[line, row], found[line, row], best[line, row] = inside, cell, at
    return found, best


@inlined
def _newton_step(
    points: Floats, cell: Ints, edges: Ints, wanted: Floats, at: Floats, work: Floats, is_curved: bool
) -> float:
    """Move the barycentric coordinates `at` towards those of a point. Returns the size of the step."""
    corners = len(cell) - len(edges)
    for axis in range(3):
        miss = wanted[axis]
        for corner in range(corners):
            work[corner, axis] = points[cell[corner], axis]
            miss -= at[corner] * work[corner, axis]
        for edge in range(len(edges) if is_curved else 0):
            a, b = edges[edge, 0], edges[edge, 1]
            bow = 4 * points[cell[corners + edge], axis] - 2 * (points[cell[a], axis] + points[cell[b], axis])
            miss -= at[a] * at[b] * bow
            work[a, axis] += at[b] * bow
            work[b, axis] += at[a] * bow
        for corner in range(1, 4):
            work[corner, axis] = work[corner, axis] - work[0, axis] if corner < corners else 1.0 * (axis == 2)
        work[4, axis] = miss
    volume, moved = _triple(work, 1, 2, 3), 0.0
    for corner in range(1, corners):
        step = _triple(work, 4, corner % 3 + 1, (corner + 1) % 3 + 1) / volume
        at[corner], at[0], moved = at[corner] + step, at[0] - step, moved + abs(step)
    return moved


@inlined
def _triple(rows: Floats, a: int, b: int, c: int) -> float:
    """The scalar triple product of three rows."""
    return float(
        rows[a, 0] * (rows[b, 1] * rows[c, 2] - rows[b, 2] * rows[c, 1])
        + rows[a, 1] * (rows[b, 2] * rows[c, 0] - rows[b, 0] * rows[c, 2])
        + rows[a, 2] * (rows[b, 0] * rows[c, 1] - rows[b, 1] * rows[c, 0])
    )


def _mapped(nodal: Floats, local: Floats) -> tuple[Floats, Floats, Floats]:
    """Shape functions, tangents (n, dim, 3) and places, with one reference point in each element."""
    shapes, derivatives = shape_functions(nodal.shape[1], local)
    return shapes, derivatives.transpose(0, 2, 1) @ nodal, (shapes[:, None] @ nodal)[:, 0]


def _solved(rows: Floats, wanted: Floats) -> Floats:
    """The weights of the rows that sum to `wanted`; zero where the rows are dependent."""
    minors = cofactors(rows)  # by Cramer's rule
    determinant = np.einsum("...x,...x->...", rows[..., 0, :], minors[..., 0, :])[..., None]
    flat = determinant**2 <= 1e-18 * np.einsum("...x,...x->...", rows, rows).prod(axis=-1, keepdims=True)
    return np.asarray(np.einsum("...rx,...x->...r", minors, wanted) / np.where(flat, np.inf, determinant))


def _outside(local: Floats) -> Floats:
    return np.asarray(np.maximum(-local.min(axis=-1), local.sum(axis=-1) - 1))
