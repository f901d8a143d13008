"""The verdict and the table of spots."""

import io
from pathlib import Path

import pytest
from rich.console import Console

import fea
from fea.assessment.entries import Safety, Spot
from fea.case.formatting import Units
from fea.handcalc.lines import HandResult
from fea.report.conclusion import conclude, once_each
from fea.report.spot_table import spot_table
from fea.report.summary import print_hand_summary, print_summary
from fea.results.migration import stored_verdict
from fea.results.ranking import rank_result

COUNTERSHAFT = Path(__file__).parents[1] / "acceptance" / "countershaft.toml"


def printed(show, *arguments):
    console = Console(file=io.StringIO(), width=80, color_system=None)
    show(*arguments, console)
    return [line.rstrip() for line in console.file.getvalue().splitlines()]


def against(kind, factor, **more):
    return {
        "safety": Safety(against=kind, allowed=100.2 * factor, factor=factor, exceeded=factor < 1, **more)
    }


@pytest.fixture
def one(record):
    """The record with one stress that agrees with its hand value, and with changes to either."""

    def make(change=None, **more):
        shear = record.quantities["surface_shear"]
        quantity = shear.model_copy(update={"checks": shear.checks[:1], **(change or {})})
        changed = record.model_copy(
            update={"quantities": {"shear": quantity}, "hand": (), "warnings": (), **more}
        )
        return changed.model_copy(update={"verdict": stored_verdict(changed)})

    return make


def verdict(record):
    found = conclude(record, rank_result(record))
    return found.tone, found.sentence


SINGULAR = {"status": "singular", "value": None, "error": None, "checks": ()}
NO_FACTOR = {"allowed": 90, "factor": None, "exceeded": False}


@pytest.mark.parametrize(
    ("change", "tone", "words"),
    [
        ({}, "good", "It holds, with a safety factor of 1.74 against yield."),
        ({"safety": None}, "good", "There is no safety factor"),
        ({"status": "single_mesh"}, "caution", "not shown to hold: shear comes from one mesh"),
        ({"status": "unconverged"}, "bad", "not shown to hold: shear has not converged"),
        (
            against("yield", 0.996) | {"error": 0.1},
            "caution",
            "It yields: the safety factor is 0.99 against yield.",
        ),
        (against("limit", 0.9), "bad", "It does not hold: the safety factor is 0.90 against its limit."),
        (against("limit", 1.002, undecided=True), "caution", "too close to tell"),
        (
            SINGULAR | {"safety": Safety(against="yield", **NO_FACTOR)},
            "caution",
            "not shown to hold: shear is singular",
        ),
        (
            SINGULAR | {"safety": Safety(against="limit", **NO_FACTOR)},
            "bad",
            "not shown to hold: shear is singular",
        ),
    ],
)
def test_no_reservation_hides_behind_a_pass(one, change, tone, words):
    found, sentence = verdict(one(change))
    assert found == tone
    assert words in sentence


def test_a_body_that_yields_where_nothing_is_asked_does_not_hold(one):
    warning = "The von Mises stress in 'pin' reaches about 400 MPa, above its yield strength of 300 MPa."
    tone, sentence = verdict(one(warnings=(warning,), warning_codes=("above_yield",)))
    assert tone == "caution"
    assert sentence.startswith("It is not shown to hold: it yields where no quantity reads")


def test_a_higher_peak_that_nothing_reads_is_named(one):
    record = one(peaks=(Spot(location=(0, 0, 0), body="pin", regions=("pin_bore",), value=300),), date="")
    found = conclude(record, rank_result(record))
    assert found.sentence.startswith("It holds where it is checked")
    assert "about 300 MPa on pin_bore" in dict(found.facts)["Elsewhere"]


