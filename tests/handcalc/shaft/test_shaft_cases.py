"""The built-in shaft cases give the theses' hand figures, or the test says why not."""

import math

import pytest
from pytest import approx

import fea
from fea.case.reading import case_tables
from fea.report.conclusion import conclude
from fea.results.ranking import rank_result

CASES = (
    "tubular-shaft",
    "keyed-shaft-42",
    "keyed-shaft-42-wall",
    "keyed-shaft-50",
    "wheel-axle",
    "chain-shaft",
    "hoist-shaft-s1",
    "hoist-shaft-s2",
)


def edited(name, edit):
    tables = case_tables(fea.load_case(name))
    tables = {key: table for key, table in tables.items() if key not in ("assumed", "format")}
    edit(tables)
    return fea.Case(**tables)


@pytest.mark.parametrize(
    ("case", "names", "tolerance"),
    [
        ("tubular-shaft", ["shear"], 3e-4),
        ("keyed-shaft-42", ["fillet_shear", "floor_shear", "rim_peak", "nominal_shear"], 3e-3),
        (
            "keyed-shaft-50",
            ["fillet_shear", "floor_shear", "rim_principal", "nominal_shear", "key_pressure"],
            3e-3,
        ),
        # The thrust acts 3 mm off the supports' axis, which the thesis leaves out.
        ("wheel-axle", ["wall_a_reaction", "wall_b_reaction", "wall_a_pressure", "wall_b_pressure"], 7e-3),
        ("chain-shaft", ["spline_1_pressure", "spline_2_pressure", "span_deflection"], 0.01),
        ("hoist-shaft-s1", ["bearing_a_reaction", "bending_moment", "fatigue_strength"], 2e-3),
        ("hoist-shaft-s1", ["keyway_2_amplitude", "keyway_2_mean"], 2e-3),
        ("hoist-shaft-s1", ["keyway_2_fatigue"], 0.05),  # printed to one digit
        (
            "hoist-shaft-s2",
            ["bush_a_reaction", "bush_b_reaction", "shoulder_2_moment", "fatigue_strength"],
            2e-3,
        ),
        ("hoist-shaft-s2", ["bush_a_reaction_rope_in_middle", "shoulder_2_moment_rope_in_middle"], 2e-3),
        # The thesis has 601 N·m at one keyway and 597 at its mirror image.
        ("hoist-shaft-s2", ["keyway_1_amplitude", "keyway_1_mean", "keyway_1_fatigue"], 8e-3),
    ],
)
def test_published_hand_figures(by_hand, case, names, tolerance):
    lines = by_hand(fea.load_case(case))
    assert [lines[n].value for n in names] == approx(
        [lines[n].published[0].value for n in names], rel=tolerance
    )


def test_the_axle_s_moment_is_the_thesis_s_with_the_load_at_one_point(by_hand):
    def narrow(tables):
        tables["part"]["seat"].append({"name": "point", "start": 93.75, "length": 0.2})
        tables["load"] = [tables["load"][0] | {"on": "point"}]

    lines = by_hand(edited("wheel-axle", narrow))
    assert (lines["bending_moment"].value, lines["seat_von_mises"].value) == approx((41118, 102.3), rel=2e-3)


def test_a_calculation_with_a_published_figure_is_kept_for_each_load_case(by_hand):
    lines = by_hand(fea.load_case("wheel-axle"))
    normal, rare = lines["wall_a_reaction"], lines["wall_a_reaction_exceptional"]
    assert (normal.load_case, rare.load_case, rare.published) == ("normal", "exceptional", ())
    assert rare.value / normal.value == approx(1045 / 957.9, rel=1e-5)
    assert lines["step_3_pressure"].value == approx(1045e3 / (160 * 84), rel=1e-4)  # the worst
    assert (lines["seat_von_mises"].load_case, lines["seat_von_mises"].at_most) == ("normal", 275)


def test_s2_s_drum_is_bent_most_with_the_rope_in_its_middle(by_hand):
    line = by_hand(fea.load_case("hoist-shaft-s2", {"part.seat.8.start": 187.35, "part.seat.8.length": 0.2}))
    assert line["bending_moment_rope_in_middle"].value == approx(2118, rel=2e-3)


def test_the_key_pressure_under_the_continuous_load():
    lines = {
        line.name: line for line in fea.hand(fea.load_case("keyed-shaft-50", {"load.1.value": "543 N*m"}))
    }
    assert lines["key_pressure"].value == approx(73.9, abs=0.05)
    assert lines["key_pressure"].published[-1].value == 73.9


