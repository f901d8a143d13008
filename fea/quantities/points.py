"""From the user's points on the real part to the model's own space."""

import numpy as np

from fea.arrays import Floats
from fea.case.schema import Quantity
from fea.errors import InputError
from fea.meshing.mesh import Mesh


def into_model(mesh: Mesh, at: tuple[float, ...]) -> tuple[Floats, Floats]:
    """The point in the model, and the rotation (3, 3) that takes vectors there back to the real point."""
    x, y, z = at
    if mesh.model != "axisymmetric":
        return np.array([x, y, z if mesh.model == "solid" else mesh.points[0, 2]]), np.eye(3)
    c, s = np.cos(angle := np.arctan2(y, x)), np.sin(angle)
    return np.array([np.hypot(x, y), 0.0, z]), np.array([[c, -s, 0], [s, c, 0], [0, 0, 1]])


def check_inside(mesh: Mesh, quantity: Quantity, outside: float, size: float) -> None:
    """Allow for rounded coordinates, and for facets that lie a little inside a curved face."""
    if outside > 0.02 * size + 1e-4 * mesh.extent:
        raise InputError(
            f"quantity.{quantity.name}.at: {list(quantity.at or ())} is {outside:.3g} mm outside the part. "
            "Give a point in it or on its surface."
        )


def model_note(mesh: Mesh, quantity: Quantity) -> str:
    """What a 2D model reads in place of what was asked."""
    if (
        mesh.model == "section"
        and quantity.at
        and abs(quantity.at[2] - mesh.points[0, 2]) > 1e-6 * mesh.extent
    ):
        return f"Read in the section at z = {mesh.points[0, 2]:g} mm."
    if (
        mesh.model == "axisymmetric"
        and quantity.on
        and {"x", "y"} & set(quantity.field.partition("_")[2])
        and (quantity.field.startswith(("stress_", "displacement_")))
    ):
        return "Read in the half-plane y = 0, where x is radial and y is the hoop direction."
    return ""
