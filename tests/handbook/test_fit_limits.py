"""Every fitted stress concentration factor: its limits, and where its branches meet."""

import re
from functools import partial

import numpy as np
import pytest
from pytest import approx

from fea.handbook import endurance, fatigue, flat_bars, holes, keyways, notches, tipton

LOADINGS = ("tension", "bending", "torsion")


def round_bar(fit, loading, depth, radius):
    return fit(loading, 1, 100, 100 - 2 * depth, radius)


# Each takes the notch's depth and radius, in a bar of 100 mm.
CHARTS = {
    **{
        f"{fit.__name__} {loading}": partial(round_bar, fit, loading)
        for fit in (notches.shoulder, notches.groove)
        for loading in LOADINGS
    },
    "notches tension": lambda h, r: flat_bars.notches_tension(1, 100, 1, h, r),
    "notches bending": lambda h, r: flat_bars.notches_bending(1, 100, 1, h, r),
    "step tension": lambda h, r: flat_bars.step_tension(1, 100, 100 - 2 * h, 1, r),
    "step bending": lambda h, r: flat_bars.step_bending(1, 100, 100 - 2 * h, 1, r),
}
BY_RADIUS = CHARTS | {f"tipton {each}": partial(round_bar, tipton.shoulder, each) for each in LOADINGS}


@pytest.mark.parametrize("name", CHARTS)
def test_a_notch_that_leaves_only_a_thread_raises_no_stress(name):
    """As 2h/D nears 1 at a fixed h/r, the radius dwarfs what is left."""
    for sharpness in (0.3, 1, 1.99, 2.01, 3.9):
        estimate = CHARTS[name](49.999, 49.999 / sharpness)
        # A value well below 1 is replaced by 1, and stated. The groove in bending comes lowest.
        stated = re.match(r"The fit gives Kt = (\S+),", estimate.outside_range)
        assert 0.88 < (float(stated[1]) if stated else estimate.factor) < 1.09


@pytest.mark.parametrize("name", CHARTS)
def test_the_branches_meet(name):
    for depth in np.linspace(0.5, 45, 20):
        blunt, sharp = (CHARTS[name](depth, depth / ratio).factor for ratio in (1.9999, 2.0001))
        assert blunt == approx(sharp, rel=0.045)


@pytest.mark.parametrize("name", BY_RADIUS)
def test_within_its_range_a_sharper_notch_is_worse_and_none_is_clamped(name):
    for depth in np.linspace(1, 35, 12):
        found = [BY_RADIUS[name](depth, depth / ratio) for ratio in np.geomspace(0.26, 19, 14)]
        assert not [each for each in found if "so 1 is used" in each.outside_range]
        factors = [each.factor for each in found if not each.outside_range]
        assert factors == sorted(set(factors))


@pytest.mark.parametrize(
    ("estimate", "exact", "within"),
    [
        (flat_bars.hole_tension(1, 100, 1, 1e-3), 3, 0.002),  # Kirsch
        (flat_bars.hole_tension(1, 100, 1, 99.999), 2, 0.002),  # Koiter
        (flat_bars.slot_tension(1, 1e5, 1, 1, 1), 3, 0.005),
        (flat_bars.slot_tension(1, 1e5, 1, 16, 1), 1 + 2 * 4, 0.015),  # Inglis
        (flat_bars.notches_tension(1, 1e5, 1, 1, 1), 3.065, 0.01),  # Ling's half plane
        (flat_bars.notches_bending(1, 1e5, 1, 1, 1), 3.065, 0.01),
        (holes.cross_hole("torsion", 1, 100, 1e-3), 4, 0.002),
    ],
)
def test_a_fit_reaches_the_exact_limit(estimate, exact, within):
    assert estimate.factor == approx(exact, rel=within)


def test_a_shallow_step_is_the_same_in_bending_as_in_tension():
    for radius in (0.1, 0.5, 1, 5):
        pulled, bent = (
            fit(1, 1e5, 1e5 - 2, 1, radius) for fit in (flat_bars.step_tension, flat_bars.step_bending)
        )
        assert bent.factor == approx(pulled.factor, rel=0.04)


@pytest.mark.parametrize(
    ("curve", "over", "rises"),
    [
        (lambda r: keyways.peterson_torsion(1, 50, 12.5, 6.25, r).factor, (0.1, 3), False),
        (lambda r: keyways.peterson_bending(1, 50, 12.5, 6.25, r).factor, (0.1, 3), False),
        (lambda r: keyways.le_torsion(1, 50, 14, r).factor, (0.1, 3), False),
        (lambda r: keyways.le_bending(1, 50, 14, r).factor, (0.1, 3), False),
        (lambda d: endurance.marin(600, d).product, (3, 400), False),
        (lambda s: endurance.endurance_limit(s, endurance.marin(600, 30)).value, (300, 2000), True),
        (lambda n: endurance.basquin_strength(600, endurance.marin(600, 30), n).value, (1e3, 1e8), False),
        (lambda r: fatigue.notch_sensitivity(r, 600).value, (0.05, 10), True),
        (lambda s: fatigue.notch_sensitivity(1, s).value, (350, 2000), True),
        (lambda s: fatigue.notch_sensitivity(1, s, torsion=True).value, (350, 2000), True),
    ],
)
def test_a_curve_runs_one_way_without_a_jump(curve, over, rises):
    steps = np.diff(np.log([curve(x) for x in np.geomspace(*over, 600)])) * (1 if rises else -1)
    assert steps.min() > -0.005 and steps.max() < 0.01
