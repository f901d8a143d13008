"""Gaps between two curved surfaces, integrated against a linear pressure on one of them (a mortar method).

Sliding is small: which points face each other is found once, on the unloaded parts.
"""

from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from scipy import sparse
from scipy.spatial import KDTree

from fea.case.schema import Contact
from fea.contact.search import centres_of, overlaps
from fea.contact.settings import SEARCH
from fea.errors import InputError
from fea.fem import forms
from fea.meshing.elements import quadrature, shape_functions
from fea.meshing.mesh import Mesh
from fea.meshing.surface import (
    area_vectors,
    at_nodes,
    depth,
    element_sizes,
    faces_named,
    out_of_plane,
    sample,
)
from fea.meshing.true_surface import facet_errors, true_surface
from fea.runtime.arrays import Floats, Ints


@dataclass(frozen=True, eq=False)
class Mortar:
    """The weighted gaps of one contact, `gap + rows @ u`: one row a slave vertex, or three when bonded."""

    nodes: Ints
    rows: Any
    """(rows, 3 × nodes) With friction, the vertices' slips along each of `tangents` follow their gaps."""
    gap: Floats
    """mm"""
    area: Floats
    """mm²"""
    size: Floats
    """The width of the contact round each vertex."""
    to_master: Any
    """(nodes, rows) Carries a pressure over to the master's vertices, with its force unchanged."""
    cover: Floats | float = 1.0
    """The share of each vertex's area that faces the master, and so carries its pressure."""
    gap_error: Floats | float = 0.0
    """mm. What the facets may add to each gap, on faces whose exact surface is not known."""
    tangents: Floats = field(default_factory=lambda: np.zeros((0, 0, 3)))
    """(1 or 2, vertices, 3) The directions of each vertex's slip and shear. Empty without friction."""


def sides(mesh: Mesh, contact: Contact, key: str) -> tuple[Ints, Ints]:
    """The slave's and the master's facets. The master gives the normal: it is the flatter, or the larger."""
    first, second = (faces_named(mesh, [name], f"{key}.between") for name in contact.between)
    if set(mesh.facet_body[first].tolist()) & set(mesh.facet_body[second].tolist()):
        raise InputError(
            f"{key}.between: both regions are on one body. Name regions of two different bodies."
        )
    bends, areas = [], []
    for ours, theirs in ((first, second), (second, first)):
        points, _, reach = centres_of(mesh, ours)
        distance = KDTree(centres_of(mesh, theirs)[0]).query(points)[0]
        near = distance - 2 * reach <= distance.min()
        surface = at_nodes(mesh, ours)
        turning = np.linalg.norm(np.ptp(surface.normals[near], axis=1), axis=1) / reach[near]
        bends.append(np.mean(turning) + 1e-6 / mesh.extent)
        areas.append(surface.areas.sum())
    alike = max(bends) < SEARCH.alike_curvature * min(bends)
    return (
        (first, second)
        if (areas[0] <= 1.001 * areas[1] if alike else bends[0] > bends[1])
        else (second, first)
    )


