"""The design search, on a tube in torsion, whose shear is 16 T D / π (D⁴ − d⁴)."""

import json
import math
import random
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest

import fea
from fea.assessment.entries import Verdict
from fea.sweeps import search
from fea.sweeps.design import Margin, Trial

SHEAR = 16 * 500e3 * 40 / (math.pi * (40**4 - 20**4))
RANGE = "part.outer_diameter", ("25 mm", "8 cm")


def tube(**quantity):
    return fea.Case(
        title="<b>Tube</b>",
        part=fea.TubularShaft(outer_diameter=50, inner_diameter=20, length=200),
        material={"name": "steel"},
        load={"type": "torque", "on": "end_b", "value": "500 N*m"},
        quantity={"name": "shear", "field": "max_shear", "on": "outer", "limit": SHEAR} | quantity,
        study={"model": "section"},
    )


def assert_just_meets(found):
    assert (found.status, found.governs, found.unit) == ("found", "shear", "mm")
    assert 40 <= found.value <= 40.2
    shear = found.best.record.quantities["shear"]
    assert shear.value + shear.error <= SHEAR
    assert found.best.tolerance == 0.01 < found.trials[0].tolerance


def test_it_starts_from_the_hand_formula():
    found = fea.design(tube(), *RANGE)
    assert_just_meets(found)
    assert found.trials[0].value == pytest.approx(40, rel=0.02)
    assert len(found.trials) <= 3


def test_with_no_formula_it_starts_from_the_ends(monkeypatch):
    monkeypatch.setattr(search, "all_by_hand", lambda case: ())
    found = fea.design(tube(), *RANGE)
    assert_just_meets(found)
    assert [trial.value for trial in found.trials[:2]] == [25, 80]
    assert len(found.trials) <= 7


def test_a_load_is_raised_to_yield_where_no_stress_has_a_limit():
    case = fea.with_overrides(
        tube(limit=None), {"material.yield_strength": 3**0.5 * SHEAR, "part.outer_diameter": 40}
    )
    found = fea.design(case, "load.1.value", ["10 N*m", "5 kN*m"])
    assert found.unit == "N·m"
    assert 494 <= found.value <= 500


@pytest.mark.parametrize(("between", "status"), [((45, 60), "all_pass"), ((25, 35), "none_pass")])
def test_it_says_when_every_value_works_or_none(between, status):
    found = fea.design(tube(), RANGE[0], between)
    assert (found.status, found.value) == (status, None)
    assert {*between} <= {trial.value for trial in found.trials} and len(found.trials) <= 4


@pytest.mark.parametrize("kind", ["power", "offset", "step", "two limits"])
def test_the_verdict_is_right_with_noisy_studies_and_a_wrong_formula(kind):
    counts = []
    for seed in range(300):
        draw = random.Random(seed)
        tolerance, power = draw.choice([0.002, 0.01, 0.05]), draw.choice([-3, -1, -0.3, 1, 2])
        root, (factor, bend) = math.exp(draw.uniform(-0.3, 2.3)), (draw.uniform(0.7, 1.3) for _ in "ab")

        def true(x, root=root, power=power):
            plain = (x / root) ** power
            shapes = {"offset": 0.7 + 0.3 * plain, "step": plain * (1.15 if plain > 1 else 0.85)}
            return (shapes | {"two limits": max(plain, 0.93 * plain ** (1 / 8))}).get(kind, plain)

        case = fea.with_overrides(tube(), {"study.tolerance": f"{100 * tolerance} %"})
        searching = search._Search(case, "key", "length", 1.0, 7.0, {}, print)
        by_hand = [math.log(factor * true(x) ** bend) for x in np.geomspace(1, 7, search._HAND_POINTS)]
        vars(searching)["_by_hand"] = np.array(by_hand) * (seed % 2)

        def study(place, asked, searching=searching, draw=draw, true=true):
            value = searching._value(place)
            band = asked * draw.uniform(0.1, 1) * true(value)
            margin = Margin(true(value) + band * draw.uniform(0.4, 1.6), band, "q")
            searching.trials.append((place, Trial(value, asked, margin, SimpleNamespace(verdict=Verdict()))))
            return searching.trials[-1][1]

        searching._study = study
        status, (least, most) = searching.run(), sorted([true(1), true(7)])
        counts.append(len(searching.trials))
        if status != "found":
            assert most <= 1 if status == "all_pass" else least > 1 - 2 * tolerance, seed
        elif kind == "step":
            assert true(searching.best.value) <= 1 and searching.best.value == pytest.approx(root, rel=0.1), (
                seed
            )
        else:
            assert 1 - 4 * tolerance <= true(searching.best.value) <= 1, seed
    assert np.mean(counts) < (9 if kind == "step" else 6)


def test_it_goes_on_after_ctrl_c(tmp_path):
    def press(text):
        if text.startswith("Study 2") and "Mesh 2" in text:
            raise KeyboardInterrupt

    first = fea.design(tube(), *RANGE, tmp_path, progress=press)
    assert (first.status, first.value, len(first.trials)) == ("interrupted", None, 1)
    second = fea.design(tube(), *RANGE, tmp_path)
    assert_just_meets(second)
    assert [trial.reused for trial in second.trials[:2]] == [True, False]
    assert json.loads((tmp_path / "design.json").read_text())["value"] == second.value
    assert (tmp_path / "earlier" / "1" / "design.json").is_file()
    page = (tmp_path / "report.html").read_text()
    assert "&lt;b&gt;Tube" in page and "<svg" in page


@pytest.mark.parametrize(
    ("case", "key", "between", "message"),
    [
        (tube(limit=None), *RANGE, "no limit to meet"),
        (tube(), "part.outer_diamter", (30, 50), "Did you mean 'outer_diameter'"),
        (tube(), RANGE[0], (30, "3 cm"), "both ends"),
        (tube(), RANGE[0], (10, 50), "part.inner_diameter"),
        (tube(), RANGE[0], ("30 MPa", 50), "is for a stress"),
        (tube(), "study.max_dofs", (1000, 9000), "no size, load or other continuous value"),
    ],
)
def test_bad_input(case, key, between, message):
    with pytest.raises(fea.InputError, match=message):
        fea.design(case, key, between)


def test_the_command_finds_a_keyways_fillet_radius(tmp_path):
    """An independent solution gives 184.2 MPa for a radius of 0.4 mm."""
    case = Path(__file__).parents[1] / "acceptance" / "keyed-section.toml"
    words = ["design", case, "--vary", "part.fillet_radius", "--between", "0.2", "0.8 mm", "--json"]
    words += ["--set", "quantity.fillet_shear.limit=184.2 MPa"]
    done = subprocess.run(
        [sys.executable, "-m", "fea", *words], cwd=tmp_path, capture_output=True, encoding="utf-8"
    )
    assert done.returncode == 0, done.stderr
    found = json.loads(done.stdout)
    assert 0.40 <= found["value"] <= 0.41
    assert len(found["trials"]) <= 6
