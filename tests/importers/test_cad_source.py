import math
import os
import re
from contextlib import closing

import pytest

import fea
from fea.importers import cad_source
from fea.importers.integrity import check_step
from fea.importers.opening import open_source

ENDS = {"held": {"plane": {"z": 0}}, "pulled": {"plane": {"z": 40}}}
ONE_MESH = fea.Study(sizes=[10], symmetry=False)
MM = "( LENGTH_UNIT() NAMED_UNIT(*) SI_UNIT(.MILLI.,.METRE.) );"
INCH = (
    "( CONVERSION_BASED_UNIT('INCH',#9001) LENGTH_UNIT() NAMED_UNIT(#9002) );\n"
    "#9001 = LENGTH_MEASURE_WITH_UNIT(LENGTH_MEASURE(25.4),#9003);\n"
    f"#9002 = DIMENSIONAL_EXPONENTS(1.,0.,0.,0.,0.,0.,0.);\n#9003 = {MM}"
)


def saved(cad, path):
    cad.model.occ.synchronize()
    cad.write(str(path))
    return path


def boxes(cad, path, *each):
    for box in each:
        cad.model.occ.addBox(*box)
    return saved(cad, path)


@pytest.fixture
def stack(cad, tmp_path):
    """A 10 mm post on a 20 mm base, as two products."""
    path = boxes(cad, tmp_path / "stack.step", (0, 0, 0, 20, 20, 20), (5, 5, 20, 10, 10, 20))
    text = re.sub(r"Open CASCADE STEP translator [\d.]+ \d+\.1", "Base Plate", path.read_text())
    path.write_text(re.sub(r"Open CASCADE STEP translator [\d.]+ \d+\.2", "Post", text))
    return path


def test_a_step_file_goes_through_the_whole_study(cad, tmp_path, case_of):
    cad.model.occ.addCylinder(0, 0, 0, 0, 0, 40, 10)
    folder = tmp_path / "peças novas"
    folder.mkdir()
    path = saved(cad, tmp_path / "bar.step").rename(folder / "Veio Ø20.STP")
    result = fea.run(case_of(path, regions=ENDS))
    assert result.quantities["stretch"].status == "converged"
    stretch = result.quantities["stretch"]
    assert abs(stretch.value - 100 * 40 / 200_000) <= stretch.error < 1e-3 * stretch.value
    assert not [text for text in result.record.warnings if text.startswith("part")]


@pytest.mark.parametrize(
    ("name", "stated", "unit", "size", "warning"),
    [
        ("a.step", INCH, None, 25.4, None),
        ("a.step", INCH, "1 in", 25.4, None),
        ("a.step", MM.replace(".MILLI.", "$"), None, 1000, None),
        ("a.step", MM, "1 in", 25.4, "25.4 times as large"),
        ("a.brep", MM, "1 m", 1000, None),
        ("a.brep", MM, None, 1, "states no unit"),
    ],
)
def test_units(cad, tmp_path, case_of, name, stated, unit, size, warning):
    cad.model.occ.addCylinder(0, 0, 0, 0, 0, 2, 1)
    path = saved(cad, tmp_path / name)
    path.write_text(path.read_text().replace(MM, stated))
    with closing(open_source(case_of(path, unit))) as source:
        assert source.geometry.volumes == pytest.approx([2 * math.pi * size**3])
        assert source.geometry.faces[1].kind == "Cylinder"
        assert [warning in text for text in source.warnings] == [True] * bool(warning)


def test_solids_that_touch_are_welded_with_a_warning_and_keep_their_face_numbers(stack, case_of):
    drawn = fea.inspect(stack).geometry
    assert drawn.bodies == ("base_plate", "post")
    top, tip = (
        next(n for n, f in drawn.faces.items() if f.centroid[2] == pytest.approx(z)) for z in (20, 40)
    )
    regions = ENDS | {
        "pulled": {"faces": [tip]},
        "shoulder": {"faces": [top]},
        "wall": {"near": [[5, 10, 30]]},
        "toe": {"between": ["shoulder", "wall"]},
    }
    loads = [fea.Load(type="pressure", on=on, value=-100) for on in ("pulled", "shoulder")]
    # With the same pull on the post and on what it leaves of the base's top, the stress is uniform.
    result = fea.run(case_of(stack, regions=regions, loads=loads, study=ONE_MESH))
    assert result.quantities["stretch"].value == pytest.approx(0.02, rel=1e-4)
    assert any("welded: 'base_plate' and 'post'" in text for text in result.record.warnings)


@pytest.mark.parametrize("name", ["a.step", "joined.brep"])
def test_solids_with_a_contact_stay_apart(cad, tmp_path, case_of, name):
    made = [(3, cad.model.occ.addBox(0, 0, z, 10, 10, 20)) for z in (0, 20)]
    cad.model.occ.fragment(made, [])
    regions = {"below": {"near": [[4, 5, 19.9]]}, "above": {"near": [[4, 5, 20.1]]}}
    case = case_of(
        saved(cad, tmp_path / name), 1, regions=regions, contacts=[{"between": ["below", "above"]}]
    )
    with closing(open_source(case)) as source:
        mesh = source.mesh(source.first_sizing("solid"), "solid")
        assert not source.warnings
    first, second = (set(mesh.nodes_of(mesh.select([body]))) for body in ("body_1", "body_2"))
    assert not first & second
    assert set(mesh.nodes_of(mesh.select(["below"]))) < first
    assert set(mesh.nodes_of(mesh.select(["above"]))) < second


