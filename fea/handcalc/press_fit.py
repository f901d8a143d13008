"""Lamé's thick cylinder applied to a case: a hub pressed on its shaft, and a tube under pressure."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import partial
from math import hypot

from fea.case.schema import Case, Material, Quantity
from fea.handbook import friction, lame
from fea.handbook.elastic import Elastic
from fea.handbook.estimate import Estimate
from fea.handcalc.family import SolvedQuantity
from fea.handcalc.lines import HandResult, hand_result
from geometries.keyed_joint import KeyedJoint
from geometries.tubular_shaft import TubularShaft

_STATES = {"stress_rr": "radial", "stress_tt": "hoop", "stress_zz": "axial", "von_mises": "von_mises"}
_SLOTTED = "Keyways cut the shaft and the hub, which Lamé takes as whole rings. They lower the pressure."


@dataclass(frozen=True)
class ThickCylinder:
    """A thick cylinder with its pressures, and the radius of each of its named faces."""

    bore: float
    diameter: float
    material: Elastic
    inside: float
    outside: float
    faces: Mapping[str, float]
    outside_range: str = ""


def applies(case: Case) -> bool:
    """Whether the case is a keyed joint with interference, or a tube under pressure."""
    return bool(_cylinders(case))


def usual_quantities(case: Case) -> tuple[Quantity, ...]:
    """A fit's mean contact pressure; or a tube's hoop stress, von Mises stress and growth at its bore."""
    if _fit_pressure(case):
        expect = ("lame.fit_pressure",)
        return (
            Quantity(
                name="fit_pressure", field="contact_pressure", on=("hub_bore",), take="mean", expect=expect
            ),
        )
    if any(load.type != "pressure" for load in case.loads):
        return ()
    (cylinder,) = _cylinders(case)
    part = case.part
    assert isinstance(part, TubularShaft)
    at = ((cylinder.bore or cylinder.diameter) / 2, 0.0, part.length / 2)
    return (
        Quantity(name="hoop_stress", field="stress_tt", at=at, expect=("lame.hoop",)),
        Quantity(name="bore_von_mises", field="von_mises", at=at, expect=("lame.von_mises",)),
        Quantity(name="radial_growth", field="displacement_x", at=at, expect=("lame.displacement",)),
    )


def estimates(case: Case, quantity: Quantity) -> Mapping[str, Callable[[], Estimate]]:
    """Lamé's pressure, stress or radial displacement, where the quantity lies on one of the cylinders."""
    if quantity.field == "contact_pressure":
        pressure = _fit_pressure(case)
        return {"lame.fit_pressure": lambda: pressure} if pressure else {}
    name, share = _STATES.get(quantity.field), 1.0
    if quantity.at and quantity.field in ("displacement_x", "displacement_y") and any(quantity.at[:2]):
        name, share = "displacement", quantity.at["xy".index(quantity.field[-1])] / hypot(*quantity.at[:2])
    cylinders = _cylinders(case) if name else []
    if quantity.at and quantity.on and len(cylinders) > 1:  # `on` picks the hub or the shaft
        cylinders = [cylinders[not quantity.on[0].startswith("hub")]]
    for cylinder in cylinders:
        if radii := radii_of(cylinder, quantity):
            return {f"lame.{name}": partial(_extreme, case, cylinder, radii, str(name), quantity.take, share)}
    return {}


def calculations(case: Case, results: Mapping[str, SolvedQuantity]) -> tuple[HandResult, ...]:
    """A press fit's contact pressure, the stresses at the hub's bore, and with friction its slip loads."""
    if not (pressure := _fit_pressure(case)):
        return ()
    hub, part, slip = _cylinders(case)[0], case.part, []
    coefficient = next(contact.friction for contact in case.contacts if "hub_bore" in contact.between)
    if coefficient and isinstance(part, KeyedJoint):
        loads = friction.press_fit_slip(
            pressure.value, part.diameter, part.hub.end - part.hub.start, coefficient
        )
        slip = [
            hand_result(f"press_fit_slip_{name}", replace(one, outside_range=_SLOTTED))
            for name, one in vars(loads).items()
        ]
    return (
        hand_result("press_fit_pressure", pressure),
        hand_result("hub_hoop_stress", _extreme(case, hub, [hub.bore / 2], "hoop")),
        hand_result("hub_von_mises", _extreme(case, hub, [hub.bore / 2], "von_mises")),
        *slip,
    )