@pytest.mark.parametrize(
    ("by_hand", "converged", "shown"), [(1.6, 1.9, 1.9), (1.9, 1.4, 1.4), (1.4, 1.9, 1.4)]
)
def test_a_converged_fatigue_factor_stands_for_a_hand_one_that_passes(one, by_hand, converged, shown):
    lines = [
        HandResult(
            name=name, source="fatigue.goodman", value=value, unit="", at_least=1.5, spot="shear", role=name
        )
        for name, value in (("fatigue_by_hand", by_hand), ("fatigue_by_fe", converged))
    ]
    record = one(hand=tuple(lines))
    (spot,) = rank_result(record).spots
    assert (spot.factor.kind, spot.factor.value, spot.fails) == ("fatigue", shown, not record.passed)


def test_a_name_alone_makes_no_fatigue_factor(one):
    line = HandResult(name="shear_fatigue", source="user", value=0.5, unit="")
    ranking = rank_result(one(hand=(line,)))
    assert (ranking.others, ranking.spots[0].fails) == ((line,), False)


def test_a_requirement_on_a_size_is_met_or_not_and_gives_no_factor(one):
    def line(value):
        return (HandResult(name="track", source="rule", value=value, unit="mm", at_least=10),)

    assert verdict(one(hand=line(10.1)))[1] == verdict(one())[1]
    assert verdict(one(hand=line(9.9))) == ("bad", "It does not hold: track does not meet its requirement.")


def test_it_leads_with_the_verdict_and_lists_the_worst_first(record, tube):
    lines = [" ".join(line.split()) for line in printed(print_summary, record)]
    text = " ".join(lines)
    assert lines[2].startswith("It holds, with a safety factor of 1.01 against its limit.")
    rows = lines[lines.index("Spot FE ± error Hand FE − hand Safety factor") + 1 :]
    assert rows[:5] == [
        "key_pressure 88.25 MPa* 1.01 limit*",
        "surface_shear 100.1 ± 0.5 MPa 100 agrees +0.12 % 1.74 Tresca",
        "120 differs -16.6 %",
        "clamp_stress singular",
        "twist 0.003750 ± 0.000001 rad",
    ]
    assert text.count("A made-up warning.") == 1
    assert "grows without bound" in text
    assert tube.odd_text in text
    assert f"{tube.spike:.0f}" not in text


def test_a_warning_about_several_keys_is_given_once():
    warnings = [
        "quantity.a: It is near a clamp.",
        "No heat: none.",
        "quantity.b: It is near a clamp.",
        "No heat: none.",
    ]
    assert list(once_each(warnings)) == ["quantity.a, quantity.b: It is near a clamp.", "No heat: none."]


def test_two_formulas_for_one_spot_do_not_repeat_a_reason(one, record):
    differing = record.quantities["surface_shear"].checks[1]
    notes = ("The load is near. It is too deep.", "The load is near. It is too sharp.")
    changed = one({"checks": tuple(differing.model_copy(update={"note": note}) for note in notes)})
    remarks = conclude(changed, rank_result(changed)).remarks
    assert remarks == ("shear: The load is near. It is too deep.", "shear: It is too sharp.")


def test_a_narrow_table_gives_up_a_heading_before_the_hand_values(one):
    record = one()

    def headings(width):
        return [text for text, _ in spot_table(rank_result(record), Units.of(record.case), width=width)[0][0]]

    full = len("shear  100.1 ± 0.5 MPa  Hand  agrees +0.12 %  Safety factor")
    assert headings(full)[2:] == ["Hand", "FE − hand", "Safety factor"]
    assert headings(full - 1)[2:] == ["Hand", "FE − hand", "Safety"]
    assert headings(full - 4)[2:] == ["FE − hand", "Safety factor"]


def test_the_countershaft_by_hand_fits_one_screen():
    case = fea.load_case(COUNTERSHAFT)
    lines = printed(print_hand_summary, case, fea.hand(case))
    assert len(lines) <= 60 and max(map(len, lines)) <= 80
    assert lines[2].startswith("By hand, it does not hold: the safety factor is 1.44 in fatigue")
    factors = [float(line.split()[-2]) for line in lines if line.endswith(" fatigue")]
    assert len(factors) == 8 and factors == sorted(factors)
    assert [line.split()[0] for line in lines if line.endswith("fatigue not shown")] == ["groove_1"]


def test_a_case_with_no_formula_says_so():
    assert "No hand formula" in printed(print_hand_summary, None, [])[0]
