"""One record from the two studies of an ISO fit, at its tightest and at its loosest."""

from fea.assessment.entries import Finding, Verdict
from fea.assessment.modes.strength import accepts_yielding
from fea.assessment.verdict import verdict_of
from fea.case.formatting import Units
from fea.case.model import FitLimit
from fea.case.schema import Case
from fea.results.record import Record


def at_both_limits(tightest: tuple[Case, Record], loosest: tuple[Case, Record]) -> Record:
    """The record at the tightest, with the worse verdict of the two in each mode, and a note that says so."""
    (tight, record), (loose, other) = tightest, loosest
    units, findings = Units(tight.study.units), _findings(record.verdict, "tightest")
    findings += _findings(other.verdict, "loosest")
    notes = []
    for one, least in (pair for pair in zip(tight.contacts, loose.contacts, strict=True) if pair[0].fit):
        spot, sizes = " on ".join(one.between), [units.amount(2 * c.interference, "mm") for c in (least, one)]
        notes.append(
            f"contact: {one.fit} gives {spot} an interference of {sizes[0]} to {sizes[1]} on the diameter. "
            "The values are those at its tightest, and the verdict is the worse of both."
        )
        if least.interference <= 0 and (tight.require.slip_torque or tight.require.slip_force):
            reason = f"the fit of {spot} has no interference at its loosest"
            findings.append(Finding(mode="slip", status="fails", reason=reason, spot=spot))
    verdict = verdict_of(
        findings,
        [*record.verdict.doubts, *other.verdict.doubts],
        accepts_yielding=accepts_yielding(tight),
        unchecked_bodies=record.verdict.unchecked_bodies,
    )
    codes = (*record.warning_codes, *["iso_fit"] * len(notes))
    return record.model_copy(
        update={"verdict": verdict, "warnings": (*record.warnings, *notes), "warning_codes": codes}
    )


def _findings(verdict: Verdict, limit: FitLimit) -> list[Finding]:
    """Those at the loosest rest on no value that the record holds."""
    checked = (each for each in verdict.modes.values() if each.status != "not_checked")
    return [
        each.model_copy(update={"name": None, "spot": f"{each.spot}, at the fit's loosest"})
        if limit == "loosest" and each.spot
        else each
        for each in checked
    ]
