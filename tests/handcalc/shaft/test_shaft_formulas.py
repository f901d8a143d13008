"""Each formula meets the stress it predicts, where it predicts it, or is refused."""

import math

import pytest
from pytest import approx

import fea
from fea import handcalc
from fea.handbook import holes, keyways, notches, tipton

STEPPED = {"steps": [(60, 180), (45, 180, 2.5)]}
KEYED = {"type": "keyed_shaft", "diameter": 42, "length": 180, "keyway_length": 70, "fillet_radius": 0.3}
TUBE = {"type": "tubular_shaft", "outer_diameter": 50, "inner_diameter": 40, "length": 1000}
TORQUE, PULL, PUSH = (
    ("torque", "end_b", "850 N*m"),
    ("force", "end_b", [0, 0, 5e4]),
    ("force", "end_b", [0, 0, -5e4]),
)
BEND = ("moment", "end_b", ["400 N*m", 0, 0])
SHEAR = keyways.peterson_torsion(850e3, 42, 12, 5, 0.3).value
TENSION = tipton.shoulder("tension", 5e4, 60, 45, 2.5).value


@pytest.fixture
def expected(shaft):
    def of(loads, field, where, expect, take="max", group=None, **part):
        keys = {"at" if isinstance(where, list) else "on": where} | ({"group": group} if group else {})
        quantity = {"name": "q", "field": field, "expect": expect, "take": take, **keys}
        case = shaft(*loads, quantity=[quantity], **part)
        found = handcalc.expected_values(case, case.quantities[0])
        return found[0] if len(found) == 1 else found

    return of


@pytest.mark.parametrize(
    ("field", "take", "factor"),
    [
        ("max_shear", "max", 1),
        ("von_mises", "max", 3**0.5),
        ("principal_1", "max", 1),
        ("principal_3", "min", -1),
    ],
)
def test_pure_shear_is_converted_exactly(expected, field, take, factor):
    found = expected([TORQUE], field, "keyway_fillet_straight", "peterson.keyseat_torsion", take, part=KEYED)
    assert found.value == approx(factor * SHEAR)
    assert ("√3" in found.note) == (field == "von_mises")
    assert not found.outside_range


@pytest.mark.parametrize(
    ("loads", "field", "where", "name", "why"),
    [
        ([TORQUE], "max_shear", "keyway_floor", "roark.keyway_floor", "keyway_floor_middle"),
        ([TORQUE], "max_shear", "keyway_fillet", "roark.keyway_floor", "fit: peterson.keyseat_torsion, le"),
        ([TORQUE], "max_shear", "keyway_fillet_end", "peterson.keyseat_torsion", "straight fillet"),
        ([TORQUE], "principal_1", "keyway_fillet", "peterson.keyseat_torsion", "round end"),
        ([TORQUE], "stress_xx", "keyway_fillet_straight", "peterson.keyseat_torsion", "gives a peak"),
        ([TORQUE], "max_shear", "keyway_fillet", "peterson.keyseat_bending", "no bending moment"),
        (
            [TORQUE, BEND],
            "max_shear",
            "keyway_fillet",
            "le.keyseat_torsion",
            "bending moment.*le.keyseat_combined",
        ),
        ([BEND], "von_mises", "keyway_fillet", "peterson.keyseat_bending", "gives a principal stress"),
        ([BEND], "principal_1", "keyway_fillet_straight", "peterson.keyseat_bending", "round end"),
        ([TORQUE], "max_shear", "keyway_fillet", "hertz.line_shear", "does not predict max_shear"),
        (
            [TORQUE],
            "max_shear",
            "keyway_fillet",
            "peterson.keyseat_torsoin",
            "Did you mean 'peterson.keyseat_torsion'",
        ),
    ],
)
def test_a_wrong_comparison_is_refused(expected, loads, field, where, name, why):
    with pytest.raises(fea.InputError, match=f"quantity.q.expect.*{why}"):
        expected(loads, field, where, name, part=KEYED)


