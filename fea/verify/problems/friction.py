"""Coulomb friction, against closed forms."""

import math

from fea.case.schema import Case, Contact, Load, Model, Quantity, Support
from fea.handbook import friction, hertz
from fea.verify.problems import lame
from fea.verify.problems.hertz import RollerOnBlock, roller_case
from fea.verify.problems.problem import STEEL, Problem, elastic, label, rigid_body_support


def partial_slip(
    radius: float = 50.0, load: float = 20.0, coefficient: float = 0.3, share: float = 0.5
) -> Problem:
    """Cattaneo and Mindlin: a roller pressed by `load` in N/mm, then pushed by a share of μ times that.

    Their bodies are half-spaces. In these the push also bends the block, which moves the values by about b/R.
    """
    contact = hertz.line(load, 1.0, (radius, math.inf), elastic(STEEL), elastic(STEEL))
    push = share * coefficient * load
    slip = friction.partial_slip(
        load, push, coefficient, contact.pressure.value, contact.half_width.value, line=True
    )
    quantities = (
        Quantity(name="stick", field="stick_half_width", on=("tread",)),
        Quantity(name="centre_shear", field="contact_shear", at=(0, 0, radius / 2)),
    )
    part = RollerOnBlock(radius=radius, block=4 * radius, length=radius)
    pressed = roller_case(part, load, STEEL, STEEL, quantities, coefficient)
    # The push acts through the contact, so that it does not tip the roller.
    pushed = Load(type="force", on=("top",), value=(push * radius, 0, 0), at=(0, 0, radius / 2), step=2)
    supports = (pressed.supports[0], Support(type="remote", on=("top",), hold=("rz",)))
    case = Case(**vars(pressed) | {"supports": supports, "loads": (*pressed.loads, pushed)})
    exact = {"stick": slip.stick_half_width.value, "centre_shear": slip.centre_shear.value}
    problem = Problem(
        label("Cattaneo-Mindlin", "plane_strain"), case, exact, contact.half_width.value / radius
    )
    return problem.with_study(tolerance=0.02)


def slipping_fit(
    model: Model = "plane_stress", seat: float = 25.0, length: float = 20.0, coefficient: float = 0.12
) -> Problem:
    """A hub that is pressed on its shaft, and then turned until the whole fit slips.

    Only the plane models are exact: in 3D, friction also holds back the axial strain.
    """
    fit = lame.press_fit(model, seat=seat, outer=1.8 * seat, bore=0.4 * seat, length=length)
    turned = Support(type="remote", on=("hub_rim",), rz=0.02, step=2)
    case = Case(
        **vars(fit.case)
        | {
            "supports": (rigid_body_support("bore"), turned),
            "contacts": (Contact(**vars(fit.case.contacts[0]) | {"friction": coefficient}),),
            "quantities": (Quantity(name="torque", field="contact_torque", on=("seat",)),),
        }
    )
    slip = friction.press_fit_slip(fit.exact["pressure"], 2 * seat, length, coefficient)
    return Problem(label("Press fit's slip torque", model), case, {"torque": slip.torque.value / 1000})
