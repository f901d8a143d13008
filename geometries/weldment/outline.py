"""Convex plate outlines, drawn as straight sides. Plane geometry only, in mm and radians."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

Point = tuple[float, float]


@dataclass(frozen=True)
class Side:
    """A straight side, by the direction of its outward normal and its distance from the origin along it."""

    angle: float
    distance: float

    @classmethod
    def through(cls, point: Point, angle: float) -> "Side":
        """The side through a point, with its outward normal at `angle`."""
        return cls(angle, point[0] * math.cos(angle) + point[1] * math.sin(angle))

    def moved_out(self, distance: float) -> "Side":
        """The parallel side, offset along the outward normal."""
        return Side(self.angle, self.distance + distance)

    def room(self, point: Point) -> float:
        """How far inside this side a point lies."""
        return self.distance - Side.through(point, self.angle).distance

    def meet(self, other: "Side") -> Point:
        """The intersection with a side that is not parallel."""
        sine = math.sin(other.angle - self.angle)
        return (
            (self.distance * math.sin(other.angle) - other.distance * math.sin(self.angle)) / sine,
            (other.distance * math.cos(self.angle) - self.distance * math.cos(other.angle)) / sine,
        )


def corners(sides: Sequence[Side]) -> list[Point]:
    """Corner i joins side i to the next. The sides run anticlockwise."""
    return [side.meet(following) for side, following in zip(sides, [*sides[1:], sides[0]], strict=True)]


def shortest_side(sides: Sequence[Side]) -> float:
    """Negative when the sides have been moved in so far that they enclose nothing."""
    ends = corners(sides)
    return min(
        (end[1] - start[1]) * math.cos(side.angle) - (end[0] - start[0]) * math.sin(side.angle)
        for side, start, end in zip(sides, [ends[-1], *ends[:-1]], ends, strict=True)
    )


def polar(centre: Point, radius: float, angle: float) -> Point:
    """The point at polar coordinates about a centre, with the angle from the first axis."""
    return centre[0] + radius * math.cos(angle), centre[1] + radius * math.sin(angle)
