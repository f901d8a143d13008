"""How a value stands to its limit, and which of two values of a quantity is the worse."""

from fea.case.fields import FIELDS
from fea.case.load_types import Temperature
from fea.case.loads import LoadState
from fea.case.schema import Case, Quantity

_NONE_LEFT = 1e9  # the utilisation of a lower bound by a value of zero or less, in place of infinity


def datum(case: Case, quantity: Quantity) -> float:
    """What a quantity is measured from, for its tolerance and its limit: a temperature from the reference."""
    return case.study.reference_temperature if FIELDS[quantity.field].kind == "temperature" else 0.0


def utilisation(value: float, allowed: float, reference: float | None = None) -> float:
    """|value| / |allowed|. A temperature's limit is on one side of its `reference`, and bounds that side."""
    if reference is None:
        return abs(value / allowed)
    return (value - reference) / ((allowed - reference) or 1e-9)


def least_utilisation(value: float, least: float, zero: float = 0.0) -> float:
    """How much of a lower bound a value uses, each measured from `zero`."""
    if least <= zero:
        return utilisation(value, least, zero)
    return (least - zero) / (value - zero) if value > zero else _NONE_LEFT


def sides(case: Case, quantity: Quantity) -> tuple[Quantity, ...]:
    """A quantity that takes the `extreme`, as its greatest and its least value. Any other as it is."""
    if quantity.take != "extreme":
        return (quantity,)
    field, takes = FIELDS[quantity.field], ["max", "min"]
    if quantity.at or field.of_region or not (field.is_signed or quantity.direction):
        takes = ["max"]
    elif field.kind == "temperature" and quantity.allowed is not None:
        takes = ["max" if quantity.allowed >= datum(case, quantity) else "min"]
    return tuple(quantity.model_copy(update={"take": take}) for take in takes)


def stated_temperatures(case: Case, state: LoadState) -> tuple[float, float]:
    """The least and the greatest temperature that a load state gives to any region, °C."""
    actions = (load.action for load in case.loads_in(state).values())
    stated = [each.value for each in actions if isinstance(each, Temperature)]
    stated = stated or [case.study.reference_temperature]
    return min(stated), max(stated)


def severity(case: Case, quantity: Quantity, value: float) -> float:
    """A measure that is greatest in a quantity's worst load case. `value` is in inner units."""
    is_temperature, zero = FIELDS[quantity.field].kind == "temperature", datum(case, quantity)
    used = [] if quantity.at_least is None else [least_utilisation(value, quantity.at_least, zero)]
    if quantity.allowed is not None:
        used.append(utilisation(value, quantity.allowed, zero if is_temperature else None))
    if used:
        return max(used)
    if quantity.take == "extreme":
        return abs(value - zero)
    if quantity.take == "min":
        return -value
    is_extreme = quantity.take == "max" and not quantity.at and not FIELDS[quantity.field].of_region
    return value if is_extreme or is_temperature else abs(value)
