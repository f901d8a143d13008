"""Ray casting and point location in a curved mesh, many at a time."""

from dataclasses import dataclass

import numpy as np
from scipy.spatial import KDTree

from fea.arrays import Flags, Floats, Ints
from fea.meshing.elements import shape_functions
from fea.meshing.mesh import Mesh
from fea.meshing.surface import area_vectors

_PAIRS = 4_000_000  # of lines and facets tried at once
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
    nodal = mesh.points[mesh.facets[facets]]
    lines, tried = _near(nodal, origins, directions, low, high)
    nodal, axes, count = nodal[tried], mesh.axes, mesh.facets.shape[1]
    local, run = np.full((len(lines), mesh.dimension - 1), 1 / mesh.dimension), np.zeros(len(lines))
    for _ in range(6):
        shapes, along, places = _mapped(nodal, local)
        miss = origins[lines] + run[:, None] * directions[lines] - places
        step = _solved(np.concatenate([along, -directions[lines, None]], axis=1)[..., axes], miss[:, axes])
        local, run = (local + step[:, :-1]).clip(-1, 2), run + step[:, -1]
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


def _near(nodal: Floats, origins: Floats, directions: Floats, low: Floats, high: Floats) -> tuple[Ints, Ints]:
    """The pairs of a line and a facet whose bounding ball it passes through."""
    middle = origins.mean(axis=0) if len(origins) else np.zeros(3)
    centres = nodal.mean(axis=1)
    radii = 1.1 * np.linalg.norm(nodal - centres[:, None], axis=2).max(axis=1)
    reach = np.maximum(np.abs(low), np.abs(high)).max(initial=0)
    close = _within(centres, origins, reach + radii) if len(origins) else np.arange(0)
    centres, radii, origins = centres[close] - middle, radii[close], origins - middle
    pairs = [np.zeros((2, 0), int)]
    for rows in np.array_split(np.arange(len(origins)), 1 + len(origins) * len(close) // _PAIRS):
        start, way = origins[rows], directions[rows]
        along = way @ centres.T - (way * start).sum(axis=1)[:, None]
        squared = (centres**2).sum(axis=1) - 2 * start @ centres.T + (start**2).sum(axis=1)[:, None]
        line, facet = np.nonzero(squared - along**2 < radii**2)
        run = along[line, facet]
        kept = (run > low[rows[line]] - radii[facet]) & (run < high[rows[line]] + radii[facet])
        pairs.append(np.array([rows[line], close[facet]])[:, kept])
    lines, facets = np.hstack(pairs)
    return lines, facets


def _within(points: Floats, others: Floats, reaches: Floats) -> Ints:
    """The points that lie within their reach of one of the others. A box rules most of them out first."""
    outside = np.maximum(others.min(axis=0) - points, points - others.max(axis=0)).max(axis=1)
    near = np.flatnonzero(outside < reaches)
    return np.asarray(near[KDTree(others).query(points[near])[0] < reaches[near]])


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
    flat = np.abs(np.linalg.det(rows)) <= 1e-9 * np.linalg.norm(rows, axis=-1).prod(axis=-1)
    columns = np.where(flat[..., None, None], np.eye(rows.shape[-1]), rows).swapaxes(-1, -2)
    return np.where(flat[..., None], 0.0, np.linalg.solve(columns, wanted[..., None])[..., 0])


def _outside(local: Floats) -> Floats:
    return np.asarray(np.maximum(-local.min(axis=-1), local.sum(axis=-1) - 1))
