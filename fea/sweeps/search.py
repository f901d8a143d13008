"""The search for the value of one key at which a case just meets its limits.

The logarithm of the utilisation is modelled as that of the hand formula, where there is one, plus a
correction that is linear through the last study and a neighbour (output space mapping). Each study goes
where that model meets the limit, within the bracket that the earlier ones leave.
"""

import math
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property, partial
from itertools import pairwise

import numpy as np

from fea.assessment.by_hand import hand_verdict
from fea.case.grid import Amount, point_case, values_at
from fea.case.schema import Case, PartFile
from fea.case.units import KINDS, convert, exact_text
from fea.errors import AnalysisError, InputError
from fea.handcalc import all_by_hand, with_any_formula
from fea.runtime.arrays import Floats
from fea.runtime.messages import significant
from fea.study.running import run_study
from fea.sweeps.design import Design, Status, Trial, governing_margin
from fea.sweeps.job import Geometry, Job
from fea.sweeps.running import Finished
from fea.sweeps.user_code import user_sources

_MOST_STUDIES = 20
_LOOSE = 4, 0.05  # the first studies' tolerance: times the case's own, and at the most
_AIM = 0.4  # tolerances below the limit. A design within one tolerance of it just meets it
_NARROWEST = 3e-3  # of the range: a bracket round a step, as where a standard's table changes row
_HAND_POINTS = 9
_NOT_SHOWN = 1.5  # the least utilisation at which a design that is not shown to hold is placed
_STEEPER = 1.5  # than between any two studies: how steep the utilisation is taken to be at the most
_FINEST = 1 / 40  # of the range: a narrower window of designs that pass is not sought


def find_design(
    case: Case, key: str, between: Sequence[object], finished: Finished, progress: Callable[[str], None]
) -> Design:
    """Vary `key` between two values, as a case file would state them. `finished` keeps the studies."""
    if isinstance(between, str) or len(between) != 2:
        raise InputError('between: needs two values, such as ("30 mm", "60 mm").')
    ends = [_amount(case, key, typed) for typed in between]
    low, high = sorted(end.value for end in ends)
    if low == high:
        raise InputError(f"--between: both ends are {between[0]}. Give a range.")
    search = _Search(case, key, ends[0].kind, low, high, finished, progress)
    try:
        status = search.run()
    except KeyboardInterrupt:
        status = "interrupted"
    (first, unit), (last, _) = (search.in_result_units(end) for end in (low, high))
    trials = tuple(trial for _, trial in search.trials)
    return Design(case.title, key, unit, (first, last), status, trials, search.best, case.study.units)


def _amount(case: Case, key: str, typed: object) -> Amount:
    held = values_at(point_case(case, {key: typed}), [key])[key]
    if not isinstance(held, Amount) or key.lower().startswith("study."):
        raise InputError(
            f"{key}: it is no size, load or other continuous value of the design. Name one, such as "
            "part.diameter or load.1.value.2, or list the choices in [sweep]."
        )
    return held


