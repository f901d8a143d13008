"""A value's safety factor, against its limit or against yield."""

from fea.assessment.entries import Safety
from fea.case.fields import FIELDS
from fea.case.limits import utilisation
from fea.case.schema import Material, Quantity


def safety(
    quantity: Quantity,
    material: Material | None,
    value: float | None,
    error: float | None,
    datum: float = 0.0,
) -> Safety | None:
    """The safety factor, allowed / |value|, against the quantity's `limit` or else yield.

    A shear stress yields at half the yield strength (Tresca). None when neither bound applies. A temperature
    and its limit are measured from `datum`.
    """
    field = FIELDS[quantity.field]
    reference = datum if field.kind == "temperature" else None
    if quantity.allowed is not None:
        allowed = abs(quantity.allowed) if reference is None else quantity.allowed
    elif material and material.yield_strength and field.yield_share:
        allowed = field.yield_share * material.yield_strength
    else:
        return None
    used = None if value is None else utilisation(value, allowed, reference)
    return Safety(
        against="yield" if quantity.limit is None else "limit",
        allowed=allowed * field.factor,
        factor=1 / used if used and used > 0 else None,
        exceeded=used is not None and used > 1,
        undecided=used is not None and abs((used - 1) * (allowed - datum)) < (error or 0.0),
        reference=reference,
    )
