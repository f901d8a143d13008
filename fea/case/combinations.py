"""The rules that load cases, rotation and temperature must keep. Each raises `KeyedError`."""

from collections.abc import Collection, Mapping, Sequence
from itertools import combinations

from fea.case.load_types import Temperature
from fea.case.loads import Load, LoadCase
from fea.case.rules import require
from fea.case.units import ABSOLUTE_ZERO
from fea.case.values import KeyedError
from fea.errors import nearest


def check_load_cases(load_cases: Sequence[LoadCase], loads: Sequence[Load], reference: float) -> None:
    """Each has its own name, and factors that its groups can take. `reference` is in °C."""
    for number, load_case in enumerate(load_cases, 1):
        key = f"load_case.{number}"
        taken = [other.name for other in load_cases[: number - 1]]
        require(load_case.name not in taken, f"{key}.name", f"'{load_case.name}' is used twice. Rename one.")
        for group, factor in load_case.factors.items():
            check_group(group, loads, at := f"{key}.factors.{group}")
            for load in (load for load in loads if load.group == group):
                require(
                    factor >= 0 or load.action.may_be_reversed,
                    at,
                    f"is negative, and the group holds a {load.type}, which cannot "
                    "be reversed. Give that its own group.",
                )
                scaled = load.times(factor, reference).action
                require(
                    not isinstance(scaled, Temperature) or scaled.value >= ABSOLUTE_ZERO,
                    at,
                    "takes a temperature below absolute zero. It multiplies the rise above "
                    "study.reference_temperature: check its size.",
                )


def check_group(group: str, loads: Sequence[Load], key: str) -> None:
    """Some load is in the group."""
    groups = {load.group for load in loads if load.group}
    if group not in groups:
        fix = nearest(group, groups) if groups else "Give some loads that `group`."
        raise KeyedError(key, f"no load is in the group '{group}'. {fix}")


def check_load_case_name(name: str, names: Collection[str], key: str) -> None:
    """The name is that of a load case."""
    if name not in names:
        fix = nearest(name, names) if names else "Add a [[load_case]] of that name."
        raise KeyedError(key, f"there is no load case '{name}'. {fix}")


def check_not_added(acting: Mapping[int, Load]) -> None:
    """Speeds and temperatures do not add up as forces do, so a region has one of each at a time."""
    for (first, one), (second, other) in combinations(acting.items(), 2):
        if one.type != other.type or one.action.adds_up:
            continue
        if isinstance(one.action, Temperature):  # that of a named region, or of a later step, takes over
            overlap = one.step == other.step and ({*one.on} & {*other.on} or not (one.on or other.on))
        else:
            overlap = {*one.on} & {*other.on} or not (one.on and other.on)
        require(
            not overlap,
            f"load.{second}",
            f"gives a region a second {other.type}, beside that of load {first}. Keep one, or give each a "
            "`group` and a [[load_case]] of its own.",
        )
