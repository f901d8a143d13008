"""What an elastic notch stress above yield means for the real part."""

from dataclasses import dataclass

from fea.handbook.estimate import Estimate
from fea.handbook.ranges import require_positive


@dataclass(frozen=True, kw_only=True)
class NotchState:
    """The equivalent stress in MPa, and the plastic strain, at the root of a notch."""

    stress: Estimate
    plastic_strain: Estimate


def neuber(elastic_stress: float, youngs_modulus: float, yield_strength: float) -> NotchState:
    """Neuber's rule σ ε = σe²/E, for a material that does not harden, which gives the most strain."""
    require_positive(youngs_modulus=youngs_modulus, yield_strength=yield_strength)
    peak = abs(elastic_stress)
    stress = min(peak, yield_strength)
    strain = (peak**2 / stress - stress) / youngs_modulus if peak > stress else 0.0
    reference, valid_for = (
        "Neuber's rule, recalled",
        "A first loading, while the section round the notch stays elastic",
    )
    return NotchState(
        stress=Estimate(
            source="neuber.stress",
            value=stress,
            unit="MPa",
            predicts="Real stress at a notch",
            formula="σ = min(σe, Sy)",
            worked=f"min({peak:.5g}, {yield_strength:.5g}) = {stress:.5g} MPa",
            reference=reference,
            valid_for=valid_for,
        ),
        plastic_strain=Estimate(
            source="neuber.plastic_strain",
            value=strain,
            unit="",
            predicts="Plastic strain at a notch",
            formula="εp = (σe²/σ − σ)/E",
            worked=f"({peak:.5g}² / {stress:.5g} − {stress:.5g}) / {youngs_modulus:.6g} = {strain:.3g}",
            reference=reference,
            valid_for=valid_for,
        ),
    )
