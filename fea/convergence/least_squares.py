"""A quantity's limit and band, by least squares on its values and each mesh's error indicator.

The error on each mesh is taken as (k + q·(P/P₀)ⁿ)·P + noise, where P is that mesh's indicator. k and q are
unknown, of either sign, and of about the sizes in an `ErrorModel`. On coarse meshes the two terms often
cancel, which misleads Richardson's extrapolation. The limit is their generalised least-squares fit, and the
band comes from its variance, widened when the residuals are larger than the model expects.
"""

import numpy as np

from fea.arrays import Floats
from fea.convergence.settings import BAND, ErrorModel


def fit(
    model: ErrorModel, values: Floats, indicators: Floats, noises: Floats, scale: float
) -> tuple[float, float]:
    """The limit and half its band's width, from one or more meshes, coarsest first."""
    last, count = values[-1], min(len(values), BAND.latest)
    values, first, noises = (
        np.asarray(each)[-count:] / scale for each in (values - last, indicators, noises)
    )
    first = first.clip(min=1e-9)
    second = model.bend * first * (first / BAND.coarse).clip(max=10) ** model.power
    own = (model.scatter * first) ** 2 + (model.noise * noises) ** 2 + (second / 2) ** 2
    inverse = np.linalg.inv(model.slope**2 * np.outer(first, first) + np.outer(second, second) + np.diag(own))
    variance = 1 / inverse.sum()
    limit = variance * inverse.sum(axis=0) @ values
    chi_squared = (values - limit) @ inverse @ (values - limit)
    if count > 1 and chi_squared > BAND.rejected * (count - 1):
        # A coarser mesh missed something altogether, so it says nothing about the limit.
        shorter = fit(model, last + scale * values[1:], scale * first[1:], scale * noises[1:], scale)
        return shorter[0], max(shorter[1], float(scale * abs(values[-2])))
    deviation = np.sqrt(variance * (BAND.prior_weight + chi_squared) / (BAND.prior_weight + count - 1))
    return float(last + scale * limit), float(scale * BAND.coverage * deviation)
