"""Decks with rotation, temperatures, a liquid, a preload and load cases, solved by CalculiX."""

import shutil
import subprocess

import numpy as np
import pytest

import fea
from fea.analysis.static import StaticAnalysis
from fea.case.loads import LoadState
from fea.exporters import read_displacements, write_deck
from fea.verify.problems.rotation_heat_preload import bolted_sleeve, heated_ring, locked_bolt, spinning_disc

pytestmark = pytest.mark.skipif(not shutil.which("ccx"), reason="CalculiX is not installed")
HELD = {"support": [{"type": "fixed", "on": "end_a"}]}
SPIN = {"type": "rotation", "value": "20000 rpm", "group": "spin"}
WARM = {"type": "temperature", "value": "90 °C", "axial_gradient": "1 K/mm", "group": "warm"}
WET = {"type": "hydrostatic", "on": "outer", "value": "1000 kg/m3", "surface": [30, 0, 0], "down": "-x"}
BOTH = [{"name": "first", "factors": {"spin": 1, "warm": 1}}, {"name": "last", "factors": {"spin": 3}}]
SLEEVE = {
    "material.2.youngs_modulus": "210 GPa",
    "support": [{"type": "fixed", "on": "base"}, {"type": "remote", "on": "upper", "hold": ["x", "y", "rz"]}],
}


@pytest.mark.parametrize(
    ("problem", "changes", "size", "within"),
    [
        (spinning_disc, HELD, 40, 2e-3),
        (heated_ring, HELD, 20, 2e-3),
        (spinning_disc, HELD | {"load": [WARM]}, 40, 2e-3),
        (spinning_disc, HELD | {"load": [SPIN, WARM], "load_case": BOTH}, 40, 2e-3),
        (spinning_disc, HELD | {"load": [WET]}, 40, 2e-3),
        (locked_bolt, {"support": [{"type": "fixed", "on": ["end_a", "end_b"]}]}, 4, 2e-3),
        pytest.param(bolted_sleeve, SLEEVE, 5, 2e-2, marks=pytest.mark.heavy),
    ],
    ids=["rotation", "conduction", "gradient", "load cases", "hydrostatic", "locked bolt", "joint"],
)
def test_calculix_finds_the_same_displacements(problem, changes, size, within, meshed, tmp_path):
    case = fea.with_overrides(problem("solid").case, changes)
    mesh, geometry = meshed(case, size, per_circle=16)
    write_deck(mesh, case, tmp_path / "job.inp")
    done = subprocess.run(["ccx", "-i", "job"], cwd=tmp_path, capture_output=True, text=True, timeout=300)
    assert "*ERROR" not in done.stdout, done.stdout[-1500:]
    theirs = read_displacements(tmp_path / "job.dat")
    ours = StaticAnalysis(case, geometry).solve(mesh)[case.final_states[-1]].displacement
    assert np.abs(ours - theirs).max() < within * np.abs(theirs).max()


def test_load_cases_that_each_start_from_rest_get_a_deck_each(meshed, tmp_path):
    cases = [{"name": "hot", "factors": {"warm": 1}}, {"name": "cold", "factors": {"warm": -1}}]
    case = fea.with_overrides(locked_bolt("solid").case, {"load.2.group": "warm", "load_case": cases})
    with pytest.raises(fea.InputError, match="--load-case, and one of: hot, cold"):
        fea.export(case, tmp_path / "job.inp")
    fea.export(case, tmp_path / "job.inp", load_case="Cold")
    text = (tmp_path / "job.inp").read_text()
    assert text.count("*STEP") == 2
    assert text.rpartition("*TEMPERATURE\n")[2].startswith("1, -30\n")
    assert case.loads_in(LoadState("cold"))[2].value == -30
