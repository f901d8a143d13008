"""Line charts as inline SVG, sharp in print and quick to make. A template shows one as `{{ chart }}`."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from fea.case.formatting import figure, ticks
from fea.report.page import render

COLOURS = ("#0b5cad", "#c2410c", "#00795a", "#9c3a7d", "#806000", "#5b4bc4", "#4a5560")
_DIGIT = 8  # its width in a label
_LEFT, _RIGHT, _TOP, _BOTTOM = 72, 446, 10, 222


@dataclass(frozen=True)
class Series:
    """One curve of a chart, with optional markers and error bars."""

    label: str
    x: Sequence[float]
    y: Sequence[float]
    dashed: bool = False
    dots: bool = False
    errors: Sequence[float] = ()
    """Half the height of a bar at each point."""
    colour: int | None = None
    """Index into `COLOURS`. Default: the next one."""


@dataclass(frozen=True)
class ReferenceLine:
    """A horizontal line across the chart, in a band of half-width `error`."""

    label: str
    value: float
    error: float = 0.0
    dashed: bool = False
    colour: int | None = None


@dataclass(frozen=True)
class Chart:
    """A line chart with a legend. Points that are not finite are left out."""

    title: str
    x_label: str
    y_label: str
    series: Sequence[Series]
    levels: Sequence[ReferenceLine] = ()
    log_x: bool = False
    note: str = ""

    def __html__(self) -> str:
        points = [self._points(series) for series in self.series]
        levels = [level for level in self.levels if math.isfinite(level.value + level.error)]
        spans = [(y, error) for line in points for _, y, error in line] + [(v.value, v.error) for v in levels]
        x = Scale.over([x for line in points for x, _, _ in line], _LEFT, _RIGHT, log=self.log_x)
        y = Scale.over([value + sign * error for value, error in spans for sign in (-1, 1)], _BOTTOM, _TOP)
        keys: list[Series | ReferenceLine] = [*self.series, *levels]
        colours = [
            COLOURS[(n if key.colour is None else key.colour) % len(COLOURS)] for n, key in enumerate(keys)
        ]
        return render("chart.html", chart=self, points=points, levels=levels, x=x, y=y, colours=colours)

    def _points(self, series: Series) -> list[tuple[float, float, float]]:
        errors = series.errors or [0.0] * len(series.x)
        points = zip(series.x, series.y, errors, strict=True)
        return [point for point in points if math.isfinite(sum(point)) and (point[0] > 0 or not self.log_x)]


@dataclass(frozen=True)
class Scale:
    """An axis: values from `low` to `high`, or their logarithms, are drawn from `start` to `end`."""

    low: float
    high: float
    start: float
    end: float
    log: bool

    @classmethod
    def over(cls, values: Sequence[float], start: float, end: float, *, log: bool = False) -> "Scale":
        """The scale which holds all the values, with a margin."""
        spread = [math.log10(value) if log else value for value in values] or [0.0]
        low, high = min(spread), max(spread)
        # Not so fine a scale that rounding looks like a trend.
        pad = max(0.06 * (high - low), 0.05 if log else 1e-4 * max(abs(low), abs(high))) or 1.0
        return cls(low - pad, high + pad, start, end, log)

    def at(self, value: float) -> float:
        """Where a value is drawn."""
        share = ((math.log10(value) if self.log else value) - self.low) / (self.high - self.low)
        return round(self.start + share * (self.end - self.start), 1)

    def within(self, value: float) -> float:
        """As `at`, but no further than the axis's ends."""
        return sorted((self.start, self.at(value), self.end))[1]

    @property
    def ticks(self) -> list[tuple[float, str]]:
        """Their places and labels: fewer on a short axis."""
        values = ticks(self.low, self.high, 7 if abs(self.end - self.start) > 150 else 6)
        if self.log:
            steps = (1, 2, 5) if self.high - self.low < 2.2 else (1,)
            decades = range(math.floor(self.low), math.ceil(self.high))
            values = [step * 10.0**decade for decade in decades for step in steps]
            values = [value for value in values if self.low <= math.log10(value) <= self.high]
            if len(values) < 3:
                values = ticks(10**self.low, 10**self.high, 5)
        marks = [(self.at(value), figure(value, 7)) for value in values]
        return _apart(marks) if self.end > self.start else marks  # an upright axis runs backwards


def _apart(marks: Sequence[tuple[float, str]]) -> list[tuple[float, str]]:
    """Every mark, or every second or third, so that no two labels on a level axis overlap."""

    def fits(some: Sequence[tuple[float, str]]) -> bool:
        return all(b - a >= _DIGIT * (len(left + right) / 2 + 1) for (a, left), (b, right) in pairwise(some))

    return next((list(marks[::step]) for step in range(1, len(marks) + 1) if fits(marks[::step])), [])
