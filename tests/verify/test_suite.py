"""The suite fails when it should, and says so in each of its outputs."""

import json
from dataclasses import replace

import pytest
from rich.console import Console

import fea
from fea.fem.materials import Elasticity
from fea.verify import manufactured, run_suite, running
from fea.verify.checks import Check, judge
from fea.verify.problems import torsion


def printed(suite):
    console = Console(width=80, record=True)
    suite.print(console)
    return console.export_text()


@pytest.mark.parametrize(
    ("found", "known_to", "misses"),
    [(-100.9, 0, False), (-101.1, 0, True), (-101.1, 0.002, False), (None, 0, True), (float("nan"), 0, True)],
)
def test_a_check_misses_outside_the_band(found, known_to, misses):
    assert bool(Check("peak", found, -100.0, 1.0, known_to).miss) == misses


def test_a_wrong_status_misses():
    problem = torsion.ellipse().only("shear")
    shear = fea.run(problem.case).quantities["shear"]
    (unsettled,) = judge(problem, {"shear": shear.model_copy(update={"status": "unconverged"})})
    (finite,) = judge(replace(problem, exact={}, exponents={"shear": -0.3}), {"shear": shear})
    assert (unsettled.miss, finite.miss) == ("unconverged, not converged", "converged, not singular")


def test_the_patch_test_finds_a_wrong_material_law(monkeypatch):
    lam = Elasticity.lam
    monkeypatch.setattr(Elasticity, "lam", lambda self, _: lam(self, "plane_strain"))
    assert all(check.miss for check in manufactured.patch_test("plane_stress"))


def test_a_suite_that_holds(tmp_path):
    said = []
    suite = run_suite(tmp_path / "new", ["ellipse, section"], said.append)
    assert suite.passed and said == ["1 of 1: Torsion of an ellipse, section"]
    assert [check["quantity"] for check in json.loads(suite.as_json())["checks"]] == ["shear", "twist"]
    for text in (printed(suite), (tmp_path / "new" / "report.html").read_text(encoding="utf-8")):
        assert "2 of 2 checks hold" in text and "MISS" not in text


def test_a_wrong_answer_and_a_failed_run_are_misses(tmp_path, monkeypatch):
    bar = torsion.ellipse().only("shear")
    wrong = replace(bar, name="<b>[red]wrong", exact={"shear": 1.05 * bar.exact["shear"]})
    failing = replace(bar.with_study(model="axisymmetric"), name="failing")
    monkeypatch.setattr(running, "problems", lambda: {"mine": [failing, wrong, bar]})
    suite = run_suite(tmp_path, ["mine"])
    assert [outcome.passed for outcome in suite.outcomes] == [False, False, True]
    assert not suite.passed and json.loads(suite.as_json())["passed"] is False
    table, page = printed(suite), (tmp_path / "report.html").read_text(encoding="utf-8")
    assert table.count("MISS") == page.count("MISS") == 2
    assert "<b>[red]wrong" in table and "&lt;b&gt;[red]wrong" in page and "body of revolution" in page


def test_problems_are_chosen_by_family_or_by_name():
    assert {trial.family for trial in running.choose(["torsion"])} == {"torsion"}
    assert [trial.name for trial in running.choose(["LAME sphere-solid", "le10"])] == [
        "Lamé sphere, solid",
        "NAFEMS LE10",
    ]
    with pytest.raises(fea.InputError, match="Did you mean 'nafems'"):
        running.choose(["nafem5"])


@pytest.mark.parametrize("file", ["report.html", "result.json"])
def test_a_folder_with_other_work_is_refused_before_any_run(tmp_path, file):
    (tmp_path / file).write_text("mine")
    with pytest.raises(fea.InputError):
        run_suite(tmp_path, ["patch"], pytest.fail)
    assert (tmp_path / file).read_text() == "mine"
