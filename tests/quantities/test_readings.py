"""Where a stress is read: in which body, at which place, and over what."""

import math

import numpy as np
import pytest
from pytest import approx

from fea import InputError, run
from fea.verify.problems.lame import Ring
from fea.verify.problems.nafems import le11

RING = Ring(inner=10.0, outer=20.0, length=10.0)
AFLOAT = [{"type": "remote", "on": "outer", "hold": ["x", "y", "z", "rx", "ry", "rz"]}]
PRESSURE = [{"type": "pressure", "on": "inner", "value": 90}]


def hoop(radius):
    return 30 * (1 + 400 / radius**2)


@pytest.mark.parametrize("model", ["plane_stress", "solid"])
def test_two_materials_are_never_averaged(once, blocks, model):
    """Two layers are stretched alike, so the stress jumps threefold at the bond."""
    found, result = once(
        blocks(hard=((0, -5, 0), (30, 0, 8)), soft=((0, 0, 0), (30, 4, 8)), glued=True),
        model,
        4,
        [
            {"type": "displacement", "on": ["hard_left", "soft_left"], "x": 0},
            {"type": "displacement", "on": ["hard_right", "soft_right"], "x": 0.03},
            {"type": "remote", "on": "hard_bottom", "hold": ["y", "z", "rx"]},
        ],
        materials=[
            {"youngs_modulus": 70e3, "poisson_ratio": 0.3, "on": "soft"},
            {"youngs_modulus": 210e3, "poisson_ratio": 0.3},
        ],
        soft_most=("stress_xx", "soft"),
        soft_mean=("stress_xx", "soft", {"take": "mean"}),
        soft_near=("stress_xx", [13, 0.3, 4]),
        hard_least=("stress_xx", "hard", {"take": "min"}),
        hard_near=("stress_xx", [13, -0.3, 4]),
    )
    assert found == approx({name: 70 if name.startswith("soft") else 210 for name in found}, rel=1e-4)
    field = result.field
    for body, stress in enumerate((210, 70)):
        assert field.stress[field.cells[field.cell_body == body], 0] == approx(stress, rel=1e-4)


@pytest.mark.parametrize("model", ["plane_stress", "axisymmetric"])
def test_peaks_means_and_points_of_a_ring(once, model):
    found, result = once(
        RING,
        model,
        0.8,
        AFLOAT,
        PRESSURE,
        most=("stress_tt", "ring"),
        least=("stress_tt", "ring", {"take": "min"}),
        mean=("stress_tt", "ring", {"take": "mean"}),
        inside=("stress_tt", [-9, 12, 5]),
        turned=("stress_xy", [-9, 12, 5]),
    )
    mean = 30 * (1 + 400 * math.log(2) / 150)
    turned = (hoop(15) - 30 * (1 - 400 / 15**2)) * 0.6 * 0.8
    expected = {"most": hoop(10), "least": hoop(20), "mean": mean, "inside": hoop(15), "turned": turned}
    assert found == approx(expected, rel=5e-3)
    radii = [np.hypot(*result.quantities[name].location[:2]) for name in ("most", "least")]
    assert radii == approx([10, 20], abs=0.01)


@pytest.mark.parametrize("point", [[0, 0, 5], [25, 0, 5]])
def test_a_point_outside_the_part_is_refused(once, point):
    with pytest.raises(InputError, match=r"quantity\.lost\.at"):
        once(RING, "plane_stress", 5, AFLOAT, PRESSURE, lost=("von_mises", point))


@pytest.mark.parametrize("size", [100, 70, 50])
def test_a_point_on_the_rim_of_a_support_is_read_on_the_free_face(size):
    """On the held face, LE11's stress is 2 to 4 % low on these meshes."""
    problem = le11().with_study(sizes=(size,))
    assert run(problem.case).quantities["stress_at_a"].value == approx(problem.exact["stress_at_a"], rel=0.01)
