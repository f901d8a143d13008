"""Scalar fields of a stress, against NumPy's eigenvalues and a plain rotation."""

import numpy as np
import pytest
from pytest import approx

from fea.recovery.fields import as_matrix, stress_field

RANDOM = np.random.default_rng(2)
ALIKE = [[0, 0, 0, 0, 0, 0], [5, 5, 5, 0, 0, 0], [9, 0, 0, 0, 0, 0], [0, -9, 0, 0, 0, 0], [0, 0, 0, 0, 7, 0]]
STRESS = np.vstack([RANDOM.normal(0, 100, (50, 6)), ALIKE])
POINTS = RANDOM.normal(0, 10, (len(STRESS), 3))


def test_principal_and_equivalent_stresses():
    low, middle, high = np.linalg.eigvalsh(as_matrix(STRESS)).T
    expected = {
        "principal_1": high,
        "principal_2": middle,
        "principal_3": low,
        "max_shear": (high - low) / 2,
        "von_mises": np.sqrt(((high - middle) ** 2 + (middle - low) ** 2 + (high - low) ** 2) / 2),
    }
    for name, values in expected.items():
        assert stress_field(name, STRESS, POINTS) == approx(values, abs=1e-5), name


@pytest.mark.parametrize("pair", ["xx", "yy", "zz", "xy", "yz", "xz", "rr", "tt", "rt", "tz", "rz"])
def test_components(pair):
    radial = POINTS * [1, 1, 0] / np.hypot(POINTS[:, :1], POINTS[:, 1:2])
    x, y, z = (np.broadcast_to(axis, POINTS.shape) for axis in np.eye(3))
    axes = {"x": x, "y": y, "z": z, "r": radial, "t": np.cross(z, radial)}
    matrix = STRESS[:, [[0, 3, 5], [3, 1, 4], [5, 4, 2]]]
    expected = np.einsum("ni,nij,nj->n", axes[pair[0]], matrix, axes[pair[1]])
    assert stress_field(f"stress_{pair}", STRESS, POINTS) == approx(expected, abs=1e-9)
