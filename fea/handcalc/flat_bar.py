"""A flat bar's hand checks: section forces from its free end, times the factor of each notch."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple

from fea.case.load_types import Force, Moment, Pressure, Torque
from fea.case.schema import Case, Quantity
from fea.errors import InputError
from fea.handbook import flat_bars
from fea.handbook.estimate import Estimate
from fea.handcalc.family import FormulaTable, SolvedQuantity
from fea.handcalc.formula_lookup import evaluate
from fea.handcalc.lines import HandResult
from fea.handcalc.surface_stress import NEGLIGIBLE, as_field
from geometries.flat_bar import CutOut, FlatBar, Hole, Notch

_MOST_SHEAR = 0.2  # of a hole's peak, for that of the shear force. It lies 45° away, and so adds about 2 %
_EndLoad = Force | Moment | Torque | Pressure
_SIGNS = {"principal_1": {"max": 1}, "principal_3": {"min": -1}, "stress_xx": {"max": 1, "min": -1}}

Formula = Callable[[float], Estimate]


class SectionForces(NamedTuple):
    """In the bar's plane, in N and N·mm. A positive moment about z stretches the edge at −y."""

    axial: float
    shear: float
    moment: float


@dataclass(frozen=True)
class Raiser:
    """A stress raiser at `x`, with its formulas for an axial force and for a bending moment."""

    x: float
    span: tuple[float, float]
    radius: float
    formulas: Mapping[str, Formula]
    """By name: that for tension, then any for bending."""
    clear: tuple[float, float]
    """The plain length that the formulas need before it and after it."""
    net_width: float | None = None
    """Set for an opening, whose edge a shear force stresses too."""
    outside_range: str = ""


def applies(case: Case) -> bool:
    """Every flat bar has its usual quantities, whether or not a formula fits its loads."""
    return True


def usual_quantities(case: Case) -> tuple[Quantity, ...]:
    """The highest finite stress, and each stress raiser's peak; on a plain bar, the stress at its middle."""
    bar = _bar(case)
    found = [Quantity(name="governing_stress", field="von_mises", on=("bar",), clearance="auto")]
    for name in _raisers(bar):
        peaks = [Quantity(name=name, field="von_mises", on=(name,))]
        if case.study.model == "solid":  # where the fits give the principal stress, and von Mises is lower
            field, take = ("principal_3", "min") if _is_compressed(case) else ("principal_1", "max")
            peaks += [Quantity(name=f"{name}_principal", field=field, take=take, on=(name,))]
        found += [*peaks[:-1], _checked(case, peaks[-1])]
    if len(found) == 1:
        edges = ((bar.length / 2, side * bar.width / 2, 0.0) for side in (1, -1))
        each = [Quantity(name="nominal_stress", field="stress_xx", at=edge) for edge in edges]
        sizes = [
            max((abs(e.value) for e in evaluate(estimates(case, one))[0].values()), default=0) for one in each
        ]
        found += [_checked(case, each[sizes[1] > sizes[0]])]
    return tuple(found)


def estimates(case: Case, quantity: Quantity) -> FormulaTable:
    """The peak on a stress raiser's region, or the nominal `stress_xx` at a point."""
    raisers = _raisers(_bar(case))
    if quantity.at and quantity.field == "stress_xx":
        names, formula = ["flat_bar.tension", "flat_bar.bending"], partial(_nominal, case, quantity, raisers)
    elif not quantity.at and len(quantity.on) == 1 and quantity.on[0] in raisers and _is_peak(quantity):
        names, formula = [*raisers[quantity.on[0]].formulas], partial(_peak, case, quantity, raisers)
    else:
        return {}
    return {name: partial(_named, name, formula) for name in (*names, "flat_bar.combined")}


def calculations(case: Case, results: Mapping[str, SolvedQuantity]) -> tuple[HandResult, ...]:
    """None: each formula belongs to a quantity."""
    return ()


def section_forces(case: Case, x: float) -> SectionForces:
    """By statics, from the end that has no support. Raises InputError where the formulas do not apply."""
    held = {name for support in case.supports for name in support.on}
    loads = [load.action for load in case.loads if isinstance(load.action, _EndLoad)]
    is_on_ends = len(loads) == len(case.loads) and all(load.on in (("end_a",), ("end_b",)) for load in loads)
    if not (is_on_ends and case.loads and held in (set(), {"end_a"}, {"end_b"})):
        raise InputError(
            "The formulas need a bar that is loaded at its ends only, and held at one end at most."
        )
    end, sign = ("end_a", -1) if "end_b" in held else ("end_b", 1)
    each = [_about(_bar(case), load, x) for load in loads if load.on == (end,)]
    return SectionForces(*(sign * sum(forces[n] for forces in each) for n in range(3)))


