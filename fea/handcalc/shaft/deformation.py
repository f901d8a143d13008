"""A shaft's twist, deflection, slope and reactions, as the fields that quantities ask for."""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from statistics import fmean

from fea.case.fields import DISPLACEMENT_FIELDS
from fea.case.schema import Quantity
from fea.errors import InputError
from fea.handbook import bars, beam_estimates, keyways
from fea.handbook.beams import Motion
from fea.handbook.estimate import Estimate
from fea.handcalc.shaft.loading import cross, plus
from fea.handcalc.shaft.notes import with_notes
from fea.handcalc.shaft.regions import ShaftRegion, Vector, equivalent_extent, outwards, regions_of
from fea.handcalc.shaft.statics import Statics

_MIN_SLENDERNESS = 4  # diameters


def formulas_for(statics: Statics, quantity: Quantity) -> dict[str, Callable[[], Estimate]]:
    """The beam and bar formulas for a twist, slope, displacement or reaction."""
    formulas: dict[str, Callable[[Statics, Quantity], Estimate]] = {}
    if quantity.field == "twist":
        formulas = {"bar.twist": _bar_twist, "roark.keyway_twist": _keyed_twist, "beam.twist": _beam_twist}
    elif quantity.field == "slope":
        formulas = {"beam.slope": _slope}
    elif quantity.field.startswith("reaction_"):
        formulas = {"beam.reaction": _reaction}
    elif quantity.field in DISPLACEMENT_FIELDS and statics.cut is None:
        formulas = {"beam.deflection": _deflection, "bar.stretch": _stretch}
    return {name: partial(formula, statics, quantity) for name, formula in formulas.items()}


def _stations(region: ShaftRegion, count: int = 8) -> list[float]:
    """Evenly weighted, for a mean."""
    return (
        [region.start + region.length * (n + 0.5) / count for n in range(count)]
        if region.length
        else [region.z]
    )


def _mean_motion(statics: Statics, quantity: Quantity) -> tuple[Motion, float]:
    """Over the region, and the z of its middle."""
    regions = regions_of(statics.case, quantity.on)
    samples = [(z, region.area / len(_stations(region))) for region in regions for z in _stations(region)]
    weights, motions = [weight for _, weight in samples], [statics.beam.motion_at(z) for z, _ in samples]
    mean = Motion(*(fmean(column, weights) for column in zip(*motions, strict=True)))
    return mean, fmean([z for z, _ in samples], weights)


def _torsional_support(statics: Statics, z: float) -> float:
    """The z at which the shaft is kept from turning."""
    held = [b for b in statics.bearings if "rz" in b.points[0].hold]
    if len(held) != 1:
        raise InputError("It needs the shaft held against turning in one place.")
    return min((point.z for point in held[0].points), key=lambda at: abs(at - z))


def _compliance_note(statics: Statics, *, keyed: bool = True) -> str:
    layout = statics.layout
    cuts = (*(layout.keyways if keyed else ()), *layout.grooves, *layout.holes)
    names = ["keyways" if cut.name.startswith("key") else "grooves and holes" for cut in cuts]
    names += ["shoulders"] if layout.shoulders else []
    return f"It leaves out how the {', '.join(dict.fromkeys(names))} soften the shaft." if names else ""


def _slenderness_note(statics: Statics) -> str:
    """Beam theory keeps sections rigid, and misses how a short, thick shaft gives way round its loads."""
    acting = [region.z for region in (*statics.loaded, *(bearing.region for bearing in statics.bearings))]
    length = max(acting) - min(acting) if statics.loaded else statics.layout.length
    diameter = max(step.diameter for step in statics.layout.steps)
    if length >= _MIN_SLENDERNESS * diameter:
        return ""
    return (
        f"The loaded length is {length / diameter:.2g} diameters, "
        f"and beam theory needs {_MIN_SLENDERNESS} or more."
    )


