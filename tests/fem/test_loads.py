"""Each kind of load against a closed form. Where that is quadratic, one coarse mesh gives it exactly."""

import math

import pytest
from pytest import approx

from fea import InputError
from fea.verify.problems.lame import Ring
from geometries.keyed_shaft import KeyedShaft

E, NU, DENSITY = 210e3, 0.3, 7.85e-9
LENGTH, HEIGHT, DEPTH = 60.0, 10.0, 8.0
AREA, INERTIA = HEIGHT * DEPTH, DEPTH * HEIGHT**3 / 12
RING = Ring(inner=10.0, outer=20.0, length=30.0)
EXACT = 1e-4


def afloat(on):
    return [{"type": "remote", "on": on, "hold": ["x", "y", "z", "rx", "ry", "rz"]}]


@pytest.fixture
def bar(blocks):
    return blocks(bar=((0, -HEIGHT / 2, -DEPTH / 2), (LENGTH, HEIGHT / 2, DEPTH / 2)))


@pytest.mark.parametrize("model", ["solid", "plane_stress", "plane_strain"])
def test_a_force_off_the_centroid_stretches_and_bends(once, bar, model):
    force, offset = 4000.0, 3.0
    found, result = once(
        bar,
        model,
        5,
        afloat("bar_left"),
        [{"type": "force", "on": "bar_right", "value": [force, 0, 0], "at": [0, offset, 0]}],
        top=("stress_xx", "bar"),
        bottom=("stress_xx", "bar", {"take": "min"}),
        inside=("stress_xx", [21, 2, 0]),
        across=("stress_zz", [21, 2, 0]),
        stretch=("displacement_x", "bar_right", {"take": "mean"}),
        bend=("twist", "bar_right"),
        pull=("reaction_force_x", "bar_left"),
        moment=("reaction_moment_z", "bar_left"),
    )

    def stress(y):
        return force / AREA + force * offset * y / INERTIA

    modulus = E / (1 - NU**2) if model == "plane_strain" else E
    assert found.pop("across") == approx(NU * stress(2) * (model == "plane_strain"), abs=0.01)
    assert found == approx(
        {
            "top": stress(HEIGHT / 2),
            "bottom": stress(-HEIGHT / 2),
            "inside": stress(2),
            "stretch": force * LENGTH / (modulus * AREA),
            "bend": -force * offset * LENGTH / (modulus * INERTIA),
            "pull": -force,
            "moment": force * offset / 1e3,
        },
        rel=EXACT,
    )
    (reaction,) = result.record.reactions
    assert (*reaction.force, *reaction.moment) == approx((-force, 0, 0, 0, 0, force * offset / 1e3), abs=0.01)


def test_a_moment_bends_a_bar_to_an_arc(once, bar):
    moment, inertia = 5000.0, HEIGHT * DEPTH**3 / 12
    found, _ = once(
        bar,
        "solid",
        5,
        afloat("bar_left"),
        [{"type": "moment", "on": "bar_right", "value": [0, "5 N*m", 0]}],
        front=("stress_xx", "bar_front", {"take": "mean"}),
        slope=("slope", "bar_right"),
        sag=("displacement_z", "bar_right", {"take": "mean"}),
        moment=("reaction_moment_y", "bar_left"),
    )
    curvature = moment / (E * inertia)
    assert found == approx(
        {
            "front": moment * DEPTH / 2 / inertia,
            "slope": curvature * LENGTH,
            "sag": -curvature * LENGTH**2 / 2,
            "moment": -5.0,
        },
        rel=EXACT,
    )


@pytest.mark.parametrize("model", ["solid", "plane_stress", "axisymmetric"])
def test_a_bar_hangs_by_its_own_weight(once, bar, model):
    if model == "axisymmetric":
        part, top, foot, axis, length, area = RING, "end_a", "end_b", "z", RING.length, math.pi * 300
    else:
        part, top, foot, axis, length, area = bar, "bar_left", "bar_right", "x", LENGTH, AREA
    weight = DENSITY * 9810
    found, result = once(
        part,
        model,
        5,
        afloat(top),
        [{"type": "gravity", "value": ["9.81 m/s2" if each == axis else 0 for each in "xyz"]}],
        stress=(f"stress_{axis}{axis}", top),
        stretch=(f"displacement_{axis}", foot, {"take": "mean"}),
        weight=(f"reaction_force_{axis}", top),
    )
    assert found == approx(
        {
            "stress": weight * length,
            "stretch": weight * length**2 / (2 * E),
            "weight": -weight * length * area,
        },
        rel=EXACT,
    )
    assert sum(result.record.mass.values()) == approx(1e3 * DENSITY * length * area)


def test_gravity_on_one_body_leaves_the_other_weightless(once, blocks):
    part = blocks(near=((0, 0, 0), (20, 10, 10)), far=((20, 0, 0), (50, 10, 10)), glued=True)
    _, result = once(
        part,
        "solid",
        8,
        [{"type": "fixed", "on": "near_left"}],
        [{"type": "gravity", "on": "far", "value": [0, "-10 m/s2", 0]}],
        sag=("displacement", "far"),
    )
    weight, (reaction,) = DENSITY * 1e4 * 3000, result.record.reactions
    assert reaction.force == approx((0, weight, 0), abs=1e-5 * weight)
    assert reaction.moment == approx((0, 0, weight * 35 / 1e3), abs=1e-5 * weight)


