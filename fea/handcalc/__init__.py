"""The handbook applied to a case: which formulas fit its part and loads, with their numbers."""

from collections.abc import Callable, Mapping, Set
from dataclasses import replace
from importlib import import_module
from typing import cast

from fea.case.fields import FIELDS
from fea.case.schema import Case, Quantity
from fea.case.units import KINDS
from fea.entries import Profile
from fea.errors import InputError
from fea.handbook.estimate import Estimate
from fea.handcalc import formula_lookup, published
from fea.handcalc.family import PartFamily, SolvedQuantity
from fea.handcalc.lines import HandResult, hand_result

_SHAFTS = {"shaft", "keyed_shaft", "tubular_shaft"}
FAMILIES = {
    "keyed_joint": {"keyed_joint"},
    "press_fit": {"keyed_joint", "tubular_shaft"},
    "wheel": {"wheel_on_rail"},
    "weldment": {"meander_carrier", "gearbox_housing"},
    "shaft": _SHAFTS,
}
"""Each family's module, with the part types for which it is loaded.

Several may apply to one case. Where two use the same name, the first has it.
"""


def _is_one_of(case: Case, types: Set[str]) -> bool:
    return any(f"geometries.{name}" == cls.__module__ for cls in type(case.part).__mro__ for name in types)


def _families(case: Case) -> list[PartFamily]:
    names = (name for name, types in FAMILIES.items() if _is_one_of(case, types))
    families = (cast(PartFamily, import_module(f"{__name__}.{name}")) for name in names)
    return [family for family in families if family.applies(case)]


def usual_quantities(case: Case) -> tuple[Quantity, ...]:
    """The default quantities for this part under these loads. Empty for a part with no formulas."""
    found: dict[str, Quantity] = {}
    for family in _families(case):
        for quantity in family.usual_quantities(case):
            found.setdefault(quantity.name, quantity)
    return tuple(found.values())


def with_points(case: Case) -> Case:
    """The case with each named point, such as `keyway_floor_middle`, resolved to its coordinates."""
    if not _is_one_of(case, _SHAFTS):
        return case
    from fea.handcalc.shaft.notch_formulas import located

    return case.model_copy(update={"quantities": tuple(located(case, one) for one in case.quantities)})


def completed(case: Case) -> Case:
    """The case with its usual quantities if it lists none, and with all that its fatigue check needs."""
    if not case.quantities:
        case = case.model_copy(update={"quantities": usual_quantities(case)})
    case = with_points(case)
    if case.fatigue and not _is_one_of(case, _SHAFTS):
        raise InputError(
            "fatigue: the check is for a turning shaft, and this part is none. Remove [fatigue]."
        )
    if case.fatigue:
        from fea.handcalc.shaft import fatigue

        case = fatigue.completed(case)
    quantities = tuple(published.on_quantity(case, quantity) for quantity in case.quantities)
    return case.model_copy(update={"quantities": quantities})


def expected_values(case: Case, quantity: Quantity) -> tuple[Estimate, ...]:
    """The reference values that a quantity's `expect` names, in mm, N, MPa and rad."""
    formulas: dict[str, Callable[[], Estimate]] = {}
    if step := quantity.step:
        supports = tuple(support for support in case.supports if support.step <= step)
        case = case.model_copy(update={"loads": tuple(case.loads_in(step).values()), "supports": supports})
    if any(isinstance(entry, str) for entry in quantity.expect):
        for family in reversed(_families(case)):
            formulas |= family.estimates(case, quantity)
    unit = KINDS[FIELDS[quantity.field]].inner
    found: list[Estimate] = []
    for entry in quantity.expect:
        if isinstance(entry, str):
            found += [replace(one, unit=unit) for one in formula_lookup.look_up(entry, formulas, quantity)]
        else:
            found.append(Estimate(source="user", value=entry, unit=unit))
    return tuple(found)


def calculations(case: Case, results: Mapping[str, SolvedQuantity]) -> tuple[HandResult, ...]:
    """The stand-alone hand calculations. Those that rest on a converged stress need `results`."""
    found: dict[str, HandResult] = {}
    for family in _families(case):
        for line in family.calculations(case, results):
            found.setdefault(line.name, published.on_line(case, line))
    published.check_names(case, [*found, *(quantity.name for quantity in case.quantities)])
    return tuple(found.values())


def diagrams(case: Case) -> tuple[Profile, ...]:
    """A shaft's bending moment, torque and deflection along z, by beam theory."""
    if not _is_one_of(case, _SHAFTS):
        return ()
    from fea.handcalc.shaft.diagrams import diagrams as beam_diagrams
    from fea.handcalc.shaft.statics import try_statics

    return tuple(beam_diagrams(statics)) if (statics := try_statics(case)) else ()


def all_by_hand(case: Case) -> tuple[HandResult, ...]:
    """Every quantity's expected values, then the stand-alone calculations. Nothing is meshed."""
    case = completed(case)
    lines = [
        _beside_its_limit(quantity, estimate)
        for quantity in case.quantities
        for estimate in expected_values(case, quantity)
    ]
    return (*lines, *calculations(case, {}))


def _beside_its_limit(quantity: Quantity, estimate: Estimate) -> HandResult:
    """A limit bounds the size of the value, whatever its sign."""
    if quantity.limit is None:
        line = hand_result(quantity.name, estimate)
    elif estimate.value < 0:
        line = hand_result(quantity.name, estimate, at_least=-abs(quantity.limit))
    else:
        line = hand_result(quantity.name, estimate, at_most=abs(quantity.limit))
    return line.model_copy(update={"published": published.figures(quantity.published)})