@dataclass
class _Search:
    """A normalised parameter runs from 0 at `low` to 1 at `high`, on a log scale where it can."""

    case: Case
    key: str
    kind: str
    low: float
    high: float
    finished: Finished
    progress: Callable[[str], None]
    trials: list[tuple[float, Trial]] = field(default_factory=list)
    widths: list[float] = field(default_factory=list)
    """The width of the bracket before each study. When it shrinks slowly, it is bisected."""

    def run(self) -> Status:
        """Study one parameter after another, and give the status."""
        tolerance = self.case.study.tolerance
        loose, is_near = max(min(_LOOSE[0] * tolerance, _LOOSE[1]), tolerance), False
        while len(self.trials) < _MOST_STUDIES and not self._status():
            parameter = self._next()
            is_last = len(self.trials) == _MOST_STUDIES - 1
            trial = self._study(
                parameter, tolerance if is_near or is_last or parameter in dict(self.trials) else loose
            )
            is_near = is_near or abs(self._residual(trial)) < 2 * loose
        if status := self._status():
            return status
        if {0.0, 1.0} <= self._verdicts.keys() and not any(trial.passes for _, trial in self.trials):
            return "none_pass"
        if len({trial.passes for _, trial in self.trials}) < 2:
            raise AnalysisError(
                f"The limit was not bracketed in {_MOST_STUDIES} studies. See how the result changes with "
                f"{self.key} by `fea sweep`, and give a narrower range."
            )
        return "found"

    def _status(self) -> Status | None:
        """What the studies so far show, if they are enough."""
        tolerance, verdicts, best = self.case.study.tolerance, self._verdicts, self.best
        if best and best.passes and best.tolerance == tolerance:
            # Bands differ from study to study, so beside one that fails, twice the margin will do.
            margin = tolerance * (2 if any(not trial.passes for _, trial in self._final) else 1)
            ends = self._bracket
            is_step = ends and self._is_narrow(*ends) and any(dict(self.trials)[end] is best for end in ends)
            if is_step or best.margin.utilisation >= 1 - margin:
                return "found"
        if {0.0, 1.0} <= verdicts.keys() and len({*verdicts.values()}) == 1:
            return "all_pass" if verdicts[0.0] else None if self._window() else "none_pass"
        return None

    def _window(self) -> float | None:
        """Where a design may still pass, between studies that all fail (Shubert's method), or None."""
        studied = sorted((at, self._residual(trial)) for at, trial in dict(self.trials).items())
        spans = list(pairwise(studied))
        if len(spans) < 2:
            return 0.5
        slope = _STEEPER * max(abs(second - first) / (end - start) for (start, first), (end, second) in spans)
        least = [
            ((first + second - slope * (end - start)) / 2, (start + end) / 2)
            for (start, first), (end, second) in spans
            if end - start > _FINEST
        ]
        lowest, middle = min(least, default=(1.0, 0.0))
        return middle if lowest < 0 else None

    @property
    def best(self) -> Trial | None:
        """The passing study nearest the limit, at the case's tolerance if any is. Or the least failing."""
        studied, ends = dict(self.trials), self._bracket
        at_step = [each for each in self._final if each[0] in ends] if ends and self._is_narrow(*ends) else []
        for some in (at_step, self._final, studied.items()):
            if passing := [trial for _, trial in some if trial.passes]:
                return max(passing, key=lambda trial: trial.margin)
        return min(studied.values(), key=lambda trial: trial.margin, default=None)

    def in_result_units(self, value: float) -> tuple[float, str]:
        """With that unit."""
        return (100 * value, "%") if self.kind == "share" else convert(value, KINDS[self.kind].inner, "si")

    @property
    def _final(self) -> list[tuple[float, Trial]]:
        return [each for each in self.trials if each[1].tolerance == self.case.study.tolerance]

    @property
    def _verdicts(self) -> dict[float, bool]:
        """Whether each study passes. A loose one may be wrong by its band, so it must be clear of that."""
        return {
            parameter: trial.passes if is_final else self._residual(trial) < 0
            for parameter, trial in dict(self.trials).items()
            if (is_final := trial.tolerance == self.case.study.tolerance)
            or abs(self._residual(trial)) > trial.margin.band
        }

    @property
    def _bracket(self) -> tuple[float, float] | None:
        """Two neighbouring parameters, of which one passes."""
        neighbours = pairwise(sorted(self._verdicts.items()))
        return next(((a, b) for (a, first), (b, second) in neighbours if first != second), None)

    def _is_narrow(self, start: float, end: float) -> bool:
        return end - start < min(_NARROWEST, self.case.study.tolerance / 4)

    def _residual(self, trial: Trial) -> float:
        """The logarithm of the utilisation over the aim, as the case's own tolerance should show it."""
        tolerance, margin = self.case.study.tolerance, trial.margin
        expected = margin.utilisation - margin.band * (1 - tolerance / trial.tolerance)
        if trial.record.verdict.doubts:
            expected = max(expected, _NOT_SHOWN)
        return math.log(max(expected, 1e-30) / (1 - _AIM * tolerance))

    def _value(self, parameter: float) -> float:
        """To five figures in the unit shown, so that it can be typed again."""
        if parameter in (0.0, 1.0):
            return (self.low, self.high)[int(parameter)]
        spaced = self.low * (self.high / self.low) ** parameter if self.low * self.high > 0 else None
        value = spaced or self.low + parameter * (self.high - self.low)
        shown = self.in_result_units(value)[0]
        return value * significant(shown, 5) / shown if shown else value

    def _case_at(self, parameter: float) -> Case:
        value = self._value(parameter)
        try:
            return point_case(self.case, {self.key: exact_text(significant(value, 14), self.kind)})
        except InputError as error:
            raise self._refused(value, error) from None

    def _refused(self, value: float, error: InputError) -> InputError:
        shown, unit = self.in_result_units(value)
        return InputError(f"At {self.key} = {shown:g} {unit}".rstrip() + f": {error}")

    @cached_property
    def _by_hand(self) -> Floats:
        """The logarithm of the utilisation by hand, at even steps. Zeros where no formula has a limit."""
        with suppress(InputError):
            cases = (with_any_formula(self._case_at(at)) for at in np.linspace(0, 1, _HAND_POINTS).tolist())
            margins = [hand_verdict(case, all_by_hand(case)).margin for case in cases]
            used = np.array([margin.utilisation if margin else 0.0 for margin in margins])
            if used.all() and np.ptp(np.log(used)) > 1e-6:
                return np.asarray(np.log(used))
        return np.zeros(_HAND_POINTS)

    def _next(self) -> float:
        """Where the model meets the aim, or else the end that comes nearest to it."""
        studied, verdicts, bracket = dict(self.trials), self._verdicts, self._bracket
        if not self._by_hand.any() and len(studied) < 2:
            return float(len(studied))
        if not bracket and {0.0, 1.0} <= verdicts.keys() and (window := self._window()):
            return window
        start, end = bracket or (0.0, 1.0)
        if self._is_narrow(start, end):
            return start if verdicts[start] else end
        self.widths.append(end - start)
        parameters = np.linspace(start, end, 4001)
        model = self._model(parameters)
        crossings = parameters[np.flatnonzero(np.diff(np.sign(model)))]
        is_slow = len(self.widths) > 3 and self.widths[-1] > self.widths[-4] / 2
        if bracket:
            inset = 0.01 * (end - start)
            return (
                (start + end) / 2
                if is_slow or not len(crossings)
                else float(crossings[0].clip(start + inset, end - inset))
            )
        if len(crossings) and not (is_slow and len(self.widths) > 6):
            return float(crossings[0])
        nearest = float(abs(model[-1]) < abs(model[0]))
        return 1 - nearest if nearest in verdicts else nearest

    def _model(self, parameters: Floats) -> Floats:
        """`_residual` by hand, corrected to meet the last study and the nearest that noise does not swamp."""
        by_hand = partial(np.interp, xp=np.linspace(0, 1, _HAND_POINTS), fp=self._by_hand)
        if not self.trials:
            return np.asarray(by_hand(parameters))
        (here, last), studied = self.trials[-1], dict(self.trials)
        others = sorted(studied.keys() - {here}, key=lambda parameter: abs(parameter - here))
        apart = [
            parameter
            for parameter in others
            if abs(self._residual(studied[parameter]) - self._residual(last))
            > studied[parameter].margin.band + last.margin.band
        ]
        offset, slope = self._residual(last) - by_hand(here), 0.0
        for there in apart[:1] or ([] if self._by_hand.any() else others[-1:]):
            slope = (self._residual(studied[there]) - by_hand(there) - offset) / (there - here)
        return np.asarray(by_hand(parameters) + offset + slope * (parameters - here))

    def _study(self, parameter: float, tolerance: float) -> Trial:
        case, value = self._case_at(parameter), self._value(parameter)
        case = case.model_copy(update={"study": case.study.model_copy(update={"tolerance": tolerance})})
        geometry = Geometry.read(case.part.file) if isinstance(case.part, PartFile) else None
        fingerprint = Job(case, geometry, user_sources(type(case.part))).fingerprint
        shown, unit = self.in_result_units(value)
        label = f"Study {len(self.trials) + 1}, {self.key} = {shown:g} {unit}".rstrip()
        record = kept = self.finished.get(fingerprint)
        try:
            record = record or run_study(case, lambda text: self.progress(f"{label}. {text}"))[0]
            if record.stop_code == "interrupted":
                raise KeyboardInterrupt
            if not kept:
                self.finished[fingerprint] = record
            trial = Trial(
                significant(shown, 12), tolerance, governing_margin(record), record, kept is not None
            )
        except InputError as error:
            raise self._refused(value, error) from None
        self.trials.append((parameter, trial))
        self.progress(f"{label}: {trial.margin.name} uses {trial.margin.utilisation:.1%} of its limit")
        return trial
