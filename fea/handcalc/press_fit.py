"""A hub pressed on its shaft: Lamé's pressure and stresses, the slip loads and the assembly temperature."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace

from fea.case.load_types import Action, Force, Moment, Torque
from fea.case.schema import Case, Contact, Quantity
from fea.handbook import friction, lame
from fea.handbook.estimate import Estimate
from fea.handcalc.family import FormulaTable, SolvedQuantity
from fea.handcalc.lines import HandResult, hand_result
from fea.handcalc.thick_cylinder import ThickCylinder, elastic, is_plane_strain
from geometries.keyed_joint import KeyedJoint
from geometries.press_fit import HubOnShaft

_SLOTTED = "Keyways cut the shaft and the hub, which Lamé takes as whole rings. They lower the pressure."
_LOADED = "The fit has loads beside its interference, which Lamé leaves out."
_OVERHANG = (
    "Lamé takes the shaft as no longer than the hub. Where it stands out it is stiffer, so the pressure is "
    "higher, and singular at the hub's edge."
)
_FRICTION = (
    "Lamé lets the hub shorten and the shaft lengthen. Friction hinders both, which raises the pressure."
)


@dataclass(frozen=True)
class Fit:
    """A press fit by Lamé: its contact, its pressure and its two cylinders."""

    contact: Contact
    pressure: Estimate
    hub: ThickCylinder
    shaft: ThickCylinder


def applies(case: Case) -> bool:
    """Whether the hub has an interference on its shaft."""
    return _fit(case) is not None


def usual_quantities(case: Case) -> tuple[Quantity, ...]:
    """The mean pressure of a keyed hub. A plain one has its pressure and stresses halfway along."""
    part, fit = case.part, ("lame.fit_pressure",)
    if not isinstance(part, HubOnShaft):
        return (
            Quantity(
                name="fit_pressure", field="contact_pressure", on=("hub_bore",), take="mean", expect=fit
            ),
        )
    at, bore = ((size / 2, 0.0, sum(part.seat) / 2) for size in (part.diameter, part.bore_diameter))
    return (
        Quantity(name="fit_pressure", field="contact_pressure", at=at, expect=fit),
        Quantity(name="hub_hoop", field="stress_tt", at=at, on=("hub",), expect=("lame.hoop",)),
        Quantity(name="hub_stress", field="von_mises", at=at, on=("hub",), expect=("lame.von_mises",)),
        Quantity(name="shaft_hoop", field="stress_tt", at=bore, on=("shaft",), expect=("lame.hoop",)),
        Quantity(
            name="normal_force", field="contact_normal_force", on=("hub_bore",), expect=("lame.fit_force",)
        ),
        Quantity(name="governing_stress", field="von_mises", on=("hub", "shaft"), clearance="auto"),
    )


def estimates(case: Case, quantity: Quantity) -> FormulaTable:
    """Lamé's pressure or normal force, or his stress or displacement where the quantity lies."""
    fit = _fit(case)
    assert fit
    if quantity.field == "contact_pressure":
        return {"lame.fit_pressure": lambda: fit.pressure}
    if quantity.field == "contact_normal_force":
        return {"lame.fit_force": lambda: _resting_on(fit, lame.fit_force(fit.pressure.value, *_joint(fit)))}
    found = {"hub": fit.hub.formulas(case, quantity), "shaft": fit.shaft.formulas(case, quantity)}
    if quantity.at and quantity.on and all(found.values()):  # on the joint, `on` must name its side
        return found.get(quantity.on[0].partition("_")[0], {})
    return next(filter(None, found.values()), {})


