"""A shaft's diagrams by finite elements, against statics and beam theory in closed form."""

import math

import numpy as np
import pytest
from pytest import approx

import fea

BAR = fea.TubularShaft(outer_diameter=20, length=400)
CLAMP = [{"type": "fixed", "on": "end_a"}]


def points(result):
    return {
        (profile.y_label, curve.label.removesuffix(", FE")): (np.array(curve.x), np.array(curve.y))
        for profile in result.record.profiles
        for curve in profile.curves
        if profile.x_label == "z" and not curve.by_hand
    }


def test_a_cantilever_has_the_shear_moment_and_deflection_of_the_textbook(state):
    loads = [{"type": "force", "on": "end_b", "value": [0, -100, 0]}]
    found = points(fea.run(state(BAR, CLAMP, loads, tip=("displacement_y", [0, 0, 400]))))
    assert found["Shear force", "along y"][1] == approx(-100, rel=0.01)
    z, moment = found["Bending moment", "about x"]
    assert moment == approx(0.1 * (400 - z), abs=0.2)
    z, deflection = found["Deflection", "along y"]
    rigidity = 210e3 * math.pi * 20**4 / 64
    assert deflection == approx(-100 * z**2 * (1200 - z) / (6 * rigidity), abs=0.01)


@pytest.mark.parametrize("model", ["solid", "axisymmetric"])
def test_torque_and_thrust_pass_every_section(state, model):
    loads = [
        {"type": "torque", "on": "end_b", "value": "-50 N*m"},
        {"type": "force", "on": "end_b", "value": [0, 0, 9e3]},
    ]
    found = points(fea.run(state(BAR, CLAMP, loads, study={"model": model}, turn=("twist", "end_b"))))
    assert found["Torque", "torque"][1] == approx(-50, rel=0.01)
    assert found["Axial force", "axial force"][1] == approx(9e3, rel=0.01)
