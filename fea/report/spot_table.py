"""The table of spots, as text and tones, for the terminal, the report and a notebook."""

import math
from collections.abc import Iterator

from fea.assessment.entries import Check
from fea.case.formatting import Units, figure
from fea.report import phrases
from fea.report.phrases import Tone
from fea.results.ranking import RankedSpot, Ranking

Cell = tuple[str, Tone | None]
_EMPTY: Cell = ("", None)
_PRINCIPAL = "principal"
_FOOTNOTES = {
    _PRINCIPAL: "principal: the formula gives the principal stress, so that is what is compared.",
    "*": "* By hand.",
}


def spot_table(
    ranking: Ranking, units: Units, *, by_hand: bool = False, width: float = math.inf
) -> tuple[list[list[Cell]], list[str]]:
    """The rows, the headings first, and their footnotes. A column that would be empty is left out.

    A table wider than `width` has its last heading shortened, and then loses the hand values or the formulas.
    """
    headings = ("By hand", "Formula", "") if by_hand else ("FE ± error", "Hand", "FE − hand")
    rows = [row for spot in ranking.spots for row in _rows(spot, units, by_hand)]
    kept = [column for column in range(5) if any(row[column][0] for row in rows)]
    head: list[Cell] = [(text, None) for text in ("Spot", *headings, "Safety factor")]
    if _width([head, *rows], kept) > width:
        head[4] = ("Safety", None)
    if _width([head, *rows], kept) > width:
        head[4] = ("Safety factor", None)
        kept = [column for column in kept if column != 2]
    texts = [row[column][0] for row in rows for column in kept[1:]]
    notes = [note for mark, note in _FOOTNOTES.items() if any(text.endswith(mark) for text in texts)]
    return [[row[column] for column in kept] for row in (head, *rows)] if rows else [], notes


def _width(rows: list[list[Cell]], columns: list[int]) -> int:
    return sum(max(len(row[column][0]) for row in rows) + 2 for column in columns) - 2


def _rows(spot: RankedSpot, units: Units, by_hand: bool) -> Iterator[list[Cell]]:
    """One, and one more for each further hand value."""
    value = _value(spot, units)
    compared = [_compared(spot, field, check, units) for field, check in spot.checks]
    if spot.line and by_hand:
        compared = [((spot.line.source.replace("user", "your value"), None), _EMPTY)]
    elif spot.line:
        value = f"{value[0]}*" if value[0] and spot.error is None else value[0], None
    elif spot.status not in ("converged", "singular", ""):
        compared = [(_EMPTY, (phrases.spoken(spot.status), phrases.TONES[spot.status])), *compared]
    for count, (hand, verdict) in enumerate(compared or [(_EMPTY, _EMPTY)]):
        own = [(spot.name, None), value, _factor(spot, by_hand)] if not count else [_EMPTY] * 3
        yield [own[0], own[1], hand, verdict, own[2]]


def _value(spot: RankedSpot, units: Units) -> Cell:
    if spot.value is None:
        return ("singular", "caution") if spot.status else _EMPTY
    if not spot.error or not spot.value:
        return units.amount(spot.value, spot.unit, spot.error), None
    # Four figures will do here. The error is rounded up to the last of them, if it is less.
    shown, (factor, unit) = units.shown(spot.value, spot.unit), units.scale(spot.unit)
    place = math.floor(math.log10(abs(shown) or 1.0)) - 3
    if spot.error * factor >= 10.0 ** (place + 1) or not -7 <= place <= 0:
        return units.amount(spot.value, spot.unit, spot.error), None
    band = math.ceil(spot.error * factor / 10.0**place) * 10.0**place
    return f"{shown:.{-place}f} ± {band:.{-place}f} {unit}", None


def _compared(spot: RankedSpot, field: str, check: Check, units: Units) -> tuple[Cell, Cell]:
    is_other = field != spot.field and field.startswith(_PRINCIPAL)
    hand = _PRINCIPAL if is_other else figure(units.shown(check.expected, spot.unit))
    gap = "" if check.verdict == "outside_range" else phrases.difference(check)
    return (hand, None), (f"{phrases.spoken(check.verdict)} {gap}".strip(), phrases.TONES[check.verdict])


def _factor(spot: RankedSpot, by_hand: bool) -> Cell:
    if (
        not all(each.in_range for each in spot.factors)
        and not spot.fails
        and not any(each.kind == "fatigue" for each in spot.counted)
    ):
        return "fatigue not shown", "caution"
    if not (factor := spot.factor):
        is_bounded = spot.line and phrases.is_bounded(spot.line)
        return _EMPTY if not is_bounded else ("not met", "bad") if spot.fails else ("met", "good")
    text = f"{phrases.factor_value(factor.value)} {factor.kind}" + (
        "*" if factor.by_hand and not by_hand else ""
    )
    return text, "bad" if spot.fails else "caution" if factor.undecided else None
