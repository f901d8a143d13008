"""A wheel's stand-alone calculations: Hertz's figures, first yield, and the gate-wheel rules."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

from fea.case.schema import Case
from fea.handbook import wheels
from fea.handcalc.family import SolvedQuantity
from fea.handcalc.lines import HandResult, hand_result
from fea.handcalc.wheel.contact import WheelRailContact

_GATE_STEELS = (("ASTM A148 115-95", "Virgo 39"), ("ASTM A148 115-95", "ASTM A276 410T"))


def checks(
    case: Case, pair: WheelRailContact, results: Mapping[str, SolvedQuantity]
) -> tuple[HandResult, ...]:
    """All of them, for the real three-dimensional wheel whatever the case's model."""
    # The real wheel, whatever a plane model leaves out.
    real = replace(pair, model="solid")
    contact = real.contact()
    pressure = contact.pressure
    if (real.shape, real.length) != (pair.shape, pair.length):
        unseen = "the crown" if real.shape == "ellipse" else "that the rail is narrower than the tread"
        note = f"The plane model does not see {unseen}, so its stresses are too low. Use the solid model."
        pressure = replace(pressure, note=note)
    found = [hand_result("hertz_pressure", pressure), hand_result("hertz_half_width", contact.half_width)]
    if contact.half_length and contact.approach:
        found += [
            hand_result("hertz_half_length", contact.half_length),
            hand_result("hertz_approach", contact.approach),
        ]
    found += [
        hand_result("hertz_shear", contact.shear),
        hand_result("hertz_shear_depth", contact.shear_depth),
    ]
    rules = list(_gate_wheel(case, real))
    if not _is_gate_wheel(case, real):
        unbound = {"at_most": None, "at_least": None, "role": "summary"}
        rules = [line.model_copy(update=unbound) for line in rules]
    return (*found, *_first_yield(real, results), *rules)


def _is_gate_wheel(case: Case, pair: WheelRailContact) -> bool:
    """Whether NBR 8883 judges: the case names it, or has the two steels for which its rules are known."""
    steels = pair.materials["wheel"].name, pair.materials["rail"].name
    return case.require.standard == "nbr8883" if case.require.standard else steels in _GATE_STEELS


def _first_yield(pair: WheelRailContact, results: Mapping[str, SolvedQuantity]) -> Iterator[HandResult]:
    for body, material in pair.materials.items():
        if not material.yield_strength:
            continue
        contact = pair.contact(body)
        ratio = contact.pressure.value / pair.subsurface("von_mises", body).value
        pressure = ratio * material.yield_strength
        above = [
            f"{name} ({result.value:.4g} MPa)"
            for name, result in results.items()
            if result.field == "contact_pressure" and result.value and result.value > pressure
        ]
        if not above and contact.pressure.value > pressure:
            above = [f"Hertz's pressure ({contact.pressure.value:.4g} MPa)"]
        note = (
            f"Passed by {' and '.join(above)}. An elastic peak above this is above yield: the real {body} "
            "yields there, and its pressure stays lower."
        )
        where = f"a massive {body} starts to yield below its surface"
        if body == "beam":
            where = "the beam starts to yield under its cladding"
            note = f"Passed by {' and '.join(above)}: the beam yields. Thicken the cladding."
        estimate = replace(
            contact.von_mises,
            value=pressure,
            predicts=f"Contact pressure at which {where}",
            formula="p = Sy p₀/σ′, with σ′ the largest von Mises stress under p₀",
            worked=f"{material.yield_strength:g} × {ratio:.4f} = {pressure:.5g} MPa",
            note=note if above else "",
        )
        yield hand_result(f"{body}_yield_pressure", estimate)


def _gate_wheel(case: Case, pair: WheelRailContact) -> Iterator[HandResult]:
    """For steels whose strength and hardness the case states."""
    wheel, rail, contact = pair.materials["wheel"], pair.materials["rail"], pair.contact()
    pressure = contact.pressure.value
    read = (
        quantity.model_copy(update={"load_case": case.acting_load_case})
        for quantity in case.quantities
        if quantity.field == "contact_pressure" and quantity.load_case in (None, case.acting_load_case)
    )
    limits = [abs(quantity.allowed) for quantity in read if quantity.allowed]
    named = case.acting_load_case in wheels.ALLOWED_PRESSURE
    kinds = [kind for kind in wheels.ALLOWED_PRESSURE if not named or kind == case.acting_load_case]
    for load_case in kinds if wheel.tensile_strength else ():
        limit = wheels.pressure(pressure, load_case, wheel.tensile_strength).limit
        if pair.shape != "line":
            limit = replace(limit, outside_range="The limits are known for a cylindrical tread only.")
        reached = pair.force * (limit.value / pressure) ** (2 if pair.shape == "line" else 3)
        # A higher limit on the pressure says that the load is of a rarer kind.
        binds = not limit.outside_range and max(limits, default=0) <= limit.value
        estimate = replace(
            limit,
            value=pressure,
            predicts=f"Hertz pressure under the {load_case} load",
            note=("" if named else f"It takes the case's load as the {load_case} one. ")
            + f"The allowed {limit.value:g} MPa is reached at {reached / 1e3:.0f} kN.",
        )
        yield hand_result(f"{load_case}_pressure", estimate, at_most=limit.value if binds else None)
    if not (wheel.hardness and rail.hardness):
        return
    depth = contact.shear_depth.value
    for name, what, rule in (
        ("track_hardness", "Hardness of the track", wheels.track_hardness(rail.hardness, wheel.hardness)),
        (
            "track_thickness",
            "Thickness of the track",
            wheels.track_thickness(pair.part.track_thickness, depth),
        ),
        ("rim_thickness", "Thickness of the wheel's rim", wheels.track_thickness(pair.rim, depth)),
    ):
        estimate = replace(rule.limit, value=rule.actual, predicts=what)
        yield hand_result(name, estimate, at_least=rule.limit.value)
