"""From a quantity's values on finer and finer meshes to its limit, by Richardson's extrapolation."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from fea.convergence.settings import RICHARDSON


@dataclass(frozen=True)
class Sample:
    """A value on one mesh."""

    size: float
    """Relative to the other samples'."""
    value: float
    noise: float = 0.0
    """The standard deviation of the value among meshes of this size."""


@dataclass(frozen=True)
class Limit:
    """An extrapolated value, the half-width of its band, and the order of convergence."""

    value: float
    error: float
    order: float | None
    """As observed. None when the values oscillate, or differ by no more than their noise."""


def extrapolate(samples: Sequence[Sample]) -> Limit:
    """Richardson's extrapolation on two or more samples, coarsest first, guarded against noise."""
    limit = _extrapolated(_spaced(samples))
    # A mesh too like the last to show a trend still shows how far the value jumps.
    is_alike = samples[-2].size < RICHARDSON.apart * samples[-1].size
    return (
        replace(limit, error=max(limit.error, abs(samples[-1].value - samples[-2].value)))
        if is_alike
        else limit
    )


def _extrapolated(chosen: Sequence[Sample]) -> Limit:
    middle, fine = chosen[-2:]
    ratio, step = middle.size / fine.size, fine.value - middle.value
    if len(chosen) == 2:
        return Limit(
            fine.value,
            float(
                np.hypot(
                    RICHARDSON.two_mesh_safety * step / (ratio**RICHARDSON.formal_order - 1),
                    RICHARDSON.coverage * fine.noise,
                )
            ),
            None,
        )
    coarse = chosen[0]
    first, scatter = middle.value - coarse.value, float(np.hypot(middle.noise, fine.noise))
    order = None
    if first * step > 0 and abs(step) > scatter:
        order = observed_order([sample.size for sample in chosen], step / first)
    # What is left is judged from each step, so that two values which agree by chance do not close the band.
    slowest = RICHARDSON.formal_order if order is None else float(np.clip(order, *RICHARDSON.band_orders))
    if abs(first) < np.hypot(coarse.noise, middle.noise):
        slowest = max(slowest, RICHARDSON.limit_orders[0])
    left = max(
        abs(step) / (ratio**slowest - 1),
        abs(first + step) / ((coarse.size / fine.size) ** RICHARDSON.band_orders[1] - 1),
    )
    correction = 0.0
    if order is not None:
        trusted = step**2 / (step**2 + 2 * scatter**2)
        correction = trusted * step / (ratio ** float(np.clip(order, *RICHARDSON.limit_orders)) - 1)
    return Limit(
        fine.value + correction,
        float(np.hypot(RICHARDSON.safety * left, RICHARDSON.coverage * fine.noise)),
        order,
    )


def observed_order(sizes: Sequence[float], step_ratio: float) -> float:
    """The p for which a + b·size^p at three sizes has this ratio of its second step to its first."""
    coarse, middle, fine = np.array(sizes) / sizes[1]

    def miss(order: float) -> float:
        order = order or 1e-9
        return float((fine**order - middle**order) / (middle**order - coarse**order) - step_ratio)

    low, high = -3.0, 8.0
    for _ in range(40):  # by bisection: loading scipy.optimize takes longer than a small study's solve
        low, high = (order, high) if miss(order := (low + high) / 2) > 0 else (low, order)
    return round(low, 9)


def _spaced(samples: Sequence[Sample]) -> list[Sample]:
    """The last three that are well apart in size, or failing that the first, a middle one and the last."""
    chosen = [samples[-1]]
    for sample in samples[-2::-1]:
        if sample.size >= RICHARDSON.apart * chosen[0].size:
            chosen.insert(0, sample)
    if len(chosen) >= 3:
        return chosen[-3:]
    if len(samples) < 3:
        return list(samples)
    between = np.sqrt(samples[0].size * samples[-1].size)
    return [
        samples[0],
        min(samples[1:-1], key=lambda sample: abs(np.log(sample.size / between))),
        samples[-1],
    ]