def radii_of(cylinder: ThickCylinder, quantity: Quantity) -> list[float]:
    """The radii at which a quantity is read. Empty if it is not on the cylinder."""
    if not quantity.at:
        return (
            [cylinder.faces[name] for name in quantity.on] if set(quantity.on) <= set(cylinder.faces) else []
        )
    # A typed point is rounded.
    radius = hypot(*quantity.at[:2])
    inside = min(max(radius, cylinder.bore / 2), cylinder.diameter / 2)
    return [inside] if abs(radius - inside) < 1e-4 * cylinder.diameter else []


def _extreme(
    case: Case, cylinder: ThickCylinder, radii: list[float], name: str, take: str = "max", share: float = 1.0
) -> Estimate:
    states = [
        lame.cylinder(
            cylinder.bore,
            cylinder.diameter,
            cylinder.material,
            radius=radius,
            inner_pressure=cylinder.inside,
            outer_pressure=cylinder.outside,
            plane_strain=is_plane_strain(case),
        )
        for radius in radii
    ]
    found: list[Estimate] = sorted((getattr(state, name) for state in states), key=lambda one: one.value)
    estimate = found[0 if take == "min" else -1]
    return replace(estimate, value=share * estimate.value, outside_range=cylinder.outside_range)


def is_plane_strain(case: Case) -> bool:
    """Whether the model, or a tube's supports, allow no axial strain."""
    held = {
        name
        for support in case.supports
        for name in support.on
        if support.type in ("fixed", "symmetry") or "z" in support.prescribed
    }
    is_tube = isinstance(case.part, TubularShaft) and not case.study.model.startswith("plane")
    return case.study.model == "plane_strain" or (is_tube and {"end_a", "end_b"} <= held)


def _elastic(material: Material) -> Elastic:
    return Elastic(material.youngs_modulus, material.poisson_ratio)


def _fit_pressure(case: Case) -> Estimate | None:
    part, shaft, hub = case.part, case.material_of("shaft"), case.material_of("hub")
    overlap = next((contact.interference for contact in case.contacts if "hub_bore" in contact.between), 0)
    if not (isinstance(part, KeyedJoint) and shaft and hub and overlap > 0):
        return None
    fit = lame.press_fit(
        overlap,
        part.diameter,
        part.hub_diameter,
        _elastic(shaft),
        _elastic(hub),
        plane_strain=is_plane_strain(case),
    )
    return replace(fit.pressure, outside_range=_SLOTTED)


def _cylinders(case: Case) -> list[ThickCylinder]:
    part = case.part
    if isinstance(part, KeyedJoint) and (fit := _fit_pressure(case)):
        shaft, hub = case.material_of("shaft"), case.material_of("hub")
        assert shaft and hub
        seat, rim = part.diameter, part.hub_diameter
        return [
            ThickCylinder(
                seat, rim, _elastic(hub), fit.value, 0, {"hub_bore": seat / 2, "hub_outer": rim / 2}, _SLOTTED
            ),
            ThickCylinder(0, seat, _elastic(shaft), 0, fit.value, {"shaft_seat": seat / 2}, _SLOTTED),
        ]
    if not isinstance(part, TubularShaft):
        return []
    pressures = [
        (load.on, load.value)
        for load in case.loads
        if load.type == "pressure" and isinstance(load.value, float)
    ]
    inside, outside = (sum(value for on, value in pressures if face in on) for face in ("inner", "outer"))
    if not (inside or outside):
        return []
    bore, rim = part.inner_diameter, part.outer_diameter
    alone = all(load.type == "pressure" and set(load.on) <= {"inner", "outer"} for load in case.loads)
    why = "" if alone else "The tube has other loads beside its pressures, which Lamé leaves out."
    faces = {"inner": bore / 2, "outer": rim / 2, "gauge": rim / 2}
    return [ThickCylinder(bore, rim, _elastic(case.materials[0]), inside, outside, faces, why)]
