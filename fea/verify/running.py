"""Choosing the suite's problems, and running them."""

import unicodedata
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from fea.errors import AnalysisError, InputError, nearest
from fea.results.store import RESULT, check_folder
from fea.study.running import run_study
from fea.verify import manufactured
from fea.verify.checks import Check, judge
from fea.verify.problems.catalogue import problems
from fea.verify.problems.problem import Problem, label
from fea.verify.suite import Outcome, Suite


@dataclass(frozen=True)
class Trial:
    """One entry of the suite, not yet run. Calling `checks` solves it."""

    family: str
    name: str
    checks: Callable[[], list[Check]]

    def outcome(self) -> Outcome:
        """Solve and check it. A problem that cannot be solved is a miss, and the others still run."""
        try:
            checks = self.checks()
        except (AnalysisError, InputError) as error:
            checks = [Check("run", None, None, fault=str(error))]
        return Outcome(self.family, self.name, tuple(checks))


def run_suite(
    out: Path | None = None, only: Sequence[str] = (), progress: Callable[[str], None] = lambda _: None
) -> Suite:
    """Run the verification suite, and write report.html into `out`.

    `only` holds families or parts of problems' names; none is all.
    """
    chosen = choose(only)
    if out:
        check_folder(out)
        if (out / RESULT).exists():
            raise InputError(
                f"'{out}' holds a case's result, whose report would be lost. Use another folder."
            )
    outcomes = []
    for number, trial in enumerate(chosen, 1):
        progress(f"{number} of {len(chosen)}: {trial.name}")
        outcomes.append(trial.outcome())
    suite = Suite(tuple(outcomes))
    if out:
        suite.write_report(out)
    return suite


def choose(only: Sequence[str] = ()) -> list[Trial]:
    """The trials whose family is, or whose name contains, a word of `only`. With none, all of them."""
    trials = _trials()
    families = {trial.family for trial in trials}

    def fits(trial: Trial, word: str) -> bool:
        return word == trial.family if word in families else word in _plain(trial.name)

    for word in only:
        if not any(fits(trial, _plain(word)) for trial in trials):
            raise InputError(
                f"No family is called {word!r}, and no problem's name holds it. {nearest(word, families)}"
            )
    return [trial for trial in trials if not only or any(fits(trial, _plain(word)) for word in only)]


def _trials() -> list[Trial]:
    elements = {
        "patch": ("Patch test", manufactured.patch_test),
        "rates": ("Manufactured solution", manufactured.rates),
    }
    return [
        *(
            Trial(family, label(title, model), partial(function, model))
            for family, (title, function) in elements.items()
            for model in manufactured.MODELS
        ),
        *(
            Trial(family, problem.name, partial(_study, problem))
            for family, members in problems().items()
            for problem in members
        ),
    ]


def _study(problem: Problem) -> list[Check]:
    return judge(problem, run_study(problem.case, lambda _: None)[0].quantities)


def _plain(name: str) -> str:
    """As it is easily typed: lower case, with no accents or punctuation."""
    letters = (letter for letter in unicodedata.normalize("NFKD", name) if not unicodedata.combining(letter))
    return " ".join("".join(letter if letter.isalnum() else " " for letter in letters).casefold().split())
