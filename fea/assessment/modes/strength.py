"""Yield and rupture: a stress against a static strength."""

from collections.abc import Iterator

from fea.assessment.entries import Finding, QuantityResult
from fea.assessment.findings import doubt_of, of_result, weighed
from fea.case.fields import FIELDS
from fea.case.loads import ALTERNATING, MEAN
from fea.case.schema import Case
from fea.case.strength import Strength


def is_whole_stress(case: Case, result: QuantityResult) -> bool:
    """Whether a value is an equivalent stress under all the loads of a load case, and not a share of them."""
    is_share = result.group or (case.cycle and result.load_case in (ALTERNATING, MEAN))
    return FIELDS[result.field].is_equivalent and not is_share


def of_ductile(case: Case, name: str, result: QuantityResult, strength: Strength) -> Iterator[Finding]:
    """A von Mises stress, or a weld's, against the yield strength and the tensile strength."""
    if result.value is None:
        return
    stress, error, facts = abs(result.value), result.error, of_result(name, result)
    doubt, require = strength.outside_range or doubt_of(name, result), case.require
    if allowed := strength.yielding:
        yield weighed(
            "yield",
            stress / allowed,
            None if error is None else error / allowed,
            require.yielding,
            doubt=doubt,
            allowed=allowed,
            basis=strength.basis(tensile=False),
            **facts,
        )
    if not (allowed := strength.tensile) or strength.is_brittle:
        return
    share = 1.0
    if stress > (strength.yielding or stress) and not require.rupture:
        # Yielding relieves a notch, and a strain that is imposed. Only a section's own mean can break it.
        membrane = result.yielding.membrane if result.yielding else None
        if membrane is None or case.is_heated or case.fits or case.has_prescribed_motion:
            return
        share = min(membrane / stress, 1.0)
    yield weighed(
        "rupture",
        share * stress / allowed,
        None if error is None else share * error / allowed,
        require.rupture,
        doubt=doubt,
        allowed=allowed,
        basis=strength.basis(tensile=True) + (", against the section's mean stress" if share < 1 else ""),
        **facts,
    )


def of_brittle(case: Case, name: str, result: QuantityResult, strength: Strength) -> Iterator[Finding]:
    """The modified Mohr stress against the tensile strength."""
    if result.value is None or not (allowed := strength.tensile):
        return
    pressed = f"{strength.compressive:.4g} MPa" if strength.compressive else "the same"
    yield weighed(
        "rupture",
        result.value / allowed,
        None if result.error is None else result.error / allowed,
        case.require.rupture,
        doubt=strength.outside_range or doubt_of(name, result),
        allowed=allowed,
        basis=f"{strength.basis(tensile=True)}; {pressed} in compression, by the modified Mohr criterion",
        **of_result(name, result) | {"field": "equivalent_stress"},
    )


def accepts_yielding(case: Case) -> bool:
    """Whether the case states a limit that lets the part yield: on a contact pressure, or above yield."""
    weakest = min((each.yield_strength for each in case.materials if each.yield_strength), default=0.0)
    for quantity in (one for each in case.quantities for one in case.in_load_cases(each)):
        field = FIELDS[quantity.field]
        if field.kind == "stress" and quantity.allowed is not None:
            is_above = abs(quantity.allowed) > (field.yield_share or 1.0) * weakest
            if field.reader == "contact_field" or is_above:
                return True
    return False
