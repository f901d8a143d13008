"""How a value stands to its limit, and which of two values of a quantity is the worse."""

from fea.case.fields import FIELDS
from fea.case.schema import Case, Quantity


def datum(case: Case, quantity: Quantity) -> float:
    """What a quantity is measured from, for its tolerance and its limit: a temperature from the reference."""
    return case.study.reference_temperature if FIELDS[quantity.field].kind == "temperature" else 0.0


def utilisation(value: float, allowed: float, reference: float | None = None) -> float:
    """|value| / |allowed|. A temperature's limit is on one side of its `reference`, and bounds that side."""
    if reference is None:
        return abs(value / allowed)
    return (value - reference) / ((allowed - reference) or 1e-9)


def severity(case: Case, quantity: Quantity, value: float) -> float:
    """A measure that is greatest in a quantity's worst load case. `value` is in inner units."""
    is_temperature = FIELDS[quantity.field].kind == "temperature"
    if quantity.allowed is not None:
        return utilisation(value, quantity.allowed, datum(case, quantity) if is_temperature else None)
    if quantity.take == "min":
        return -value
    is_extreme = quantity.take == "max" and not quantity.at and not FIELDS[quantity.field].of_region
    return value if is_extreme or is_temperature else abs(value)
