"""How a material's static strengths fall with the size of its section, and with its temperature."""

import math
from typing import Literal, NamedTuple

from fea.handbook.numerics import interpolate

Family = Literal[
    "structural_steel",
    "quenched_and_tempered_steel",
    "case_hardening_steel",
    "stainless_steel",
    "steel",
    "cast_steel",
    "nodular_iron",
    "grey_iron",
    "wrought_aluminium",
    "cast_aluminium",
    "titanium",
    "other",
]
SizeLaw = Literal["structural", "tempered", "case_hardened", "case_hardened_alloy"]


class Factors(NamedTuple):
    """The factors on a yield and a tensile strength."""

    yielding: float = 1.0
    tensile: float = 1.0


class HotStrength(NamedTuple):
    """A family's strengths against temperature."""

    rows: tuple[tuple[float, float, float], ...]
    """°C, and the factors there."""
    valid: tuple[float, float]
    """°C. Below this range a material may be brittle, and above it creep decides."""
    source: str

    def at(self, celsius: float) -> Factors:
        """The factors at a temperature. Beyond the table they stay those of its ends."""
        return Factors(*(interpolate([(row[0], row[n]) for row in self.rows], celsius) for n in (1, 2)))


# K1 = 1 − c lg(d / d₀) from d₀ to d₁, as (c, d₀, d₁) for the yield and for the tensile strength.
_SIZE_LAWS: dict[SizeLaw, tuple[tuple[float, float, float], ...]] = {
    "structural": ((0.26, 32, 300), (0.23, 100, 300)),
    "tempered": ((0.34, 16, 300), (0.26, 16, 300)),
    "case_hardened": ((0.41, 16, 150), (0.41, 16, 150)),
    "case_hardened_alloy": ((0.26, 16, 300), (0.26, 16, 300)),
}
LARGEST_SIZE = 500.0
"""mm, up to which `size_factors` holds."""

# fmt: off
_STEEL = HotStrength(
    ((100, 1, 1), (200, .807, 1), (300, .613, .975), (400, .42, .9), (500, .36, .768), (600, .18, .549),
     (700, .075, .23)),
    (-40, 350), "after EN 1993-1-2 and Shigley",
)
_STAINLESS = HotStrength(
    ((20, 1, 1), (100, .82, .87), (200, .68, .77), (300, .64, .73), (400, .6, .72), (600, .49, .58)),
    (-40, 450), "after EN 1993-1-2, unconfirmed",
)
_IRON = HotStrength(
    ((20, 1, 1), (100, .976, .976), (200, .904, .904), (300, .784, .784), (400, .616, .616), (500, .4, .4)),
    (-20, 300), "after FKM, unconfirmed",
)
_ALUMINIUM = HotStrength(
    ((50, 1, 1), (200, .325, .325), (250, .1, .1)),
    (-200, 100), "after FKM, unconfirmed",
)
_TITANIUM = HotStrength(
    ((20, 1, 1), (100, .85, .88), (200, .72, .78), (300, .65, .72), (400, .6, .67)),
    (-200, 300), "typical of Ti-6Al-4V, unconfirmed",
)
_UNKNOWN = HotStrength(((0, 1, 1), (60, 1, 1)), (-10, 60), "")
# fmt: on


def size_factors(law: SizeLaw, diameter: float) -> Factors:
    """DIN 743's technological size factors K1, for the diameter in mm at which a bar was heat-treated."""
    return Factors(
        *(1 - c * math.log10(min(max(diameter, start), end) / start) for c, start, end in _SIZE_LAWS[law])
    )


def hot_strength(family: Family) -> HotStrength:
    """A family's strengths against temperature. A steel's yield strength is its proportional limit."""
    match family:
        case "structural_steel" | "quenched_and_tempered_steel" | "case_hardening_steel" | "steel":
            return _STEEL
        case "cast_steel":
            return _STEEL._replace(valid=(-20, 350))
        case "stainless_steel":
            return _STAINLESS
        case "nodular_iron" | "grey_iron":
            return _IRON
        case "wrought_aluminium" | "cast_aluminium":
            return _ALUMINIUM
        case "titanium":
            return _TITANIUM
        case "other":
            return _UNKNOWN