def mortar(mesh: Mesh, slave: Ints, master: Ints, contact: Contact, nodes: int) -> Mortar:
    """The mortar integrals gᵢ = ∫ Nᵢ g dA / ∫ Nᵢ dA over the overlap of two sides (Wriggers 2006).

    `slave` and `master` are facets, and `nodes` is the number of nodes that the rows span.
    """
    search = SEARCH.distance * mesh.extent + abs(contact.interference) + contact.gap
    ours, theirs, local, weights = overlaps(mesh, slave, master, search)
    values, points, vectors, _ = _sampled(mesh, ours, local)
    jacobian = np.linalg.norm(vectors, axis=-1)
    weights = weights * jacobian * depth(mesh, points)
    _, direction, their_exact = true_surface(mesh, theirs, points, -vectors / jacobian[..., None])
    their_local = _project(mesh, theirs, points, direction * their_exact[:, None, None])
    their_values, their_points, normals, _ = _sampled(mesh, theirs, their_local)
    normals /= np.linalg.norm(normals, axis=-1, keepdims=True)
    points, _, exact = true_surface(mesh, ours, points, vectors / jacobian[..., None])
    their_points, normals, _ = true_surface(mesh, theirs, their_points, normals)
    gaps = ((points - their_points) * normals).sum(axis=-1)
    # A bond joins only what touches as drawn.
    reach = SEARCH.bond_gap * element_sizes(mesh.points, mesh.facets[ours])[:, None] + 1e-6 * mesh.extent
    weights = weights * (np.abs(gaps) < reach + contact.gap if contact.type == "bonded" else gaps > -search)

    vertices, numbers = np.unique(mesh.facets[ours, : mesh.dimension], return_inverse=True)
    pressure = forms.SampledBasis(numbers, _linear(local), weights, len(vertices))
    area = forms.load.assemble(pressure, intensity=1.0) if len(ours) else np.zeros(0)
    whole = _vertex_areas(mesh, slave, nodes)[vertices]
    covered = np.flatnonzero(area > (1e-9 if contact.type == "bonded" else SEARCH.sliver) * whole)
    if not len(covered):
        none = np.zeros(0)
        return Mortar(
            covered, sparse.csr_array((0, 3 * nodes)), none, none, none, sparse.csr_array((nodes, 0))
        )
    mean = sparse.diags_array(1 / area[covered]) @ sparse.eye_array(len(area), format="csr")[covered]
    both = (
        np.hstack([mesh.facets[ours], mesh.facets[theirs]]),
        np.concatenate([values, -their_values], axis=-1),
    )

    def along(axis: int, direction: Floats | float) -> Any:
        motion = forms.SampledBasis(3 * both[0] + axis, both[1], weights, 3 * nodes)
        return mean @ forms.weighted_motion.assemble(motion, pressure, direction=direction)

    def averaged(sampled: Floats) -> Floats:
        return np.asarray(mean @ forms.load.assemble(pressure, intensity=sampled))

    size = averaged(element_sizes(mesh.points, mesh.facets[ours])[:, None])
    if mesh.dimension == 3:  # a narrow facet, or a narrow overlap, is stiffer than its length suggests
        size = np.clip(1.2 * area[covered] / size, size / 100, size)
    if contact.type == "bonded":
        axes = [*mesh.axes, 1] if mesh.model == "axisymmetric" else mesh.axes
        rows = sparse.vstack([along(axis, 1.0) for axis in axes])
        times = rows.shape[0] // len(covered)
        area, size = np.tile(area[covered], times), np.tile(size, times)
        return Mortar(np.tile(vertices[covered], times), sparse.csr_array(rows), 0 * size, area, size, None)
    rows = sparse.csr_array(sum(along(axis, normals[..., axis]) for axis in mesh.axes))
    opposite = forms.SampledBasis(
        mesh.facets[theirs, : mesh.dimension], _linear(their_local).clip(min=0), weights, nodes
    )
    shared = sparse.csr_array(forms.weighted_motion.assemble(pressure, opposite, direction=1.0))
    facing = shared.sum(axis=1).clip(min=1e-300)
    their_cover = _cover(facing, _vertex_areas(mesh, master, nodes).clip(min=1e-300))
    to_master = sparse.diags_array(their_cover / facing) @ shared[:, covered]
    gap, cover = averaged(gaps) - contact.interference, _cover(area, whole)[covered]
    errors = np.zeros(len(ours))
    for facets, inexact in ((ours, ~exact), (theirs, ~their_exact)):
        errors[inexact] += facet_errors(mesh, facets[inexact])
    found = Mortar(
        vertices[covered], rows, gap, area[covered], size, to_master, cover, averaged(errors[:, None])
    )
    if not contact.friction:
        return found
    central = forms.nodal_forces(pressure, normals)
    central /= np.linalg.norm(central, axis=1, keepdims=True).clip(min=1e-300)
    tangents, slips = _tangents(mesh, central), []
    for tangent in tangents:
        slip = sparse.csr_array((len(vertices), 3 * nodes))
        for corner in range(mesh.dimension):
            vertex = numbers.reshape(len(ours), -1)[:, [corner]]
            shear = forms.SampledBasis(vertex, _linear(local)[..., [corner]], weights, len(vertices))
            direction = _transported(tangent[vertex], central[vertex], normals)
            for axis in range(3):
                motion = forms.SampledBasis(3 * both[0] + axis, both[1], weights, 3 * nodes)
                slip += forms.weighted_motion.assemble(motion, shear, direction=direction[..., axis])
        slips.append(mean @ slip)
    return replace(found, rows=sparse.vstack([rows, *slips], format="csr"), tangents=tangents[:, covered])


