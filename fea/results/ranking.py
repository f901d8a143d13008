"""A result by spots: what is known of each place that was checked, the worst first."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Literal

from fea.assessment.by_hand import strength_by_hand
from fea.assessment.entries import Check, Finding, Mode, QuantityResult, Safety, Verdict
from fea.assessment.safety import safety
from fea.case.fields import FIELDS, yield_share
from fea.case.limits import datum
from fea.case.loads import ALTERNATING, MEAN
from fea.case.schema import Case
from fea.handcalc.lines import HandResult
from fea.results.record import Record
from fea.runtime.entries import Point


@dataclass(frozen=True)
class Factor:
    """A safety factor, with the one that is required."""

    kind: Mode | Literal["Tresca"]
    value: float
    required: float = 1.0
    by_hand: bool = False
    undecided: bool = False
    """Its error band straddles the required one."""
    in_range: bool = True
    """It is a safety factor, and not a bound on one or a formula's value past its range."""

    @property
    def margin(self) -> float:
        """Below 1 where it falls short."""
        return self.value / self.required


@dataclass(frozen=True)
class RankedSpot:
    """One place, or one value that belongs to no place, with its checks and safety factors."""

    name: str
    value: float | None
    unit: str
    error: float | None = None
    field: str = ""
    status: str = ""
    """The status of its least certain quantity. Empty for a hand calculation."""
    location: Point | None = None
    load_case: str | None = None
    checks: tuple[tuple[str, Check], ...] = ()
    """Each with the field that it is on."""
    factors: tuple[Factor, ...] = ()
    hand_factors: tuple[Factor, ...] = ()
    """The factors that its quantities' hand values would give. They are for comparison, and do not count."""
    line: HandResult | None = None
    """The calculation whose value this is."""
    members: tuple[str, ...] = ()
    """The names of its quantities and calculations."""
    details: tuple[str, ...] = ()
    """The names of the calculations on the way to those, which a summary leaves out."""

    @property
    def counted(self) -> list[Factor]:
        """Its safety factors. A converged one stands for its hand value, unless that falls short in range."""
        converged = {factor.kind for factor in self.factors if not factor.by_hand}

        def counts(factor: Factor) -> bool:
            if factor.by_hand and factor.kind in converged:
                return factor.in_range and factor.margin < 1
            return factor.in_range or factor.margin < 1

        return list(filter(counts, self.factors))

    @property
    def factor(self) -> Factor | None:
        """The safety factor with the least margin."""
        return min(self.counted, key=lambda factor: factor.margin, default=None)

    @property
    def fails(self) -> bool:
        """Whether a safety factor or a requirement is not met."""
        is_short = self.factor and self.factor.margin < 1 and self.factor.kind != "Tresca"
        return bool(is_short or (self.line and self.line.exceeded))

    @property
    def is_stress(self) -> bool:
        """Whether its value is a stress."""
        return self.unit == "MPa"


@dataclass(frozen=True)
class Ranking:
    """The spots, the worst first, and the hand calculations that belong to none and have no limit."""

    spots: tuple[RankedSpot, ...]
    others: tuple[HandResult, ...]
    verdict: Verdict

    @property
    def governing(self) -> RankedSpot | None:
        """The spot on which the verdict rests; with none, that with the highest stress."""
        if not (least := self.verdict.least):
            return next((spot for spot in self.spots if spot.is_stress), None)
        own = (spot for spot in self.spots if (least.name or least.mode) in spot.members)
        return next(own, None)


def rank_result(record: Record) -> Ranking:
    """The spots of a finished study, with those that the search of the whole part found."""
    groups: dict[tuple[str, tuple[str, ...]], dict[str, QuantityResult]] = {}
    for name, one in record.quantities.items():
        groups.setdefault((one.spot or name, one.on), {})[name] = one
    verdict = record.verdict
    spots = [(place, _of_quantities(place, members, verdict)) for (place, _), members in groups.items()]
    spots += [("", _of_finding(each)) for each in verdict.factors if not each.name]
    return _ranked(spots, record.hand, verdict)


def rank_hand(case: Case, lines: Sequence[HandResult], verdict: Verdict) -> Ranking:
    """The spots of a case's hand calculations alone. `case` has been completed with its usual quantities."""
    quantities, spots = {one.name: one for one in case.quantities}, []
    for line in lines:
        if quantity := quantities.get(line.name):
            quantity = quantity.model_copy(update={"load_case": line.load_case or quantity.load_case})
            strength = strength_by_hand(case, quantity, line.load_case)
            value = line.value / FIELDS[quantity.field].factor
            bound = safety(quantity, strength.yielding, value, None, datum(case, quantity))
            factors = tuple(replace(each, by_hand=True) for each in _factors(bound, verdict))
            spots.append(
                (quantity.spot or line.name, replace(_of_line(line), field=quantity.field, factors=factors))
            )
    return _ranked(spots, [line for line in lines if line.name not in quantities], verdict)