def test_the_floor_s_middle_follows_the_part(shaft):
    quantity = {"name": "q", "field": "max_shear", "on": "keyway_floor_middle", "expect": "roark"}
    case = shaft(TORQUE, part=KEYED | {"diameter": 50, "length": 200, "keyways": 2}, quantity=[quantity])
    assert handcalc.completed(case).quantities[0].at == (0, 19.5, 100)
    assert fea.hand(case)[0].value == approx(54.87, rel=1e-3)


def test_a_sharp_corner_has_no_fit(expected):
    with pytest.raises(fea.InputError, match="sharp corner"):
        expected([TORQUE], "max_shear", "keyway_fillet", "peterson", part=KEYED | {"fillet_radius": 0})


def test_half_a_name_gives_all_that_fit(expected):
    found = expected([TORQUE], "max_shear", "keyway_fillet", "keyseat_torsion", part=KEYED)
    assert [one.source for one in found] == ["peterson.keyseat_torsion", "le.keyseat_torsion"]
    assert (
        expected([PULL], "principal_1", "shoulder_1", "tipton", **STEPPED).source == "tipton.shoulder_tension"
    )


def test_a_keyway_feels_the_bending_only_as_it_faces(expected):
    def bent(moment, field="principal_1", take="max"):
        load = ("moment", "end_b", [f"{part} N*m" for part in moment])
        return expected([load], field, "keyway_fillet_end", "peterson.keyseat_bending", take, part=KEYED)

    peak = keyways.peterson_bending(400e3, 42, 12, 5, 0.3).value
    assert bent([400, 0, 0]).value == approx(peak)
    assert bent([-400, 0, 0], "principal_3", "min").value == approx(-peak)
    assert "45° from the plane" in bent([400, 400, 0]).outside_range
    with pytest.raises(fea.InputError, match="in compression"):
        bent([-400, 0, 0])


def test_a_loaded_keyway_is_outside_the_chart(expected):
    load = ("torque", "keyway_wall_drive", "850 N*m")
    found = expected([load], "max_shear", "keyway_fillet", "peterson", part=KEYED | {"keyways": 2})
    assert "keyway_wall_drive" in found.outside_range


def test_compression_at_a_shoulder(expected):
    assert expected([PUSH], "principal_3", "shoulder_1", "tipton", "min", **STEPPED).value == approx(-TENSION)
    assert expected([PUSH], "max_shear", "shoulder_1", "tipton", **STEPPED).value == approx(TENSION / 2)


def test_loads_together_and_apart(expected):
    normal = TENSION + tipton.shoulder("bending", 400e3, 60, 45, 2.5).value
    shear = tipton.shoulder("torsion", 850e3, 60, 45, 2.5).value
    found = expected([PULL, BEND, TORQUE], "principal_1", "shoulder_1", "tipton", **STEPPED)
    assert (found.source, found.value) == (
        "tipton.shoulder_combined",
        approx(normal / 2 + math.hypot(normal / 2, shear)),
    )
    twisted = {"type": "torque", "on": "end_b", "value": "850 N*m", "group": "t"}
    assert expected(
        [PULL, twisted], "max_shear", "shoulder_1", "tipton", group="t", **STEPPED
    ).value == approx(shear)


def test_torsion_gives_a_hole_a_normal_stress(expected):
    part = {"features": {"hole": [{"z": 500, "diameter": 8}]}}
    peak = holes.cross_hole("torsion", 850e3, 40, 8).value
    assert expected([TORQUE], "principal_1", "hole_1", "peterson", **part).value == approx(peak)
    assert expected([TORQUE], "max_shear", "hole_1", "peterson", **part).value == approx(peak / 2)
    with pytest.raises(fea.InputError, match="in compression"):
        expected([PUSH], "principal_1", "hole_1", "peterson", **part)


