"""Supports as Dirichlet and coupling constraints, and the reactions that they give."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fea.arrays import Floats, Ints
from fea.case.schema import Support
from fea.errors import InputError
from fea.fem.coupling import DistributingCoupling
from fea.fem.dirichlet import DirichletCondition, DirichletConstraints
from fea.fem.rigid_body import MOTIONS, in_words, middle_of, motions_of, resultant, rigid_modes
from fea.meshing.mesh import Mesh
from fea.meshing.quadric import true_surface
from fea.meshing.surface import at_nodes, centroid, faces_named, missing_from, quoted, sample

_FREE = 1e-10  # a motion is free when it is held this much less firmly than the firmest one


@dataclass(frozen=True)
class Restraint:
    """One support on the mesh: Dirichlet conditions, or the rows of a distributing coupling."""

    support: Support
    nodes: Ints
    centre: Floats
    conditions: tuple[DirichletCondition, ...] = ()
    coupling: Floats | None = None
    """(held motions, nodes, 3)"""


@dataclass(frozen=True)
class SupportReaction:
    """What one support exerts on the part."""

    support: Support
    centre: Floats
    resultant: Floats
    """(6,) N, and N·mm about the centre."""
    nodes: Ints
    forces: Floats
    """(nodes, 3)"""


@dataclass(frozen=True, eq=False)
class Restraints:
    """All the supports on one mesh."""

    mesh: Mesh
    each: tuple[Restraint, ...]

    @classmethod
    def of(cls, mesh: Mesh, supports: Sequence[Support]) -> "Restraints":
        """The constraints of a case's supports."""
        return cls(
            mesh, tuple(_restraint(mesh, support, f"support.{n}") for n, support in enumerate(supports, 1))
        )

    @cached_property
    def conditions(self) -> list[DirichletCondition]:
        """The supports' Dirichlet conditions, and those that a 2D model implies."""
        mesh, conditions = (
            self.mesh,
            [condition for restraint in self.each for condition in restraint.conditions],
        )
        if mesh.model == "axisymmetric":
            on_axis = np.flatnonzero(mesh.points[:, 0] < 1e-8 * mesh.extent)
            return [
                *conditions,
                DirichletCondition(on_axis, np.eye(3)[0]),
                DirichletCondition(on_axis, np.eye(3)[1]),
            ]
        return (
            conditions
            if mesh.model == "solid"
            else [*conditions, DirichletCondition(np.arange(len(mesh.points)), np.eye(3)[2])]
        )

    @cached_property
    def dirichlet(self) -> DirichletConstraints:
        """All the Dirichlet conditions, merged."""
        return DirichletConstraints.of(self.conditions)

    @cached_property
    def coupling(self) -> Floats:
        """The rows of the distributing couplings, each of unit length: (rows, nodes, 3)."""
        rows = [
            (restraint.nodes, row)
            for restraint in self.each
            if restraint.coupling is not None
            for row in restraint.coupling
        ]
        coupling = np.zeros((len(rows), *self.mesh.points.shape))
        for mean, (nodes, row) in zip(coupling, rows, strict=True):
            mean[nodes] = row / np.linalg.norm(row)
        return coupling

    def prescribed(self) -> Floats:
        """(nodes, 3) The least displacement that meets every support."""
        moved, dirichlet = np.zeros_like(self.mesh.points), self.dirichlet
        for condition in self.conditions:
            moved[condition.nodes] += condition.value * condition.directions
        moved[dirichlet.nodes] = np.einsum("nij,nj->ni", dirichlet.pseudo_inverse, moved[dirichlet.nodes])
        for condition in self.conditions:
            misses = np.abs((moved[condition.nodes] * condition.directions).sum(axis=1) - condition.value)
            if misses.max(initial=0) > 1e-3 * np.abs(moved).max():
                place = np.round(self.mesh.points[condition.nodes[misses.argmax()]], 3).tolist()
                raise InputError(
                    f"support: two supports prescribe different motions at {place}. Keep them apart."
                )
        return moved

    def check_constrained(self, pieces: Ints, excused: set[int]) -> None:
        """Refuse a connected component with a free rigid-body mode, unless contact may hold it."""
        mesh, motions = self.mesh, motions_of(self.mesh.model)
        for piece in sorted(set(range(pieces.max() + 1)) - excused):
            nodes = np.flatnonzero(pieces == piece)
            modes = np.zeros((len(motions), *mesh.points.shape))
            modes[:, nodes] = scaled_modes(mesh, nodes)
            if len(free := free_motions(restraint_rows(modes, self.dirichlet, self.coupling))):
                raise InputError(
                    f"support: {describe(mesh, pieces == piece, free)}. Add a support that holds "
                    f"{'this motion' if len(free) == 1 else 'these motions'}"
                    + (", or join the bodies with a [[contact]]." if pieces.max() else ".")
                )

    def reactions(self, unbalanced: Floats) -> list[SupportReaction]:
        """Shares of `unbalanced` (nodes, 3), the internal less the applied forces, for each support."""
        dirichlet, size = self.dirichlet, unbalanced.size
        loose = np.reshape([dirichlet.project(mean.copy()) for mean in self.coupling], (-1, size))
        strengths = np.linalg.lstsq(loose @ loose.T, loose @ unbalanced.reshape(-1), rcond=1e-12)[0]
        nodal = unbalanced - np.tensordot(strengths, self.coupling, axes=1)
        nodal[dirichlet.nodes] = np.einsum("nij,nj->ni", dirichlet.pseudo_inverse, nodal[dirichlet.nodes])
        found, taken = [], 0
        for restraint in self.each:
            count = 0 if restraint.coupling is None else len(restraint.coupling)
            forces = np.tensordot(
                strengths[taken : taken + count], self.coupling[taken : taken + count], axes=1
            )
            taken += count
            for condition in restraint.conditions:
                along = (nodal[condition.nodes] * condition.directions).sum(axis=1, keepdims=True)
                forces[condition.nodes] += along * condition.directions
            nodes, centre = restraint.nodes, restraint.centre
            total = resultant(self.mesh, nodes, forces[nodes], centre)
            found.append(SupportReaction(restraint.support, centre, total, nodes, forces[nodes]))
        return found


