"""The fatigue check of a rotating shaft: each notch by the handbook's Kf, and by its converged stress."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace

from fea.case.schema import Case, Quantity
from fea.case.values import fold
from fea.handbook import endurance, fatigue
from fea.handbook.estimate import Estimate
from fea.handcalc.family import SolvedQuantity
from fea.handcalc.lines import HandResult, hand_result
from fea.handcalc.local_proofs import ENDING, Relief, ShigleyRule
from fea.handcalc.shaft.fatigue_stresses import FatigueCheck, checks_of, in_two_groups
from fea.handcalc.shaft.load_cycles import ALTERNATING, STEADY, with_own_cycle
from fea.handcalc.shaft.notches import Notch
from fea.handcalc.shaft.notes import with_notes
from fea.handcalc.shaft.peaks import MIN_BENDING_SHARE, bending_share, section_text, transverse_shear_note
from fea.handcalc.shaft.regions import largest_diameter
from fea.handcalc.shaft.statics import try_statics
from fea.handcalc.shaft.turning import cycle_states
from fea.handcalc.strength import FatigueStrength


def completed(case: Case) -> Case:
    """The case with its loads in an alternating and a steady group, and each notch's peak under each."""
    if case.contacts:  # Contact does not let the two be solved apart, so only the handbook is used.
        return case
    if case.load_cases:  # the two groups are added as loads that act in no load case
        turning = completed(with_own_cycle(case))
        return case.model_copy(update={"loads": case.loads + turning.loads, "quantities": turning.quantities})
    case, labels = in_two_groups(case)
    names, more = {fold(quantity.name) for quantity in case.quantities}, []
    assert case.fatigue
    for check in checks_of(case) if case.fatigue.method == "shigley" else ():
        notch = check.notch
        for kind, label in labels.items():
            if notch.on and notch.radius and check.stresses[kind].nominal and not _read(case, notch, label):
                name = f"{notch.label}_{kind}"
                while name in names:
                    name += "_stress"
                more.append(
                    Quantity(name=name, field="von_mises", on=notch.on, group=label, spot=notch.label)
                )
    if states := cycle_states(case):
        more += [states.reading(each) for each in at_notches(case) if each.name not in names]
    return case.model_copy(update={"quantities": (*case.quantities, *more)})


def at_notches(case: Case) -> list[Quantity]:
    """The `fatigue_stress` of each rounded notch whose stress alternates."""
    return [
        Quantity(name=notch.label + ENDING, field="fatigue_stress", on=notch.on, spot=notch.label)
        for check in checks_of(with_own_cycle(case))
        if (notch := check.notch).on and notch.radius and check.stresses[ALTERNATING].nominal
    ]


def notch_rule(case: Case, spot: str | None) -> ShigleyRule:
    """Shigley's rule with the notch sensitivity and the diameter of a notch. Elsewhere the largest counts."""
    for check in (each for each in checks_of(with_own_cycle(case)) if each.notch.label == spot):
        amplitude, mean = (Relief(each.nominal, each.sensitivity) for each in check.stresses.values())
        return ShigleyRule(check.strength, (amplitude, mean))
    return ShigleyRule(FatigueStrength.of(case, largest_diameter(case), largest_diameter(case)))


def _read(case: Case, notch: Notch, group: str) -> str | None:
    """The quantity that holds this notch's peak under a group."""
    wanted = ("von_mises", notch.on, group, "max", None)
    return next(
        (q.name for q in case.quantities if (q.field, q.on, q.group, q.take, q.clearance) == wanted), None
    )


def calculations(case: Case, results: Mapping[str, SolvedQuantity]) -> Iterator[HandResult]:
    """Fatigue strength, alternating and mean stress, safety factors and life, then the governing notch."""
    if case.cycle and not try_statics(with_own_cycle(case)):
        return
    results, case = {} if case.cycle else results, with_own_cycle(case)
    assert case.fatigue
    required, checks = case.fatigue.at_least, checks_of(case)
    case, labels = in_two_groups(case)
    diameters: set[float] = set()
    factors: dict[str, tuple[Estimate, float | None]] = {}
    for check in checks:
        label, by_hand = check.notch.label, check.notch.has_fit or not check.notch.on
        if not by_hand and not check.notch.radius:
            yield _bound(check, required)
            continue
        if check.notch.diameter not in diameters:
            one = len({other.notch.diameter for other in checks}) == 1
            name, spot = ("fatigue_strength", None) if one else (f"{label}_strength", label)
            yield hand_result(name, check.strength.amplitude, spot=spot)
            diameters.add(check.notch.diameter)
        converged, why_not = _by_fe(case, labels, check, results)
        if by_hand:
            yield from _by_hand(check, required, "" if case.cycle else why_not)
            factors[label] = (_flagged(check, check.factor), None)
        if converged:
            yield hand_result(
                f"{label}_fatigue_fe",
                converged[0],
                at_least=required,
                error=converged[1],
                spot=label,
                role="fatigue_by_fe",
                basis=check.strength.basis,
            )
            factors[label] = converged
        elif not by_hand:
            yield _bound(check, required)
    yield from _governing(checks, factors)


def _bound(check: FatigueCheck, required: float | None) -> HandResult:
    """The most that the factor of a notch can be, where no fit and no converged stress gives it."""
    notch, found = check.notch, check.factor
    if notch.rounded:
        why, how = "It is sharp: give it a radius.", f"with a radius of {notch.rounded.radius:g} mm"
    else:
        why, how = "No fit covers it, so it needs its converged stress.", "with no notch"
    found = replace(found, predicts=f"The most that the factor can be: that {how}", note=why)
    return hand_result(
        f"{notch.label}_fatigue_bound",
        found,
        at_least=required,
        spot=notch.label,
        role="fatigue_bound",
        basis=f"{check.strength.basis}, {how}",
    )


