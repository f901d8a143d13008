"""A locked wheel that is pushed along its rail: partial slip, by Cattaneo and Mindlin."""

import math
from dataclasses import replace

from fea.case.load_types import BearingLoad, Force
from fea.case.schema import Case
from fea.errors import InputError
from fea.handbook import friction
from fea.handcalc.wheel.contact import WheelRailContact, of_track


def partial_slip(case: Case, pair: WheelRailContact) -> friction.PartialSlip | None:
    """None unless friction alone carries a known force along the rail, and the wheel cannot roll.

    Raises InputError if that force is more than friction can carry.
    """
    coefficient = max(contact.friction for contact in case.contacts)
    on_wheel = [support for support in case.supports if not any(map(of_track, support.on))]
    held = {name for support in on_wheel for name in support.prescribed}
    if (
        not coefficient
        or "x" in held
        or "rz" not in held
        or not all(support.condition.is_coupling for support in on_wheel)
    ):
        return None
    forces = [
        (load.step, action.value)
        for load in case.loads
        if isinstance(action := load.action, Force | BearingLoad) and not of_track(load.on[0])
    ]
    push = sum(value[0] for _, value in forces)
    if not push:
        return None
    if (share := coefficient * pair.force / abs(push)) <= 1:
        raise InputError(
            f"load: it slips. Friction carries only {100 * share:.3g} % of the force along the rail. Lower "
            "that force, raise the pressing force or the friction, or prescribe the motion."
        )
    hertz = pair.contact()
    found = friction.partial_slip(
        pair.force,
        abs(push),
        coefficient,
        hertz.pressure.value,
        hertz.half_width.value,
        line=pair.shape == "line",
    )
    constants = {(each.youngs_modulus, each.poisson_ratio) for each in pair.materials.values()}
    pressed = max((step for step, value in forces if value[1]), default=1)
    reasons = {
        "The materials differ, so the pressure alone makes them slip.": len(constants) > 1,
        "The push must come in a later step than the pressing force.": any(
            value[0] and step <= pressed for step, value in forces
        ),
        "The push is reversed on the way.": not math.isclose(
            abs(push), sum(abs(value[0]) for _, value in forces)
        ),
        "The ends of the contact carry more than their share.": pair.has_edges,
    }
    why = " ".join(reason for reason, holds in reasons.items() if holds) or hertz.pressure.outside_range
    return friction.PartialSlip(
        **{name: replace(one, outside_range=why) for name, one in vars(found).items()}
    )
