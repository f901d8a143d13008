"""Scalar fields of a stress tensor or a displacement."""

import numpy as np

from fea.cad.axis import Z_AXIS, Axis
from fea.case.fields import CARTESIAN, CYLINDRICAL
from fea.runtime.arrays import Floats

_MATRIX = np.array([[0, 3, 5], [3, 1, 4], [5, 4, 2]])
ROWS, COLUMNS = np.array([0, 1, 2, 0, 1, 0]), np.array([0, 1, 2, 1, 2, 2])


def as_matrix(stress: Floats) -> Floats:
    """(..., 6) in the order xx, yy, zz, xy, yz, xz to (..., 3, 3)."""
    return stress[..., _MATRIX]


def rotated(stress: Floats, turn: Floats) -> Floats:
    """R σ Rᵀ, for stress (..., 6) and a rotation R (3, 3)."""
    if (turn == np.eye(3)).all():
        return stress
    return np.asarray(stress @ (turn @ as_matrix(np.eye(6)) @ turn.T)[:, ROWS, COLUMNS])


def magnitude(stress: Floats) -> Floats:
    """A norm of stress (..., 6) that is the stress itself in tension."""
    return np.asarray(np.sqrt(stress**2 @ np.array([1.0, 1, 1, 2, 2, 2])))


def von_mises(stress: Floats) -> Floats:
    """The von Mises stress √(3 J₂), of stress (..., 6)."""
    xx, yy, zz, xy, yz, xz = np.moveaxis(stress, -1, 0)
    normal = (xx - yy) ** 2 + (yy - zz) ** 2 + (zz - xx) ** 2
    return np.asarray(np.sqrt(normal / 2 + 3 * (xy**2 + yz**2 + xz**2)))


def principal(stress: Floats) -> Floats:
    """(..., 3) principal stresses, the greatest first, from the Lode angle."""
    mean = stress[..., :3].mean(axis=-1)
    radius = 2 / 3 * von_mises(stress)
    scale = np.where(radius > 0, radius, 1.0)
    xx, yy, zz = ((stress[..., axis] - mean) / scale for axis in range(3))
    xy, yz, xz = (stress[..., pair] / scale for pair in (3, 4, 5))
    determinant = xx * yy * zz + 2 * xy * yz * xz - xx * yz**2 - yy * xz**2 - zz * xy**2
    angle = np.arccos(np.clip(4 * determinant, -1, 1)) / 3
    turns = np.array([0, -2, 2]) * np.pi / 3
    return np.asarray(mean[..., None] + radius[..., None] * np.cos(angle[..., None] + turns))


def modified_mohr(stress: Floats, ratio: float) -> Floats:
    """The modified Mohr stress, for a tensile strength of `ratio` times the compressive one."""
    first, _, third = np.moveaxis(principal(stress), -1, 0)
    return np.asarray(np.maximum(first, (1 - ratio) * first.clip(min=0) - ratio * third))


def cylindrical(stress: Floats, points: Floats, axis: Axis) -> Floats:
    """The components (..., 6) about an axis, in the order rr, tt, zz, rt, tz, rz."""
    if not axis.frame.is_global:
        stress, points = rotated(stress, axis.frame.axes), axis.frame.to_local(points)
    angle = np.arctan2(points[..., 1], points[..., 0])
    c, s = np.cos(angle), np.sin(angle)
    xx, yy, zz, xy, yz, xz = np.moveaxis(stress, -1, 0)
    rr = c * c * xx + s * s * yy + 2 * c * s * xy
    rt = c * s * (yy - xx) + (c * c - s * s) * xy
    return np.stack([rr, xx + yy - rr, zz, rt, c * yz - s * xz, c * xz + s * yz], axis=-1)


def stress_field(name: str, stress: Floats, points: Floats, axis: Axis = Z_AXIS) -> Floats:
    """One of `STRESS_FIELDS`, from stress (..., 6) at points (..., 3)."""
    if name == "von_mises":
        return von_mises(stress)
    if name == "max_shear":
        values = principal(stress)
        return (values[..., 0] - values[..., 2]) / 2
    kind, _, which = name.partition("_")
    if kind == "principal":
        return principal(stress)[..., int(which) - 1]
    if which in CARTESIAN:
        return stress[..., CARTESIAN.index(which)]
    return cylindrical(stress, points, axis)[..., CYLINDRICAL.index("zz" if which == "axial" else which)]


def displacement_field(name: str, displacement: Floats) -> Floats:
    """One of `DISPLACEMENT_FIELDS`, from displacement (..., 3)."""
    if name == "displacement":
        return np.asarray(np.linalg.norm(displacement, axis=-1))
    return displacement[..., "xyz".index(name[-1])]
