"""Loads as tractions on curved facets, and as consistent nodal forces."""

from dataclasses import dataclass, replace

import numpy as np

from fea.cad.axis import Axis, direction_words
from fea.case.load_types import (
    STANDARD_GRAVITY,
    BearingLoad,
    Distribution,
    Force,
    Hydrostatic,
    Moment,
    Pressure,
    SurfaceLoad,
    Torque,
)
from fea.case.values import Point
from fea.errors import InputError
from fea.fem.coupling import DistributingCoupling
from fea.fem.forms import SampledBasis, nodal_forces
from fea.fem.rigid_body import motions_of
from fea.meshing.axes import own_axis
from fea.meshing.mesh import Mesh
from fea.meshing.surface import Surface, faces_named, quoted, reference_point, sample
from fea.meshing.true_surface import true_surface
from fea.meshing.walls import is_wall, lever
from fea.runtime.arrays import Floats, Ints

_NONE = np.zeros(3)
_MOST_SHIFT = np.radians(30)  # of a bearing's pressure, to make up for a keyway on its loaded side


@dataclass(frozen=True)
class Traction:
    """A Neumann condition: the traction of one load at its facets' quadrature points."""

    facets: Ints
    surface: Surface
    values: Floats
    """(facets, samples, 3) MPa"""
    centre: Floats
    """(3,) The point at which the load is said to act."""

    def forces(self, nodes: int) -> Floats:
        """The consistent nodal forces ∫ N t dA: (nodes, 3) N."""
        surface = self.surface
        return nodal_forces(
            SampledBasis(surface.nodes, surface.values[None], surface.areas, nodes), self.values
        )

    def times(self, factor: float) -> "Traction":
        """The traction, scaled."""
        return self if factor == 1 else replace(self, values=factor * self.values)

    @property
    def nodal(self) -> Floats:
        """The traction at the facets' nodes, by least squares: (facets, facet nodes, 3) MPa."""
        return np.asarray(np.linalg.pinv(self.surface.values) @ self.values)


def traction(mesh: Mesh, load: SurfaceLoad, key: str) -> Traction:
    """The traction of a load on faces. `key` is where the case states it."""
    if mesh.select(load.on).bodies:
        raise InputError(
            f"{key}.on: a {load.type} load acts on faces, and {quoted(load.on)} is a body. Name a face."
        )
    facets = faces_named(mesh, load.on, f"{key}.on")
    if _is_bond(mesh, facets):
        raise InputError(f"{key}.on: {quoted(load.on)} lies between two bonded bodies. Name an outer face.")
    # These two pressures have a kink inside the facets, so they get more points.
    surface = sample(mesh, facets, order=8 if isinstance(load, BearingLoad | Hydrostatic) else 4)

    def pressed(pressure: Floats, centre: Floats | None = None) -> Traction:
        centre = reference_point(mesh, facets, surface) if centre is None else centre
        return Traction(facets, surface, -pressure[..., None] * surface.normals, centre)

    def spread(force: Floats = _NONE, moment: Floats = _NONE, at: Point | None = None) -> Traction:
        coupling = DistributingCoupling.of(mesh, facets, surface)
        centre = coupling.centre if at is None else mesh.frame.to_local(at)
        wanted = np.concatenate([force, moment + np.cross(centre - coupling.centre, force)])
        check_in_model(mesh, wanted / np.repeat([1.0, mesh.extent], 3), key)
        return Traction(facets, surface, np.tensordot(wanted, coupling.tractions, axes=1), centre)

    match load:
        case Force():
            return spread(force=mesh.frame.axes @ load.value, at=load.at)
        case Moment():
            return spread(moment=mesh.frame.axes @ load.value)
        case Torque():
            axis = own_axis(mesh, load.axis, load.on)
            if not load.distribution:
                return spread(moment=load.value * axis.direction)
            pressure = _wall_pressure(mesh, facets, surface, load, axis, key)
            return pressed(pressure, axis.foot(surface.mean(surface.points)))
        case Pressure():
            axis = own_axis(mesh, load.axis, load.on)
            return pressed(load.value * _wall_shape(mesh, facets, surface, load.distribution, axis, key))
        case Hydrostatic():
            return pressed(_liquid_pressure(mesh, surface, load, key))
        case BearingLoad():
            force, coupling = mesh.frame.axes @ load.value, DistributingCoupling.of(mesh, facets, surface)
            check_in_model(mesh, force, key)
            values = _bearing(mesh, facets, surface, force, load, key)
            left = force - np.tensordot(surface.areas, values, axes=2)
            values += np.tensordot(left, coupling.tractions[:3], axes=1)
            return Traction(facets, surface, values, coupling.centre)


def _is_bond(mesh: Mesh, facets: Ints) -> bool:
    return len(np.unique(np.sort(mesh.facets[facets], axis=1), axis=0)) < len(facets)


def check_in_model(mesh: Mesh, wanted: Floats, key: str) -> None:
    """Refuse a force and moment (6,), or a force alone, that a 2D model cannot carry."""
    # Components typed along an oblique axis are rounded.
    slack = 1e-9 if np.count_nonzero(mesh.frame.axes) == 3 else 1e-3
    for motion in sorted(set(range(len(wanted))) - set(motions_of(mesh.model))):
        if abs(wanted[motion]) > slack * np.abs(wanted).max():
            what = "a moment about" if motion > 2 else "a force along"
            way = direction_words(mesh.frame.axes[motion % 3]).lstrip("-")
            raise InputError(f"{key}: the {mesh.model} model cannot carry {what} {way}. Use the solid model.")


