"""Why a set of dimensions makes no gearbox housing."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import combinations, permutations

from geometries.part import GeometryError
from geometries.weldment.checks import require_at_least, require_at_most, require_positive
from geometries.weldment.gear_train import GearShaft, Seat
from geometries.weldment.housing_dimensions import HousingDimensions

LEDGE = 0.25
"""The narrowest face or gap, in wall thicknesses. Narrower ones mesh as slivers."""
MESH_SLACK = 0.99
"""Pitch circles may overlap a little, as centres are rounded and teeth shifted."""


@dataclass(frozen=True)
class _Envelope:
    """The room that a gear, a boss or a shaft takes."""

    kind: str
    number: int
    shaft: GearShaft
    radius: float
    z: tuple[float, float]

    def gap_along(self, z: tuple[float, float]) -> float:
        return max(min(z) - max(self.z), min(self.z) - max(z))

    def __str__(self) -> str:
        return f"shaft {self.number}" if self.kind == "shaft" else f"a {self.kind} of shaft {self.number}"


def check_housing(housing: HousingDimensions) -> None:
    """Raise `GeometryError` at the first dimension that gives a sliver or a collision."""
    if not housing.shaft:
        raise GeometryError("shaft", "the housing is drawn round its shafts. Add a [[part.shaft]].")
    require_positive(housing, "span", "wall_thickness", "gear_clearance", "flange_width", "flange_thickness")
    require_positive(housing, "boss_projection", "foot_thickness", "rib_thickness", "cover_thickness")
    ledge = LEDGE * housing.wall_thickness
    for parameter in (
        "gear_clearance",
        "flange_width",
        "flange_thickness",
        "foot_thickness",
        "rib_thickness",
    ):
        require_at_least(parameter, getattr(housing, parameter), ledge, "it is a sliver beside the walls")
    require_at_least("cover_thickness", housing.cover_thickness, 2 * ledge, "the recess leaves a sliver")
    least = housing.flange_width + ledge
    require_at_least("boss_projection", housing.boss_projection, least, "the covers foul the split flange")
    for number, shaft in enumerate(housing.shaft, 1):
        _check_shaft(housing, shaft, f"shaft.{number}.", ledge)
    seats = housing.seats
    for number, (front, back) in enumerate(zip(seats[::2], seats[1::2], strict=True), 1):
        for seat in (front, back):
            _check_seat(housing, seat, f"shaft.{number}.", ledge)
        _check_gears(front, back, f"shaft.{number}.", ledge)
    envelopes = list(_envelopes(housing))
    _check_collisions(envelopes, ledge)
    _check_partitions(housing, envelopes, ledge)
    _check_ribs(housing, ledge)


def _check_shaft(housing: HousingDimensions, shaft: GearShaft, key: str, ledge: float) -> None:
    require_positive(shaft, "diameter", "bearing_diameter", "bearing_width", "boss_diameter", prefix=key)
    for parameter in ("x", "y", "front_inset", "back_inset"):
        if not math.isfinite(getattr(shaft, parameter)):
            raise GeometryError(key + parameter, "this is no position. Give a finite length.")
    least = shaft.diameter + 4 * ledge
    require_at_least(key + "bearing_diameter", shaft.bearing_diameter, least, "the bearing has no section")
    least = shaft.bearing_diameter + 2 * ledge
    require_at_least(key + "boss_diameter", shaft.boss_diameter, least, "the boss has no wall round the bore")
    least = housing.wall_thickness + 2 * ledge
    require_at_least(key + "bearing_width", shaft.bearing_width, least, "the boss is lost in its wall")
    radius = shaft.boss_diameter / 2
    require_at_most("flange_thickness", housing.flange_thickness, radius / 2, "the flange buries a boss")
    least = radius + housing.flange_thickness + ledge
    if 0 < abs(shaft.y) < least:
        raise GeometryError(
            key + "y",
            f"at {shaft.y:g} mm, the boss grazes the split flange. "
            f"Put the shaft on the split plane (0), or at least {least:g} mm from it.",
        )
    if shaft.ribbed:
        most = min(radius, housing.flange_width / 2)
        require_at_most(
            "rib_thickness", housing.rib_thickness, most, "a rib is too stout for its boss or depth"
        )


def _check_seat(housing: HousingDimensions, seat: Seat, key: str, ledge: float) -> None:
    inset = f"{seat.side}_inset"
    require_at_least(key + inset, getattr(seat.shaft, inset), 0, "the bearing lies outside its wall")
    outer = seat.sign * seat.outer
    if seat.in_wall:
        least = outer - housing.wall_outside + ledge
        require_at_least("boss_projection", housing.boss_projection, least, "a bearing outruns its boss")
    elif seat.shaft.y == 0:
        raise GeometryError(
            key + inset,
            "the bearing is clear of its wall, and a partition cannot hold one on the split plane. "
            "Reduce the inset, or move the shaft off that plane.",
        )
    elif housing.wall_inside - outer < ledge:
        raise GeometryError(key + inset, f"the bearing grazes its wall. Change the inset by {ledge:g} mm.")
    elif seat.shaft.extends in (seat.side, "both"):
        raise GeometryError(
            key + "extends", f"the shaft ends at a partition. Do not extend it at the {seat.side}."
        )


def _check_gears(front: Seat, back: Seat, key: str, ledge: float) -> None:
    if back.inner - front.inner < ledge:
        raise GeometryError("span", "a shaft's two bearings meet. Widen the span, or reduce their insets.")
    for number, gear in enumerate(front.shaft.gear, 1):
        prefix = f"{key}gear.{number}."
        require_positive(gear, "diameter", "width", prefix=prefix)
        require_at_least(prefix + "diameter", gear.diameter, front.shaft.diameter, "the shaft is thicker")
        require_at_least(prefix + "width", gear.width, ledge, "its seat is a sliver")
        if not front.inner + ledge <= gear.faces[0] < gear.faces[1] <= back.inner - ledge:
            raise GeometryError(
                prefix + "z",
                f"the gear runs into a bearing. Keep its faces between z = {front.inner + ledge:g} "
                f"and {back.inner - ledge:g} mm, or widen the span.",
            )
        if any(
            abs(gear.z - g.z) < (gear.width + g.width) / 2 + ledge for g in front.shaft.gear[: number - 1]
        ):
            raise GeometryError(prefix + "z", f"it runs into another gear. Leave {ledge:g} mm between them.")


def _envelopes(housing: HousingDimensions) -> Iterator[_Envelope]:
    for number, shaft in enumerate(housing.shaft, 1):
        front, back = housing.seats[2 * number - 2 : 2 * number]
        for seat in (front, back):
            yield _Envelope("boss", number, shaft, shaft.boss_diameter / 2, (seat.inner, seat.boss_end))
        for gear in shaft.gear:
            yield _Envelope("gear", number, shaft, gear.diameter / 2, gear.faces)
        yield _Envelope("shaft", number, shaft, shaft.diameter / 2, (front.inner, back.inner))


def _check_collisions(envelopes: list[_Envelope], ledge: float) -> None:
    for one, other in combinations(envelopes, 2):
        radii = one.radius + other.radius
        least = MESH_SLACK * radii if one.kind == other.kind == "gear" else radii + ledge
        distance = math.dist(one.shaft.centre, other.shaft.centre)
        if one.number != other.number and one.gap_along(other.z) < ledge and distance < least:
            raise GeometryError(
                f"shaft.{other.number}.x",
                f"{other} runs into {one}. Their centres are {distance:g} mm apart: "
                f"make that at least {least:g} mm.",
            )


def _check_partitions(housing: HousingDimensions, envelopes: list[_Envelope], ledge: float) -> None:
    for index, seat in enumerate(housing.seats):
        number, half = index // 2 + 1, housing.wall_thickness / 2
        for envelope in () if seat.in_wall else envelopes:
            # A partition reaches from the floor, or the roof, to its shaft's axis.
            gap = math.copysign(1, seat.shaft.y) * (seat.shaft.y - envelope.shaft.y) - envelope.radius
            level = envelope.gap_along((seat.middle - half, seat.middle + half)) < ledge
            if envelope.number != number and level and gap < ledge:
                raise GeometryError(
                    f"shaft.{number}.{seat.side}_inset",
                    f"the partition that holds this bearing runs into {envelope}. "
                    "Change the inset, or move this shaft further from the split plane.",
                )


def _check_ribs(housing: HousingDimensions, ledge: float) -> None:
    for (number, shaft), (other_number, other) in permutations(enumerate(housing.shaft, 1), 2):
        least = (other.boss_diameter + housing.rib_thickness) / 2 + ledge
        if shaft.ribbed and shaft.y * other.y >= 0 and abs(shaft.x - other.x) < least:
            raise GeometryError(
                f"shaft.{number}.ribbed",
                f"its ribs run into a boss of shaft {other_number}. "
                f"Set it to false, or put the shafts {least:g} mm apart in x.",
            )
