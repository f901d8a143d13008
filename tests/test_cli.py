import csv
import json
import math
import os
import subprocess
import sys
from pathlib import Path

import pytest
from typer.testing import CliRunner

import fea
from fea.cli import app
from geometries import part_types

TUBE = """
title = "Tube Ø50 [bold]τ[/oops]"
part = { type = "tubular_shaft", outer_diameter = 50, inner_diameter = 30, length = 200 }
material = { name = "S235JR" }
load = { type = "torque", on = "end_b", value = "850 N*m" }
quantity = { name = "shear", field = "max_shear", on = "outer", expect = "bar.torsion" }
study = { model = "section" }
"""
SHEAR = 16 * 850e3 * 50 / (math.pi * (50**4 - 30**4))


@pytest.fixture(autouse=True)
def _beside_a_case(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("tube.toml").write_text(TUBE, encoding="utf-8")


def command(*arguments):
    return CliRunner().invoke(app, arguments, catch_exceptions=False)


def process(*arguments, flags=(), **options):
    options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE} | options
    return subprocess.run([sys.executable, *flags, "-m", "fea", *arguments], check=False, **options)


def test_a_refused_file_is_named_once():
    Path("part.msh").write_text("hello")
    done = command("inspect", "part.msh")
    assert (done.exit_code, done.stderr.count("part.msh")) == (2, 1)


def test_run_prints_json_alone_and_keeps_the_earlier_result():
    done = command("run", "tube.toml", "--json", "--no-report")
    assert done.exit_code == 0
    assert json.loads(done.stdout) == json.loads(Path("results/tube/result.json").read_text("utf-8"))
    assert json.loads(done.stdout)["quantities"]["shear"]["value"] == pytest.approx(SHEAR, 0.01)
    assert "Mesh 1" in done.stderr

    done = command("run", "tube.toml", "--no-report", "--set", "quantity.shear.limit=30 MPa")
    assert done.exit_code == 1
    assert "[bold]τ[/oops]" in done.stdout
    assert "It does not hold: the safety factor is 0.75 against its limit." in done.stdout
    assert Path("results/tube/earlier/1/result.json").is_file()

    assert command("view", "results/tube", "--close-up", "shaer", "--screenshot", "a.png").exit_code == 2
    options = ["--field", "max_shear", "--close-up", "25,0,100", "--edges", "--screenshot", "a.png"]
    assert command("view", "results/tube", *options).exit_code == 0
    assert Path("a.png").read_bytes().startswith(b"\x89PNG")


def test_show_prints_a_stored_result_again_with_its_convergence():
    name = '=HYPERLINK("x")'
    flags = ["--set", f"quantity.shear.name='{name}'", "--no-report", "--convergence", "--details"]
    done = command("run", "tube.toml", *flags)
    shown = command("show", "results/tube", "--convergence", "--details")
    assert (shown.exit_code, shown.stdout) == (0, done.stdout)
    summary = command("show", "results/tube/result.json").stdout
    assert shown.stdout.startswith(summary) and "equilibrium" in shown.stdout and "equilibrium" not in summary

    (shear,) = fea.load_result("results/tube").quantities.values()
    rows = list(csv.DictReader(Path("results/tube/convergence.csv").read_text("utf-8-sig").splitlines()))
    assert [int(row["dofs"]) for row in rows] == [step.dofs for step in shear.history]
    assert all(f"{step.dofs:,}" in shown.stdout for step in shear.history) and "Extrapolated" in shown.stdout
    assert float(rows[-1]["extrapolated"]) == pytest.approx(SHEAR, abs=float(rows[-1]["error"]))
    assert float(rows[1]["change"]) == pytest.approx(1 - shear.history[0].value / shear.history[1].value)
    assert rows[0]["quantity"] == f"'{name}"

    command("run", "tube.toml", "--no-report")
    assert not Path("results/tube/convergence.csv").exists()
    assert Path("results/tube/earlier/1/convergence.csv").is_file()


def test_a_users_own_convergence_csv_is_left_alone():
    command("run", "tube.toml", "--no-report")
    Path("results/tube/convergence.csv").write_text("mine")
    assert command("run", "tube.toml", "--no-report").exit_code == 0
    done = command("show", "results/tube", "--convergence")
    assert (done.exit_code, "not written by fea" in done.stderr) == (2, True)
    assert Path("results/tube/convergence.csv").read_text() == "mine"


def test_hand_shows_its_working_in_the_details():
    assert "T (D/2)/J" not in command("hand", "tube.toml").stdout
    assert "850000 × 25" in command("hand", "tube.toml", "--details").stdout


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["show", "."], "There is no result.json"),
        (["run", "tube.toml", "--set", "part.lenght=3"], "Error: tube.toml: part.lenght: unknown key"),
        (["run", "tube.toml", "--set", "part.length"], "has no value"),
        (["run", "tube.toml", "--set", "load.on=end_c"], "Error: tube.toml: load.1.on"),
        (["run", "tube.toml", "--out", "tube.toml"], "is a file"),
        (["hand", "tube"], "Did you mean 'tube.toml'"),
        (["sweep", "tube.toml"], "tube.toml: sweep: is missing"),
        (["sweep", "gate-wheel-sweep", "--workers", "0"], "--workers"),
        (["view", "nowhere"], "no result.json"),
        (["new", "keyed_shat"], "Did you mean"),
        (["new", "gate-wheel-390", "--out", "tube.toml"], "left alone"),
        (["list", "part"], "Did you mean 'parts'"),
        (["inspect", "missing.step"], "missing.step"),
        (["export", "tube.toml", "tube.docx"], ".inp"),
    ],
)
def test_bad_input_exits_2_with_its_cause_and_writes_nothing(arguments, words):
    done = command(*arguments)
    assert (done.exit_code, done.stdout) == (2, "")
    assert words in done.stderr
    assert [(file.name, file.read_text("utf-8")) for file in Path().iterdir()] == [("tube.toml", TUBE)]


