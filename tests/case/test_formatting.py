import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fea.case.formatting import Units, figure, ticks, with_error


@pytest.mark.parametrize(
    ("value", "error", "text"),
    [
        (194.137, 1.16, "194.1 ± 1.2"),
        (194.137, 1.21, "194.1 ± 1.3"),
        (1234.5, 118, "1230 ± 120"),
        (-0.0123456, 0.00005, "-0.012346 ± 0.000050"),
        (-1e-9, 0.2, "0.00 ± 0.20"),
        (100.0, 1e-12, "100.000 ± 0.001"),
        (2.5e-7, 3e-9, "(2.500 ± 0.030)e-7"),
        (0.0, 0.0, "0 ± 0"),
        (123456.7, None, "123457"),
        (float("inf"), None, "∞"),
    ],
)
def test_a_value_is_rounded_to_its_error(value, error, text):
    assert with_error(value, error) == text


@settings(derandomize=True, deadline=None)
@given(st.floats(1e-3, 1e6), st.floats(1e-4, 0.5))
def test_the_printed_band_is_never_narrower_than_the_true_one(value, share):
    shown, band = map(float, with_error(value, share * value).split(" ± "))
    assert share * value * (1 - 1e-6) <= band <= 1.11 * share * value
    assert abs(shown - value) <= 0.051 * band


def test_figures_and_ticks():
    assert [figure(v) for v in (-0.0, 0.000012344, 9999.7, 2.5e9)] == ["0", "1.234e-5", "10000", "2.5e9"]
    assert ticks(-3, 173, 6) == [0, 50, 100, 150]


def test_us_customary_units():
    units = Units("us")
    assert units.amount(689.4757, "MPa", 13.7) == "100.0 ± 2.0 ksi"
    assert units.vector((25.4, 1e-9, -254), "mm") == "(1, 0, -10) in"
    assert units.amount(2.0, "") == "2"
