"""A flat bar in tension and in bending in its own plane: plain, or with a hole, notches, a slot or a step.

All are for plane stress, and every nominal stress is on the net section. Forces are in N, moments in N·mm.
"""

import math
from dataclasses import replace

from fea.handbook.concentration import ChartFit, charted, peak
from fea.handbook.estimate import Estimate
from fea.handbook.numerics import polynomial
from fea.handbook.ranges import Bound, require_below, require_fillet, require_positive

_PETERSON = "Pilkey's fit to Peterson's chart {}, through secondary sources"
_ROARK = "Roark's Formulas for Stress and Strain, table 17.1, through secondary sources"

# fmt: off
_NOTCHES_TENSION: tuple[ChartFit, ...] = (
    (0.1, 2, ((.955, 2.169, -.081), (-1.557, -4.046, 1.032), (4.013, .424, -.748), (-2.461, 1.538, -.236))),
    (2, 50, ((1.037, 1.991, .002), (-1.886, -2.181, -.048), (.649, 1.086, .142), (1.218, -.922, -.086))),
)
_NOTCHES_BENDING: tuple[ChartFit, ...] = (
    (0.1, 2, ((1.024, 2.092, -.051), (-.63, -7.194, 1.288), (2.117, 8.574, -2.16), (-1.42, -3.494, .932))),
    (2, 50, ((1.113, 1.957, 0), (-2.579, -4.017, -.013), (4.1, 3.922, .083), (-1.528, -1.893, -.066))),
)
_STEP_TENSION: tuple[ChartFit, ...] = (
    (0.1, 2, ((1.006, 1.008, -.044), (-.115, -.584, .315), (.245, -1.006, -.257), (-.135, .582, -.017))),
    (2, 20, ((1.02, 1.009, -.048), (-.065, -.165, -.007), (-3.459, 1.266, -.016), (3.505, -2.109, .069))),
)
# Public copies end C₄ in −0.200. Only with the plus does Kt reach 1 at 2h/D = 1, and meet the next branch.
_STEP_BENDING: tuple[ChartFit, ...] = (
    (0.1, 2, ((1.006, .967, .013), (-.27, -2.372, .708), (.662, 1.157, -.908), (-.405, .249, .2))),
    (2, 20, ((1.058, 1.002, -.038), (-3.652, 1.639, -.436), (6.17, -5.687, 1.175), (-2.558, 3.046, -.701))),
)
# C₁ to C₄ of an elliptical hole, each a quadratic in √(a/b).
_ELLIPSE = ((1.109, -.188, 2.086), (-.486, .213, -2.588), (3.816, -5.51, 4.638), (-2.438, 5.485, -4.126))
# fmt: on


def tension(force: float, width: float, thickness: float) -> Estimate:
    """Axial stress σ = F/(w t), in MPa."""
    require_positive(width=width, thickness=thickness)
    return _nominal(
        "tension", force / (width * thickness), "σ = F/(w t)", f"{force:.6g} / ({width:g} × {thickness:g})"
    )


def bending(moment: float, width: float, thickness: float) -> Estimate:
    """Bending stress σ = 6M/(t w²) at the edge, in MPa."""
    require_positive(width=width, thickness=thickness)
    value = 6 * moment / (thickness * width**2)
    return _nominal("bending", value, "σ = 6M/(t w²)", f"6 × {moment:.6g} / ({thickness:g} × {width:g}²)")


def hole_tension(force: float, width: float, thickness: float, hole_diameter: float) -> Estimate:
    """Peak stress at a central hole, by the fit to Howland's solution (1930), in MPa."""
    require_positive(hole_diameter=hole_diameter)
    ratio = hole_diameter / width if width else 0.0
    return peak(
        "howland.hole_tension",
        polynomial((2, 0.284, -0.6, 1.32), 1 - ratio),
        _net_tension(force, width, thickness, "hole_diameter", hole_diameter),
        predicts="Peak stress at the hole's edge, on the net section",
        fit="2 + 0.284u − 0.6u² + 1.32u³, u = 1 − d/w",
        reference=f"Howland 1930. {_PETERSON.format('4.1')}",
        bounds=(Bound("d/w", ratio, 0, 0.9),),
    )


def hole_bending(moment: float, width: float, thickness: float, hole_diameter: float) -> Estimate:
    """Peak stress at a central hole, twice the net section's bending stress there, in MPa."""
    require_positive(thickness=thickness, hole_diameter=hole_diameter)
    require_below("hole_diameter", hole_diameter, "the width", width)
    nominal = _nominal(
        "bending",
        6 * moment * hole_diameter / (thickness * (width**3 - hole_diameter**3)),
        "σ = 6M d/(t (w³ − d³)), on the net section",
        f"6 × {moment:.6g} × {hole_diameter:g} / ({thickness:g} × ({width:g}³ − {hole_diameter:g}³))",
    )
    return peak(
        "roark.hole_bending",
        2.0,
        nominal,
        predicts="Peak stress at the hole's edge, on the net section",
        fit="2",
        reference=_ROARK,
        bounds=(Bound("d/w", hole_diameter / width, 0, 0.9),),
        note="The bar's own edge carries more, unless the hole takes half the width or more.",
    )


