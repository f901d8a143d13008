"""Assemblies as CAD draws them. Each stress is that of a bar under a uniform load."""

import json
import math
import re
from contextlib import closing

import pytest
from pytest import approx

import fea
from fea.importers import probes
from fea.importers.body_names import names_of
from fea.importers.opening import open_source
from fea.meshing.fallbacks import Fault, UnmeshableError
from fea.meshing.mesher import Mesher

STEEL = {"youngs_modulus": 200e3, "poisson_ratio": 0}


@pytest.fixture
def drawn(cad, tmp_path):
    """Writes what has been built, with these names for its products."""

    def write(*names):
        cad.model.occ.synchronize()
        cad.write(str(path := tmp_path / "parts.step"))
        text = path.read_text()
        for number, name in enumerate(names, 1):
            text = re.sub(rf"'Open CASCADE STEP translator [\d.]+ \d+\.{number}'", f"'{name}'", text)
        path.write_text(re.sub(r"'Open CASCADE STEP translator [\d.]+ \d+'", "'Stack'", text))
        return path

    return write


def blocks(cad, *levels):
    for z in levels:
        cad.model.occ.addBox(0, 0, z, 10, 10, 10)


def pressed(path, top, part=None, **tables):
    """It stands on z = 0, under 50 MPa on its top."""
    case = {
        "part": {"file": path, **(part or {})},
        "region": {"foot": {"plane": {"z": 0}}, "top": {"plane": {"z": top}}},
        "material": STEEL,
        "support": {"type": "fixed", "on": "foot"},
        "load": {"type": "pressure", "on": "top", "value": 50},
        "quantity": {"name": "sag", "field": "displacement_z", "on": "top", "take": "mean"},
        "study": {"sizes": [5]},
    }
    return fea.Case(**case | tables)


def kinds(subject):
    return [(each["kind"], *each["bodies"]) for each in json.loads(fea.inspect(subject).as_json())["joints"]]


def test_part_numbers_and_slashes_are_kept(cad, drawn):
    blocks(cad, 0, 10, 20)
    assert fea.inspect(drawn("100234", "Spacer 1/2-13", "4711-02")).geometry.bodies == (
        "100234",
        "spacer_1_2_13",
        "4711_02",
    )


def test_a_short_name_still_names_its_body_and_says_what_is_safer(cad, drawn):
    blocks(cad, 0, 10, 20)
    path, soft = drawn("100234", "Spacer 1/2-13", "4711-02"), STEEL | {"youngs_modulus": 100e3}
    for name, is_short in (("stack_1", True), (100234, False)):
        result = fea.run(pressed(path, 30, material=[STEEL, soft | {"on": name}]))
        assert result.quantities["sag"].value == approx(-50 * 40 / 200e3, rel=1e-4)
        assert ("write '100234' for 'stack_1'" in " ".join(result.record.warnings)) == is_short
    with pytest.raises(fea.InputError, match="are one body"):
        fea.run(pressed(path, 30, material=[STEEL | {"on": "100234"}, soft | {"on": "stack_1"}]))


def test_a_name_never_means_another_bodys_short_one():
    labels = ["Shapes/Shim 1/4", "Shapes/Shim 1/2"]
    quarter, half = names_of(labels, {"Shim 1/4", "Shim 1/2"})
    assert (quarter.alias, half.alias) == ("shim_1_1", "shim_1_2")
    half, quarter = names_of(labels[::-1], {"Shim 1/4", "Shim 1/2"})
    assert quarter.alias == "shim_1_2" != half.name


@pytest.mark.parametrize("choice", [{"leave_out": "Washer*"}, {"bodies": ["base", "p*t"]}])
def test_solids_that_are_left_out_play_no_part_and_renumber_no_face(cad, drawn, choice):
    blocks(cad, 5, 0, 10, 6)
    path = drawn("Washer A", "Base", "Post", "Washer B")
    case = pressed(path, 20, choice)
    assert fea.run(case).quantities["sag"].value == approx(-50 * 20 / 200e3, rel=1e-4)
    every, kept = (fea.inspect(each).geometry.faces for each in (path, case))
    assert len(kept) == 12 and all(face.centroid == approx(every[n].centroid) for n, face in kept.items())


@pytest.mark.parametrize(
    ("choice", "words"),
    [({"bodies": "bsae"}, "no body 'bsae'.*'base'"), ({"leave_out": "*"}, "no body left")],
)
def test_a_choice_of_nothing_is_refused(cad, drawn, choice, words):
    blocks(cad, 0, 10)
    with pytest.raises(fea.InputError, match=words):
        fea.run(pressed(drawn("Base", "Post"), 20, choice))


def stud(cad, outer, core, depth=8):
    occ = cad.model.occ
    occ.cut([(3, occ.addBox(-10, -10, 0, 20, 20, 15))], [(3, occ.addCylinder(0, 0, 5, 0, 0, 10, core / 2))])
    occ.addCylinder(0, 0, 15 - depth, 0, 0, 20 + depth, outer / 2)


