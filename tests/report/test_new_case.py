"""`fea new FILE.step` writes a case that runs, and whose regions pick what their remarks say."""

import json
import math
import sys

from pytest import approx
from typer.testing import CliRunner

import fea
from fea.cli import app


def test_a_case_for_ones_own_part(cad, save, tmp_path, monkeypatch):
    occ = cad.model.occ
    holes = [occ.addCylinder(x, 10, 0, 0, 0, 8, 3.3) for x in (-10, 5)] + [
        occ.addCylinder(50, 0, 4, 0, 20, 0, 2)
    ]
    occ.cut([(3, occ.addBox(-20.125, 0, 0, 80, 20, 8))], [(3, hole) for hole in holes])
    (folder := tmp_path / "peças").mkdir()
    name = "Arm '2'" if sys.platform == "win32" else 'Arm "2"'
    save().rename(folder / f"{name}.STEP")
    monkeypatch.chdir(tmp_path)
    assert CliRunner().invoke(app, ["new", f"peças/{name}.STEP"]).exit_code == 0
    case = fea.load_case(tmp_path / f"{name}.toml", {"study.sizes": [8]})
    listed = json.loads(fea.inspect(case).as_json())
    areas = {face["number"]: face["area"] for face in listed["faces"]}
    found = {name: sum(map(areas.get, region["faces"])) for name, region in listed["regions"].items()}
    assert (found["holes_6_6"], found["holes_4"], found["x_minus_20_12"]) == approx(
        (2 * math.pi * 6.6 * 8, math.pi * 80, 160)
    )
    assert sum(found.values()) == approx(sum(areas.values()))
    assert fea.run(case).equilibrium < 1e-6
    again = CliRunner().invoke(app, ["new", f"peças/{name}.STEP"])
    assert again.exit_code == 2 and "exists already" in again.output


def test_an_stl_file_is_refused():
    done = CliRunner().invoke(app, ["new", "arm.stl"])
    assert done.exit_code == 2 and "surfaces, not solids" in done.output
