"""Results that a release stored before result.json had codes, spots and a verdict, brought up to date.

Those releases kept these facts only in their wording and their names, so this is the one place that reads
either. Nothing that was stored is changed.
"""

from collections.abc import Iterator, Mapping

from fea.assessment.entries import Finding, QuantityResult, Verdict
from fea.assessment.findings import doubt_of, of_result, weighed
from fea.assessment.modes import bolts, fatigue, limit
from fea.assessment.verdict import verdict_of
from fea.handcalc.lines import HandResult
from fea.results.record import Record

_STOPS = {
    "Interrupted": "interrupted",
    "A finer mesh failed": "failed",
    "meshes. Loosen study.tolerance": "mesh_limit",
    "study.max_dofs is": "dof_limit",
    "memory has room": "memory_limit",
}
_WARNINGS = {
    "above its yield strength": "above_yield",
    "far past small. Check the units of the loads": "large_strain",
    "too far for a linear analysis": "large_motion",
    "oads and reactions differ by": "unbalanced",
    "do not touch.": "no_contact",
    "rim of an exclusion zone": "on_rim",
}
_DOUBTS = {
    "above_yield": "it yields where no quantity reads",
    "large_strain": "its strains are too large for linear theory",
    "large_motion": "it moves too far for linear theory",
}
_QUANTITY_ENDINGS = ("von_mises", "principal", "alternating", "steady", "mean")
_ROLES = {
    "_fatigue": "fatigue_by_hand",
    "_fatigue_fe": "fatigue_by_fe",
    **dict.fromkeys(("_fatigue_strength", "_strength", "_amplitude", "_mean", "_first_cycle", "_life")),
    **dict.fromkeys(("_moment", "_classic")),
}


def migrated(record: Record) -> Record:
    """A record that has just been read, with the keys that it lacks."""
    if "warning_codes" in record.model_fields_set:
        return record
    added = {
        "stop_code": _code(record.stopped, _STOPS),
        "warning_codes": tuple(_code(text, _WARNINGS) or "other" for text in record.warnings),
        "quantities": {name: _with_spot(name, one) for name, one in record.quantities.items()},
        "hand": tuple(map(_with_role, record.hand)),
    }
    record = record.model_copy(update=added)
    return record.model_copy(update={"verdict": stored_verdict(record)})


def stored_verdict(record: Record) -> Verdict:
    """The verdict that a record's own values give. Its study did not search the whole part."""
    findings = list(fatigue.of_lines(record.hand, record.quantities))
    findings += (found for line in record.hand if line.role is None for found in limit.of_line(line))
    findings += (found for joint in record.joints for found in bolts.of_joint(joint))
    for name, quantity in record.quantities.items():
        for one in quantity.load_cases.values() or [quantity]:
            findings += (*limit.of_quantity(name, one), *_against_yield(name, one))
    doubts = [text for code, text in _DOUBTS.items() if code in record.warning_codes]
    if not any(found.factor for found in findings):
        doubts += (
            f"{name} is singular" for name, one in record.quantities.items() if one.safety and not one.value
        )
    limits = (one.safety.against for one in record.quantities.values() if one.safety and one.unit == "MPa")
    return verdict_of(findings, doubts, accepts_yielding="limit" in limits)


def _against_yield(name: str, one: QuantityResult) -> Iterator[Finding]:
    is_share = one.group or one.load_case in ("alternating", "mean")
    if one.safety and one.safety.against == "yield" and one.safety.factor and not is_share:
        allowed, facts = one.safety.allowed, of_result(name, one)
        band = None if one.error is None else one.error / allowed
        yield weighed(
            "yield", 1 / one.safety.factor, band, doubt=doubt_of(name, one), allowed=allowed, **facts
        )


def _code(text: str, codes: Mapping[str, str]) -> str | None:
    return next((code for words, code in codes.items() if words in text), None)


def _with_spot(name: str, one: QuantityResult) -> QuantityResult:
    state = one.group or one.load_case
    endings = (ending for ending in _QUANTITY_ENDINGS if one.field.startswith(ending) or state == ending)
    spot = next((name.removesuffix(f"_{ending}") for ending in endings if name.endswith(f"_{ending}")), None)
    codes = tuple(_code(text, _WARNINGS) or "other" for text in one.cautions)
    return one.model_copy(update={"spot": spot, "caution_codes": codes})


def _with_role(line: HandResult) -> HandResult:
    if line.name in ("governing_notch", "governing_fatigue"):
        return line.model_copy(update={"role": "summary"})
    if ending := next((ending for ending in _ROLES if line.name.endswith(ending)), None):
        return line.model_copy(update={"spot": line.name.removesuffix(ending), "role": _ROLES[ending]})
    return line
