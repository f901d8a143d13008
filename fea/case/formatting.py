"""Numbers as an engineer writes them: no more digits than are known, in the units asked for."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from fea.case.units import Units as Choice
from fea.case.units import convert

if TYPE_CHECKING:  # `fea hand` loads this module, and needs no NumPy
    from fea.runtime.arrays import Floats


def figure(value: float, digits: int = 4) -> str:
    """To `digits` significant figures, with no trailing zeros. Whole digits are kept up to ten million."""
    if not math.isfinite(value):
        return str(value).replace("inf", "∞")
    if 10**digits - 0.5 <= abs(value) < 1e7:
        return f"{value:.0f}"
    mantissa, _, power = f"{value + 0.0:.{digits}g}".partition("e")
    return f"{mantissa}e{int(power)}" if power else mantissa


def with_error(value: float, error: float | None) -> str:
    """`194.1 ± 1.2`: the error to two figures, rounded up, and the value to the same place."""
    if error is None or not math.isfinite(value):
        return figure(value)
    if not math.isfinite(error):
        return f"{figure(value)} ± ∞"
    size = max(abs(value), error)
    if size == 0:
        return "0 ± 0"
    power = _power(size) if not 1e-4 <= size < 1e7 else 0
    value, error, size = (number / 10.0**power for number in (value, error, size))
    place = max(_power(error) - 1 if error else -math.inf, _power(size) - 5)  # six figures at the most
    step, decimals = 10.0**place, int(max(0, -place))
    shown, band = round(value / step) * step + 0.0, math.ceil(error / step * (1 - 1e-9)) * step
    text = f"{shown:.{decimals}f} ± {band:.{decimals}f}"
    return f"({text})e{power}" if power else text


def percent(share: float) -> str:
    """A fraction as a signed percentage: 0.062 is `+6.2 %`."""
    return f"{round(100 * share, 2 if abs(share) < 0.01 else 1) + 0.0:+g} %"


def ticks(low: float, high: float, most: int) -> list[float]:
    """Axis ticks from `low` to `high`, in at most `most` steps of 1, 2 or 5 times a power of ten."""
    decade = 10.0 ** _power((high - low) / most)
    step = next(size * decade for size in (1, 2, 5, 10) if size * decade * most >= high - low)
    return [count * step for count in range(math.ceil(low / step), math.floor(high / step) + 1)]


def _power(size: float) -> int:
    return math.floor(math.log10(size))


@dataclass(frozen=True)
class Units:
    """Shows values that are stored in mm, N, MPa, N·m, kg and rad in the case's `study.units`."""

    choice: Choice = "si"

    @classmethod
    def of(cls, tables: Mapping[str, Any]) -> "Units":
        """The display units of a case that is stored as tables."""
        return cls(tables.get("study", {}).get("units") or "si")

    def scale(self, unit: str) -> tuple[float, str]:
        """The factor on a difference, from a stored unit to the shown one, and the shown one's name."""
        one, name = convert(1.0, unit, self.choice)
        return one - self.shown(0.0, unit), name

    def shown(self, value: float, unit: str) -> float:
        """A stored value in the display unit, whose zero is another for a temperature."""
        return convert(value, unit, self.choice)[0]

    def amount(self, value: float, unit: str, error: float | None = None) -> str:
        """A stored value and its error in the display unit, such as `194.1 ± 1.2 MPa`."""
        factor, shown = self.scale(unit)
        band = None if error is None else error * factor
        return f"{with_error(self.shown(value, unit), band)} {shown}".rstrip()

    def vector(self, values: "Sequence[float] | Floats", unit: str, size: float = 0.0) -> str:
        """A vector in the display unit. Components under 1e-5 of the largest, or of `size`, show as 0."""
        factor, shown = self.scale(unit)
        noise = 1e-5 * max(size, *map(abs, values))
        parts = (figure(value * factor if abs(value) > noise else 0.0) for value in values)
        return f"({', '.join(parts)}) {shown}"

    def point(self, location: "Sequence[float] | Floats") -> str:
        """Coordinates, to a tenth of a micrometre: what is finer is rounding."""
        return self.vector([round(float(part), 4) for part in location], "mm")

    def label(self, name: str, unit: str) -> str:
        """The title of an axis or a colour bar, with its display unit."""
        return f"{name} ({self.scale(unit)[1]})" if unit else name