def calculations(case: Case, results: Mapping[str, SolvedQuantity]) -> tuple[HandResult, ...]:
    """The pressure, the stresses at the hub's bore, the slip loads and the assembly temperature."""
    fit, material = _fit(case), case.material_of("hub")
    assert fit and material
    lines = [
        hand_result("press_fit_pressure", fit.pressure),
        hand_result("hub_hoop_stress", fit.hub.extreme(case, [fit.hub.bore / 2], "hoop")),
        hand_result("hub_von_mises", fit.hub.extreme(case, [fit.hub.bore / 2], "von_mises")),
    ]
    least = fit.contact.at_limit(fit.hub.bore, "loosest") if fit.contact.fit else fit.contact
    if fit.contact.friction and least.interference > 0:
        pressure = fit.pressure.value * least.interference / fit.contact.interference
        loads = friction.press_fit_slip(pressure, *_joint(fit), fit.contact.friction)
        lines += [
            hand_result(f"press_fit_slip_{name}", _resting_on(fit, one), role="capacity")
            for name, one in vars(loads).items()
        ]
        lines += [] if fit.contact.fit else _slip_torque_fe(fit, results)
    if (material.thermal_expansion or 0) > 0:
        found = lame.assembly_temperature(
            fit.contact.interference,
            fit.hub.bore,
            material.thermal_expansion or 0,
            case.study.reference_temperature,
        )
        lines.append(hand_result("assembly_temperature", found))
    return tuple(lines)


def _joint(fit: Fit) -> tuple[float, float]:
    """Its diameter and length."""
    return fit.hub.bore, fit.hub.length


def _resting_on(fit: Fit, estimate: Estimate) -> Estimate:
    return replace(estimate, outside_range=fit.pressure.outside_range, note=fit.pressure.note)


def _slip_torque_fe(fit: Fit, results: Mapping[str, SolvedQuantity]) -> list[HandResult]:
    """Coulomb's law on the converged normal force, if a quantity reads that."""
    for result in results.values():
        if (
            result.field == "contact_normal_force"
            and result.on in (("hub_bore",), ("shaft_seat",))
            and result.value is not None
        ):
            diameter, length = _joint(fit)
            mean = result.value / (math.pi * diameter * length)
            torque = friction.press_fit_slip(max(mean, 1e-30), diameter, length, fit.contact.friction).torque
            torque = torque if mean > 0 else replace(torque, value=0.0, worked="The fit has no pressure left")
            error = None if result.error is None else fit.contact.friction * diameter / 2 * result.error
            found = replace(torque, note="From the converged normal force, as a mean pressure.")
            return [hand_result("press_fit_slip_torque_fe", found, error=error, role="capacity")]
    return []


def _fit(case: Case) -> Fit | None:
    part, shaft, hub = case.part, case.material_of("shaft"), case.material_of("hub")
    contact = next((each for each in case.contacts if "hub_bore" in each.between), None)
    if not isinstance(part, HubOnShaft | KeyedJoint):
        return None
    if contact and contact.fit and not contact.interference:  # no study has set it to a limit
        contact = contact.at_limit(part.diameter, "tightest")
    if not (shaft and hub and contact and contact.interference > 0):
        return None
    if isinstance(part, HubOnShaft):
        bore, length, why = part.bore_diameter, part.hub_length, ""
        why_stress = _LOADED if case.loads else ""
        # Torque and thrust pass through the joint as shear, and leave its pressure nearly as it is.
        if not all(_is_transmitted(load.action) for load in case.loads):
            why = _LOADED
        causes = [_OVERHANG] if part.shaft_length > length else []
        if contact.friction:
            causes.append(_FRICTION)
        note = "" if case.study.model.startswith("plane") else " ".join(causes)
    else:
        bore, length, why, why_stress, note = 0.0, part.hub.end - part.hub.start, _SLOTTED, _SLOTTED, ""
    seat, rim, materials = part.diameter, part.hub_diameter, (elastic(shaft), elastic(hub))
    pressure = lame.press_fit(
        contact.interference, seat, rim, *materials, bore=bore, plane_strain=is_plane_strain(case)
    ).pressure
    inner = ThickCylinder(bore, seat, length, materials[0], "shaft", ("bore",), ("shaft_seat",))
    outer = ThickCylinder(seat, rim, length, materials[1], "hub", ("hub_bore",), ("hub_outer",))
    return Fit(
        contact,
        replace(pressure, outside_range=why, note=note),
        replace(outer, inside=pressure.value, outside_range=why_stress, note=note),
        replace(inner, outside=pressure.value, outside_range=why_stress, note=note),
    )


def _is_transmitted(load: Action) -> bool:
    return isinstance(load, Torque) or (isinstance(load, Force | Moment) and not any(load.value[:2]))
