"""A design search for people and programs: its lines and plot in the terminal, its report and its JSON."""

from pathlib import Path

from pydantic_core import to_json
from rich.console import Console

from fea.case.formatting import Units, figure
from fea.report import phrases
from fea.report.chart import Chart, ReferenceLine, Series
from fea.report.page import write_page
from fea.report.table import STYLES, print_block, styled
from fea.results.record import FORMAT
from fea.results.store import DESIGN, REPORT, check_ours, shelve, write_whole
from fea.sweeps.design import Design, Trial

_BAR = 30  # characters in the terminal's plot


def conclusion(design: Design) -> tuple[phrases.Tone, str, list[str]]:
    """A search's verdict: its tone, one sentence, and the governing limit with any reservations."""
    units, best = Units(design.units), design.best
    low, high = (units.amount(end, design.unit) for end in design.between)
    if not best or design.status == "interrupted":
        return "caution", f"Interrupted after {len(design.trials)} studies. Run it again to go on.", []
    at = f"{design.key} = {_amount(design, best)}"
    details = [
        f"{_limit(best, units)}, at {at}",
        *best.record.faults,
        *best.record.verdict.doubts,
        *phrases.reservations(best.record),
    ]
    details = list(dict.fromkeys(details))
    details += filter(None, (best.record.stopped, *best.record.warnings))
    if design.status == "none_pass" and best.margin.utilisation <= 1:
        return "caution", f"No {design.key} from {low} to {high} is shown to hold. The nearest:", details
    if design.status == "none_pass":
        return "bad", f"No {design.key} from {low} to {high} meets the limits. The nearest:", details
    if design.status == "all_pass":
        return (
            "good",
            f"Every {design.key} tried from {low} to {high} meets the limits. The tightest:",
            details,
        )
    if best.margin.utilisation < 1 - 2 * best.tolerance:
        details.append("the next value tried fails: the result jumps there, as where a standard changes size")
    failing = [
        trial.value for trial in design.trials if trial.margin.utilisation > best.margin.utilisation + 0.02
    ]
    passing = [
        trial.value for trial in design.trials if trial.margin.utilisation < best.margin.utilisation - 0.02
    ]
    sides = {value < best.value for value in failing} | {value > best.value for value in passing}
    side = f" It is the {'least' if True in sides else 'most'} that does." * (len(sides) == 1)
    return "caution" if details[1:] else "good", f"{at} just meets the limits.{side}", details


def _word(trial: Trial) -> str:
    return "passes" if trial.passes else "fails" if trial.margin.utilisation > 1 else "not shown"


def _amount(design: Design, trial: Trial) -> str:
    units = Units(design.units)
    return f"{figure(units.shown(trial.value, design.unit), 5)} {units.scale(design.unit)[1]}".rstrip()


def _limit(trial: Trial, units: Units) -> str:
    name, modes = trial.margin.name, trial.record.verdict.modes.values()
    own = (each for each in modes if name in (each.name, each.spot))
    if not (found := max(own, key=lambda each: each.share, default=None)):
        line = next((line for line in trial.record.hand if line.name == name), None)
        return f"{name} governs" + (f": {phrases.bounds(line, units)[1]}" if line else "")
    where = phrases.in_load_case(found.load_case) + phrases.after_step(found.step)
    if found.value is None or found.allowed is None:
        return f"{name} governs{where}: {phrases.factor_words(found) if found.factor else found.reason}"
    value = units.amount(found.value, found.unit, found.value_error)
    allowed = units.amount(found.allowed, found.unit)
    required = f" with a factor of {figure(found.required)}" if found.required != 1 else ""
    return f"{name} governs{where}: {value}, against {allowed}{required}"


def print_design(design: Design, console: Console) -> None:
    """Print each study as a bar of its utilisation, with the limit marked, and then the conclusion."""
    if design.title:
        console.print(styled(console, [(design.title, "bold")]))
    trials = sorted(design.trials, key=lambda trial: trial.value)
    shares = [1.0, *(trial.margin.utilisation for trial in trials)]
    top = min(max(shares), 3.0)
    rows = []
    for trial in trials:
        filled, mark = (round(_BAR * min(share / top, 1.0)) for share in (trial.margin.utilisation, 1.0))
        bar = f"{'#' * filled:{_BAR}}"
        words = f"{trial.margin.utilisation:6.1%}  {_word(trial):9}"
        pieces = [(f"{bar[:mark]}|{bar[mark:]}", STYLES["good" if trial.passes else "bad"]), (words, "")]
        rows.append((_amount(design, trial), [*pieces, (f"to {figure(100 * trial.tolerance)} %", "dim")]))
    print_block(console, [(design.key, "bold"), ("the share of the limit used, band included", "dim")], rows)
    tone, sentence, details = conclusion(design)
    print_block(console, [(sentence, f"bold {STYLES[tone]}")], [("-", [(text, "")]) for text in details])


def design_as_json(design: Design) -> str:
    """The text of design.json."""
    trials = [
        {
            "value": trial.value,
            "tolerance": trial.tolerance,
            "utilisation": trial.margin.utilisation,
            "governs": trial.margin.name,
            "reused": trial.reused,
        }
        for trial in design.trials
    ]
    stated = {
        name: getattr(design, name)
        for name in ("title", "key", "status", "value", "unit", "between", "governs")
    }
    content = {
        "format": FORMAT,
        **stated,
        "trials": trials,
        "result": design.best and design.best.record.model_dump(),
    }
    return to_json(content, indent=2, inf_nan_mode="strings").decode()


def save_design(design: Design, folder: Path, *, report: bool) -> None:
    """Write design.json and report.html. What the folder held before moves to `earlier/N`."""
    check_ours(folder / DESIGN)
    shelve(folder)
    write_whole(folder / DESIGN, (design_as_json(design) + "\n").encode())
    if report and design.trials:
        rows = [(_amount(design, trial), trial) for trial in design.trials]
        write_page(
            folder / REPORT,
            "design.html",
            design=design,
            conclusion=conclusion(design),
            chart=_chart(design),
            rows=rows,
        )


def _chart(design: Design) -> Chart:
    units, trials = Units(design.units), sorted(design.trials, key=lambda trial: trial.value)
    studies = Series(
        "Each study, with its error band",
        [units.shown(trial.value, design.unit) for trial in trials],
        [100 * (trial.margin.utilisation - trial.margin.band) for trial in trials],
        dots=True,
        errors=[100 * trial.margin.band for trial in trials],
    )
    limit = ReferenceLine("The limit", 100.0, dashed=True)
    return Chart(
        "The governing limit", units.label(design.key, design.unit), "Share used (%)", [studies], [limit]
    )
