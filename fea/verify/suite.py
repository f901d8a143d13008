"""What the suite found, as a table, JSON and a page."""

import json
from dataclasses import asdict, dataclass
from importlib.metadata import version
from pathlib import Path

from rich.console import Console
from rich.table import Column, Table
from rich.text import Text

from fea.case.formatting import figure, with_error
from fea.errors import InputError
from fea.report.page import write_page
from fea.results.store import REPORT
from fea.verify.checks import Check

FORMAT = 1


@dataclass(frozen=True)
class Outcome:
    """The checks of one solved problem."""

    family: str
    name: str
    checks: tuple[Check, ...]

    @property
    def passed(self) -> bool:
        """Whether none of its checks misses."""
        return not any(check.miss for check in self.checks)


@dataclass(frozen=True)
class Suite:
    """The outcomes of one run of the verification suite."""

    outcomes: tuple[Outcome, ...]

    @property
    def passed(self) -> bool:
        """False when `fea verify` exits 1: some check misses."""
        return all(outcome.passed for outcome in self.outcomes)

    @property
    def summary(self) -> str:
        """A sentence that counts the checks that hold and miss."""
        checks = [check for outcome in self.outcomes for check in outcome.checks]
        misses = sum(bool(check.miss) for check in checks)
        return f"{len(checks) - misses} of {len(checks)} checks hold" + (
            f"; {misses} missed." if misses else "."
        )

    def print(self, console: Console) -> None:
        """Print each check under its problem, then the summary."""
        console.print(_row(("Check", "Found", "Known", "Verdict"), style="dim"))
        for outcome in self.outcomes:
            console.print(Text(outcome.name, "bold"))
            for check in outcome.checks:
                row = (f"  {check.quantity}", _found(check), _known(check), "MISS" if check.miss else "holds")
                console.print(_row(row, style="bold red" if check.miss else ""))
                if check.miss:
                    console.print(Text(f"    {check.miss}", "red"))
        console.print(Text(self.summary, "green" if self.passed else "bold red"))

    def as_json(self) -> str:
        """What `fea verify --json` prints. docs/verification.md lists the keys."""
        checks = [
            {"family": outcome.family, "problem": outcome.name}
            | {key: value for key, value in asdict(check).items() if key != "fault"}
            | {"miss": check.miss}
            for outcome in self.outcomes
            for check in outcome.checks
        ]
        return json.dumps({"format": FORMAT, "passed": self.passed, "checks": checks}, indent=2)

    def write_report(self, folder: Path) -> None:
        """Write the checks as report.html in the folder."""
        versions = {name: version(name) for name in ("fea-verify", "gmsh", "scikit-fem", "numpy", "scipy")}
        try:
            folder.mkdir(parents=True, exist_ok=True)
            write_page(
                folder / REPORT, "verify.html", suite=self, found=_found, known=_known, versions=versions
            )
        except OSError as error:
            raise InputError(f"Cannot write in '{folder}': {error.strerror}. Use another folder.") from error


def _row(cells: tuple[str, ...], style: str) -> Table:
    """One row, with fixed widths so that rows line up under headings of any length."""
    row = Table.grid(*(Column(width=width, overflow="fold") for width in (22, 27, 22, 7)))
    row.add_row(*map(Text, cells), style=style)
    return row


def _found(check: Check) -> str:
    if check.found is None:
        return "none"
    if not check.known:
        return f"{check.found:.1e}"
    return f"{with_error(check.found, check.band)} {check.unit}".strip()


def _known(check: Check) -> str:
    if not check.known:
        return f"under {check.band:g}" if check.band else ""
    return figure(check.known, 6) + (f" ± {100 * check.known_to:.2g} %" if check.known_to else "")
