"""Regions are picked on the CAD model, by geometry, name or colour. Areas are those of the drawn shapes."""

import json
import math
import re
from contextlib import closing

import pytest
from pytest import approx

import fea
from fea.importers.opening import open_source
from fea.meshing.mesher import Mesher


@pytest.fixture
def plate(cad, save):
    """100 × 40 × 8, with two split Ø6.6 holes, a counterbored Ø10, a Ø6.6 along y, a slot and a boss."""
    occ = cad.model.occ
    halves = [(x, turn) for x in (10, 25) for turn in (0, math.pi)]
    tools = []
    for x, turn in halves:
        for z in (0, 4):
            tools.append(occ.addCylinder(x, 20, z, 0, 0, 4, 3.3, angle=math.pi))
            occ.rotate([(3, tools[-1])], x, 20, 0, 0, 0, 1, turn)
    tools += [occ.addCylinder(80, 20, 0, 0, 0, 8, 5), occ.addCylinder(80, 20, 5, 0, 0, 3, 8)]
    tools += [occ.addCylinder(95, 0, 4, 0, 40, 0, 3.3), occ.addBox(45, 17, 0, 10, 6, 8)]
    tools += [occ.addCylinder(x, 20, 0, 0, 0, 8, 3) for x in (45, 55)]
    solid = occ.fuse([(3, occ.addBox(0, 0, 0, 100, 40, 8))], [(3, occ.addCylinder(65, 6, 8, 0, 0, 5, 3.3))])[
        0
    ]
    occ.cut(solid, [(3, tool) for tool in tools])
    return save()


@pytest.fixture
def area(case_of):
    def picked(path, unit=None, **region):
        with closing(open_source(case_of(path, unit, regions={"picked": region}))) as source:
            return sum(source.geometry.faces[n].measure for n in source.geometry.regions["picked"].faces)

    return picked


@pytest.mark.parametrize(
    ("holes", "expected"),
    [
        ({"diameter": "6.6 mm"}, 6.6 * (8 + 8 + 40)),
        ({"diameter": "0.26 in", "axis": "-z"}, 6.6 * 16),
        ({"axis": "y"}, 6.6 * 40),
        ({"near": [[26, 21, 7], [80, 20, 2]]}, 6.6 * 8 + 10 * 5),
        ({"near": [80, 20, 8], "diameter": 10}, 10 * 5),
        ({}, 6.6 * 56 + 10 * 5 + 16 * 3),
    ],
)
def test_holes_are_whole_and_no_slot_or_boss_is_one(plate, area, holes, expected):
    assert area(plate, holes=holes) == approx(math.pi * expected)


def test_inspect_lists_the_holes_by_size(plate):
    holes = json.loads(fea.inspect(plate).as_json())["holes"]
    assert sorted((hole["diameter"], hole["length"], *hole["centre"]) for hole in holes) == [
        approx(each, abs=1e-4)
        for each in [
            (6.6, 8, 10, 20, 4),
            (6.6, 8, 25, 20, 4),
            (6.6, 40, 95, 20, 4),
            (10, 5, 80, 20, 2.5),
            (16, 3, 80, 20, 6.5),
        ]
    ]
    assert max(len(hole["faces"]) for hole in holes) >= 4


def test_each_lug_of_a_fork_has_its_own_hole(cad, save, area):
    occ = cad.model.occ
    cuts = [occ.addBox(10, 0, 5, 30, 20, 10), occ.addCylinder(30, 10, 0, 0, 0, 22, 4)]
    occ.cut([(3, occ.addBox(0, 0, 0, 40, 20, 22))], [(3, cut) for cut in cuts])
    assert area(save(), holes={"near": [30, 10, 20]}) == approx(math.pi * 8 * 7)


def test_a_box_picks_the_faces_that_lie_wholly_in_it(plate, area):
    assert area(plate, inside=[[70, 12, 20], [60, 0, 8]]) == approx(math.pi * (6.6 * 5 + 3.3**2))