def test_a_shoulder_that_a_spline_cuts_is_outside_the_fit(by_hand):
    earlier = {"part.step.2.length": 480, "part.spline.1.start": 1330}
    assert "cuts through" in by_hand(fea.load_case("chain-shaft"))["shoulder"].outside_range
    assert not by_hand(fea.load_case("chain-shaft", earlier))["shoulder"].outside_range


def test_what_rests_on_an_unconfirmed_fit_says_so(by_hand):
    s2, one = by_hand(fea.load_case("hoist-shaft-s2")), fea.load_case("keyed-shaft-42", {"part.keyways": 1})
    marked = [s2[name] for name in ("shoulder_2_mean", "shoulder_2_fatigue", "shoulder_2_principal")]
    marked += [by_hand(fea.load_case("chain-shaft"))[f"governing_{name}"] for name in ("notch", "fatigue")]
    marked += [by_hand(one)[name] for name in ("floor_shear", "twist")]
    assert all("unconfirmed" in line.note for line in marked)
    assert "unconfirmed" not in s2["shoulder_2_amplitude"].note + s2["keyway_1_fatigue"].note
    assert "unconfirmed" not in by_hand(fea.load_case("keyed-shaft-42"))["floor_shear"].note


def test_the_chain_shaft_s_moment_is_an_erratum(by_hand):
    def narrow(tables):
        for seat, z in zip(tables["part"]["seat"][2:], (410, 547, 684), strict=True):
            seat.update(start=z - 0.1, length=0.2)

    lines = by_hand(edited("chain-shaft", narrow))
    assert lines["bending_moment"].value == approx(437.47e3, rel=1e-4)  # published: 436.23
    assert lines["span_deflection"].value == approx(0.0412, abs=5e-5)


def test_s1_in_the_steel_that_the_thesis_chose(by_hand):
    line = by_hand(edited("hoist-shaft-s1", lambda t: t.update(material={"name": "34CrNiMo6"})))[
        "keyway_2_fatigue"
    ]
    assert line.value == approx(1.2, abs=0.05)
    usual = float(line.note.partition("Basquin's gives ")[2].split()[0])
    assert usual == approx(1 / (225 / 322 + 169.5 / 610), abs=0.01)


def test_s2_s_shoulder_differs_by_its_chart_readings_alone(by_hand):
    lines = by_hand(fea.load_case("hoist-shaft-s2"))
    assert lines["shoulder_2_amplitude"].value * 2.8 / 3.26 == approx(56.4, rel=3e-3)
    assert "transverse force of 24994 N" in lines["shoulder_2_fatigue"].note
    assert lines["shoulder_2_mean"].value * 2.2 / 2.08 == approx(78.2, rel=3e-3)


@pytest.mark.heavy
@pytest.mark.parametrize("name", CASES)
def test_the_case_converges(name):
    result = fea.run(case := fea.load_case(name))
    assert case.study.tolerance <= 0.02
    assert {quantity.status for quantity in result.quantities.values()} == {"converged"}
    assert result.equilibrium < 1e-5
    # Peterson's chart is for a deeper keyway than that of the Ø50 shaft.
    # The fit for S2's shoulder is for pure bending, and 25 kN of shear passes through it.
    why = {"keyed-shaft-50": "0.090 d deep", "hoist-shaft-s2": "transverse force"}
    assert result.passed == (name not in (*why, "hoist-shaft-s1"))
    # The thesis too finds that S1 fails in fatigue, in this steel.
    assert (result.verdict.status == "fails") == (name == "hoist-shaft-s1")
    assert why.get(name, "") in " ".join(conclude(result.record, rank_result(result.record)).remarks)
    if name == "keyed-shaft-42":  # NGSolve, with curved elements of high order
        assert result.quantities["fillet_shear"].value == approx(194.7, rel=0.01)
        assert result.quantities["fillet_von_mises"].value == approx(math.sqrt(3) * 194.7, rel=0.01)
        assert result.quantities["rim_peak"].checks[0].verdict == "agrees"


@pytest.mark.heavy
def test_the_wall_of_the_chart_s_own_keyway_has_peterson_s_figure_and_its_edge_has_less():
    shape = {"part.keyways": 1, "part.keyway_width": 10.5, "part.keyway_depth": 5.917}
    case = fea.load_case("keyed-shaft-42", shape)
    wall = case.quantities[-1]
    edge = wall.model_copy(update={"name": "edge", "on": ("keyway_rim_end",)})
    found = fea.run(case.model_copy(update={"quantities": (wall, edge)})).quantities
    assert found["rim_peak"].value == approx(3.4 * 58.43, rel=0.05)
    assert found["edge"].value < 0.95 * found["rim_peak"].value
    assert "keyway_wall_end" in found["edge"].checks[0].note
