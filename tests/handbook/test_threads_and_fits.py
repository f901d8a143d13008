"""Threads and fits, against the tables of their standards."""

import math
from itertools import pairwise

import pytest
from pytest import approx

from fea import InputError
from fea.handbook import iso_fits
from fea.handbook.threads import drawn_as, thread

INCH = 25.4


@pytest.mark.parametrize(
    ("size", "area"),
    [
        *{"M6": 20.1, "m12": 84.3, "M 24": 353, "M12x1.5": 88.1, "M12 × 1,25": 92.1}.items(),
        *((size, area * INCH**2) for size, area in {"1/2-13": 0.1419, "#10-24 UNC": 0.0175}.items()),
        *(
            (size, area * INCH**2)
            for size, area in {"1-8": 0.606, '1 1/4"-7': 0.969, "1-1/2 UNC": 1.405}.items()
        ),
    ],
)
def test_stress_areas_are_those_of_iso_898_and_asme_b1_1(size, area):
    assert thread(size).stress_area == approx(area, rel=3e-3)


@pytest.mark.parametrize("size", ["M13", "M12x40", "1/2-20", "2", "12", ""])
def test_an_unknown_thread_is_refused(size):
    with pytest.raises(InputError, match=r"pitch|no known thread"):
        thread(size)


@pytest.mark.parametrize(
    ("outer", "core", "name"),
    [
        (6, 5, "M6"),
        (6, 4.773, "M6"),
        (10, 9, "M10"),
        (12.7, 10.8, "1/2-13 UNC"),
        (6, 4.2, None),
        (6, 5.95, None),
        (11, 9.5, None),
    ],
)
def test_only_a_standard_screw_in_its_own_tapped_hole_is_a_thread(outer, core, name):
    assert getattr(drawn_as(outer, core), "name", None) == name


@pytest.mark.parametrize(
    ("fit", "diameter", "loosest", "tightest"),
    [
        ("H7/s6", 50, 18, 59),
        ("H7/s6", 50.5, 23, 72),
        ("h7 p6", 25, 1, 35),
        ("H7/k6", 50, -23, 18),
        ("S7/h6", 50, 18, 59),
        ("N7/h6", 25, -6, 28),
        ("H8/u8", 100, 70, 178),
    ],
)
def test_fits_are_those_of_iso_286_2(fit, diameter, loosest, tightest):
    found = iso_fits.limits(fit, diameter)
    assert (1e3 * found.loosest, 1e3 * found.tightest) == approx((loosest, tightest))


@pytest.mark.parametrize(
    ("letter", "factor"), {"s": 0.4, "t": 0.63, "u": 1, "v": 1.25, "x": 1.6, "z": 2.5}.items()
)
def test_each_deviation_follows_the_standards_formula(letter, factor):
    """ei = IT7 + factor × D, rounded, on the geometric mean D of its step."""
    steps = (50, 65, 80, 100, 120, 140, 160, 180, 200, 225, 250, 280, 315, 355, 400, 450, 500)
    for low, high in pairwise(steps):
        least = 1e3 * iso_fits.limits(f"H7/{letter}6", high).loosest
        assert least == approx(factor * math.sqrt(low * high), rel=0.025, abs=1)
