"""Keyways in a solid shaft, with no key in them. Depths are from the top of the circle.

Nominal stresses are those of the full circle.
"""

import math
from dataclasses import replace

from fea.errors import InputError
from fea.handbook import bars
from fea.handbook.concentration import peak
from fea.handbook.estimate import Estimate
from fea.handbook.numerics import polynomial
from fea.handbook.ranges import Bound, passed, require_below, require_fillet, require_positive, stated

ROARK = "Roark's Formulas for Stress and Strain, table 10.1, through secondary sources"
UNSOURCED = "Unconfirmed: recalled as Roark's table 10.1, and no source was found for the coefficients"
PETERSON = "Peterson's Stress Concentration Factors, keyseat charts, through secondary sources"
LE = "Le 2013, as given in Teixeira 2017, equations 2.20 and 2.21"
_RECALLED = "The coefficients for one keyway are unconfirmed: no source for them was found."

# By number of keyways. Row n multiplies (b/r)ⁿ and is a quadratic in a/b.
_STRESS = {
    1: (
        (1.1690, -0.3168, 0.0490),
        (0.4349, -1.5096, 0.8677),
        (-1.1830, 4.2764, -1.7024),
        (0.8812, -0.2627, -0.1897),
    ),
    2: (
        (1.2512, -0.5406, 0.0387),
        (-0.9385, 2.345, 0.3256),
        (7.265, -15.338, 3.1138),
        (-11.152, 33.71, -10.007),
    ),
}
_STIFFNESS = {
    1: (
        (0.7854, 0.0, 0.0),
        (-0.0848, 0.1234, -0.0847),
        (-0.4318, -2.2000, 0.7633),
        (-0.0780, 2.0618, -0.5234),
    ),
    2: (
        (0.7854, 0.0, 0.0),
        (-0.0795, 0.1286, -0.1169),
        (-1.4126, -3.8589, 1.3292),
        (0.7098, 4.1936, -1.1053),
    ),
}


def roark_floor_shear(torque: float, diameter: float, width: float, depth: float, keyways: int) -> Estimate:
    """Torsional shear stress at the middle of a keyway's floor, τ = TB/r³, in MPa (Roark)."""
    relative_depth, aspect = bounds = _roark_bounds(diameter, width, depth, keyways)
    b = polynomial([polynomial(row, aspect.value) for row in _STRESS[keyways]], relative_depth.value)
    value = abs(torque) * b / (diameter / 2) ** 3
    nominal = bars.torsion(1.0, diameter).value
    return Estimate(
        source="roark.keyway_floor",
        value=value,
        unit="MPa",
        predicts="Shear stress at the middle of the keyway's floor, not the fillet's peak",
        formula="τ = TB/r³; B is a cubic in b/r and a quadratic in a/b (a half-width, b depth)",
        worked=f"b/r = {relative_depth.value:.4g}; a/b = {aspect.value:.4g}; "
        f"{abs(torque):.6g} × {b:.4f} / {diameter / 2:g}³ = {value:.5g} MPa",
        reference=ROARK if keyways == 2 else UNSOURCED,
        outside_range=passed(*bounds),
        note="" if keyways == 2 else _RECALLED,
        nominal=nominal * abs(torque),
        factor=b / (diameter / 2) ** 3 / nominal,
        valid_for=stated(*bounds),
        is_shear=True,
    )


def roark_torsion_constant(diameter: float, width: float, depth: float, keyways: int) -> Estimate:
    """Torsion constant K = 2Cr⁴ of a section with one keyway or two opposite, in mm⁴ (Roark)."""
    relative_depth, aspect = bounds = _roark_bounds(diameter, width, depth, keyways)
    c = polynomial([polynomial(row, aspect.value) for row in _STIFFNESS[keyways]], relative_depth.value)
    value = 2 * c * (diameter / 2) ** 4
    return Estimate(
        source="roark.keyway_stiffness",
        value=value,
        unit="mm⁴",
        predicts="Torsion constant of the keyed section",
        formula="K = 2Cr⁴; C is a cubic in b/r and a quadratic in a/b (a half-width, b depth)",
        worked=f"2 × {c:.4f} × {diameter / 2:g}⁴ = {value:.6g} mm⁴",
        reference=ROARK if keyways == 2 else UNSOURCED,
        outside_range=passed(*bounds),
        note="" if keyways == 2 else _RECALLED,
        valid_for=stated(*bounds),
    )


def roark_twist(
    torque: float,
    length: float,
    shear_modulus: float,
    diameter: float,
    width: float,
    depth: float,
    keyways: int,
) -> Estimate:
    """Angle of twist φ = TL/(GK) in rad, over a `length` that the keyways run through (Roark)."""
    require_positive(length=length, shear_modulus=shear_modulus)
    constant = roark_torsion_constant(diameter, width, depth, keyways)
    value = torque * length / (shear_modulus * constant.value)
    return replace(
        constant,
        source="roark.keyway_twist",
        value=value,
        unit="rad",
        predicts="Twist of the keyed length",
        formula=f"φ = TL/(GK); {constant.formula}",
        worked=f"{torque:.6g} × {length:g} / ({shear_modulus:.6g} × {constant.value:.6g}) = {value:.5g} rad",
    )


def peterson_torsion(
    torque: float, diameter: float, width: float, depth: float, fillet_radius: float
) -> Estimate:
    """Peak shear stress Kts × 16T/(πd³) in the straight fillet of a keyseat, in MPa (Peterson)."""
    require_fillet(fillet_radius)
    nominal = bars.torsion(torque, diameter)
    return peak(
        "peterson.keyseat_torsion",
        _up_to_vertex((1.953, 0.1434, -0.0021), 0.1 * diameter / fillet_radius),
        nominal,
        predicts="Shear stress in the straight part of the floor's fillet; von Mises there is √3 times this",
        fit="1.953 + 0.1434u − 0.0021u², u = 0.1/(r/d)",
        reference=PETERSON,
        bounds=(Bound("r/d", fillet_radius / diameter, 0.005, 0.07), *_proportions(diameter, width, depth)),
        note=_beside_the_chart(diameter, width, depth),
    )


