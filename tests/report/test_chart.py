from itertools import pairwise
from xml.etree import ElementTree

import numpy as np
import pytest

from fea.report.chart import Chart, ReferenceLine, Scale, Series


@pytest.mark.parametrize("y", [[], [0.0], [5.0, 5.0], [1.0, float("nan"), float("inf")]])
@pytest.mark.parametrize("log_x", [False, True])
def test_thin_data_still_makes_a_chart(y, log_x):
    series = Series("a", [10.0 * (n + 1) for n in range(len(y))], y, dots=True)
    chart = Chart("t", "x", "y", [series], [ReferenceLine("b", float("inf"))], log_x=log_x)
    svg = ElementTree.fromstring(chart.__html__())
    assert len(svg.findall("svg/circle")) == np.isfinite(y).sum()


@pytest.mark.parametrize("values", [(396_933, 442_167), (120_000, 600_000), (1e3, 1e7), (1e5, 9e6)])
@pytest.mark.parametrize("log", [False, True])
def test_the_labels_of_a_level_axis_do_not_overlap(values, log):
    marks = Scale.over(values, 72, 446, log=log).ticks
    assert len(marks) >= 2
    assert all(b - a > 7 * len(left + right) / 2 for (a, left), (b, right) in pairwise(marks))
