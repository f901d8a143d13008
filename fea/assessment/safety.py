"""A value's safety factor, against its limit or against yield."""

from fea.assessment.entries import Safety
from fea.case.fields import FIELDS, RESULT_UNITS
from fea.case.limits import utilisation
from fea.case.schema import Material, Quantity

# The share of the yield strength at which a field starts to yield: by von Mises, or by Tresca for a shear.
YIELD_SHARE = {
    **dict.fromkeys(("von_mises", "principal_1", "principal_3", "hot_spot_stress"), 1.0),
    **dict.fromkeys(("membrane_stress", "membrane_bending_stress", "structural_stress"), 1.0),
    **dict.fromkeys(("max_shear", "subsurface_shear"), 0.5),
}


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
    reference = datum if quantity.field == "temperature" else None
    if quantity.allowed is not None:
        allowed = abs(quantity.allowed) if reference is None else quantity.allowed
    elif material and material.yield_strength and quantity.field in YIELD_SHARE:
        allowed = YIELD_SHARE[quantity.field] * material.yield_strength
    else:
        return None
    used = None if value is None else utilisation(value, allowed, reference)
    return Safety(
        against="yield" if quantity.limit is None else "limit",
        allowed=allowed * RESULT_UNITS[FIELDS[quantity.field]][1],
        factor=1 / used if used and used > 0 else None,
        exceeded=used is not None and used > 1,
        undecided=used is not None and abs((used - 1) * (allowed - datum)) < (error or 0.0),
        reference=reference,
    )