def _flagged(check: FatigueCheck, estimate: Estimate) -> Estimate:
    stresses = check.stresses.values()
    return with_notes(
        estimate, *(one.unconfirmed for one in stresses), outside=tuple(one.outside for one in stresses)
    )


def _by_hand(check: FatigueCheck, required: float | None, why_not: str) -> Iterator[HandResult]:
    label, strength = check.notch.label, check.strength
    alternating, steady = check.stresses[ALTERNATING], check.stresses[STEADY]
    cycle = fatigue.turning_shaft(0, 0)
    for name, blank, stress in (("amplitude", cycle.amplitude, alternating), ("mean", cycle.mean, steady)):
        steps = filter(
            None, (section_text(check.z, stress.forces), stress.worked, f"{stress.effective:.5g} MPa")
        )
        found = replace(blank, value=stress.effective, worked="; ".join(steps), outside_range=stress.outside)
        yield hand_result(f"{label}_{name}", with_notes(found, stress.unconfirmed), spot=label)
    notes = [why_not, transverse_shear_note(check.notch, alternating.forces) if check.notch.on else ""]
    if strength.follows_teixeira and strength.settings.cycles:
        basquin = strength.basquin.factor(alternating.effective, steady.effective).value
        notes.append(f"Teixeira's life curve is unsafe: Basquin's gives {basquin:.3g} for the same stresses.")
    yield hand_result(
        f"{label}_fatigue",
        with_notes(_flagged(check, check.factor), *notes),
        at_least=required,
        spot=label,
        role="fatigue_by_hand",
        basis=strength.basis,
    )
    if strength.yielding and strength.settings.criterion != "soderberg":
        peak = strength.life.peak if strength.life else 1.0
        first = fatigue.first_cycle_yield(
            peak * alternating.effective, peak * steady.effective, strength.yielding
        )
        yield hand_result(f"{label}_first_cycle", _flagged(check, first), spot=label)
    life = endurance.basquin_life(strength.tensile, strength.marin, alternating.effective, steady.effective)
    if math.isfinite(life.value) and not strength.life:
        yield hand_result(f"{label}_life", _flagged(check, life), spot=label)


def _by_fe(
    case: Case, labels: Mapping[str, str], check: FatigueCheck, results: Mapping[str, SolvedQuantity]
) -> tuple[tuple[Estimate, float | None] | None, str]:
    """The factor with its error, or else why there is none.

    Where the loads cannot be turned, or nothing alternates, the two peaks are taken to lie in one place.
    """
    if (worst := results.get(check.notch.label + ENDING)) and worst.proof and worst.value:
        found = with_notes(worst.proof.estimate, "It is not converged." * (worst.status != "converged"))
        return (found, worst.error and found.value * worst.error / worst.value), ""
    stresses, errors, steps, unconverged = [], [], [], []
    for kind, stress in check.stresses.items():
        name = _read(case, check.notch, labels.get(kind, "")) if check.notch.on else None
        result = results.get(name or "")
        if not stress.nominal:
            stresses.append(0.0)
            errors.append(0.0)
            continue
        share = bending_share(check.notch, stress.forces) if kind == ALTERNATING else 1.0
        if share < MIN_BENDING_SHARE:
            turn = math.degrees(math.atan2(stress.forces.moment_y, stress.forces.moment_x))
            return None, (
                "The model does not catch the notch as it passes the plane of bending, so there is no factor "
                f'from finite elements. Give the notch angle = "{turn:.0f} deg", or turn the loads.'
            )
        if not result:
            return None, ""
        if result.value is None:
            return None, f"{name} is singular, so there is no factor from finite elements."
        # A peak under the nominal stress, as beside a bearing, earns no relief from notch sensitivity.
        peak, weight = result.value / share, stress.sensitivity if result.value > stress.nominal else 1.0
        stresses.append(stress.nominal + weight * (peak - stress.nominal))
        errors.append(weight * (result.error or 0.0) / share)
        steps.append(f"{kind} {stress.nominal:.5g} + {weight:.3g} × ({peak:.5g} − {stress.nominal:.5g})")
        unconverged += [f"{name} is not converged."] if result.status != "converged" else []
    if not steps:
        return None, ""
    found = check.strength.factor(*stresses)
    best = check.strength.factor(*(max(s - e, 0.0) for s, e in zip(stresses, errors, strict=True))).value
    found = replace(
        found,
        predicts=f"{found.predicts}, from the converged von Mises peaks",
        formula=f"{found.formula}; each stress is nominal + q (peak − nominal)",
        worked="; ".join([*steps, found.worked]),
    )
    return (with_notes(found, *unconverged), (best - found.value) or None), ""


def _governing(
    checks: list[FatigueCheck], factors: Mapping[str, tuple[Estimate, float | None]]
) -> Iterator[HandResult]:
    left = [check.notch for check in checks if check.notch.label not in factors]
    if not factors or (len(factors) == 1 and not left):
        return
    label = min(factors, key=lambda name: factors[name][0].value)
    found, error = factors[label]
    missing = tuple(
        f"It leaves out {notch.label}, which "
        + ("has no fit." if notch.radius else "is sharp: give it a radius.")
        for notch in left
    )
    found = replace(found, predicts=f"The least factor, at {label}. {found.predicts}", steps=())
    yield hand_result("governing_fatigue", with_notes(found, outside=missing), error=error, role="summary")
