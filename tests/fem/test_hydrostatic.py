"""The pressure of a liquid, against statics, Archimedes and Lamé."""

import math

import pytest
from pytest import approx

import fea
from fea import InputError
from fea.case.plausibility import plausibility_warnings
from fea.fem.symmetry import usable_symmetry_planes
from fea.verify.problems.lame import Ring

WEIGHT = 1e-9 * 9806.65  # of water, N/mm³
RING = Ring(inner=500.0, outer=520.0, length=2000.0)
CLAMPED = [{"type": "fixed", "on": "wall_bottom"}]


def water(on, surface, **more):
    return [{"type": "hydrostatic", "on": on, "value": "1000 kg/m3", "surface": surface, **more}]


@pytest.fixture
def wall(blocks):
    return blocks(wall=((0, 0, -200), (100, 1000, 200)))


@pytest.mark.parametrize("model", ["solid", "plane_stress", "plane_strain"])
@pytest.mark.parametrize("depth", [1000, 730])
def test_the_thrust_on_a_wall_acts_a_third_of_the_way_up(once, wall, model, depth):
    loads = water("wall_left", [0, depth, 0], down="-y")
    _, result = once(wall, model, 100, CLAMPED, loads, tip=("displacement_x", "wall_top"))
    thrust, (reaction,) = WEIGHT * depth**2 / 2 * 400, result.record.reactions
    assert reaction.force == approx((-thrust, 0, 0), abs=1e-3 * thrust)
    assert reaction.moment[2] * 1e3 == approx(thrust * depth / 3, rel=1e-3)


def test_a_body_under_water_is_lifted_by_the_weight_that_it_displaces(once, wall):
    faces = [f"wall_{side}" for side in ("left", "right", "top", "bottom", "front", "back")]
    held = [{"type": "remote", "on": "wall_top", "hold": ["x", "y", "z", "rx", "ry", "rz"]}]
    loads = water(faces, [0, 3000, 0], down=[0, -4, 3])
    _, result = once(wall, "solid", 200, held, loads, tip=("displacement", "wall_bottom"))
    lift = WEIGHT * 100 * 1000 * 400
    assert result.record.loads[0].force == approx((0, 0.8 * lift, -0.6 * lift), abs=1e-6 * lift)


@pytest.mark.parametrize("model", ["axisymmetric", "solid"])
def test_a_tanks_hoop_stress_follows_the_depth_and_a_load_cases_factor(state, model):
    case = state(
        RING,
        [{"type": "symmetry", "on": "end_a"}],
        water("inner", [0, 0, 2000], group="water"),
        study={"model": model, "sizes": [30 if model == "axisymmetric" else 120]},
        hoop=("stress_tt", [500, 0, 1200]),
    )
    result = fea.run(fea.with_overrides(case, {"load_case": [{"name": "test", "factors": {"water": 1.5}}]}))
    lame = 1.5 * WEIGHT * 800 * (520**2 + 500**2) / (520**2 - 500**2)
    assert result.quantities["hoop"].value == approx(lame, rel=0.01)
    assert [marker.type for marker in result.field.markers] == ["symmetry", "hydrostatic"]


def test_in_contact_no_sector_is_cut_across_the_liquids_depth(state, blocks, meshed):
    def planes(down):
        case = state(
            blocks(base=((-10, -8, -8), (10, 0, 8)), pad=((-6, 0, -5), (6, 6, 5))),
            [{"type": "fixed", "on": "base_bottom"}],
            water("pad_top", [50, 50, 50], down=down),
            [{"between": ["pad_bottom", "base_top"]}],
        )
        return {plane.axis for plane in usable_symmetry_planes(case, meshed(case, 10)[1])}

    assert (planes("-y"), planes("-z")) == ({0, 2}, {0})


@pytest.mark.parametrize(
    ("model", "load", "words"),
    [
        ("axisymmetric", water("inner", [0, 0, 0], down="x"), "load.1.down: .* only along the axis"),
        ("plane_strain", water("inner", [0, 0, 2000]), "load.1.down: .* only across the axis"),
        ("axisymmetric", water("inner", [0, 0, 0]), "wholly above the liquid's level"),
        ("axisymmetric", water("ring", [0, 0, 2000]), "is a body"),
        ("axisymmetric", water("inner", None), "surface: is missing"),
        ("axisymmetric", water("inner", [0, 0, 9], value="-1 kg/l"), "the liquid's density"),
        ("axisymmetric", [{"type": "pressure", "on": "inner", "value": 1, "down": "z"}], "use 'hydrostatic'"),
        (
            "axisymmetric",
            [{"type": "pressure", "on": "inner", "value": 1, "distribution": "triangular"}],
            'flat walls .* type = "hydrostatic"',
        ),
    ],
)
def test_what_cannot_be_is_refused(once, model, load, words):
    with pytest.raises(InputError, match=words):
        once(RING, model, 100, [{"type": "fixed", "on": "outer"}], load, peak=("von_mises", "ring"))


@pytest.mark.parametrize(
    ("loads", "words"),
    [
        (water("inner", [0, 0, 9], value="1 kg/m3"), "no liquid has a density of 1 kg/m³"),
        ([*water("inner", [0, 0, 9]), {"type": "gravity", "value": [0, "-1 g", 0]}], "another direction"),
        ([*water("inner", [0, 0, 9]), {"type": "gravity", "value": [0, 0, "-1 g"]}], ""),
    ],
)
def test_an_unlikely_liquid_gets_a_warning(state, loads, words):
    found = plausibility_warnings(state(RING, [{"type": "fixed", "on": "end_a"}], loads))
    assert len(found) == bool(words) and words in "".join(found)


def test_beam_theory_does_not_take_a_liquid_for_another_load():
    case = fea.with_overrides(
        fea.load_case("tubular-shaft"), {"load": water("end_b", [0, 0, math.pi * 1000])}
    )
    with pytest.raises(InputError, match="not this hydrostatic load"):
        fea.hand(case)
