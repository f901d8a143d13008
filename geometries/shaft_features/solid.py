"""From a shaft's layout to its solid and regions."""

import math
from collections.abc import Sequence

import gmsh

from geometries.part import Shape
from geometries.shaft_features.blank import seam_angle, turned_blanks
from geometries.shaft_features.cutters import drill, hole_cutter, keyway_cutters, spline_cutters
from geometries.shaft_features.layout import Layout
from geometries.shaft_features.naming import Regions, name_faces, point_on, shared_edges
from geometries.shaft_features.placed import PlacedSeat
from geometries.shaft_features.sweep import Sweep, Y, Z, carve, directions


def build_shaft(layout: Layout) -> Shape:
    """Add the shaft to the model."""
    blanks = turned_blanks(layout)
    cutters: list[Sweep] = [hole_cutter(hole) for hole in layout.holes]
    cutters += [cutter for keyway in layout.keyways for cutter in keyway_cutters(keyway)]
    cutters += [cutter for spline in layout.splines for cutter in spline_cutters(spline)]
    if layout.bore_diameter:
        seam = directions(seam_angle(layout))[1]
        cutters.append(drill("bore", layout.bore_diameter, layout.length + 2, -Z, seam, Z))
    volume = carve(blanks, cutters)
    sectors = [seat for seat in layout.seats if seat.arc < math.tau]
    if sectors:
        volume = _imprint(volume, sectors)
    faces = name_faces(volume, [*blanks, *cutters])
    for seat in sectors:
        faces[seat.name] = [face for face in faces.get(seat.name, []) if _in_sector(face, seat)]
    # A cut that fails can leave the blank whole and say nothing.
    if missing := [name for name in layout.z_ranges if not faces.get(name)]:
        raise RuntimeError(f"The shaft was built with no face for {missing[0]}. Move or resize it slightly.")
    return Shape({"shaft": [volume]}, faces, _edges(layout, faces))


def _imprint(volume: int, seats: Sequence[PlacedSeat]) -> int:
    """Split the surface along the straight sides of the seats that go only part of the way round."""
    occ = gmsh.model.occ
    lines = []
    for seat in seats:
        for angle in (seat.angle - seat.arc / 2, seat.angle + seat.arc / 2):
            foot = seat.span.eccentricity * Y + seat.shaft_diameter / 2 * directions(angle)[1]
            lines.append((1, occ.addLine(*(occ.addPoint(*(foot + z * Z)) for z in (seat.start, seat.end)))))
    pieces, _ = occ.fragment([(3, volume)], lines)
    occ.synchronize()
    over_slots = [
        piece for piece in pieces if piece[0] == 1 and not len(gmsh.model.getAdjacencies(*piece)[0])
    ]
    occ.remove(over_slots, recursive=True)
    return next(int(tag) for dimension, tag in pieces if dimension == 3)


def _in_sector(face: int, seat: PlacedSeat) -> bool:
    x, y, _ = point_on(face) - seat.span.eccentricity * Y
    return abs(math.remainder(math.atan2(-x, y) - seat.angle, math.tau)) < seat.arc / 2


def _edges(layout: Layout, faces: Regions) -> Regions:
    edges = {f"{hole.name}_rim": shared_edges(faces, [hole.name], ["outer"]) for hole in layout.holes}
    for i, shoulder in enumerate(layout.shoulders):
        if not shoulder.corner:
            smaller = layout.steps[i + (shoulder.side > 0)]
            edges[shoulder.name] = shared_edges(faces, [smaller.name], [f"shoulder_face_{i + 1}"])
    for keyway in layout.keyways:
        name = keyway.name
        straight, end = [f"{name}_wall_drive", f"{name}_wall_coast"], [f"{name}_wall_end"]
        edges[f"{name}_rim"] = shared_edges(faces, straight + end, ["outer"])
        edges[f"{name}_rim_end"] = shared_edges(faces, end, ["outer"])
        if not keyway.fillet_radius:
            sides = {"_drive": straight[:1], "_coast": straight[1:]}
            for suffix, walls in {"": straight + end, "_straight": straight, "_end": end, **sides}.items():
                edges[f"{name}_fillet{suffix}"] = shared_edges(faces, walls, [f"{name}_floor"])
    return {name: curves for name, curves in edges.items() if curves}