@pytest.mark.parametrize(("model", "within"), [("solid", 5e-3), ("axisymmetric", EXACT), ("section", 1e-3)])
def test_a_torque_twists_a_tube(once, model, within):
    polar = math.pi / 2 * (20**4 - 10**4)
    found, result = once(
        RING,
        model,
        4,
        [{"type": "fixed", "on": "end_a"}],
        [{"type": "torque", "on": "end_b", "value": "-500 N*m"}],
        shear=("stress_tz", [0, 20, 15]),
        cartesian=("stress_xz", [0, 20, 15]),
        twist=("twist", "end_b"),
    )
    shear, twist = 5e5 * 20 / polar, 5e5 * 30 * 2 * (1 + NU) / (E * polar)
    assert found == approx({"shear": -shear, "cartesian": shear, "twist": -twist}, rel=within)
    if model != "section":
        assert result.record.reactions[0].moment == approx((0, 0, 500), abs=0.01)


def test_a_torque_on_a_bore_shears_a_disc(once):
    found, _ = once(
        RING,
        "plane_stress",
        1.5,
        [{"type": "fixed", "on": "outer"}],
        [{"type": "torque", "on": "inner", "value": "500 N*m"}],
        shear=("stress_rt", [15, 0, 15]),
        twist=("twist", "inner"),
    )
    flow = 5e5 / (2 * math.pi * RING.length)
    twist = flow * (1 + NU) / E * (1 / 10**2 - 1 / 20**2)
    assert found == approx({"shear": -flow / 15**2, "twist": twist}, rel=3e-3)


@pytest.mark.parametrize(("arc", "share"), [("180 deg", math.pi / 2), ("90 deg", 2 * math.sqrt(2) / 3)])
def test_a_bearing_presses_as_a_cosine(once, arc, share):
    """`share` is the integral of cos(πθ/arc) cos θ over the arc."""
    found, result = once(
        RING,
        "plane_strain",
        0.7,
        afloat("outer"),
        [{"type": "bearing", "on": "inner", "value": [3000, -4000, 0], "arc": arc}],
        pressed=("stress_rr", [6, -8, 15]),
        opposite=("stress_rr", [-6, 8, 15]),
    )
    peak = 5000 / (share * 10 * RING.length)
    assert found == approx({"pressed": -peak, "opposite": 0}, abs=0.01 * peak)
    assert result.record.reactions[0].force == approx((-3000, 4000, 0), abs=0.01)


@pytest.mark.parametrize(
    ("distribution", "up_the_wall"), [(None, 1 / 2), ("uniform", 1 / 2), ("triangular", 2 / 3)]
)
def test_a_torque_on_a_keyway_wall_acts_at_the_pressure_s_centroid(once, distribution, up_the_wall):
    shaft = KeyedShaft(
        diameter=40, length=60, keyway_length=40, keyway_width=12, keyway_depth=5, fillet_radius=0
    )
    _, result = once(
        shaft,
        "solid",
        12,
        [{"type": "fixed", "on": "end_a"}],
        [{"type": "torque", "on": "keyway_wall_drive", "value": "200 N*m", "distribution": distribution}],
        twist=("twist", "end_b"),
    )
    foot, rim = 15.0, math.sqrt(20**2 - 6**2)
    force, (reaction,) = 2e5 / (foot + up_the_wall * (rim - foot)), result.record.reactions
    assert reaction.force == approx((force, 0, 0), abs=EXACT * force)
    assert reaction.moment == approx((0, force * 30 / 1e3, -200), abs=EXACT * 200)
    assert result.record.loads[0].distribution == (distribution or "uniform")


@pytest.mark.parametrize(
    ("model", "load", "words"),
    [
        (
            "plane_strain",
            {"type": "force", "on": "inner", "value": [0, 0, 5]},
            "cannot carry a force along z",
        ),
        (
            "axisymmetric",
            {"type": "force", "on": "end_b", "value": [5, 0, 0]},
            "cannot carry a force along x",
        ),
        ("axisymmetric", {"type": "gravity", "value": [0, "1 g", 0]}, "cannot carry a force along y"),
        ("plane_strain", {"type": "pressure", "on": "end_b", "value": 5}, "does not cut 'end_b'"),
        ("plane_strain", {"type": "pressure", "on": "ring", "value": 5}, "is a body"),
        ("solid", {"type": "bearing", "on": "end_b", "value": [5, 0, 0]}, "needs a cylinder"),
        ("section", {"type": "torque", "on": "inner", "value": "5 N*m"}, "runs through the section"),
    ],
)
def test_a_load_that_does_not_fit_is_refused(once, model, load, words):
    with pytest.raises(InputError, match=words):
        once(RING, model, 10, [{"type": "fixed", "on": "outer"}], [load], peak=("von_mises", "ring"))
