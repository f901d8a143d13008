"""Walls that run along an axis, such as a keyway's sides and a spline's flanks."""

import numpy as np

from fea.cad.axis import Axis
from fea.cad.round_faces import coaxial_groups
from fea.meshing.mesh import Mesh
from fea.meshing.surface import Surface
from fea.runtime.arrays import Floats

_LEAST_LEVER = 0.7  # of its radius: a wall faces round the axis, within 45°
_WALL_RADIUS = 1.6  # a wall is within this factor of the radius of the round face that it is cut into


def lever(surface: Surface, axis: Axis) -> Floats:
    """The torque about the axis of a unit pressure, per area."""
    return np.asarray(np.cross(surface.points - axis.point, -surface.normals) @ axis.direction)


def is_wall(mesh: Mesh, surface: Surface, axis: Axis) -> bool:
    """Whether a pressure on these faces turns the part about the axis."""
    radius = surface.mean(axis.distance(surface.points))
    return mesh.model != "axisymmetric" and bool(
        abs(surface.mean(lever(surface, axis))) > _LEAST_LEVER * radius
    )


def is_key_wall(mesh: Mesh, surface: Surface, axis: Axis) -> bool:
    """Whether these are walls cut into a round face, as keyway walls and spline flanks are."""
    if not is_wall(mesh, surface, axis):
        return False
    radius = surface.mean(axis.distance(surface.points))
    whole = Axis(mesh.frame.to_global(axis.point), axis.direction @ mesh.frame.axes)
    return any(
        1 / _WALL_RADIUS < turned.radius / radius < _WALL_RADIUS
        for group in coaxial_groups(mesh.faces)
        if group.is_on(whole)
        for number in group.numbers
        if (turned := mesh.faces[number].revolution)
    )
