"""A solved beam's results as estimates."""

import math
from collections.abc import Callable
from itertools import pairwise

from fea.handbook.beams import Beam, Load
from fea.handbook.estimate import Estimate
from fea.handbook.numerics import highest


def reaction(support: Load) -> Estimate:
    """Radial reaction R = √(Rx² + Ry²) of one of `Beam.reactions`, in N."""
    x, y = _without_round_off(*support.force[:2])
    value = math.hypot(x, y)
    return Estimate(
        source="beam.reaction",
        value=value,
        unit="N",
        predicts=f"Radial force on the support at z = {support.z:g} mm",
        formula="ΣF = 0, ΣM = 0 and no motion at the supports; R = √(Rx² + Ry²)",
        worked=f"√(({x:.6g})² + ({y:.6g})²) = {value:.6g} N",
        reference="Statics",
        valid_for="Rigid point supports",
    )


def moment(beam: Beam, z: float | None = None) -> Estimate:
    """Resultant bending moment in N·mm: at z, or the largest. Where a couple acts, the larger side's."""

    def parts(at: float) -> tuple[float, float]:
        forces = max(beam.forces_at(at), beam.forces_at(at, after=False), key=lambda side: side.moment)
        return forces.moment_x, forces.moment_y

    return _resultant(beam, z, parts, "beam.moment", "N·mm", "bending moment", "M = √(Mx² + My²)")


def deflection(beam: Beam, z: float | None = None) -> Estimate:
    """Resultant deflection in mm: at z, or the largest along the shaft."""
    formula = "v = ∬M/(EI) dz²" + (" + ∫V/(κGA) dz" if beam.shear_deformation else "")
    return _resultant(
        beam, z, lambda at: beam.motion_at(at)[:2], "beam.deflection", "mm", "deflection", formula
    )


def slope(beam: Beam, z: float | None = None) -> Estimate:
    """Resultant slope (the section's rotation) in rad: at z, or the largest along the shaft."""
    return _resultant(
        beam, z, lambda at: beam.motion_at(at)[3:5], "beam.slope", "rad", "slope", "θ = ∫M/(EI) dz"
    )


def twist(beam: Beam, z: float) -> Estimate:
    """Angle of twist φ = ∫T/(GJ) dz at z, in rad."""
    value = beam.motion_at(z).rz
    return Estimate(
        source="beam.twist",
        value=value,
        unit="rad",
        predicts=f"Rotation about the axis at z = {z:g} mm",
        formula="φ = ∫T/(GJ) dz",
        worked=f"summed over {len(beam.stations) - 1} lengths = {value:.5g} rad",
        reference="Saint-Venant torsion of each step",
        valid_for="Steps long enough that their shoulders add little twist",
    )


def _without_round_off(x: float, y: float) -> tuple[float, float]:
    """Without the rounding that the solve leaves in an unloaded plane."""
    least = 1e-9 * math.hypot(x, y)
    return (x if abs(x) > least else 0.0), (y if abs(y) > least else 0.0)


def _resultant(
    beam: Beam,
    z: float | None,
    parts: Callable[[float], tuple[float, float]],
    source: str,
    unit: str,
    what: str,
    formula: str,
) -> Estimate:
    def size(at: float) -> float:
        return math.hypot(*parts(at))

    if z is None:
        maxima = (highest(size, low, high, samples=6) for low, high in pairwise(beam.stations))
        z, what = max((*beam.stations, *maxima), key=size), f"largest {what},"
    x, y = _without_round_off(*parts(z))
    return Estimate(
        source=source,
        value=size(z),
        unit=unit,
        predicts=f"{what.capitalize()} at z = {z:.5g} mm",
        formula=formula,
        worked=f"√(({x:.5g})² + ({y:.5g})²) = {size(z):.5g} {unit}",
        reference="Timoshenko beam theory" if beam.shear_deformation else "Euler-Bernoulli beam theory",
        valid_for="Rigid point supports; without shear deformation, spans of about ten diameters or more",
    )