def _about(bar: FlatBar, load: _EndLoad, x: float) -> SectionForces:
    """One load on an end, as a force and a moment about the centre of the section at x."""
    is_far = load.on == ("end_b",)
    match load:
        case Pressure():
            area = bar.plain_lengths[-is_far][2] * bar.thickness
            return SectionForces(load.value * area * (-1 if is_far else 1), 0.0, 0.0)
        case Force(value=(along, across, normal)):
            point = load.at or (bar.length * is_far, 0.0, 0.0)
            out_of_plane, moment = (normal, point[2]), (point[0] - x) * across - point[1] * along
            found = SectionForces(along, across, moment)
        case Moment():
            out_of_plane, found = load.value[:2], SectionForces(0.0, 0.0, load.value[2])
        case Torque():
            axis = load.axis or (0.0, 0.0, 1.0)
            out_of_plane, found = axis[:2], SectionForces(0.0, 0.0, load.value * math.copysign(1, axis[2]))
    if any(out_of_plane):
        raise InputError(
            "The formulas are for loads in the bar's own plane, and these bend or twist it out of it."
        )
    return found


def _bar(case: Case) -> FlatBar:
    assert isinstance(case.part, FlatBar)
    return case.part


def _is_compressed(case: Case) -> bool:
    try:
        return section_forces(case, 0.0).axial < 0
    except InputError:
        return False


def _checked(case: Case, quantity: Quantity) -> Quantity:
    """The quantity, expecting the first formula that fits it."""
    return quantity.model_copy(update={"expect": tuple(evaluate(estimates(case, quantity))[0])[:1]})


def _is_peak(quantity: Quantity) -> bool:
    if quantity.field == "stress_xx" and quantity.on[0].startswith("shoulder"):
        return False  # its peak lies on the slope of the fillet
    return quantity.take in _SIGNS.get(
        quantity.field, ("max",) if quantity.field in ("von_mises", "max_shear") else ()
    )


def _raisers(bar: FlatBar) -> dict[str, Raiser]:
    found = {each.name: _cut_out(each, bar.thickness) for each in bar.cut_outs}
    for each in bar.shoulders:
        narrow, wide = sorted((each.before, each.after))
        sizes = {
            "large_width": wide,
            "width": narrow,
            "thickness": bar.thickness,
            "fillet_radius": each.radius,
        }
        formulas = {
            "peterson.step_tension": partial(flat_bars.step_tension, **sizes),
            "peterson.step_bending": partial(flat_bars.step_bending, **sizes),
        }
        found[each.name] = Raiser(each.foot, each.span, each.radius, formulas, (each.before, each.after))
    return found


def _cut_out(each: CutOut, thickness: float) -> Raiser:
    feature, why, bar = each.feature, "", {"width": each.width, "thickness": thickness}
    formulas: dict[str, Formula]
    if isinstance(feature, Notch):
        opening, sizes = 2 * feature.depth, {"depth": feature.depth, "radius": feature.radius, **bar}
        formulas = {
            "peterson.notches_tension": partial(flat_bars.notches_tension, **sizes),
            "peterson.notches_bending": partial(flat_bars.notches_bending, **sizes),
        }
    elif isinstance(feature, Hole) or feature.direction == "along":
        opening = 2 * each.stadiums[0].radius
        formulas = {
            "howland.hole_tension": partial(flat_bars.hole_tension, hole_diameter=opening, **bar),
            "roark.hole_bending": partial(flat_bars.hole_bending, hole_diameter=opening, **bar),
        }
        if not isinstance(feature, Hole):
            why = "The formula is for a round hole. A slot along the bar has a lower peak."
        elif feature.y:
            why = "The formula is for a hole on the centre line. One beside it has a higher peak."
    else:
        opening, sizes = feature.length, {"slot_length": feature.length, "slot_width": feature.width, **bar}
        formulas = {"peterson.slot_tension": partial(flat_bars.slot_tension, **sizes)}
    clear = min(each.width, max(each.width / 2, 4 * opening))
    net_width = None if isinstance(feature, Notch) else each.width - opening
    return Raiser(each.x, each.span, each.stadiums[0].radius, formulas, (clear, clear), net_width, why)


