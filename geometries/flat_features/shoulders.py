"""A flat bar's changes of width."""

import math
from dataclasses import dataclass

from geometries.part import Length, TakesUnits
from geometries.shaft_features.checks import THINNEST, finite, positive, require, zero_or_positive
from geometries.shaft_features.outline import Segment, arc, line


@dataclass(frozen=True, kw_only=True)
class Step(metaclass=TakesUnits):
    """A change of width, alike on both edges."""

    width: Length
    """From here on, towards end_b."""
    fillet_radius: Length
    """At the foot of the shoulder; 0 is sharp."""
    x: Length | None = None
    """Where the wider part ends, from end_a. Default: halfway along the bar."""

    def __post_init__(self) -> None:
        positive(width=self.width)
        zero_or_positive(fillet_radius=self.fillet_radius)
        finite(x=self.x)


@dataclass(frozen=True)
class Shoulder:
    """A step as built, between the width before it and the width after it."""

    name: str
    x: float
    before: float
    after: float
    radius: float

    def __post_init__(self) -> None:
        require(
            self.height >= THINNEST,
            "width",
            f"The bar is {self.before:g} mm wide already. Give another width.",
        )
        require(
            not 0 < round(self.height - self.radius, 9) < THINNEST,
            "fillet_radius",
            f"It leaves a shoulder too low to mesh. Give its whole height, {self.height:g} mm, or less.",
        )

    @property
    def height(self) -> float:
        """On each edge."""
        return abs(self.before - self.after) / 2

    @property
    def foot(self) -> float:
        """The x at which the fillet meets the narrow part."""
        run = math.sqrt(self.radius**2 - max(self.radius - self.height, 0) ** 2)
        return self.x + math.copysign(run, self.before - self.after)

    @property
    def span(self) -> tuple[float, float]:
        """The range of x that the fillet covers."""
        return min(self.x, self.foot), max(self.x, self.foot)

    def outline(self) -> list[Segment]:
        """Its face and its fillet on the edge at +y. A fillet higher than the shoulder is cut short."""
        low = min(self.before, self.after) / 2
        top, foot = complex(self.x, low + min(self.radius, self.height)), complex(self.foot, low)
        face = line(complex(self.x, low + self.height), top, f"{self.name}_face")
        return [face, arc(top, foot, foot + 1j * self.radius, self.name)] if self.radius else [face]
