"""A shaft's diagrams, one below another under its outline, as inline SVG."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import accumulate

from fea.case.formatting import Units
from fea.report.chart import COLOURS, Scale
from fea.report.page import render
from fea.results.ranking import Ranking
from fea.results.record import Record
from fea.runtime.entries import Curve, Profile

_LEFT, _RIGHT, _OUTLINE, _PANEL, _GAP = 78, 780, 190, 112, 42
_NAME = 12  # the width of an upright name
_SAFETY = "Safety factor"
_HIGHEST = 30  # times the least safety factor: where its axis ends


@dataclass(frozen=True)
class Trace:
    """Points of one panel, in its display units: a line, or `open` or `filled` dots."""

    label: str
    points: Sequence[tuple[float, float]]
    colour: str
    style: str


@dataclass(frozen=True)
class Panel:
    """One diagram."""

    title: str
    y: Scale
    traces: Sequence[Trace]


def is_along_shaft(record: Record, profile: Profile) -> bool:
    """Whether a profile is one of those that `shaft_chart` draws."""
    return record.outline is not None and profile.x_label == "z"


def shaft_chart(record: Record, ranking: Ranking) -> str:
    """Beam theory as lines and finite elements as dots. Empty for a part that is no shaft."""
    if not record.outline:
        return ""
    units = Units.of(record.case)
    length, unit = units.scale("mm")
    diagrams = {
        units.label(each.y_label, each.y_unit): list(_traces(each, units))
        for each in record.profiles
        if is_along_shaft(record, each)
    }
    if factors := [*diagrams.pop(_SAFETY, ()), *_factors(ranking, length)]:
        diagrams[_SAFETY] = factors
    panels = [
        _panel(title, traces, _OUTLINE + _GAP + n * (_PANEL + _GAP))
        for n, (title, traces) in enumerate(diagrams.items())
    ]
    x = Scale(0.0, record.outline.x[-1] * length, _LEFT, _RIGHT, log=False)
    # To scale, unless the shaft is too stout or too slender to draw so.
    widest = max(record.outline.y)
    across = min(max((_RIGHT - _LEFT) / record.outline.x[-1], 14 / widest), 45 / widest)
    spots = [(x.at(s.location[2] * length), s) for s in ranking.spots if s.location and s.factor]
    spots.sort(key=lambda each: each[0])
    names = spread([at for at, _ in spots], _NAME, _RIGHT + _NAME)
    return render(
        "shaft.html",
        x=x,
        x_label=f"z ({unit})",
        outline=[
            (x.at(z * length), radius * across)
            for z, radius in zip(record.outline.x, record.outline.y, strict=True)
        ],
        half=widest * across,
        supports=[x.at(each.centre[2] * length) for each in record.reactions],
        loads=sorted({x.at(each.centre[2] * length) for each in record.loads if each.on}),
        spots=[(at, name_at, spot) for (at, spot), name_at in zip(spots, names, strict=True)],
        governing=ranking.governing,
        panels=panels,
        height=panels[-1].y.start + 38,
    )


def spread(places: Sequence[float], gap: float, end: float) -> list[float]:
    """Sorted places, moved until they are `gap` apart and none lies beyond `end`."""
    apart = accumulate(places, lambda last, place: max(place, last + gap))
    return [min(place, end - gap * (len(places) - n)) for n, place in enumerate(apart, 1)]


def _traces(profile: Profile, units: Units) -> Iterator[Trace]:
    across, up = units.scale(profile.x_unit)[0], units.scale(profile.y_unit)[0]
    by_hand = [curve.label for curve in profile.curves if curve.by_hand]

    def trace(curve: Curve) -> Trace:
        points = [(x * across, y * up) for x, y in zip(curve.x, curve.y, strict=True)]
        colour = COLOURS[by_hand.index(curve.label.removesuffix(", FE"))]
        return Trace(curve.label * curve.by_hand, points, colour, "line" if curve.by_hand else "filled")

    return map(trace, profile.curves)


def _factors(ranking: Ranking, length: float) -> Iterator[Trace]:
    """Each spot's, by finite elements and by hand, and the one that is required."""
    placed = [
        (spot.location[2] * length, each) for spot in ranking.spots if spot.location for each in spot.factors
    ]
    placed += [(s.location[2] * length, each) for s in ranking.spots if s.location for each in s.hand_factors]
    for colour, kind in zip(COLOURS, ("yield", "fatigue", "limit"), strict=False):
        for by_hand in (False, True):
            if points := [
                (z, each.value) for z, each in placed if (each.kind, each.by_hand) == (kind, by_hand)
            ]:
                yield Trace(
                    f"{kind}, {'hand' if by_hand else 'FE'}", points, colour, "open" if by_hand else "filled"
                )
    if required := max((each.required for _, each in placed), default=0):
        yield Trace("required", [(-math.inf, required), (math.inf, required)], COLOURS[-1], "line")


def _panel(title: str, traces: Sequence[Trace], top: float) -> Panel:
    values = [y for trace in traces for _, y in trace.points]
    if title != _SAFETY:
        return Panel(title, Scale.over([0.0, *values], top + _PANEL, top), traces)
    shown = [value for value in values if 0 < value <= _HIGHEST * min(filter(None, values))]
    return Panel(title, Scale.over([1.0, *shown], top + _PANEL, top, log=True), traces)
