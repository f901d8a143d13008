"""Supports as held nodes and held mean motions, and the reactions that they give."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fea.arrays import Floats, Ints
from fea.case.schema import Support
from fea.errors import InputError
from fea.fem.dirichlet import DirichletCondition, DirichletConstraints
from fea.fem.rigid_body import (
    MOTIONS,
    DistributingCoupling,
    in_words,
    middle_of,
    motions_of,
    resultant,
    rigid_modes,
)
from fea.meshing.mesh import Mesh
from fea.meshing.quadric import true_surface
from fea.meshing.surface import at_nodes, centroid, faces_named, missing_from, quoted, sample

_FREE = 1e-10  # a motion is free when it is held this much less firmly than the firmest one


@dataclass(frozen=True)
class Restraint:
    """One support on the mesh."""

    support: Support
    nodes: Ints
    centre: Floats
    stops: tuple[DirichletCondition, ...] = ()
    means: Floats | None = None
    """(held motions, nodes, 3)"""


@dataclass(frozen=True)
class SupportReaction:
    support: Support
    centre: Floats
    resultant: Floats
    """(6,) N, and N·mm about the centre."""
    nodes: Ints
    forces: Floats
    """(nodes, 3)"""


@dataclass(frozen=True, eq=False)
class Restraints:
    mesh: Mesh
    each: tuple[Restraint, ...]

    @classmethod
    def of(cls, mesh: Mesh, supports: Sequence[Support]) -> "Restraints":
        return cls(
            mesh, tuple(_restraint(mesh, support, f"support.{n}") for n, support in enumerate(supports, 1))
        )

    @cached_property
    def stops(self) -> list[DirichletCondition]:
        """The supports' own, and those that the model implies."""
        mesh, stops = self.mesh, [stop for restraint in self.each for stop in restraint.stops]
        if mesh.model == "axisymmetric":
            on_axis = np.flatnonzero(mesh.points[:, 0] < 1e-8 * mesh.extent)
            return [
                *stops,
                DirichletCondition(on_axis, np.eye(3)[0]),
                DirichletCondition(on_axis, np.eye(3)[1]),
            ]
        return (
            stops
            if mesh.model == "solid"
            else [*stops, DirichletCondition(np.arange(len(mesh.points)), np.eye(3)[2])]
        )

    @cached_property
    def holds(self) -> DirichletConstraints:
        return DirichletConstraints.of(self.stops)

    @cached_property
    def means(self) -> Floats:
        """(held mean motions, nodes, 3)"""
        rows = [
            (restraint.nodes, row)
            for restraint in self.each
            if restraint.means is not None
            for row in restraint.means
        ]
        means = np.zeros((len(rows), *self.mesh.points.shape))
        for mean, (nodes, row) in zip(means, rows, strict=True):
            mean[nodes] = row / np.linalg.norm(row)
        return means

    def prescribed(self) -> Floats:
        """(nodes, 3) The least displacement that meets every support."""
        moved, holds = np.zeros_like(self.mesh.points), self.holds
        for stop in self.stops:
            moved[stop.nodes] += stop.value * stop.directions
        moved[holds.nodes] = np.einsum("nij,nj->ni", holds.compliance, moved[holds.nodes])
        for stop in self.stops:
            misses = np.abs((moved[stop.nodes] * stop.directions).sum(axis=1) - stop.value)
            if misses.max(initial=0) > 1e-3 * np.abs(moved).max():
                place = np.round(self.mesh.points[stop.nodes[misses.argmax()]], 3).tolist()
                raise InputError(
                    f"support: two supports prescribe different motions at {place}. Keep them apart."
                )
        return moved

    def check_held(self, pieces: Ints, excused: set[int]) -> None:
        """Refuse a piece that can move as a rigid body, unless contact may hold it."""
        mesh, motions = self.mesh, motions_of(self.mesh.model)
        for piece in sorted(set(range(pieces.max() + 1)) - excused):
            nodes = np.flatnonzero(pieces == piece)
            modes = np.zeros((len(motions), *mesh.points.shape))
            modes[:, nodes] = scaled_modes(mesh, nodes)
            if len(free := free_motions(restraint_rows(modes, self.holds, self.means))):
                raise InputError(
                    f"support: {describe(mesh, pieces == piece, free)}. Add a support that holds "
                    f"{'this motion' if len(free) == 1 else 'these motions'}"
                    + (", or join the bodies with a [[contact]]." if pieces.max() else ".")
                )

    def reactions(self, unbalanced: Floats) -> list[SupportReaction]:
        """Shares of `unbalanced` (nodes, 3), the internal less the applied forces, for each support."""
        holds, size = self.holds, unbalanced.size
        loose = np.reshape([holds.release(mean.copy()) for mean in self.means], (-1, size))
        strengths = np.linalg.lstsq(loose @ loose.T, loose @ unbalanced.reshape(-1), rcond=1e-12)[0]
        at_stops = unbalanced - np.tensordot(strengths, self.means, axes=1)
        at_stops[holds.nodes] = np.einsum("nij,nj->ni", holds.compliance, at_stops[holds.nodes])
        found, taken = [], 0
        for restraint in self.each:
            count = 0 if restraint.means is None else len(restraint.means)
            forces = np.tensordot(strengths[taken : taken + count], self.means[taken : taken + count], axes=1)
            taken += count
            for stop in restraint.stops:
                along = (at_stops[stop.nodes] * stop.directions).sum(axis=1, keepdims=True)
                forces[stop.nodes] += along * stop.directions
            nodes, centre = restraint.nodes, restraint.centre
            total = resultant(self.mesh, nodes, forces[nodes], centre)
            found.append(SupportReaction(restraint.support, centre, total, nodes, forces[nodes]))
        return found


