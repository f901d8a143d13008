"""The limit and its band, on made-up sequences whose limit is 100."""

import numpy as np
import pytest

from fea.convergence.least_squares import Series, fit
from fea.convergence.settings import BAND

INDICATORS, RECOVERY = np.array([9.0, 5.0, 2.5]), np.array([3.0, 1.0, 0.3])


@pytest.mark.parametrize("dimension", [2, 3])
def test_the_band_holds_the_errors_that_it_models(dimension):
    model, random, held = BAND.stress[dimension], np.random.default_rng(0), []
    for _ in range(1000):
        errors = INDICATORS * (random.normal(0, model.slope) + random.normal(0, model.scatter, 3))
        errors += RECOVERY * random.normal(0, model.recovery)
        errors -= INDICATORS * RECOVERY / 100 * model.shortfall * random.normal(1, 1, 3)
        value, band = fit(Series(model, 100 + errors, INDICATORS, RECOVERY, np.zeros(3), 100))
        held.append(abs(value - 100) <= band)
    assert 0.98 <= np.mean(held) < 1


def solid(values, indicators, recovery_errors):
    columns = (np.array(each, dtype=float) for each in (values, indicators, recovery_errors))
    return fit(Series(BAND.stress[3], *columns, np.zeros(len(values)), 100))


def test_a_mesh_that_is_far_too_coarse_does_not_pull_the_limit_past_the_truth():
    value, band = solid([88, 99.7, 100.2], [20, 7, 4], [8, 1, 0.4])
    assert abs(value - 100) < band < 1.2


def test_coarse_meshes_that_are_alike_show_nothing_by_agreeing():
    value, band = solid([96.6, 96.1, 96.4], [8, 8, 8], [2.5, 2.5, 2.5])
    assert 96.6 < value < 100 < value + band


def test_a_jump_that_the_indicator_missed_widens_the_band_to_its_size():
    value, band = solid([60, 61, 98], INDICATORS, RECOVERY)
    assert abs(value - 100) < 3
    assert band >= 37