@pytest.mark.parametrize(
    ("error", "code", "words"),
    [
        (fea.AnalysisError("Gmsh failed."), 3, "Error: tube.toml: Gmsh failed."),
        (KeyError("x"), 3, "Error: tube.toml: fea itself failed (KeyError: 'x')"),
        (KeyboardInterrupt(), 130, "Interrupted"),
    ],
)
def test_a_failure_ends_with_a_message_and_its_code(monkeypatch, error, code, words):
    def fail(*_):
        raise error

    monkeypatch.setattr("fea.study.running.run_study", fail)
    done = command("run", "tube.toml")
    assert done.exit_code == code
    assert words in done.stderr


def test_ctrl_c_writes_the_finished_meshes(monkeypatch):
    def interrupt(news):
        if news.startswith("Mesh 2"):
            raise KeyboardInterrupt

    monkeypatch.setattr("fea.runtime.terminal.say", interrupt)
    assert command("run", "tube.toml", "--out", "kept").exit_code == 130
    assert len(fea.load_result("kept").quantities["shear"].history) == 1


def test_the_result_is_saved_before_the_report_is_drawn(monkeypatch):
    monkeypatch.setattr("fea.report.html.write_report", lambda *_: 1 / 0)
    assert command("run", "tube.toml", "--out", "kept").exit_code == 3
    assert fea.load_result("kept").quantities["shear"].value == pytest.approx(SHEAR, 0.01)


def test_sweep_writes_its_table_and_run_says_that_it_does_not_sweep():
    grid = ["tube.toml", "--set", "sweep={ part.outer_diameter = [20, 50] }"]
    done = command("sweep", *grid, "--json")
    assert (done.exit_code, json.loads(done.stdout)["lightest"]) == (1, 1)
    refused, solved = csv.DictReader(Path("results/tube/sweep.csv").read_text("utf-8-sig").splitlines())
    assert refused["status"] == "refused"
    assert float(solved["shear"]) == pytest.approx(SHEAR, 0.01)
    assert "The lightest is part.outer_diameter = 50" in Path("results/tube/report.html").read_text("utf-8")

    assert "`fea sweep`" in command("run", *grid, "--no-report").stderr
    assert {file.name for file in Path("results/tube/earlier/1").iterdir()} == {"sweep.csv", "report.html"}


def test_hand_takes_settings():
    done = command("hand", "tube.toml", "--json", "--set", "load.value=1,7 kN*m")
    values = [line["value"] for line in json.loads(done.stdout)["hand"] if line["source"] == "bar.torsion"]
    assert values == [pytest.approx(2 * SHEAR)]


def test_list_names_all_four_topics():
    text = command("list").stdout
    assert all(name in text for name in ("gate-wheel-sweep", "keyed_shaft", "S235JR", "hertz.line_pressure"))


@pytest.mark.parametrize("name", part_types())
def test_new_writes_a_case_that_loads(name):
    assert command("new", name).exit_code == 0
    assert fea.load_case(f"{name}.toml").part.type_name == name


def test_a_built_in_case_is_not_mistaken_for_the_users_copy():
    command("new", "gate-wheel-390")
    assert "not your file" in command("hand", "gate-wheel-390").stderr
    assert "not your file" not in command("hand", "gate-wheel-390.toml").stderr


def test_an_exported_solid_is_inspected():
    assert command("export", "tube.toml", "tube.step").exit_code == 0
    done = command("inspect", "tube.step", "--json", "--no-picture")
    assert done.exit_code == 0
    area = sum(face["area"] for face in json.loads(done.stdout)["faces"])
    assert area == pytest.approx(math.pi * (80 * 200 + (50**2 - 30**2) / 2))


@pytest.mark.parametrize(
    ("arguments", "heavy"),
    [
        (["--help"], {"numpy", "pydantic", "rich.console"}),
        *(
            (["hand", case], {"numba", "gmsh", "scipy.sparse", "pyvista", "pint", "meshio", "skfem"})
            for case in ("keyed-shaft-42", "gate-wheel-390", "hoist-shaft-s2")
        ),
    ],
)
def test_quick_commands_load_nothing_heavy(arguments, heavy):
    done = process(*arguments, flags=["-X", "importtime"], encoding="utf-8")
    loaded = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    assert (done.returncode, "typer" in loaded, loaded & heavy) == (0, True, set())


def test_an_ascii_terminal_gets_the_same_json_and_readable_text():
    plain = os.environ | {"PYTHONIOENCODING": "ascii"}
    assert json.loads(process("hand", "tube.toml", "--json", env=plain).stdout)["title"].startswith(
        "Tube Ø50"
    )
    assert b"SMALL LETTER TAU" in b" ".join(process("hand", "tube.toml", env=plain).stdout.split())


def test_redirected_output_is_utf_8():
    assert "τ" in process("hand", "tube.toml").stdout.decode("utf-8")


def test_a_closed_pipe_is_no_error():
    reader, writer = os.pipe()
    os.close(reader)
    done = process("list", stdout=writer)
    os.close(writer)
    assert (done.returncode, done.stderr) == (0, b"")
