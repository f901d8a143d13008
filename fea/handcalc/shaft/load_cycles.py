"""A rotating shaft's loads, split by whether they give alternating or mean (steady) stress."""

import math
from collections.abc import Iterator

from fea.case.load_types import (
    BearingLoad,
    Force,
    Gravity,
    Hydrostatic,
    Moment,
    Preload,
    Pressure,
    Rotation,
    Temperature,
    Torque,
)
from fea.case.loads import MEAN, LoadState
from fea.case.schema import Case, Load
from fea.errors import InputError
from fea.handcalc.shaft.loading import centroid, cross, plus
from fea.handcalc.shaft.regions import Vector, regions_of

ALTERNATING, STEADY = "alternating", "steady"


def with_own_cycle(case: Case) -> Case:
    """A case that has load cases, with only the loads of its fatigue check."""
    if not (case.load_cases and case.fatigue):
        return case
    if case.cycle:
        states = {ALTERNATING: LoadState(ALTERNATING), STEADY: LoadState(MEAN)}
    elif taken := {group for each in case.load_cases for group in each.factors} & {ALTERNATING, STEADY}:
        raise InputError(
            f"fatigue: beside load cases, it needs the group name '{min(taken)}'. Rename that group."
        )
    else:
        states = {"": LoadState(case.fatigue.load_case or case.load_cases[0].name)}
    loads = [
        load.model_copy(update={"group": group or None})
        for group, state in states.items()
        for load in case.loads_in(state).values()
    ]
    return case.model_copy(update={"loads": tuple(loads), "load_cases": ()})


def sorted_loads(case: Case) -> tuple[Case, dict[str, str]]:
    """The case with each load in one of two groups, and the label of each group that has loads.

    A load that is partly of each kind is split. Its first piece keeps its number, and the rest come last.
    """
    pieces = [list(_pieces(case, load)) for load in case.loads]
    asked = {quantity.group for quantity in case.quantities} - {None, ALTERNATING, STEADY}
    labels: dict[str, str] = {}
    for kind in (ALTERNATING, STEADY):
        groups = {load.group for some in pieces for one, load in some if one == kind}
        kept = {group for group in groups & asked if group}
        if kept and (len(groups) > 1 or kept & {*labels.values()}):
            raise InputError(
                f"fatigue: the group '{min(kept)}' is not all of the alternating loads, or all of the steady "
                f"ones. Name the groups '{ALTERNATING}' and '{STEADY}', or read it in another case."
            )
        if groups:
            labels[kind] = min(kept, default=kind)
    ordered = [some[0] for some in pieces] + [piece for some in pieces for piece in some[1:]]
    loads = tuple(load.model_copy(update={"group": labels[kind]}) for kind, load in ordered)
    return case.model_copy(update={"loads": loads}), labels


def _pieces(case: Case, load: Load) -> Iterator[tuple[str, Load]]:
    if load.group in (ALTERNATING, STEADY):
        yield str(load.group), load
        return
    match action := load.action:
        case Torque() | Rotation() | Temperature() | Preload():
            yield STEADY, load
        case Hydrostatic():
            yield ALTERNATING, load
        case Pressure():
            # Pressure on one side of a seat stands still. That on a wall turns with the shaft.
            one_sided = any(region.arc < math.tau for region in regions_of(case, load.on))
            yield (ALTERNATING if one_sided else STEADY), load
        case Force(at=at) if at and any(action.value):
            # A gear's tooth force gives a steady torque, and its thrust a couple that bends.
            regions = regions_of(case, load.on)
            middle = (0.0, regions[0].axis, centroid(regions)[2])
            couple = cross(plus(at, middle, -1), action.value)
            yield from _split(load.model_copy(update={"at": middle}), action.value)
            yield from _split(load.model_copy(update={"type": "moment", "at": None}), couple)
        case Force() | Moment() | BearingLoad() | Gravity():
            yield from _split(load, action.value) if any(action.value) else [(STEADY, load)]


def _split(load: Load, value: Vector) -> Iterator[tuple[str, Load]]:
    x, y, z = value
    if x or y:
        yield ALTERNATING, load.model_copy(update={"value": (x, y, 0.0)})
    if z:
        yield STEADY, load.model_copy(update={"value": (0.0, 0.0, z)})
