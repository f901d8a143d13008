"""A result as rows of numbers: its quantities, their convergence histories, and those as CSV."""

import csv
import io
import re
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from fea.assessment.entries import QuantityResult
from fea.results.record import Record
from fea.runtime.entries import BandTerm

Cell = str | float | bool | None
HISTORY_COLUMNS = ("quantity", "load_case", "mesh", "size_mm", "dofs", "value", "change", "unit")
LIMIT_COLUMNS = ("order", "extrapolated", "error", "status", "largest_term")
# A spreadsheet runs a cell that starts with one of these. Some start a new cell at a semicolon or a tab.
_FORMULA = re.compile(r"(^|[;\t\r\n])(?=[\s\"]*[=+\-@＝＋－＠])")


def in_each_load_case(record: Record) -> Iterator[tuple[str, QuantityResult]]:
    """Each quantity, once for each load case in which it was read."""
    for name, worst in record.quantities.items():
        yield from ((name, one) for one in worst.load_cases.values() or [worst])


def changes(quantity: QuantityResult) -> list[float | None]:
    """On each mesh, the value's change from the mesh before, as a share of the value. None on the first."""
    values = [step.value for step in quantity.history]
    return [(now - values[n - 1]) / abs(now) if n and now else None for n, now in enumerate(values)]


def observed_order(quantity: QuantityResult) -> float | None:
    """The order of convergence, or a singular value's exponent. Changes that do not shrink have none."""
    return quantity.order if quantity.value is None or (quantity.order or 0.0) > 0 else None


def largest_term(quantity: QuantityResult) -> BandTerm | None:
    """The term that adds most to the error band. None where no terms are stored."""
    return max(quantity.error_terms, key=quantity.error_terms.__getitem__, default=None)


def history_rows(record: Record) -> list[dict[str, Cell]]:
    """One for each quantity and mesh, in the units of result.json. The last mesh's has the limit too."""
    rows = []
    for name, one in in_each_load_case(record):
        for mesh, (step, change) in enumerate(zip(one.history, changes(one), strict=True), 1):
            own = (name, one.load_case, mesh, step.size, step.dofs, step.value, change, one.unit)
            is_last = mesh == len(one.history)
            last = observed_order(one), one.value, one.error, one.status, largest_term(one)
            limit = last if is_last else (None,) * len(last)
            rows.append(dict(zip(HISTORY_COLUMNS + LIMIT_COLUMNS, (*own, *limit), strict=True)))
    return rows


def quantity_rows(record: Record) -> list[dict[str, Any]]:
    """One for each quantity, with its first hand value."""
    return [
        {
            **{key: getattr(one, key) for key in ("value", "error", "unit", "status", "field", "load_case")},
            **dict(zip("xyz", one.location or (None,) * 3, strict=True)),
            "safety_factor": one.safety and one.safety.factor,
            **{key: getattr(check, key, None) for key in ("source", "expected", "difference", "verdict")},
        }
        for one in record.quantities.values()
        for check in one.checks[:1] or [None]
    ]


def csv_text(names: Sequence[str], rows: Iterable[Iterable[Cell]]) -> str:
    """A table in which no text can be taken for a spreadsheet's formula."""
    text = io.StringIO()
    csv.writer(text).writerows(map(_written, row) for row in (names, *rows))
    return text.getvalue()


def _written(cell: Cell) -> str:
    if isinstance(cell, str):
        return _FORMULA.sub(r"\1'", cell)
    if isinstance(cell, bool):
        return str(cell).lower()
    return "" if cell is None else f"{cell:.10g}"
