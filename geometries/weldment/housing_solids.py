"""The solids of a gearbox housing."""

import math
from collections.abc import Sequence

import gmsh

from geometries.weldment.gear_train import SIDES, GearShaft, Seat
from geometries.weldment.housing_dimensions import HousingDimensions
from geometries.weldment.outline import Point, corners
from geometries.weldment.solids import bar, block, bond, common, cut, plate, turned, weld


def add_bodies(housing: HousingDimensions) -> dict[str, list[int]]:
    """The bonded halves and covers, and the loose dummy shafts. Synchronises the model."""
    whole, seats = _weldment(housing), housing.seats
    left, bottom, front, right, top, back = gmsh.model.occ.getBoundingBox(3, whole)
    x, z = (left - 1, right + 1), (front - 1, back + 1)
    bodies = bond(
        {
            "lower": common(whole, block(x, (bottom - 1, 0), z), keep=True),
            "upper": common(whole, block(x, (0, top + 1), z)),
            **{f"cover_{seat.name}": _cover(seat, housing.cover_thickness) for seat in seats if seat.in_wall},
        }
    )
    if housing.dummy_shafts:
        for number, pair in enumerate(zip(seats[::2], seats[1::2], strict=True), 1):
            bodies[f"shaft_{number}"] = [_dummy_shaft(*pair)]
    gmsh.model.occ.synchronize()
    return bodies


def _weldment(housing: HousingDimensions) -> int:
    """Both halves in one piece, bored after welding."""
    seats, inside, outside = housing.seats, housing.wall_inside, housing.wall_outside
    outline = corners([side.moved_out(housing.wall_thickness) for side in housing.cavity])
    width, thickness = housing.flange_width, housing.flange_thickness
    length = (min(x for x, _ in outline) - width, max(x for x, _ in outline) + width)
    flange = block(length, (-thickness, thickness), (-outside - width, outside + width))
    foot = (housing.foot_top - housing.foot_thickness, housing.foot_top)
    feet = [
        block(length, foot, (sign * inside, sign * (outside + housing.boss_projection)))
        for sign in SIDES.values()
    ]
    ribs = [_rib(housing, seat) for seat in seats if seat.in_wall and seat.shaft.ribbed]
    box = weld(plate(outline, "z", (-outside, outside)), [flange, *feet, *ribs])
    box = cut(box, [plate(corners(housing.cavity), "z", (-inside, inside))])
    bosses = [_turned(s.shaft, bar(s.shaft.boss_diameter / 2, (s.inner, s.boss_end))) for s in seats]
    partitions = [_partition(housing, seat) for seat in seats if not seat.in_wall]
    return cut(weld(box, [*bosses, *partitions]), [_bore(seat) for seat in seats])


def _rib(housing: HousingDimensions, seat: Seat) -> int:
    """From the foot through the boss, tapering to a nose below the roof; only in its boss's halves."""
    shaft, wall, thickness = seat.shaft, housing.wall_thickness, housing.rib_thickness
    root, edge = housing.wall_outside, housing.wall_outside + housing.flange_width
    x = (shaft.x - thickness / 2, shaft.x + thickness / 2)
    start = housing.foot_top if shaft.y <= 0 else 0.0
    outline = [(root, start), (edge, start)]
    if shaft.y < 0:
        outline += [(edge, 0), (root, 0)]
    else:
        roof = min(side.room((face, 0)) / math.sin(side.angle) for side in housing.cavity[1:4] for face in x)
        knee, tip = shaft.y + shaft.boss_diameter / 2 + wall, roof - 1.5 * wall
        outline += [(edge, knee), (root + thickness, tip), (root, tip)]
    return plate([(seat.sign * z, y) for z, y in outline], "x", x)


def _partition(housing: HousingDimensions, seat: Seat) -> int:
    """A cross wall from the floor, or the roof, to the shaft's axis."""
    z = (seat.middle - housing.wall_thickness / 2, seat.middle + housing.wall_thickness / 2)
    outline = corners(housing.cavity)
    far = 2 * max(math.hypot(*corner) for corner in outline)
    beyond_axis = block((-far, far), (seat.shaft.y, math.copysign(far, seat.shaft.y)), (z[0] - 1, z[1] + 1))
    return common(plate(outline, "z", z), beyond_axis)


def _bore(seat: Seat) -> int:
    """Divided where the bearing ends, so that its seat is a face."""
    stations = (seat.inner, seat.outer, seat.boss_end) if seat.in_wall else (seat.inner, seat.outer)
    return _turned(seat.shaft, bar(seat.shaft.bearing_diameter / 2, stations))


def _cover(seat: Seat, thickness: float) -> int:
    shaft = seat.shaft
    hole = shaft.diameter / 2 if shaft.extends in (seat.side, "both") else 0.0
    rim, recess = shaft.boss_diameter / 2, shaft.recess_radius
    joint, floor, outside = (seat.boss_end + seat.sign * share * thickness for share in (0, 0.5, 1))
    profile = [(hole, floor), (recess, floor), (recess, joint), (rim, joint), (rim, outside), (hole, outside)]
    return _turned(shaft, profile)


def _dummy_shaft(front: Seat, back: Seat) -> int:
    shaft = front.shaft
    radius, bearing = shaft.diameter / 2, shaft.bearing_diameter / 2
    stations = [front.inner, *sorted(z for gear in shaft.gear for z in gear.faces), back.inner]
    return _turned(
        shaft,
        [
            *[(0, front.outer), (bearing, front.outer), (bearing, front.inner)],
            *((radius, z) for z in stations),
            *[(bearing, back.inner), (bearing, back.outer), (0, back.outer)],
        ],
    )


def _turned(shaft: GearShaft, profile: Sequence[Point]) -> int:
    """Seams hide in the split plane, or else point away from it."""
    return turned(profile, shaft.centre, math.copysign(math.pi / 2, shaft.y) if shaft.y else 0.0)