def scaled_modes(mesh: Mesh, nodes: Ints) -> Floats:
    """(motions, nodes, 3) The model's rigid motions of some nodes, all about as large."""
    modes = rigid_modes(mesh.points[nodes], middle_of(mesh, nodes))
    modes[3:] /= np.linalg.norm(np.ptp(mesh.points[nodes], axis=0))
    return modes[motions_of(mesh.model)]


def restraint_rows(modes: Floats, dirichlet: DirichletConstraints, coupling: Floats) -> Floats:
    """(constraints, modes) How far each of `modes` (k, nodes, 3) violates each constraint."""
    held = modes[:, dirichlet.nodes] - np.einsum("nij,knj->kni", dirichlet.free, modes[:, dirichlet.nodes])
    return np.vstack([held.reshape(len(modes), -1).T, np.tensordot(coupling, modes, axes=([1, 2], [1, 2]))])


def free_motions(rows: Floats) -> Floats:
    """The null space of `rows`: (k, modes), the combinations of modes that no constraint resists."""
    values, vectors = np.linalg.eigh(rows.T @ rows)
    return np.asarray(vectors.T[values <= _FREE * max(values[-1], 1e-3)])


def describe(mesh: Mesh, in_piece: Ints | Floats, free: Floats) -> str:
    """Which bodies are free to move how, in words, for free modes (k, the model's modes)."""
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
        conditions = (
            DirichletCondition(nodes, axis, value)
            for axis, value in zip(np.eye(3), values, strict=True)
            if value is not None
        )
        return Restraint(support, nodes, centre, tuple(conditions))
    facets = faces_named(mesh, support.on, f"{key}.on")
    if support.type == "remote":
        mean = DistributingCoupling.of(mesh, sample(mesh, facets))
        held = [motion for motion in motions_of(mesh.model) if MOTIONS[motion] in support.hold]
        return Restraint(support, mean.nodes, centre, coupling=mean.weights[held])
    faces = mesh.facet_face[facets]
    conditions = (_along_normals(mesh, facets[faces == face], support, key) for face in np.unique(faces))
    return Restraint(support, nodes, centre, tuple(conditions))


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
