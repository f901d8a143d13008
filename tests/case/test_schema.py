import math
import pickle

import pytest

from fea.case.grades import LIBRARY
from fea.case.materials import find_grade
from fea.case.schema import (
    Case,
    Contact,
    Fatigue,
    Load,
    Material,
    Published,
    Quantity,
    Region,
    Study,
    Support,
)
from fea.errors import InputError

TORQUE = {"type": "torque", "on": "end_b", "value": "850 N*m"}
PEAK = {"name": "peak", "field": "von_mises", "on": "outer"}


@pytest.fixture
def make(pin):
    usual = {
        "part": pin(diameter=42),
        "materials": [Material(name="steel")],
        "supports": [Support(type="fixed", on="end_a")],
        "loads": [Load(**TORQUE)],
    }
    return lambda **changes: Case(**usual | changes)


def test_strings_with_units_and_names_in_any_case():
    load = Load(type="Torque", on="End_B", value="850 N*m")
    assert (load.type, load.on, load.value) == ("torque", ("end_b",), 850e3)
    assert Load(type="gravity", value=[0, "-1 g", 0]).value == (0, -9806.65, 0)
    assert Load(type="bearing", on=["a", "B"], value=("1 kN", 0, 5), arc="90°").arc == math.pi / 2
    assert Region(near=[1, "2 cm", 3]).near == ((1, 20, 3),)
    assert Study(model="Plane strain", tolerance=0.002).model == "plane_strain"


def test_expect_limit_and_published_take_the_unit_of_the_field():
    twist = Quantity(
        name="Twist",
        field="TWIST",
        on="end_b",
        expect=["Torsion.Twist", "180 deg"],
        limit="20 mrad",
        published=Published(value="90 deg", source="a thesis"),
    )
    assert (twist.name, twist.expect, twist.limit) == ("Twist", ("torsion.twist", math.pi), 0.02)
    assert twist.published[0].value == math.pi / 2
    assert Quantity(name="m", field="reaction_moment_z", on="a", expect="-850 Nm").expect == (-850e3,)


def test_stated_keys_override_the_library():
    steel = Material(name="ck 45", yield_strength="300 MPa")
    assert (steel.name, steel.yield_strength, steel.tensile_strength) == ("Ck45 (Grilo)", 300, 578)
    assert Material(name="Ck45-Teixeira").yield_strength == 330
    assert Material(name="Our bronze", youngs_modulus="100 GPa", poisson_ratio=0.34).yield_strength is None


def test_each_library_name_finds_its_own_material():
    for grade in LIBRARY:
        assert all(find_grade(name) is grade for name in (grade.name, *grade.aliases))
        assert Material(name=grade.name).density == grade.density


