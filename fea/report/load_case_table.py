"""The table of quantities against load cases, for the terminal and the report."""

from fea.assessment.entries import QuantityResult
from fea.case.formatting import Units
from fea.report.phrases import Tone, value
from fea.results.record import Record

Cell = tuple[str, Tone | None]


def load_case_table(record: Record, units: Units) -> tuple[list[str], dict[str, list[Cell]]]:
    """Quantities against load cases: the headings of its columns, and its rows. The more numerous go down."""
    names = [each["name"] for each in record.case.get("load_case", ())]
    rows = {
        name: [_cell(quantity, load_case, units) for load_case in names]
        for name, quantity in record.quantities.items()
        if quantity.load_case in names and len(names) > 1
    }
    if 0 < len(rows) < len(names):
        return list(rows), dict(zip(names, map(list, zip(*rows.values(), strict=True)), strict=True))
    return names, rows


def _cell(quantity: QuantityResult, load_case: str, units: Units) -> Cell:
    is_reported = load_case == quantity.load_case
    if not (one := quantity.load_cases.get(load_case, quantity if is_reported else None)):
        return "–", None
    is_worst = is_reported and bool(quantity.load_cases)
    fails = one.status == "unconverged" or bool(one.safety and one.safety.exceeded)
    return value(one, units) + (" *" if is_worst else ""), "bad" if fails else "caution" if is_worst else None
