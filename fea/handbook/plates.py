"""Flat plates and strips, for a first estimate of a housing's wall or cover and of a carrier's plates.

A welded edge is neither clamped nor simply supported: ask for both, and expect the truth between.
"""

import math
from dataclasses import dataclass
from typing import Literal

from fea.errors import InputError, nearest
from fea.handbook.elastic import Elastic
from fea.handbook.estimate import Estimate
from fea.handbook.numerics import interpolate
from fea.handbook.ranges import Bound, passed, require_below, require_positive, stated

Ends = Literal["cantilever", "guided", "simple", "clamped"]

# Moment over FL, deflection over FL³/EI, and where the moment peaks.
_STRIPS = {
    "cantilever": (1, 3, "at the root"),
    "guided": (2, 12, "at both ends"),
    "simple": (4, 48, "under the load"),
    "clamped": (8, 192, "at both ends and under the load"),
}
# Long side over short side, β and α, for ν = 0.3.
_SIMPLE = (
    (1.0, 0.2874, 0.0444),
    (1.2, 0.3762, 0.0616),
    (1.4, 0.4530, 0.0770),
    (1.6, 0.5172, 0.0906),
    (1.8, 0.5688, 0.1017),
    (2.0, 0.6102, 0.1110),
    (3.0, 0.7134, 0.1335),
    (4.0, 0.7410, 0.1400),
    (5.0, 0.7476, 0.1417),
    (math.inf, 0.7500, 0.1421),
)
_CLAMPED = (
    (1.0, 0.3078, 0.0138),
    (1.2, 0.3834, 0.0188),
    (1.4, 0.4356, 0.0226),
    (1.6, 0.4680, 0.0251),
    (1.8, 0.4872, 0.0267),
    (2.0, 0.4974, 0.0277),
    (math.inf, 0.5000, 0.0284),
)


@dataclass(frozen=True, kw_only=True)
class Bending:
    """The largest bending stress and deflection, as magnitudes. The stress includes no notch effect."""

    stress: Estimate
    deflection: Estimate


def strip(force: float, span: float, width: float, depth: float, material: Elastic, ends: Ends) -> Bending:
    """A strip as an Euler-Bernoulli beam under a point force: its stress (MPa) and deflection (mm).

    The force acts along `depth`: at the tip if `cantilever` or `guided`, else at mid-span.
    """
    require_positive(span=span, width=width, depth=depth)
    if ends not in _STRIPS:
        raise InputError(f"No strip has '{ends}' ends. {nearest(ends, _STRIPS)}")
    (m, n, where), force = _STRIPS[ends], abs(force)
    modulus, inertia = material.youngs_modulus, width * depth**3 / 12
    return _bending(
        "plate.strip",
        where,
        (
            6 * force * span / (m * width * depth**2),
            f"σ = 6 (FL/{m})/(bh²)",
            f"6 × {force:.6g} × {span:g} / ({m} × {width:g} × {depth:g}²)",
        ),
        (
            force * span**3 / (n * modulus * inertia),
            f"y = FL³/({n}EI)",
            f"{force:.6g} × {span:g}³ / ({n} × {modulus:.6g} × {inertia:.6g})",
        ),
        "Euler-Bernoulli beam theory",
        Bound("span/depth", span / depth, 3),
    )


def rectangle(
    pressure: float, length: float, width: float, thickness: float, material: Elastic, *, clamped: bool
) -> Bending:
    """A rectangular plate under uniform pressure: σ = βqb²/t², y = αqb⁴/(Et³) (Roark).

    All four edges are clamped, or else simply supported.
    """
    require_positive(length=length, width=width, thickness=thickness)
    short, long = sorted((length, width))
    # Against the inverse ratio the table reaches the endless strip at a finite place.
    rows, pressure = _CLAMPED if clamped else _SIMPLE, abs(pressure)
    beta, alpha = (interpolate([(-1 / row[0], row[i]) for row in rows], -short / long) for i in (1, 2))
    modulus = material.youngs_modulus
    deflection = alpha * pressure * short**4 / (modulus * thickness**3)
    return _bending(
        "roark.rectangle",
        "at the middle of the long edges" if clamped else "at the centre",
        (
            beta * pressure * (short / thickness) ** 2,
            "σ = βqb²/t²",
            f"{beta:.4f} × {pressure:.5g} × {short:g}² / {thickness:g}²",
        ),
        (
            deflection,
            "y = αqb⁴/(Et³)",
            f"{alpha:.4f} × {pressure:.5g} × {short:g}⁴ / ({modulus:.6g} × {thickness:g}³)",
        ),
        "Roark's Formulas for Stress and Strain, table 11.4, cases 1a and 8a, through secondary sources",
        *_thin_plate_bounds(short, thickness, deflection),
        Bound("ν", material.poisson_ratio, 0.25, 0.35),
    )


