"""A steel hub of Ø100 on a solid Ø50 shaft. H7/s6 gives 0.018 to 0.059 mm there (ISO 286-2)."""

import math

import pytest
from pytest import approx

import fea

PRESSURE = 200e3 / 50 * (1 - 0.5**2) / 2  # MPa for each mm on the diameter, by Lamé


def fitted(fit="H7/s6", **tables):
    return fea.Case(
        part={"type": "press_fit", "diameter": 50, "hub_diameter": 100, "hub_length": 40},
        material={"youngs_modulus": 200e3, "poisson_ratio": 0.3, "yield_strength": 400},
        contact={"between": ["shaft_seat", "hub_bore"], "fit": fit, "friction": 0.1},
        study={"model": "plane_stress", "tolerance": "2 %"},
        **tables,
    )


def slip_torque(interference):
    return 0.1 * PRESSURE * interference * math.pi * 50 * 40 * 25 / 1e3


@pytest.mark.parametrize(("torque", "status"), [(300, "holds"), (600, "fails")])
def test_stress_is_judged_at_the_tightest_and_slip_at_the_loosest(torque, status):
    result = fea.run(fitted(require={"slip_torque": f"{torque} N*m"}))
    assert result.quantities["fit_pressure"].value == approx(PRESSURE * 0.059, rel=0.01)
    assert result.verdict.modes["slip"].factor == approx(slip_torque(0.018) / torque, rel=0.01)
    assert result.verdict.status == status and "0.018 mm to 0.059 mm" in " ".join(result.record.warnings)


def test_a_transition_fit_carries_no_torque():
    verdict = fea.run(fitted("H7/n6", require={"slip_torque": "1 N*m"})).verdict
    assert (verdict.status, verdict.governs) == ("fails", "slip")


def test_the_hand_lines_take_each_limit_too():
    lines = {line.name: line.value for line in fea.hand(fitted())}
    assert lines["press_fit_pressure"] == approx(PRESSURE * 0.059)
    assert lines["press_fit_slip_torque"] == approx(slip_torque(0.018))


@pytest.mark.parametrize("fit", ["H7/g6", "s6", "H7/h6", "S7/s6", "H11/s6"])
def test_an_unknown_fit_is_refused(fit):
    with pytest.raises(fea.InputError, match=r"contact\.fit.*H7/s6"):
        fitted(fit)
