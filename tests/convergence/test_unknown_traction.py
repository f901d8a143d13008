"""On a support or a bond no known traction corrects the stress. Its band still holds Lamé's value."""

from dataclasses import replace

import pytest

from fea import Contact, Load, Quantity
from fea.verify.problems import lame
from fea.verify.problems.problem import rigid_body_support


@pytest.mark.parametrize("first_size", [4.6, 7.0, 9.2])
def test_a_point_on_a_supported_face(holds, first_size):
    holds(lame.cylinder("axisymmetric", 37.6, 45.12, 23.124).with_study(first_size=first_size))


@pytest.mark.parametrize(
    ("seat", "outer", "length"), [(23, 27, 25), (24, 28, 12), (25, 45, 28), (36, 42, 20)]
)
def test_a_peak_on_a_bond(holds, seat, outer, length):
    fit = lame.press_fit("axisymmetric", seat, outer, 20.0, length)
    bonded = {
        "contacts": (Contact(between=("seat", "hub_bore"), type="bonded"),),
        "supports": (rigid_body_support("hub_rim"),),
        "loads": (Load(type="pressure", on=("bore",), value=100.0),),
        "quantities": (Quantity(name="hoop", field="stress_tt", on=("hub_bore",)),),
    }
    hoop = 100 * 20**2 / (outer**2 - 20**2) * (1 + outer**2 / seat**2)
    holds(replace(fit, case=fit.case.model_copy(update=bonded), exact={"hoop": hoop}))
