"""The `[fatigue]` table: the method, the cycle, the surface and the life wanted."""

from collections.abc import Iterator
from typing import Annotated, ClassVar, Literal

from fea.case.rules import positive, require
from fea.case.table import Table
from fea.case.values import Name, Names
from fea.handbook.fkm import Consequences
from geometries import Length

Method = Literal["shigley", "din743", "fkm"]
OWN_KEYS: dict[str, tuple[Method, ...]] = {
    **dict.fromkeys(("surface_factors", "reliability", "criterion", "life_curve"), ("shigley",)),
    **dict.fromkeys(("roughness", "treatment_factor"), ("din743", "fkm")),
    **dict.fromkeys(("peak_factor", "press_fits"), ("din743",)),
    **dict.fromkeys(("consequences", "inspected"), ("fkm",)),
}
"""The keys that only some methods use."""
_USUAL_ROUGHNESS = {"ground": 6.3, "machined": 25.0, "hot_rolled": 200.0, "forged": 200.0}  # µm


class Block(Table):
    """One block of a spectrum: so many cycles at a factor on the stated cycle."""

    factor: float
    cycles: Annotated[float, "cycles"]

    def _check(self) -> None:
        positive(self, "factor", "cycles")


class Fatigue(Table):
    """Settings of the stress-life fatigue check, of a rotating shaft or a cycle between two load cases."""

    surface: Literal["ground", "machined", "hot_rolled", "forged"] = "machined"
    surface_factors: Literal["older", "newer"] = "older"
    """Which of Shigley's two tables gives Marin's surface factor."""
    reliability: Annotated[float, "share"] = 0.5
    temperature_factor: float = 1.0
    criterion: Literal["soderberg", "goodman", "gerber"] = "goodman"
    cycles: Annotated[float, "cycles"] | None = None
    """The life wanted. None is an unlimited life."""
    life_curve: Literal["basquin", "teixeira"] = "basquin"
    at_least: float | None = None
    """The safety factor required."""
    load_case: Name | None = None
    """The load case in which a shaft turns, where there are several."""
    between: tuple[Name, Name] | None = None
    """Two load cases that alternate, in place of a shaft that turns."""
    diameter: Length | None = None
    """With `between`: for Marin's size factor. Default: a shaft's largest."""
    method: Method = "shigley"
    roughness: Length | None = None
    """Rz. Default: a usual one for the `surface`."""
    overload: Literal["constant_ratio", "constant_mean"] = "constant_ratio"
    """Whether the mean stress grows with the amplitude."""
    peak_factor: float = 1.0
    """The largest load over the usual one, for DIN 743's static proof."""
    spectrum: tuple[Block, ...] = ()
    treatment_factor: float = 1.0
    """KV, for a rolled, peened or hardened surface."""
    press_fits: Names = ()
    """The seats on which a hub is pressed."""
    consequences: Consequences = "severe"
    inspected: bool = False

    newer_keys: ClassVar[tuple[str, ...]] = (
        *Table.newer_keys,
        *("method", "overload", "peak_factor", "treatment_factor", "consequences", "inspected"),
    )

    @property
    def blocks(self) -> list[tuple[float, float]]:
        """The factor and the cycles of each block of the spectrum."""
        return [(block.factor, block.cycles) for block in self.spectrum]

    @property
    def keeps_mean(self) -> bool:
        """Whether an overload raises the amplitude alone."""
        return self.overload == "constant_mean"

    @property
    def micrometres(self) -> float:
        """Rz, as stated or as is usual."""
        return 1e3 * self.roughness if self.roughness else _USUAL_ROUGHNESS[self.surface]

    def unused_keys(self) -> Iterator[str]:
        """Those that are stated, but belong to another method."""
        for key, methods in OWN_KEYS.items():
            if self.method not in methods and getattr(self, key) != type(self).model_fields[key].default:
                yield key

    def _check(self) -> None:
        positive(self, "temperature_factor", "at_least", "diameter")
        require(
            not (self.between and self.load_case), "between", "cannot stand beside `load_case`. Keep one."
        )
        require(len(set(self.between or "ab")) == 2, "between", "names one load case twice. Name two.")
        require(
            self.between or not self.diameter, "diameter", "is for a cycle `between` load cases. Remove it."
        )
        require(0.5 <= self.reliability < 1, "reliability", 'must be from "50 %" to below "100 %".')
        require(self.cycles is None or self.cycles >= 1, "cycles", "is below 1. Give the life wanted.")
        require(
            self.temperature_factor <= 1.1,
            "temperature_factor",
            "is over 1.1. Give the factor on the endurance limit, not the temperature: "
            "1 at room temperature.",
        )
        positive(self, "roughness", "treatment_factor")
        require(
            (self.roughness or 0) < 0.35,
            "roughness",
            'is over 350 µm. A bare number is in mm: write Rz like "12.5 µm".',
        )
        require(self.treatment_factor <= 2.5, "treatment_factor", "is over 2.5, which no treatment gives.")
        require(self.peak_factor >= 1, "peak_factor", "is below 1. Give the largest load over the usual one.")
        require(not (self.spectrum and self.cycles), "spectrum", "has its own cycles. Leave `cycles` out.")
        require(
            not self.spectrum or self.method != "shigley" or self.life_curve == "basquin",
            "spectrum",
            "needs an S-N curve that is straight in log N. Leave `life_curve` out.",
        )
