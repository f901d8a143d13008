"""Stresses within a wall's thickness of a singular edge, whose coarse cells pollute them from afar."""

import pytest

import fea


@pytest.mark.parametrize(("x", "known"), [(4, 11.3674), (5, 12.0679), (6, 10.4401)])
def test_the_band_holds_above_the_end_of_a_bond(blocks, state, x, known):
    """A polymer strip on a steel one, in plane strain. The values are NGSolve's, at orders 7 and 8."""
    lap = blocks(glued=True, lower=((-20, -2, 0), (5, 0, 8)), upper=((-5, 0, 0), (20, 2, 8)))
    sides = [f"{body}_{side}" for body in ("lower", "upper") for side in ("front", "back")]
    case = state(
        lap,
        [{"type": "fixed", "on": "lower_left"}, {"type": "displacement", "on": sides, "z": 0}],
        [{"type": "pressure", "on": "upper_right", "value": -10}],
        materials=[
            {"youngs_modulus": 2.1e5, "poisson_ratio": 0.3, "on": "lower"},
            {"youngs_modulus": 2000, "poisson_ratio": 0.42, "on": "upper"},
        ],
        study={"tolerance": "5 %"},
        above=("stress_xx", (x, 2, 4)),
    )
    found = fea.run(case).quantities["above"]
    assert found.status == "converged"
    assert found.value == pytest.approx(known, abs=found.error)
