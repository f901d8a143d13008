"""A gearbox housing by hand: its bores' loads, plate estimates of a wall and a cover, and misalignment."""

import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from itertools import product

from fea.case.schema import Case, Quantity
from fea.handbook import joints, plates
from fea.handbook.elastic import Elastic
from fea.handbook.estimate import Estimate
from fea.handcalc.family import SolvedQuantity
from fea.handcalc.lines import HandResult, hand_result
from fea.handcalc.weldment.gears import as_loaded, bore_force, by_gears, gear_forces, seats_of, total_force
from geometries.gearbox_housing import GearboxHousing
from geometries.weldment.gear_train import Seat

_AS_LOADED = "by statics from the case's loads"
_BARE = "The wall is taken as round, clamped at its nearest edge, and without its stiff ribs and flange."


def usual_quantities(case: Case, part: GearboxHousing) -> tuple[Quantity, ...]:
    """Each half's peak stress, the deflection, and each bore's mean displacement and contact force."""
    halves, clearance = ("lower", "upper"), part.wall_thickness
    found = [
        Quantity(name=f"{half}_stress", field="von_mises", on=(half,), clearance=clearance) for half in halves
    ]
    found.append(Quantity(name="deflection", field="displacement", on=halves))
    touched = {name for contact in case.contacts if contact.type != "bonded" for name in contact.between}
    for bore in (f"bore_{seat.name}" for seat in part.seats):
        found += [
            Quantity(name=f"{bore}_{axis}", field=f"displacement_{axis}", on=(bore,), take="mean")
            for axis in "xy"
        ]
        if bore in touched:
            found.append(Quantity(name=f"{bore}_load", field="contact_force", on=(bore,)))
    return tuple(found)


def estimates(case: Case, part: GearboxHousing, quantity: Quantity) -> Mapping[str, Callable[[], Estimate]]:
    """The reaction by statics, and the mean and peak bearing pressure, for a quantity on one bore."""
    region = quantity.on[0] if len(quantity.on) == 1 else ""
    kind, _, name = region.partition("_")
    if kind not in ("bore", "bearing") or name not in (loaded := as_loaded(case, part)):
        return {}
    seat, force = loaded[name]
    sizes = math.hypot(*force), seat.shaft.bearing_diameter, seat.shaft.bearing_width
    if quantity.field == "contact_force":
        return {"beam.reaction": lambda: bore_force(seat, force, _AS_LOADED)}
    if quantity.field == "contact_pressure":
        return {
            "bearing.peak_pressure": lambda: joints.bearing_peak_pressure(*sizes),
            "bearing.mean_pressure": lambda: joints.bearing_mean_pressure(*sizes),
        }
    return {}


def calculations(
    case: Case, part: GearboxHousing, results: Mapping[str, SolvedQuantity]
) -> tuple[HandResult, ...]:
    """Gear forces, bore loads, plate estimates under thrust, and each shaft's misalignment."""
    lines = (*_gears(part), *_bores(case, part), *_under_thrust(case, part))
    return (*(hand_result(name, estimate) for name, estimate in lines), *_misalignments(case, part, results))


def _gears(part: GearboxHousing) -> Iterator[tuple[str, Estimate]]:
    for number, shaft in enumerate(part.shaft, 1):
        for index, gear in enumerate(shaft.gear, 1):
            if forces := gear_forces(gear):
                for name in ("tangential", "radial", *(("axial", "moment") if gear.helix_angle else ())):
                    estimate: Estimate = getattr(forces, name)
                    yield f"gear_{number}_{index}_{name}", replace(estimate, value=abs(estimate.value))


