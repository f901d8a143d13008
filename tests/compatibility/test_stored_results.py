"""The results, sweeps and designs that releases have stored open whole. See data/README.md."""

import csv
import io
import json
import math
import shutil
from pathlib import Path

import numpy as np
import pytest
from PIL import Image
from rich.console import Console
from typer.testing import CliRunner

import fea
from fea.cli import app
from fea.report.convergence import print_convergence
from fea.report.summary import print_summary
from fea.report.table import print_details
from fea.results.ranking import rank_result
from fea.results.store import as_json, read_record
from fea.sweeps.store import StoredPoints

DATA = Path(__file__).parent / "data"
each_result = pytest.mark.parametrize("name", ["solid", "contact", "e5246ca/duty"])


def read_json(file):
    return json.loads(file.read_text(encoding="utf-8"))


def lost(old, new, path=""):
    """The paths of the values in `old` that `new` lacks or changes. It may have more keys."""
    if isinstance(old, dict) and isinstance(new, dict):
        return [found for key in old for found in lost(old[key], new.get(key, ...), f"{path}.{key}")]
    if isinstance(old, list) and isinstance(new, list) and len(old) == len(new):
        return [found for n, item in enumerate(old) for found in lost(item, new[n], f"{path}.{n}")]
    return [] if old == new else [path]


def tube_shear(torque, outer, inner):
    """τ = T r / J at the surface, from N·m and diameters in mm."""
    return 16e3 * torque * outer / (math.pi * (outer**4 - inner**4))


def test_the_comparison_sees_a_lost_key_and_a_changed_value():
    old = {"a": [{"b": None}, 1.0], "c": [1]}
    assert lost(old, {"a": [{"b": None, "new": 0}, 1.0], "c": [1]}) == []
    assert lost(old, {"a": [{}, 1.1], "c": []}) == [".a.0.b", ".a.1", ".c"]


@each_result
def test_every_key_and_value_survives_loading_and_saving(name, tmp_path):
    fea.load_result(DATA / name).save(tmp_path, report=False)
    assert lost(read_json(DATA / name / "result.json"), read_json(tmp_path / "result.json")) == []


@each_result
def test_the_field_loads_and_is_saved_as_vtk_reads_it(name, tmp_path):
    import pyvista

    result = fea.load_result(DATA / name)
    result.save(tmp_path, report=False)
    field, old, new = result.field, *(pyvista.read(one / "field.vtu") for one in (DATA / name, tmp_path))
    assert np.array_equal(field.points, old.points)
    assert np.array_equal(field.cells.ravel(), old.cell_connectivity)
    assert np.array_equal(field.cell_body, old.cell_data["body"])
    for array in ("displacement", "stress", "singular", *["contact_pressure"] * (name == "contact")):
        assert np.array_equal(getattr(field, array), old.point_data[array]), array
    for array, values in old.point_data.items():
        assert new.point_data[array] == pytest.approx(values, rel=1e-5, abs=1e-4), array
    labels = (json.loads(np.asarray(grid.field_data["fea_labels"]).tobytes()) for grid in (old, new))
    assert lost(*labels) == []


def test_the_solid_result_is_the_whole_twisted_tube():
    result = fea.load_result(DATA / "solid")
    exact, (x, y, _) = tube_shear(200, 40, 20), result.field.points.T
    assert result.passed
    assert result.record.mesh.mirrors == ("x = 0", "y = 0")
    assert result.quantities["shear"].value == pytest.approx(exact, rel=0.005)
    assert [x.min(), x.max(), y.min(), y.max()] == pytest.approx([-20, 20, -20, 20])
    assert result.field.stress[:, 4] == pytest.approx(exact * x / 20, abs=0.03 * exact)


def test_the_contact_result_keeps_its_faults_and_its_reaction():
    result = fea.load_result(DATA / "contact")
    assert result.record.faults == ("pressure is unconverged", "half_width is unconverged")
    assert result.record.reactions[0].force[1] == pytest.approx(957.9e3)
    assert result.field.bodies == ("wheel", "rail")


@each_result
def test_a_table_a_report_and_a_picture_can_be_made(name, tmp_path):
    result, stream = fea.load_result(DATA / name), io.StringIO()
    for show in (print_summary, print_details, print_convergence):
        show(result.record, Console(file=stream, width=100))
    assert result.write_report(tmp_path) == []
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    for text in (*result.quantities, f"{result.record.mesh.dofs:,} DOF"):
        assert text in stream.getvalue()
        assert text in page
    assert "data:image/jpeg" in page
    result.plot(markers=True, whole=True, screenshot=tmp_path / "picture.png")
    with Image.open(tmp_path / "picture.png") as picture:
        assert (np.ptp(np.asarray(picture), axis=2) > 40).mean() > 0.05  # the share that has a colour


@each_result
def test_the_case_file_and_the_stored_tables_are_the_same_case(name):
    stored = fea.load_result(DATA / name).record.case
    tables = {key: value for key, value in stored.items() if key != "format"}
    assert fea.Case(**tables).model_dump() == fea.load_case(DATA / f"{name}.toml").model_dump()