def boss(
    force: float, diameter: float, boss_diameter: float, thickness: float, material: Elastic, *, clamped: bool
) -> Bending:
    """A round plate pushed along its axis by a rigid central boss, as a wall is by a bearing's thrust."""
    require_positive(boss_diameter=boss_diameter)
    require_below("boss_diameter", boss_diameter, "the diameter", diameter)
    nu, square, log = (
        material.poisson_ratio,
        (boss_diameter / diameter) ** 2,
        math.log(boss_diameter / diameter),
    )
    # The slope is F a/(4πD) (ρ ln ρ + Aρ + B/ρ) at ρ = r/a, and zero at the boss.
    a = (
        square * log / (1 - square)
        if clamped
        else -(1 + (1 - nu) * square * log) / (1 + nu + (1 - nu) * square)
    )
    b = -square * (log + a)
    moment = abs(1 + 2 * (log + a)) / (4 * math.pi)
    sag = ((1 - square) * (1 - 2 * a) / 4 + square * log / 2 + b * log) / (4 * math.pi)
    return _circular_plate(
        "plate.boss", "at the boss's edge", moment, sag, force, diameter, thickness, material, boss_diameter
    )


def cover(
    force: float, diameter: float, ring_diameter: float, thickness: float, material: Elastic, *, clamped: bool
) -> Bending:
    """A round plate under a force spread along a concentric ring, as a cover is by a bearing's race."""
    require_positive(ring_diameter=ring_diameter)
    require_below("ring_diameter", ring_diameter, "the diameter", diameter)
    nu, square, log = (
        material.poisson_ratio,
        (ring_diameter / diameter) ** 2,
        math.log(ring_diameter / diameter),
    )
    centre = ((1 - nu) * (1 - square) - 2 * (1 + nu) * log) / (8 * math.pi)
    edge = (1 - square) / (4 * math.pi) if clamped else 0.0
    sag = ((1 - square) / 2 * (1 if clamped else (3 + nu) / (1 + nu)) + square * log) / (8 * math.pi)
    moment, where = max((centre - edge, "inside the ring"), (edge, "at the edge"))
    return _circular_plate("plate.cover", where, moment, sag, force, diameter, thickness, material)


def net_section(force: float, width: float, thickness: float, hole_diameter: float = 0.0) -> Estimate:
    """Net-section membrane stress σ = F/((w − d) t) of a force in the plate's plane, in MPa."""
    require_positive(width=width, thickness=thickness)
    require_below("hole_diameter", hole_diameter, "the width", width)
    value = force / ((width - hole_diameter) * thickness)
    return Estimate(
        source="plate.net_section",
        value=value,
        unit="MPa",
        predicts="Mean membrane stress on the section through the hole, not the peak at its edge",
        formula="σ = F/((w − d) t)",
        worked=f"{force:.6g} / (({width:g} − {hole_diameter:g}) × {thickness:g}) = {value:.5g} MPa",
        reference="Statics",
    )


def _thin_plate_bounds(span: float, thickness: float, deflection: float) -> tuple[Bound, Bound]:
    return Bound("span/t", span / thickness, 4), Bound("y/t", deflection / thickness, 0, 0.5)


def _circular_plate(
    name: str,
    where: str,
    moment: float,
    sag: float,
    force: float,
    diameter: float,
    thickness: float,
    material: Elastic,
    rigid: float = 0.0,
) -> Bending:
    require_positive(thickness=thickness)
    force, rigidity = abs(force), material.plane_strain_modulus * thickness**3 / 12
    deflection = sag * force * (diameter / 2) ** 2 / rigidity
    return _bending(
        name,
        where,
        (6 * moment * force / thickness**2, "σ = kF/t²", f"{6 * moment:.4g} × {force:.6g} / {thickness:g}²"),
        (
            deflection,
            "y = kFa²/D, D = Et³/(12(1 − ν²))",
            f"{sag:.4g} × {force:.6g} × {diameter / 2:g}² / {rigidity:.6g}",
        ),
        "Kirchhoff plate theory, in closed form",
        *_thin_plate_bounds(diameter - rigid, thickness, deflection),
    )


_Working = tuple[float, str, str]


def _bending(
    name: str, where: str, stress: _Working, sag: _Working, reference: str, *bounds: Bound
) -> Bending:
    def estimate(kind: str, unit: str, predicts: str, value: float, formula: str, numbers: str) -> Estimate:
        return Estimate(
            source=f"{name}_{kind}",
            value=value,
            unit=unit,
            predicts=predicts,
            formula=formula,
            worked=f"{numbers} = {value:.5g} {unit}",
            reference=reference,
            outside_range=passed(*bounds),
            valid_for=stated(*bounds),
        )

    return Bending(
        stress=estimate("stress", "MPa", f"Bending stress {where}", *stress),
        deflection=estimate("deflection", "mm", "Largest deflection, from bending alone", *sag),
    )