def slot_tension(
    force: float, width: float, thickness: float, slot_length: float, slot_width: float
) -> Estimate:
    """Peak stress at the tip of a central slot across the bar, in MPa.

    The slot counts as the equivalent ellipse, of its length 2a and tip radius r: a/b = √(a/r).
    """
    require_positive(slot_length=slot_length, slot_width=slot_width)
    nominal = _net_tension(force, width, thickness, "slot_length", slot_length)
    aspect, ratio = math.sqrt(slot_length / slot_width), slot_length / width
    return peak(
        "peterson.slot_tension",
        polynomial([polynomial(row, math.sqrt(aspect)) for row in _ELLIPSE], ratio),
        nominal,
        predicts="Peak stress at the slot's tip, on the net section",
        fit="C₁ + C₂x + C₃x² + C₄x³, x = 2a/w, each C = c₀ + c₁√(a/b) + c₂(a/b), a/b = √(a/r)",
        reference=f"The equivalent ellipse. {_PETERSON.format('4.51')}",
        bounds=(Bound("a/b", aspect, 1, 8), Bound("2a/w", ratio, 0, 0.9)),
    )


def notches_tension(force: float, width: float, thickness: float, depth: float, radius: float) -> Estimate:
    """Peak stress at the root of opposite U-notches, each of this depth, in MPa."""
    nominal = tension(force, _between_notches(width, depth), thickness)
    return _charted("notches_tension", "2.4", _NOTCHES_TENSION, nominal, width, depth, radius)


def notches_bending(moment: float, width: float, thickness: float, depth: float, radius: float) -> Estimate:
    """Peak stress at the root of opposite U-notches, each of this depth, in MPa."""
    nominal = bending(moment, _between_notches(width, depth), thickness)
    return _charted("notches_bending", "2.25", _NOTCHES_BENDING, nominal, width, depth, radius)


def step_tension(
    force: float, large_width: float, width: float, thickness: float, fillet_radius: float
) -> Estimate:
    """Peak stress in the fillets of a stepped bar, whose narrow part has this `width`, in MPa."""
    nominal, height = tension(force, width, thickness), _step_height(large_width, width)
    return _charted("step_tension", "3.2a", _STEP_TENSION, nominal, large_width, height, fillet_radius)


def step_bending(
    moment: float, large_width: float, width: float, thickness: float, fillet_radius: float
) -> Estimate:
    """Peak stress in the fillets of a stepped bar, whose narrow part has this `width`, in MPa."""
    nominal, height = bending(moment, width, thickness), _step_height(large_width, width)
    return _charted("step_bending", "3.8a", _STEP_BENDING, nominal, large_width, height, fillet_radius)


def together(of_force: Estimate, of_moment: Estimate) -> Estimate:
    """The sum of the stresses that the axial force and the bending moment cause in one place, in MPa."""
    value, parts = of_force.value + of_moment.value, (of_force, of_moment)

    def joined(name: str, gap: str = "; ") -> str:
        return gap.join(dict.fromkeys(filter(None, (getattr(part, name) for part in parts))))

    return Estimate(
        source="flat_bar.combined",
        value=value,
        unit="MPa",
        predicts=f"{of_force.predicts}, of the force and the moment together",
        formula=f"σ = σF + σM; σF: {of_force.formula}; σM: {of_moment.formula}",
        worked=f"{joined('worked')}; {of_force.value:.5g} + ({of_moment.value:.5g}) = {value:.5g} MPa",
        reference=joined("reference"),
        outside_range=joined("outside_range"),
        note=joined("note", " "),
        valid_for=joined("valid_for"),
    )


def _nominal(loading: str, value: float, formula: str, numbers: str) -> Estimate:
    return Estimate(
        source=f"flat_bar.{loading}",
        value=value,
        unit="MPa",
        predicts="Stress along a plain length of the bar",
        formula=formula,
        worked=f"{numbers} = {value:.5g} MPa",
        reference="Elementary beam theory",
        valid_for="A width or more from loads, supports and notches",
    )


def _net_tension(force: float, width: float, thickness: float, name: str, opening: float) -> Estimate:
    require_below(name, opening, "the width", width)
    return _on_net_section(tension(force, width - opening, thickness))


def _on_net_section(nominal: Estimate) -> Estimate:
    return replace(nominal, formula=f"{nominal.formula.replace('w', 'wₙ')}, wₙ the net width")


def _between_notches(width: float, depth: float) -> float:
    require_positive(depth=depth)
    require_below("depth", depth, "half the width", width / 2)
    return width - 2 * depth


def _step_height(large_width: float, width: float) -> float:
    require_below("width", width, "large_width", large_width)
    return (large_width - width) / 2


def _charted(
    name: str,
    chart: str,
    fits: tuple[ChartFit, ...],
    nominal: Estimate,
    width: float,
    height: float,
    radius: float,
) -> Estimate:
    require_fillet(radius)
    where, lowest = ("in the fillet", 21) if name.startswith("step") else ("at the notch's root", 14)
    return charted(
        f"peterson.{name}",
        fits,
        _on_net_section(nominal),
        height / radius,
        2 * height / width,
        predicts=f"Peak stress {where}",
        reference=_PETERSON.format(chart),
        note=f"This fit can be up to {lowest} % too low, most where the radius is small: see the Kt map.",
    )
