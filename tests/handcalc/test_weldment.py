"""The weldments against Grilo 2013's tables, and against statics."""

import math

import pytest
from pytest import approx

import fea
from fea.api import hand
from fea.assessment.entries import QuantityResult
from fea.handcalc import weldment

CASES = ["meander-carrier-first", "meander-carrier", "gearbox-final", "gearbox-second"]


def lines(name, **changes):
    return {line.name: line for line in hand(fea.load_case(name, changes))}


@pytest.mark.parametrize("suffix", ["", "-contact"])
@pytest.mark.parametrize(
    ("name", "erratum"), [("gearbox-final", "gear_2_1_moment"), ("gearbox-second", "gear_1_2_moment")]
)
def test_the_thesiss_tables_are_reproduced_but_for_their_errata(name, erratum, suffix):
    published = {key: line for key, line in lines(name + suffix).items() if line.published}
    differing = [
        key for key, line in published.items() if line.value != approx(line.published[0].value, rel=2e-3)
    ]
    assert len(published) >= 9
    assert differing == [erratum]


def test_the_gears_own_statics_put_the_couple_in_the_radial_plane():
    found = lines("gearbox-final")
    for side, sign in (("front", -1), ("back", 1)):
        line = found[f"bore_1_{side}_by_gears"]
        assert line.value == approx(math.hypot(67.55e3 / 2, 24.59e3 / 2 + sign * 7.86e6 / 292), rel=1e-3)
        assert "another force" in line.note
    assert found["bore_1_back_pressure"].value == approx(4 / math.pi * 61.92e3 / (200 * 52), rel=1e-3)


def test_misalignment_is_the_tilt_between_the_bores():
    moved = {"front_x": 0.01, "back_x": 0.04, "front_y": 0.02, "back_y": -0.02}
    results = {
        f"bore_1_{name}": QuantityResult(
            value=value, error=0.001, unit="mm", location=None, status="converged", history=()
        )
        for name, value in moved.items()
    }
    found = {line.name: line for line in weldment.calculations(fea.load_case("gearbox-final"), results)}
    assert found["shaft_1_misalignment"].value == approx(0.05 / 292)
    assert found["shaft_1_misalignment"].error == approx(0.002 * math.sqrt(2) / 292)
    assert "shaft_2_misalignment" not in found


def test_an_even_web_is_a_cantilever():
    """A foot as wide as the head leaves the web 550 mm wide all the way up."""
    found = lines("meander-carrier-first", **{"part.guide_size": 550, "load.1.value.3": 0})
    inertia = 550 * 25**3 / 12
    assert found["beam_stress_at_foot"].value == approx(40e3 * 520 * 12.5 / inertia)
    # ∫ F s (250 + s) ds, from the disc's rim at s = 250 to the foot at 520.
    integral = 40e3 * (125 * (520**2 - 250**2) + (520**3 - 250**3) / 3)
    assert found["beam_deflection"].value == approx(integral / (210e3 * inertia), rel=1e-4)


@pytest.mark.parametrize("name", [*CASES, "gearbox-final-contact"])
def test_a_case_without_quantities_gets_finite_ones(name):
    usual = weldment.usual_quantities(fea.load_case(name))
    peaks = [quantity for quantity in usual if quantity.field == "von_mises"]
    assert peaks
    assert all(quantity.clearance for quantity in peaks)
    assert any(quantity.field == "contact_force" for quantity in usual) == name.endswith("contact")


@pytest.mark.heavy
@pytest.mark.parametrize("name", CASES)
def test_the_cases_converge_and_balance(name):
    result = fea.run(fea.load_case(name))
    assert {quantity.status for quantity in result.quantities.values()} == {"converged"}
    assert result.equilibrium < 1e-5
    assert result.passed, result.record.faults
