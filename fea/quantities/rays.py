"""Ray casting and point location in a curved mesh, many at a time."""

from dataclasses import dataclass

import numpy as np
from scipy.spatial import KDTree

from fea.arrays import Flags, Floats, Ints, compiled
from fea.meshing.elements import shape_functions
from fea.meshing.mesh import Mesh
from fea.meshing.surface import area_vectors

_BUNDLE = 16  # lines in a row, which are neighbours, share one bounding box
_SLACK = 1e-3  # in reference coordinates, so that no line slips between two facets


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
    arrays = (np.ascontiguousarray(each, float) for each in (mesh.points, origins, directions, low, high))
    lines, tried = _near(mesh.facets[facets].astype(np.int32), *arrays).T
    nodal, axes, count = mesh.points[mesh.facets[facets[tried]]], mesh.axes, mesh.facets.shape[1]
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
    found.found[hit], found.facets[hit], found.shapes[hit] = True, facets[tried[rows]], shapes[rows]
    found.distances[hit], found.points[hit], found.normals[hit] = run[rows], places[rows], normals[rows]
    return found


@compiled
def _near(
    facets: Ints, points: Floats, origins: Floats, directions: Floats, low: Floats, high: Floats
) -> Ints:
    """(pairs, 2) Each line and facet whose bounding ball it passes through."""
    balls, box, pairs = np.zeros((len(facets), 4)), np.empty((2, 3)), []
    for facet in range(len(facets)):
        for node in facets[facet]:
            for axis in range(3):
                balls[facet, axis] += points[node, axis] / facets.shape[1]
        for node in facets[facet]:
            square = 0.0
            for axis in range(3):
                square += (points[node, axis] - balls[facet, axis]) ** 2
            balls[facet, 3] = max(balls[facet, 3], 1.1 * np.sqrt(square))
    for first in range(0, len(origins), _BUNDLE):
        bundle = range(first, min(first + _BUNDLE, len(origins)))
        box[0], box[1] = np.inf, -np.inf
        for line in bundle:
            for axis in range(3):
                for run in (low[line], high[line]):
                    end = origins[line, axis] + run * directions[line, axis]
                    box[0, axis], box[1, axis] = min(box[0, axis], end), max(box[1, axis], end)
        for facet in range(len(facets)):
            radius, outside = balls[facet, 3], 0.0
            for axis in range(3):
                outside = max(outside, box[0, axis] - balls[facet, axis], balls[facet, axis] - box[1, axis])
            if outside > radius:
                continue
            for line in bundle:
                run = square = 0.0
                for axis in range(3):
                    run += (balls[facet, axis] - origins[line, axis]) * directions[line, axis]
                    square += (balls[facet, axis] - origins[line, axis]) ** 2
                if square - run**2 < radius**2 and low[line] - radius < run < high[line] + radius:
                    pairs.append((line, facet))
    found = np.empty((len(pairs), 2), dtype=np.int64)
    for row, pair in enumerate(pairs):
        found[row, 0], found[row, 1] = pair
    return found


def locate(mesh: Mesh, cells: Ints, centres: Floats, points: Floats) -> tuple[Ints, Floats]:
    """The cell among `cells` that holds each point, or is nearest to it, and the shape functions there."""
    reach = sum(np.linalg.norm(mesh.points[mesh.cells[cells, n]] - centres[cells], axis=1) for n in range(3))
    to_points = KDTree(points).query(centres[cells])[0]
    cells = cells[to_points <= np.maximum(reach, to_points.min())]
    tree, axes = KDTree(centres[cells]), mesh.axes
    found, local = np.zeros(len(points), int), np.zeros((len(points), mesh.dimension))
    waiting = np.arange(len(points))
    for count in (8, 64, 512):
        count = min(count, len(cells))
        tried = cells[tree.query(points[waiting], count)[1].reshape(len(waiting), count)]
        # Straight sides pick the likely cells, and the curved ones decide.
        vertices = mesh.points[mesh.cells[tried, : mesh.dimension + 1]][..., axes]
        straight = _solved(
            vertices[:, :, 1:] - vertices[:, :, :1], points[waiting, None][..., axes] - vertices[:, :, 0]
        )
        best = np.argsort(_outside(straight), axis=1)[:, :3]
        tried = np.take_along_axis(tried, best, axis=1)
        at = np.take_along_axis(straight, best[..., None], axis=1).reshape(-1, mesh.dimension).clip(-0.5, 1.5)
        nodal, wanted = (
            mesh.points[mesh.cells[tried.ravel()]],
            np.repeat(points[waiting], best.shape[1], axis=0),
        )
        for _ in range(3):
            _, along, places = _mapped(nodal, at)
            at = (at + _solved(along[..., axes], (wanted - places)[:, axes])).clip(-0.5, 1.5)
        at, rows = at.reshape(*tried.shape, -1), np.arange(len(tried))
        pick = _outside(at).argmin(axis=1)
        found[waiting], local[waiting] = tried[rows, pick], at[rows, pick]
        if not len(waiting := waiting[_outside(local[waiting]) > 0.02]):
            break
    local = local.clip(min=0)
    return found, shape_functions(mesh.cells.shape[1], local / local.sum(axis=1, keepdims=True).clip(min=1))[
        0
    ]


def _mapped(nodal: Floats, local: Floats) -> tuple[Floats, Floats, Floats]:
    """Shape functions, tangents (n, dim, 3) and places, with one reference point in each element."""
    shapes, derivatives = shape_functions(nodal.shape[1], local)
    return shapes, derivatives.transpose(0, 2, 1) @ nodal, (shapes[:, None] @ nodal)[:, 0]


def _solved(rows: Floats, wanted: Floats) -> Floats:
    """The weights of the rows that sum to `wanted`; zero where the rows are dependent."""
    if rows.shape[-1] == 2:
        cofactors = rows[..., ::-1, ::-1] * [[1, -1], [-1, 1]]
    else:
        cofactors = np.cross(rows[..., [1, 2, 0], :], rows[..., [2, 0, 1], :])
    # By Cramer's rule: LAPACK takes several times as long on so small a system.
    determinant = np.einsum("...x,...x->...", rows[..., 0, :], cofactors[..., 0, :])[..., None]
    flat = determinant**2 <= 1e-18 * np.einsum("...x,...x->...", rows, rows).prod(axis=-1, keepdims=True)
    return np.asarray(np.einsum("...rx,...x->...r", cofactors, wanted) / np.where(flat, np.inf, determinant))


def _outside(local: Floats) -> Floats:
    return np.asarray(np.maximum(-local.min(axis=-1), local.sum(axis=-1) - 1))
