"""Each failure mode against a closed form, on bars that solve in a moment."""

import math

import pytest
from pytest import approx

import fea
from fea.errors import InputError

AREA = math.pi * 10**2
STEEL = {"youngs_modulus": 200e3, "poisson_ratio": 0.3, "yield_strength": 300, "tensile_strength": 450}


def pull(stress, **more):
    return {"type": "force", "on": "end_b", "value": [0, 0, stress * AREA], **more}


def rod(*loads, **tables):
    """Ø20 × 200, in uniform stress."""
    usual = {
        "part": {"type": "tubular_shaft", "outer_diameter": 20, "length": 200},
        "material": STEEL,
        "support": {"type": "symmetry", "on": "end_a"},
        "load": list(loads),
        "quantity": {"name": "stretch", "field": "displacement_z", "on": "end_b"},
        "study": {"model": "axisymmetric"},
    }
    return fea.Case(**usual | tables)


def summary(case):
    verdict = fea.run(case).verdict
    return verdict.status, verdict.governs, verdict.least and verdict.least.factor


@pytest.mark.parametrize(
    ("stress", "require", "expected"),
    [
        (200, {}, ("holds", "yield", 1.5)),
        (200, {"yield": 1.6}, ("fails", "yield", 1.5)),
        (200, {"rupture": 2.5}, ("fails", "rupture", 2.25)),
        (375, {}, ("yields", "yield", 0.8)),
        (500, {}, ("fails", "rupture", 0.9)),
        (300, {}, ("too_close", "yield", 1)),
        (200, {"resonance": 3}, ("not_shown", "resonance", 1.5)),
    ],
)
def test_the_strengths_are_judged_though_no_stress_is_asked(stress, require, expected):
    assert summary(rod(pull(stress), require=require)) == (*expected[:2], approx(expected[2], rel=1e-3))


def test_with_no_strength_there_is_no_criterion():
    assert summary(rod(pull(100), material={"name": "steel"})) == ("no_criterion", None, None)


def test_an_earlier_step_counts():
    verdict = fea.run(rod(pull(375), pull(-300, step=2))).verdict
    assert (verdict.status, verdict.least.step, verdict.least.factor) == ("yields", 1, approx(0.8, rel=1e-3))


@pytest.mark.parametrize("sign", [1, -1])
def test_a_limit_reads_the_larger_end_of_a_signed_field(sign):
    asked = {"name": "motion", "field": "displacement_z", "on": "outer", "limit": 0.05}
    result = fea.run(rod(pull(100 * sign), quantity=asked))
    assert result.quantities["motion"].value == approx(0.1 * sign, rel=1e-3)
    assert (result.verdict.status, result.verdict.least.factor) == ("fails", approx(0.5, rel=1e-3))


@pytest.mark.parametrize(("stress", "status"), [(100, "holds"), (60, "fails"), (-100, "fails")])
def test_a_lower_bound(stress, status):
    asked = {"name": "tension", "field": "stress_zz", "on": "gauge", "at_least": 80}
    verdict = fea.run(rod(pull(stress), quantity=asked)).verdict
    assert (verdict.status, verdict.governs) == (status, "limit")


@pytest.mark.parametrize(
    ("celsius", "material", "expected"),
    [
        (300, {}, ("yields", "yield", 0.613 * 1.5)),  # EN 1993-1-2, table 3.1
        (300, {"strength_temperature": "300 °C"}, ("holds", "yield", 1.5)),
        (-80, {}, ("not_shown", "yield", 1.5)),
        (150, {"youngs_modulus": 110e3}, ("not_shown", "yield", 1.5)),
    ],
)
def test_a_strength_is_that_at_the_parts_temperature(celsius, material, expected):
    heat = {"type": "temperature", "value": f"{celsius} °C"}
    material = STEEL | {"thermal_expansion": "12e-6 /K"} | material
    assert summary(rod(pull(200), heat, material=material)) == (*expected[:2], approx(expected[2], rel=1e-3))


def test_a_library_steel_is_weaker_in_a_large_size():
    """DIN 743: K1 = 1 − 0.34 lg(d / 16 mm)."""
    for size, factor in ((None, 1 - 0.34 * math.log10(20 / 16)), (160, 0.66)):
        material = {"name": "1.7225"} | ({"size": size} if size else {})
        assert summary(rod(pull(450), material=material))[2] == approx(2 * factor, rel=1e-3)


@pytest.mark.parametrize(
    ("material", "statuses"),
    [({"name": "6061-T6"}, {"not_shown"}), ({"name": "6061-T6", "endurance_limit": 95}, {"holds"})],
)
def test_only_steel_has_an_estimated_endurance_limit(material, statuses):
    cases = [{"name": name, "factors": {"pull": factor}} for name, factor in (("out", 1), ("back", -1))]
    case = rod(
        pull(30, group="pull"), material=material, load_case=cases, fatigue={"between": ["out", "back"]}
    )
    assert fea.run(case).verdict.modes["fatigue"].status in statuses