@pytest.mark.parametrize(
    ("region", "words"),
    [
        ({"holes": {"diameter": 7}}, r"No hole has a diameter of 7 mm\. The holes have 6\.6, 10, 16 mm"),
        ({"holes": {"diameter": 10, "axis": "x"}}, "They run along z"),
        ({"holes": {"near": [17.5, 20, 4]}}, "as near to the hole Ø6.6"),
        ({"holes": {"near": [1e4, 0, 0]}}, "Check its unit"),
        ({"inside": [[1, 1, 1], [5, 5, 9]]}, "No face lies wholly in that box.*`patch`"),
        ({"named": "seat"}, "have no names"),
        ({"colour": "#ff0000"}, "have no colours"),
        ({"colour": "red"}, "is not a colour"),
        ({"holes": {}, "named": "a"}, "Keep one"),
    ],
)
def test_a_choice_that_picks_nothing_says_what_there_is(plate, area, region, words):
    with pytest.raises(fea.InputError, match=words):
        area(plate, **region)


@pytest.fixture
def labelled(cad, save):
    """A box of 10 × 20 × 30. Its faces at x = 0 and 10 are named, and the one at y = 0 is orange."""
    cad.model.occ.addBox(0, 0, 0, 10, 20, 30)
    path, names = save(), iter(["Load Face", r"Sec\X2\00E7\X0\ao ''1''", "", "NONE", "", ""])
    text = re.sub(r"ADVANCED_FACE\(''", lambda _: f"ADVANCED_FACE('{next(names)}'", path.read_text())
    third = re.findall(r"#(\d+) = ADVANCED_FACE", text)[2]
    paint = (
        "#9001=COLOUR_RGB('',1.,0.5,0.2);#9002=FILL_AREA_STYLE_COLOUR('',#9001);"
        "#9003=FILL_AREA_STYLE('',(#9002));#9004=SURFACE_STYLE_FILL_AREA(#9003);"
        "#9005=SURFACE_SIDE_STYLE('',(#9004));#9006=SURFACE_STYLE_USAGE(.BOTH.,#9005);"
        f"#9007=PRESENTATION_STYLE_ASSIGNMENT((#9006));#9008=STYLED_ITEM('',(#9007),#{third});"
        "#9009=MECHANICAL_DESIGN_GEOMETRIC_PRESENTATION_REPRESENTATION('',(#9008),$);"
    )
    path.write_text(text.replace("ENDSEC;\nEND", f"{paint}\nENDSEC;\nEND"))
    return path


def test_faces_by_their_names_and_colours(labelled, area):
    faces = json.loads(fea.inspect(labelled).as_json())["faces"]
    assert [
        (face["centre"], face.get("name"), face.get("colour"))
        for face in faces
        if face.keys() & {"name", "colour"}
    ] == [
        ([0, 10, 15], "Load Face", None),
        ([10, 10, 15], "Secçao '1'", None),
        ([5, 0, 15], None, "#ff8033"),
    ]
    assert area(labelled, named="load_face") == approx(600)
    assert area(labelled, color="FF7F33") == approx(300)
    assert area(labelled, "1 cm", colour="#ff8033") == approx(300 * 100)
    with pytest.raises(fea.InputError, match="Did you mean 'Load Face'"):
        area(labelled, named="load fase")


def test_picking_makes_no_mesh(plate, area, monkeypatch):
    monkeypatch.delattr(Mesher, "mesh")
    assert area(plate, near=[0, 20, 4]) == area(plate, plane={"x": 0}) == approx(320)


def test_a_mesh_files_holes_are_found_too(plate, case_of, area, tmp_path):
    regions = {"held": {"plane": {"x": 0}}, "pulled": {"plane": {"x": 100}}}
    fea.export(case_of(plate, regions=regions, study={"sizes": [5]}), tmp_path / "plate.msh")
    assert area(tmp_path / "plate.msh", 1, holes={"diameter": 10}) == approx(math.pi * 50, rel=5e-3)
    with pytest.raises(fea.InputError, match="mesh file is solved as it is"):
        area(tmp_path / "plate.msh", 1, patch={"on": "held", "centre": [0, 0, 0], "radius": 3})
