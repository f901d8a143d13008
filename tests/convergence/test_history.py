"""A history's verdict on made-up readings."""

import pytest

from fea import Quantity
from fea.convergence.band import HistoryEntry
from fea.convergence.history import ConvergenceHistory
from fea.convergence.richardson import Sample, extrapolate
from fea.quantities.reading import Reading


def history_of(readings, tolerance=0.07, energy_error=0.03):
    history = ConvergenceHistory(Quantity(name="p", field="contact_pressure", on="wall"), tolerance, 3)
    for reading in readings:
        history.add(HistoryEntry(1000, 0.9, reading, energy_error))
    return history


def test_a_steady_value_is_not_zero_however_large_the_models_scale():
    history = history_of(Reading(value, 1400.0, model_scale=1400.0) for value in (75.0, 71.3, 70.7))
    assert not history.is_zero
    assert abs(history.limit.value - 70) < 5


def test_readings_that_scatter_about_zero_are_zero():
    assert history_of(Reading(value, 0.0, model_scale=100.0) for value in (0.4, -0.3, 0.1)).is_zero


def test_a_coarse_mesh_that_missed_a_peak_does_not_outweigh_the_finer_ones():
    found = ((300.0, 20.0), (2500.0, 900.0), (2600.0, 700.0))
    history = history_of(Reading(value, value, recovery_error=p / 4, pollution=p) for value, p in found)
    assert history.status == "unconverged"
    assert abs(history.limit.value - 2600) < history.limit.error


def test_a_displacement_that_turns_back_has_a_band_as_wide_as_its_last_change():
    """A thin ring that ovals at random: the energy error falls steadily, and the limit is 100."""
    history = ConvergenceHistory(Quantity(name="u", field="displacement_x", at=(1, 0, 0)), 0.01, 3)
    for value, energy_error in ((99.7, 4e-3), (99.95, 1.5e-3), (99.75, 2e-4)):
        history.add(HistoryEntry(1000, 0.8, Reading(value, 100.0, noise=0.05), energy_error))
    assert abs(history.limit.value - 100) <= history.limit.error


@pytest.mark.parametrize(
    ("values", "is_narrow"), [((68.28, 68.12, 68.24), False), ((68.2, 68.2, 68.2), True)]
)
def test_only_a_force_that_hardly_moves_is_taken_as_fixed_by_statics(values, is_narrow):
    history = ConvergenceHistory(Quantity(name="f", field="contact_force", on="wall"), 0.02, 3)
    for value, energy_error in zip(values, (0.0135, 0.0088, 0.0085), strict=True):
        history.add(HistoryEntry(1000, 0.7, Reading(value, 68.0), energy_error))
    assert (history.limit.error < 0.5 * 0.0085 * 68) == is_narrow


@pytest.mark.parametrize(("take", "limit"), [("max", 100), ("min", -100)])
def test_a_plateau_whose_highest_spot_errs_alike_on_every_mesh_holds_its_limit(take, limit):
    history = ConvergenceHistory(Quantity(name="s", field="stress_tt", on="bore", take=take), 0.01, 3)
    for pollution, error in ((6.0, 0.9), (2.0, 0.4), (1.0, 0.35)):
        value = limit * (1 + error / 100)
        reading = Reading(value, 100.0, recovery_error=error, overshoot=error, pollution=pollution)
        history.add(HistoryEntry(1000, 0.7, reading))
    assert history.limit.value == pytest.approx(limit, abs=0.1)


def test_a_noisy_reading_of_a_solids_stress_has_the_wider_band():
    def band(noise):
        history = ConvergenceHistory(Quantity(name="s", field="von_mises", on="fillet"), 0.01, 3)
        for pollution in (6.0, 2.0, 1.0):
            reading = Reading(100.0, 100.0, recovery_error=pollution / 10, noise=noise, pollution=pollution)
            history.add(HistoryEntry(1000, 0.7, reading))
        return history.limit.error

    assert band(0.0) < 0.5 < band(1.0)


ENERGY_ERRORS = (0.06, 0.035, 0.02)


def stress_beside_contact(values, forces):
    history = ConvergenceHistory(Quantity(name="s", field="von_mises", on="fillet"), 0.07, 3)
    for value, force, energy_error in zip(values, forces, ENERGY_ERRORS, strict=True):
        reading = Reading(value, value, pollution=1.0)
        history.add(HistoryEntry(1000, 0.7, reading, energy_error, contact_forces=force))
    return history


def test_a_stress_that_falls_as_a_clearance_closes_holds_its_limit():
    """The limit is 400. Five times the energy error of both the stress and the load is still misplaced."""
    values = [400 * (1 + 5 * error) for error in ENERGY_ERRORS]
    history = stress_beside_contact(values, [(8e3, 8e3 * (1 - 10 * error)) for error in ENERGY_ERRORS])
    assert history.limit.terms["far_field"] == pytest.approx(values[-1] - 400, rel=0.05)
    assert abs(history.limit.value - 400) <= history.limit.error


@pytest.mark.parametrize(
    ("values", "forces"),
    [
        pytest.param((520.0, 470.0, 440.0), [(8e3, 8e3)] * 3, id="statics fixes the forces"),
        pytest.param((401.0, 400.5, 400.2), [(8e3, 2e3), (8e3, 5e3), (8e3, 7e3)], id="the stress is steady"),
        pytest.param((520.0, 470.0, 440.0), [(0.0,)] * 3, id="the contact is open"),
    ],
)
def test_contact_forces_widen_a_band_only_if_both_they_and_the_stress_move(values, forces):
    assert stress_beside_contact(values, forces).limit == stress_beside_contact(values, [()] * 3).limit


def test_the_band_is_the_root_sum_of_squares_of_its_named_terms():
    history = ConvergenceHistory(Quantity(name="s", field="contact_shear", on="wall"), 0.07, 3)
    for _ in range(3):
        history.add(HistoryEntry(1000, 0.7, Reading(100.0, 100.0, coarse_excess=3.0), path_error=4.0))
    assert (history.limit.terms["unresolved_peak"], history.limit.terms["load_increments"]) == (3, 4)
    assert history.limit.error == pytest.approx(5, abs=1e-3)


def test_a_band_that_is_widened_to_zero_still_adds_up():
    limit = history_of([Reading(0.02, 0.0, model_scale=100.0, pollution=1e-3)] * 3, energy_error=0).limit
    assert limit.terms["near_zero"] > 0
    assert limit.error == pytest.approx(0.02)


def test_a_deflection_that_follows_a_small_load_is_judged_by_its_own_slope():
    """Its error is twelve times the energy error, and the last four meshes are alike. The limit is 100."""
    history = ConvergenceHistory(Quantity(name="u", field="displacement", on="tip"), 0.05, 3)
    for energy_error in (6e-3, 1.9e-3, 1.8e-3, 1.8e-3, 1.7e-3):
        history.add(HistoryEntry(1000, 0.9, Reading(100 * (1 - 12 * energy_error), 100.0), energy_error))
    assert abs(history.limit.value - 100) <= history.limit.error


def test_a_value_that_jumps_between_two_like_meshes_keeps_that_in_its_band():
    sizes_and_values = ((1.0, 138.0), (0.33, 165.0), (0.11, 177.0), (0.105, 152.0))
    assert extrapolate([Sample(*each) for each in sizes_and_values]).error >= 25
