"""From the user's points and directions on the real part to the model's own space, and back."""

import numpy as np

from fea.cad.axis import direction_words
from fea.case.fields import FIELDS
from fea.case.schema import Quantity
from fea.errors import InputError
from fea.meshing.axes import faces_of
from fea.meshing.mesh import Mesh
from fea.meshing.surface import quoted
from fea.runtime.arrays import Floats
from fea.runtime.entries import Point


def into_model(mesh: Mesh, at: tuple[float, ...]) -> tuple[Floats, Floats]:
    """As `onto_mesh`, for a point in global coordinates."""
    return onto_mesh(mesh, mesh.frame.to_local(at))


def onto_mesh(mesh: Mesh, point: Floats) -> tuple[Floats, Floats]:
    """The point of the mesh that stands for one in its frame, and the rotation (3, 3) back to that one."""
    x, y, z = point
    if mesh.model != "axisymmetric":
        return np.array([x, y, z if mesh.model == "solid" else mesh.points[0, 2]]), np.eye(3)
    c, s = np.cos(angle := np.arctan2(y, x)), np.sin(angle)
    return np.array([np.hypot(x, y), 0.0, z]), np.array([[c, -s, 0], [s, c, 0], [0, 0, 1]])


def to_global(mesh: Mesh, quantity: Quantity) -> Floats:
    """The rotation (3, 3) from vectors on the mesh to global ones, where a quantity is read."""
    turn = into_model(mesh, quantity.at)[1] if quantity.at else np.eye(3)
    return np.asarray(mesh.frame.axes.T @ turn)


def as_point(vector: Floats) -> Point:
    """Three plain numbers, with no negative zero."""
    x, y, z = (float(value) + 0.0 for value in vector)
    return x, y, z


def placed(mesh: Mesh, point: Floats) -> Point:
    """A point of the mesh, in global coordinates."""
    return as_point(np.round(mesh.frame.to_global(point), 6))


def bodies_named(mesh: Mesh, quantity: Quantity) -> frozenset[int]:
    """The bodies that a point may be read in: those that `on` names or lies on, or else all."""
    if not quantity.on:
        return frozenset(range(len(mesh.bodies)))
    owners = (face.bodies for face in faces_of(mesh, quantity.on).values())
    return mesh.select(quantity.on).bodies or frozenset().union(*owners)


def check_inside(mesh: Mesh, quantity: Quantity, outside: float, size: float) -> None:
    """Allow for rounded coordinates, and for facets that lie a little inside a curved face."""
    if outside > 0.02 * size + 1e-4 * mesh.extent:
        named = [mesh.bodies[body] for body in sorted(bodies_named(mesh, quantity))]
        raise InputError(
            f"quantity.{quantity.name}.at: {list(quantity.at or ())} is {outside:.3g} mm outside "
            f"{quoted(named) if quantity.on else 'the part'}. Give a point in it or on its surface."
        )


def section_words(mesh: Mesh) -> str:
    """Where a plane model lies, such as `z = 40 mm`."""
    way, level = direction_words(mesh.axis.direction), float(mesh.points[0, 2])
    return f"{way} = {level:g} mm" if way in ("x", "y", "z") else f"{level:g} mm along {way}"


def model_note(mesh: Mesh, quantity: Quantity) -> str:
    """What the model reads, where that may not be what was meant."""
    if mesh.model == "section" and quantity.at:
        apart = abs(mesh.frame.to_local(quantity.at)[2] - mesh.points[0, 2]) > 1e-6 * mesh.extent
        return f"Read in the section at {section_words(mesh)}." if apart else ""
    field = FIELDS[quantity.field]
    names = "" if quantity.axis or field.of_region else field.component
    across = [name for name in names if abs(mesh.axis.direction["xyz".index(name)]) < 1 - 1e-9]
    if mesh.model == "axisymmetric" and across and not quantity.at:
        radial, hoop = map(direction_words, mesh.frame.axes[:2])
        plane = f" {hoop} = 0" if mesh.frame.is_global else ""
        return f"Read in the half-plane{plane}, where {radial} is radial and {hoop} is the hoop direction."
    if across and field.component == "zz":
        return "This is along global z. For the stress along the part's axis, ask for `stress_axial`."
    return ""
