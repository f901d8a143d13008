"""ISO metric (ISO 261, ISO 724) and Unified (ASME B1.1) screw threads. Lengths are in mm."""

import math
import re
from dataclasses import dataclass
from fractions import Fraction

from fea.errors import InputError

_INCH = 25.4
# fmt: off
_COARSE = {
    1.6: 0.35, 2: 0.4, 2.5: 0.45, 3: 0.5, 3.5: 0.6, 4: 0.7, 5: 0.8, 6: 1, 7: 1, 8: 1.25, 10: 1.5, 12: 1.75,
    14: 2, 16: 2, 18: 2.5, 20: 2.5, 22: 2.5, 24: 3, 27: 3, 30: 3.5, 33: 3.5, 36: 4, 39: 4, 42: 4.5, 45: 4.5,
    48: 5, 52: 5, 56: 5.5, 60: 5.5, 64: 6,
}
_UNC = {
    "#2": 56, "#4": 40, "#5": 40, "#6": 32, "#8": 32, "#10": 24, "#12": 24, "1/4": 20, "5/16": 18, "3/8": 16,
    "7/16": 14, "1/2": 13, "9/16": 12, "5/8": 11, "3/4": 10, "7/8": 9, "1": 8, "1 1/8": 7, "1 1/4": 7,
    "1 3/8": 6, "1 1/2": 6, "1 3/4": 5, "2": 4.5,
}
# fmt: on
_FINEST = 0.3  # of the coarse pitch: the finest that the standards list
_DRAWN = 0.005  # of its diameter: how closely CAD draws a thread's


@dataclass(frozen=True)
class Thread:
    """A 60° thread, by its nominal diameter and its pitch."""

    name: str
    diameter: float
    pitch: float

    @property
    def is_metric(self) -> bool:
        """Whether it is an ISO metric thread, and not a Unified one."""
        return self.name.startswith("M")

    @property
    def pitch_diameter(self) -> float:
        """d₂ = d − 0.6495 P."""
        return self.diameter - 0.649519 * self.pitch

    @property
    def root_diameter(self) -> float:
        """The bolt's minor diameter: d₃ = d − 1.2269 P, or d − 1.299 P in a Unified thread."""
        return self.diameter - (1.226869 if self.is_metric else 1.299038) * self.pitch

    @property
    def stress_diameter(self) -> float:
        """The mean of the pitch and the root diameter."""
        return (self.pitch_diameter + self.root_diameter) / 2

    @property
    def stress_area(self) -> float:
        """The tensile stress area, mm² (ISO 898-1, ASME B1.1)."""
        return math.pi / 4 * self.stress_diameter**2


def thread(size: str) -> Thread:
    """The thread of a size such as `M12`, `M12x1.5`, `1/2-13`, `1/2 UNC` or `#10-24`."""
    text = " ".join(size.upper().replace(",", ".").replace("×", "X").replace('"', "").split())
    if metric := re.fullmatch(r"M ?(\d+(?:\.\d+)?)(?: ?X ?(\d+(?:\.\d+)?))?", text):
        if coarse := _COARSE.get(diameter := float(metric[1])):
            pitch = float(metric[2] or coarse)
            if not _FINEST * coarse <= pitch <= coarse:
                raise InputError(
                    f"{size!r} has no such pitch: the coarse one is {coarse:g} mm. Leave out any length."
                )
            return Thread(f"M{diameter:g}" + ("" if pitch == coarse else f"×{pitch:g}"), diameter, pitch)
    elif unified := re.fullmatch(r"(#\d+|\d+[ -]\d+/\d+|\d+/\d+|\d)(?: ?- ?([\d.]+))?(?: ?UNC)?", text):
        name = unified[1].replace("-", " ")
        if name in _UNC and unified[2] in (None, f"{_UNC[name]:g}") and not text.isdigit():
            return _unified(name)
    raise InputError(
        f'{size!r} is no known thread. Write one from "M1.6" to "M64", with a fine pitch as "M12x1.5", '
        'or a UNC one from "#2-56" to "2-4.5", such as "1/2-13".'
    )


def drawn_as(outer: float, core: float) -> Thread | None:
    """The coarse thread whose size a screw has, if its hole is one that is tapped for that size."""
    for each in (*(thread(f"M{size:g}") for size in _COARSE), *map(_unified, _UNC)):
        is_size = abs(outer - each.diameter) <= _DRAWN * each.diameter
        if is_size and each.root_diameter - 0.1 * each.pitch <= core <= outer - _FINEST * each.pitch:
            return each
    return None


def _unified(name: str) -> Thread:
    inches = 0.06 + 0.013 * int(name[1:]) if name[0] == "#" else float(sum(map(Fraction, name.split())))
    return Thread(f"{name}-{_UNC[name]:g} UNC", _INCH * inches, _INCH / _UNC[name])
