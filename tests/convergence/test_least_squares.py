"""The limit and its band, on made-up sequences whose limit is 100."""

import numpy as np
import pytest

from fea.convergence.least_squares import Series, fit
from fea.convergence.settings import BAND

INDICATORS = np.array([9.0, 5.0, 2.5])


@pytest.mark.parametrize("dimension", [2, 3])
def test_the_band_holds_nineteen_in_twenty_of_the_errors_it_models(dimension):
    model, random, held = BAND.stress[dimension], np.random.default_rng(0), []
    for _ in range(400):
        errors = INDICATORS * (random.normal(0, model.slope) + random.normal(0, model.scatter, 3))
        value, band = fit(Series(model, 100 + errors, INDICATORS, np.zeros(3), 100))
        held.append(abs(value - 100) <= band)
    assert 0.95 <= np.mean(held) < 1


def test_a_mesh_that_is_far_too_coarse_does_not_pull_the_limit_past_the_truth():
    value, band = fit(
        Series(BAND.stress[3], np.array([88, 99.7, 100.2]), np.array([20, 7, 4.0]), np.full(3, 0.1), 100)
    )
    assert abs(value - 100) < band < 1.2


def test_a_jump_that_the_indicator_missed_widens_the_band_to_its_size():
    value, band = fit(Series(BAND.stress[3], np.array([60, 61, 98.0]), INDICATORS, np.zeros(3), 100))
    assert abs(value - 100) < 3
    assert band >= 37
