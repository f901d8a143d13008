"""Thin plates with a hole, whose elements are longer than the plate is thick."""

import pytest

import fea


def plate(width, hole, force, poisson_ratio, **study):
    bar = {"type": "flat_bar", "length": 2 * width, "width": width, "thickness": 1}
    return fea.Case(
        part=bar | {"hole": {"diameter": hole}},
        material={"youngs_modulus": 210e3, "poisson_ratio": poisson_ratio},
        support={"type": "fixed", "on": "end_a"},
        load={"type": "force", "on": "end_b", "value": force},
        quantity={"name": "peak", "field": "von_mises", "on": "hole_1"},
        study=study,
    )


def test_a_wide_sheet_does_not_pay_for_cubes():
    """Howland's Kt is 3.03 for a hole of a tenth of the width. Cubes would take over a million DOF."""
    result = fea.run(plate(300, 30, [100 * 300, 0, 0], 0))
    peak = result.quantities["peak"]
    assert peak.status == "converged" and result.record.mesh.dofs < 120_000
    assert peak.value == pytest.approx(303, abs=peak.error + 1)


def test_the_band_allows_for_locking_in_bending():
    """NGSolve's cubic elements give 119.4 MPa, to about 0.5 %. The first mesh reads half of that."""
    peak = fea.run(plate(100, 30, [0, 0, 10], 0.3, tolerance="5 %", first_size=8)).quantities["peak"]
    assert peak.history[0].value < 0.7 * 119.4
    assert peak.status == "converged" and peak.value == pytest.approx(119.4, abs=peak.error + 0.6)
