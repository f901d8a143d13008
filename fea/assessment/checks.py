"""A converged value beside its hand values."""

from fea.assessment.entries import Agreement, Check
from fea.case.fields import FIELDS
from fea.case.schema import Quantity
from fea.handbook.estimate import Estimate


def check(
    quantity: Quantity,
    estimate: Estimate,
    value: float | None,
    error: float | None,
    zero: float,
    datum: float = 0.0,
) -> Check:
    """Compare a converged value with a hand value.

    They agree when |FE − hand| + error ≤ within · |hand|, and differ when |FE − hand| − error is above that.
    Between the two it is undecided. `value` and `error` are in mm, N, N·mm, MPa and rad, or None when
    singular. `zero` stands in for |hand| when the hand value is zero. |hand| is measured from `datum`.
    """
    expected, size, difference = estimate.value, abs(estimate.value - datum), None
    verdict: Agreement = "undecided"
    if value is not None:
        difference = (value - expected) / size if size else None
        miss, allowed = abs(value - expected), quantity.within * (size or zero)
        band = error or 0.0
        verdict = "agrees" if miss + band <= allowed else "differs" if miss - band > allowed else "undecided"
    return Check(
        source=estimate.source,
        expected=expected * FIELDS[quantity.field].factor,
        difference=difference,
        verdict="outside_range" if estimate.outside_range else verdict,
        within=quantity.within,
        note=" ".join(filter(None, [estimate.outside_range, estimate.note])),
        predicts=estimate.predicts,
        formula=estimate.formula,
        worked=estimate.worked,
        reference=estimate.reference,
    )
