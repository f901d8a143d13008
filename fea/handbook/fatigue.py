"""Fatigue safety factors, for an amplitude and a mean that grow in proportion.

A compressive mean earns no credit. With no stress at all the factor is infinite.
"""

import math
from dataclasses import dataclass

from fea.handbook.estimate import Estimate
from fea.handbook.numerics import polynomial
from fea.handbook.ranges import Bound, passed, require_fillet, require_positive, stated

_KSI, _INCH = 6.894757, 25.4
# Neuber's constant of steel in √in, as a cubic in the tensile strength in ksi.
_NEUBER_NORMAL = (0.246, -3.08e-3, 1.51e-5, -2.67e-8)
_NEUBER_SHEAR = (0.190, -2.51e-3, 1.35e-5, -2.67e-8)


@dataclass(frozen=True, kw_only=True)
class Cycle:
    """A stress cycle: its alternating and mean von Mises stress, in MPa."""

    amplitude: Estimate
    mean: Estimate


def notch_sensitivity(radius: float, tensile_strength: float, *, torsion: bool = False) -> Estimate:
    """Neuber's notch sensitivity of steel, q = 1/(1 + √a/√r), for r in mm and Sut in MPa."""
    require_fillet(radius)
    require_positive(tensile_strength=tensile_strength)
    root = max(polynomial(_NEUBER_SHEAR if torsion else _NEUBER_NORMAL, tensile_strength / _KSI), 0)
    root *= math.sqrt(_INCH)
    value = 1 / (1 + root / math.sqrt(radius))
    bound = Bound("Sut", tensile_strength, 345, 1724)
    return Estimate(
        source="neuber.notch_sensitivity",
        value=value,
        unit="",
        predicts="The share of a notch's stress rise that acts in fatigue",
        formula="q = 1/(1 + √a/√r), √a a cubic in Sut",
        worked=f"1 / (1 + {root:.4f} / √{radius:g}) = {value:.4f}",
        reference="Neuber's equation with the usual textbook constants for steel, through secondary sources",
        outside_range=passed(bound),
        valid_for=f"Steel; {stated(bound)} MPa",
    )


def notch_factor(concentration: float, sensitivity: float) -> Estimate:
    """Fatigue notch factor Kf = 1 + q(Kt − 1)."""
    value = 1 + sensitivity * (concentration - 1)
    return Estimate(
        source="fatigue.notch_factor",
        value=value,
        unit="",
        predicts="The factor on the nominal stress in fatigue",
        formula="Kf = 1 + q(Kt − 1)",
        worked=f"1 + {sensitivity:.4g} × ({concentration:.4g} − 1) = {value:.4g}",
        reference="Definition",
    )


def turning_shaft(bending: float, shear: float, axial: float = 0.0) -> Cycle:
    """Alternating and mean stress of a rotating shaft: σa = σ_bending, σm = √(σ_axial² + 3τ²), in MPa.

    Each stress given already includes its Kf.
    """
    mean = math.sqrt(axial**2 + 3 * shear**2)
    reference = "Teixeira 2017, equations 2.37 to 2.39"
    return Cycle(
        amplitude=Estimate(
            source="fatigue.amplitude",
            value=abs(bending),
            unit="MPa",
            predicts="Von Mises amplitude at the notch",
            formula="σa = Kf σ_bending",
            worked=f"{abs(bending):.5g} MPa",
            reference=reference,
        ),
        mean=Estimate(
            source="fatigue.mean",
            value=mean,
            unit="MPa",
            predicts="Von Mises mean stress at the notch",
            formula="σm = √((Kf σ_axial)² + 3(Kfs τ)²)",
            worked=f"√({abs(axial):.5g}² + 3 × {abs(shear):.5g}²) = {mean:.5g} MPa",
            reference=reference,
        ),
    )


def soderberg(amplitude: float, mean: float, fatigue_strength: float, yield_strength: float) -> Estimate:
    """Soderberg safety factor: 1/n = σa/Se + σm/Sy. Stresses in MPa."""
    a, m, numbers = _shares(amplitude, mean, fatigue_strength, yield_strength)
    return _safety("soderberg", a + m, "fatigue and yield", "1/n = σa/Se + σm/Sy", numbers)


def goodman(amplitude: float, mean: float, fatigue_strength: float, tensile_strength: float) -> Estimate:
    """Modified Goodman safety factor: 1/n = σa/Se + σm/Sut. Stresses in MPa."""
    a, m, numbers = _shares(amplitude, mean, fatigue_strength, tensile_strength)
    return _safety("goodman", a + m, "fatigue, not yield", "1/n = σa/Se + σm/Sut", numbers)


def gerber(amplitude: float, mean: float, fatigue_strength: float, tensile_strength: float) -> Estimate:
    """Gerber safety factor: nσa/Se + (nσm/Sut)² = 1. Stresses in MPa."""
    a, m, numbers = _shares(amplitude, mean, fatigue_strength, tensile_strength)
    return _safety(
        "gerber", a / 2 + math.hypot(a / 2, m), "fatigue, not yield", "nσa/Se + (nσm/Sut)² = 1", numbers
    )


def first_cycle_yield(amplitude: float, mean: float, yield_strength: float) -> Estimate:
    """Langer's first-cycle yield factor, n = Sy/(σa + |σm|). Goodman and Gerber need it beside them."""
    a, m, numbers = _shares(amplitude, abs(mean), yield_strength, yield_strength)
    return _safety("first_cycle_yield", a + m, "yield in the first cycle", "1/n = σa/Sy + σm/Sy", numbers)


def _shares(amplitude: float, mean: float, fatigue: float, static: float) -> tuple[float, float, str]:
    require_positive(fatigue_strength=fatigue, strength=static)
    amplitude, mean = abs(amplitude), max(mean, 0)
    return (
        amplitude / fatigue,
        mean / static,
        f"{amplitude:.5g} / {fatigue:.5g} and {mean:.5g} / {static:.5g}",
    )


def _safety(name: str, use: float, against: str, formula: str, numbers: str) -> Estimate:
    value = 1 / use if use else math.inf
    return Estimate(
        source=f"fatigue.{name}",
        value=value,
        unit="",
        predicts=f"Safety factor against {against}",
        formula=formula,
        worked=f"{numbers} give n = {value:.3g}",
        reference="The usual textbook criterion",
        valid_for="Ductile metal at a constant amplitude",
    )
