"""A shaft's stand-alone calculations: reactions, moments, seats, keys and the governing notch."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

from fea.case.load_types import BearingLoad
from fea.errors import InputError
from fea.handbook import beam_estimates, combined, joints
from fea.handbook.estimate import Estimate
from fea.handbook.numerics import highest
from fea.handcalc.family import SolvedQuantity
from fea.handcalc.lines import HandResult, hand_result
from fea.handcalc.shaft import nominal_stress
from fea.handcalc.shaft.default_quantities import loaded_notches
from fea.handcalc.shaft.notches import Notch
from fea.handcalc.shaft.notes import unconfirmed_note, with_notes
from fea.handcalc.shaft.peaks import combined_estimate, section_text
from fea.handcalc.shaft.regions import regions_of
from fea.handcalc.shaft.statics import Statics, statics_of
from geometries.keyed_shaft import KeyedShaft
from geometries.shaft import Shaft
from geometries.shaft_features.placed import Milled

Line = tuple[str, Estimate]


def calculations(statics: Statics, results: Mapping[str, SolvedQuantity]) -> Iterator[HandResult]:
    """The calculations that the shaft's loads call for. `results` adds the finite-element ranking."""
    lines = [*_beam(statics), *_seats(statics), *_nominal(statics), *_keys(statics), *_splines(statics)]
    yield from (hand_result(name, estimate) for name, estimate in lines)
    if isinstance(statics.case.part, Shaft):
        yield from _notches(statics, results)


def _beam(statics: Statics) -> Iterator[Line]:
    if not statics.bends:
        return
    beam, uncertainty = statics.beam, (statics.uncertainty,)
    across = [b for b in statics.bearings if {"x", "y"} & {*b.points[0].hold}]
    for bearing in across:
        name, reaction = bearing.region.name, statics.reaction(bearing)
        yield f"{name}_reaction", with_notes(beam_estimates.reaction(reaction), outside=uncertainty)
        if not bearing.clamps and not {"rx", "ry"} & {*bearing.points[0].hold}:
            yield f"{name}_slope", beam_estimates.slope(beam, reaction.z)
    yield "bending_moment", with_notes(beam_estimates.moment(beam), outside=uncertainty)
    yield "largest_deflection", with_notes(beam_estimates.deflection(beam), outside=uncertainty)
    if len({bearing.region.z for bearing in across}) > 1:
        slender = statics_of(statics.case, shear_deformation=False).beam
        ends = [bearing.region.z for bearing in across]
        z = highest(lambda at: slender.motion_at(at).deflection, min(ends), max(ends), samples=24)
        note = "The largest between the outer supports, from bending alone, as tables of beams give it."
        yield "span_deflection", with_notes(beam_estimates.deflection(slender, z), note, outside=uncertainty)


def _seats(statics: Statics) -> Iterator[Line]:
    forces = [(bearing.region, statics.reaction(bearing).force) for bearing in statics.bearings]
    for load in (each.action for each in statics.case.loads):
        if isinstance(load, BearingLoad):
            regions = regions_of(statics.case, load.on)
            forces += [(regions[0], load.value)] if len(regions) == 1 else []
    for region in dict.fromkeys(region for region, _ in forces if region.kind == "band" and statics.bends):
        x, y = (sum(force[i] for on, force in forces if on == region) for i in (0, 1))
        if size := abs(complex(x, y)):
            yield (
                f"{region.name}_pressure",
                joints.bearing_mean_pressure(size, region.diameter, region.length),
            )


def _nominal(statics: Statics) -> Iterator[Line]:
    if not isinstance(statics.case.part, KeyedShaft | Shaft):
        return
    whole = (0.0, statics.layout.length) if statics.cut is None else (statics.cut, statics.cut)
    fibre = nominal_stress.most_stressed(statics, *whole)
    parts = fibre.parts()
    if list(parts) == ["torsion"]:
        name, found = "nominal_shear", parts["torsion"]
    elif parts:
        name = "nominal_von_mises"
        found = combined.together("bar.von_mises", "von_mises", *fibre.state(), *parts.values())
    else:
        return
    worked = f"{section_text(fibre.z, fibre.forces)}; {found.worked}"
    yield (
        name,
        replace(found, predicts=f"{found.predicts}, where it is largest, with no notch", worked=worked),
    )


