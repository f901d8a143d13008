"""Rotation, heat, preload and load cases, stated in many ways. Each lies within the bands of the first."""

from copy import deepcopy

import numpy as np
import pytest
from restated import ALL_SIX, SEEDS, STEEL, assert_same, cad, placed, placement, solve

WARM_STEEL = STEEL | {"density": 7.85e-9, "thermal_expansion": 12e-6}
pytestmark = pytest.mark.parametrize("seed", SEEDS)


def hot_rotor(seed, folder, model):
    """A ring that spins, and is hotter at its bore."""
    rng = np.random.default_rng(seed)
    bore, hot = round(rng.uniform(20, 40)), round(rng.uniform(80, 150))
    with cad(folder / "rotor.step") as occ:
        occ.cut(*([(3, occ.addCylinder(0, 0, 0, 0, 0, bore, r))] for r in (2 * bore, bore)))
    return {
        "part": {"file": folder / "rotor.step"},
        "region": {name: {"near": [[0, r, bore / 2]]} for name, r in (("bore", bore), ("rim", 2 * bore))},
        "material": WARM_STEEL,
        "load": [
            {"type": "rotation", "value": 3000},
            {"type": "temperature", "on": "bore", "value": hot},
            {"type": "temperature", "on": "rim", "value": 30},
        ],
        "quantity": [
            {"name": "hoop", "field": "stress_tt", "at": [0, 2 * bore, bore / 2]},
            {"name": "warmth", "field": "temperature", "at": [1.5 * bore, 0, bore / 3]},
            {"name": "growth", "field": "displacement", "on": "rim", "take": "mean"},
        ],
        "study": {"model": model, "tolerance": "5 %" if model == "solid" else "1 %"},
    }


def bolted_plate(seed, folder, model):
    """A bolt through a round plate, tightened, and then pulled by its head."""
    size = round(np.random.default_rng(seed).uniform(5, 10))
    with cad(folder / "bolt.step") as occ:
        pieces = [(-size, size, 1.6 * size), (0, 4 * size, size), (4 * size, size, 1.6 * size)]
        first, *others = ((3, occ.addCylinder(0, 0, z, 0, 0, length, r)) for z, length, r in pieces)
        occ.fuse([first], others)
        occ.cut(*([(3, occ.addCylinder(0, 0, 0, 0, 0, 4 * size, r * size))] for r in (3, 1.1)))
    near = {"shank": (1, 2), "head": (1.3, 4.01), "nut": (1.3, -0.01), "top": (2, 4), "bottom": (2, 0)}
    near |= {"rim": (3, 2), "crown": (0.5, 5)}
    return {
        "part": {"file": folder / "bolt.step"},
        "region": {
            name: {"near": [[0.6 * r * size, 0.8 * r * size, z * size]]} for name, (r, z) in near.items()
        },
        "material": WARM_STEEL,
        "support": [{"type": "remote", "on": "rim", "hold": ALL_SIX}],
        "load": [
            {"type": "preload", "on": "shank", "value": 900 * size**2},
            {"type": "pressure", "on": "crown", "value": -60, "step": 2},
        ],
        "contact": [{"between": ["head", "top"]}, {"between": ["nut", "bottom"]}],
        "quantity": [
            {"name": "force", "field": "bolt_force", "on": "shank"},
            {"name": "clamp", "field": "contact_normal_force", "on": "head"},
        ],
        "study": {"model": model, "tolerance": "10 %" if model == "solid" else "1 %"},
    }


@pytest.mark.parametrize(
    ("make", "model"),
    [
        (hot_rotor, "plane_stress"),
        (hot_rotor, "axisymmetric"),
        (bolted_plate, "axisymmetric"),
        pytest.param(hot_rotor, "solid", marks=pytest.mark.heavy),
        pytest.param(bolted_plate, "solid", marks=pytest.mark.heavy),
    ],
)
def test_turning_and_moving_the_part(make, model, seed, tmp_path):
    tables = make(seed, tmp_path, model)
    assert_same(solve(tables), solve(placed(tables, *placement(seed), tmp_path / "placed.step")))


@pytest.mark.parametrize(("make", "planes"), [(hot_rotor, 3), (bolted_plate, 2)])
def test_a_solid_on_its_symmetry_planes_and_its_axisymmetric_model(make, planes, seed, tmp_path):
    first, second = (solve(make(seed, tmp_path, model)) for model in ("axisymmetric", "solid"))
    assert len(second.record.mesh.mirrors) == planes
    assert_same(first, second)


def test_other_units_and_a_shifted_reference(seed, tmp_path):
    tables = hot_rotor(seed, tmp_path, "plane_stress")
    first, other = solve(tables), deepcopy(tables)
    spin, bore, rim = other["load"]
    spin["value"], rim["value"] = f"{-90e3 / np.pi} 1/min", "303.15 K"
    bore["value"] = f"{1.8 * bore['value'] + 32} °F"
    other["material"]["thermal_expansion"] = f"{12e-6 / 1.8} /°F"
    assert_same(first, solve(other))
    for load in tables["load"][1:]:
        load["value"] += 100
    tables["study"]["reference_temperature"] = 120
    tables["quantity"].pop(1)
    assert_same(solve(tables), first)


@pytest.mark.parametrize("make", [hot_rotor, bolted_plate])
def test_a_load_case_and_its_loads_written_out(make, seed, tmp_path):
    tables = make(seed, tmp_path, "axisymmetric")
    first = solve(tables)
    for load in tables["load"]:
        quarter = {"rotation": load["value"] / 2, "temperature": 15 + load["value"] / 4}
        load |= {"group": load["type"], "value": quarter.get(load["type"], load["value"] / 4)}
    groups = [load["group"] for load in tables["load"]]
    tables["load_case"] = [
        {"name": "light", "factors": {groups[0]: 1}},
        {"name": "full", "factors": dict.fromkeys(groups, 4)},
    ]
    for quantity in tables["quantity"]:
        quantity["load_case"] = "full"
    assert_same(first, solve(tables))
