"""A result's details in the terminal, readable at 80 columns."""

from collections.abc import Iterable, Iterator, Sequence

from rich.console import Console
from rich.padding import Padding
from rich.table import Table
from rich.text import Text

from fea.assessment.entries import QuantityResult
from fea.case.formatting import Units
from fea.case.units import Units as Choice
from fea.handcalc.lines import HandResult
from fea.report import joint_phrases, phrases
from fea.report.load_case_table import load_case_table
from fea.results.record import Record
from fea.runtime.entries import Figure
from fea.runtime.messages import visible

Piece = tuple[str, str]
"""Plain text and its style. Nothing here is ever read as markup."""
Row = tuple[str, list[Piece]]

STYLES = {"good": "green", "caution": "yellow", "bad": "bold red"}


def print_details(record: Record, console: Console) -> None:
    """What the summary leaves out: each quantity and calculation, the peaks, the loads and the reactions."""
    units = Units.of(record.case)
    console.print()
    console.print(styled(console, [(phrases.model(record.mesh, units), "dim")]))
    if record.notes and record.passed:  # or else the summary has them
        console.print(styled(console, [(phrases.reflowed(record.notes), "")]))
    for name, quantity in record.quantities.items():
        heading = [(name, "bold"), (phrases.value(quantity, units), "bold cyan"), _judged(quantity.status)]
        print_block(console, heading, _quantity_rows(quantity, units))
    if record.hand:
        console.print()
        console.print(
            styled(console, [("By hand", "bold"), ("`fea hand --details` shows the working", "dim")])
        )
    width = max((len(line.name) for line in record.hand), default=0)
    for line in record.hand:
        _hand_line(console, line, units, min(width, 28))

    peaks = [(units.amount(s.value, "MPa"), s) for s in record.peaks if s.value is not None]
    print_block(
        console,
        [
            ("Highest finite surface peaks", "bold"),
            ("von Mises on the finest mesh, with no error band", "dim"),
        ],
        [(value, [(phrases.spot(spot, units), "")]) for value, spot in peaks],
        optional=True,
    )
    print_block(
        console,
        [("Stress singularities", "bold"), ("the mesh alone sets the stress there", "dim")],
        [("-", [(phrases.spot(s, units), ""), (phrases.cause(s), "dim")]) for s in record.singular_spots],
        optional=True,
    )
    for joint in record.joints:
        heading = [
            (joint_phrases.joint_title(joint), "bold"),
            ("on the finest mesh, with no error band", "dim"),
        ]
        print_block(
            console, heading, [(label, [(text, "")]) for label, text in joint_phrases.joint(joint, units)]
        )
    shown = f"The peaks, loads and reactions are of load case {record.load_case}" if record.load_case else ""
    print_block(console, [("Model", "bold"), (shown, "dim")], _model_rows(record, units))
    _load_cases(console, record, units)


def print_working(lines: Sequence[HandResult], console: Console, units: Choice = "si") -> None:
    """Each hand calculation with its numbers put in. `units` is the case's `study.units`."""
    for line in lines:
        _hand_block(console, line, Units(units))


