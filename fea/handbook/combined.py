"""Axial force, bending and torsion together, at a point of a free surface."""

import math

from fea.handbook.estimate import Estimate

# Each stress's name in words, and its formula from the normal stress σ and the shear τ.
_STRESSES = {
    "von_mises": ("Von Mises stress", "√(σ² + 3τ²)"),
    "max_shear": ("Largest shear stress", "√(σ²/4 + τ²)"),
    "principal_1": ("Largest principal stress", "σ/2 + √(σ²/4 + τ²)"),
    "principal_3": ("Least principal stress", "σ/2 − √(σ²/4 + τ²)"),
    "stress_zz": ("Axial stress", "σ"),
    "stress_tz": ("Shear stress round the axis", "τ"),
}
STRESSES = tuple(_STRESSES)


def stress(which: str, normal: float, shear: float) -> float:
    """One of `STRESSES`, by Mohr's circle."""
    radius = math.hypot(normal / 2, shear)
    return {
        "von_mises": math.sqrt(normal**2 + 3 * shear**2),
        "max_shear": radius,
        "principal_1": normal / 2 + radius,
        "principal_3": normal / 2 - radius,
        "stress_zz": normal,
        "stress_tz": shear,
    }[which]


def formula(which: str) -> str:
    """The formula of one of `STRESSES` in σ and τ, as text."""
    return _STRESSES[which][1]


def round_a_hole(normal: float, shear: float) -> tuple[float, float]:
    """The least and largest stress along a hole's edge, from the peaks that each load gives alone.

    They lie 45° apart round the edge. Kirsch's solution adds them, exactly for a small hole.
    """
    half_range = math.hypot(2 * normal / 3, shear)
    return normal / 3 - half_range, normal / 3 + half_range


def together(source: str, which: str, normal: float, shear: float, *parts: Estimate) -> Estimate:
    """The stress under combined loading, as an estimate in MPa.

    `parts` are the estimates for each load alone, from which `normal` and `shear` were added up.
    """
    words, symbols = _STRESSES[which]
    value = stress(which, normal, shear)

    def joined(texts: list[str], gap: str = "; ") -> str:
        return gap.join(dict.fromkeys(filter(None, texts)))

    each = [
        f"{p.source} {p.factor:.4g} × {p.nominal:.5g}"
        if p.factor and p.nominal
        else f"{p.source} {p.value:.5g}"
        for p in parts
    ]
    return Estimate(
        source=source,
        value=value,
        unit="MPa",
        predicts=f"{words} of all the loads together",
        formula=f"{symbols}; σ from axial force and bending, τ from torsion",
        worked=joined([*each, f"σ = {normal:.5g}, τ = {shear:.5g} give {value:.5g} MPa"]),
        reference=joined([part.reference for part in parts]),
        outside_range=joined([part.outside_range for part in parts]),
        note=joined([part.note for part in parts], " "),
        valid_for=joined([part.valid_for for part in parts]),
    )
