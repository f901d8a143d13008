"""A sweep's charts: FE, hand and published values, limits and mass, against the swept parameter."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Literal, NamedTuple

from fea.case.fields import field_title
from fea.case.formatting import Units
from fea.report import phrases
from fea.report.chart import Chart, Series
from fea.results.record import Record
from fea.sweeps.outcome import Sweep, SweepPoint

_MOST_APART = 6  # families of points that get a chart each; more share one
_COLOURS = {"fe": (0,), "limit": (1,), "hand": (2, 3, 5), "published": (4, 6)}


class Mark(NamedTuple):
    """One value of one curve."""

    role: Literal["fe", "hand", "published", "limit"]
    label: str
    value: float
    error: float | None = None


@dataclass(frozen=True)
class _Abscissa:
    """The swept key along the x axis."""

    key: str
    label: str
    places: dict[str, float] = field(default_factory=dict)
    note: str = ""


def charts(sweep: Sweep) -> dict[str, list[Chart]]:
    """The charts by heading, against one swept key. The other keys part the points into families."""
    solved = [point for point in sweep.points if point.record]
    records = [point.record for point in solved if point.record]
    if not solved:
        return {}
    units = Units(sweep.units)
    across = _abscissa(solved, units)
    families: dict[str, list[SweepPoint]] = {}
    for point in sorted(solved, key=lambda point: across.places[point.settings[across.key].text]):
        others = (f"{key} = {one.text}" for key, one in point.settings.items() if key != across.key)
        families.setdefault(", ".join(others), []).append(point)

    def drawn(name: str, y_name: str, unit: str, marks: Callable[[Record], Iterator[Mark]]) -> list[Chart]:
        shown, y_label = partial(units.shown, unit=unit), units.label(y_name, unit)
        if len(families) <= _MOST_APART:
            lines = {family: _series(points, across, marks, shown) for family, points in families.items()}
        else:
            each = enumerate(families.items())
            lines = {
                "": [s for n, (f, points) in each for s in _series(points, across, marks, shown, (n, f))]
            }
        return [
            Chart(", ".join(filter(None, [name, family])), across.label, y_label, series, note=across.note)
            for family, series in lines.items()
            if series
        ]

    quantities = {name: one for record in records for name, one in record.quantities.items()}
    lines = (line for record in records for line in record.hand)
    by_hand = {
        line.name: line.unit
        for line in lines
        if line.published or (line.at_most, line.at_least) != (None, None)
    }
    found = {
        "FE and hand values": [
            chart
            for name, one in quantities.items()
            for chart in drawn(name, field_title(one.field or name), one.unit, partial(_quantity, name))
        ],
        "Mass": drawn("Mass", "Mass", "kg", _mass),
        "Checks by hand": [
            chart for name, unit in by_hand.items() for chart in drawn(name, name, unit, partial(_hand, name))
        ],
    }
    return {heading: listed for heading, listed in found.items() if listed}


def _abscissa(points: Sequence[SweepPoint], units: Units) -> _Abscissa:
    """The key with the most values, and one that is a number before one that is not."""

    def merit(key: str) -> tuple[bool, bool, int]:
        count = len({point.settings[key].text for point in points})
        return count > 1, all(point.settings[key].number is not None for point in points), count

    key = max(reversed(list(points[0].settings)), key=merit)
    settings = {point.settings[key].text: point.settings[key] for point in points}
    if merit(key)[1]:
        unit = points[0].settings[key].unit
        places = {text: units.shown(one.number or 0.0, unit) for text, one in settings.items()}
        return _Abscissa(key, units.label(key, unit), places)
    places = {text: number for number, text in enumerate(settings, 1)}
    return _Abscissa(key, key, places, "; ".join(f"{number}: {text}" for text, number in places.items()))


def _series(
    points: Sequence[SweepPoint],
    across: _Abscissa,
    marks: Callable[[Record], Iterator[Mark]],
    shown: Callable[[float], float],
    family: tuple[int, str] | None = None,
) -> list[Series]:
    """Coloured by role; or by the family's number, where families share a chart."""
    curves: dict[tuple[str, str], list[tuple[float, float, float]]] = {}
    for point in points:
        x = across.places[point.settings[across.key].text]
        for mark in marks(point.record) if point.record else ():
            dot = (x, shown(mark.value), shown(mark.error or 0.0) - shown(0.0))
            curves.setdefault((mark.role, mark.label), []).append(dot)
    found, used = [], dict.fromkeys(_COLOURS, 0)
    for (role, label), dots in curves.items():
        colour = family[0] if family else _COLOURS[role][used[role] % len(_COLOURS[role])]
        used[role] += 1
        xs, ys, errors = zip(*dots, strict=True)
        name = f"{label}, {family[1]}" if family else label
        dashed, marked = role in ("hand", "published"), role in ("fe", "published")
        found.append(Series(name, xs, ys, dashed=dashed, dots=marked, errors=errors, colour=colour))
    return found


def _quantity(name: str, record: Record) -> Iterator[Mark]:
    if not (quantity := record.quantities.get(name)):
        return
    if quantity.value is not None:
        caveat = "" if quantity.status == "converged" else f", {phrases.spoken(quantity.status)}"
        yield Mark("fe", f"FE, with its error band{caveat}", quantity.value, quantity.error)
    for count, check in enumerate(quantity.checks, 1):
        source = f"your value {count}" if check.source == "user" else check.source
        caveat = ", outside its range" if check.verdict == "outside_range" else ""
        yield Mark("hand", f"By hand: {source}{caveat}", check.expected)
    yield from (Mark("published", f"Published: {one.source}", one.value) for one in quantity.published)
    if margin := quantity.safety:
        side = -1 if (quantity.value or 0) < 0 and margin.reference is None else 1  # a limit bounds the size
        yield Mark("limit", margin.against.capitalize(), side * margin.allowed)


def _hand(name: str, record: Record) -> Iterator[Mark]:
    for line in (line for line in record.hand if line.name == name):
        yield Mark("hand", f"By hand: {line.source}", line.value, line.error)
        yield from (Mark("published", f"Published: {one.source}", one.value) for one in line.published)
        limits = {"At most": line.at_most, "At least": line.at_least}
        yield from (Mark("limit", label, limit) for label, limit in limits.items() if limit is not None)


def _mass(record: Record) -> Iterator[Mark]:
    if record.mass:
        yield Mark("fe", "Whole", sum(record.mass.values()))
    if len(record.mass) > 1:
        yield from (Mark("hand", body, kg) for body, kg in record.mass.items())
