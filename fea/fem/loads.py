"""Loads as tractions on curved facets, and as consistent nodal forces."""

from dataclasses import dataclass

import numpy as np

from fea.arrays import Floats, Ints
from fea.case.schema import Case, Load
from fea.errors import InputError
from fea.fem.coupling import DistributingCoupling
from fea.fem.forms import SampledBasis, nodal_forces
from fea.fem.materials import materials_of
from fea.fem.rigid_body import MOTIONS, motions_of
from fea.meshing.elements import interpolate, quadrature, shape_functions, tangents
from fea.meshing.mesh import Mesh
from fea.meshing.quadric import true_surface
from fea.meshing.surface import Surface, depth, faces_named, quoted, sample

_Z = np.array([0.0, 0.0, 1.0])


@dataclass(frozen=True)
class Traction:
    """A Neumann condition: the traction of one load at its facets' quadrature points."""

    facets: Ints
    surface: Surface
    values: Floats
    """(facets, samples, 3) MPa"""

    def forces(self, nodes: int) -> Floats:
        """The consistent nodal forces ∫ N t dA: (nodes, 3) N."""
        surface = self.surface
        return nodal_forces(
            SampledBasis(surface.nodes, surface.values[None], surface.areas, nodes), self.values
        )

    @property
    def nodal(self) -> Floats:
        """The traction at the facets' nodes, by least squares: (facets, facet nodes, 3) MPa."""
        return np.asarray(np.linalg.pinv(self.surface.values) @ self.values)


def load_vector(mesh: Mesh, case: Case, load: Load, key: str) -> Floats:
    """One load's consistent nodal forces: (nodes, 3) N, on the whole real part."""
    if load.type == "gravity":
        return _weight(mesh, case, load, key)
    return traction(mesh, load, key).forces(len(mesh.points))


def traction(mesh: Mesh, load: Load, key: str) -> Traction:
    """The traction of a load on faces. `key` is where the case states it."""
    if mesh.select(load.on).bodies:
        raise InputError(
            f"{key}.on: a {load.type} acts on faces, and {quoted(load.on)} is a body. Name a face."
        )
    facets = faces_named(mesh, load.on, f"{key}.on")
    if _is_bond(mesh, facets):
        raise InputError(f"{key}.on: {quoted(load.on)} lies between two bonded bodies. Name an outer face.")
    # A bearing's pressure has a kink inside the facets, so it gets more points.
    surface = sample(mesh, facets, order=8 if load.type == "bearing" else 4)
    if load.type == "pressure":
        pressure = np.asarray(load.value) * _wall_shape(mesh, facets, surface, load, key)
        return Traction(facets, surface, -pressure[..., None] * surface.normals)
    if load.type == "torque" and (load.distribution or _is_wall(mesh, surface)):
        return Traction(facets, surface, _wall_torque(mesh, facets, surface, load, key))
    mean = DistributingCoupling.of(mesh, surface)
    wanted = np.zeros(6)
    wanted[{"torque": slice(5, 6), "moment": slice(3, 6)}.get(load.type, slice(0, 3))] = load.value
    if load.at is not None:
        wanted[3:] = np.cross(np.array(load.at) - mean.centre, wanted[:3])
    _check_in_model(mesh, wanted / np.repeat([1.0, mesh.extent], 3), key)
    if load.type == "bearing":
        return Traction(facets, surface, _bearing(mesh, facets, surface, load, key))
    return Traction(facets, surface, np.tensordot(wanted, mean.tractions, axes=1))


def _is_bond(mesh: Mesh, facets: Ints) -> bool:
    return len(np.unique(np.sort(mesh.facets[facets], axis=1), axis=0)) < len(facets)


def _check_in_model(mesh: Mesh, wanted: Floats, key: str) -> None:
    for motion in sorted(set(range(len(wanted))) - set(motions_of(mesh.model))):
        if abs(wanted[motion]) > 1e-9 * np.abs(wanted).max():
            what = f"{'a moment about' if motion > 2 else 'a force along'} {MOTIONS[motion][-1]}"
            raise InputError(f"{key}: the {mesh.model} model cannot carry {what}. Use the solid model.")


def _lever(surface: Surface) -> Floats:
    """The torque about z of a unit pressure, per area."""
    return np.asarray(np.cross(surface.points, -surface.normals)[..., 2])


def _is_wall(mesh: Mesh, surface: Surface) -> bool:
    """Whether a pressure on these faces turns the part about z, as on keyway walls and spline flanks."""
    radius = np.linalg.norm(surface.points[..., :2], axis=-1)
    return mesh.model != "axisymmetric" and bool(
        abs(surface.mean(_lever(surface))) > 0.7 * surface.mean(radius)
    )


