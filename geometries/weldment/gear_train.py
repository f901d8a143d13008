"""The shafts, gears and bearings that a gearbox housing is drawn round."""

import math
from dataclasses import dataclass
from typing import Annotated, Literal

from geometries.part import Angle, Length, TakesUnits
from geometries.weldment.outline import Point

SIDES = {"front": -1, "back": 1}
"""The sign of z at each side wall."""


@dataclass(frozen=True, kw_only=True)
class Gear(metaclass=TakesUnits):
    """Not built: it sizes the housing, and marks a seat on the dummy shaft."""

    diameter: Length
    """The diameter of the pitch circle."""
    width: Length
    """The width of the teeth, and of the seat on the shaft."""
    z: Length = 0.0
    """The z of its middle."""
    torque: Annotated[float, "moment"] | None = None
    """From its mate, about +z. With the angles below it serves the hand calculations, and loads nothing."""
    pressure_angle: Angle = math.pi / 9
    """In the transverse plane. Default: 20°."""
    helix_angle: Angle = 0.0
    """Positive where a positive torque pushes the gear towards +z."""
    mesh_angle: Angle | None = None
    """Where its mate lies, from +x towards +y."""

    @property
    def faces(self) -> tuple[float, float]:
        """The z of its front and back faces, in mm."""
        return self.z - self.width / 2, self.z + self.width / 2


@dataclass(frozen=True, kw_only=True)
class GearShaft(metaclass=TakesUnits):
    """A shaft parallel to z, on two like bearings."""

    x: Length
    """The x of its axis."""
    y: Length = 0.0
    """The y of its axis: 0 is the split plane."""
    diameter: Length
    """The diameter of the shaft, which is the bearings' bore."""
    bearing_diameter: Length
    """Outside, which is the housing's bore."""
    bearing_width: Length
    """The width of the bearing, or the set of bearings, at one end."""
    boss_diameter: Length
    """Outside, of the bosses and their covers."""
    gear: tuple[Gear, ...] = ()
    """The gears it carries."""
    front_inset: Length = 0.0
    """From the middle of the front wall inwards to the bearing's. One clear of the wall gets a partition."""
    back_inset: Length = 0.0
    """From the middle of the back wall inwards to the bearing's."""
    extends: Literal["none", "front", "back", "both"] = "none"
    """The covers with a hole for the shaft."""
    ribbed: bool = True
    """Upright ribs outside the walls, through the bosses."""

    @property
    def centre(self) -> Point:
        """The (x, y) of its axis, in mm."""
        return self.x, self.y

    @property
    def recess_radius(self) -> float:
        """A cover bears on the bearing's outer ring alone, taken as the outer half of its section."""
        return (self.diameter + self.bearing_diameter) / 4


@dataclass(frozen=True)
class Seat:
    """Where one bearing sits. Each coordinate is a z."""

    name: str
    """Such as `1_front`."""
    shaft: GearShaft
    side: str
    inner: float
    """The bearing's face towards the gears, where the boss starts too."""
    outer: float
    boss_end: float
    in_wall: bool
    """False: on a partition, with no cover or rib."""

    @property
    def sign(self) -> int:
        """The sign of z on its side: −1 at the front, +1 at the back."""
        return SIDES[self.side]

    @property
    def middle(self) -> float:
        """The z of the bearing's middle, where its reaction acts."""
        return (self.inner + self.outer) / 2