def _bores(case: Case, part: GearboxHousing) -> Iterator[tuple[str, Estimate]]:
    loaded = as_loaded(case, part)
    for name, (seat, force) in loaded.items():
        yield f"bore_{name}_force", bore_force(seat, force, _AS_LOADED)
    for seat, force in by_gears(part):
        estimate, applied = bore_force(seat, force, "from the gears' torques"), loaded.get(seat.name)
        if applied and math.dist(force, applied[1]) > 0.02 * estimate.value:
            x, y = applied[1]
            estimate = replace(
                estimate, note=f"The case's loads put another force there: ({x:.0f}, {y:.0f}) N."
            )
        yield f"bore_{seat.name}_by_gears", estimate
    for name, (seat, force) in loaded.items():
        sizes = seat.shaft.bearing_diameter, seat.shaft.bearing_width
        yield f"bore_{name}_pressure", joints.bearing_peak_pressure(math.hypot(*force), *sizes)
    if loaded:
        seat, force = max(
            loaded.values(), key=lambda each: math.hypot(*each[1]) / each[0].shaft.boss_diameter
        )
        estimate = plates.net_section(math.hypot(*force), seat.shaft.boss_diameter, part.wall_thickness)
        predicts = f"Mean stress in the wall, were bore_{seat.name}'s force to pass by its boss's width"
        yield "wall_membrane_stress", replace(estimate, predicts=predicts)


def _under_thrust(case: Case, part: GearboxHousing) -> Iterator[tuple[str, Estimate]]:
    """At the cover with the largest axial force."""

    def thrust(seat: Seat) -> float:
        return abs(total_force(case, f"thrust_{seat.name}")[2])

    seat = max(part.seats, key=thrust)
    shaft, wall, cover = seat.shaft, case.material_of("lower"), case.material_of(f"cover_{seat.name}")
    if not (thrust(seat) and wall and cover):
        return
    span = 2 * min(side.room(shaft.centre) for side in part.cavity)
    steel = Elastic(wall.youngs_modulus, wall.poisson_ratio)
    bent = plates.boss(thrust(seat), span, shaft.boss_diameter, part.wall_thickness, steel, clamped=True)
    where = f"Under the force on thrust_{seat.name}."
    yield "wall_bending_stress", replace(bent.stress, note=f"{where} {_BARE}")
    yield "wall_deflection", replace(bent.deflection, note=f"{where} {_BARE}")
    ring = shaft.recess_radius + shaft.bearing_diameter / 2
    steel = Elastic(cover.youngs_modulus, cover.poisson_ratio)
    bent = plates.cover(thrust(seat), shaft.bearing_diameter, ring, part.cover_thickness, steel, clamped=True)
    note = f"{where} The cover is taken as clamped at the bore, and as thick as its rim all over."
    yield "cover_bending_stress", replace(bent.stress, note=note)


def _misalignments(
    case: Case, part: GearboxHousing, results: Mapping[str, SolvedQuantity]
) -> Iterator[HandResult]:
    """For each shaft whose two bores' mean motions along x and y were asked for."""
    moved = {
        (quantity.on[0], quantity.field[-1]): results[quantity.name]
        for quantity in case.quantities
        if quantity.name in results and quantity.field.startswith("displacement_")
        if quantity.take == "mean" and len(quantity.on) == 1 and quantity.group is None
    }
    for number in range(1, len(part.shaft) + 1):
        front, back = seats_of(part, number)
        keys = [(f"bore_{seat.name}", axis) for axis, seat in product("xy", (front, back))]
        if not all(key in moved for key in keys):
            continue
        x0, x1, y0, y1 = (moved[key].value or 0.0 for key in keys)
        errors, span = [moved[key].error for key in keys], back.middle - front.middle
        a, b, c, d = (error or 0.0 for error in errors)
        value = math.hypot(x1 - x0, y1 - y0) / span
        estimate = Estimate(
            source="beam.slope",
            value=value,
            unit="rad",
            predicts=f"Tilt of the line through shaft {number}'s bores, from the model's motion of each",
            formula="θ = √(Δx² + Δy²)/L",
            worked=f"√(({x1 - x0:.4g})² + ({y1 - y0:.4g})²) / {span:g} = {value:.4g} rad",
            reference="Geometry",
        )
        error = None if None in errors else math.hypot(a + b, c + d) / span
        yield hand_result(f"shaft_{number}_misalignment", estimate, error=error)