def _beam_twist(statics: Statics, quantity: Quantity) -> Estimate:
    mean, z = _mean_motion(statics, quantity)
    layout = statics.layout
    if statics.cut is not None and (layout.keyways or layout.splines or len(layout.steps) > 1):
        raise InputError(
            "The section model twists as its one section does, and this formula sums plain steps."
        )
    if not mean.rz:
        raise InputError("No torque twists that region.")
    found = replace(beam_estimates.twist(statics.beam, z), value=mean.rz)
    too_short = (
        _slenderness_note(statics)
        if layout.shoulders or any(region.length for region in statics.loaded)
        else ""
    )
    return with_notes(found, _compliance_note(statics), outside=(too_short,))


def _bar_twist(statics: Statics, quantity: Quantity) -> Estimate:
    whole, z = _beam_twist(statics, quantity), _mean_motion(statics, quantity)[1]
    origin, beam = _torsional_support(statics, z), statics.beam
    middle = (z + origin) / 2
    segment, torque = beam.segment_at(middle), math.copysign(1, z - origin) * statics.forces(middle).torque
    found = bars.twist(torque, abs(z - origin), beam.material.shear_modulus, segment.diameter, segment.bore)
    if abs(found.value - whole.value) > 1e-3 * abs(whole.value):
        raise InputError("It is for one diameter under one torque.")
    return replace(found, note=whole.note, outside_range=whole.outside_range)


def _keyed_twist(statics: Statics, quantity: Quantity) -> Estimate:
    """Roark's stiffness along the keyways, and the round shaft's elsewhere."""
    (mean, z), layout, cut = _mean_motion(statics, quantity), statics.layout, statics.cut
    if not layout.keyways or layout.bore_diameter:
        raise InputError("It is for a solid shaft with keyways.")
    origin, modulus = _torsional_support(statics, z), statics.beam.material.shear_modulus
    low, high, way = min(z, origin), max(z, origin), math.copysign(1, z - origin)
    total, parts = (mean.rz if cut is None else 0.0), []
    for keyway in layout.keyways if cut is None else layout.keyways[:1]:
        start, end = equivalent_extent(keyway) if cut is None else (low, high)
        if (length := min(end, high) - max(start, low)) <= 0:
            continue
        sections = [max(start, low) + length * (n + 0.5) / 16 for n in range(16)] if cut is None else [cut]
        torque = way * fmean(statics.forces(at).torque for at in sections)
        sizes = (torque, length, modulus, keyway.shaft_diameter)
        parts.append(keyways.roark_twist(*sizes, keyway.width, keyway.depth, keyway.count))
        total += parts[-1].value - (bars.twist(*sizes).value if cut is None else 0.0)
    if not any(part.value for part in parts):
        raise InputError("No twisted keyway lies between that region and the support.")
    if cut is not None:
        return parts[0]
    keyed, steps = sum(part.value for part in parts), "; ".join(part.worked for part in parts)
    found = replace(
        parts[0],
        value=total,
        predicts="Twist of the keyed lengths and the plain ones together",
        formula=f"{parts[0].formula}; TL/(GJ) elsewhere",
        worked=f"{steps}; with {total - keyed:.5g} of plain shaft, {total:.5g} rad",
    )
    too_short = (
        _slenderness_note(statics)
        if layout.shoulders or any(region.length for region in statics.loaded)
        else ""
    )
    outside = (*(part.outside_range for part in parts), too_short)
    return with_notes(found, _compliance_note(statics, keyed=False), outside=outside)


def _slope(statics: Statics, quantity: Quantity) -> Estimate:
    mean, z = _mean_motion(statics, quantity)
    found = replace(beam_estimates.slope(statics.beam, z), value=mean.slope)
    return with_notes(
        found, _compliance_note(statics), outside=(_slenderness_note(statics), statics.uncertainty)
    )


