"""The 2D models, on parts that lie any way. Each answer must lie within the bands of the first."""

from copy import deepcopy

import numpy as np
import pytest
from restated import SEEDS, assert_same, holed_plate, keyed_bar, placed, placement, press_fit, solve

ALONG_X = np.array([[0.0, 0, 1], [0, 1, 0], [-1, 0, 0]])
AGAINST_Y = np.array([[1.0, 0, 0], [0, 0, -1], [0, 1, 0]])

pytestmark = pytest.mark.parametrize("seed", SEEDS)


@pytest.mark.parametrize("make", [press_fit, holed_plate, keyed_bar])
def test_turning_and_moving_the_part(make, seed, tmp_path):
    tables, (oblique, shift) = make(seed, tmp_path), placement(seed)
    first = solve(tables)
    for turn in (oblique, [ALONG_X, AGAINST_Y][seed % 2]):
        second = solve(placed(tables, turn, shift, tmp_path / "placed.step"))
        assert_same(first, second)
        assert not [text for text in second.record.warnings if "axis" in text]
        # The stored field is where the part is, and its displacements are global.
        back = (second.field.points - shift) @ turn
        assert back[:, 2].max() == pytest.approx(first.field.points[:, 2].max(), abs=1e-3)
        along = np.abs(second.field.displacement @ turn[:, 2]).max()
        assert along == pytest.approx(np.abs(first.field.displacement[:, 2]).max(), rel=0.03, abs=1e-9)


def test_bodies_materials_supports_and_the_sides_of_a_contact_reordered(seed, tmp_path):
    tables = press_fit(seed, tmp_path, hub_first=True)
    for key in ("material", "support", "quantity"):
        tables[key].reverse()
    tables["contact"][0]["between"].reverse()
    assert_same(solve(press_fit(seed, tmp_path)), solve(tables))


def test_a_pressure_as_a_force_and_a_support_as_the_load_that_it_carries(seed, tmp_path):
    tables = holed_plate(seed, tmp_path)
    first = solve(tables)
    pull = first.record.loads[0].force
    as_force = tables | {"load": [{"type": "force", "on": "pulled", "value": pull}]}
    assert_same(first, solve(as_force))
    free = deepcopy(as_force) | {"support": [], "quantity": tables["quantity"][:2]}
    free["load"].append({"type": "pressure", "on": "held", "value": -50})
    assert_same(solve(free), first)
