"""Coulomb friction and load steps, against statics and closed forms."""

import math
import re

import numpy as np
import pytest
from pytest import approx

from fea import InputError
from fea.contact.friction import Friction, limit_load

E, MU, WEIGHT = 210e3, 0.25, 10_000.0
MODELS = ["plane_stress", "solid"]
SOLVERS = ["tuned", "plain"]
ROUGH = [{"between": ["pad_bottom", "base_top"], "friction": MU}]
CLAMP = {"type": "fixed", "on": "base_bottom"}
PRESS = {"type": "force", "on": "pad_top", "value": [0, -WEIGHT, 0]}
REACTIONS = {axis: (f"reaction_force_{axis}", "base_bottom") for axis in "xz"}


@pytest.fixture(scope="module")
def pad(blocks):
    return blocks(base=((-10, -8, -5), (10, 0, 5)), pad=((-6, 0, -5), (6, 4, 5)))


def push(share, step=2):
    return {
        "type": "force",
        "on": "pad_top",
        "value": [share * MU * WEIGHT, 0, 0],
        "at": [0, 0, 0],
        "step": step,
    }


def drag(step=2, **motion):
    return {"type": "remote", "on": "pad_top", "step": step, **motion}


@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize("model", MODELS)
def test_a_dragged_pad_passes_on_mu_times_its_load(once, pad, model, solver):
    found, _ = once(
        pad,
        model,
        4,
        [CLAMP, drag(x=0.05)],
        [PRESS],
        ROUGH,
        study={"solver": solver},
        x=REACTIONS["x"],
        shear=("contact_shear", "pad_bottom", {"take": "mean"}),
        slip=("contact_slip", "pad_bottom", {"take": "mean"}),
        stick=("stick_half_width", "pad_bottom"),
    )
    assert [found["x"], found["shear"]] == approx([-MU * WEIGHT, MU * WEIGHT / 120], rel=3e-3)
    # The rest of the 0.05 mm is the shear of both bodies, about τ h / G = 0.003 mm.
    assert 0.044 < found["slip"] < 0.049
    assert found["stick"] == 0


def test_friction_is_the_same_in_every_direction(once, pad):
    supports = [CLAMP, drag(x=0.3 * math.cos(0.5), z=0.3 * math.sin(0.5))]
    found, _ = once(pad, "solid", 4, supports, [PRESS], ROUGH, **REACTIONS)
    assert [found["x"], found["z"]] == approx(
        -MU * WEIGHT * np.array([math.cos(0.5), math.sin(0.5)]), rel=0.01
    )


def test_the_shear_turns_round_when_the_motion_does(once, pad):
    there_and_back = [CLAMP, drag(x=0.05), drag(3, x=-0.025)]
    found, _ = once(
        pad,
        "plane_stress",
        3,
        there_and_back,
        [PRESS],
        ROUGH,
        back=REACTIONS["x"],
        there=(*REACTIONS["x"], {"step": 2}),
    )
    assert found == approx({"there": -MU * WEIGHT, "back": MU * WEIGHT}, rel=3e-3)


@pytest.mark.parametrize("model", MODELS)
def test_friction_alone_holds_a_load_below_its_limit(once, pad, model):
    found, result = once(pad, model, 4, [CLAMP], [PRESS, push(0.9)], ROUGH, x=REACTIONS["x"])
    assert found["x"] == approx(-0.9 * MU * WEIGHT, rel=1e-4)
    assert np.abs(result.field.displacement).max() < 0.01, "it must not slide away"


@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize(("share", "step"), [(1.25, 2), (4.0, 1)])
def test_a_load_above_the_limit_slips_and_the_share_carried_is_given(once, pad, model, solver, share, step):
    with pytest.raises(InputError, match=r"it slips.*slide along x") as raised:
        once(
            pad,
            model,
            5,
            [CLAMP],
            [PRESS, push(share, step)],
            ROUGH,
            study={"solver": solver},
            x=REACTIONS["x"],
        )
    assert float(re.search(r"only ([\d.]+) %", str(raised.value))[1]) == approx(100 / share, rel=0.01)


def test_without_contact_the_steps_add_up_and_a_later_support_holds_where_it_finds_the_part(once, blocks):
    bar, pull = blocks(bar=((0, 0, 0), (40, 5, 5))), {"type": "pressure", "on": "bar_right", "value": -100}
    supports = [
        {"type": "remote", "on": "bar_left", "hold": ["x", "y", "z", "rx", "ry", "rz"]},
        {"type": "displacement", "on": "bar_right", "x": 0.01, "step": 2},
    ]
    tip = ("displacement_x", "bar_right")
    found, _ = once(
        bar,
        "solid",
        5,
        supports,
        [pull],
        first=(*tip, {"step": 1}),
        last=tip,
        held=("reaction_force_x", "bar_right"),
    )
    assert found == approx({"first": 4000 / E, "last": 4000 / E + 0.01, "held": E * 25 * 0.01 / 40}, rel=1e-4)


@pytest.mark.parametrize(
    ("tables", "words"),
    [
        (([CLAMP], [PRESS], [{**ROUGH[0], "friction": -0.1}]), "friction.*is negative"),
        (([CLAMP], [PRESS], [{**ROUGH[0], "type": "bonded"}]), "not for a bond"),
        (([CLAMP], [PRESS, push(0.5, 3)], ROUGH), "nothing happens in step 2"),
        (([CLAMP], [PRESS, push(0.5, 0)], ROUGH), "counted from 1"),
    ],
)
def test_bad_input_names_its_cause(state, pad, tables, words):
    with pytest.raises(InputError, match=words):
        state(pad, *tables)


def test_the_derivative_is_that_of_the_return_map():
    trial = np.random.default_rng(0).normal(size=(6, 2))
    friction = Friction(np.arange(6), np.arange(12).reshape(6, 2), np.ones(6), np.ones(6))
    assert 0 < (np.linalg.norm(trial, axis=1) > 1).sum() < 6
    nudged = [friction.return_map(trial + nudge.reshape(6, 2)) for nudge in 1e-7 * np.eye(12)]
    differences = (np.array(nudged) - friction.return_map(trial)).reshape(12, 12).T / 1e-7
    assert friction.derivative(trial, 12).toarray() == approx(differences, abs=1e-5)


def test_the_limit_load_of_a_bar_that_is_pushed_at_one_end():
    """It turns about the point at L/√2 from that end, and carries √2 − 1 of what it would in sliding."""
    x = (np.arange(400) + 0.5) / 400
    slips = np.stack([np.ones(400), x], axis=1)[:, None]
    assert limit_load(np.full(400, 1 / 400), slips, np.array([1.0, 0.0])) == approx(
        math.sqrt(2) - 1, rel=2e-3
    )
