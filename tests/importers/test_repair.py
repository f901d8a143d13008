"""A solid is checked as it is read: healed with a warning, or its faulty faces are named."""

import json
import math
import re

import pytest
from pytest import approx
from typer.testing import CliRunner

import fea
from fea.cli import app

ENDS = {"held": {"plane": {"z": 0}}, "pulled": {"plane": {"z": 40}}}


def stretch(case):
    return fea.run(case).quantities["stretch"].value


def test_an_inside_out_solid_is_turned(cad, save, case_of):
    cad.model.occ.addBox(0, 0, 0, 10, 20, 40)
    path = save("box.brep")
    sound = json.loads(fea.inspect(path).as_json())
    path.write_text(re.sub(r"\+2 0 \*", "-2 0 *", path.read_text()))  # the solid's one shell, reversed
    healed = json.loads(fea.inspect(path).as_json())
    assert "inside out" in str(healed["warnings"]) and "inside out" not in str(sound["warnings"])
    assert healed["volume"] == approx(8000) and len(healed["faces"]) == 6
    assert stretch(case_of(path, 1, regions=ENDS, study={"sizes": [10]})) == approx(0.02)


def test_an_iges_files_loose_faces_are_sewn_into_a_solid(cad, save, case_of):
    cad.model.occ.addCylinder(0, 0, 0, 0, 0, 40, 10)
    path = save("bar.iges")
    path = path.rename(path.with_suffix(".IGS"))
    found = fea.inspect(path)
    assert found.geometry.volumes == approx([4000 * math.pi], rel=1e-4)
    assert ["sewn into a solid" in warning for warning in found.warnings] == [True]
    assert stretch(case_of(path, regions=ENDS, study={"sizes": [8]})) == approx(0.02, rel=1e-3)


def test_an_iges_files_unit_is_followed_and_a_cut_one_is_refused(cad, save):
    cad.model.occ.addBox(0, 0, 0, 1, 2, 3)
    path = save("box.iges")
    text = path.read_text()
    path.write_bytes(text.replace(",2,2HMM,", ",1,2HIN,").replace("\n", "\r\n").encode())
    assert fea.inspect(path).geometry.volumes == approx([6 * 25.4**3])
    for spoilt, words in ((text[: len(text) // 2], "cut short"), ("solid box\nendsolid", "not an IGES file")):
        path.write_text(spoilt)
        with pytest.raises(fea.InputError, match=words):
            fea.inspect(path)


def test_faces_that_do_not_close_are_placed(cad, save):
    occ = cad.model.occ
    occ.remove([(3, occ.addBox(0, 0, 0, 10, 20, 40))])
    occ.remove([(2, 6)])
    with pytest.raises(fea.InputError, match=r"5 faces.*do not close.*\[0\.0, 10\.0, 20\.0\].*free edge"):
        fea.inspect(save())


@pytest.fixture
def crossed(cad, save):
    """A prism whose outline crosses itself, so that neither of its ends is a sound face."""
    occ = cad.model.occ
    corners = [occ.addPoint(x, y, 0) for x, y in ((0, 0), (30, 0), (30, 20), (10, -6), (0, 20))]
    outline = occ.addCurveLoop([occ.addLine(corners[n - 1], corners[n]) for n in range(5)])
    occ.extrude([(2, occ.addPlaneSurface([outline]))], 0, 0, 40)
    return save("crossed.brep")


@pytest.mark.heavy
def test_a_faulty_face_is_named_and_pictured(crossed, tmp_path):
    found = fea.inspect(crossed)
    ends = {number for number, face in found.geometry.faces.items() if face.level("z") is not None}
    assert found.faulty_faces and set(found.faulty_faces) <= ends
    assert re.search(f"outline of faces? {found.faulty_faces[0]}", str(found.warnings))
    (tmp_path / "case.toml").write_text(
        'part.file = "crossed.brep"\nregion.a.plane.x = 0\nregion.b.plane.x = 30\nmaterial.name = "steel"\n'
        'support = [{ type = "fixed", on = "a" }]\nload = [{ type = "pressure", on = "b", value = 1 }]'
    )
    done = CliRunner().invoke(app, ["run", str(tmp_path / "case.toml"), "--out", str(tmp_path / "out")])
    assert done.exit_code == 3
    assert int(re.search(r"cannot be meshed on faces? (\d+)", done.output)[1]) in ends
    assert (tmp_path / "out/faulty-faces.png").stat().st_size > 10_000


def test_an_edge_that_stops_short_is_rebuilt(cad, save, case_of):
    cad.model.occ.addBox(0, 0, 0, 10, 20, 40)
    path = save("short.brep")
    path.write_text(path.read_text().replace("1  1 0 0 40\n", "1  1 0 0 31\n", 1))  # the first edge's range
    found = fea.inspect(path)
    assert not found.faulty_faces and "rebuilt the faulty edges of faces 1, 3" in str(found.warnings)
    assert stretch(case_of(path, 1, regions=ENDS, study={"sizes": [10]})) == approx(0.02)


def test_a_solid_with_a_torn_edge_is_never_solved(cad, save, case_of):
    cad.model.occ.addBox(0, 0, 0, 10, 20, 40)
    path = save("torn.brep")
    edge = "1  1 0 0 {0}\n2  1 1 0 0 {0}\n2  2 2 0 0 {0}\n"  # its range, in space and on both its faces
    path.write_text(path.read_text().replace(edge.format(40), edge.format(31), 1))
    assert fea.inspect(path).faulty_faces == (1, 3)  # those at x = 0 and y = 0
    with pytest.raises(fea.AnalysisError, match=r"faces 1, 3.*ends far from its vertex"):
        fea.run(case_of(path, 1, regions=ENDS))
