import csv
import io
import json

import pytest
from rich.console import Console

from fea.assessment.entries import Check, QuantityResult, Safety
from fea.results.migration import stored_verdict
from fea.results.record import MeshSummary, Record
from fea.runtime.entries import Figure
from fea.sweeps.charts import charts
from fea.sweeps.outcome import Setting, Sweep, SweepPoint
from fea.sweeps.report import conclusion, print_sweep, write_sweep_report
from fea.sweeps.store import as_csv, sweep_as_json

MESH = MeshSummary(model="section", nodes=6, cells=1, dofs=6, worst_jacobian=1, worst_shape=1, mean_shape=1)


def point(diameter, stress, *, against="limit", name="shear", density=1.0, verdict="agrees", **others):
    quantity = QuantityResult(
        value=stress,
        error=0.5,
        unit="MPa",
        location=None,
        status="converged",
        history=(),
        checks=(Check(source="bar.torsion", expected=stress + 1, difference=-0.01, verdict=verdict),),
        safety=Safety(against=against, allowed=100, factor=100 / abs(stress), exceeded=abs(stress) > 100),
        published=(Figure(value=77, source="A book"),) if diameter == 50 else (),
    )
    mass = {"shaft": density * diameter / 10} if density else {}
    record = Record(quantities={name: quantity}, equilibrium=0, seconds={}, mesh=MESH, mass=mass)
    record = record.model_copy(update={"verdict": stored_verdict(record)})
    settings = {key: Setting(text) for key, text in others.items()}
    return SweepPoint(
        {**settings, "part.diameter": Setting(f"{diameter} mm", diameter, "mm")}, "solved", record
    )


def swept(*points, units="si"):
    return Sweep("Shaft", "", units, points)


def test_the_lightest_that_passes_is_named():
    lost = SweepPoint({"part.diameter": Setting("45 mm")}, "failed", message="Gmsh failed.")
    sweep = swept(point(60, 50), point(40, 120), lost, point(50, 80))
    tone, sentence, doubts = conclusion(sweep)
    assert sentence == "2 of 4 designs pass. The lightest is part.diameter = 50 mm, at 5 kg."
    assert (tone, doubts) == ("caution", ["1 of 4 points have no result"])
    assert json.loads(sweep_as_json(sweep))["lightest"] == 3


def test_a_formula_that_differs_fails_no_design_but_is_never_hidden():
    sweep = swept(point(50, 80, verdict="differs"), point(60, 50))
    assert (sweep.lightest, sweep.passed) == (sweep.points[0], False)
    assert conclusion(sweep)[::2] == ("caution", ["shear differs from bar.torsion"])


def test_yield_is_the_limit_where_the_case_sets_none():
    sweep = swept(point(40, 120, against="yield"), point(50, 80, against="yield"))
    assert sweep.points[0].faults == ("shear is above yield",)
    assert sweep.lightest is sweep.points[1]


@pytest.mark.parametrize(
    ("points", "words"),
    [
        ([point(40, 120)], "No design passes"),
        ([point(50, 80, density=None)], "Give the material a density"),
        ([point(50, 80), point(50, 70)], "2 designs that pass have this same mass"),
    ],
)
def test_no_one_design_is_claimed_where_there_is_none(points, words):
    assert words in str(conclusion(swept(*points)))


def test_a_chart_has_fe_hand_published_and_limit_in_the_users_units():
    found = charts(swept(point(60, 50), point(50, 80), units={"length": "cm"}))
    (chart,) = found["FE and hand values"]
    assert chart.x_label == "part.diameter (cm)"
    assert {series.label: (series.x, series.y) for series in chart.series} == {
        "FE, with its error band": ((5, 6), (80, 50)),
        "By hand: bar.torsion": ((5, 6), (81, 51)),
        "Published: A book": ((5,), (77,)),
        "Limit": ((5, 6), (100, 100)),
    }
    assert chart.series[0].errors == (0.5, 0.5)
    assert found["Mass"][0].series[0].y == (5, 6)


@pytest.mark.parametrize(("grades", "count"), [("ab", 2), ("abcdefg", 1)])
def test_other_keys_part_the_points_into_families(grades, count):
    found = charts(swept(*(point(size, 50, grade=grade) for grade in grades for size in (55, 60))))["Mass"]
    assert len(found) == count
    assert [series.x for chart in found for series in chart.series] == [(55, 60)] * len(grades)


def test_users_text_stays_text(tmp_path):
    text = "=1+1;@SUM(A1) <script>[bold]\x1b"
    sweep = swept(point(50, -80, name="-<i>", label=text))
    (row,) = csv.DictReader(io.StringIO(as_csv(sweep)))
    assert row["label"] == "'=1+1;'@SUM(A1) <script>[bold]\x1b"
    assert row["'-<i>"] == "-80"  # a number keeps its sign

    write_sweep_report(sweep, tmp_path)
    page = (tmp_path / "report.html").read_text()
    assert "&lt;script&gt;" in page
    assert "<script>" not in page
    assert "<i>" not in page

    console = Console(file=io.StringIO(), width=200)
    print_sweep(sweep, console)
    assert r"<script>[bold]\x1b" in console.file.getvalue()


def test_a_quantity_does_not_take_a_fixed_columns_place():
    (row,) = csv.DictReader(io.StringIO(as_csv(swept(point(50, 80, name="status")))))
    assert (row["status"], row["result.status"], row["part.diameter"]) == ("solved", "80", "50")