@pytest.mark.parametrize(
    ("corner", "words"),
    [((0, 0, 10.01), r"small gap .*0\.01 mm"), ((10, 0, 10), "only on a line"), ((0, 0, 30), "")],
)
def test_a_loose_assembly_is_pointed_out(cad, tmp_path, corner, words):
    path = boxes(cad, tmp_path / "a.step", (0, 0, 0, 10, 10, 10), (*corner, 10, 10, 10))
    assert re.search(f"{words}.*2 pieces that nothing joins", " ".join(fea.inspect(path).warnings))


def test_overlapping_solids_are_refused(cad, tmp_path, case_of):
    path = boxes(cad, tmp_path / "a.step", (0, 0, 0, 10, 10, 10), (0, 0, 9, 10, 10, 10))
    with pytest.raises(fea.InputError, match="overlap by 100 mm³"):
        open_source(case_of(path))


@pytest.mark.parametrize(
    ("name", "spoil", "words"),
    [
        ("a.step", lambda text: text[: len(text) // 2], "cut short"),
        ("a.brep", lambda text: text[: len(text) - 60], "cut short"),
        ("a.step", lambda text: re.sub(r"#40 = [^;]*;", "", text), "entity #40"),
        ("a.step", lambda text: " \n", "is empty"),
        ("a.step", lambda text: 'SystemCall "touch ran";', "not a STEP file"),
        ("a.brep", lambda text: 'SystemCall "touch ran";', "not a BREP file"),
    ],
)
def test_damaged_files(cad, tmp_path, name, spoil, words):
    path = boxes(cad, tmp_path / name, (0, 0, 0, 1, 1, 1))
    path.write_text(spoil(path.read_text()))
    with pytest.raises(fea.InputError, match=words):
        fea.inspect(path)


def test_files_that_hold_no_solid(cad, tmp_path):
    cad.model.occ.addRectangle(0, 0, 0, 1, 1)
    saved(cad, tmp_path / "sheet.step")
    with (tmp_path / "huge.step").open("wb") as huge:
        huge.truncate(100_000_001)
    (tmp_path / "folder.step").mkdir()
    for name, words in {
        "sheet.step": "only surfaces",
        "huge.step": "limit of 100 MB",
        "folder.step": "not a file",
        "missing.step": "does not exist",
        "a.geo": "never runs code",
        "a.stl": "surfaces, not solids",
        "a.sldprt": "no known kind",
    }.items():
        with pytest.raises(fea.InputError, match=f"{name}.*{words}"):
            fea.inspect(tmp_path / name)


def test_a_crash_in_gmsh_is_a_clear_error(cad, tmp_path, monkeypatch):
    monkeypatch.setattr(cad_source, "look_into", lambda *_: os._exit(139))
    with pytest.raises(fea.InputError, match=r"a\.step.*Gmsh crashed"):
        fea.inspect(boxes(cad, tmp_path / "a.step", (0, 0, 0, 1, 1, 1)))


def test_two_welded_groups_in_contact_keep_their_regions(cad, tmp_path, case_of):
    occ = cad.model.occ
    for z in (0, 20):  # a pin in a sleeve, twice; only the pins meet
        occ.addCylinder(0, 0, z, 0, 0, 20, 5)
        occ.cut(*([(3, occ.addCylinder(0, 0, z + 5, 0, 0, 10, radius))] for radius in (9, 5)))
    regions = ENDS | {"pin": {"near": [[5, 0, 38]]}, "sleeve": {"near": [[0, 9, 30]]}}
    case = case_of(
        saved(cad, tmp_path / "a.step"), regions=regions, contacts=[{"between": ["body_1", "body_3"]}]
    )
    with closing(open_source(case)) as source:
        geometry = source.geometry
    areas = {name: sum(geometry.faces[n].measure for n in geometry.regions[name].faces) for name in regions}
    assert areas == pytest.approx(
        {"held": 25 * math.pi, "pulled": 25 * math.pi, "pin": 100 * math.pi, "sleeve": 180 * math.pi}
    )
    assert {face.bodies for face in geometry.faces.values() if len(face.bodies) > 1} == {(0, 1), (2, 3)}


@pytest.mark.parametrize(
    "reference",
    [
        "DOCUMENT_FILE('gear\n.stp','',$,#2,'',$)",
        "APPLIED_EXTERNAL_IDENTIFICATION_ASSIGNMENT('gear.stp',#2,#2,(#2))",
        "DOCUMENT('1','gear.stp','',#2)",
    ],
)
def test_an_assembly_whose_parts_are_in_other_files(cad, tmp_path, reference):
    header = boxes(cad, tmp_path / "gear.stp", (0, 0, 0, 1, 1, 1)).read_text().partition("DATA;")[0]
    data = f"DATA;\n#1 = {reference};\n#2 = DOCUMENT_TYPE('geometry');\nENDSEC;\nEND-ISO-10303-21;\n"
    (tmp_path / "box.step").write_text(header + data)
    with pytest.raises(fea.InputError, match=r"parts are in other files \(gear\.stp\).*one STEP file"):
        fea.inspect(tmp_path / "box.step")


@pytest.mark.parametrize(("name", "files"), [("gear.prt.1", ("gear.prt.1",)), ("drawing.pdf", ())])
def test_a_part_in_another_file_is_told_from_a_drawing(cad, tmp_path, name, files):
    text = boxes(cad, tmp_path / "box.step", (0, 0, 0, 1, 1, 1)).read_text()
    entities = f"DATA;\n#9001 = DOCUMENT_FILE('{name}','',$,#9002,'',$);\n#9002 = DOCUMENT_TYPE('');"
    (tmp_path / "box.step").write_text(text.replace("DATA;", entities))
    assert check_step((tmp_path / "box.step").read_bytes()).refers_out == files
    assert ("other files" in " ".join(fea.inspect(tmp_path / "box.step").warnings)) == bool(files)
