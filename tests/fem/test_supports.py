"""Each kind of support against a closed form, and bodies that are not held."""

import pytest
from pytest import approx

from fea import InputError
from fea.verify.problems.lame import Ring

E, NU = 210e3, 0.3
RING = Ring(inner=10.0, outer=20.0, length=10.0)
PULL = [{"type": "force", "on": "bar_right", "value": [1000, 0, 0]}]


@pytest.fixture
def bar(blocks):
    return blocks(bar=((0, 0, 0), (40, 10, 8)))


@pytest.mark.parametrize("model", ["solid", "plane_stress", "plane_strain"])
def test_a_bar_on_symmetry_planes_is_stretched_by_a_displacement(once, bar, model):
    planes = ["bar_left", "bar_bottom", "bar_back"][: 3 if model == "solid" else 2]
    found, _ = once(
        bar,
        model,
        5,
        [
            *({"type": "symmetry", "on": on} for on in planes),
            {"type": "displacement", "on": "bar_right", "x": 0.02},
        ],
        stress=("stress_xx", "bar"),
        thinning=("displacement_y", "bar_top", {"take": "min"}),
        pull=("reaction_force_x", "bar_right"),
        anchor=("reaction_force_x", "bar_left"),
    )
    modulus, ratio = (E / (1 - NU**2), NU / (1 - NU)) if model == "plane_strain" else (E, NU)
    stress = modulus * 0.02 / 40
    assert found == approx(
        {"stress": stress, "thinning": -ratio * 10 * 0.02 / 40, "pull": 80 * stress, "anchor": -80 * stress},
        rel=1e-4,
    )


@pytest.mark.parametrize("model", ["solid", "axisymmetric"])
def test_a_displacement_works_beside_a_remote_support(once, model):
    found, _ = once(
        RING,
        model,
        5,
        [
            {"type": "remote", "on": "end_a", "hold": ["x", "y", "z", "rz"]},
            {"type": "displacement", "on": "end_b", "z": -0.01},
        ],
        stress=("stress_zz", [15, 0, 5]),
        push=("reaction_force_z", "end_a"),
    )
    assert found == approx({"stress": -E / 1e3, "push": E / 1e3 * 3.14159265 * 300}, rel=1e-3)


@pytest.mark.parametrize(("model", "size"), [("plane_stress", 1.5), ("axisymmetric", 1.5), ("solid", 2.5)])
def test_a_radial_support_is_a_rigid_frictionless_sleeve(once, model, size):
    found, _ = once(
        RING,
        model,
        size,
        [{"type": "radial", "on": "outer"}, {"type": "remote", "on": "inner", "hold": ["z", "rz"]}],
        [{"type": "pressure", "on": "inner", "value": 100}],
        sleeve=("stress_rr", "outer", {"take": "mean"}),
        widening=("displacement_x", [10, 0, 5]),
    )
    # In plane stress, u = c (b²/r − r) vanishes at the sleeve.
    c = 100 / E / (1 / (1 - NU) + 4 / (1 + NU))
    assert found == approx({"sleeve": -2 * E * c / (1 - NU**2), "widening": c * (40 - 10)}, rel=5e-3)


def test_a_bar_fixed_at_both_ends_shares_a_load_by_stiffness(once, blocks):
    """With no lateral contraction the clamps add no stress."""
    part = blocks(short=((0, 0, 0), (20, 10, 8)), long=((20, 0, 0), (80, 10, 8)), glued=True)
    found, _ = once(
        part,
        "solid",
        6,
        [{"type": "fixed", "on": "short_left"}, {"type": "fixed", "on": "long_right"}],
        [{"type": "gravity", "on": "short", "value": ["100 m/s2", 0, 0]}],
        materials=[{"youngs_modulus": E, "poisson_ratio": 0, "density": 1e-8}],
        near=("reaction_force_x", "short_left"),
        far=("reaction_force_x", "long_right"),
    )
    weight = 1e-8 * 1e5 * 1600
    assert found == approx({"near": -weight * 70 / 80, "far": -weight * 10 / 80}, rel=1e-4)


def test_two_remote_supports_make_a_simply_supported_beam(once, blocks):
    found, _ = once(
        blocks(bar=((0, 0, 0), (200, 10, 8))),
        "solid",
        6,
        [
            {"type": "remote", "on": "bar_left", "hold": ["x", "y", "z", "rx"]},
            {"type": "remote", "on": "bar_right", "hold": ["y", "z"]},
        ],
        [{"type": "force", "on": "bar_top", "value": [0, -400, 0], "at": [80, 10, 4]}],
        left=("reaction_force_y", "bar_left"),
        right=("reaction_force_y", "bar_right"),
    )
    assert found == approx({"left": 240, "right": 160}, rel=1e-5)


@pytest.mark.parametrize(
    ("model", "support", "free"),
    [
        ("solid", {"type": "symmetry"}, "slide along y, z and turn about x"),
        ("solid", {"type": "displacement", "y": 0, "z": 0}, "slide along x and turn about y, z"),
        ("solid", {"type": "remote", "hold": ["x", "y", "z", "rx", "ry"]}, "turn about z"),
        ("plane_strain", {"type": "symmetry"}, "slide along y"),
    ],
)
def test_a_body_that_is_not_held_names_its_free_motions(once, bar, model, support, free):
    loads = [{"type": "force", "on": "bar_right", "value": [100, 10, 0]}]
    with pytest.raises(InputError, match=f"'bar' is free to {free}, and the loads are not in balance"):
        once(bar, model, 10, [{"on": "bar_left", **support}], loads, peak=("von_mises", "bar"))


def test_a_body_that_only_touches_is_not_held(once, blocks):
    part = blocks(wall=((-10, 0, 0), (0, 10, 8)), bar=((0, 0, 0), (40, 10, 8)))
    with pytest.raises(InputError, match=r"'bar' is free to .*\[\[contact\]\]"):
        once(part, "solid", 10, [{"type": "fixed", "on": "wall_left"}], PULL, peak=("von_mises", "bar"))


@pytest.mark.parametrize(
    ("support", "words"),
    [
        ({"type": "symmetry", "on": "outer"}, 'is curved.*"radial"'),
        ({"type": "radial", "on": "end_b"}, 'is flat.*"symmetry"'),
        ({"type": "displacement", "on": "outer", "z": 0.1}, "different motions"),
    ],
)
def test_a_support_that_does_not_fit_is_refused(once, support, words):
    load = {"type": "pressure", "on": "inner", "value": 1}
    with pytest.raises(InputError, match=words):
        once(
            RING, "solid", 10, [{"type": "fixed", "on": "end_a"}, support], [load], peak=("von_mises", "ring")
        )
