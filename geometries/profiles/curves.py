"""Lines and arcs in a plane. A point is a complex number, and a curve's parameter runs from 0 to 1."""

import cmath
import math
from collections.abc import Sequence

from geometries.shaft_features.outline import SAME, Segment, arc

_PARALLEL = 1e-9  # the sine of an angle


def arc_through(start: complex, between: complex, end: complex) -> Segment | None:
    """The arc through three points. None if they lie on a line."""
    ratio = (between - start) / (end - start)
    if abs(ratio.imag) < _PARALLEL:
        return None
    centre = start + (end - start) * (ratio - abs(ratio) ** 2) / (2j * ratio.imag)
    outwards = 1j * math.copysign(1, ratio.imag) * _unit(end - start)
    return Segment(start, end, (), centre, centre + abs(start - centre) * outwards)


def angle_of(curve: Segment) -> float:
    """The angle through which it turns, anticlockwise."""
    if curve.centre is None:
        return 0.0
    return 2 * cmath.phase((curve.middle - curve.centre) / (curve.start - curve.centre))


def length_of(curve: Segment) -> float:
    """Along the curve."""
    if curve.centre is None:
        return abs(curve.end - curve.start)
    return abs(angle_of(curve) * (curve.start - curve.centre))


def point_at(curve: Segment, parameter: float) -> complex:
    """The point at a parameter."""
    if curve.centre is None:
        return curve.start + parameter * (curve.end - curve.start)
    return curve.centre + (curve.start - curve.centre) * cmath.rect(1, parameter * angle_of(curve))


def tangent_at(curve: Segment, parameter: float) -> complex:
    """The unit tangent at a parameter."""
    if curve.centre is None:
        return _unit(curve.end - curve.start)
    return _unit(1j * angle_of(curve) * (point_at(curve, parameter) - curve.centre))


def parameter_of(curve: Segment, point: complex) -> float:
    """The parameter of a point's foot, which may lie beyond the ends."""
    if curve.centre is None:
        return ((point - curve.start) / (curve.end - curve.start)).real
    return 0.5 + cmath.phase((point - curve.centre) / (curve.middle - curve.centre)) / angle_of(curve)


def piece(curve: Segment, start: float, end: float, *names: str) -> Segment:
    """The part between two parameters."""
    first, middle, last = (point_at(curve, parameter) for parameter in (start, (start + end) / 2, end))
    return Segment(first, last, names, curve.centre, middle)


def turn_between(before: Segment, after: Segment) -> float:
    """The angle by which the direction changes at a corner, anticlockwise."""
    return cmath.phase(tangent_at(after, 0) / tangent_at(before, 1))


def fillet(before: Segment, after: Segment, radius: float) -> Segment | None:
    """The arc that is tangent to two curves at their corner. None if it reaches past either."""
    left = math.copysign(radius, turn_between(before, after))
    first, second = _offset(before, left), _offset(after, left)
    centres = crossings(first, second) if first and second else []
    for centre in sorted(centres, key=lambda point: abs(point - before.end)):
        ends = [point_at(curve, parameter_of(curve, centre)) for curve in (before, after)]
        if before.distance(ends[0]) + after.distance(ends[1]) < SAME:
            return arc(ends[0], ends[1], centre)
    return None


def crossings(first: Segment, second: Segment) -> list[complex]:
    """Where the whole lines or circles of two curves meet."""
    if first.centre is not None and second.centre is not None:
        if (apart := abs(second.centre - first.centre)) < SAME:
            return []
        own, other = abs(first.start - first.centre), abs(second.start - second.centre)
        way = (second.centre - first.centre) / apart
        return _on_chord(first.centre, own, way, (own**2 - other**2 + apart**2) / (2 * apart))
    straight, curve = (first, second) if first.centre is None else (second, first)
    normal = 1j * tangent_at(straight, 0)
    if curve.centre is not None:
        level = ((straight.start - curve.centre) / normal).real
        return _on_chord(curve.centre, abs(curve.start - curve.centre), normal, level)
    if abs(slope := (tangent_at(curve, 0) / normal).real) < _PARALLEL:
        return []
    return [curve.start + tangent_at(curve, 0) * ((straight.start - curve.start) / normal).real / slope]


def gap(first: Segment, second: Segment) -> float:
    """The least distance between two curves: at an end, at a crossing, or along a common normal."""
    points = [first.start, first.end, second.start, second.end, *crossings(first, second)]
    for own, other in ((first, second), (second, first)):
        if own.centre is not None:
            normal = 1j * tangent_at(other, 0) if other.centre is None else other.centre - own.centre
            spoke = abs(own.start - own.centre) * _unit(normal or 1)
            points += [own.centre + spoke, own.centre - spoke]
    return min(first.distance(point) + second.distance(point) for point in points)


def area_of(outline: Sequence[Segment]) -> float:
    """What a closed outline encloses. It is positive if that runs anticlockwise."""
    area = 0.0
    for curve in outline:
        area += (curve.start.conjugate() * curve.end).imag / 2
        if curve.centre is not None:
            area += abs(curve.start - curve.centre) ** 2 * (angle_of(curve) - math.sin(angle_of(curve))) / 2
    return area


def encloses(outline: Sequence[Segment], point: complex) -> bool:
    """Whether a closed outline winds round a point that is not on it."""
    winding = 0.0
    for curve in outline:
        seen = cmath.phase((curve.end - point) / (curve.start - point))
        if curve.centre is not None and abs(point - curve.centre) < abs(curve.start - curve.centre):
            seen %= math.copysign(math.tau, angle_of(curve))  # from within its circle, an arc turns one way
        winding += seen
    return abs(winding) > math.pi


def _unit(vector: complex) -> complex:
    return vector / abs(vector)


def _offset(curve: Segment, left: float) -> Segment | None:
    """The parallel curve at this distance to the left. None for an arc that would shrink to nothing."""
    if (centre := curve.centre) is None:
        return curve.moved(lambda point: point + 1j * left * tangent_at(curve, 0))
    scale = 1 - left * math.copysign(1, angle_of(curve)) / abs(curve.start - centre)
    return curve.moved(lambda point: centre + scale * (point - centre)) if scale > _PARALLEL else None


def _on_chord(centre: complex, radius: float, normal: complex, level: float) -> list[complex]:
    if abs(level) > radius + SAME:
        return []
    half = math.sqrt(max(radius**2 - level**2, 0))
    return [centre + normal * complex(level, side) for side in (half, -half)]
