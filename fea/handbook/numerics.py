"""Scalar tools. Importing SciPy's would take most of the time that a hand calculation may last."""

import math
from collections.abc import Callable, Sequence
from itertools import pairwise


def polynomial(coefficients: Sequence[float], x: float) -> float:
    """c₀ + c₁x + c₂x² + …"""
    return sum(c * x**power for power, c in enumerate(coefficients))


def interpolate(table: Sequence[tuple[float, float]], x: float) -> float:
    """Linear interpolation between rows of rising x; the first or last value beyond them."""
    for (x0, y0), (x1, y1) in pairwise(table):
        if x <= x1:
            return y0 + (y1 - y0) * max(x - x0, 0) / (x1 - x0)
    return table[-1][1]


def highest(function: Callable[[float], float], low: float, high: float, samples: int = 60) -> float:
    """The argument of a function's maximum: a scan brackets it, then a golden-section search refines it."""
    step = (high - low) / samples
    best = max((low + i * step for i in range(samples + 1)), key=function)
    low, high = max(low, best - step), min(high, best + step)
    golden = (math.sqrt(5) - 1) / 2
    for _ in range(40):
        left, right = high - golden * (high - low), low + golden * (high - low)
        low, high = (low, right) if function(left) >= function(right) else (left, high)
    return max(best, (low + high) / 2, key=function)
