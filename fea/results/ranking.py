"""A result by spots: what is known of each place that was checked, the worst first."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Literal

from fea.assessment.entries import Check, Safety
from fea.assessment.safety import safety
from fea.case.fields import FIELDS, yield_share
from fea.case.limits import datum
from fea.case.loads import ALTERNATING, MEAN
from fea.case.schema import Case, Material, Quantity
from fea.handcalc.lines import HandResult
from fea.results.record import QuantityResult, Record
from fea.runtime.entries import Point


@dataclass(frozen=True)
class Factor:
    """A safety factor, with the one that is required."""

    kind: Literal["yield", "limit", "fatigue"]
    value: float
    required: float = 1.0
    by_hand: bool = False
    undecided: bool = False
    """Its error band straddles the required one."""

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
        """Its safety factors. A converged one stands for its hand value, unless that falls short."""
        converged = {factor.kind for factor in self.factors if not factor.by_hand}
        return [f for f in self.factors if not (f.by_hand and f.kind in converged and f.margin >= 1)]

    @property
    def factor(self) -> Factor | None:
        """The safety factor with the least margin."""
        return min(self.counted, key=lambda factor: factor.margin, default=None)

    @property
    def fails(self) -> bool:
        """Whether a safety factor or a requirement is not met."""
        return bool((self.factor and self.factor.margin < 1) or (self.line and self.line.exceeded))

    @property
    def is_stress(self) -> bool:
        """Whether its value is a stress."""
        return self.unit == "MPa"


@dataclass(frozen=True)
class Ranking:
    """The spots, the worst first, and the hand calculations that belong to none and have no limit."""

    spots: tuple[RankedSpot, ...]
    others: tuple[HandResult, ...]

    @property
    def governing(self) -> RankedSpot | None:
        """The spot with the least margin; with no safety factors, that with the highest stress."""
        return next((spot for spot in self.spots if spot.fails or spot.factor or spot.is_stress), None)


def rank_result(record: Record) -> Ranking:
    """The spots of a finished study."""
    groups: dict[tuple[str, tuple[str, ...]], dict[str, QuantityResult]] = {}
    for name, one in record.quantities.items():
        groups.setdefault((one.spot or name, one.on), {})[name] = one
    return _ranked(
        [(place, _of_quantities(place, members)) for (place, _), members in groups.items()], record.hand
    )


def rank_hand(case: Case, lines: Sequence[HandResult]) -> Ranking:
    """The spots of a case's hand calculations alone. `case` has been completed with its usual quantities."""
    quantities, spots = {one.name: one for one in case.quantities}, []
    for line in lines:
        if quantity := quantities.get(line.name):
            quantity = quantity.model_copy(update={"load_case": line.load_case or quantity.load_case})
            material = None if quantity.group else _material(case, quantity)
            value = line.value / FIELDS[quantity.field].factor
            factors = _factors([safety(quantity, material, value, None, datum(case, quantity))], by_hand=True)
            spots.append(
                (quantity.spot or line.name, replace(_of_line(line), field=quantity.field, factors=factors))
            )
    return _ranked(spots, [line for line in lines if line.name not in quantities])


def _material(case: Case, quantity: Quantity) -> Material | None:
    """The only one, or that of the body which the quantity names. Only a mesh tells a face's body."""
    named = (each for each in case.materials if quantity.on and set(quantity.on) <= set(each.on))
    return next(named, None) if case.materials[1:] else case.materials[0]


def _is_share(one: QuantityResult) -> bool:
    """Whether it is only the alternating or the steady share of its spot's stress."""
    return bool(one.spot and (one.group or one.load_case in (ALTERNATING, MEAN)))


def _of_quantities(place: str, members: Mapping[str, QuantityResult]) -> RankedSpot:
    whole = {name: one for name, one in members.items() if not _is_share(one)}
    name, main = max(
        (whole or members).items(), key=lambda item: (item[1].field == "von_mises", item[1].value or 0)
    )
    # Yield is judged on the stress that is shown, and a limit wherever it is set.
    margins = [
        one.safety
        for one in members.values()
        if one.safety and (one is main or one.safety.against == "limit")
    ]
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
        factors=_factors(margins),
        hand_factors=tuple(
            Factor(one.safety.against, one.safety.allowed / abs(check.expected), by_hand=True)
            for one in (whole or members).values()
            for check in one.checks[:1]
            if one.safety and one.safety.reference is None and check.expected
        ),
        members=tuple(members),
    )


def _factors(margins: Iterable[Safety | None], *, by_hand: bool = False) -> tuple[Factor, ...]:
    return tuple(
        Factor(each.against, each.factor, by_hand=by_hand, undecided=each.undecided)
        for each in margins
        if each and each.factor is not None
    )


def _of_line(line: HandResult) -> RankedSpot:
    """A calculation by itself. A limit on a load or a stress gives a factor; one on a size is only met."""
    factors: tuple[Factor, ...] = ()
    if line.role in ("fatigue_by_hand", "fatigue_by_fe"):
        required = line.at_least or 1.0
        undecided = abs(line.value - required) < (line.error or 0.0)
        factors = (Factor("fatigue", line.value, required, line.role == "fatigue_by_hand", undecided),)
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


def _ranked(placed: Sequence[tuple[str, RankedSpot]], lines: Sequence[HandResult]) -> Ranking:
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
    return Ranking(tuple(sorted(spots, key=_order)), tuple(line for line in others if line.spot not in rows))


def _order(spot: RankedSpot) -> tuple[bool, float, bool, float]:
    size = abs(spot.value or 0.0) / (yield_share(spot.field) or 1.0) * spot.is_stress
    return not spot.fails, spot.factor.margin if spot.factor else math.inf, not spot.is_stress, -size
