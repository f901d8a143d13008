"""A notch's peak stress as a factor times a nominal stress."""

from fea.handbook.estimate import Estimate
from fea.handbook.ranges import Bound, passed, stated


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
    # A fit used far outside its range can fall below 1, which no notch does.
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
        outside_range=passed(*bounds),
        note=note,
        nominal=nominal.value,
        factor=factor,
        valid_for=stated(*bounds),
    )
