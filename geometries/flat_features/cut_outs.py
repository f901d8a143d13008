"""Holes, notches and slots. Each is a stadium: all that lies within a radius of a straight centre line."""

import math
from dataclasses import dataclass
from typing import Literal

from geometries.part import Length, TakesUnits
from geometries.shaft_features.checks import THINNEST, finite, positive, require
from geometries.shaft_features.outline import Segment, arc, line


@dataclass(frozen=True)
class Stadium:
    """Two half circles joined by lines. Its centre line runs along +x or +y, in points x + iy."""

    start: complex
    end: complex
    radius: float

    @property
    def span(self) -> tuple[float, float]:
        """The range of x that it covers."""
        return self.start.real - self.radius, self.end.real + self.radius

    @property
    def reach(self) -> float:
        """Its largest distance from y = 0."""
        return max(abs(self.start.imag), abs(self.end.imag)) + self.radius

    def gap(self, other: "Stadium") -> float:
        """The least distance between the two. Negative where they overlap."""
        ahead, behind = other.start - self.end, self.start - other.end
        apart = math.hypot(max(ahead.real, behind.real, 0), max(ahead.imag, behind.imag, 0))
        return apart - self.radius - other.radius

    def outline(self, name: str) -> list[Segment]:
        """The boundary of one that is no circle, as one region."""
        along = (self.end - self.start) / abs(self.end - self.start)
        out, side = self.radius * along, self.radius * along * 1j
        return [
            segment
            for centre, other, sign in ((self.end, self.start, 1), (self.start, self.end, -1))
            for segment in (
                arc(centre - sign * side, centre + sign * out, centre, name),
                arc(centre + sign * out, centre + sign * side, centre, name),
                line(centre + sign * side, other + sign * side, name),
            )
        ]


@dataclass(frozen=True, kw_only=True)
class Hole(metaclass=TakesUnits):
    """A round hole through the thickness."""

    diameter: Length
    """The diameter of the hole."""
    x: Length | None = None
    """The distance of its centre, from end_a. Default: halfway along the bar."""
    y: Length = 0.0
    """The distance of its centre, from the bar's centre line."""

    def __post_init__(self) -> None:
        positive(diameter=self.diameter)
        finite(x=self.x, y=self.y)

    def stadiums(self, x: float, width: float) -> tuple[Stadium, ...]:
        """What it cuts away at `x`, where the bar has this width."""
        return (
            _inside(Stadium(complex(x, self.y), complex(x, self.y), self.diameter / 2), width, "diameter"),
        )


@dataclass(frozen=True, kw_only=True)
class Slot(metaclass=TakesUnits):
    """A round-ended slot through the thickness, on the bar's centre line."""

    length: Length
    """Overall, from tip to tip."""
    width: Length
    """Twice the radius of its ends."""
    direction: Literal["along", "across"] = "along"
    """The direction of its length, against the bar's."""
    x: Length | None = None
    """The distance of its centre, from end_a. Default: halfway along the bar."""

    def __post_init__(self) -> None:
        positive(length=self.length, width=self.width)
        finite(x=self.x)
        require(self.direction in ("along", "across"), "direction", 'Give "along" or "across".')
        require(
            self.length >= self.width + THINNEST,
            "length",
            f"A slot is longer than it is wide. Give over {self.width:g} mm, or make it a hole.",
        )

    def stadiums(self, x: float, width: float) -> tuple[Stadium, ...]:
        """What it cuts away at `x`, where the bar has this width."""
        is_along = self.direction == "along"
        half = (self.length - self.width) / 2 * (1 if is_along else 1j)
        return (
            _inside(Stadium(x - half, x + half, self.width / 2), width, "width" if is_along else "length"),
        )


@dataclass(frozen=True, kw_only=True)
class Notch(metaclass=TakesUnits):
    """A pair of opposite U-notches, one in each edge. One less deep than its radius is a shallow arc."""

    depth: Length
    """The depth of each notch."""
    radius: Length
    """At its root."""
    x: Length | None = None
    """The distance of its root, from end_a. Default: halfway along the bar."""

    def __post_init__(self) -> None:
        positive(depth=self.depth, radius=self.radius)
        finite(x=self.x)
        require(
            not 0 < round(self.depth - self.radius, 9) < THINNEST,
            "depth",
            f"It leaves a flank too short to mesh. Give the radius, {self.radius:g} mm, or over {THINNEST} "
            "mm more.",
        )

    @property
    def half_mouth(self) -> float:
        """Half its length along the bar's edge."""
        return math.sqrt(self.radius**2 - max(self.radius - self.depth, 0) ** 2)

    def stadiums(self, x: float, width: float) -> tuple[Stadium, ...]:
        """What it cuts away at `x`, where the bar has this width."""
        require(
            2 * self.depth <= width - THINNEST,
            "depth",
            f"The two notches cut the bar through. Keep it under {width / 2:g} mm.",
        )
        root = width / 2 - self.depth + self.radius
        return (
            Stadium(complex(x, root), complex(x, root + width), self.radius),
            Stadium(complex(x, -root - width), complex(x, -root), self.radius),
        )


def _inside(stadium: Stadium, width: float, parameter: str) -> Stadium:
    require(
        stadium.reach <= width / 2 - THINNEST,
        parameter,
        f"It reaches {stadium.reach:g} mm from the centre line, and breaks through the edge at "
        f"{width / 2:g} mm. Make it smaller, or the bar wider.",
    )
    return stadium
