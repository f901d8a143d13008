"""A lug's hand checks: the peak at its hole, and the mean stresses of each way in which it can fail."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial

from fea.case.load_types import BearingLoad, Force
from fea.case.schema import Case, Quantity
from fea.errors import InputError
from fea.handbook import joints, lugs, plates
from fea.handbook.estimate import Estimate
from fea.handcalc.family import FormulaTable, SolvedQuantity
from fea.handcalc.lines import HandResult, hand_result
from geometries.pin_in_lug import PinInLug

_PIN = {"pin_bore", "pin_ends", "pin_overhang"}
_MOST_CLEARANCE = 0.01  # of the hole's diameter
_MOST_THICKNESS = 0.5  # the same; in a thicker lug the pin bends
_TESTS = (
    "The fit rests on tests, whose pins had friction and clearance. A pin with neither gives a peak that is "
    "6 to 19 % lower."
)


def applies(case: Case) -> bool:
    """Every lug has its usual quantities, whether or not a formula fits its loads."""
    return True


def usual_quantities(case: Case) -> tuple[Quantity, ...]:
    """The hoop stress at the hole, the highest finite stress in each body, and the contact pressure."""
    expect = ("peterson.lug_tension",) if _pull(case) else ()
    found = [
        Quantity(name="hole_stress", field="principal_1", on=("hole",), expect=expect),
        *(
            Quantity(name=f"{body}_stress", field="von_mises", on=(body,), clearance="auto")
            for body in ("lug", "pin")
        ),
    ]
    if any("hole" in contact.between and contact.type != "bonded" for contact in case.contacts):
        found += [Quantity(name="bearing_pressure", field="contact_pressure", on=("hole",))]
    return tuple(found)


def estimates(case: Case, quantity: Quantity) -> FormulaTable:
    """Peterson's peak, for the largest hoop or principal stress on the hole."""
    is_peak = quantity.field in ("principal_1", "stress_tt") and quantity.take == "max" and not quantity.at
    return {"peterson.lug_tension": partial(_peak, case)} if is_peak and quantity.on == ("hole",) else {}


def calculations(case: Case, results: Mapping[str, SolvedQuantity]) -> tuple[HandResult, ...]:
    """The mean stresses of tension, bearing, tear-out and the pin's shear."""
    if not (force := _pull(case)):
        return ()
    part = _lug(case)
    lines = {
        "net_section_stress": plates.net_section(force, part.width, part.thickness, part.hole_diameter),
        "bearing_stress": joints.bearing_mean_pressure(force, part.pin, part.thickness),
        "tear_out_shear": lugs.tear_out(force, part.thickness, part.hole_diameter, part.tip),
        "pin_shear": lugs.pin_shear(force, part.pin, part.pin_bore_diameter),
    }
    return tuple(hand_result(name, estimate) for name, estimate in lines.items())


def _lug(case: Case) -> PinInLug:
    assert isinstance(case.part, PinInLug)
    return case.part


def _pull(case: Case) -> float:
    """The force between the pin and the base, in N. Zero unless it is a pull along x, and the only load."""
    held = {
        name for s in case.supports if not s.condition.is_coupling or "x" in s.prescribed for name in s.on
    }
    side, sign = (_PIN, 1) if held <= {"base"} else ({"base"}, -1)
    pull = 0.0
    for load in (each.action for each in case.loads):
        if not isinstance(load, Force | BearingLoad) or not set(load.on) <= {"base", *_PIN}:
            return 0.0
        if any(load.value[1:]) or (isinstance(load, Force) and load.at and any(load.at[1:])):
            return 0.0
        pull += sign * load.value[0] * (set(load.on) <= side)
    return max(pull, 0.0) if held <= {"base"} or held <= _PIN else 0.0


def _peak(case: Case) -> Estimate:
    if not (force := _pull(case)):
        raise InputError("It needs a force along x that pulls the pin away from the base, and no other load.")
    part = _lug(case)
    found = lugs.tension(force, part.width, part.thickness, part.hole_diameter, part.tip)
    contact = next((each for each in case.contacts if "hole" in each.between), None)
    clearance = part.hole_diameter - part.pin - 2 * (contact.interference if contact else 0.0)
    conditions = {
        "The formula is for a pin that is free to part from the hole.": contact and contact.type != "bonded",
        "The formula is for a pin with no interference, and up to 1 % of clearance.": (
            -1e-9 <= clearance / part.hole_diameter <= _MOST_CLEARANCE + 1e-9
        ),
        "The formula is for a lug up to half as thick as its hole is wide: in a thicker one the pin bends.": (
            case.study.model != "solid" or part.thickness <= _MOST_THICKNESS * part.hole_diameter
        ),
        "The base is nearer the hole than one width.": part.length >= part.width,
    }
    reasons = [
        f"{found.outside_range}." if found.outside_range else "",
        *(why for why, holds in conditions.items() if not holds),
    ]
    return replace(found, outside_range=" ".join(filter(None, reasons)), note=_TESTS)
