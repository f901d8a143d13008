"""A value and its band beside a hand value or a limit."""

from dataclasses import replace

import pytest
from pytest import approx

import fea
from fea.assessment.checks import check
from fea.assessment.safety import safety
from fea.handbook.estimate import Estimate
from fea.verify.problems import corners, torsion

PEAK = fea.Quantity(name="peak", field="von_mises", on="bar")
HAND = Estimate(source="mine", value=100.0, unit="MPa")


@pytest.mark.parametrize(
    ("value", "error", "verdict"),
    [
        (103, 1, "agrees"),
        (96.5, 1, "agrees"),
        (104.5, 1, "undecided"),
        (94.5, 1, "undecided"),
        (100, 8, "undecided"),
        (107, 1, "differs"),
        (-100, 1, "differs"),
        (None, None, "undecided"),
    ],
)
def test_a_verdict_counts_the_band(value, error, verdict):
    found = check(PEAK, HAND, value, error, 1.0)
    assert found.verdict == verdict
    assert found.difference == (None if value is None else approx(value / 100 - 1))


def test_a_formula_outside_its_range_gives_no_verdict():
    found = check(PEAK, replace(HAND, outside_range="r/d is too small."), 200, 1, 1.0)
    assert found.verdict == "outside_range" and "r/d" in found.note


@pytest.mark.parametrize(
    ("keys", "value", "factor", "exceeded", "undecided"),
    [
        ({}, 150, 2, False, False),
        ({"field": "max_shear"}, 100, 1.5, False, False),
        ({"limit": 100}, 99, 100 / 99, False, True),
        ({"field": "stress_xx", "limit": 100}, -125, 0.8, True, False),
    ],
)
def test_the_safety_factor(keys, value, factor, exceeded, undecided):
    steel = fea.Material(youngs_modulus=210e3, poisson_ratio=0.3, yield_strength=300)
    found = safety(PEAK.model_copy(update=keys), steel.yield_strength, value, 2.0)
    assert (found.factor, found.exceeded, found.undecided) == (approx(factor), exceeded, undecided)


def run_with(problem, **keys):
    (quantity,) = problem.only("shear").case.quantities
    return fea.run(problem.case.model_copy(update={"quantities": (quantity.model_copy(update=keys),)}))


def test_a_result_fails_by_a_hand_value_that_differs_or_by_a_limit():
    problem = torsion.ellipse()
    exact = problem.exact["shear"]
    assert run_with(problem, expect=(1.03 * exact,), limit=1.1 * exact).passed
    result = run_with(problem, expect=(exact, 1.2 * exact), limit=0.9 * exact)
    assert [each.verdict for each in result.quantities["shear"].checks] == ["agrees", "differs"]
    assert len(result.record.faults) == 2


def test_a_singular_peak_is_never_a_stress_and_passes_no_check():
    result = run_with(corners.notch_in_torsion(270), expect=(100.0,), limit=1e6)
    shear = result.quantities["shear"]
    assert (shear.status, shear.value, shear.error, shear.safety.factor) == ("singular", None, None, None)
    assert shear.location[:2] == approx((10, 0), abs=0.01)
    assert "without bound" in shear.note and len(shear.history) > 2 and not result.passed