def test_a_new_result_moves_the_old_one_aside_unchanged(tmp_path):
    folder = shutil.copytree(DATA / "solid", tmp_path / "solid")
    fea.load_result(DATA / "contact").save(folder, report=False)
    for file in ("result.json", "field.vtu"):
        assert (folder / "earlier" / "1" / file).read_bytes() == (DATA / "solid" / file).read_bytes()


def test_the_rings_result_keeps_its_load_cases_and_is_not_shown_to_hold():
    result = fea.load_result(DATA / "e5246ca/duty")
    bore = result.quantities["bore"]
    assert (bore.load_case, bore.value) == ("proof", pytest.approx(280, rel=1e-3))  # Lamé: 200 and −120 MPa
    assert (
        "above its yield strength" in result.record.warnings[result.record.warning_codes.index("above_yield")]
    )
    print_summary(result.record, Console(file=(stream := io.StringIO()), width=100))
    assert "not shown to hold" in stream.getvalue()


@pytest.mark.parametrize(
    ("stopped", "code"),
    [
        ("", None),
        ("Interrupted; the finished meshes are kept.", "interrupted"),
        ("A finer mesh failed; the finished ones are kept. Memory ran out.", "failed"),
        ("Not converged on 14 meshes. Loosen study.tolerance.", "mesh_limit"),
        ("Not settled on 14 meshes. Loosen study.tolerance.", "mesh_limit"),
        ("The next mesh would have about 9,000 DOF, and study.max_dofs is 5,000. Raise it", "dof_limit"),
        (
            "The next mesh would have about 9,000 DOF, and memory has room for 5,000.",
            "memory_limit",
        ),
    ],
)
def test_a_stored_study_that_stopped_gets_its_code(stopped, code, tmp_path):
    content = read_json(DATA / "contact/result.json") | {"stopped": stopped}
    (file := tmp_path / "result.json").write_text(json.dumps(content), encoding="utf-8")
    assert read_record(file).stop_code == code


def test_a_stored_shafts_notch_is_still_one_spot_with_its_fatigue_factor():
    record = read_record(DATA / "e5246ca/fatigue.json")
    ranking = rank_result(record)
    spot, lines = ranking.governing, {line.name: line for line in record.hand}
    assert (spot.name, spot.value) == ("shoulder_1", record.quantities["shoulder_1_von_mises"].value)
    assert [f.value for f in spot.counted if f.kind == "fatigue"] == [lines["shoulder_1_fatigue_fe"].value]
    assert not [each.name for each in (*ranking.spots[1:], *ranking.others) if "shoulder" in each.name]


@pytest.mark.parametrize("name", ["sweep", "e5246ca/sweep"])
def test_the_sweeps_points_read_as_records(name, tmp_path):
    folder = shutil.copytree(DATA / name, tmp_path / "sweep")
    shears = []
    for file in (folder / "points").iterdir():
        record = StoredPoints(folder).get(file.stem)
        assert lost(read_json(file), json.loads(as_json(record))) == []
        shears.append(record.quantities["shear"].value)
    assert sorted(shears) == pytest.approx([tube_shear(850, outer, 30) for outer in (50, 40)], rel=1e-3)


def test_sweeping_into_the_old_folder_loses_nothing(tmp_path):
    old = DATA / "sweep"
    folder = shutil.copytree(old, tmp_path / "sweep")
    words = ["sweep", str(DATA / "sweep.toml"), "--out", str(folder), "--workers", "1", "--json"]
    done = CliRunner().invoke(app, words)
    assert done.exit_code == 1, done.output  # one point is refused, and one is past its limit

    for file in (old / "points").iterdir():
        assert (folder / "points" / file.name).read_bytes() == file.read_bytes()
    for name in ("sweep.csv", "report.html"):
        assert (folder / "earlier" / "1" / name).read_bytes() == (old / name).read_bytes()

    before, after = (
        list(csv.DictReader(io.StringIO((one / "sweep.csv").read_text(encoding="utf-8-sig"))))
        for one in (old, folder)
    )
    for was, now in zip(before, after, strict=True):
        assert was.keys() <= now.keys()
        for column in ("point", "status", "passed", "shear.status", "shear.bar.torsion.verdict"):
            assert now[column] == was[column]

    printed = json.loads(done.stdout)
    assert printed["lightest"] == 2
    keys = {"settings", "status", "passed", "faults", "mass", "reused", "result"}
    assert all(keys <= point.keys() for point in printed["points"])


def test_designing_into_the_old_folder_loses_nothing(tmp_path):
    old = DATA / "e5246ca/design"
    folder = shutil.copytree(old, tmp_path / "design")
    search = ["--vary", "part.outer_diameter", "--between", "35", "60", "--out", str(folder), "--no-report"]
    done = CliRunner().invoke(app, ["design", str(old.parent / "tube.toml"), *search])
    assert done.exit_code == 0, done.output

    assert (folder / "earlier/1/design.json").read_bytes() == (old / "design.json").read_bytes()
    for file in (old / "points").iterdir():
        assert lost(read_json(file), json.loads(as_json(StoredPoints(folder).get(file.stem)))) == []
    before, after = (read_json(one / "design.json") for one in (old, folder))
    assert before.keys() <= after.keys() and before["trials"][0].keys() <= after["trials"][0].keys()
    for design in (before, after):
        assert tube_shear(850, design["value"], 30) == pytest.approx(94, rel=0.02)