def test_plain_stresses_at_a_point_and_on_a_bore(expected):
    inertia = math.pi * (50**4 - 40**4) / 64
    assert expected([TORQUE], "max_shear", "inner", "bar.torsion", part=TUBE).value == approx(
        850e3 * 10 / inertia
    )
    under = expected([BEND], "stress_zz", [0, -22, 500], "bar.bending", part=TUBE)
    assert (under.value, under.outside_range) == (approx(-400e3 * 22 / inertia), "")
    assert (
        "within a diameter" in expected([BEND], "stress_zz", "outer", "bar.bending", part=TUBE).outside_range
    )
    side = expected(
        [("force", "end_b", [0, 1e3, 0]), TORQUE], "max_shear", [25, 0, 500], "bar.torsion", part=TUBE
    )
    assert "transverse" in side.outside_range


@pytest.mark.parametrize(
    ("loads", "keys", "checks"),
    [
        ([TORQUE], {"part": TUBE}, {"shear": "bar.torsion", "twist": "bar.twist"}),
        ([PULL], {"part": TUBE}, {"von_mises": "bar.tension", "stretch": "bar.stretch"}),
        ([BEND], {}, {"von_mises": "bar.bending", "deflection": "beam.deflection"}),
        (
            [TORQUE],
            {"part": KEYED, "supports": [], "study": {"model": "section"}},
            {
                "fillet_shear": "peterson.keyseat_torsion",
                "floor_shear": "roark.keyway_floor",
                "twist": "roark.keyway_twist",
            },
        ),
        (
            [PULL],
            STEPPED,
            {
                "shoulder_1_principal": "tipton.shoulder_tension",
                "shoulder_1_von_mises": None,
                "stretch": "beam.deflection",
            },
        ),
        ([TORQUE], {"steps": [(60, 180), (45, 180)]}, {"shoulder_1_von_mises": None, "twist": "beam.twist"}),
    ],
)
def test_usual_quantities(shaft, loads, keys, checks):
    usual = handcalc.usual_quantities(shaft(*loads, **keys))
    assert {quantity.name: next(iter(quantity.expect), None) for quantity in usual} == checks


def test_the_worst_notch_is_named_and_an_idle_one_is_left_out(shaft, by_hand):
    grooves = [{"z": z, "depth": 3, "radius": 1} for z in (270, 460)]
    features = {"groove": grooves, "seat": [{"name": "gear", "start": 360, "length": 20}]}
    case = shaft(("torque", "gear", "850 N*m"), steps=[(60, 180), (45, 320, 2.5)], features=features)
    lines = by_hand(case)
    assert "groove_2_von_mises" not in lines
    assert "groove_1" in lines["governing_notch"].predicts
    assert lines["governing_notch"].value == approx(
        3**0.5 * notches.groove("torsion", 850e3, 45, 39, 1).value
    )
    assert lines["shoulder_1_classic"].source == "peterson.shoulder_torsion"


def test_published_figures_need_a_known_name_and_its_unit(shaft):
    def published(name, value):
        return fea.hand(shaft(TORQUE, part=KEYED, published={name: [{"value": value, "source": "a"}]}))

    assert [line.name for line in published("fillet_shear", "200 MPa") if line.published] == ["fillet_shear"]
    with pytest.raises(fea.InputError, match="Did you mean 'key_pressure'"):
        published("key_presure", "100 MPa")
    with pytest.raises(fea.InputError, match="such as MPa"):
        published("key_pressure", "100 mm")


@pytest.mark.parametrize(
    ("load", "keys", "model"),
    [(PUSH, STEPPED, "axisymmetric"), (TORQUE, STEPPED, "axisymmetric"), (TORQUE, {"part": TUBE}, "section")],
)
def test_the_usual_checks_agree_with_finite_elements(shaft, load, keys, model):
    result = fea.run(shaft(load, study={"model": model}, **keys))
    assert [check.verdict for q in result.quantities.values() for check in q.checks] == ["agrees"] * 2