def _liquid_pressure(mesh: Mesh, surface: Surface, load: Hydrostatic, key: str) -> Floats:
    """p = ρ g h below the liquid's level, and 0 above it: (facets, samples) MPa."""
    down = mesh.frame.axes @ load.down / np.linalg.norm(load.down)
    if np.linalg.norm(np.delete(down, mesh.axes if mesh.model != "axisymmetric" else 2)) > 1e-3:
        way = "along" if mesh.model == "axisymmetric" else "across"
        raise InputError(
            f"{key}.down: in the {mesh.model} model a liquid can get deeper only {way} the axis, "
            f"{direction_words(mesh.axis.direction)}. Give such a `down`, or use the solid model."
        )
    depths = (surface.points - mesh.frame.to_local(load.surface)) @ down
    if depths.max() <= 1e-9 * mesh.extent:
        raise InputError(
            f"{key}.surface: {quoted(load.on)} lies wholly above the liquid's level, so nothing presses on "
            f"it. Check `surface`, and `down`, which is {direction_words(down @ mesh.frame.axes)}."
        )
    return np.asarray(load.value * STANDARD_GRAVITY * depths.clip(min=0))


def _wall_pressure(mesh: Mesh, facets: Ints, surface: Surface, load: Torque, axis: Axis, key: str) -> Floats:
    """The pressure on walls that has the load's torque about the axis: (facets, samples) MPa."""
    if not is_wall(mesh, surface, axis):
        raise InputError(
            f"{key}.distribution: a pressure on {quoted(load.on)} gives no torque about "
            f"{_words(mesh, axis)}. Name walls that all face one way round, such as 'keyway_wall_drive', or "
            "leave `distribution` out."
        )
    shape = _wall_shape(mesh, facets, surface, load.distribution, axis, key)
    return np.asarray(shape * load.value / (shape * lever(surface, axis) * surface.areas).sum())


def _words(mesh: Mesh, axis: Axis) -> str:
    return direction_words(axis.direction @ mesh.frame.axes)


def _wall_shape(
    mesh: Mesh, facets: Ints, surface: Surface, distribution: Distribution | None, axis: Axis, key: str
) -> Floats:
    """1 everywhere, or rising from 0 at each wall's foot to 1 at its rim."""
    shape = np.ones(surface.areas.shape)
    faces = mesh.facet_face[facets]
    for face in np.unique(faces) if distribution == "triangular" else ():
        here = faces == face
        normals = surface.normals[here]
        # A face of revolution has one normal all along its section, but it is not flat.
        is_flat = mesh.model != "axisymmetric" and np.ptp(normals, axis=(0, 1)).max() < 1e-4
        if not is_flat or abs(normals[0, 0] @ axis.direction) > 1e-4:
            raise InputError(
                f"{key}.distribution: a triangular pressure needs flat walls that run along "
                f'{_words(mesh, axis)}, as a keyway has. For a liquid, use type = "hydrostatic".'
            )
        up = np.cross(normals[0, 0], axis.direction)
        up *= np.sign(axis.radial(surface.points[here].mean(axis=(0, 1))) @ up) or 1.0
        levels = mesh.points[surface.nodes[here]] @ up
        shape[here] = (surface.points[here] @ up - levels.min()) / np.ptp(levels)
    return shape


def _bearing(
    mesh: Mesh, facets: Ints, surface: Surface, force: Floats, load: BearingLoad, key: str
) -> Floats:
    """A cosine pressure whose resultant is the part of the force that is across the cylinder."""
    normals = true_surface(mesh, facets, surface.points, surface.normals)[1]
    spread, directions = np.linalg.eigh(surface.mean(normals[..., :, None] * normals[..., None, :]))
    if mesh.model == "axisymmetric" or spread[0] > 0.01 or spread[1] < 0.01:
        raise InputError(
            f'{key}.on: a bearing load needs a cylinder, and {quoted(load.on)} is none. Use type = "force".'
        )
    axis, arc = directions[:, 0], load.arc or np.pi
    across = force - (force @ axis) * axis
    if (size := np.linalg.norm(across)) <= 1e-9 * np.linalg.norm(force):
        return np.zeros_like(normals)
    ahead = across / size
    aside, shift = np.cross(axis, ahead), 0.0
    # Where a keyway takes some of the loaded side, the pressure shifts until its resultant is the force.
    for _ in range(20):
        angle = np.arccos((-normals @ (np.cos(shift) * ahead + np.sin(shift) * aside)).clip(-1, 1))
        values = -np.where(angle < arc / 2, np.cos(np.pi * angle / arc), 0.0)[..., None] * normals
        total = np.tensordot(surface.areas, values, axes=2)
        if abs(miss := np.arctan2(total @ aside, total @ ahead)) < 1e-3:
            break
        shift = float(np.clip(shift - miss, -_MOST_SHIFT, _MOST_SHIFT))
    if not total @ ahead > 0.99 * np.linalg.norm(total):
        raise InputError(
            f"{key}.on: {quoted(load.on)} does not cover the side that this force presses on. Name the "
            "whole bore or seat, or give a smaller `arc`."
        )
    return np.asarray(values * size / (total @ ahead))
