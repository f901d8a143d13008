"""The search for the value of one key at which a case just meets its limits.

The logarithm of the utilisation is modelled as that of the hand formula, where there is one, plus a
correction that is linear through the two nearest studies (output space mapping). Each study goes where that
model meets the limit, within the bracket that the earlier ones leave.
"""

import math
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise

import numpy as np

from fea.arrays import Floats
from fea.case.fields import FIELDS
from fea.case.grid import Amount, point_case, values_at
from fea.case.schema import Case, PartFile
from fea.case.units import KINDS, convert, exact_text
from fea.convergence.loop import INTERRUPTED
from fea.errors import InputError
from fea.handcalc import all_by_hand, with_any_formula
from fea.results.study import run_study
from fea.results.verdicts import safety
from fea.sweeps.design import Design, Status, Trial, governing_margin, of_hand_lines
from fea.sweeps.job import Geometry, Job
from fea.sweeps.running import Finished
from fea.sweeps.user_code import user_sources

_MOST_STUDIES = 14
_LOOSE = 4, 0.05  # the first studies' tolerance: times the case's own, and at the most
_AIM = 0.4  # tolerances below the limit. A design within one tolerance of it just meets it
_NARROWEST = 1e-3  # of the range: a bracket round a step, as where a standard's table changes row
_HAND_POINTS = 9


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


def _with_limits(case: Case) -> Case:
    """Where the case limits no stress, each has the least yield strength as its limit."""
    if any(FIELDS[one.field] == "stress" and one.limit for one in case.quantities):
        return case
    weakest = min(case.materials, key=lambda material: material.yield_strength or math.inf)
    margins = ((one, None if one.limit else safety(one, weakest, None, None)) for one in case.quantities)
    quantities = tuple(
        one.model_copy(update={"limit": margin.allowed}) if margin else one for one, margin in margins
    )
    return case.model_copy(update={"quantities": quantities})


