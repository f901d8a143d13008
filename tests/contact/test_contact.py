"""Contact and ties between flat faces whose meshes do not match."""

import numpy as np
import pytest
from pytest import approx

from fea import InputError

E, SOFT = 210e3, 70e3
MODELS = ["plane_stress", "solid"]
METALS = [
    {"youngs_modulus": SOFT, "poisson_ratio": 0.35, "on": "upper"},
    {"youngs_modulus": E, "poisson_ratio": 0.3},
]
FACES = ["upper_bottom", "lower_top"]
FLOOR = [
    {"type": "symmetry", "on": "lower_bottom"},
    {"type": "remote", "on": "lower_bottom", "hold": ["x", "z", "ry"]},
]
PRESS = [{"type": "pressure", "on": "upper_top", "value": 50}]


def stack(blocks, gap=0.0):
    return blocks(lower=((0, -10, 0), (20, 0, 10)), upper=((0, gap, 0), (20, 8 + gap, 10)), scribed=7.3)


@pytest.mark.parametrize("model", MODELS)
def test_a_uniform_pressure_crosses_the_contact(once, blocks, model):
    """The patch test. Contact alone holds the upper block."""
    found, result = once(
        stack(blocks),
        model,
        4,
        FLOOR,
        PRESS,
        [{"between": FACES}],
        METALS,
        most=("contact_pressure", "upper_bottom"),
        least=("contact_pressure", "lower_top", {"take": "min"}),
        mean=("contact_pressure", "lower_top", {"take": "mean"}),
        above=("von_mises", "upper"),
        below=("von_mises", "lower"),
        force=("contact_force", "upper_bottom"),
        approach=("contact_approach", "upper_bottom"),
    )
    assert found.pop("force") == approx(50 * 200, rel=1e-4)
    assert found.pop("approach") == approx(50 * (10 / E + 8 / SOFT), rel=1e-3)
    assert found == approx(dict.fromkeys(found, 50), rel=1e-3)
    field = result.field
    sides = [np.unique(field.cells[field.cell_body == body]) for body in (0, 1)]
    lower, upper = ({*np.round(field.points[n][np.abs(field.points[n, 1]) < 1e-9, 0], 6)} for n in sides)
    assert upper - lower and lower - upper, "the meshes must not match"


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize(("drawn", "interference"), [(0.02, 0.0), (0.0, -0.02), (0.03, 0.01)])
def test_a_gap_closes_before_the_pressure_rises(once, blocks, model, drawn, interference):
    found, _ = once(
        stack(blocks, drawn),
        model,
        5,
        [*FLOOR, {"type": "displacement", "on": "upper_top", "y": -0.03}],
        [],
        [{"between": FACES, "interference": interference}],
        METALS,
        pressure=("contact_pressure", "upper_bottom"),
        force=("reaction_force_y", "upper_top"),
    )
    pressure = 0.01 / (10 / E + 8 / SOFT)
    assert found == approx({"pressure": pressure, "force": -200 * pressure}, rel=1e-3)


@pytest.mark.parametrize("model", MODELS)
def test_a_loose_body_falls_through_a_gap_onto_the_other(once, blocks, model):
    found, _ = once(
        stack(blocks, 0.5),
        model,
        5,
        FLOOR,
        PRESS,
        [{"between": FACES}],
        METALS,
        pressure=("contact_pressure", "upper_bottom"),
        drop=("displacement_y", "upper_top", {"take": "mean"}),
    )
    assert found["pressure"] == approx(50, rel=1e-3)
    assert found["drop"] + 0.5 == approx(-50 * (10 / E + 8 / SOFT), rel=1e-3)


def test_a_gap_that_stays_open_carries_nothing_and_says_so(once, blocks):
    found, result = once(
        stack(blocks, 0.02),
        "plane_stress",
        5,
        [*FLOOR, {"type": "displacement", "on": "upper_top", "x": 0, "y": -0.01}],
        [],
        [{"between": FACES}],
        pressure=("contact_pressure", "upper_bottom"),
        stress=("von_mises", "lower"),
    )
    assert found == approx({"pressure": 0, "stress": 0}, abs=1e-4)
    assert any("do not touch" in warning for warning in result.record.warnings)


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize(
    ("load", "words"),
    [
        ({"value": [0, 1000, 0]}, "pull the bodies apart"),
        ({"value": [0, -1000, 0], "at": [25, 8, 5]}, "pull the bodies apart.*turn about z"),
        ({"value": [100, -1000, 0]}, "slide along x.*without friction"),
    ],
)
def test_a_load_that_contact_cannot_carry_says_so(once, blocks, model, load, words):
    loads = [{"type": "force", "on": "upper_top", **load}]
    with pytest.raises(InputError, match=words):
        once(stack(blocks), model, 8, FLOOR, loads, [{"between": FACES}], peak=("von_mises", "upper"))


