"""The verdict and the table of spots in the terminal, readable at 80 columns."""

import io
from collections.abc import Sequence

from rich.console import Console
from rich.table import Table

from fea.assessment.by_hand import hand_verdict
from fea.case.formatting import Units
from fea.case.schema import Case
from fea.handcalc import completed
from fea.handcalc.lines import HandResult
from fea.report import phrases
from fea.report.conclusion import Conclusion, conclude, conclude_by_hand
from fea.report.spot_table import spot_table
from fea.report.table import STYLES, Piece, print_block, styled
from fea.results.ranking import Ranking, rank_hand, rank_result
from fea.results.record import Record

_GAP = 2


def print_summary(record: Record, console: Console) -> None:
    """Whether it holds, then one line a spot, the worst first, and each warning once."""
    ranking, units = rank_result(record), Units.of(record.case)
    _print(console, record.title, conclude(record, ranking), ranking, units, by_hand=False)
    if record.notes and not record.passed:  # a case that is known to fail says why
        console.print()
        console.print(styled(console, [(phrases.reflowed(record.notes), "dim")]))


def summary_text(record: Record) -> str:
    """The summary as plain text, 80 columns wide."""
    console = Console(file=(text := io.StringIO()), width=80, color_system=None, force_jupyter=False)
    print_summary(record, console)
    return "\n".join(line.rstrip() for line in text.getvalue().splitlines())


def print_hand_summary(case: Case, lines: Sequence[HandResult], console: Console) -> None:
    """Print the summary for the hand calculations alone."""
    if not lines:
        console.print("No hand formula fits this case. `fea list` shows the formulas.", markup=False)
        return
    case = completed(case)
    ranking, units = rank_hand(case, lines, hand_verdict(case, lines)), Units(case.study.units)
    shown = {name for spot in ranking.spots for name in spot.members} | {line.name for line in ranking.others}
    outside = (line.name for line in lines if line.outside_range and line.name in shown)
    _print(console, case.title, conclude_by_hand(ranking, units, outside), ranking, units, by_hand=True)


def _print(
    console: Console, title: str, conclusion: Conclusion, ranking: Ranking, units: Units, *, by_hand: bool
) -> None:
    if title:
        console.print(styled(console, [(title, "bold")]))
    heading = [(conclusion.sentence, f"bold {STYLES[conclusion.tone]}")]
    print_block(
        console, heading, [(label, [(text, "")]) for label, text in conclusion.facts], spaced=bool(title)
    )
    rows, footnotes = spot_table(ranking, units, by_hand=by_hand, width=console.width)
    if rows:
        headings = [(text, "dim") for text, _ in rows[0]]
        print_grid(
            console,
            [headings, *([(text, STYLES.get(tone or "", "")) for text, tone in row] for row in rows[1:])],
        )
        for note in footnotes:
            console.print(styled(console, [(note, "dim")]))
    _other_lines(console, ranking.others, units)
    remarks = [("-", [(text, "")]) for text in conclusion.remarks]
    print_block(console, [("Read before you rely on it", "bold yellow")], remarks, optional=True)


def _with_load_case(line: HandResult) -> str:
    is_named = not line.load_case or line.name.endswith(f"_{line.load_case}")
    return line.name if is_named else f"{line.name} ({line.load_case})"


def _other_lines(console: Console, lines: Sequence[HandResult], units: Units) -> None:
    """Two to a row where they fit."""
    pairs = [
        [(_with_load_case(line), ""), (units.amount(line.value, line.unit, line.error), "cyan")]
        for line in lines
    ]
    if not pairs:
        return
    width = sum(max(len(pair[column][0]) for pair in pairs) + _GAP for column in (0, 1))
    count = -(-len(pairs) // (2 if 2 * width <= console.width and len(pairs) > 3 else 1))
    rows = [[cell for pair in pairs[row::count] for cell in pair] for row in range(count)]
    print_grid(console, [[("Also by hand", "dim")], *rows])


def print_grid(
    console: Console, rows: Sequence[Sequence[Piece]], justify: str = "", *, spaced: bool = True
) -> None:
    """Aligned columns. `justify` has an `r` for each that is set to the right."""
    grid = Table.grid(padding=(0, _GAP))
    for column in range(max(map(len, rows))):
        grid.add_column(overflow="fold", justify="right" if justify[column : column + 1] == "r" else "left")
    for row in rows:
        grid.add_row(*(styled(console, [piece]) for piece in row))
    if spaced:
        console.print()
    console.print(grid)
