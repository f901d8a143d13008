"""A part's round holes, each whole however CAD has split its wall into faces."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from fea.cad.axis import Axis
from fea.cad.face import Face
from fea.cad.round_faces import centre_of_area, coaxial_groups
from fea.runtime.arrays import Floats

_SAME_SIZE = 1e-3  # of the diameter: above what a cylinder written as a spline errs by
_LEAST_WRAP = 0.6  # of a full turn: the end of a slot has half, and a keyed or slit bore more
_TOUCHING = 0.02  # of the diameter: a smaller gap along the axis does not part two holes


@dataclass(frozen=True, eq=False)
class Hole:
    """The cylindrical wall of a hole, without its chamfers and its bottom. Lengths are in mm."""

    faces: tuple[int, ...]
    diameter: float
    length: float
    axis: Axis
    """Its point is half way along the wall."""

    def distance(self, point: Floats) -> float:
        """From a point to the hole's cavity. It is zero within."""
        along = float(abs((point - self.axis.point) @ self.axis.direction)) - self.length / 2
        across = float(self.axis.distance(point)) - self.diameter / 2
        return math.hypot(max(along, 0), max(across, 0))


def holes_by_size(faces: Mapping[int, Face]) -> list[list[Hole]]:
    """The holes among some faces, in groups of one diameter, the smallest first."""
    walls = {
        number: face
        for number, face in faces.items()
        if face.kind == "Cylinder" and face.is_concave and len(face.bodies) == 1
    }
    sizes = (
        [hole for group in coaxial_groups(same) for hole in _along(group.axis, group.numbers, same)]
        for same in _by_diameter(walls)
    )
    return [sorted(holes, key=lambda hole: hole.faces) for holes in sizes if holes]


def _diameter(face: Face) -> float:
    assert face.revolution
    return 2 * face.revolution.radii[0]


def _by_diameter(walls: Mapping[int, Face]) -> list[dict[int, Face]]:
    groups: list[dict[int, Face]] = []
    least = 0.0
    for number, face in sorted(walls.items(), key=lambda item: _diameter(item[1])):
        if _diameter(face) > (1 + _SAME_SIZE) * least:
            groups.append({})
            least = _diameter(face)
        groups[-1][number] = face
    return groups


def _along(axis: Axis, numbers: Sequence[int], faces: Mapping[int, Face]) -> Iterator[Hole]:
    """The holes that coaxial faces of one diameter make. Each lug of a fork has its own."""
    diameter = _diameter(faces[numbers[0]])
    for body in sorted({faces[number].bodies for number in numbers}):
        spans = {
            number: span_along(axis, faces[number]) for number in numbers if faces[number].bodies == body
        }
        runs: list[dict[int, Face]] = []
        end = -np.inf
        for number, (low, high) in sorted(spans.items(), key=lambda item: item[1]):
            if low > end + _TOUCHING * diameter:
                runs.append({})
            runs[-1][number], end = faces[number], max(end, high)
        for run in runs:
            length = max(spans[number][1] for number in run) - min(spans[number][0] for number in run)
            if sum(face.measure for face in run.values()) > _LEAST_WRAP * np.pi * diameter * length:
                middle = Axis(axis.foot(centre_of_area(run)), axis.direction)
                yield Hole(tuple(sorted(run)), diameter, length, middle)


def span_along(axis: Axis, face: Face) -> tuple[float, float]:
    """The ends, along the axis, of the even band that has the face's second moment."""
    middle, variance = face.centroid @ axis.direction, axis.direction @ face.spread @ axis.direction
    half = math.sqrt(3 * max(float(variance), 0))
    return float(middle - half), float(middle + half)
