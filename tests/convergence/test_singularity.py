"""No singular peak is called converged, and no small fillet singular."""

import pytest

import fea
from fea.verify.problems import corners, holes, torsion
from fea.verify.problems.problem import Problem


@pytest.mark.parametrize(("degrees", "tolerance"), [(270, 0.1), (200, 0.01), (200, 0.1), (190, 0.03)])
def test_a_sharp_corner_is_not_converged_at_any_tolerance(degrees, tolerance):
    result = fea.run(corners.notch_in_torsion(degrees).with_study(tolerance=tolerance).case)
    assert result.quantities["shear"].status != "converged"


def test_a_fixed_list_of_sizes_does_not_settle_a_sharp_corner():
    result = fea.run(corners.notch_in_torsion(270).with_study(sizes=(4.0, 2.0, 1.0)).case)
    assert result.quantities["shear"].status != "converged"


@pytest.mark.parametrize(
    "problem",
    [
        torsion.grooved_circle(groove=0.01),
        pytest.param(holes.hole(across=10, along=0.3), marks=pytest.mark.heavy),
    ],
    ids=lambda problem: problem.name,
)
def test_a_tiny_radius_has_a_finite_peak(holds, problem):
    holds(problem)


@pytest.mark.parametrize(
    ("kind", "field", "on"),
    [("frictionless", "contact_pressure", "punch_bottom"), ("bonded", "von_mises", "punch")],
)
def test_the_edge_of_a_flat_punch_is_singular(state, blocks, kind, field, on):
    case = state(
        blocks(base=((-20, -20, 0), (20, 0, 10)), punch=((-5, 0, 0), (5, 8, 10))),
        [{"type": "fixed", "on": "base_bottom"}],
        [{"type": "pressure", "on": "punch_top", "value": 50}],
        [{"between": ["punch_bottom", "base_top"], "type": kind}],
        study={"model": "plane_strain"},
        peak=(field, on),
    )
    peak = fea.run(case).quantities["peak"]
    assert peak.status == "singular"
    assert (abs(peak.location[0]), peak.location[1]) == pytest.approx((5, 0), abs=0.01)


def test_a_clamp_that_restrains_nothing_is_not_singular(holds):
    """With no lateral contraction, the stress is uniform up to the clamped edge."""
    case = corners.clamped_edge().case
    cork = fea.Material(youngs_modulus=210e3, poisson_ratio=0.0)
    holds(Problem("clamp", case.model_copy(update={"materials": (cork,)}), {"peak": 20.0}))
