"""A gearbox's statics: the forces of its gears, and what its shafts put on their bores."""

from collections.abc import Iterator
from dataclasses import replace

from fea.case import load_types
from fea.case.schema import Case
from fea.handbook import beam_estimates, beams, gears
from fea.handbook.estimate import Estimate
from geometries.gearbox_housing import Gear, GearboxHousing
from geometries.weldment.gear_train import Seat

Force = tuple[float, float]
"""N along x and y."""


def gear_forces(gear: Gear) -> gears.GearForces | None:
    """A gear's tangential, radial and axial tooth forces. None if it states no torque."""
    if gear.torque is None:
        return None
    return gears.forces(gear.torque, gear.diameter, gear.pressure_angle, gear.helix_angle, transverse=True)


def seats_of(part: GearboxHousing, number: int) -> list[Seat]:
    """The front and back bearing seats of a shaft, which is counted from 1."""
    return part.seats[2 * number - 2 : 2 * number]


def by_gears(part: GearboxHousing) -> Iterator[tuple[Seat, Force]]:
    """Bearing loads from the tooth forces, for each shaft whose gears all state torque and mesh angle."""
    for number, shaft in enumerate(part.shaft, 1):
        loads = [
            forces.on_shaft(gear.z, gear.mesh_angle)
            for gear in shaft.gear
            if (forces := gear_forces(gear)) and gear.mesh_angle is not None
        ]
        if loads and len(loads) == len(shaft.gear):
            yield from _simply_supported(seats_of(part, number), loads)


def as_loaded(case: Case, part: GearboxHousing) -> dict[str, tuple[Seat, Force]]:
    """Bearing loads by seat name: the case's loads in the bore, plus the reactions of its dummy shaft."""
    found = {}
    for number, shaft in enumerate(part.shaft, 1):
        regions = {f"gear_seat_{number}_{index}": gear.z for index, gear in enumerate(shaft.gear, 1)}
        loads = [
            beams.Load(z, total_force(case, on), _total(case, on, load_types.Moment))
            for on, z in regions.items()
        ]
        regions |= {f"bore_{seat.name}": seat.middle for seat in seats_of(part, number)}
        # How a load on several regions or off their middle is shared, only the model knows.
        if any(set(load.on) & set(regions) and (len(load.on) > 1 or load.at) for load in case.loads):
            continue
        for seat, shared in _simply_supported(seats_of(part, number), loads):
            own = total_force(case, f"bore_{seat.name}")
            if any(force := (shared[0] + own[0], shared[1] + own[1])):
                found[seat.name] = seat, force
    return found


def total_force(case: Case, region: str) -> beams.Vector:
    """Vector sum of the forces and bearing loads that act on this region alone, in N."""
    return _total(case, region, load_types.Force, load_types.BearingLoad)


def _total(case: Case, region: str, *types: type) -> beams.Vector:
    values = [load.value for load in case.loads if load.on == (region,) and isinstance(load.action, types)]
    x, y, z = (sum(value[axis] for value in values if isinstance(value, tuple)) for axis in range(3))
    return x, y, z


def bore_force(seat: Seat, force: Force, how: str) -> Estimate:
    """A bearing load as an estimate of its radial resultant. `how` says where it came from."""
    estimate = beam_estimates.reaction(beams.Load(seat.middle, (*force, 0.0)))
    return replace(estimate, predicts=f"Radial force on bore_{seat.name}, {how}; its parts are along x and y")


def _simply_supported(seats: list[Seat], loads: list[beams.Load]) -> Iterator[tuple[Seat, Force]]:
    front, back = (seat.middle for seat in seats)
    x, y = (sum(load.force[axis] for load in loads) for axis in range(2))
    about_x = sum(load.moment[0] - (load.z - front) * load.force[1] for load in loads)
    about_y = sum(load.moment[1] + (load.z - front) * load.force[0] for load in loads)
    on_back = about_y / (back - front), -about_x / (back - front)
    yield seats[0], (x - on_back[0], y - on_back[1])
    yield seats[1], on_back