@pytest.mark.parametrize(
    ("between", "words"),
    [(["upper_top", "upper_bottom"], "on one body"), (["upper_top", "lower_top"], "do not face each other")],
)
def test_regions_that_cannot_meet_are_refused(once, blocks, between, words):
    with pytest.raises(InputError, match=words):
        once(
            stack(blocks),
            "plane_stress",
            8,
            FLOOR,
            PRESS,
            [{"between": between}],
            peak=("von_mises", "upper"),
        )


@pytest.mark.parametrize("model", MODELS)
def test_a_tie_carries_tension_and_bending_as_one_body_does(once, blocks, model):
    force, offset, inertia = 8000.0, 4.0, 10 * 20**3 / 12
    found, _ = once(
        stack(blocks),
        model,
        4,
        [{"type": "remote", "on": "lower_bottom", "hold": ["x", "y", "z", "rx", "ry", "rz"]}],
        [{"type": "force", "on": "upper_top", "value": [0, force, 0], "at": [10 + offset, 8, 5]}],
        [{"between": FACES, "type": "bonded"}],
        most=("stress_yy", "upper_bottom"),
        least=("stress_yy", "lower_top", {"take": "min"}),
        stretch=("displacement_y", "upper_top", {"take": "mean"}),
        bend=("twist", "upper_top"),
    )
    direct, bending = force / 200, force * offset * 10 / inertia
    assert [found["most"], found["least"]] == approx([direct + bending, direct - bending], abs=0.01 * bending)
    assert [found["stretch"], found["bend"]] == approx([direct * 18 / E, bending / 10 * 18 / E], rel=2e-3)


@pytest.mark.parametrize("model", MODELS)
def test_a_tie_carries_shear_as_a_shared_face_does(once, blocks, model):
    def sway(part, contacts):
        clamp = [{"type": "fixed", "on": "lower_bottom"}]
        push = [{"type": "force", "on": "upper_top", "value": [2000, 0, 0]}]
        read = ("displacement_x", "upper_top", {"take": "mean"})
        return once(part, model, 2.5, clamp, push, contacts, METALS, sway=read)[0]["sway"]

    glued = blocks(lower=((0, -10, 0), (20, 0, 10)), upper=((0, 0, 0), (20, 8, 10)), glued=True)
    assert sway(stack(blocks), [{"between": FACES, "type": "bonded"}]) == approx(sway(glued, []), rel=3e-3)


@pytest.mark.parametrize("model", ["plane_strain", "solid"])
def test_the_mean_pressure_on_a_partly_covered_face_is_the_force_over_its_area(once, blocks, model):
    """Two pads press on a plate, whose facets straddle their edges."""
    part = blocks(
        plate=((0, 0, 0), (50, 10, 10)), pad=((13, 10, 0), (27, 16, 10)), cap=((33, 10, 0), (40, 16, 10))
    )
    found, result = once(
        part,
        model,
        4,
        [{"type": "fixed", "on": "plate_bottom"}],
        [{"type": "pressure", "on": ["pad_top", "cap_top"], "value": 50}],
        [{"between": ["plate_top", f"{name}_bottom"]} for name in ("pad", "cap")],
        plate=("contact_pressure", "plate_top", {"take": "mean"}),
        pad=("contact_pressure", "pad_bottom", {"take": "mean"}),
    )
    assert found == pytest.approx({"plate": 50 * 21 / 50, "pad": 50}, rel=1e-3)
    if model == "plane_strain":  # the field that is drawn carries that force too
        field = result.field
        nodes = np.unique(field.cells[field.cell_body == 0])
        top = nodes[field.points[nodes, 1] > 10 - 1e-9]
        top = top[np.argsort(field.points[top, 0])]
        assert np.trapezoid(field.contact_pressure[top], field.points[top, 0]) == pytest.approx(
            1050, rel=0.02
        )