def _torque_passed(statics: Statics, slot: Milled) -> tuple[float, str]:
    """What enters or leaves along a slot. If nothing does, what the shaft carries past it."""
    start, end = max(slot.start - 1e-6, 0.0), min(slot.end + 1e-6, statics.layout.length)
    torques = [forces.torque for _, forces in statics.along(start, end)]
    acting = (*statics.loaded, *(bearing.region for bearing in statics.bearings))
    over = [region for region in acting if region.start < slot.end and slot.start < region.end]
    if over:
        low, high = min(region.start for region in over), max(region.end for region in over)
        before = statics.forces(low - 1e-6).torque if low > 1e-6 else 0.0
        after = statics.forces(high + 1e-6).torque if high < statics.layout.length - 1e-6 else 0.0
        if abs(after - before) > 1e-3 * max(map(abs, torques)):
            return abs(after - before), ""
    return max(map(abs, torques)), "As if a hub here took the whole torque that the shaft carries past it."


def _keys(statics: Statics) -> Iterator[Line]:
    for keyway in statics.layout.keyways:
        torque, note = _torque_passed(statics, keyway)
        prefix = "" if isinstance(statics.case.part, KeyedShaft) else f"{keyway.name}_"
        length, count = keyway.straight[1] - keyway.straight[0], keyway.count
        diameter, share = keyway.shaft_diameter, 0.75 * count if count > 2 else None
        if torque and keyway.key_height and keyway.key_height > keyway.depth:
            sizes = (diameter, keyway.key_height, keyway.depth, length, count)
            yield (
                f"{prefix}key_pressure",
                with_notes(joints.key_pressure(torque, *sizes, effective_keys=share), note),
            )
        if torque:
            shear = joints.key_shear(torque, diameter, keyway.width, length, count, effective_keys=share)
            yield f"{prefix}key_shear", with_notes(shear, note)


def _splines(statics: Statics) -> Iterator[Line]:
    for spline in statics.layout.splines:
        torque, note = _torque_passed(statics, spline)
        sizes = (
            spline.root_diameter,
            spline.shaft_diameter,
            spline.count,
            spline.straight[1] - spline.straight[0],
        )
        if torque:
            yield f"{spline.name}_pressure", with_notes(joints.spline_pressure(torque, *sizes), note)


def _notches(statics: Statics, results: Mapping[str, SolvedQuantity]) -> Iterator[HandResult]:
    notches, peaks = loaded_notches(statics), {}
    for notch in notches:
        z, forces = max(statics.along(*notch.sections), key=lambda section: section[1].moment)
        if forces.moment:
            moment = beam_estimates.moment(statics.beam, z)
            moment = replace(moment, value=forces.moment, worked=section_text(z, forces))
            yield hand_result(f"{notch.label}_moment", moment, spot=notch.label)
        if notch.has_fit and (peak := _peak(statics, notch, next(iter(notch.families)), "von_mises")):
            peaks[notch.label] = peak
        yield from _classic(statics, notch)
    if peaks and len(notches) > 1:
        label = max(peaks, key=lambda name: peaks[name].value)
        left = [notch.label for notch in notches if notch.label not in peaks]
        unranked = f"There is no fit for {', '.join(left)}, which may be worse." if left else ""
        found = replace(
            peaks[label], predicts=f"Von Mises stress at {label}, the worst notch by hand", note=""
        )
        notes = (unconfirmed_note(found), unranked, _governing_by_fe(notches, results))
        yield hand_result("governing_notch", with_notes(found, *notes), role="summary")


def _peak(statics: Statics, notch: Notch, family: str, field: str) -> Estimate | None:
    try:
        return combined_estimate(statics, notch, family, field)
    except InputError:
        return None


def _classic(statics: Statics, notch: Notch) -> Iterator[HandResult]:
    """The chart that most engineers know, beside the fit that the shoulder is checked against."""
    asked = (q for q in statics.case.quantities if q.on == notch.on and q.group is None)
    fields = [q.field for q in asked if any(str(name).startswith("tipton.") for name in q.expect)]
    if fields and (found := _peak(statics, notch, "peterson.shoulder", fields[0])):
        predicts = f"{fields[0]} in the fillet, by the classic chart"
        yield hand_result(f"{notch.label}_classic", replace(found, predicts=predicts), spot=notch.label)


def _governing_by_fe(notches: list[Notch], results: Mapping[str, SolvedQuantity]) -> str:
    read = {
        notch.label: result.value
        for notch in notches
        for result in results.values()
        if (result.field, result.on, result.group) == ("von_mises", notch.on, None)
    }
    finite = {label: value for label, value in read.items() if value is not None}
    sharp = ", ".join(label for label in read if label not in finite)
    if len(read) < len(notches) or not finite:
        return ""
    label = max(finite, key=lambda name: finite[name])
    but = f", apart from {sharp}, where the stress is singular" if sharp else ""
    return f"By finite elements the worst is {label}, at {finite[label]:.4g} MPa{but}."
