"""Flame-cut plates and turned pieces in the current Gmsh model. Each function returns volume tags."""

import math
from collections.abc import Mapping, Sequence
from typing import Literal

import gmsh

from geometries.weldment.outline import Point, Side, corners, polar

Range = tuple[float, float]
Normal = Literal["x", "z"]
"""A plate normal to z is drawn in (x, y); one normal to x in (z, y)."""

occ = gmsh.model.occ


def block(x: Range, y: Range, z: Range) -> int:
    """An axis-aligned box, from its range along each axis."""
    sizes = (abs(end - start) for start, end in (x, y, z))
    return int(occ.addBox(min(x), min(y), min(z), *sizes))


def plate(outline: Sequence[Point], normal: Normal, between: Range) -> int:
    """A polygon, given its thickness between two coordinates along the normal."""
    return _extrude(_polygon([_point(corner, normal, between[0]) for corner in outline]), normal, between)


def rounded_plate(core: Sequence[Side], radius: float, normal: Normal, between: Range) -> int:
    """A convex outline grown by `radius`, so that each corner is an arc."""
    centres = [_point(corner, normal, between[0]) for corner in corners(core)]
    arcs = [
        [_point(polar(corner, radius, side.angle), normal, between[0]) for side in (before, after)]
        for corner, before, after in zip(corners(core), core, [*core[1:], core[0]], strict=True)
    ]
    curves = []
    for centre, (start, end), (following, _) in zip(centres, arcs, [*arcs[1:], arcs[0]], strict=True):
        curves += [occ.addCircleArc(start, centre, end), occ.addLine(end, following)]
    occ.remove([(0, centre) for centre in centres])
    return _extrude(curves, normal, between)


def arched_plate(foot: Point, radius: float, angle: float, between: Range) -> int:
    """A plate normal to z, from (±x, y) = `foot` up to an arc about the origin that starts at `angle`."""
    start = polar((0, 0), radius, angle)
    outline = [foot, start, (0, radius), (-start[0], start[1]), (-foot[0], foot[1])]
    right_foot, right, top, left, left_foot = (_point(corner, "z", between[0]) for corner in outline)
    arc = occ.addCircleArc(right, top, left, center=False)
    occ.remove([(0, top)])
    sides = [occ.addLine(left, left_foot), occ.addLine(left_foot, right_foot), occ.addLine(right_foot, right)]
    return _extrude([arc, *sides], "z", between)


def turned(profile: Sequence[Point], centre: Point = (0, 0), seam: float = -math.pi / 2) -> int:
    """A closed (radius, z) profile turned about an axis along z. Each side becomes a face of its own.

    A seam can split a face, so by default it lies where it keeps the faces mirror-symmetric in x.
    """
    points = [_point(polar(centre, radius, seam), "z", z) for radius, z in profile]
    section = occ.addPlaneSurface([occ.addCurveLoop(_polygon(points))])
    (volume,) = _volumes(occ.revolve([(2, section)], *centre, 0, 0, 0, 1, 2 * math.pi))
    occ.remove([(2, section)], recursive=True)
    return volume


def bar(radius: float, stations: Sequence[float]) -> list[Point]:
    """The profile of a round bar whose surface is divided at each z of `stations`."""
    return [(0, stations[0]), *((radius, z) for z in stations), (0, stations[-1])]


def weld(first: int, others: Sequence[int]) -> int:
    """The Boolean union, as one solid whose coplanar faces are merged."""
    if not others:
        return first
    (volume,) = _volumes(occ.fuse([(3, first)], [(3, tag) for tag in others])[0])
    return volume


def cut(solid: int, tools: Sequence[int]) -> int:
    """The Boolean difference of a solid and its tools, which must leave one volume."""
    (volume,) = _volumes(occ.cut([(3, solid)], [(3, tag) for tag in tools])[0])
    return volume


def common(solid: int, tool: int, *, keep: bool = False) -> int:
    """The part of `solid` inside `tool`. `keep` leaves `solid` in the model too."""
    source = occ.copy([(3, solid)]) if keep else [(3, solid)]
    (volume,) = _volumes(occ.intersect(source, [(3, tool)])[0])
    return volume


def bond(bodies: Mapping[str, int]) -> dict[str, list[int]]:
    """Make solids share the faces on which they touch."""
    first, *others = ((3, tag) for tag in bodies.values())
    _, pieces = occ.fragment([first], others)
    return {name: _volumes(piece) for name, piece in zip(bodies, pieces, strict=True)}


def _point(corner: Point, normal: Normal, level: float) -> int:
    across, y = corner
    return int(occ.addPoint(across, y, level) if normal == "z" else occ.addPoint(level, y, across))


def _polygon(points: Sequence[int]) -> list[int]:
    return [occ.addLine(start, end) for start, end in zip(points, [*points[1:], points[0]], strict=True)]


def _extrude(curves: Sequence[int], normal: Normal, between: Range) -> int:
    thickness = between[1] - between[0]
    direction = (0, 0, thickness) if normal == "z" else (thickness, 0, 0)
    (volume,) = _volumes(occ.extrude([(2, occ.addPlaneSurface([occ.addCurveLoop(curves)]))], *direction))
    return volume


def _volumes(entities: Sequence[tuple[int, int]]) -> list[int]:
    return [tag for dimension, tag in entities if dimension == 3]