def _load_cases(console: Console, record: Record, units: Units) -> None:
    """Quantities against load cases, in as many blocks of columns as the width needs."""
    names, rows = load_case_table(record, units)
    if not rows:
        return
    widest = max(len(text) for text in (*names, *(text for row in rows.values() for text, _ in row))) + 2
    count = max((console.width - max(map(len, ["Load case", *rows]))) // widest, 1)
    for start in range(0, len(names), count):
        grid, chosen = Table.grid(padding=(0, 2)), slice(start, start + count)
        grid.add_row(*(styled(console, [(text, "dim")]) for text in ("Load case", *names[chosen])))
        for name, row in rows.items():
            cells = [(name, "bold"), *((text, STYLES[tone] if tone else "") for text, tone in row[chosen])]
            grid.add_row(*(styled(console, [cell]) for cell in cells))
        console.print()
        console.print(grid)
    console.print(styled(console, [("* the worst", "dim")]))


def _hand_line(console: Console, line: HandResult, units: Units, width: int) -> None:
    """One line, with its limit, range, published figures and note below it."""
    tone, bounds = phrases.bounds(line, units)
    value = units.amount(line.value, line.unit, line.error)
    console.print(
        styled(console, [(f"  {line.name:{width}}", ""), (f"{value:12}", "cyan"), (line.source, "dim")])
    )
    remarks = [
        (bounds, STYLES[tone]),
        (line.outside_range and f"outside its range: {line.outside_range}", STYLES["caution"]),
        *((f"published {units.amount(one.value, line.unit)}: {one.source}", "dim") for one in line.published),
        (line.note, "dim"),
    ]
    for remark in remarks:
        if remark[0]:
            console.print(Padding(styled(console, [remark]), (0, 0, 0, 6), expand=False))


def _quantity_rows(quantity: QuantityResult, units: Units) -> Iterator[Row]:
    yield "where", [(phrases.place(quantity, units), "")]
    for check in quantity.checks:
        gap = phrases.difference(check)
        expected = units.amount(check.expected, quantity.unit)
        yield "hand", [(expected, "cyan"), (check.source, "")]
        yield "", [_judged(check.verdict), (gap and f"FE is {gap}, allowed {phrases.allowance(check)}", "")]
        yield "", [(check.note, "dim")]
    tone, margin = phrases.safety(quantity, units)
    yield "safety", [(margin, "" if tone == "good" else STYLES[tone])]
    yield from _published(quantity.published, quantity.unit, units)
    yield "note", [(quantity.note, "")]


def _hand_block(console: Console, line: HandResult, units: Units) -> None:
    tone, bounds = phrases.bounds(line, units)
    rows: list[Row] = [("by hand", [(line.source, "")]), ("", [(line.predicts, "dim")])]
    rows += [("formula", [(line.formula, "")]), ("worked", [(line.worked, "")])]
    rows += [("from", [(line.reference, "dim")])]
    rows += [("limit", [(bounds, STYLES[tone])])]
    rows += [("range", [(line.outside_range and f"outside: {line.outside_range}", STYLES["caution"])])]
    rows += [*_published(line.published, line.unit, units), ("note", [(line.note, "")])]
    value = units.amount(line.value, line.unit, line.error)
    print_block(console, [(line.name, "bold"), (value, "bold cyan")], rows)


def _model_rows(record: Record, units: Units) -> Iterator[Row]:
    for load in record.loads:
        force, moment = phrases.reaction(load, units)
        yield "load", [(f"{phrases.load(load)}: force {force}", "")]
        yield "", [(f"moment {moment} at {units.point(load.centre)}", "")]
    for support in record.reactions:
        force, moment = phrases.reaction(support, units)
        yield "reaction", [(f"on {', '.join(support.on)}: force {force}", "")]
        yield "", [(f"moment {moment} about {units.point(support.centre)}", "")]
    yield "equilibrium", [(phrases.equilibrium(record), "")]
    if record.mass:
        yield "mass", [(phrases.mass(record, units), "")]
    assumed = "; ".join(f"{entry.key} = {entry.value}" for entry in record.inputs if entry.assumed)
    yield "assumed", [(assumed, STYLES["caution"])]


def _published(figures: Sequence[Figure], unit: str, units: Units) -> list[Row]:
    return [("published", [(units.amount(one.value, unit), ""), (one.source, "dim")]) for one in figures]


def _judged(word: str) -> Piece:
    return phrases.spoken(word), STYLES[phrases.TONES[word]]


def print_block(
    console: Console,
    heading: list[Piece],
    rows: Iterable[Row],
    *,
    optional: bool = False,
    spaced: bool = True,
) -> None:
    """A heading over labelled rows. Empty rows are left out, and an optional block that has none."""
    filled = [(label, pieces) for label, pieces in rows if any(text for text, _ in pieces)]
    if optional and not filled:
        return
    if spaced:
        console.print()
    console.print(styled(console, heading))
    grid = Table.grid(padding=(0, 1))
    grid.add_column(style="dim", no_wrap=True, min_width=0 if filled and filled[0][0] == "-" else 11)
    grid.add_column(overflow="fold")
    for label, pieces in filled:
        grid.add_row(styled(console, [(f"  {label}", "")]), styled(console, pieces))
    if filled:
        console.print(grid)


def styled(console: Console, pieces: Iterable[Piece]) -> Text:
    """Pieces as one line of Rich text. Escape codes, and signs that the terminal lacks, are spelled out."""

    def plain(text: str) -> str:
        return visible(text).encode(console.encoding, "namereplace").decode(console.encoding)

    return Text("  ").join(Text(plain(text), style) for text, style in pieces if text)
