"""A quantity's limit, from its values and from an indicator of each mesh's own error.

The error on each mesh is taken as (k + q·(P/P₀)ⁿ)·P + noise, where P is that mesh's indicator. k and q are
unknown, of either sign, and of about the sizes below. On coarse meshes the two terms often cancel, which
misleads Richardson's extrapolation. The limit is their generalised least-squares fit, and the band comes from
its variance, widened when the values stray more than the model expects. The sizes were fitted to the seeded
problems 1000 to 1129 of benchmarks/calibrate.py.
"""

from dataclasses import dataclass

import numpy as np

from fea.arrays import Floats

_LATEST = 4  # meshes that count
_COARSE = 0.1  # P₀, as a share of the value
_TRUST = 5.0  # the weight of the sizes below against the values' own scatter, in meshes
_REJECTED = 9.0  # the mean squared stray, in variances, beyond which the model does not hold
_SIGMAS = 2.4


@dataclass(frozen=True)
class ErrorModel:
    """Standard deviations."""

    slope: float
    """Of k."""
    bend: float
    """Of q."""
    power: float
    """n itself."""
    scatter: float
    """Of the noise, over P."""
    noise: float
    """Of the noise, over the reading's own figure for it."""


STRESS = {2: ErrorModel(0.05, 0.14, 1.0, 0.027, 0.4), 3: ErrorModel(0.07, 0.22, 2.5, 0.022, 1.8)}
MOTION = ErrorModel(1.6, 0.1, 1.0, 0.35, 0.0)


def fit(
    model: ErrorModel, values: Floats, indicators: Floats, noises: Floats, scale: float
) -> tuple[float, float]:
    """The limit and half its band's width, from one or more meshes, coarsest first."""
    last, count = values[-1], min(len(values), _LATEST)
    values, first, noises = (
        np.asarray(each)[-count:] / scale for each in (values - last, indicators, noises)
    )
    first = first.clip(min=1e-9)
    second = model.bend * first * (first / _COARSE).clip(max=10) ** model.power
    own = (model.scatter * first) ** 2 + (model.noise * noises) ** 2 + (second / 2) ** 2
    inverse = np.linalg.inv(model.slope**2 * np.outer(first, first) + np.outer(second, second) + np.diag(own))
    variance = 1 / inverse.sum()
    limit = variance * inverse.sum(axis=0) @ values
    stray = (values - limit) @ inverse @ (values - limit)
    if count > 1 and stray > _REJECTED * (count - 1):
        # A coarser mesh missed something altogether, so it says nothing about the limit.
        shorter = fit(model, last + scale * values[1:], scale * first[1:], scale * noises[1:], scale)
        return shorter[0], max(shorter[1], float(scale * abs(values[-2])))
    deviation = np.sqrt(variance * (_TRUST + stray) / (_TRUST + count - 1))
    return float(last + scale * limit), float(scale * _SIGMAS * deviation)
