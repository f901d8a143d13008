"""A keyed joint by hand: the pressure on its keys, and the wall loads that stand in for them."""

import math
from collections.abc import Callable, Mapping
from dataclasses import replace

from fea.case.load_types import Action, Force, Moment, Torque
from fea.case.schema import Case, Quantity
from fea.case.support_types import FixedSupport
from fea.handbook import joints, keyways
from fea.handbook.estimate import Estimate
from fea.handcalc.family import SolvedQuantity
from fea.handcalc.lines import HandResult, hand_result
from geometries.keyed_joint import KeyedJoint

_EMPTY = (
    "This is for an empty keyway that the torque passes by. A key presses on the wall and prises the fillet "
    "open, so the joint's stress is higher."
)
_ROCKS = "A real key also bears on the keyway's round ends, and rocks onto the opposite wall."


def applies(case: Case) -> bool:
    """Whether the part is a `keyed_joint`."""
    return isinstance(case.part, KeyedJoint)


def joint_torque(case: Case) -> float:
    """The torque from the hub to the shaft, in N·mm. Zero where it is statically indeterminate."""
    held = {
        name.startswith("hub")
        for support in case.supports
        for name in support.on
        if isinstance(support.condition, FixedSupport) or "rz" in support.prescribed
    }
    if len(held) != 1:
        return 0.0
    free = (load.action for load in case.loads if {name.startswith("hub") for name in load.on} != held)
    torque = sum(map(_about_axis, free), 0.0)
    return -torque if held == {True} else torque


def _about_axis(load: Action) -> float:
    match load:
        case Torque(axis=axis):
            return load.value * (axis[2] / math.hypot(*axis) if axis else 1.0)
        case Moment():
            return load.value[2]
        case Force(at=(x, y, _)):
            return x * load.value[1] - y * load.value[0]
        case _:
            return 0.0


def usual_quantities(case: Case) -> tuple[Quantity, ...]:
    """The fillet's von Mises stress, the mean pressure on the loaded wall, and the hub's twist."""
    if not (torque := joint_torque(case)):
        return ()
    found = [Quantity(name="fillet_von_mises", field="von_mises", on=("keyway_fillet",))]
    if any(contact.type != "bonded" for contact in case.contacts):
        wall = "keyway_wall_drive" if torque > 0 else "keyway_wall_coast"
        found.append(Quantity(name="wall_pressure", field="contact_pressure", on=(wall,), take="mean"))
    return (*found, Quantity(name="hub_twist", field="twist", on=("hub_outer",)))


def estimates(case: Case, quantity: Quantity) -> Mapping[str, Callable[[], Estimate]]:
    """Key pressure and torque for a contact, and Peterson's keyseat factor for the fillet's shear."""
    part, torque = case.part, abs(joint_torque(case))
    if not isinstance(part, KeyedJoint) or not torque:
        return {}
    if quantity.field == "contact_pressure" and any("key" in name for name in quantity.on):
        if all(name.startswith("keyway_wall") for name in quantity.on):
            height = part.keyway.wall_height - part.keyway.fillet_radius
            return {
                "key.pressure": lambda: wall_pressure(part, torque),
                "key.shaft_pressure": lambda: replace(
                    joints.key_shaft_pressure(torque, part.diameter, height, _length(part), part.keyways),
                    note=_ROCKS,
                ),
            }
        return {"key.pressure": lambda: _key_pressure(part, torque, part.keyways)}
    if quantity.field == "contact_torque" and quantity.on in (("keyway_walls",), ("hub_keyway_walls",)):
        return {"key.torque": lambda: _key_torque(case, torque)}
    if quantity.field == "max_shear" and any("keyway_fillet" in name for name in quantity.on):
        return {"peterson.keyseat_torsion": lambda: _empty_keyway(part, torque)}
    return {}


def calculations(case: Case, results: Mapping[str, SolvedQuantity]) -> tuple[HandResult, ...]:
    """Key pressure and shear, the equivalent wall pressures, and the peak shear of an empty keyway."""
    part, torque = case.part, abs(joint_torque(case))
    if not isinstance(part, KeyedJoint) or not torque:
        return ()
    shear = joints.key_shear(torque, part.diameter, part.key.width, _length(part), part.keyways)
    found = {
        "key_pressure": _key_pressure(part, torque),
        "key_shear": shear,
        "key_force": joints.key_force(torque, part.diameter, part.keyways),
        "uniform_wall_pressure": wall_pressure(part, torque),
        "triangular_wall_pressure": wall_pressure(part, torque, triangular=True),
    }
    if part.keyway.fillet_radius:
        found["empty_keyway_shear"] = _empty_keyway(part, torque)
    return tuple(hand_result(name, estimate) for name, estimate in found.items())


def wall_pressure(part: KeyedJoint, torque: float, *, triangular: bool = False) -> Estimate:
    """Keyway wall pressure that balances a torque in N·mm: p = T/(n l h a), in MPa.

    There are n walls of length l and flat height h, at the lever arm a. A triangular distribution gives its
    value at the rim, 2T/(n l h a).
    """
    keyway = part.keyway
    height = keyway.wall_height - keyway.fillet_radius
    rim = keyway.floor + keyway.wall_height
    filled, arm = (0.5, rim - height / 3) if triangular else (1.0, rim - height / 2)
    value = torque / (part.keyways * _length(part) * filled * height * arm)
    return Estimate(
        source="key.pressure",
        value=value,
        unit="MPa",
        predicts="Pressure at the rim of the shaft's keyway wall, if it rises from zero at the foot"
        if triangular
        else "Pressure on the shaft's keyway wall, if it is uniform",
        formula=f"p = {'2' if triangular else ''}T/(n l h a), for a flat wall of height h and a lever a",
        worked=f"{'2 × ' if triangular else ''}{torque:.6g} / ({part.keyways} × {_length(part):g} × "
        f"{height:.4g} × {arm:.4g}) = {value:.5g} MPa",
        reference="Statics",
        note="It takes the keys to bear alike and evenly along their length, and not to tilt.",
    )


def _key_torque(case: Case, torque: float) -> Estimate:
    rough = any(
        contact.type != "frictionless" and {"hub_bore", "hub"} & {*contact.between}
        for contact in case.contacts
    )
    return replace(
        joints.key_torque(torque),
        outside_range="The bore carries a share of the torque too." if rough else "",
    )


def _length(part: KeyedJoint) -> float:
    return part.bearing[1] - part.bearing[0]


def _key_pressure(part: KeyedJoint, torque: float, effective_keys: float | None = None) -> Estimate:
    sizes = part.diameter, part.key.height, part.keyway.depth, _length(part)
    return joints.key_pressure(torque, *sizes, part.keyways, effective_keys=effective_keys)


def _empty_keyway(part: KeyedJoint, torque: float) -> Estimate:
    keyway = part.keyway
    shear = keyways.peterson_torsion(
        torque=torque,
        diameter=part.diameter,
        width=keyway.width,
        depth=keyway.depth,
        fillet_radius=keyway.fillet_radius,
    )
    return replace(shear, note=_EMPTY)