@pytest.mark.parametrize(("thicknesses", "status"), [(0.2, "holds"), (1.5, "not_shown")])
def test_a_clamped_plate_leaves_linear_theory_at_about_half_its_thickness(thicknesses, status):
    pressure = 2 * thicknesses * 64 * 200e3 * 2**3 / (12 * 0.91) / 200**4
    case = fea.Case(
        part={"type": "disc", "diameter": 400, "thickness": 2},
        material=STEEL,
        support={"type": "fixed", "on": "rim"},
        load={"type": "pressure", "on": "end_b", "value": pressure},
        quantity={"name": "sag", "field": "displacement", "on": "end_a"},
        study={"model": "axisymmetric", "tolerance": "3 %"},
    )
    result = fea.run(case)
    assert result.verdict.status == status
    assert ("large_deflection" in result.record.warning_codes) == (status == "not_shown")


def test_a_cantilever_may_deflect_by_many_thicknesses():
    case = fea.Case(
        part={"type": "flat_bar", "length": 200, "width": 2, "thickness": 10},
        material=STEEL,
        support={"type": "fixed", "on": "end_a"},
        load={"type": "force", "on": "end_b", "value": [0, 3, 0]},
        quantity={"name": "sag", "field": "displacement", "on": "end_b"},
        study={"model": "plane_stress", "tolerance": "3 %"},
    )
    result = fea.run(case)
    assert result.quantities["sag"].value == approx(6, rel=0.02)
    assert result.verdict.status == "holds"


def test_each_body_has_its_own_strength():
    case = fea.Case(
        part={"type": "press_fit", "diameter": 40, "hub_diameter": 80, "hub_length": 20},
        material=[
            STEEL | {"on": "hub", "yield_strength": 400},
            STEEL | {"on": "shaft", "yield_strength": 50},
        ],
        contact={"between": ["shaft_seat", "hub_bore"], "interference": 0.015},
        quantity={"name": "hub", "field": "von_mises", "on": "hub"},
        study={"model": "axisymmetric"},
    )
    result, pressure = fea.run(case), 200e3 * 0.015 / 20 * 0.375
    assert result.quantities["hub"].safety.allowed == 400
    assert (result.verdict.status, result.verdict.least.factor) == ("yields", approx(50 / pressure, rel=0.02))


def test_a_design_is_found_between_two_ends_that_fail():
    asked = {"name": "tension", "field": "stress_zz", "on": "gauge", "at_least": 150}
    found = fea.design(rod(pull(100), quantity=asked), "load.1.value.3", (20 * AREA, 900 * AREA))
    assert found.status == "found" and 150 <= found.value / AREA <= 300


@pytest.mark.parametrize(
    ("tables", "words"),
    [
        ({"require": {"yield": 2}, "material": {"name": "steel"}}, "require.yield: no material has"),
        ({"require": {"slip": 2}}, "require.slip: is for a press fit"),
        ({"require": {"yield": 0}}, "yield"),
        ({"material": STEEL | {"family": "wood"}}, "family"),
    ],
)
def test_what_cannot_be_judged_is_refused(tables, words):
    with pytest.raises(InputError, match=words):
        rod(pull(100), **tables)


def test_a_group_of_temperatures_is_not_read_by_itself():
    loads = [
        {"type": "temperature", "on": end, "value": f"{celsius} °C", "group": end}
        for end, celsius in (("end_a", 120), ("end_b", 20))
    ]
    asked = {"name": "stress", "field": "stress_zz", "on": "outer", "group": "end_a"}
    with pytest.raises(InputError, match="only some of the temperatures"):
        fea.run(rod(*loads, quantity=asked, material={"name": "steel"}))


def test_the_title_block_keeps_the_users_text_as_text(tmp_path):
    result = fea.run(rod(pull(100), document={"author": "<b>A</b>", "drawing": 4711, "revision": "C"}))
    result.save(tmp_path)
    page = (tmp_path / "report.html").read_text("utf-8")
    assert "&lt;b&gt;A&lt;/b&gt;" in page and "<b>A</b>" not in page
    assert all(
        text in page for text in ("4711", result.record.date, result.record.checksum[:12], "20 × 20 × 200")
    )
    assert fea.load_result(tmp_path).verdict == result.verdict
    assert fea.run(rod(pull(101))).record.checksum != fea.run(rod(pull(100))).record.checksum


def test_a_part_takes_units_from_python():
    assert fea.TubularShaft(outer_diameter="24 in", length="1,5 m") == fea.TubularShaft(
        outer_diameter=609.6, length=1500
    )
    with pytest.raises(InputError, match="outer_diameter"):
        fea.TubularShaft(outer_diameter="24 kg", length=100)


@pytest.mark.parametrize("model", ["solid", "axisymmetric"])
def test_the_overall_size_is_the_parts_own(model):
    steps = [{"diameter": 40, "length": 30}, {"diameter": 30, "length": 30, "fillet_radius": 4}]
    case = rod(pull(10), part={"type": "shaft", "step": steps}, study={"model": model, "sizes": [10]})
    assert fea.run(case).record.size == approx((40, 40, 60), rel=0.005)