@pytest.mark.parametrize(
    ("table", "keys", "words"),
    [
        (Material, {"name": "S253JR"}, "name: .*Did you mean .*'S235JR'"),
        (Material, {"youngs_modulus": 1}, "poisson_ratio: is missing"),
        (Material, {"name": "steel", "poisson_ratio": 0.5}, "poisson_ratio: .*below 0.5"),
        (Material, {"name": "steel", "youngs_modulus": "-1 GPa"}, "youngs_modulus: .*above zero"),
        (Material, {"name": "steel", "density": 7850}, "density: .*kg/m3"),
        (Material, {"name": "steel", "young_modulus": 1}, "Did you mean 'youngs_modulus'"),
        (Support, {"type": "fixed"}, "on: is missing"),
        (Support, {"type": "fixed", "on": "a", "z": 0}, "z: does not fit 'fixed'"),
        (Support, {"type": "radial", "on": "a", "hold": "x"}, "hold: does not fit"),
        (Support, {"type": "displacement", "on": "a"}, "any of x, y and z"),
        (Support, {"type": "remote", "on": "a"}, "hold: is missing"),
        (Support, {"type": "fxed", "on": "a"}, "Did you mean 'fixed'"),
        (Load, TORQUE | {"value": 850}, "value: .*unit"),
        (Load, TORQUE | {"on": ()}, "on: is missing"),
        (Load, TORQUE | {"at": [0, 0, 0]}, "at: does not fit 'torque'"),
        (Load, TORQUE | {"arc": "1 rad"}, "arc: does not fit"),
        (Load, TORQUE | {"type": "torqe"}, "Did you mean 'torque'"),
        (Load, TORQUE | {"type": "force", "value": "5 kN"}, r"value: .*\[x, y, z\]"),
        (Load, TORQUE | {"type": "moment", "value": [0, 5, 0]}, "value.2: .*unit"),
        (Load, {"type": "bearing", "on": "a", "value": [1, 0, 0], "arc": 90}, "180 deg"),
        (Contact, {"between": ["a", "A"]}, "twice"),
        (Region, {}, "one of plane, near"),
        (Region, {"plane": {"z": 0}, "faces": [1]}, "Keep one"),
        (Region, {"plane": {"z": 0, "x": 0}}, "one axis"),
        (Quantity, PEAK | {"field": "von_misses"}, "Did you mean 'von_mises'"),
        (Quantity, PEAK | {"field": "twist", "at": [0, 0, 0]}, "not a point"),
        (Quantity, PEAK | {"on": ()}, "on: is missing"),
        (Quantity, PEAK | {"expect": "3 mm"}, "expect: .*not a stress"),
        (Quantity, PEAK | {"expect": "nan"}, "expect: .*finite"),
        (Quantity, PEAK | {"published": [{"value": "3 mm", "source": "s"}]}, "published.1.value"),
        (Quantity, PEAK | {"thickness": 3}, "thickness: does not fit"),
        (Quantity, {"name": "t", "field": "twist", "at": [0, 0, 0]}, "on: is missing"),
        (Study, {"sizes": [10, 20]}, "must decrease"),
        (Study, {"tolerance": 1}, "100 %"),
        (Study, {"max_dofs": 1.5}, "whole number"),
        (Study, {"units": "imperial"}, "si, us"),
        (Study, {"units": {"stress": "mm"}}, "units.stress: .*not a stress"),
        (Fatigue, {"reliability": "100 %"}, "reliability"),
        (Fatigue, {"temperature_factor": 80}, "not the temperature"),
    ],
)
def test_a_table_refuses_with_key_cause_and_fix(table, keys, words):
    with pytest.raises(InputError, match=words):
        table(**keys)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"supports": []}, "no support.*move along x, y and z and to turn about x, y and z"),
        ({"supports": [], "study": {"model": "plane_strain"}}, "along x and y and to turn about z"),
        ({"loads": []}, "nothing loads"),
        (
            {"loads": [TORQUE | {"type": "pressure", "value": 1}], "study": {"model": "section"}},
            "torques only",
        ),
        ({"quantities": [PEAK, PEAK | {"name": "Peak"}]}, "quantity.2.name: .*twice"),
        ({"quantities": [PEAK | {"field": "contact_force"}]}, r"\[\[contact\]\]"),
        ({"quantities": [PEAK | {"group": "stedy"}], "loads": [TORQUE | {"group": "Steady"}]}, "'steady'"),
        ({"loads": [TORQUE | {"group": "a"}], "contacts": [{"between": ["a", "b"]}]}, "superposition"),
        ({"materials": [{"name": "steel"}, {"name": "Ck45"}]}, "material.2.on: .*second material"),
        ({"assumed": ["part.lenght"]}, "Did you mean 'length'"),
        ({"assumed": ["load.2.value"]}, "none of the 1 entries"),
        ({"sweep": {"part.diamter": [1, 2]}}, "sweep.part.diamter: .*'diameter'"),
        ({"fatigue": {}}, "tensile_strength: is missing"),
        (
            {
                "materials": {"youngs_modulus": 2e5, "poisson_ratio": 0.3},
                "loads": {"type": "gravity", "value": [0, "-1 g", 0]},
            },
            "density: is missing",
        ),
        ({"part": "pin"}, "part: must be"),
    ],
)
def test_a_case_refuses_with_key_cause_and_fix(make, changes, words):
    with pytest.raises(InputError, match=words):
        make(**changes)


def test_what_stands_in_for_a_support_or_a_load(make):
    assert make(supports=[], study=Study(model="section")).supports == ()
    assert make(loads=[], supports=Support(type="displacement", on="a", z="0,1 mm")).supports[0].z == 0.1
    assert make(loads=[], contacts=Contact(between=["a", "b"], interference="20 µm")).loads == ()


def test_fatigue_and_published_hand_figures(make):
    figures = {"moment": [{"value": "839 N·m", "source": "s"}], "factor": {"value": 0.8, "source": "s"}}
    case = make(
        fatigue={"surface": "Hot-rolled", "reliability": "99 %", "cycles": "71 064"},
        published=figures,
        materials={"name": "Ck45"},
    )
    assert (case.fatigue.surface, case.fatigue.reliability, case.fatigue.cycles) == (
        "hot_rolled",
        0.99,
        71064,
    )
    assert [(line[0].value, line[0].unit) for line in case.published.values()] == [(839e3, "N·mm"), (0.8, "")]


def test_errors_cross_to_other_processes():
    with pytest.raises(InputError) as caught:
        Study(sizes=[1, 2])
    assert str(pickle.loads(pickle.dumps(caught.value))) == str(caught.value)
