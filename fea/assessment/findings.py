"""How one load stands to one strength, and the findings of a failure mode taken together."""

from collections.abc import Sequence
from typing import Any

from fea.assessment.entries import Finding, Mode, ModeStatus, QuantityResult

SEVERITY: tuple[ModeStatus, ...] = ("not_checked", "holds", "too_close", "not_shown", "yields", "fails")
"""From the best to the worst, so that more load never improves a status."""
_UNSURE = {"unconverged": "has not converged", "single_mesh": "comes from one mesh"}


def weighed(
    mode: Mode,
    utilisation: float,
    band: float | None,
    required: float | None = None,
    *,
    doubt: str = "",
    **facts: Any,
) -> Finding:
    """The finding for a `utilisation`, load over strength, whose error is `band`.

    A `doubt` keeps it from holding, but not from falling short. `facts` are further keys of the finding.
    """
    excess = utilisation * (required or 1.0) - 1
    status: ModeStatus = "holds"
    if abs(excess) < (band or 0.0) * (required or 1.0):
        status = "too_close"
    elif excess > 0:
        status = "yields" if mode == "yield" and required is None else "fails"
    has_factor = utilisation > 1e-12
    return Finding(
        mode=mode,
        status="not_shown" if doubt and status in ("holds", "too_close") else status,
        factor=1 / utilisation if has_factor else None,
        error=band / utilisation**2 if has_factor and band is not None else None,
        required=required or 1.0,
        is_required=required is not None or mode == "limit",
        utilisation=max(utilisation, 0.0),
        reason=doubt,
        **facts,
    )


def of_result(name: str, result: QuantityResult) -> dict[str, Any]:
    """The keys of a finding that say which value it rests on, and where that is read."""
    keys = ("load_case", "step", "location", "value", "unit", "field")
    return {"name": name, "spot": result.spot or name, "value_error": result.error} | {
        key: getattr(result, key) for key in keys
    }


def doubt_of(name: str, result: QuantityResult) -> str:
    """Why a value's band cannot be relied on. Empty if it can."""
    return f"{name} {_UNSURE[result.status]}" if result.status in _UNSURE else ""


def worst(findings: Sequence[Finding]) -> Finding:
    """A mode's verdict: its worst status, on the finding with the least margin."""
    severest = max(findings, key=lambda each: (SEVERITY.index(each.status), each.share))
    known = [each for each in findings if each.factor is not None]
    if not known or (severest.status == "fails" and severest.factor is None):
        return severest
    least = max(known, key=lambda each: each.share)
    if severest.status in ("fails", "yields"):
        return severest
    return least.model_copy(update={"status": severest.status, "reason": severest.reason})
