"""The names of the spots along a shaft stay readable."""

import pytest

from fea.report.shaft_chart import spread


@pytest.mark.parametrize(
    ("places", "moved"),
    [([], []), ([10, 50], [10, 50]), ([50, 50, 55], [50, 62, 74]), ([10, 95, 95, 100], [10, 76, 88, 100])],
)
def test_names_are_moved_apart_and_stay_on_the_chart(places, moved):
    assert spread(places, 12, 100) == moved
