"""Values with units: from what people type to inner units, and from results to the units they read."""

import math
import numbers
from collections.abc import Mapping
from decimal import Decimal
from fractions import Fraction
from typing import Literal, NamedTuple

from fea.case.numerals import split_number
from fea.case.spellings import COMMON, common_size, pint_size, zero_of
from fea.errors import InputError

DisplayKind = Literal[
    "stress", "length", "force", "moment", "angle", "mass", "density", "acceleration", "speed", "temperature"
]
Units = Literal["si", "us"] | dict[DisplayKind, str]
"""How to show results: a system, or a unit for each kind that should differ from `si`."""
ABSOLUTE_ZERO = -273.15
"""°C"""


class UnitKind(NamedTuple):
    """The units of one kind of value: the inner one, those displayed, and those that a message suggests."""

    inner: str
    si: str
    us: str
    advice: str
    bare: bool = False
    """A number with no unit is taken to be in the inner unit."""


KINDS = {
    "stress": UnitKind("MPa", "MPa", "ksi", "MPa, GPa, N/mm2 or ksi", bare=True),
    "length": UnitKind("mm", "mm", "in", "mm, m or in", bare=True),
    "force": UnitKind("N", "N", "lbf", "N, kN, kgf or lbf", bare=True),
    "moment": UnitKind("N·mm", "N·m", "lbf·ft", "N*m, N*mm, kgf*m or lbf*ft"),
    "angle": UnitKind("rad", "rad", "rad", "deg or rad"),
    "mass": UnitKind("kg", "kg", "lb", "kg, t or lb"),
    "hardness": UnitKind("HB", "HB", "HB", "HB (Brinell)", bare=True),
    "cycles": UnitKind("cycles", "cycles", "cycles", "cycles", bare=True),
    "share": UnitKind("", "%", "%", "%"),
    "density": UnitKind("t/mm³", "kg/m³", "lb/in³", "kg/m3, g/cm3 or lb/in3"),
    "acceleration": UnitKind("mm/s²", "m/s²", "ft/s²", "m/s2, ft/s2 or g"),
    "stiffness": UnitKind("MPa/mm", "MPa/mm", "ksi/in", "MPa/mm or N/mm3", bare=True),
    "spring_rate": UnitKind("N/mm", "N/mm", "lbf/in", "N/mm, MN/m or lbf/in"),
    "torsional_spring_rate": UnitKind("N·mm/rad", "N·m/rad", "lbf·in/rad", "N*m/rad, N*m/deg or lbf*in/rad"),
    "inertia": UnitKind("kg·mm²", "kg·m²", "lb·in²", "kg*m2, kg*mm2 or lb*in2"),
    "frequency": UnitKind("Hz", "Hz", "Hz", "Hz or kHz", bare=True),
    "speed": UnitKind("rad/s", "rpm", "rpm", "rpm, 1/min or rad/s"),
    "temperature": UnitKind("°C", "°C", "°F", "°C, °F or K"),
    "expansion": UnitKind("1/K", "1/K", "1/°F", "/K, /°F or um/(m*K)"),
    "conductivity": UnitKind("W/(m·K)", "W/(m·K)", "BTU/(h·ft·°F)", "W/(m*K) or BTU/(h*ft*°F)"),
    "temperature_gradient": UnitKind("K/mm", "K/mm", "°F/in", "K/mm, K/m or °F/in"),
    "ratio": UnitKind("", "", "", "no unit", bare=True),
}


def parse(value: object, kind: str) -> float:
    """A value of this kind in inner units.

    Text is read as in a case file. A Python number is already in inner units; a moment alone must
    always state its unit, since results give it in N·m.
    """
    if isinstance(value, bool) or not isinstance(value, str | numbers.Real):
        raise InputError(f"{value!r} is not a number. Write one, with {KINDS[kind].advice}.")
    if not isinstance(value, str):
        return parse(str(value), kind) if kind == "moment" else _possible(_finite(value, value), kind, value)
    number, unit = split_number(value)
    if unit:
        return _possible(_finite(number * unit_size(unit, kind) + _zero(unit, kind), value), kind, value)
    if KINDS[kind].bare or (number == 0 and kind != "temperature"):
        return _finite(number, value)
    typed = value.strip()
    if kind != "share":
        raise InputError(
            f"{typed} has no unit, and for {_a(kind)} several are usual. "
            f'Add {KINDS[kind].advice}, in quotes: "{typed} {KINDS[kind].advice.split()[0].rstrip(",")}".'
        )
    if number < 1:
        raise InputError(
            f'{typed} has no unit: it may mean "{typed} %" or "{_finite(100 * number, value):g} %". '
            "Write the one you mean, in quotes."
        )
    return _finite(number / 100, value)


