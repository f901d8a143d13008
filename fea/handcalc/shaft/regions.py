"""Where a shaft's regions lie, worked out from its dimensions alone."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Literal

from fea.case.schema import Case
from fea.errors import InputError
from geometries.keyed_joint import KeyedJoint
from geometries.keyed_shaft import KeyedShaft
from geometries.shaft import Shaft
from geometries.shaft_features.layout import Layout
from geometries.shaft_features.placed import Milled, PlacedKeyway, PlacedSpline
from geometries.tubular_shaft import TubularShaft

Vector = tuple[float, float, float]
SHAFTS = (Shaft, KeyedShaft, TubularShaft)


@dataclass(frozen=True, kw_only=True)
class ShaftRegion:
    """A region of the shaft, or one step's share of it, as beam theory sees it. In mm, mm² and rad."""

    name: str
    kind: Literal["face", "band", "wall", "other"]
    start: float
    end: float
    diameter: float
    area: float
    centre: Vector
    """The centroid."""
    axis: float = 0.0
    """The y of its step's axis."""
    arc: float = math.tau
    angle: float = 0.0
    sense: int = 1
    """A face looks along +z or −z; pressure on a wall turns the shaft about +z or −z."""
    slot: Milled | None = None

    @property
    def z(self) -> float:
        """The middle of its z-range."""
        return (self.start + self.end) / 2

    @property
    def length(self) -> float:
        """Its extent along z: zero for a face."""
        return self.end - self.start


def outwards(angle: float) -> tuple[float, float]:
    """The radial unit vector (x, y) at an angle about +z, counted from +y."""
    return -math.sin(angle), math.cos(angle)


def layout_of(case: Case) -> Layout:
    """The steps and features of the case's part, taken as a general shaft."""
    assert isinstance(case.part, SHAFTS)
    return case.part.as_shaft().layout


def general_name(case: Case, name: str) -> str:
    """What a general `shaft` calls this region."""
    if isinstance(case.part, KeyedShaft) and name.startswith("keyway_"):
        return name.replace("keyway_", "keyway_1_")
    return "bore" if isinstance(case.part, TubularShaft) and name == "inner" else name


def own_name(case: Case, name: str) -> str:
    """The reverse of `general_name`, for a notch."""
    return name.replace("keyway_1", "keyway") if isinstance(case.part, KeyedShaft) else name


def regions_of(case: Case, names: Iterable[str]) -> list[ShaftRegion]:
    """Where named regions lie. Raises InputError for one that beam theory cannot locate."""
    layout = layout_of(case)
    return [replace(region, name=name) for name in names for region in _regions(case, layout, name)]


def wall_of(slot: Milled) -> tuple[float, float]:
    """How far the foot and the rim of a slot's flat wall are from the axis, measured along the wall."""
    tip = slot.shaft_diameter / 2
    if isinstance(slot, PlacedKeyway):
        return slot.floor + slot.fillet_radius, slot.floor + slot.wall_height
    assert isinstance(slot, PlacedSpline)
    half, radius = slot.tooth_width / 2, slot.fillet_radius
    foot = math.sqrt((slot.root_diameter / 2 + radius) ** 2 - (half + radius) ** 2)
    return foot, math.sqrt(tip**2 - half**2)


def _regions(case: Case, layout: Layout, own: str) -> list[ShaftRegion]:
    name, ranges = general_name(case, own), layout.z_ranges
    if own in case.regions:
        z = (case.regions[own].plane or {}).get("z")
        name = next(
            (n for n, (low, high) in ranges.items() if z is not None and abs(low - z) + abs(high - z) < 1e-6),
            "",
        )
    elif isinstance(case.part, KeyedJoint) and name.startswith(("hub", "key_", "keys")):
        # Whatever holds or turns the hub reaches the shaft along the keys.
        return [replace(_band(layout, *case.part.bearing), kind="other")]
    if name in ("shaft", "outer"):
        return [_band(layout, *step.plain) for step in layout.steps]
    if name not in ranges:
        raise InputError(f"Beam theory cannot place '{own}' along the shaft: use an end, a step or a seat.")
    start, end = ranges[name]
    if start == end:
        return [_face(layout, name, start)]
    if name == "bore":
        size = layout.bore_diameter
        area, centre = math.pi * size * end, (0.0, 0.0, end / 2)
        return [
            ShaftRegion(name=name, kind="band", start=0, end=end, diameter=size, area=area, centre=centre)
        ]
    seat = next((seat for seat in layout.seats if seat.name == name), None)
    if seat:
        return [_band(layout, start, end, seat.arc, seat.angle)]
    band = _band(layout, start, end)
    if name.startswith("step_"):
        return [band]
    slot = next((s for s in (*layout.keyways, *layout.splines) if name.startswith(f"{s.name}_")), None)
    if not slot:
        return [replace(band, kind="other", centre=(0.0, band.axis, band.z))]
    return [_in_slot(band, slot, name)]


