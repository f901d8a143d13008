"""Plain round bars and tubes. Peak stresses of bending, torsion and shear are magnitudes."""

import math
from dataclasses import replace

from fea.handbook.estimate import Estimate
from fea.handbook.ranges import require_below, require_positive

REFERENCE = "Elementary strength of materials"
PLAIN = "A plain length, about a diameter clear of loads, supports and notches"


def area(diameter: float, bore: float = 0.0) -> float:
    """Section area A = π(D² − d²)/4, in mm²."""
    require_positive(diameter=diameter)
    require_below("bore", bore, "the diameter", diameter)
    return math.pi * (diameter**2 - bore**2) / 4


def second_moment(diameter: float, bore: float = 0.0) -> float:
    """Second moment of area I = π(D⁴ − d⁴)/64 about a diameter, in mm⁴. The polar moment J is twice this."""
    return area(diameter, bore) * (diameter**2 + bore**2) / 16


def tension(force: float, diameter: float, bore: float = 0.0) -> Estimate:
    """Axial stress σ = F/A, in MPa, for a force in N. Tension is positive."""
    section = area(diameter, bore)
    return _plain(
        "bar.tension",
        force / section,
        "Axial stress, even over the section",
        "σ = F/A, A = π(D² − d²)/4",
        f"{force:.6g} / {section:.6g}",
    )


def bending(moment: float, diameter: float, bore: float = 0.0) -> Estimate:
    """Bending stress at the outer fibre, σ = M (D/2)/I, in MPa, for a moment in N·mm."""
    inertia = second_moment(diameter, bore)
    return _plain(
        "bar.bending",
        abs(moment) * diameter / 2 / inertia,
        "Axial stress at the outer fibre",
        "σ = M (D/2)/I, I = π(D⁴ − d⁴)/64",
        f"{abs(moment):.6g} × {diameter / 2:g} / {inertia:.6g}",
    )


def torsion(torque: float, diameter: float, bore: float = 0.0) -> Estimate:
    """Torsional shear stress at the surface, τ = T (D/2)/J, in MPa, for a torque in N·mm."""
    polar = 2 * second_moment(diameter, bore)
    found = _plain(
        "bar.torsion",
        abs(torque) * diameter / 2 / polar,
        "Shear stress at the outer surface",
        "τ = T (D/2)/J, J = π(D⁴ − d⁴)/32",
        f"{abs(torque):.6g} × {diameter / 2:g} / {polar:.6g}",
    )
    return replace(found, is_shear=True)


def transverse_shear(force: float, diameter: float, bore: float = 0.0) -> Estimate:
    """Transverse shear stress on the neutral plane, τ = kV/A, in MPa. k is 4/3 if solid, 2 if thin-walled."""
    section = area(diameter, bore)
    shape = 4 / 3 * (1 + diameter * bore / (diameter**2 + bore**2))
    found = _plain(
        "bar.transverse_shear",
        shape * abs(force) / section,
        "Shear stress of a transverse force, averaged across the neutral plane",
        "τ = k V/A, k = (4/3)(1 + Dd/(D² + d²))",
        f"{shape:.4g} × {abs(force):.6g} / {section:.6g}",
    )
    return replace(found, is_shear=True)


def von_mises(
    diameter: float, bore: float = 0.0, *, force: float = 0.0, moment: float = 0.0, torque: float = 0.0
) -> Estimate:
    """Von Mises stress σ′ = √(σ² + 3τ²), in MPa, at the fibre where axial and bending stress add."""
    normal = abs(tension(force, diameter, bore).value) + bending(moment, diameter, bore).value
    shear = torsion(torque, diameter, bore).value
    return _plain(
        "bar.von_mises",
        math.sqrt(normal**2 + 3 * shear**2),
        "Von Mises stress at the outer fibre where axial force and bending add",
        "σ′ = √(σ² + 3τ²)",
        f"√({normal:.5g}² + 3 × {shear:.5g}²)",
    )


def twist(torque: float, length: float, shear_modulus: float, diameter: float, bore: float = 0.0) -> Estimate:
    """Angle of twist φ = TL/(GJ), in rad."""
    require_positive(length=length, shear_modulus=shear_modulus)
    polar = 2 * second_moment(diameter, bore)
    return _plain(
        "bar.twist",
        torque * length / (shear_modulus * polar),
        "Rotation of one end against the other",
        "φ = TL/(GJ)",
        f"{torque:.6g} × {length:g} / ({shear_modulus:.6g} × {polar:.6g})",
        "rad",
    )


def stretch(
    force: float, length: float, youngs_modulus: float, diameter: float, bore: float = 0.0
) -> Estimate:
    """Axial elongation δ = FL/(EA), in mm."""
    require_positive(length=length, youngs_modulus=youngs_modulus)
    section = area(diameter, bore)
    return _plain(
        "bar.stretch",
        force * length / (youngs_modulus * section),
        "Change of length",
        "δ = FL/(EA)",
        f"{force:.6g} × {length:g} / ({youngs_modulus:.6g} × {section:.6g})",
        "mm",
    )


def _plain(
    source: str, value: float, predicts: str, formula: str, numbers: str, unit: str = "MPa"
) -> Estimate:
    return Estimate(
        source=source,
        value=value,
        unit=unit,
        predicts=predicts,
        formula=formula,
        worked=f"{numbers} = {value:.5g} {unit}",
        reference=REFERENCE,
        valid_for=PLAIN,
    )


def restrained(youngs_modulus: float, expansion: float, rise: float) -> Estimate:
    """Axial stress σ = −E α ΔT of an even bar whose ends cannot move, in MPa. `rise` is in K."""
    value = -youngs_modulus * expansion * rise
    return Estimate(
        source="bar.restrained",
        value=value,
        unit="MPa",
        predicts="Axial stress of a heated bar between rigid walls",
        formula="σ = −EαΔT",
        worked=f"−{youngs_modulus:.6g} × {expansion:.4g} × {rise:.5g} = {value:.5g} MPa",
        reference="Hooke's law, with no axial strain",
        valid_for="An even section, free to widen",
    )
