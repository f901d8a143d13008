"""A notch's peak stress as a factor times a nominal stress."""

import math

from fea.handbook.estimate import Estimate
from fea.handbook.numerics import polynomial
from fea.handbook.ranges import Bound, passed, stated

_Row = tuple[float, float, float]
ChartFit = tuple[float, float, tuple[_Row, _Row, _Row, _Row]]
"""The range of h/r, then C₁ to C₄, each a quadratic in √(h/r)."""
_ROUGHLY_ONE = 0.97  # a sound fit comes this near to 1 where its notch vanishes


def peak(
    source: str,
    factor: float,
    nominal: Estimate,
    *,
    predicts: str,
    fit: str,
    reference: str,
    bounds: tuple[Bound, ...],
    note: str = "",
) -> Estimate:
    """Peak stress Kt × nominal, in MPa, with Kt at least 1. Any bound that is passed is flagged."""
    # No notch lowers a stress, so a fit that does is misprinted, or is far outside its range.
    below_one = f"The fit gives Kt = {factor:.3g}, so 1 is used." if factor < _ROUGHLY_ONE else ""
    factor = max(factor, 1.0)
    value = factor * nominal.value
    ratios = "".join(f"{bound.symbol} = {bound.value:.4g}; " for bound in bounds)
    return Estimate(
        source=source,
        value=value,
        unit="MPa",
        predicts=predicts,
        formula=f"K × nominal; K = {fit}; nominal {nominal.formula}",
        worked=f"{ratios}nominal {nominal.worked}; {factor:.4g} × {nominal.value:.5g} = {value:.5g} MPa",
        reference=reference,
        outside_range=passed(*bounds) or below_one,
        note=note,
        nominal=nominal.value,
        factor=factor,
        valid_for=stated(*bounds),
        is_shear=nominal.is_shear,
    )


def charted(
    source: str,
    fits: tuple[ChartFit, ...],
    nominal: Estimate,
    sharpness: float,
    depth: float,
    *,
    predicts: str,
    reference: str,
    bounds: tuple[Bound, ...] = (),
    note: str = "",
) -> Estimate:
    """Peak stress by Pilkey's form of fit, for a notch of `sharpness` h/r and relative `depth` 2h/D."""
    rows = next((rows for _, high, rows in fits if sharpness <= high), fits[-1][2])
    return peak(
        source,
        polynomial([polynomial(row, math.sqrt(sharpness)) for row in rows], depth),
        nominal,
        predicts=predicts,
        fit="C₁ + C₂x + C₃x² + C₄x³, x = 2h/D, each C = c₀ + c₁√(h/r) + c₂(h/r)",
        reference=reference,
        bounds=(Bound("h/r", sharpness, fits[0][0], fits[-1][1]), *bounds),
        note=note,
    )
