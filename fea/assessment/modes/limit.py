"""Limits: the case's own on its quantities, and a named standard's on hand calculations."""

from collections.abc import Iterator

from fea.assessment.entries import Finding, QuantityResult
from fea.assessment.findings import doubt_of, of_result, weighed
from fea.case.limits import least_utilisation, utilisation
from fea.handcalc.lines import HandResult

_LOADS = ("MPa", "N", "N·m")  # a bound on one of these gives a safety factor. One on a size is only met


def of_quantity(name: str, result: QuantityResult) -> Iterator[Finding]:
    """A value in one load state against its `limit` or its `at_least`."""
    if not (bound := result.safety) or bound.against != "limit":
        return
    facts, zero = of_result(name, result) | {"allowed": bound.allowed}, bound.reference or 0.0
    if result.value is None:
        yield Finding(mode="limit", status="not_shown", reason=f"{name} is singular", **facts)
        return
    if bound.is_lower and bound.allowed > zero:
        used = least_utilisation(result.value, bound.allowed, zero)
        slope = used / max(result.value - zero, 1e-300) if result.value > zero else 0.0
    else:
        signed = zero if bound.is_lower else bound.reference
        used, slope = utilisation(result.value, bound.allowed, signed), 1 / (abs(bound.allowed - zero) or 1.0)
    band = None if result.error is None else slope * result.error
    yield weighed("limit", used, band, doubt=doubt_of(name, result), **facts)


def line_utilisation(line: HandResult) -> float | None:
    """A hand calculation's value over its bound, or the reverse for a least one. None with no bound."""
    shares = [
        line.value / bound if is_upper == (bound > 0) else bound / max(line.value * bound, 1e-30) * bound
        for bound, is_upper in ((line.at_most, True), (line.at_least, False))
        if bound
    ]
    return max(shares, default=None)


def of_line(line: HandResult, *, has_factor: bool = False) -> Iterator[Finding]:
    """A hand calculation against its bound."""
    if (used := line_utilisation(line)) is None:
        return
    found = weighed(
        "limit",
        used,
        None,
        name=line.name,
        spot=line.spot or line.name,
        load_case=line.load_case,
        value=line.value,
        unit=line.unit,
        allowed=line.at_most or line.at_least,
    )
    if not (has_factor or line.unit in _LOADS):
        reason = f"{line.name} does not meet its requirement" if used > 1 else ""
        found = found.model_copy(update={"factor": None, "reason": reason})
    yield outside_its_range(found) if line.outside_range else found


def outside_its_range(found: Finding) -> Finding:
    """A formula that does not cover the part shows nothing, whichever way it comes out."""
    reason = f"{found.name} is outside its formula's range"
    return found.model_copy(update={"status": "not_shown", "reason": reason})
