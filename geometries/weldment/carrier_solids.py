"""The solids and regions of a Meander carrier."""

import gmsh

from geometries.part import Shape
from geometries.weldment.carrier_dimensions import CarrierDimensions
from geometries.weldment.picking import Skin, at, ring, within
from geometries.weldment.solids import (
    Range,
    arched_plate,
    bar,
    block,
    bond,
    cut,
    plate,
    rounded_plate,
    turned,
    weld,
)


def build_carrier(part: CarrierDimensions) -> Shape:
    """Add the four bonded bodies to the model, and name their faces and weld toes."""
    guide = _square_plate(part, (-part.guide_distance - part.guide_thickness, -part.guide_distance))
    bodies = bond({"carrier": _weldment(part), "guide_plate": guide, "nut": _nut(part), "disc": _disc(part)})
    gmsh.model.occ.synchronize()
    faces, edges = _carrier_regions(part, Skin(bodies["carrier"]))
    guide_level = at("y", -part.guide_distance - part.guide_thickness)
    screw = ring((0, -part.screw_distance), 0, part.screw_diameter / 2)
    faces["guide_seat"] = Skin(bodies["guide_plate"]).planes(guide_level)
    faces["nut_thread"] = Skin(bodies["nut"]).cylinders(screw)
    faces["bearing_shoulder"] = Skin(bodies["disc"]).planes(at("z", part.shoulder_thickness))
    return Shape(bodies, faces, edges)


def _square_plate(part: CarrierDimensions, y: Range) -> int:
    size = part.guide_size
    return block((-size / 2, size / 2), y, (part.base_overhang - size, part.base_overhang))


def _weldment(part: CarrierDimensions) -> int:
    z = (-part.web_thickness, 0)
    web = arched_plate((part.guide_size / 2, part.base_top), part.head_radius, part.flank.angle, z)
    openings = [
        turned(bar(part.shoulder_diameter / 2, z)),
        turned(bar(part.nut_diameter / 2, z), (0, -part.screw_distance)),
    ]
    if part.web_pocket:
        openings.append(rounded_plate(part.web_pocket_core, part.pocket_radius, "z", z))
    base = _square_plate(part, (-part.guide_distance, part.base_top))
    return weld(base, [cut(web, openings), *(_rib(part, x) for x in _rib_faces(part))])


def _rib_faces(part: CarrierDimensions) -> list[Range]:
    middles = (-part.rib_spacing / 2, part.rib_spacing / 2) if part.ribbed else ()
    return [(x - part.rib_thickness / 2, x + part.rib_thickness / 2) for x in middles]


def _rib(part: CarrierDimensions, x: Range) -> int:
    rib = plate(part.rib_outline, "x", x)
    if not part.rib_pockets:
        return rib
    return cut(rib, [rounded_plate(part.rib_pocket_core, part.pocket_radius, "x", x)])


def _nut(part: CarrierDimensions) -> int:
    bore, body, flange = part.screw_diameter / 2, part.nut_diameter / 2, part.nut_flange_diameter / 2
    seat = -part.web_thickness
    start = seat - part.nut_flange_thickness
    end = start + part.nut_length
    profile = [(bore, start), (flange, start), (flange, seat), (body, seat), (body, end), (bore, end)]
    return turned(profile, (0, -part.screw_distance))


def _disc(part: CarrierDimensions) -> int:
    opening, bore, rim = part.shoulder_diameter / 2, part.bearing_diameter / 2, part.disc_diameter / 2
    shoulder, end = part.shoulder_thickness, part.shoulder_thickness + part.bearing_width
    return turned([(opening, 0), (rim, 0), (rim, end), (bore, end), (bore, shoulder), (opening, shoulder)])


def _carrier_regions(
    part: CarrierDimensions, skin: Skin
) -> tuple[dict[str, list[int]], dict[str, list[int]]]:
    foot, ribs = at("y", part.base_top), _rib_faces(part)

    def free_face(z: float) -> list[int]:
        """The faces that the nut and the disc cover do not reach the foot."""
        return [face for face in skin.planes(at("z", z)) if skin.edges([face], foot)]

    faces = {"web_gear_side": free_face(0), "web_rib_side": free_face(-part.web_thickness)}
    faces["base_top"] = skin.planes(foot)
    edges = {"web_toe": skin.edges(faces["web_gear_side"] + faces["web_rib_side"], foot)}
    if part.ribbed:
        beside = faces["web_rib_side"] + faces["base_top"]
        edges["rib_toe"] = [edge for x in ribs for edge in skin.edges(beside, within("x", *x))]
        edges["rib_tip_toe"] = skin.edges(faces["web_rib_side"], at("y", part.base_top + part.rib_height))
    if part.web_pocket:
        right, top, _, bottom = (side.distance + part.pocket_radius for side in part.web_pocket_core)
        faces["web_pocket_corners"] = skin.cylinders(within("x", -right, right), within("y", -bottom, top))
    if part.rib_pockets:
        faces["rib_pocket_corners"] = [face for x in ribs for face in skin.cylinders(within("x", *x))]
    return faces, edges