def _reaction(statics: Statics, quantity: Quantity) -> Estimate:
    here = [bearing for bearing in statics.bearings if bearing.region.name in quantity.on]
    is_moment, axis = "moment" in quantity.field, "xyz".index(quantity.field[-1])
    if not here or (is_moment and len(quantity.on) > 1):
        raise InputError("It gives what the supports on one region exert: name that region.")
    parts = [statics.reaction(bearing) for bearing in here]
    value = sum((part.moment if is_moment else part.force)[axis] for part in parts)
    size = max(max(map(abs, one.force)) + max(map(abs, one.moment)) for one in statics.beam.loads)
    value, unit = (value if abs(value) > 1e-9 * size else 0.0), "N·mm" if is_moment else "N"
    found = replace(
        beam_estimates.reaction(parts[0]),
        value=value,
        predicts=f"{'Moment about' if is_moment else 'Force along'} {'xyz'[axis]} that the support exerts",
        formula="ΣF = 0, ΣM = 0 and no motion at the supports",
        worked=f"{value:.6g} {unit}",
    )
    return with_notes(found, outside=(statics.uncertainty if statics.bends else "",))


def _points(statics: Statics, quantity: Quantity) -> Iterator[tuple[float, list[Vector]]]:
    """Sections, each with its points measured from the beam's axis."""
    if quantity.at:
        x, y, z = quantity.at
        yield z, [(x, y - statics.axis, 0.0)]
        return
    for region in regions_of(statics.case, quantity.on):
        radius, rise = region.diameter / 2, region.axis - statics.axis
        if quantity.take == "mean":
            if region.kind == "face" and quantity.field == "displacement":
                radius *= 2 / 3
            sections, turns = _stations(region), [(n + 0.5) / 36 for n in range(36)]
        else:
            sections, turns = [region.start, *_stations(region, 24), region.end], [n / 72 for n in range(73)]
        ring = (outwards(region.angle + region.arc * (turn - 0.5)) for turn in turns)
        points = [(radius * x, radius * y + rise, 0.0) for x, y in ring]
        yield from ((z, points) for z in sections)


def _deflection(statics: Statics, quantity: Quantity) -> Estimate:
    """Each section moves as a rigid disc, so that twist and slope move its rim too."""
    if not quantity.at and any(p.kind not in ("face", "band") for p in regions_of(statics.case, quantity.on)):
        raise InputError("It is for a point, an end, a step or a seat.")
    values = []
    for z, points in _points(statics, quantity):
        motion = statics.beam.motion_at(z)
        for point in points:
            moved = plus((motion.x, motion.y, motion.z), cross((motion.rx, motion.ry, motion.rz), point))
            along = quantity.field.removeprefix("displacement").strip("_")
            values.append((moved["xyz".index(along)] if along else math.hypot(*moved), z))
    value, z = min(values) if quantity.take == "min" else max(values)
    if quantity.take == "mean":
        value, z = (fmean(column) for column in zip(*values, strict=True))
    found = beam_estimates.deflection(statics.beam, z)
    found = replace(
        found,
        value=value,
        predicts=f"Motion of the section at z = {z:.5g} mm",
        worked=f"the axis deflects {found.worked}; with the section's stretch and turn, {value:.5g} mm",
    )
    return with_notes(
        found, _compliance_note(statics), outside=(_slenderness_note(statics), statics.uncertainty)
    )


def _stretch(statics: Statics, quantity: Quantity) -> Estimate:
    whole, beam = _deflection(statics, quantity), statics.beam
    held = [point.z for bearing in statics.bearings for point in bearing.points if "z" in point.hold]
    if quantity.field != "displacement_z" or not held:
        raise InputError("It gives displacement_z, from the support that holds the shaft along z.")
    ends = [z for z, _ in _points(statics, quantity)]
    for z in (fmean(ends), min(ends), max(ends)):
        origin = min(held, key=lambda at: abs(at - z))
        if z == origin:
            continue
        middle = (z + origin) / 2
        segment, force = beam.segment_at(middle), math.copysign(1, z - origin) * statics.forces(middle).axial
        found = bars.stretch(
            force, abs(z - origin), beam.material.youngs_modulus, segment.diameter, segment.bore
        )
        if force and abs(found.value - whole.value) <= 1e-3 * abs(whole.value):
            return replace(found, note=whole.note, outside_range=whole.outside_range)
    raise InputError("It is for one diameter under one axial force, with no bending.")