def scaled_modes(mesh: Mesh, nodes: Ints) -> Floats:
    """(motions, nodes, 3) The model's rigid motions of some nodes, all about as large."""
    modes = rigid_modes(mesh.points[nodes], middle_of(mesh, nodes))
    modes[3:] /= np.linalg.norm(np.ptp(mesh.points[nodes], axis=0))
    return modes[motions_of(mesh.model)]


def restraint_rows(modes: Floats, holds: DirichletConstraints, means: Floats) -> Floats:
    """(restraints, modes) How far each of `modes` (k, nodes, 3) moves each held direction."""
    held = modes[:, holds.nodes] - np.einsum("nij,knj->kni", holds.free, modes[:, holds.nodes])
    return np.vstack([held.reshape(len(modes), -1).T, np.tensordot(means, modes, axes=([1, 2], [1, 2]))])


def free_motions(rows: Floats) -> Floats:
    """(k, modes) The mixes of modes that no row resists."""
    values, vectors = np.linalg.eigh(rows.T @ rows)
    return np.asarray(vectors.T[values <= _FREE * max(values[-1], 1e-3)])


def describe(mesh: Mesh, in_piece: Ints | Floats, free: Floats) -> str:
    cells = mesh.cells[:, 0] < len(in_piece)
    bodies = np.unique(mesh.cell_body[cells][in_piece[mesh.cells[cells, 0]].astype(bool)])
    motions = np.zeros((len(free), 6))
    motions[:, motions_of(mesh.model)] = free
    return f"{quoted([mesh.bodies[body] for body in bodies])} is free to {in_words(motions)}"


def _restraint(mesh: Mesh, support: Support, key: str) -> Restraint:
    selection = mesh.select(support.on)
    nodes, facets = mesh.nodes_of(selection), mesh.facets_of(selection)
    if not len(nodes):
        raise missing_from(mesh, support.on, f"{key}.on")
    centre = centroid(mesh, sample(mesh, facets)) if len(facets) else middle_of(mesh, nodes)
    if support.type in ("fixed", "displacement"):
        values = (0.0, 0.0, 0.0) if support.type == "fixed" else (support.x, support.y, support.z)
        if values[2] and mesh.model.startswith("plane"):
            raise InputError(f"{key}.z: a {mesh.model} model cannot move along z. Use the solid model.")
        if mesh.model == "axisymmetric" and (
            values[0] or values[1] or (values[0] is None) != (values[1] is None)
        ):
            raise InputError(
                f"{key}: in an axisymmetric model x and y are both zero or both left out. See `radial`."
            )
        stops = (
            DirichletCondition(nodes, axis, value)
            for axis, value in zip(np.eye(3), values, strict=True)
            if value is not None
        )
        return Restraint(support, nodes, centre, tuple(stops))
    facets = faces_named(mesh, support.on, f"{key}.on")
    if support.type == "remote":
        mean = DistributingCoupling.of(mesh, sample(mesh, facets))
        held = [motion for motion in motions_of(mesh.model) if MOTIONS[motion] in support.hold]
        return Restraint(support, mean.nodes, centre, means=mean.weights[held])
    faces = mesh.facet_face[facets]
    stops = (_along_normals(mesh, facets[faces == face], support, key) for face in np.unique(faces))
    return Restraint(support, nodes, centre, tuple(stops))


def _along_normals(mesh: Mesh, facets: Ints, support: Support, key: str) -> DirichletCondition:
    surface = at_nodes(mesh, facets)
    nodes, local = np.unique(surface.nodes, return_inverse=True)
    normals = np.zeros((len(nodes), 3))
    np.add.at(normals, local, true_surface(mesh, facets, surface.points, surface.normals)[1])
    normals /= np.linalg.norm(normals, axis=1, keepdims=True)
    flat = np.ptp(normals, axis=0).max() < 1e-4 and (
        mesh.model != "axisymmetric" or abs(normals[0, 0]) < 1e-4
    )
    if flat != (support.type == "symmetry"):
        shape, other = ("flat", "symmetry") if flat else ("curved", "radial")
        raise InputError(
            f'{key}: {quoted(support.on)} is {shape}. To hold it along its normal, use type = "{other}".'
        )
    return DirichletCondition(nodes, normals)
