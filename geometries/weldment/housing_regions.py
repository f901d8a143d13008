"""The named faces and weld toes of a gearbox housing."""

from geometries.part import Shape
from geometries.weldment.gear_train import SIDES, Seat
from geometries.weldment.housing_dimensions import HousingDimensions
from geometries.weldment.picking import Skin, at, ring, within


def name_regions(housing: HousingDimensions, bodies: dict[str, list[int]]) -> Shape:
    """Name the faces and weld toes of a built housing, given its bodies' volume tags."""
    halves = Skin(bodies["lower"] + bodies["upper"])
    faces = {
        "soles": halves.planes(at("y", housing.foot_top - housing.foot_thickness)),
        "split": halves.planes(at("y", 0)),
    }
    edges = {}
    for side, sign in SIDES.items():
        faces[f"wall_{side}"] = halves.planes(at("z", sign * housing.wall_outside))
        edges[f"foot_toe_{side}"] = halves.edges(faces[f"wall_{side}"], at("y", housing.foot_top))
    for seat in housing.seats:
        faces[f"bore_{seat.name}"] = _journal(halves, seat)
        if not seat.in_wall:
            continue
        shaft, wall = seat.shaft, faces[f"wall_{seat.side}"]
        land = ring(shaft.centre, shaft.recess_radius, shaft.bearing_diameter / 2)
        faces[f"thrust_{seat.name}"] = Skin(bodies[f"cover_{seat.name}"]).planes(at("z", seat.boss_end), land)
        radius = shaft.boss_diameter / 2
        edges[f"boss_toe_{seat.name}"] = halves.edges(wall, ring(shaft.centre, radius, radius))
        if shaft.ribbed:
            half = housing.rib_thickness / 2
            on_rib = within("x", shaft.x - half, shaft.x + half)
            edges[f"rib_toe_{seat.name}"] = halves.edges(wall, on_rib)
            free_edges = halves.planes(
                at("z", seat.sign * (housing.wall_outside + housing.flange_width)), on_rib
            )
            edges[f"rib_root_{seat.name}"] = halves.edges(free_edges, ring(shaft.centre, radius, radius))
    if housing.dummy_shafts:
        faces |= _shaft_regions(housing, bodies)
    return Shape(bodies, faces, edges)


def _shaft_regions(housing: HousingDimensions, bodies: dict[str, list[int]]) -> dict[str, list[int]]:
    faces = {}
    for number, shaft in enumerate(housing.shaft, 1):
        skin = Skin(bodies[f"shaft_{number}"])
        for seat in housing.seats[2 * number - 2 : 2 * number]:
            faces[f"bearing_{seat.name}"] = _journal(skin, seat)
        for index, gear in enumerate(shaft.gear, 1):
            faces[f"gear_seat_{number}_{index}"] = skin.cylinders(within("z", *gear.faces))
    return faces


def _journal(skin: Skin, seat: Seat) -> list[int]:
    """Where a bearing and its bore touch."""
    radius = seat.shaft.bearing_diameter / 2
    return skin.cylinders(ring(seat.shaft.centre, radius, radius), within("z", seat.inner, seat.outer))
