"""Buckling, and resonance at a critical speed."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

from fea.assessment.entries import Finding, QuantityResult
from fea.assessment.findings import doubt_of, of_result, weighed
from fea.case.fields import FIELDS
from fea.case.formatting import figure
from fea.case.schema import Case
from fea.case.strength import Strength
from fea.handbook.columns import johnson_stress
from fea.handcalc.lines import HandResult

if TYPE_CHECKING:  # `fea hand` loads no solver
    from fea.analysis.solution import ModeState

RESONANCE = 1.2
"""The least ratio between a running and a critical speed, unless another is required."""


def of_buckling(case: Case, result: QuantityResult, mode: "ModeState", strength: Strength) -> Finding:
    """The linear factor, lowered along Johnson's curve where the stress that drives it is near yield."""
    facts, doubt = _facts(result), doubt_of("the buckling factor", result)
    if mode.is_bound or not result.value:
        if (result.value or 0.0) < (case.require.buckling or 1.0):
            doubt = "its strains grow large before the required factor on buckling is reached"
        return Finding(
            mode="buckling",
            status="not_shown" if doubt else "holds",
            reason=doubt,
            is_required=bool(case.require.buckling),
            **facts,
        )
    factor, basis = result.value, "the linear factor, an upper bound: a real shell carries far less"
    elastic = factor * mode.stress
    if strength.yielding and (lowered := johnson_stress(elastic, strength.yielding)) < elastic:
        basis = f"Johnson's {figure(lowered)} MPa, for a linear buckling stress of {figure(elastic)} MPa"
        factor = lowered / mode.stress
    basis += _left_out(case)
    band = result.error and result.error / result.value / factor
    return weighed("buckling", 1 / factor, band, case.require.buckling, doubt=doubt, basis=basis, **facts)


def of_screen(case: Case, factor: float) -> Finding:
    """For a part that the first mesh shows to be still stable at this factor on its loads."""
    basis = f"on the first mesh it is still stable at {figure(factor, 2)} times its loads"
    return Finding(mode="buckling", status="holds", basis=basis + _left_out(case))


def _left_out(case: Case) -> str:
    if any(support.type == "symmetry" for support in case.supports):
        return "; a `symmetry` support allows only symmetric modes"
    return "; plane strain has only the modes in its plane" if case.study.model == "plane_strain" else ""


def of_resonance(case: Case, result: QuantityResult, speed: float) -> Finding:
    """The ratio of a running `speed` in rad/s and the critical speed nearest to it, either way up."""
    running, critical = speed * FIELDS[result.field].factor, result.value or 0.0
    used, side = min(running / critical, critical / running), "below" if running < critical else "above"
    return weighed(
        "resonance",
        used,
        result.error and used * result.error / critical,
        case.require.resonance or RESONANCE,
        doubt=doubt_of("the critical speed", result),
        basis=f"it runs at {figure(running)} rpm, {side} that critical speed",
        **_facts(result),
    )


def by_hand(case: Case, line: HandResult) -> Iterator[Finding]:
    """What a shaft's beam model shows, if the line is its factor as a column or as a rotor."""
    facts: dict[str, Any] = {"spot": "shaft", "load_case": line.load_case, "basis": line.worked}
    if line.name == "column_factor":
        yield weighed("buckling", 1 / line.value, None, case.require.buckling, **facts)
    if line.name == "resonance_factor":
        yield weighed("resonance", 1 / line.value, None, case.require.resonance or RESONANCE, **facts)


def _facts(result: QuantityResult) -> dict[str, Any]:
    return of_result("", result) | {"spot": result.body or "the part"}
