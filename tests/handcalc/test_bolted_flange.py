"""The bolted flange, against statics and VDI 2230's tables."""

import math

import pytest
from pytest import approx

import fea

SHEARED = {
    "contact.1.friction": 0.15,
    "load": [
        {"type": "force", "on": "upper_end", "value": [3e3, 0, 80e3]},
        {"type": "torque", "on": "upper_end", "value": "1 kN*m"},
    ],
}


def by_hand(changes):
    return {line.name: line for line in fea.hand(fea.load_case("bolted-flange", changes))}


def test_the_volume_is_that_of_its_dimensions():
    found = fea.inspect(fea.load_case("bolted-flange", {"part.fillet_radius": 0, "part.bolt_count": 5}))
    flange, pipe = (150**2 - 63.5**2 - 5 * 13.5**2) * 20, (76.1**2 - 63.5**2) * 76.1
    assert found.geometry.volumes == approx([math.pi / 4 * (flange + pipe)] * 2)
    assert len(found.geometry.regions["holes"].faces) == 10


@pytest.mark.parametrize(
    ("key", "value"),
    [("bolt_circle", 95), ("flange_diameter", 125), ("bolt_count", 30), ("bolt_count", 1), ("length", 22)],
)
def test_a_flange_that_cannot_be_made_names_its_key(key, value):
    with pytest.raises(fea.InputError, match=f"part.{key}"):
        fea.load_case("bolted-flange", {f"part.{key}": value})


def test_a_side_force_adds_its_moment_to_the_most_loaded_bolt():
    lines = by_hand(SHEARED)
    assert lines["load_per_bolt"].value == approx(80e3 / 8 + 4 * 3e3 * 102.1 / (8 * 115))
    assert lines["slip_force"].at_least == approx(3e3 + 1e6 / 57.5)
    assert not any(line.exceeded for line in lines.values())


@pytest.mark.parametrize(
    ("changes", "name"),
    [
        ({"load.1.value.3": "400 kN"}, "load_per_bolt"),
        ({"bolt.1.torque": "95 N*m"}, "thread_stress"),
        ({"material.limiting_pressure": 400}, "head_pressure"),
        (SHEARED | {"contact.1.friction": 0.08}, "slip_force"),
    ],
)
def test_each_check_can_fail_by_hand(changes, name):
    assert by_hand(changes)[name].exceeded


def test_the_tabled_torque_takes_the_thread_to_nine_tenths_of_its_strength():
    assert by_hand({"bolt.1.torque": "84 N*m"})["thread_stress"].value == approx(576, rel=0.02)


@pytest.mark.heavy
def test_the_bolts_carry_the_pull_and_the_clamp_force():
    result = fea.run("bolted-flange")
    force, clamp = (result.quantities[name].value for name in ("bolt_force", "clamp_force"))
    assert 8 * force - clamp == approx(100e3, rel=0.01)
    assert result.verdict.status == "holds"
    # The load enters between the heads, so until the flanges pry a bolt gets less of it than in the diagram.
    hand = {name: line.value for name, line in by_hand({}).items()}
    assert 0 < hand["bolt_force"] - force < hand["joint_constant"] * hand["load_per_bolt"]