def _face(layout: Layout, name: str, z: float) -> ShaftRegion:
    if name.startswith("end_"):
        step = layout.steps[0 if name == "end_a" else -1]
        sense, inner, inner_y = (-1 if name == "end_a" else 1), layout.bore_diameter, 0.0
    else:
        number = int(name.rpartition("_")[2])
        shoulder = layout.shoulders[number - 1]
        sense, inner = shoulder.side, 2 * shoulder.foot
        step, small = layout.steps[number - 1 : number + 1][::sense]
        inner_y = small.eccentricity
    squares = step.diameter**2 - inner**2
    y = (step.eccentricity * step.diameter**2 - inner_y * inner**2) / squares
    return ShaftRegion(
        name=name,
        kind="face",
        start=z,
        end=z,
        diameter=step.diameter,
        area=math.pi * squares / 4,
        centre=(0.0, y, z),
        axis=step.eccentricity,
        sense=sense,
    )


def _band(layout: Layout, start: float, end: float, arc: float = math.tau, angle: float = 0.0) -> ShaftRegion:
    """A part of a step's cylinder, less the keyways cut into it."""
    step = next(step for step in layout.steps if (start + end) / 2 <= step.end)
    radius = step.diameter / 2
    patches = [(arc * radius * (end - start), arc, angle, (start + end) / 2)]
    for keyway in layout.keyways:
        low, high = equivalent_extent(keyway)
        low, high, mouth = (
            max(low, start),
            min(high, end),
            2 * math.asin(keyway.width / keyway.shaft_diameter),
        )
        patches += [
            (-mouth * radius * (high - low), mouth, facing, (low + high) / 2)
            for facing in keyway.angles
            if high > low and abs(math.remainder(facing - angle, math.tau)) <= arc / 2
        ]
    area = max(sum(patch[0] for patch in patches), 1e-3 * patches[0][0])
    x, y = (
        sum(
            size * radius * math.sin(turn / 2) / (turn / 2) * outwards(at)[i] for size, turn, at, _ in patches
        )
        for i in (0, 1)
    )
    z = sum(size * middle for size, _, _, middle in patches) / area
    return ShaftRegion(
        name=step.name,
        kind="band",
        start=start,
        end=end,
        diameter=step.diameter,
        area=area,
        centre=(round(x / area, 9), round(y / area, 9) + step.eccentricity, min(max(z, start), end)),
        axis=step.eccentricity,
        arc=arc,
        angle=angle,
    )


def equivalent_extent(keyway: PlacedKeyway) -> tuple[float, float]:
    """The z-range of a square-ended keyway of the same area."""
    low, high = keyway.straight
    return low - math.pi / 4 * (low - keyway.start), high + math.pi / 4 * (keyway.end - high)


def _in_slot(band: ShaftRegion, slot: Milled, name: str) -> ShaftRegion:
    foot, rim = wall_of(slot)
    sense = 1 if name.endswith("drive") else -1 if name.endswith("coast") else 0
    x = y = 0.0
    if isinstance(slot, PlacedKeyway) and slot.count == 1:
        out, aside = ((foot + rim) / 2 if sense else slot.floor), sense * slot.width / 2
        ex, ey = outwards(slot.angle)
        x, y = out * ex - aside * ey, out * ey + aside * ex
    return replace(
        band,
        kind="wall" if sense else "other",
        area=slot.count * (rim - foot) * band.length,
        centre=(x, y + band.axis, band.z),
        sense=sense,
        slot=slot,
    )


def largest_diameter(case: Case) -> float:
    """The diameter of the shaft's thickest step, mm."""
    return max(step.diameter for step in layout_of(case).steps)