@pytest.mark.parametrize("contact", [[], [{"between": ["block", "stud"], "type": "bonded"}]])
def test_a_screw_in_its_tapped_hole_is_bonded(cad, drawn, contact):
    stud(cad, 6, 5)
    shank = {"name": "shank", "field": "stress_zz", "at": [3, 0, 27]}
    result = fea.run(pressed(drawn("Block", "Stud"), 35, contact=contact, quantity=shank))
    assert result.quantities["shank"].value == approx(-50, rel=0.01)
    assert "tapped holes: 'block' and 'stud' (M6)" in " ".join(result.record.warnings)


@pytest.mark.parametrize(("outer", "core", "depth"), [(6, 4, 8), (6.02, 6, 8), (6, 5, 11), (11, 9.5, 8)])
def test_no_other_overlap_is_taken_for_a_thread(cad, drawn, outer, core, depth):
    stud(cad, outer, core, depth)
    volume = math.pi / 4 * (outer**2 * depth - core**2 * min(depth, 10))
    with pytest.raises(fea.InputError, match=f"'block' and 'stud' overlap by {volume:.3g} mm³"):
        open_source(pressed(drawn("Block", "Stud"), 35))


@pytest.mark.parametrize("offset", [-2e-6, -4e-4, 4e-4])
def test_cads_own_tolerance_is_passed_over(cad, drawn, offset):
    blocks(cad, 0, 10 + offset)
    result = fea.run(pressed(drawn(), 20 + offset))
    assert result.quantities["sag"].value == approx(-50 * 20 / 200e3, rel=1e-3)


@pytest.mark.parametrize(("joint", "closed"), [("weld", 0), ("bonded", 0), ("contact", 0.05)])
def test_faces_within_the_stated_gap_are_joined(cad, drawn, joint, closed):
    blocks(cad, 0, 10, 20.05)
    result = fea.run(pressed(drawn(), 30.05, assembly={"joint": joint, "gap": 0.1}))
    assert result.quantities["sag"].value == approx(-50 * 30 / 200e3 - closed, rel=2e-3)


def test_each_kind_of_joint_is_listed(cad, drawn):
    occ = cad.model.occ
    blocks(cad, 0, 10, 20.02)
    occ.addCylinder(-3, 0, 5, 0, 10, 0, 3)
    occ.addBox(9.99, 0, -10, 10, 10, 10)  # on a strip of 0.01 mm
    occ.addBox(-20, 4, 14, 50, 2, 2)  # right through, with no vertex inside
    assert kinds(drawn(*"abcdef")) == [
        ("weld", "a", "b"),
        ("touching", "a", "d"),
        ("weld", "a", "e"),
        ("nearly touching", "b", "c"),
        ("overlap", "b", "f"),
    ]


def test_nested_rings_are_compared_only_with_their_neighbours(cad, drawn, monkeypatch):
    occ, calls, call = cad.model.occ, [], Mesher.call
    for radius in range(10, 22):
        occ.cut(*([(3, occ.addCylinder(0, 0, 0, 0, 0, 5, r))] for r in (radius + 1, radius)))
    monkeypatch.setattr(Mesher, "call", lambda *given: calls.append(given[2]) or call(*given))
    assert kinds(drawn()) == [("weld", f"stack_{n}", f"stack_{n + 1}") for n in range(1, 12)]
    assert calls.count(probes.offsets) == 11 and probes.in_common not in calls


def test_a_weld_that_would_close_a_contact_is_a_bond(cad, drawn):
    for box in ((0, 0, 0, 20, 10, 10), (0, 0, 10, 10, 10, 10), (10, 0, 10, 10, 10, 10)):
        cad.model.occ.addBox(*box)
    case = pressed(drawn(), 20, contact={"between": ["stack_2", "stack_3"]})
    assert [kind for kind, *_ in kinds(case)] == ["weld", "bond", "stated"]
    assert fea.run(case).quantities["sag"].value == approx(-50 * 20 / 200e3, rel=2e-3)


def test_welded_solids_that_cannot_be_meshed_are_bonded(cad, drawn, monkeypatch):
    def mesh(self, *given, original=Mesher.mesh):
        if self.part.welds:
            raise UnmeshableError(Fault("Facets cross"), (), None)
        return original(self, *given)

    blocks(cad, 0, 10)
    monkeypatch.setattr(Mesher, "mesh", mesh)
    result = fea.run(pressed(drawn(), 20))
    assert result.quantities["sag"].value == approx(-50 * 20 / 200e3, rel=2e-3)
    assert "meshes that do not match" in " ".join(result.record.warnings)


def test_a_body_that_nothing_holds_is_named_when_the_part_is_opened(cad, drawn):
    blocks(cad, 0, 10, 40)
    with closing(open_source(pressed(drawn("Base", "Post", "Cap"), 20))) as source:
        assert "nothing holds 'cap'" in source.warnings[-1]
