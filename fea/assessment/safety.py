"""A value's safety factor, against its limit or against yield."""

from fea.assessment.entries import Safety
from fea.case.fields import FIELDS
from fea.case.limits import least_utilisation, utilisation
from fea.case.schema import Quantity


def safety(
    quantity: Quantity,
    yield_strength: float | None,
    value: float | None,
    error: float | None,
    datum: float = 0.0,
) -> Safety | None:
    """The safety factor against the quantity's `limit` or `at_least`, whichever is nearer, or else yield.

    A shear stress yields at half the yield strength (Tresca). None when no bound applies. A temperature and
    its limit are measured from `datum`.
    """
    field = FIELDS[quantity.field]
    reference, bounds = datum if field.kind == "temperature" else None, []
    if quantity.allowed is not None:
        bounds.append((abs(quantity.allowed) if reference is None else quantity.allowed, False))
    if quantity.at_least is not None:
        bounds.append((quantity.at_least, True))
    is_limited = bool(bounds)
    if not is_limited and yield_strength and field.yield_share:
        bounds.append((field.yield_share * yield_strength, False))

    def used(at: float, allowed: float, is_lower: bool) -> float:
        return least_utilisation(at, allowed, datum) if is_lower else utilisation(at, allowed, reference)

    if not (bound := max(bounds, key=lambda each: used(value or 0.0, *each), default=None)):
        return None
    low, share, high = (
        0.0 if value is None else used(value + n * (error or 0.0), *bound) for n in (-1, 0, 1)
    )
    return Safety(
        against="limit" if is_limited else "yield",
        allowed=bound[0] * field.factor,
        factor=1 / share if share > 0 else None,
        exceeded=share > 1,
        undecided=min(low, share, high) < 1 < max(low, high),
        reference=reference,
        is_lower=bound[1],
    )
