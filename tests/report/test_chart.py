from xml.etree import ElementTree

import numpy as np
import pytest

from fea.report.chart import Chart, ReferenceLine, Series


@pytest.mark.parametrize("y", [[], [0.0], [5.0, 5.0], [1.0, float("nan"), float("inf")]])
@pytest.mark.parametrize("log_x", [False, True])
def test_thin_data_still_makes_a_chart(y, log_x):
    series = Series("a", [10.0 * (n + 1) for n in range(len(y))], y, dots=True)
    chart = Chart("t", "x", "y", [series], [ReferenceLine("b", float("inf"))], log_x=log_x)
    svg = ElementTree.fromstring(chart.__html__())
    assert len(svg.findall("svg/circle")) == np.isfinite(y).sum()
