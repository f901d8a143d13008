from xml.etree import ElementTree

import numpy as np
import pytest

from fea.case.formatting import Units
from fea.report.plots import convergence_chart, profile_chart


def drawn(chart):
    return ElementTree.fromstring(chart.__html__())


def read_off(svg):
    """The first line's points, as a reader would take them from the ticks' labels."""
    marks = [(float(text.text), text) for text in svg.findall("svg/text")[:-2]]
    across = [(float(text.get("x")), value) for value, text in marks if text.get("text-anchor") == "middle"]
    up = [(float(text.get("y")) - 4, value) for value, text in marks if text.get("text-anchor") == "end"]
    x, y = np.array([pair.split(",") for pair in svg.find("svg/polyline").get("points").split()], float).T
    return np.polyval(np.polyfit(*np.transpose(across), 1), x), np.polyval(
        np.polyfit(*np.transpose(up), 1), y
    )


def test_a_profile_reads_true_in_the_units_on_its_axes(record, tube):
    svg = drawn(profile_chart(record.profiles[0], Units("us")))
    x, y = read_off(svg)
    assert x == pytest.approx(np.array([10, 15, 20]) / 25.4, rel=2e-3)
    assert y == pytest.approx(np.array([50.2, 74.9, 99.9]) / 6.894757, rel=2e-3)
    assert {"radius (in)", "shear stress (ksi)", tube.odd_text} <= set(svg.itertext())


def test_convergence_shows_the_band_and_each_hand_value(record):
    svg = drawn(convergence_chart("shear", record.quantities["surface_shear"], Units()))
    assert read_off(svg)[1] == pytest.approx([97.0, 98.9, 99.6, 99.9], abs=0.03)
    assert [len(svg.findall(f"svg/path[@class='{kind}']")) for kind in ("band", "level")] == [1, 3]
    singular = drawn(convergence_chart("clamp", record.quantities["clamp_stress"], Units()))
    assert not singular.findall("svg/path[@class]")
