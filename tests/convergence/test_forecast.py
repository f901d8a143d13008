"""The refinement that made-up histories ask for."""

import numpy as np
import pytest

from fea import Quantity
from fea.convergence.band import HistoryEntry
from fea.convergence.forecast import forecast
from fea.convergence.history import ConvergenceHistory
from fea.meshing.spheres import Spheres
from fea.quantities.reading import Reading


def peak(tolerance):
    return ConvergenceHistory(Quantity(name="p", field="von_mises", on="fillet"), tolerance, 3)


def add(history, pollution, ratio=1.0, energy_error=0.0):
    """A peak of 100, whose error is a tenth of the cube of its pollution, in tens."""
    value, targets = 100 - (pollution / 10) ** 3, Spheres.at(np.ones((500, 3)), 1, 1)
    reading = Reading(value, 100.0, pollution=pollution, recovery_error=pollution / 5, targets=targets)
    history.add(HistoryEntry(50_000, ratio, reading, energy_error))


@pytest.mark.parametrize("tolerance", [0.01, 0.02, 0.05])
def test_following_the_forecast_converges_on_three_meshes_without_waste(tolerance):
    history, pollution, ratio = peak(tolerance), 14.0, 1.0
    for _ in range(3):
        add(history, pollution := pollution * ratio, ratio)
        ratio = forecast(history).local_ratio
    assert history.status == "converged"
    assert abs(history.limit.value - 100) < history.limit.error
    assert history.limit.error > 0.4 * history.allowed


def test_a_peak_that_only_the_energy_error_holds_back_is_refined_no_further_itself():
    history = peak(0.02)
    for pollution in (4.0, 2.0, 1.0):
        add(history, pollution, 0.5, energy_error=0.02)
    need = forecast(history)
    assert history.status == "unconverged"
    assert need.local_ratio is None
    assert need.whole_ratio < 0.8