def _of_finding(found: Finding) -> RankedSpot:
    assert found.factor is not None
    return RankedSpot(
        name=f"{found.spot}, step {found.step}" if found.step else found.spot or found.mode,
        value=found.value,
        unit=found.unit,
        error=found.value_error,
        field=found.field,
        status="" if found.value is None else "converged",
        location=found.location,
        load_case=found.load_case,
        factors=(Factor(found.mode, found.factor, found.required, undecided=found.status == "too_close"),),
        members=(found.mode,),
    )


def _is_share(one: QuantityResult) -> bool:
    """Whether it is only the alternating or the steady share of its spot's stress."""
    return bool(one.spot and (one.group or one.load_case in (ALTERNATING, MEAN)))


def _of_quantities(place: str, members: Mapping[str, QuantityResult], verdict: Verdict) -> RankedSpot:
    whole = {name: one for name, one in members.items() if not _is_share(one)}
    name, main = max(
        (whole or members).items(), key=lambda item: (item[1].field == "von_mises", item[1].value or 0)
    )
    # Yield is judged on the stress that is shown, and a limit wherever it is set.
    factors = [
        factor
        for one in members.values()
        for factor in _factors(one.safety, verdict)
        if factor.kind == "limit" or (one is main and not (one.group or _is_share(one)))
    ]
    if not FIELDS[main.field].is_equivalent:
        # The verdict is by von Mises. A shear stress has Tresca's criterion, and a principal stress has none.
        by_tresca = [replace(each, kind="Tresca") for each in factors if each.kind == "yield"]
        factors = [each for each in factors if each.kind == "limit"]
        factors += by_tresca if yield_share(main.field) != 1 else []
    order = ("converged", "single_mesh", "singular", "unconverged")
    return RankedSpot(
        name=place if whole and len(members) > 1 else name,
        value=main.value,
        unit=main.unit,
        error=main.error,
        field=main.field,
        status=max((one.status for one in members.values()), key=order.index),
        location=main.location,
        load_case=main.load_case,
        checks=tuple((one.field, check) for one in members.values() for check in one.checks),
        factors=tuple(factors),
        hand_factors=tuple(
            Factor(one.safety.against, one.safety.allowed / abs(check.expected), by_hand=True)
            for one in (whole or members).values()
            for check in one.checks[:1]
            if one.safety and one.safety.reference is None and not one.safety.is_lower and check.expected
        ),
        members=tuple(members),
    )


def _factors(bound: Safety | None, verdict: Verdict) -> tuple[Factor, ...]:
    if not bound or bound.factor is None:
        return ()
    required = verdict.modes["yield"].required if bound.against == "yield" and verdict.modes else 1.0
    return (Factor(bound.against, bound.factor, required, undecided=bound.undecided and required == 1),)


def _of_line(line: HandResult) -> RankedSpot:
    """A calculation by itself. A limit on a load or a stress gives a factor; one on a size is only met."""
    factors: tuple[Factor, ...] = ()
    if line.role in ("fatigue_by_hand", "fatigue_by_fe", "fatigue_bound"):
        required = line.at_least or 1.0
        undecided = abs(line.value - required) < (line.error or 0.0)
        in_range = line.role != "fatigue_bound" and not line.outside_range
        factors = (
            Factor("fatigue", line.value, required, line.role != "fatigue_by_fe", undecided, in_range),
        )
    elif line.at_most and line.value > 0 and line.unit in ("MPa", "N", "N·m"):
        factors = (Factor("limit", line.at_most / line.value, by_hand=True),)
    return RankedSpot(
        line.name,
        line.value,
        line.unit,
        line.error,
        load_case=line.load_case,
        factors=factors,
        line=line,
        members=(line.name,),
    )


def _ranked(
    placed: Sequence[tuple[str, RankedSpot]], lines: Sequence[HandResult], verdict: Verdict
) -> Ranking:
    """Give each spot its fatigue factors, and sort."""
    spots, others = [spot for _, spot in placed], []
    rows = {place: row for row, (place, _) in reversed(list(enumerate(placed)))}
    for line in (line for line in lines if line.role != "summary"):
        own, place = _of_line(line), line.spot or line.name
        if own.factors and own.factors[0].kind == "fatigue":
            if place not in rows:
                rows[place] = len(spots)
                spots.append(replace(own, value=None, factors=(), members=()))
            spot = spots[rows[place]]
            spots[rows[place]] = replace(
                spot, name=place, factors=spot.factors + own.factors, members=spot.members + own.members
            )
        elif line.at_most is not None or line.at_least is not None:
            spots.append(own)
        else:
            others.append(line)
    for place, row in rows.items():
        spots[row] = replace(spots[row], details=tuple(line.name for line in others if line.spot == place))
    return Ranking(
        tuple(sorted(spots, key=_order)), tuple(line for line in others if line.spot not in rows), verdict
    )


def _order(spot: RankedSpot) -> tuple[bool, float, bool, float]:
    size = abs(spot.value or 0.0) / (yield_share(spot.field) or 1.0) * spot.is_stress
    return not spot.fails, spot.factor.margin if spot.factor else math.inf, not spot.is_stress, -size