@dataclass
class _Search:
    """Places run from 0 at `low` to 1 at `high`, evenly in the logarithm where the range allows."""

    case: Case
    key: str
    kind: str
    low: float
    high: float
    finished: Finished
    progress: Callable[[str], None]
    trials: list[tuple[float, Trial]] = field(default_factory=list)

    def run(self) -> Status:
        """Study one place after another, and give the status."""
        tolerance = self.case.study.tolerance
        loose = max(min(_LOOSE[0] * tolerance, _LOOSE[1]), tolerance)
        is_near = False
        while len(self.trials) < _MOST_STUDIES:
            place = self._next()
            again = any(abs(place - other) < 1e-9 for other, _ in self.trials)
            if again and any(abs(place - other) < 1e-9 for other, _ in self._final):
                break
            trial = self._study(place, tolerance if is_near or again else loose)
            miss = abs(math.log(max(self._expected(trial), 1e-30)))
            if trial.tolerance == tolerance and 1 - tolerance <= trial.margin.utilisation <= 1:
                return "found"
            is_near = is_near or miss < 2 * loose
            verdicts = {self._expected(one) <= 1 for _, one in self.trials}
            is_sure = not is_near or (trial.tolerance == tolerance and place in (0.0, 1.0))
            if len(verdicts) == 1 and self._has_both_ends and is_sure:
                return "all_pass" if verdicts == {True} else "none_pass"
        passed = {trial.passes for _, trial in self._final or self.trials}
        fails = any(self._expected(trial) > 1 for _, trial in self.trials)
        return "none_pass" if True not in passed else "found" if fails else "all_pass"

    @property
    def best(self) -> Trial | None:
        """The passing study nearest the limit, at the case's tolerance if any is. Or the least failing."""
        for some in (self._final, self.trials):
            if passing := [trial for _, trial in some if trial.passes]:
                return max(passing, key=lambda trial: trial.margin)
        return min((trial for _, trial in self.trials), key=lambda trial: trial.margin, default=None)

    def in_result_units(self, value: float) -> tuple[float, str]:
        """With that unit."""
        return (100 * value, "%") if self.kind == "share" else convert(value, KINDS[self.kind].inner, "si")

    @property
    def _final(self) -> list[tuple[float, Trial]]:
        return [each for each in self.trials if each[1].tolerance == self.case.study.tolerance]

    @property
    def _has_both_ends(self) -> bool:
        return {0.0, 1.0} <= {place for place, _ in self.trials}

    def _expected(self, trial: Trial) -> float:
        """The utilisation that a study at the case's own tolerance should show."""
        return trial.margin.utilisation - trial.margin.band * (
            1 - self.case.study.tolerance / trial.tolerance
        )

    def _value(self, place: float) -> float:
        """To five figures in the unit shown, so that it can be typed again."""
        if place in (0.0, 1.0):
            return (self.low, self.high)[int(place)]
        spaced = self.low * (self.high / self.low) ** place if self.low * self.high > 0 else None
        value = spaced or self.low + place * (self.high - self.low)
        shown = self.in_result_units(value)[0]
        return value * float(f"{shown:.5g}") / shown if shown else value

    def _case_at(self, place: float) -> Case:
        value = self._value(place)
        try:
            return point_case(self.case, {self.key: exact_text(float(f"{value:.14g}"), self.kind)})
        except InputError as error:
            raise self._refused(value, error) from None

    def _refused(self, value: float, error: InputError) -> InputError:
        shown, unit = self.in_result_units(value)
        return InputError(f"At {self.key} = {shown:g} {unit}".rstrip() + f": {error}")

    @cached_property
    def _by_hand(self) -> Floats:
        """The logarithm of the utilisation by hand, at even places. Zeros where no formula has a limit."""
        with suppress(InputError, ValueError):  # the largest of no margins is a ValueError
            lines = (
                all_by_hand(_with_limits(with_any_formula(self._case_at(place))))
                for place in np.linspace(0, 1, _HAND_POINTS).tolist()
            )
            found = np.array([math.log(max(of_hand_lines(each)).utilisation) for each in lines])
            return found if np.ptp(found) > 1e-6 else 0 * found
        return np.zeros(_HAND_POINTS)

    def _next(self) -> float:
        """Where the model meets the aim, or the end that comes nearest to it."""
        aim, grid = math.log(1 - _AIM * self.case.study.tolerance), np.linspace(0, 1, _HAND_POINTS)
        latest = {place: math.log(max(self._expected(trial), 1e-30)) - aim for place, trial in self.trials}
        if not self._by_hand.any() and len(latest) < 2:
            return float(len(latest))
        # A loose study may be on the wrong side by its band, so it must be clear of that to bound the search.
        sure = sorted(
            (place, latest[place] > 0)
            for place, trial in dict(self.trials).items()
            if trial.tolerance == self.case.study.tolerance or abs(latest[place]) > trial.margin.band
        )
        pairs = [(a, b) for (a, first), (b, second) in pairwise(sure) if first != second]
        start, end = pairs[0] if pairs else (0.0, 1.0)
        if end - start < _NARROWEST:
            return start if latest[start] < 0 else end
        places = np.linspace(start, end, 2001)
        model = (
            np.interp(places, grid, self._by_hand) + self._correction(latest, places) - (0 if latest else aim)
        )
        if (crossings := np.flatnonzero(np.diff(np.sign(model)))).size:
            return float(places[crossings[0]].clip(start + 0.01 * (end - start), end - 0.01 * (end - start)))
        if pairs:
            return (start + end) / 2
        nearest = float(abs(model[-1]) < abs(model[0]))
        return 1 - nearest if nearest in latest and not self._has_both_ends else nearest

    def _correction(self, latest: dict[float, float], places: Floats) -> Floats:
        """Through the study nearest the limit, with the slope to the next that noise does not swamp."""
        if not latest:
            return 0 * places
        trials, grid = dict(self.trials), np.linspace(0, 1, _HAND_POINTS)
        ranked = sorted(latest, key=lambda place: abs(latest[place]) + trials[place].margin.band)
        first, rest = ranked[0], {p: latest[p] - float(np.interp(p, grid, self._by_hand)) for p in ranked}
        noise = {p: trials[p].margin.band + trials[first].margin.band for p in ranked}
        apart = [p for p in ranked[1:] if abs(latest[p] - latest[first]) > 2 * noise[p]]
        second = apart[0] if apart else None if self._by_hand.any() else ranked[-1]
        slope = 0.0 if second is None else (rest[second] - rest[first]) / (second - first)
        return np.asarray(rest[first] + slope * (places - first))

    def _study(self, place: float, tolerance: float) -> Trial:
        case, value = self._case_at(place), self._value(place)
        case = case.model_copy(update={"study": case.study.model_copy(update={"tolerance": tolerance})})
        geometry = Geometry.read(case.part.file) if isinstance(case.part, PartFile) else None
        fingerprint = Job(case, geometry, user_sources(type(case.part))).fingerprint
        shown, unit = self.in_result_units(value)
        label = f"Study {len(self.trials) + 1}, {self.key} = {shown:g} {unit}".rstrip()
        record = kept = self.finished.get(fingerprint)
        try:
            record = record or run_study(case, lambda text: self.progress(f"{label}. {text}"))[0]
            if record.stopped == INTERRUPTED:
                raise KeyboardInterrupt
            if not kept:
                self.finished[fingerprint] = record
            trial = Trial(
                float(f"{shown:.12g}"), tolerance, governing_margin(record), record, kept is not None
            )
        except InputError as error:
            raise self._refused(value, error) from None
        self.trials.append((place, trial))
        self.progress(f"{label}: {trial.margin.name} uses {trial.margin.utilisation:.1%} of its limit")
        return trial
