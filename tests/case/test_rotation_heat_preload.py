"""Speeds, temperatures and load cases as they are typed."""

import math

import pytest

import fea
from fea.case.formatting import Units
from fea.case.loads import LoadState
from fea.case.plausibility import plausibility_warnings
from fea.case.units import parse

PULL = {"type": "force", "on": "end_b", "value": [0, 0, 1000], "group": "pull"}
HOT = {"type": "temperature", "value": "120 °C", "group": "hot"}
SPIN = {"type": "rotation", "value": "100 rad/s", "group": "spin"}
BOLT = {"type": "preload", "on": "outer", "value": "1 kN"}
PEAK = {"name": "peak", "field": "von_mises", "on": "outer"}
BARE = {"youngs_modulus": 210e3, "poisson_ratio": 0.3}
TWO = [{"name": "a", "factors": {"pull": 1}}, {"name": "b", "factors": {"pull": -2}}]


def tube(**changes):
    part = fea.TubularShaft(outer_diameter=40, inner_diameter=20, length=100)
    tables = {"part": part, "material": {"name": "Ck45"}, "support": {"type": "fixed", "on": "end_a"}}
    return fea.Case(**tables | {"load": [PULL]} | changes)


@pytest.mark.parametrize(
    ("kind", "value", "spellings"),
    [
        (
            "speed",
            200 * math.pi,
            "6000 rpm|6000 1/min|6 000 1/min|6000/min|6000 min⁻¹|100 Hz|628.3185307 rad/s",
        ),
        ("temperature", 100, "100 °C|100°C|100 degC|100 ℃|212 °F|212 F|373.15 K"),
        ("temperature", -40, "−40 °C|-40 °F"),
        ("expansion", 18e-6, "18e-6 /K|18e-6 1/°C|10e-6/°F|18 × 10⁻⁶ K⁻¹|18 µm/(m·K)|10 ppm/°F"),
        ("conductivity", 17.307347, "17.307347 W/(m K)|17.307347 W/mK|10 BTU/(h·ft·°F)"),
        ("temperature_gradient", 0.5, "500 K/m|0.5 °C/mm|22.86 °F/in"),
    ],
)
def test_spellings(kind, value, spellings):
    assert [parse(text, kind) for text in spellings.split("|")] == pytest.approx(
        [value] * (spellings.count("|") + 1)
    )


def test_a_temperature_and_its_band_are_shown_each_by_its_own_rule():
    assert Units("us").amount(100, "°C", 1.0) == "212.0 ± 1.8 °F"
    assert Units({"temperature": "K"}).amount(100.05, "°C", 1.0) == "373.2 ± 1.0 K"


def test_a_factor_scales_a_force_the_square_of_a_speed_and_the_rise_of_a_temperature():
    always = {"type": "gravity", "value": [0, "-1 g", 0]}
    cases = [
        {"name": "Hard", "factors": {"pull": -2, "hot": 0.5, "spin": 4}},
        {"name": "rest", "factors": {}},
    ]
    case = tube(load=[PULL, HOT, SPIN, always], load_case=cases)
    values = [load.value for load in case.loads_in(LoadState("hard")).values()]
    assert values[:3] == [(0, 0, -2000), 70, 200]
    assert list(case.loads_in(LoadState("rest"))) == [4]
    assert fea.with_overrides(case, {}) == case
    assert fea.with_overrides(case, {"load_case.hard.factors.pull": 3}).load_cases[0].factors["pull"] == 3


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        (
            {"load_case": [{"name": "a", "factors": {"pul": 1}}]},
            r"load_case.1.factors.pul: no load .* 'pull'",
        ),
        ({"load_case": TWO[:1] * 2}, "load_case.2.name: 'a' is used twice"),
        ({"load_case": TWO, "quantity": [PEAK | {"load_case": "c"}]}, "quantity.1.load_case: there is no"),
        ({"load_case": TWO, "quantity": [PEAK | {"limit": {"a": 1}}]}, "quantity.1.limit: has none for 'b'"),
        ({"load_case": TWO, "fatigue": {}}, "fatigue.load_case: is missing"),
        (
            {"load_case": TWO, "fatigue": {"between": ["a", "c"]}},
            "fatigue.between: there is no load case 'c'",
        ),
        ({"load": [HOT | {"value": "-300 °C"}]}, "load.1.value: .* below absolute zero"),
        ({"load": [HOT | {"value": "-5 K"}]}, "load.1.value: .* below absolute zero"),
        ({"load": [HOT | {"value": "0"}]}, "load.1.value: 0 has no unit"),
        (
            {"load": [HOT], "load_case": [{"name": "a", "factors": {"hot": -9}}]},
            "factors.hot: .* absolute zero",
        ),
        ({"study": {"reference_temperature": "-500 °F"}}, "study.reference_temperature: .* absolute zero"),
        ({"load": [HOT], "material": BARE}, "material.thermal_expansion: is missing"),
        ({"material": BARE | {"thermal_expansion": "12 /K"}}, "material.thermal_expansion: is over"),
        ({"load": [HOT, HOT]}, "load.2: gives a region a second temperature"),
        ({"load": [SPIN], "material": BARE}, "material.density: is missing, so the rotation"),
        ({"load": [SPIN | {"value": "100 1/s"}]}, "load.1.value: .* rpm, 1/min or rad/s"),
        ({"load": [SPIN, SPIN | {"on": "shaft"}]}, "load.2: gives a region a second rotation"),
        ({"load": [SPIN], "study": {"model": "section"}}, "load.1.type: the section model .* rotation"),
        (
            {"load": [SPIN], "load_case": [{"name": "a", "factors": {"spin": -1}}]},
            "factors.spin: is negative",
        ),
        ({"load": [BOLT | {"value": "-1 kN"}]}, "load.1.value: must be a tension"),
        ({"load": [PULL, BOLT | {"step": 2}]}, "load.2.step: must be 1"),
        (
            {"load": [BOLT], "study": {"model": "plane_strain"}},
            "load.1.type: the plane_strain model has no bolts",
        ),
        ({"quantity": [PEAK | {"field": "temperature"}]}, "quantity.1.field: 'temperature' needs"),
    ],
)
def test_bad_input_names_its_key(changes, message):
    with pytest.raises(fea.InputError, match=message):
        tube(**changes)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"load": [HOT | {"value": "80 K"}]}, "If you meant a change"),
        ({"load": [BOLT, PULL]}, "load.2.step: the force acts while the bolts are tightened"),
        ({"load": [PULL, SPIN], "load_case": TWO}, "load.2.group: no load case has a factor for 'spin'"),
    ],
)
def test_a_likely_slip_is_warned_of(changes, words):
    (warning,) = plausibility_warnings(tube(**changes))
    assert words in warning
