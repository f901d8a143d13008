"""A sweep's folder: each point as it is finished, then sweep.csv."""

import dataclasses
from collections.abc import Iterator
from pathlib import Path

from pydantic_core import to_json

from fea.errors import InputError
from fea.results.record import FORMAT, Record
from fea.results.store import (
    DESIGN,
    SWEEP,
    as_json,
    check_folder,
    check_ours,
    read_record,
    shelve,
    write_whole,
)
from fea.results.tables import Cell, csv_text
from fea.sweeps.outcome import Sweep, SweepPoint

POINTS = "points"


class StoredPoints:
    """Each solved point's result.json, named by its fingerprint."""

    def __init__(self, folder: Path) -> None:
        check_folder(folder)
        for name in (SWEEP, DESIGN):
            check_ours(folder / name)
        self._folder = folder / POINTS
        if self._folder.is_file():
            raise InputError(f"Cannot keep the points in '{self._folder}', a file. Choose another --out.")

    def get(self, fingerprint: str) -> Record | None:
        """The record kept under this fingerprint, if it can be read."""
        try:
            return read_record(self._folder / f"{fingerprint}.json")
        except (OSError, ValueError):  # missing or damaged: it is solved again
            return None

    def __setitem__(self, fingerprint: str, record: Record) -> None:
        write_whole(self._folder / f"{fingerprint}.json", as_json(record).encode())


def save_sweep(sweep: Sweep, folder: Path) -> None:
    """Write sweep.csv. What the folder held before moves to `earlier/N`."""
    content = as_csv(sweep).encode("utf-8-sig")  # without the mark, Excel misreads N·m
    check_ours(folder / SWEEP)
    shelve(folder)
    write_whole(folder / SWEEP, content)


def as_csv(sweep: Sweep) -> str:
    """The text of sweep.csv: a row for each point, in the units of a result."""
    rows = [dict(_cells(number, point)) for number, point in enumerate(sweep.points, 1)]
    names = [*dict.fromkeys(name for row in rows for name in row), "remarks"]
    for row, point in zip(rows, sweep.points, strict=True):
        warnings = point.record.warnings if point.record else ()
        row["remarks"] = "; ".join([*point.faults, *point.differences, *warnings])
    return csv_text(names, (map(row.get, names) for row in rows))


def sweep_as_json(sweep: Sweep) -> str:
    """What `fea sweep --json` prints: each point with its whole record, and the index of the lightest."""
    points = [
        {
            "settings": {key: dataclasses.asdict(setting) for key, setting in point.settings.items()},
            **{name: getattr(point, name) for name in ("status", "passed", "faults", "mass", "reused")},
            "result": point.record.model_dump() if point.record else None,
        }
        for point in sweep.points
    ]
    best = sweep.lightest
    lightest = next((index for index, point in enumerate(sweep.points) if point is best), None)
    content = {"format": FORMAT, "title": sweep.title, "lightest": lightest, "points": points}
    return to_json(content, indent=2, inf_nan_mode="strings").decode()


def _cells(number: int, point: SweepPoint) -> Iterator[tuple[str, Cell]]:
    yield from {"point": number, "status": point.status, "passed": point.passed}.items()
    for key, setting in point.settings.items():
        yield key, setting.text if setting.number is None else setting.number
        if setting.unit:
            yield f"{key}.unit", setting.unit
    if not (record := point.record):
        return
    yield "verdict.status", record.verdict.status
    yield "verdict.governs", record.verdict.governs
    yield "verdict.factor", least.factor if (least := record.verdict.least) else None
    yield "mass_kg", point.mass
    if len(record.mass) > 1:
        yield from ((f"mass_kg.{body}", kg) for body, kg in record.mass.items())
    for name, quantity in record.quantities.items():
        taken = name in ("point", "status", "passed", "mass_kg", "remarks") or "." in name
        column = f"result.{name}" if taken else name
        yield column, quantity.value
        yield from ((f"{column}.{key}", getattr(quantity, key)) for key in ("error", "unit", "status"))
        sources = [check.source for check in quantity.checks]
        for count, check in enumerate(quantity.checks, 1):
            source = f"{check.source}.{count}" if sources.count(check.source) > 1 else check.source
            yield f"{column}.{source}", check.expected
            yield f"{column}.{source}.verdict", check.verdict
        if quantity.safety:
            yield f"{column}.{quantity.safety.against}", quantity.safety.allowed
            yield f"{column}.safety_factor", quantity.safety.factor
        for count, figure in enumerate(quantity.published, 1):
            yield f"{column}.published.{count}", figure.value
            yield f"{column}.published.{count}.source", figure.source
    for line in record.hand:
        yield f"hand.{line.name}", line.value
        stated = {"unit": line.unit or None, "at_most": line.at_most, "at_least": line.at_least}
        yield from ((f"hand.{line.name}.{key}", value) for key, value in stated.items() if value is not None)
