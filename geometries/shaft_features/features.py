"""The features of a shaft, as the user states them. Angles turn about +z and count from +y."""

from dataclasses import dataclass
from typing import Literal

from geometries.part import Angle, Length, TakesUnits


@dataclass(frozen=True, kw_only=True)
class Relief(metaclass=TakesUnits):
    """A DIN 509 undercut in a shoulder's corner, with the sizes on the drawing."""

    form: Literal["E", "F"] = "E"
    """E undercuts the smaller step; F also undercuts the shoulder's face."""
    radius: Length
    """The radius in the corner, r."""
    depth: Length
    """The depth below the smaller step, t1."""
    width: Length
    """From the shoulder's face to the end of the 15° ramp, f."""
    face_depth: Length = 0.0
    """The depth behind the shoulder's face, t2. Form F only."""


@dataclass(frozen=True, kw_only=True)
class Step(metaclass=TakesUnits):
    """A length of one diameter. Its fillet, chamfer or relief is at its shoulder with the step before."""

    diameter: Length
    """The outside diameter."""
    length: Length
    """From shoulder face to shoulder face."""
    fillet_radius: Length = 0.0
    """The radius in the shoulder's corner; 0 is sharp. It may be larger than the shoulder is high."""
    chamfer: Length = 0.0
    """The leg of a 45° cone in the shoulder's corner, in place of a fillet."""
    relief: Relief | None = None
    """An undercut in the shoulder's corner, in place of a fillet."""
    eccentricity: Length = 0.0
    """How far the step's axis lies towards +y."""


@dataclass(frozen=True, kw_only=True)
class Keyway(metaclass=TakesUnits):
    """A round-ended keyway, or several evenly spaced. It is open where it reaches the end of its step."""

    start: Length
    """The z of the tip nearer end_a."""
    length: Length
    """Overall, with the round ends."""
    width: Length | None = None
    """Between the walls. Default: DIN 6885-1."""
    depth: Length | None = None
    """From the top of the circle to the floor. Default: DIN 6885-1."""
    fillet_radius: Length | None = None
    """Between floor and walls; 0 is sharp. Default: the smallest that DIN 6885-1 allows."""
    angle: Angle = 0.0
    """Where the first one faces, about +z from +y."""
    count: int = 1
    """How many there are round the shaft."""


@dataclass(frozen=True, kw_only=True)
class Groove(metaclass=TakesUnits):
    """A U-groove all round the shaft."""

    z: Length
    """The position of its middle."""
    depth: Length
    """Below the step's surface."""
    radius: Length
    """The radius at its root."""
    width: Length | None = None
    """Gives it a flat floor between two radii. Default: twice the radius."""


@dataclass(frozen=True, kw_only=True)
class Hole(metaclass=TakesUnits):
    """A cross hole right through the shaft."""

    z: Length
    """The position of its axis."""
    diameter: Length
    """The hole's diameter."""
    angle: Angle = 0.0
    """The direction of its axis, about +z from +y."""


@dataclass(frozen=True, kw_only=True)
class Spline(metaclass=TakesUnits):
    """Straight-sided teeth, milled into a step or, with `tip_diameter`, into a collar on it."""

    start: Length
    """The z where the full depth starts."""
    length: Length
    """The length at full depth. The gaps are open where they reach the end of the step, and else run out."""
    count: int
    """The number of teeth."""
    root_diameter: Length
    """The diameter at the bottom of the gaps."""
    tooth_width: Length
    """Between a tooth's parallel flanks."""
    fillet_radius: Length
    """Between flank and root."""
    runout_radius: Length | None = None
    """The milling cutter's radius, unless both ends are open. On a collar, the fillet at the teeth's ends."""
    tip_diameter: Length | None = None
    """The diameter of a collar, whose teeth stand proud of the step. Default: the step's."""
    into_shoulder: bool = False
    """Let the cutter run out through the shoulder of a larger step, so that the teeth end against it."""
    angle: Angle = 0.0
    """Where the first gap faces, about +z from +y."""


@dataclass(frozen=True, kw_only=True)
class Seat(metaclass=TakesUnits):
    """A band of a step's surface that is a region of its own, for a bearing, hub or load."""

    name: str
    """The region's name. Held in lower case, as are the names by which a case refers to it."""
    start: Length
    """The z of the edge nearer end_a."""
    length: Length
    """The band's width."""
    arc: Angle | None = None
    """How much of the circumference it takes. Default: all."""
    angle: Angle = 0.0
    """Where the middle of that arc faces, about +z from +y."""

    def __post_init__(self) -> None:
        object.__setattr__(self, "name", self.name.strip().lower())
