"""A wheel on its rail by hand: Hertz's contact, and the checks of a gate wheel."""

import math
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from typing import Any

from fea.case.fields import FIELDS
from fea.case.schema import Case, Quantity
from fea.errors import InputError
from fea.handbook.estimate import Estimate
from fea.handcalc.family import SolvedQuantity
from fea.handcalc.lines import HandResult, hand_result
from fea.handcalc.wheel.checks import checks
from fea.handcalc.wheel.contact import WheelRailContact, of_track, pressing_force, rolling_of
from fea.handcalc.wheel.traction import partial_slip
from geometries.wheel_on_rail import WheelOnRail

_AT_THE_EDGES = (
    "Hertz spreads the load evenly across the width. Where the contact ends, the pressure rises far above it."
)
_FAR_POINTS = (
    "Hertz's far points are in endless bodies. The model's are the bore and the rail's base, so its value "
    "also holds the wheel's bending."
)


def applies(case: Case) -> bool:
    """Whether the part is a `wheel_on_rail`."""
    return isinstance(case.part, WheelOnRail)


def usual_quantities(case: Case) -> tuple[Quantity, ...]:
    """Contact pressure, the patch's semi-axes, subsurface shear in both bodies, and the approach."""
    if not (pair := rolling_of(case)):
        return ()

    def asked(name: str, field: str, formula: str, on: str = "tread", **more: Any) -> Quantity:
        place = {} if "at" in more else {"on": (on,)}
        expect = (f"hertz.{pair.shape}_{formula}",) if formula else ()
        return Quantity(name=name, field=field, expect=expect, **place, **more)

    found = [asked("pressure", "contact_pressure", "pressure")]
    if pair.has_edges:
        found = [
            asked("edge_pressure", "contact_pressure", ""),
            asked("middle_stress", "stress_yy", "pressure", at=(0, 0, 0), within=0.1),
        ]
    found.append(asked("half_width", "contact_half_width", "half_width"))
    if pair.shape == "ellipse":
        found.append(asked("half_length", "contact_half_length", "half_length"))
    if partial_slip(case, pair):
        found += [
            Quantity(
                name="stick_half_width",
                field="stick_half_width",
                on=("tread",),
                expect=("mindlin.stick_half_width",),
            ),
            Quantity(
                name="centre_shear", field="contact_shear", at=(0, 0, 0), expect=("mindlin.centre_shear",)
            ),
        ]
    return (
        *found,
        asked("rail_shear", "subsurface_shear", "shear", "rail_top"),
        asked("rail_shear_depth", "subsurface_shear_depth", "shear_depth", "rail_top"),
        asked("wheel_shear", "subsurface_shear", "shear"),
        asked("approach", "contact_approach", ""),
        *([asked("beam_von_mises", "von_mises", "von_mises", "beam")] if "beam" in pair.materials else []),
    )


def estimates(case: Case, quantity: Quantity) -> Mapping[str, Callable[[], Estimate]]:
    """The Hertz formulas for this field. Raises InputError if the loads pull the bodies apart."""
    pair, name = rolling_of(case), _formula_for(quantity)
    if name and (force := pressing_force(case)) is not None and force < 0:
        raise InputError(
            f"load: the loads pull the wheel and the rail apart, with {-force:.6g} N. The wheel "
            "touches from +y, "
            "so a load on it must point along −y."
        )
    if pair and FIELDS[quantity.field].needs == "friction":
        return _of_friction(case, pair, quantity)
    if not pair or not name:
        return {}
    applicable = {
        "ellipse": pair.shape == "ellipse",
        "sphere": pair.is_round and name != "half_length",
        "line": name not in ("half_length", "approach"),
    }
    return {
        f"hertz.{shape}_{name}": partial(_estimate, pair, quantity, name, shape)
        for shape, fits in applicable.items()
        if fits
    }


def calculations(case: Case, results: Mapping[str, SolvedQuantity]) -> tuple[HandResult, ...]:
    """Hertz's figures, first yield and the gate-wheel rules, where statics gives the normal force."""
    pair = rolling_of(case)
    slip = partial_slip(case, pair) if pair else None
    sticking = [hand_result(f"mindlin_{name}", one) for name, one in vars(slip).items()] if slip else []
    return (*checks(case, pair, results), *sticking) if pair else ()


def _of_friction(
    case: Case, pair: WheelRailContact, quantity: Quantity
) -> Mapping[str, Callable[[], Estimate]]:
    name = "stick_half_width" if quantity.field == "stick_half_width" else ""
    if quantity.field == "contact_shear" and quantity.at:
        name = "centre_shear" if math.hypot(*quantity.at) < 1e-6 else ""
    elif quantity.field == "contact_shear":
        name = "peak_shear" if quantity.take == "max" else ""
    slip = partial_slip(case, pair)
    return {f"mindlin.{name}": partial(getattr, slip, name)} if slip and name else {}


def _formula_for(quantity: Quantity) -> str | None:
    if quantity.field in ("stress_yy", "principal_3"):
        at_centre = quantity.at is not None and math.hypot(*quantity.at[:2]) < 1e-6
        return "pressure" if at_centre or quantity.take == "min" else None
    if quantity.take != "max" or (quantity.field == "contact_pressure" and any((quantity.at or ())[:2])):
        return None
    return {
        "contact_pressure": "pressure",
        "contact_half_width": "half_width",
        "contact_half_length": "half_length",
        "contact_approach": "approach",
        "subsurface_shear": "shear",
        "max_shear": "shear",
        "subsurface_shear_depth": "shear_depth",
        "von_mises": "von_mises",
    }.get(quantity.field)


def _estimate(pair: WheelRailContact, quantity: Quantity, name: str, shape: str) -> Estimate:
    in_rail = quantity.at[1] < 0 if quantity.at and not quantity.on else all(map(of_track, quantity.on))
    body = "beam" if quantity.on == ("beam",) and "beam" in pair.materials else "rail" if in_rail else "wheel"
    if name in ("shear", "shear_depth", "von_mises"):
        return pair.subsurface(name, body, shape)
    estimate: Estimate = getattr(pair.contact(body, shape), name)
    if name == "approach":
        return replace(estimate, note=_FAR_POINTS)
    if name == "pressure" and quantity.field != "contact_pressure":
        estimate = replace(estimate, value=-estimate.value, note="The stress is the pressure, negated.")
    if name == "pressure" and pair.has_edges and not quantity.at:
        return replace(estimate, note=_AT_THE_EDGES)
    return estimate