def kind_of(text: str) -> str:
    """The kind of value that a text's own unit gives: `ratio` when it has none."""
    unit = split_number(text)[1]
    if not unit:
        return "ratio"
    for size in (common_size, pint_size):
        if kind := next((kind for kind in KINDS if size(unit, kind)), None):
            return kind
    raise InputError(f"the unit {unit!r} is unknown. Write one such as MPa, mm, kN, N*m, deg or kg.")


def unit_size(unit: str, kind: str) -> Fraction:
    """Inner units in one `unit`."""
    if size := common_size(unit, kind) or pint_size(unit, kind):
        return size
    other = next((other for other in COMMON if common_size(unit, other)), None)
    cause = f"is for {_a(other)}, not {_a(kind)}" if other else f"is not one for {_a(kind)}"
    raise InputError(f"the unit {unit!r} {cause}. Use {KINDS[kind].advice}.")


def exact_text(value: float, kind: str) -> str | float:
    """An inner value as a case file would state it, so that it reads back to the last bit."""
    if kind in ("ratio", "cycles"):
        return float(value)
    unit = KINDS[kind].si
    number = (Decimal(repr(float(value))) / _decimal(unit_size(unit, kind))).normalize()
    return f"{number:f} {unit}" if abs(number.adjusted()) < 16 else f"{number:e} {unit}"


def input_unit(kind: str, wanted: Units) -> str:
    """The unit in which to display an input. An angle is in degrees unless another is named."""
    is_degrees = kind == "angle" and (isinstance(wanted, str) or kind not in wanted)
    return "deg" if is_degrees else _shown_unit(kind, wanted)


def shown_text(value: float, kind: str, wanted: Units) -> str:
    """An inner value in the unit of `input_unit`."""
    unit = input_unit(kind, wanted)
    return f"{(value - _zero(unit, kind)) / unit_size(unit, kind):.7g} {unit}" if unit else f"{value:.7g}"


def convert(value: float, result_unit: str, wanted: Units) -> tuple[float, str]:
    """A result in MPa, mm, N, N·m, N·mm, rad or kg, in the `wanted` units, with that unit's label.

    A value in any other unit, such as a ratio or cycles, comes back as it is. One in °C is a temperature, so
    a difference converts by `convert(1, …) − convert(0, …)`.
    """
    for kind, measure in KINDS.items():
        if result_unit and result_unit in (measure.inner, measure.si):
            unit = _shown_unit(kind, wanted)
            size = unit_size(unit, kind)
            return value * float(unit_size(result_unit, kind) / size) - float(_zero(unit, kind) / size), unit
    return value, result_unit


def _shown_unit(kind: str, wanted: Units) -> str:
    if isinstance(wanted, Mapping):
        return next((unit for name, unit in wanted.items() if name == kind), KINDS[kind].si)
    return KINDS[kind].us if wanted == "us" else KINDS[kind].si


def _zero(unit: str, kind: str) -> Fraction:
    return zero_of(unit) if kind == "temperature" else Fraction(0)


def _possible(value: float, kind: str, typed: object) -> float:
    if kind == "temperature" and value < ABSOLUTE_ZERO:
        raise InputError(
            f"{typed!r} is below absolute zero, which is {ABSOLUTE_ZERO} °C. "
            "Give the temperature itself, not its change."
        )
    return value


def _finite(number: numbers.Real | Fraction, typed: object) -> float:
    try:
        value = float(number)
    except OverflowError:
        value = math.inf
    if not abs(value) < 1e30:
        raise InputError(f"{typed!r} is not a finite number below 1e30. Check its exponent.")
    return value


def _decimal(size: Fraction) -> Decimal:
    return Decimal(size.numerator) / size.denominator


def _a(kind: str) -> str:
    names = {"share": "percentage", "ratio": "plain number", "cycles": "number of cycles"}
    return f"{'an' if kind[0] in 'aei' else 'a'} {names.get(kind, kind.replace('_', ' '))}"