def peterson_bending(
    moment: float, diameter: float, width: float, depth: float, fillet_radius: float
) -> Estimate:
    """Peak principal stress Kt × 32M/(πd³) in the fillet at a keyseat's end, in MPa (Peterson)."""
    require_fillet(fillet_radius)
    nominal = bars.bending(moment, diameter)
    return peak(
        "peterson.keyseat_bending",
        _up_to_vertex((1.426, 0.1643, -0.0019), 0.1 * diameter / fillet_radius),
        nominal,
        predicts="Largest principal stress in the floor's fillet at the keyway's end, on the tension side",
        fit="1.426 + 0.1643u − 0.0019u², u = 0.1/(r/d)",
        reference=PETERSON,
        bounds=(Bound("r/d", fillet_radius / diameter, 0.005, 0.04), *_proportions(diameter, width, depth)),
        note=_beside_the_chart(diameter, width, depth),
    )


def peterson_rim_torsion(torque: float, diameter: float, width: float, depth: float) -> Estimate:
    """Peak principal stress 3.4 × 16T/(πd³) at the rim of a keyseat's round end, in MPa (Peterson)."""
    return peak(
        "peterson.keyseat_rim_torsion",
        3.4,
        replace(bars.torsion(torque, diameter), is_shear=False),  # the rim's edge is in plain tension
        predicts="Largest principal stress where the keyway's round end meets the shaft's surface",
        fit="about 3.4",
        reference=PETERSON,
        bounds=_proportions(diameter, width, depth),
        note=_beside_the_chart(diameter, width, depth),
    )


def peterson_rim_bending(moment: float, diameter: float, width: float, depth: float) -> Estimate:
    """Peak principal stress 1.6 × 32M/(πd³) at the rim of a keyseat's round end, in MPa (Peterson)."""
    return peak(
        "peterson.keyseat_rim_bending",
        1.6,
        bars.bending(moment, diameter),
        predicts="Largest principal stress where the keyway's round end meets the shaft's surface",
        fit="1.6",
        reference=PETERSON,
        bounds=_proportions(diameter, width, depth),
        note=_beside_the_chart(diameter, width, depth),
    )


def le_bending(moment: float, diameter: float, width: float, fillet_radius: float) -> Estimate:
    """Peak normal stress Kt × 32M/(πd³) in a keyseat's fillet, in MPa, by Le's parabola in r/b."""
    bound = _le_bound(width, fillet_radius)
    return peak(
        "le.keyseat_bending",
        _up_to_vertex((4.3, -50.8, 317.35), bound.value),
        bars.bending(moment, diameter),
        predicts="Peak normal stress in the keyway's fillet",
        fit="4.3 − 50.8(r/b) + 317.35(r/b)²",
        reference=LE,
        bounds=(bound,),
    )


def le_torsion(torque: float, diameter: float, width: float, fillet_radius: float) -> Estimate:
    """Peak shear stress Kts × 16T/(πd³) in a keyseat's fillet, in MPa, by Le's parabola in r/b."""
    bound = _le_bound(width, fillet_radius)
    return peak(
        "le.keyseat_torsion",
        _up_to_vertex((3.91, -40.67, 253.66), bound.value),
        bars.torsion(torque, diameter),
        predicts="Peak shear stress in the keyway's fillet",
        fit="3.91 − 40.67(r/b) + 253.66(r/b)²",
        reference=LE,
        bounds=(bound,),
    )


def _beside_the_chart(diameter: float, width: float, depth: float) -> str:
    at_wall = (depth - (diameter - math.sqrt(diameter**2 - width**2)) / 2) / diameter
    words = f"The chart is for one keyway, 0.125 d deep at the wall. This one is {at_wall:.3f} d deep"
    if 0.115 <= at_wall <= 0.135:
        return f"{words}."
    return f"{words}, so its stress is {'lower' if at_wall < 0.115 else 'higher'}."


def _proportions(diameter: float, width: float, depth: float) -> tuple[Bound, Bound]:
    """The chart has one shape only. These bounds are ours: they admit keyways near it."""
    _require_keyway(diameter, width, depth)
    return Bound("b/d", width / diameter, 0.2, 0.35), Bound("t/d", depth / diameter, 0.09, 0.18)


def _roark_bounds(diameter: float, width: float, depth: float, keyways: int) -> tuple[Bound, Bound]:
    _require_keyway(diameter, width, depth)
    if keyways not in _STRESS:
        raise InputError(f"keyways is {keyways}, but Roark's fits are for 1 keyway or 2 opposite ones.")
    return Bound("b/r", 2 * depth / diameter, 0.2, 0.5), Bound("a/b", width / 2 / depth, 0.5, 1.5)


def _le_bound(width: float, fillet_radius: float) -> Bound:
    require_fillet(fillet_radius)
    require_positive(width=width)
    return Bound("r/b", fillet_radius / width, 0.02, 0.0832)


def _require_keyway(diameter: float, width: float, depth: float) -> None:
    require_positive(diameter=diameter, width=width, depth=depth)
    require_below("width", width, "the diameter", diameter)
    require_below("depth", depth, "the radius", diameter / 2)


def _up_to_vertex(parabola: tuple[float, float, float], x: float) -> float:
    """Past its vertex a fitted parabola turns back, and a sharper fillet would seem the milder one."""
    return polynomial(parabola, min(x, -parabola[1] / (2 * parabola[2])))
