"""The verdict in words: whether the part holds, where it is weakest, and by how much."""

import math
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Literal, NamedTuple

from fea.assessment.entries import Spot
from fea.case.fields import field_title, yield_share
from fea.case.formatting import Units, figure
from fea.report import phrases
from fea.report.phrases import Tone
from fea.results.ranking import Factor, Ranking
from fea.results.record import GOVERNING, STRUCTURAL, Record, faults_of
from fea.runtime.messages import significant

_AGAINST = {"yield": "against yield", "limit": "against its limit", "fatigue": "in fatigue"}
_COUNTED = {
    "differs": ("differs", "differ"),
    "undecided": ("is undecided", "are undecided"),
    "outside_range": ("is outside its range", "are outside their range"),
    "agrees": ("agrees", "agree"),
}
_SENTENCE_END = re.compile(r"(?<=\.) (?=[A-Z])")
_EXPLAINED = 3  # checks whose reason is given. Of more, only the worst spot's is
_HIGHER = 1.1  # a peak this far above every stress that was asked for is another one


@dataclass(frozen=True)
class Conclusion:
    """What leads a result."""

    tone: Tone
    sentence: str
    facts: tuple[tuple[str, str], ...]
    """Labels and their texts."""
    remarks: tuple[str, ...]
    """What to read before relying on it, each thing once."""


class _Doubt(NamedTuple):
    code: Literal["above_yield", "joint_opens", "singular", "unconverged", "single_mesh"]
    text: str


class _Strength(NamedTuple):
    outcome: Literal["holds", "fails", "too_close", "not_shown", "no_criterion"]
    sentence: str


def conclude(record: Record, ranking: Ranking) -> Conclusion:
    """The conclusion of a finished study."""
    units, doubt = Units.of(record.case), _doubt(record, ranking)
    strength = _strength(ranking, doubt, is_partial=bool(_higher_peak(record)))
    counts: Counter[str] = Counter(check.verdict for spot in ranking.spots for _, check in spot.checks)
    sentence = strength.sentence
    if others := _other_faults(record, counts["differs"], doubt if strength.outcome == "not_shown" else None):
        sentence += f" But {others}." if strength.outcome == "holds" else f" Also, {others}."
    checks = ", ".join(f"{n} {words[n > 1]}" for key, words in _COUNTED.items() if (n := counts[key]))
    facts = [
        *_governing(ranking, units),
        ("Size by", _size_by(record, ranking)),
        ("Hand checks", checks),
        ("Elsewhere", _elsewhere(record, units)),
    ]
    is_plain = (
        not phrases.reservations(record) and record.quantities and not any(s.fails for s in ranking.spots)
    )
    return Conclusion(
        "bad" if record.faults else "good" if is_plain else "caution",
        sentence,
        tuple(fact for fact in facts if fact[1]),
        (
            *_reasons(record, ranking),
            *_outside_range(ranking, record),
            *_without_repeats(once_each((record.stopped, *record.warnings))),
        ),
    )


def conclude_by_hand(ranking: Ranking, units: Units, outside_range: Iterable[str]) -> Conclusion:
    """The conclusion by hand alone. `outside_range` names the calculations beyond their formula's range."""
    is_partial = any(yield_share(spot.field) and not spot.factors for spot in ranking.spots)
    sentence, names = (
        _strength(ranking, None, is_partial=is_partial).sentence,
        list(dict.fromkeys(outside_range)),
    )
    is_failing = any(spot.fails for spot in ranking.spots)
    return Conclusion(
        "bad" if is_failing else "caution" if names else "good",
        f"By hand, {sentence[0].lower()}{sentence[1:]}",
        tuple(fact for fact in _governing(ranking, units) if fact[1]),
        (f"Outside the formula's range: {', '.join(names)}.",) if names else (),
    )


def factor_value(factor: Factor) -> str:
    """Rounded down, so that 0.996 never reads as 1.00."""
    return f"{math.floor(factor.value * 100 + 1e-9) / 100:.2f}" if factor.value < 1e3 else "> 1000"