def _named(name: str, formula: Callable[[], list[Estimate]]) -> Estimate:
    """The estimate of this name, from the stresses of the axial force and of the moment."""
    parts = formula()
    size = sum(abs(part.value) for part in parts)
    parts = [part for part in parts if abs(part.value) > NEGLIGIBLE * size] or parts[:1]
    found = flat_bars.together(*parts) if len(parts) > 1 else parts[0]
    if name not in (found.source, "flat_bar.combined"):
        raise InputError("It leaves out the axial force or the bending moment that acts there.")
    return found


def _nominal(case: Case, quantity: Quantity, raisers: Mapping[str, Raiser]) -> list[Estimate]:
    assert quantity.at
    bar, (x, y, _) = _bar(case), quantity.at
    forces = section_forces(case, x)
    width = next((width for _, end, width in bar.plain_lengths if x <= end), bar.plain_lengths[-1][2])
    why = _crowding(bar, (x, x), (width, width), raisers)
    bending = flat_bars.bending(forces.moment, width, bar.thickness)
    value = -2 * y / width * bending.value
    worked = f"{bending.worked}; at y = {y:g} mm, × {-2 * y / width + 0:.4g} = {value:.5g} MPa"
    parts = (
        flat_bars.tension(forces.axial, width, bar.thickness),
        replace(bending, value=value, worked=worked),
    )
    return [replace(part, outside_range=why) for part in parts]


def _peak(case: Case, quantity: Quantity, raisers: Mapping[str, Raiser]) -> list[Estimate]:
    bar, raiser = _bar(case), raisers[quantity.on[0]]
    forces, (tension, *bending) = section_forces(case, raiser.x), raiser.formulas.values()
    sign = _SIGNS.get(quantity.field, {}).get(quantity.take, 1)
    parts = [tension(forces.axial if quantity.field in _SIGNS else abs(forces.axial))]
    parts += [formula(sign * abs(forces.moment)) for formula in bending]
    size = sum(abs(part.value) for part in parts)
    if not size or sign * sum(part.value for part in parts) < size / 2:
        raise InputError("The peak there has the other sign, or no load reaches it.")
    if not bending and 6 * abs(forces.moment) > NEGLIGIBLE * abs(forces.axial) * bar.width:
        raise InputError("No formula gives a slot's peak in bending.")
    others = {name: other for name, other in raisers.items() if other is not raiser}
    reasons = [raiser.outside_range, _crowding(bar, raiser.span, raiser.clear, others)]
    if raiser.net_width and 6 * abs(forces.shear) / (raiser.net_width * bar.thickness) > _MOST_SHEAR * size:
        reasons.append("The shear force stresses the opening too, which the formula leaves out.")
    return [_in_model(case, quantity.field, part, raiser, " ".join(filter(None, reasons))) for part in parts]


def _crowding(
    bar: FlatBar, span: tuple[float, float], clear: tuple[float, float], others: Mapping[str, Raiser]
) -> str:
    """Which end or other stress raiser lies too near, if any."""
    spans = {"end_a": (0.0, 0.0), "end_b": (bar.length, bar.length)} | {n: o.span for n, o in others.items()}
    for name, (start, end) in spans.items():
        if start < span[1] + clear[1] * (1 - 1e-9) and end > span[0] - clear[0] * (1 - 1e-9):
            needed = clear[start + end > sum(span)]
            return f"The formula needs {needed:.4g} mm of plain bar, and {name} is nearer."
    return ""


def _in_model(case: Case, field: str, part: Estimate, raiser: Raiser, why: str) -> Estimate:
    """The stress along a free edge, in plane stress, as the field that is asked for."""
    part = as_field(part, field)
    bar, material, factor, notes = _bar(case), case.material_of("bar"), 1.0, [part.note]
    if field == "von_mises" and case.study.model == "plane_strain" and material:
        factor = math.sqrt(1 - material.poisson_ratio + material.poisson_ratio**2)
        notes.append("In plane strain the von Mises stress is √(1 − ν + ν²) of it.")
    if case.study.model == "solid" and bar.thickness > raiser.radius:
        notes.append(
            "The fit is for a thin bar. This one is thicker than the notch's radius, which raises the "
            "principal stress at mid-thickness by some per cent."
        )
    return replace(
        part,
        value=factor * part.value,
        note=" ".join(filter(None, notes)),
        outside_range=" ".join(filter(None, [part.outside_range, why])),
    )
