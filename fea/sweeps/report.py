"""A sweep for people: its table in the terminal, and its report.html."""

import math
from pathlib import Path

from rich.console import Console

from fea.case.formatting import Units
from fea.report import phrases
from fea.report.page import write_page
from fea.report.table import STYLES, Row, print_block, styled
from fea.results.store import REPORT
from fea.sweeps.charts import charts
from fea.sweeps.outcome import Sweep, SweepPoint


def conclusion(sweep: Sweep) -> tuple[phrases.Tone, str, list[str]]:
    """A sweep's verdict: its tone, a sentence that names the lightest passing design, and caveats."""
    passing, best = [point for point in sweep.points if point.passed], sweep.lightest
    unsolved = sum(point.record is None for point in sweep.points)
    caveats = [f"{unsolved} of {len(sweep.points)} points have no result"] if unsolved else []
    count = f"{len(passing)} of {len(sweep.points)} designs pass"
    if not passing:
        return "bad", "No design passes.", caveats
    if doubted := sum(bool(point.record and point.record.verdict.doubts) for point in passing):
        if doubted == len(passing):
            return "caution", "No design is shown to hold.", caveats
        count = f"{len(passing) - doubted} of {len(sweep.points)} designs pass"
        caveats.append(f"{doubted} more are not shown to hold")
    if not (best and best.record and best.mass):
        return "caution", f"{count}. Give the material a density to find the lightest.", caveats
    alike = [point for point in passing if math.isclose(point.mass or 0.0, best.mass, rel_tol=1e-9)]
    if len(alike) > 1:
        caveats.append(f"{len(alike)} designs that pass have this same mass")
    caveats += [*best.differences, *phrases.reservations(best.record), *best.record.warnings]
    mass = phrases.mass(best.record, Units(sweep.units))
    return "caution" if caveats else "good", f"{count}. The lightest is {best.label}, at {mass}.", caveats


def judgement(point: SweepPoint) -> tuple[phrases.Tone, str, tuple[str, ...]]:
    """A point's verdict: its tone, a word, and the reasons."""
    if point.record is None:
        return "bad", phrases.spoken(point.status), (point.message,) if point.message else ()
    if point.faults:
        return "bad", "does not pass", point.faults + point.differences
    caveats = point.differences + phrases.reservations(point.record)
    if doubts := point.record.verdict.doubts:
        return "caution", "not shown to hold", tuple(dict.fromkeys(doubts + caveats))
    return "caution" if caveats else "good", "passes", caveats


def print_sweep(sweep: Sweep, console: Console) -> None:
    """Print each point's values and verdict, then the warnings and the conclusion."""
    units = Units(sweep.units)
    if sweep.title:
        console.print(styled(console, [(sweep.title, "bold")]))
    for point in sweep.points:
        tone, word, reasons = judgement(point)
        rows: list[Row] = []
        for name, quantity in point.record.quantities.items() if point.record else ():
            hand = ", ".join(
                f"{units.amount(check.expected, quantity.unit)} ({phrases.spoken(check.verdict)})"
                for check in quantity.checks
            )
            rows.append((name, [(phrases.value(quantity, units), "cyan"), (hand and f"by hand {hand}", "")]))
        if point.record and point.record.mass:
            rows.append(("mass", [(phrases.mass(point.record, units), "")]))
        rows.append(("", [("; ".join(reasons), STYLES[tone])]))
        print_block(console, [(point.label, "bold"), (word, STYLES[tone])], rows)
    warnings = [("-", [(text, "")]) for text in _warnings(sweep)]
    print_block(console, [("Warnings", "bold yellow")], warnings, optional=True)
    tone, sentence, caveats = conclusion(sweep)
    print_block(console, [(sentence, f"bold {STYLES[tone]}")], [("-", [(text, "")]) for text in caveats])


def write_sweep_report(sweep: Sweep, folder: Path) -> None:
    """Write the sweep's report.html in the folder."""
    records = [point.record for point in sweep.points if point.record]
    inputs = [set(record.inputs) for record in records]
    write_page(
        folder / REPORT,
        "sweep.html",
        sweep=sweep,
        lightest=sweep.lightest,
        units=Units(sweep.units),
        conclusion=conclusion(sweep),
        judgement=judgement,
        charts=charts(sweep),
        names=[*dict.fromkeys(name for record in records for name in record.quantities)],
        warnings=_warnings(sweep),
        shared=[one for record in records[:1] for one in record.inputs if all(one in of for of in inputs)],
        versions=records[0].versions if records else {},
    )


def _warnings(sweep: Sweep) -> list[str]:
    """Each once, with its points unless it holds for all."""
    records = {number: point.record for number, point in enumerate(sweep.points, 1) if point.record}
    where: dict[str, list[int]] = {}
    for number, record in records.items():
        for text in filter(None, (record.stopped, *record.warnings)):
            where.setdefault(text, []).append(number)
    return [
        text if len(numbers) == len(records) else f"Point {', '.join(map(str, numbers))}: {text}"
        for text, numbers in where.items()
    ]
