"""Coulomb friction, against closed forms."""

import math

from fea.case.schema import Case, Load, Quantity, Support
from fea.handbook import friction, hertz
from fea.verify.problems.hertz import RollerOnBlock, roller_case
from fea.verify.problems.problem import STEEL, Problem, elastic, label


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