def _vertex_areas(mesh: Mesh, facets: Ints, nodes: int) -> Floats:
    """(nodes,) ∫ Nᵢ dA over the facets, for each vertex's linear shape function."""
    surface, linear = sample(mesh, facets), _linear(quadrature(mesh.facets.shape[1], 4)[0])
    corners = surface.nodes[:, : mesh.dimension].ravel()
    return np.asarray(np.bincount(corners, (surface.areas @ linear).ravel(), nodes), dtype=float)


def _cover(facing: Floats, whole: Floats) -> Floats:
    """The share of each vertex's area that faces the other side. Its pressure is spread over all of it."""
    return np.where(facing < SEARCH.covered * whole, facing / whole, 1.0)


def _tangents(mesh: Mesh, normals: Floats) -> Floats:
    """(1 or 2, n, 3) Unit tangents at right angles. An axisymmetric model slips round its axis too."""
    across = np.eye(3)[np.abs(normals).argmin(axis=1)] if mesh.dimension == 3 else out_of_plane(mesh)
    first = np.cross(normals, across)
    first /= np.linalg.norm(first, axis=1, keepdims=True).clip(min=1e-300)
    return np.array([first] if mesh.model.startswith("plane") else [first, np.cross(normals, first)])


def _transported(tangent: Floats, start: Floats, end: Floats) -> Floats:
    """A tangent, turned as the normal turns from `start` to `end`, so that a shear keeps its size."""
    share = (tangent * end).sum(axis=-1, keepdims=True) / (1 + (start * end).sum(axis=-1, keepdims=True))
    return np.asarray(tangent - share * (start + end))


def _linear(local: Floats) -> Floats:
    return np.concatenate([1 - local.sum(axis=-1, keepdims=True), local], axis=-1)


def _sampled(mesh: Mesh, facets: Ints, local: Floats) -> tuple[Floats, Floats, Floats, Floats]:
    """Shape values, points, area vectors and tangents, at each facet's own points (facets, samples, dim)."""
    count, dim = mesh.facets.shape[1], local.shape[-1]
    values, derivatives = shape_functions(count, local.reshape(-1, dim))
    values, nodal = values.reshape(*local.shape[:2], count), mesh.points[mesh.facets[facets]]
    along = derivatives.reshape(*local.shape[:2], count, dim).swapaxes(-1, -2) @ nodal[:, None]
    return values, values @ nodal, area_vectors(mesh, along), along


def _project(mesh: Mesh, facets: Ints, points: Floats, normals: Floats) -> Floats:
    """The reference coordinates of the foot of each point on its facet, or just beyond the facet's edge.

    It is taken along the exact face's `normals`, or the facet's own where those are zero. Along a facet's
    normal, a shaft's spin in its bore would seem to close the gap.
    """
    local = np.full((*points.shape[:2], mesh.dimension - 1), 1 / mesh.dimension)
    moving = np.arange(len(facets))
    for _ in range(4):
        _, feet, _, along = _sampled(mesh, facets[moving], local[moving])
        across = along - (along @ normals[moving, ..., None]) * normals[moving, :, None]
        step = np.linalg.solve(across @ along.swapaxes(-1, -2), across @ (points[moving] - feet)[..., None])
        local[moving] = (local[moving] + step[..., 0]).clip(-0.5, 1.5)
        moving = moving[np.abs(step).max(axis=(1, 2, 3), initial=0) > 1e-6]
    return local