def once_each(warnings: Iterable[str]) -> Iterator[str]:
    """The warnings, with those that say the same of several keys as one."""
    keys: dict[str, list[str]] = {}
    for warning in filter(None, warnings):
        key, colon, text = warning.partition(": ")
        is_keyed = bool(colon) and " " not in key
        keys.setdefault(text if is_keyed else warning, []).extend([key] if is_keyed else [])
    return (f"{', '.join(dict.fromkeys(same))}: {text}" if same else text for text, same in keys.items())


def _without_repeats(texts: Iterable[str]) -> Iterator[str]:
    """Each text, less the sentences of its explanation that an earlier one had."""
    said: set[str] = set()
    for text in texts:
        first, *rest = _SENTENCE_END.split(text)
        yield " ".join([first, *(sentence for sentence in rest if sentence not in said)])
        said.update(rest)


def _strength(ranking: Ranking, doubt: _Doubt | None, *, is_partial: bool) -> _Strength:
    """`is_partial` says that the part has a stress which no safety factor covers."""
    spot = ranking.governing
    if not (spot and (spot.factor or spot.fails)):
        if doubt:
            return _Strength("not_shown", f"It is not shown to hold: {doubt.text}.")
        if any(each.line and phrases.is_bounded(each.line) for each in ranking.spots):
            return _Strength("holds", "It meets its requirements.")
        text = "There is no safety factor: no value has a limit, or a yield strength to stand against."
        return _Strength("no_criterion", text)
    if not (factor := spot.factor):
        return _Strength("fails", f"It does not hold: {spot.name} does not meet its requirement.")
    words = f"{factor_value(factor)} {_AGAINST[factor.kind]}"
    if factor.required != 1:
        words += f", where {figure(factor.required)} is required"
    if factor.undecided:
        text = f"It is too close to tell: the safety factor is {words}, and its error band spans that."
        return _Strength("too_close", text)
    if spot.fails:
        verb = "yields" if factor.kind == "yield" else "does not hold"
        return _Strength("fails", f"It {verb}: the safety factor is {words}.")
    if doubt:
        text = f"It is not shown to hold: {doubt.text}. The least known safety factor is {words}."
        return _Strength("not_shown", text)
    holds = "It holds where it is checked" if is_partial else "It holds"
    return _Strength("holds", f"{holds}, with a safety factor of {words}.")


def _other_faults(record: Record, differing: int, said: _Doubt | None) -> str:
    """What fails the run beside the part's strength, unless it has been said."""
    found = []
    if differing:
        found.append(f"{differing} hand values differ" if differing > 1 else "a hand value differs")
    waiting = [name for name, one in record.quantities.items() if one.status == "unconverged"]
    if waiting and not (said and said.code == "unconverged"):
        found.append(
            f"{len(waiting)} quantities have not converged"
            if waiting[1:]
            else f"{waiting[0]} has not converged"
        )
    if not (said and said.code == "singular"):
        found += [fault.text for fault in faults_of(record) if fault.code == "singular"][:1]
    return ", and ".join(found)


def _doubt(record: Record, ranking: Ranking) -> _Doubt | None:
    """Why the safety factors that are known may not be the least."""
    if "above_yield" in record.warning_codes:
        return _Doubt("above_yield", "it yields where no quantity reads")
    if any(joint.is_open for joint in record.joints):
        return _Doubt("joint_opens", "the bolted joint opens")
    judged = {name: one for name, one in record.quantities.items() if one.safety}
    # A sharp corner stands in most models. It leaves a doubt where it was all that was asked, or has a limit.
    has_factor = any(spot.factor for spot in ranking.spots)
    for name, one in judged.items():
        if one.status == "singular" and (not has_factor or (one.safety and one.safety.against == "limit")):
            return _Doubt("singular", f"{name} is singular")
    for name in (name for name, one in judged.items() if one.status == "unconverged"):
        return _Doubt("unconverged", f"{name} has not converged")
    for name in (name for name, one in judged.items() if one.status == "single_mesh"):
        return _Doubt("single_mesh", f"{name} comes from one mesh")
    return None