def _wall_torque(mesh: Mesh, facets: Ints, surface: Surface, load: Load, key: str) -> Floats:
    if not _is_wall(mesh, surface):
        raise InputError(
            f"{key}.distribution: a pressure on {quoted(load.on)} gives no torque about z. Name walls that "
            "all face one way round, such as 'keyway_wall_drive', or leave `distribution` out."
        )
    shape = _wall_shape(mesh, facets, surface, load, key)
    pressure = shape * np.asarray(load.value) / (shape * _lever(surface) * surface.areas).sum()
    return np.asarray(-pressure[..., None] * surface.normals)


def _wall_shape(mesh: Mesh, facets: Ints, surface: Surface, load: Load, key: str) -> Floats:
    """1 everywhere, or rising from 0 at each wall's foot to 1 at its rim."""
    shape = np.ones(surface.areas.shape)
    faces = mesh.facet_face[facets]
    for face in np.unique(faces) if load.distribution == "triangular" else ():
        here = faces == face
        normals = surface.normals[here]
        if np.ptp(normals, axis=(0, 1)).max() > 1e-4 or abs(normals[0, 0, 2]) > 1e-4:
            raise InputError(f"{key}.distribution: a triangular pressure needs flat walls that run along z.")
        up = np.cross(normals[0, 0], _Z)
        up *= np.sign(surface.points[here].mean(axis=(0, 1)) @ up) or 1.0
        levels = mesh.points[surface.nodes[here]] @ up
        shape[here] = (surface.points[here] @ up - levels.min()) / np.ptp(levels)
    return shape


def _bearing(mesh: Mesh, facets: Ints, surface: Surface, load: Load, key: str) -> Floats:
    """A cosine pressure for the force across the cylinder, and an even shear for any along it."""
    normals = true_surface(mesh, facets, surface.points, surface.normals)[1]
    spread, directions = np.linalg.eigh(surface.mean(normals[..., :, None] * normals[..., None, :]))
    if mesh.model == "axisymmetric" or spread[0] > 0.01 or spread[1] < 0.01:
        raise InputError(
            f'{key}.on: a bearing load needs a cylinder, and {quoted(load.on)} is none. Use type = "force".'
        )
    force, axis = np.array(load.value), directions[:, 0]
    across = force - (force @ axis) * axis
    values = np.zeros_like(normals)
    if (size := np.linalg.norm(across)) > 1e-9 * np.linalg.norm(force):
        angle = np.arccos((-normals @ across / size).clip(-1, 1))
        arc = load.arc or np.pi
        values = -np.where(angle < arc / 2, np.cos(np.pi * angle / arc), 0.0)[..., None] * normals
        total = np.tensordot(surface.areas, values, axes=2)
        if not total @ across > 0.99 * size * np.linalg.norm(total):
            raise InputError(
                f"{key}.on: {quoted(load.on)} does not cover the side that this force presses on. Name the "
                "whole bore or seat, or give a smaller `arc`."
            )
        values *= size**2 / (total @ across)
    return np.asarray(values + force / surface.areas.sum() - surface.mean(values))


def cell_volumes(mesh: Mesh, cells: Ints) -> tuple[Floats, Floats]:
    """Shape values (samples, nodes), and the volume of the real part at each sample (cells, samples)."""
    local, weights = quadrature(mesh.cells.shape[1], 3)
    values, derivatives = shape_functions(mesh.cells.shape[1], local)
    corners = mesh.points[mesh.cells[cells]]
    jacobian = np.linalg.det(tangents(derivatives, corners)[..., mesh.axes])
    return values, jacobian * weights * depth(mesh, interpolate(values, corners))


def _weight(mesh: Mesh, case: Case, load: Load, key: str) -> Floats:
    _check_in_model(mesh, np.array(load.value), key)
    selection = mesh.select(load.on or mesh.bodies)
    if selection.faces or selection.edges:
        raise InputError(f"{key}.on: gravity acts on bodies. Choose from: {', '.join(mesh.bodies)}.")
    densities = np.array([material.density or 0.0 for material in materials_of(case, mesh.bodies)])
    if weightless := [mesh.bodies[body] for body in selection.bodies if not densities[body]]:
        raise InputError(f"{key}: gravity needs a density. Give one in the material of {quoted(weightless)}.")
    cells = mesh.cells_of(selection)
    values, volumes = cell_volumes(mesh, cells)
    basis = SampledBasis(mesh.cells[cells], values[None], volumes, len(mesh.points))
    return nodal_forces(basis, densities[mesh.cell_body[cells], None, None] * np.array(load.value))
