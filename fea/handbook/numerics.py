"""Small numerical tools. Importing SciPy's or NumPy's would take longer than any hand calculation."""

import math
from collections.abc import Callable, Sequence
from functools import reduce
from itertools import pairwise
from operator import mul

_DEPENDENT = 1e-13  # of the longest vector: what rounding leaves of one that the others span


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


def dot(first: Sequence[float], second: Sequence[float]) -> float:
    """The scalar product."""
    return math.fsum(map(mul, first, second))


def least_squares(columns: Sequence[Sequence[float]], target: Sequence[float]) -> list[float]:
    """The shortest x that minimises |A x − target|, by a complete orthogonal decomposition of A."""
    span = _orthonormal(columns)
    rows = [[dot(unit, column) for column in columns] for unit in span]
    solution = [0.0] * len(columns)
    # Each row is met along the part of it that is normal to those before, which leaves them met.
    for row, unit, way in zip(rows, span, _orthonormal(rows, pivoting=False), strict=True):
        step = (dot(unit, target) - dot(row, solution)) / dot(row, way)
        solution = [x + step * along for x, along in zip(solution, way, strict=True)]
    return solution


def _orthonormal(vectors: Sequence[Sequence[float]], *, pivoting: bool = True) -> list[Sequence[float]]:
    """Modified Gram-Schmidt. Pivoting takes the longest first, and leaves out those that are dependent."""

    def normal_to(vector: Sequence[float], unit: Sequence[float]) -> list[float]:
        share = dot(vector, unit)
        return [part - share * along for part, along in zip(vector, unit, strict=True)]

    left, basis = list(vectors), list[Sequence[float]]()
    least = _DEPENDENT * max((math.hypot(*vector) for vector in left), default=0.0) * pivoting
    while left:
        vector = left.pop(max(range(len(left)), key=lambda at: math.hypot(*left[at])) if pivoting else 0)
        vector = reduce(normal_to, basis, vector)  # a second time, against cancellation
        if (length := math.hypot(*vector)) <= least:
            break
        basis.append([part / length for part in vector])
        left = [normal_to(other, basis[-1]) for other in left]
    return basis