def _governing(ranking: Ranking, units: Units) -> Iterator[tuple[str, str]]:
    if not (spot := ranking.governing):
        return
    place = f", at {units.point(spot.location)}" if spot.location else ""
    yield (
        "Governs" if spot.factor or spot.fails else "Highest",
        spot.name + place + phrases.in_load_case(spot.load_case),
    )
    if spot.value is not None:
        label = field_title(spot.field) if spot.field else "Value"
        yield label, units.amount(spot.value, spot.unit, spot.error)
    rising = sorted(
        ((f, each) for each in ranking.spots for f in each.counted), key=lambda pair: pair[0].value
    )
    least = {
        kind: next(pair for pair in rising if pair[0].kind == kind) for kind in (f.kind for f, _ in rising)
    }
    if len(least) > 1:
        yield (
            "Least factors",
            "; ".join(f"{factor_value(f)} {_AGAINST[f.kind]} at {s.name}" for f, s in least.values()),
        )


def _size_by(record: Record, ranking: Ranking) -> str:
    """Which of a first run's two stresses to size the part by. It is the higher, since both are reached."""
    peak, wall = (record.quantities.get(name) for name in (GOVERNING, STRUCTURAL))
    if not (peak and wall and peak.value and wall.value):
        return ""
    spot = ranking.governing
    if spot and spot.status == "converged" and spot.name not in (GOVERNING, STRUCTURAL):
        return f"{spot.name}: it has converged, and leaves less margin than {GOVERNING} and {STRUCTURAL}."
    if wall.value >= peak.value:
        return f"{STRUCTURAL}: the wall carries more at the singular edge than {GOVERNING} reads beside it."
    return (
        f"{GOVERNING}: it is above {STRUCTURAL}, so the stress there is concentrated within the wall, and "
        "the wall's own would be too low."
    )


def _higher_peak(record: Record) -> Spot | None:
    """The highest finite peak, if it is well above every stress that was asked for."""
    asked = [
        abs(one.value) / share
        for one in record.quantities.values()
        if one.value and (share := yield_share(one.field))
    ]
    return next((top for top in record.peaks[:1] if (top.value or 0) > _HIGHER * max(asked, default=0)), None)


def _elsewhere(record: Record, units: Units) -> str:
    found = []
    if (top := _higher_peak(record)) and top.value:
        amount = units.amount(significant(top.value, 3), "MPa")
        found.append(f"No quantity reads the peak of about {amount} on {next(iter(top.regions), top.body)}.")
    if spots := record.singular_spots:
        causes = ", ".join(dict.fromkeys(spot.cause for spot in spots))
        found.append(f"No finite stress at {len(spots)} spot{'s' * (len(spots) > 1)}: {causes}.")
    return " ".join(found)


def _reasons(record: Record, ranking: Ranking) -> Iterator[str]:
    """Why a quantity has no plain value, and why a hand value does not agree."""
    for name, one in record.quantities.items():
        if one.note and not one.cautions and (one.status == "singular" or one.yielding):
            yield f"{name}: {one.note}"
    failed = [
        (spot, check) for spot in ranking.spots for _, check in spot.checks if check.verdict != "agrees"
    ]
    noted = sorted((each for each in failed if each[1].note), key=lambda each: each[1].verdict != "differs")
    shown = noted if len(noted) <= _EXPLAINED else noted[:1]
    yield from once_each(_new_sentences((spot.name, check.note) for spot, check in shown))
    if len(shown) < len(noted):
        yield f"The details say what the other {len(noted) - 1} formulas leave out."


def _new_sentences(notes: Iterable[tuple[str, str]]) -> Iterator[str]:
    """Each spot's note, less what an earlier note on that spot said."""
    said: set[tuple[str, str]] = set()
    for name, note in notes:
        if new := [sentence for sentence in _SENTENCE_END.split(note) if (name, sentence) not in said]:
            yield f"{name}: {' '.join(new)}"
        said.update((name, sentence) for sentence in new)


def _outside_range(ranking: Ranking, record: Record) -> Iterator[str]:
    shown = {name for spot in ranking.spots for name in spot.members} | {line.name for line in ranking.others}
    if names := [line.name for line in record.hand if line.outside_range and line.name in shown]:
        yield f"Outside the formula's range: {', '.join(names)}."
