"""What a design search found, and how near a design is to its limits."""

from dataclasses import dataclass
from typing import Literal

from fea.assessment.entries import Margin
from fea.case.units import Units
from fea.errors import InputError
from fea.results.record import Record

Status = Literal["found", "all_pass", "none_pass", "interrupted"]


@dataclass(frozen=True, repr=False)
class Trial:
    """One study of a design search."""

    value: float
    """The value of the varied key, in the units of a result."""
    tolerance: float
    margin: Margin
    """The margin of the limit which governs."""
    record: Record
    reused: bool = False
    """An earlier run finished it."""

    @property
    def passes(self) -> bool:
        """Whether it meets every limit, with its band, and is shown to."""
        return self.margin.utilisation <= 1 and not self.record.verdict.doubts

    def __repr__(self) -> str:
        return f"<Trial {self.value:g}: {self.margin.name} at {self.margin.utilisation:.1%}>"


@dataclass(frozen=True)
class Design:
    """The value of one key at which a case just meets its limits, error bands included."""

    title: str
    key: str
    unit: str
    between: tuple[float, float]
    status: Status
    trials: tuple[Trial, ...]
    """In the order of their studies."""
    best: Trial | None
    """The passing one nearest its limit; where none passes, the one that comes nearest."""
    units: Units = "si"

    @property
    def value(self) -> float | None:
        """In `unit`. None unless the status is `found`."""
        return self.best.value if self.best and self.status == "found" else None

    @property
    def governs(self) -> str | None:
        """The quantity or hand calculation whose limit governs."""
        return self.best.margin.name if self.best else None


def governing_margin(record: Record) -> Margin:
    """The margin of the most used limit. Raises InputError where no size could meet one."""
    for name, one in record.quantities.items():
        if one.value is None and one.safety and one.safety.against == "limit":
            raise InputError(
                f"quantity.{name}: it is singular, so no size meets its limit. {one.note}".strip()
            )
    if not (margin := record.verdict.margin):
        raise InputError(
            "design: the case has no limit to meet. Give a quantity its "
            "`limit`, or the material its `yield_strength`."
        )
    return margin
