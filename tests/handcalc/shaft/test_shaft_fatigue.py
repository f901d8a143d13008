import math

import pytest
from pytest import approx

import fea
from fea import handcalc
from fea.assessment.entries import QuantityResult
from fea.handbook import endurance, fatigue, tipton
from fea.handcalc.shaft.statics import statics_of

STEPPED = {"steps": [(60, 180), (45, 180, 2.5)]}
TORQUE, BEND = ("torque", "end_b", "850 N*m"), ("moment", "end_b", ["400 N*m", 0, 0])
BENDING, SHEAR = 400e3 * 32 / (math.pi * 45**3), 850e3 * 16 / (math.pi * 45**3)
Q, QS = (fatigue.notch_sensitivity(2.5, 590, torsion=torsion).value for torsion in (False, True))
LIMIT = endurance.endurance_limit(590, endurance.marin(590, 45)).value


def converged(value):
    status = "converged" if value else "singular"
    return QuantityResult(value=value, error=1.0, unit="MPa", location=None, status=status, history=())


def test_bending_alternates_and_torque_is_steady(shaft, by_hand):
    lines = by_hand(shaft(TORQUE, BEND, fatigue={"at_least": 3}, **STEPPED))
    kt, kts = (tipton.shoulder(loading, 1, 60, 45, 2.5).factor for loading in ("bending", "torsion"))
    amplitude, mean = (1 + Q * (kt - 1)) * BENDING, 3**0.5 * (1 + QS * (kts - 1)) * SHEAR
    assert (lines["shoulder_1_amplitude"].value, lines["shoulder_1_mean"].value) == approx((amplitude, mean))
    assert lines["shoulder_1_fatigue"].value == approx(1 / (amplitude / LIMIT + mean / 590))
    assert lines["shoulder_1_fatigue"].exceeded
    assert lines["shoulder_1_first_cycle"].value == approx(330 / (amplitude + mean))
    spectrum = [{"factor": 1, "cycles": 1e6}, {"factor": 2, "cycles": 1e3}]
    lines = by_hand(shaft(TORQUE, BEND, fatigue={"spectrum": spectrum}, **STEPPED))
    assert lines["shoulder_1_first_cycle"].value == approx(330 / (amplitude + mean) / 2)


def test_the_factor_from_converged_stresses(shaft):
    case = handcalc.completed(shaft(TORQUE, BEND, fatigue={}, **STEPPED))
    assert handcalc.completed(case) == case
    assert [load.group for load in case.loads] == ["steady", "alternating"]
    results = {"shoulder_1_alternating": converged(90), "shoulder_1_steady": converged(130)}
    line = next(line for line in handcalc.calculations(case, results) if line.name == "shoulder_1_fatigue_fe")
    amplitude, mean = BENDING + Q * (90 - BENDING), 3**0.5 * SHEAR * (1 - QS) + QS * 130
    assert line.value == approx(1 / (amplitude / LIMIT + mean / 590))
    assert line.error == approx(line.value**2 * (Q / LIMIT + QS / 590), rel=0.02)
    singular = handcalc.calculations(case, results | {"shoulder_1_steady": converged(None)})
    assert "shoulder_1_fatigue_fe" not in [line.name for line in singular]


def test_a_helical_gear_s_force_is_split_without_changing_it(shaft, on_bearings):
    tooth = {"type": "force", "on": "gear", "value": [1000, -400, 300], "at": [0, 100, 500]}
    stated = shaft(tooth, fatigue={}, **on_bearings)
    case = handcalc.completed(stated)
    for z in (300, 700):
        whole, alternating, steady = (
            statics_of(case, group).forces(z) for group in (None, "alternating", "steady")
        )
        assert whole == approx(statics_of(stated).forces(z))
        assert (alternating.torque, alternating.axial, steady.moment) == (0, 0, 0)


def test_a_reversing_torque_may_be_named_alternating(shaft, by_hand):
    torque = {"type": "torque", "on": "end_b", "value": "850 N*m", "group": "alternating"}
    lines = by_hand(shaft(torque, steps=[(45, 500)], fatigue={}))
    assert (lines["plain_amplitude"].value, lines["plain_mean"].value) == approx((3**0.5 * SHEAR, 0))


def test_a_group_that_mixes_the_two_is_refused(shaft):
    force = {"type": "force", "on": "end_b", "value": [0, 100, 100], "group": "gear"}
    quantity = {"name": "q", "field": "von_mises", "on": "shoulder_1", "group": "gear"}
    with pytest.raises(fea.InputError, match="group 'gear'"):
        fea.hand(shaft(force, fatigue={}, quantity=[quantity], **STEPPED))


def test_a_keyway_away_from_the_plane_of_bending_gets_no_factor_from_elements(shaft, by_hand):
    def lines(angle):
        keyway = {"keyway": [{"start": 400, "length": 60, "angle": f"{angle} deg"}]}
        case = handcalc.completed(shaft(BEND, features=keyway, fatigue={}))
        return {
            line.name: line for line in handcalc.calculations(case, {"keyway_1_alternating": converged(150)})
        }

    facing, off_plane = lines(0), lines(90)
    assert off_plane["keyway_1_fatigue"].value == facing["keyway_1_fatigue"].value
    assert "keyway_1_fatigue_fe" in facing
    assert "keyway_1_fatigue_fe" not in off_plane
    assert 'angle = "0 deg"' in off_plane["keyway_1_fatigue"].note


def test_a_sharp_shoulder_is_never_passed_over_in_silence(shaft, by_hand):
    lines = by_hand(shaft(BEND, steps=[(60, 180), (45, 180)], fatigue={}))
    assert "shoulder_1, which is sharp" in lines["governing_fatigue"].outside_range


def test_fatigue_is_for_shafts():
    case = fea.load_case("meander-carrier").model_copy(update={"fatigue": fea.Fatigue()})
    with pytest.raises(fea.InputError, match="turning shaft"):
        fea.hand(case)


def test_a_run_gives_both_factors(shaft):
    pull = {"type": "force", "on": "end_b", "value": [0, 0, 5e4], "group": "alternating"}
    result = fea.run(shaft(TORQUE, pull, fatigue={}, study={"model": "axisymmetric"}, **STEPPED))
    lines = {line.name: line for line in result.record.hand}
    by_fit, by_elements = lines["shoulder_1_fatigue"].value, lines["shoulder_1_fatigue_fe"].value
    # The fit's principal stress is up to 13 % above the von Mises stress in the fillet.
    assert by_fit < by_elements < 1.13 * by_fit
    assert 0 < lines["shoulder_1_fatigue_fe"].error < 0.02 * by_elements
