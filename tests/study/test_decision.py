"""Converging to the decision, on a shaft whose first shoulder carries far less than its second."""

import math

import pytest

import fea
from fea import handcalc
from fea.handbook import tipton
from fea.study.decision import chosen_stresses

STEPS = [
    {"diameter": 50, "length": 50},
    {"diameter": 40, "length": 50, "fillet_radius": 1},
    {"diameter": 22, "length": 50, "fillet_radius": 3},
]


def shaft(**tables):
    return fea.Case(
        part={"type": "shaft", "step": STEPS},
        material={"name": "C45"},
        support={"type": "symmetry", "on": "end_a"},
        load={"type": "force", "on": "end_b", "value": [0, 0, 100 * math.pi * 11**2]},
        **tables,
    )


def chosen(case):
    return chosen_stresses(case, handcalc.completed(case))


def test_only_the_products_own_stresses_in_a_solid_with_no_stated_tolerance_are_loosened():
    assert "shoulder_1_von_mises" in chosen(shaft()) and "stretch" not in chosen(shaft())
    assert chosen(fea.with_overrides(shaft(), {"material.name": "S355"})) == chosen(shaft())
    assert not chosen(fea.with_overrides(shaft(), {"study.tolerance": "1 %"}))
    assert not chosen(shaft(study={"model": "axisymmetric"}))
    assert not chosen(shaft(quantity={"name": "mine", "field": "von_mises", "on": "shoulder_1"}))


def test_a_spot_that_cannot_govern_has_a_band_that_shows_so():
    result = fea.run(shaft())
    lesser, top = (result.quantities[f"shoulder_{n}_principal"] for n in (1, 2))
    assert (lesser.status, lesser.cannot_govern, top.cannot_govern) == ("converged", True, False)
    assert top.error <= 0.01 * top.value and lesser.value + 3 * lesser.error < top.value
    assert result.verdict.least.spot == "shoulder_2"
    # Tipton's fit is good to about 3 %.
    for found, sizes in ((lesser, (50, 40, 1)), (top, (40, 22, 3))):
        by_hand = tipton.shoulder("tension", 100 * math.pi * 11**2, *sizes).value
        assert found.value == pytest.approx(by_hand, abs=found.error + 0.03 * by_hand)
    assert "study.tolerance" in str(result)
