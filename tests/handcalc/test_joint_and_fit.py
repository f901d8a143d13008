"""Coelho 2008's keyed joint, and Lamé's closed forms."""

import pytest
from pytest import approx

import fea
from fea.api import hand
from fea.handcalc import keyed_joint, press_fit
from geometries.tubular_shaft import TubularShaft


def lines(case):
    return {line.name: line for line in hand(case)}


@pytest.mark.parametrize(("torque", "pressure"), [("850 N*m", 115.6), ("-543 N*m", 73.9)])
def test_the_key_pressure_is_the_thesiss(torque, pressure):
    found = lines(fea.load_case("keyed-joint", {"load.1.value": torque}))
    assert found["key_pressure"].value == approx(pressure, abs=0.06)


def test_each_wall_load_balances_the_torque():
    found = lines(fea.load_case("keyed-joint"))
    # The flat wall runs from y = 19.8 to 24, over 56 mm, in two keyways.
    assert found["uniform_wall_pressure"].value * 2 * 56 * (24**2 - 19.8**2) / 2 == approx(850e3)
    assert found["triangular_wall_pressure"].value * 2 * 56 * 4.2 / 2 * (24 - 1.4) == approx(850e3)


def test_the_keys_force_pressure_and_torque_follow_from_statics():
    found = lines(fea.load_case("keyed-joint"))
    assert found["key_force"].value == approx(850e3 / 25 / 2)
    assert found["wall_pressure"].value == approx(17_000 / (56 * 4.2))
    assert found["key_torque"].value == approx(850)
    assert lines(fea.load_case("keyed-joint", {"contact.4.friction": 0.1}))["key_torque"].outside_range


def test_a_held_hub_loads_the_other_wall():
    changes = {"support.1.on": "hub_outer", "support.2.on": "end_b", "load.1.on": "end_a"}
    case = fea.load_case("keyed-joint", changes)
    assert keyed_joint.joint_torque(case) == approx(-850e3)
    assert ("keyway_wall_coast",) in [quantity.on for quantity in keyed_joint.usual_quantities(case)]


def test_a_hub_pressed_on_is_lames_fit():
    assert not press_fit.applies(fea.load_case("keyed-joint"))
    found = lines(fea.load_case("keyed-joint", {"contact.4.interference": "0.01 mm"}))
    pressure = 215e3 * 0.01 / 50 * (1 - (50 / 90) ** 2)
    assert found["press_fit_pressure"].value == approx(pressure)
    assert found["hub_hoop_stress"].value == approx(pressure * (90**2 + 50**2) / (90**2 - 50**2))
    assert "Keyways" in found["press_fit_pressure"].outside_range


@pytest.mark.parametrize(
    ("model", "growth"), [("plane_stress", 5 / 3 + 0.3), ("plane_strain", 0.91 * 5 / 3 + 0.39)]
)
def test_a_tube_under_pressure(model, growth):
    case = fea.Case(
        part=TubularShaft(inner_diameter=40, outer_diameter=80, length=20),
        materials=[fea.Material(name="steel")],
        supports=[fea.Support(type="remote", on="outer", hold=["x", "y", "rz"])],
        loads=[fea.Load(type="pressure", on="inner", value=100)],
        study=fea.Study(model=model),
    )
    found = lines(case)
    assert found["hoop_stress"].value == approx(500 / 3)
    assert found["radial_growth"].value == approx(100 * 20 / 210e3 * growth)
