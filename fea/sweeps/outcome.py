"""What a sweep found."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

from fea.case.units import Units
from fea.results.record import Record, faults_of


@dataclass(frozen=True)
class Setting:
    """A swept key's value at one point."""

    text: str
    """As typed."""
    number: float | None = None
    """In the units of a result. None for a name or a list, and where the point's input was refused."""
    unit: str = ""


@dataclass(frozen=True, repr=False)
class SweepPoint:
    """One design of a sweep: the swept values, and its record or why it has none."""

    settings: Mapping[str, Setting]
    status: Literal["solved", "refused", "failed", "not_run"] = "not_run"
    """`refused` is bad input, such as a fillet that does not fit. `failed` is meshing or solving."""
    record: Record | None = None
    """What result.json would hold."""
    message: str = ""
    """Why there is no record."""
    reused: bool = False
    """An earlier run finished it."""

    @property
    def label(self) -> str:
        """The swept values as typed, such as `part.diameter = 42 mm`."""
        return ", ".join(f"{key} = {setting.text}" for key, setting in self.settings.items())

    @property
    def mass(self) -> float | None:
        """The mass in kg of the bodies that have a density."""
        return sum(self.record.mass.values()) if self.record and self.record.mass else None

    @property
    def faults(self) -> tuple[str, ...]:
        """Why the design does not pass: the verdict's shortfalls, and values that could not be checked."""
        if self.record is None:
            return (self.message or "not run",)
        others = (fault.text for fault in faults_of(self.record) if fault.code in ("unconverged", "singular"))
        return (*self.record.verdict.shortfalls, *others)

    @property
    def differences(self) -> tuple[str, ...]:
        """The hand values that FE differs from. That is the formula's fault, and not the design's."""
        faults = faults_of(self.record) if self.record else ()
        return tuple(fault.text for fault in faults if fault.code == "differs")

    @property
    def passed(self) -> bool:
        """The design is solved and has no faults."""
        return not self.faults

    def __repr__(self) -> str:
        return f"<SweepPoint {self.label}: {'; '.join(self.faults) or 'passes'}>"


@dataclass(frozen=True)
class Sweep:
    """Every combination of the swept values, with the last key changing fastest."""

    title: str
    notes: str
    units: Units
    points: tuple[SweepPoint, ...]
    interrupted: bool = False
    """Ctrl-C ended it, so some points are `not_run`."""

    @property
    def keys(self) -> tuple[str, ...]:
        """The dotted keys that are swept."""
        return tuple(self.points[0].settings)

    @property
    def passed(self) -> bool:
        """Every point is solved and passes, and no hand value differs."""
        return all(point.passed and not point.differences for point in self.points)

    @property
    def lightest(self) -> SweepPoint | None:
        """The lightest design that is shown to pass. None when none is, or one of them has no density."""
        passing = [
            point
            for point in self.points
            if point.passed and point.record and point.record.verdict.is_acceptable
        ]
        if any(point.mass is None for point in passing):
            return None
        return min(passing, key=lambda point: point.mass or 0.0, default=None)
