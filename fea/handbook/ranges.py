"""Impossible input is refused; possible input beyond a fit's range is computed and flagged."""

import math
from dataclasses import dataclass

from fea.errors import InputError


@dataclass(frozen=True)
class Bound:
    """A quantity of the part, and the range over which a formula holds."""

    symbol: str
    value: float
    low: float
    high: float = math.inf

    @property
    def holds(self) -> bool:
        """Whether the value is within the range, its ends included."""
        # A part drawn exactly on a bound must not fall outside it by rounding.
        return self.low * (1 - 1e-9) <= self.value <= self.high * (1 + 1e-9)

    def __str__(self) -> str:
        if math.isinf(self.high):
            return f"{self.symbol} ≥ {self.low:g}"
        return f"{self.low:g} ≤ {self.symbol} ≤ {self.high:g}"


def stated(*bounds: Bound) -> str:
    """Text for `Estimate.valid_for`."""
    return ", ".join(map(str, bounds))


def passed(*bounds: Bound) -> str:
    """Text for `Estimate.outside_range`: empty when every bound holds."""
    return "; ".join(f"{b.symbol} = {b.value:.3g}, but the formula needs {b}" for b in bounds if not b.holds)


def require_positive(**values: float) -> None:
    """Raise InputError, naming the argument, unless each value is finite and above zero."""
    for name, value in values.items():
        if not 0 < value < math.inf:
            raise InputError(f"{name} is {value:g}, but the formula needs a value above zero.")


def require_below(name: str, value: float, limit_name: str, limit: float) -> None:
    """Raise InputError unless 0 ≤ value < limit."""
    if not 0 <= value < limit:
        raise InputError(f"{name} is {value:g}: make it at least 0 and less than {limit_name} ({limit:g}).")


def require_fillet(radius: float) -> None:
    """Raise InputError for a sharp corner, whose stress is singular and so has no Kt."""
    if not radius > 0:
        raise InputError(
            "A sharp corner has no stress concentration factor: give a fillet radius above zero."
        )
