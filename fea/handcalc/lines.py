"""A formula's estimate as a line of the record."""

import math
import sys

from fea.entries import Entry, Figure
from fea.handbook.estimate import Estimate

UNLIMITED = sys.float_info.max
"""Stands for an infinite life or factor, which JSON cannot hold."""


class HandResult(Entry):
    """A hand calculation that stands by itself, such as a key's pressure or a fatigue safety factor."""

    name: str
    source: str
    value: float
    unit: str
    predicts: str = ""
    formula: str = ""
    worked: str = ""
    reference: str = ""
    outside_range: str = ""
    note: str = ""
    error: float | None = None
    """Set when the value rests on a converged stress."""
    at_most: float | None = None
    at_least: float | None = None
    published: tuple[Figure, ...] = ()

    @property
    def exceeded(self) -> bool:
        too_high = self.at_most is not None and self.value > self.at_most
        return too_high or (self.at_least is not None and self.value < self.at_least)


def in_result_units(value: float, unit: str) -> tuple[float, str]:
    return (value * 1e-3, "N·m") if unit == "N·mm" else (value, unit)


def stand_alone(
    name: str,
    estimate: Estimate,
    *,
    at_most: float | None = None,
    at_least: float | None = None,
    error: float | None = None,
) -> HandResult:
    """The bounds and the error are in the estimate's own unit."""
    factor, unit = in_result_units(1.0, estimate.unit)
    unlimited = math.isinf(estimate.value)
    return HandResult(
        name=name,
        source=estimate.source,
        value=math.copysign(UNLIMITED, estimate.value) if unlimited else estimate.value * factor + 0.0,
        unit=unit,
        predicts=estimate.predicts,
        formula=estimate.formula,
        worked=estimate.worked,
        reference=estimate.reference,
        outside_range=estimate.outside_range,
        note=f"Unlimited. {estimate.note}".strip() if unlimited else estimate.note,
        error=None if error is None or unlimited or not math.isfinite(error) else error * factor,
        at_most=None if at_most is None else at_most * factor,
        at_least=None if at_least is None else at_least * factor,
    )
