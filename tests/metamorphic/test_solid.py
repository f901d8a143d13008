"""One shaft, stated in many ways. Each answer must lie within the bands of the first."""

from copy import deepcopy

import numpy as np
import pytest
from restated import SEEDS, assert_same, cad, newton_metres, placed, placement, solve, stepped_shaft


@pytest.fixture(scope="module", params=SEEDS)
def job(request, tmp_path_factory):
    built_in, on_file = stepped_shaft(request.param, tmp_path_factory.mktemp("shaft"))
    return request.param, built_in, on_file, solve(built_in)


def test_a_built_in_part_goes_out_to_step_and_back(job):
    _, _, on_file, first = job
    assert_same(first, solve(on_file))


def test_turning_and_moving_the_part_turns_its_reactions_and_nothing_else(job, tmp_path):
    seed, _, on_file, first = job
    turn, shift = placement(seed)
    second = solve(placed(on_file, turn, shift, tmp_path / "placed.step"))
    assert_same(first, second)
    assert second.record.warnings == ()
    (one,), (other,) = first.record.reactions, second.record.reactions
    assert other.force == pytest.approx(turn @ one.force, abs=1e-4 * np.linalg.norm(one.force))
    assert other.moment == pytest.approx(turn @ one.moment, abs=1e-4 * np.linalg.norm(one.moment))
    assert other.centre == pytest.approx(shift, abs=0.01)


def test_a_file_in_inches_and_values_in_other_units(job, tmp_path):
    _, _, on_file, first = job
    tables = deepcopy(on_file)
    with cad(tmp_path / "inches.brep") as occ:
        occ.dilate(occ.importShapes(str(on_file["part"]["file"])), 0, 0, 0, *[1 / 25.4] * 3)
    tables["part"] = {"file": tmp_path / "inches.brep", "unit": "in"}
    tables["material"] = {"youngs_modulus": f"{210e3 / 6.894757293} ksi", "poisson_ratio": 0.3}
    torque, force = tables["load"]
    torque["value"] = f"{float(torque['value'].split()[0]) / 1.355817948} lbf*ft"
    force["value"] = [f"{part / 9.80665} kgf" for part in force["value"]]
    for region in tables["region"].values():
        region["near"] = [[f"{part / 1000} m" for part in point] for point in region["near"]]
    assert_same(first, solve(tables))


def test_loads_split_restated_and_reordered(job):
    _, built_in, _, first = job
    torque, force = built_in["load"]
    size, vector = float(torque["value"].split()[0]), np.array(force["value"])
    arm, tip = np.array([7.0, -4.0, 11.0]), np.array(first.record.loads[0].centre)
    loads = [
        {**force, "value": (0.3 * vector).tolist()},
        # The rest of the force acts elsewhere, and a moment brings it back.
        {**force, "value": (0.7 * vector).tolist(), "at": (tip + arm).tolist()},
        {**force, "type": "moment", "value": newton_metres(-np.cross(arm, 0.7 * vector) / 1000)},
        {**force, "type": "moment", "value": newton_metres([0, 0, size / 2])},
        {**torque, "value": f"{-size / 2} N*m", "axis": "-z"},
    ]
    tables = built_in | {"load": loads, "quantity": built_in["quantity"][::-1]}
    assert_same(first, solve(dict(reversed(tables.items()))))


def test_with_symmetry_and_without(job):
    _, built_in, _, first = job
    second = solve(built_in | {"study": built_in["study"] | {"symmetry": False}})
    assert first.record.mesh.mirrors and not second.record.mesh.mirrors
    assert_same(first, second)


def test_a_torque_and_the_twist_that_it_gives(job):
    _, built_in, _, first = job
    twisted = {"type": "remote", "on": "end_b", "rz": first.quantities["twist"].value}
    second = solve(built_in | {"support": [*built_in["support"], twisted], "load": built_in["load"][1:]})
    assert_same(first, second)
    assert second.record.reactions[1].moment[2] == pytest.approx(first.record.loads[0].moment[2], rel=0.01)
