"""The small least-squares solver, against NumPy's."""

import numpy as np
import pytest

from fea.handbook.numerics import least_squares


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize(("size", "rank"), [(6, 0), (6, 6), (12, 11), (20, 14)])
@pytest.mark.parametrize("condition", [1, 1e7])
def test_the_shortest_least_squares_solution_is_numpy_s(seed, size, rank, condition):
    random = np.random.default_rng(seed)
    left, right = (np.linalg.qr(random.normal(size=(size, size)))[0][:, :rank] for _ in range(2))
    matrix = left * np.geomspace(1, 1 / condition, rank) @ right.T
    target = random.normal(size=size)
    expected = np.linalg.lstsq(matrix, target, rcond=1e-13)[0]
    found = least_squares(matrix.T.tolist(), target.tolist())
    assert found == pytest.approx(expected, abs=1e-12 * condition * np.linalg.norm(expected))
