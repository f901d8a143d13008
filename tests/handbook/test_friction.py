"""Cattaneo's and Mindlin's tractions must balance the force that they are derived for."""

import math

import numpy as np
import pytest
from pytest import approx

from fea.handbook import friction


@pytest.mark.parametrize("line", [True, False])
def test_the_shear_of_partial_slip_sums_to_the_tangential_force(line):
    p0, a, mu = 900.0, 2.0, 0.3
    normal = math.pi * p0 * a / 2 if line else 2 * math.pi * p0 * a**2 / 3
    slip = friction.partial_slip(normal, 0.6 * mu * normal, mu, p0, a, line=line)
    r, c = np.linspace(0, a, 200_001), slip.stick_half_width.value
    shear = mu * p0 / a * (np.sqrt(a**2 - r**2) - np.sqrt((c**2 - r**2).clip(min=0)))
    assert np.trapezoid(shear * (2 if line else 2 * math.pi * r), r) == approx(0.6 * mu * normal, rel=1e-5)
    assert slip.centre_shear.value == approx(shear[0])
    assert slip.peak_shear.value == approx(shear.max(), rel=5e-3)


def test_a_force_that_slides_has_no_stick_zone():
    with pytest.raises(ValueError, match="tangential_force"):
        friction.partial_slip(100, 31, 0.3, 900, 2, line=True)


def test_a_press_fit_slips_at_mu_times_its_normal_force():
    loads = friction.press_fit_slip(100, 50, 40, 0.1)
    assert [loads.force.value, loads.torque.value] == approx([62_831.85, 1_570_796])
