"""The editor's requests, with no browser."""

import codecs
import json
import math
import re
import shutil
from contextlib import ExitStack, closing
from pathlib import Path

import pytest

import fea
from fea.editor.opening import open_editing
from fea.editor.server import application


class Client:
    def __init__(self, editing):
        self.editing, self.file = editing, editing.file.path
        self.web = application(editing, "secret").test_client()

    def state(self):
        return self.web.get("/secret/state").json

    def change(self, action, *entry, **more):
        state = self.state()
        digests = dict(re.findall(r"data-route='(.*?)' data-digest=\"(\w*)\"", state["form"]))
        body = {
            "action": action,
            "entry": entry,
            "digest": digests.get(json.dumps(entry), ""),
            "part": state["part"],
        }
        return self.web.post("/secret/change", json=body | more)

    def faces(self, test):
        return [int(number) for number, face in self.editing.part.geometry.faces.items() if test(face)]

    def errors_at(self, *route):
        self.state()
        node = self.editing.review.form.at(route)
        assert node.route == route
        return " ".join(node.errors)


@pytest.fixture
def edit(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with ExitStack() as stack:
        yield lambda subject: Client(stack.enter_context(closing(open_editing(str(subject)))))


def test_picked_faces_are_found_again_in_a_new_export(edit, link):
    client = edit(link())
    picks = {
        2 * math.pi * 6 * 8: lambda face: face.kind == "Cylinder" and face.centroid[0] < 50,
        math.pi * 6 * 8 + 40 * 8: lambda face: (
            (face.kind == "Cylinder" and face.centroid[1] > 5) or face.centroid[0] > 119
        ),
        math.pi * 12 * 8: lambda face: face.kind == "Cylinder" and face.centroid[0] > 50,
    }
    for test in picks.values():
        assert client.change("add", "quantity", faces=client.faces(test)).status_code == 200
    assert "faces" not in client.file.read_text()
    before = client.state()
    link(is_split=True)
    after = client.state()
    faces = client.editing.part.geometry.faces
    assert len(faces) == 12
    assert [sum(faces[face].measure for face in mark["faces"]) for mark in after["marks"]] == pytest.approx(
        list(picks)
    )
    stale = client.change("add", "load", faces=[1], part=before["part"])
    assert (stale.status_code, "Pick the faces again" in stale.text) == (409, True)


def test_each_face_of_an_assembly_is_picked_by_itself(edit, tmp_path):
    client = edit(shutil.copy(Path(__file__).parents[2] / "docs/examples/hanger.step", tmp_path))
    for number in client.faces(bool)[::3]:
        assert client.change("add", "support", faces=[number]).json["marks"][0]["faces"] == [number]
        client.change("remove", "support", 0)
    assert "region" not in client.file.read_text()
    first, second = (client.faces(lambda face, body=body: face.bodies == (body,))[:2] for body in (0, 1))
    assert "two bodies" in client.change("add", "contact", faces=first).text
    assert client.change("add", "contact", faces=first + second).json["marks"][0]["faces"] == sorted(
        first + second
    )


def test_a_built_in_part_keeps_its_regions_names_and_follows_its_dimensions(edit):
    client = edit("disc")
    client.change("add", "support", faces=client.faces(lambda face: face.kind == "Cylinder"))
    client.change("set", "part", key=["thickness"], texts=["30"])
    case = fea.load_case(client.file)
    assert (case.supports[0].on, case.regions, case.part.thickness) == (("rim", "bore"), {}, 30)
    assert client.editing.part.geometry.box[1, 2] == pytest.approx(30)
    client.change("set", "part", key=["bore_diameter"], texts=["1 m"])
    assert "It leaves no disc" in client.errors_at("part", "bore_diameter")


def test_a_bare_number_is_in_the_unit_that_its_field_shows(edit):
    client = edit("disc")
    client.change("set", "study", key=["units"], texts=["us"])
    client.change("set", "load", 0, key=["type"], texts=["force"])
    assert "is missing" in client.errors_at("load", 0, "value")  # 7500 rpm is no force
    client.change("set", "load", 0, key=["value"], texts=["100", "", "2 kN"])
    client.change("set", "load", 0, key=["on"], texts=["rim, end_a"])
    client.change("add", "support", faces=client.faces(lambda face: face.is_concave))
    assert fea.load_case(client.file).loads[0].value == pytest.approx((444.822, 0, 2000))
    assert 'value="77.46 mm"' in client.state()["form"]  # a bare number in the file is in mm


def test_each_mistake_is_at_its_field_in_the_readers_words(edit):
    client = edit("disc")
    client.change("set", "load", 0, key=["value"], texts=["5 kg"])
    with pytest.raises(fea.InputError) as refusal:
        fea.load_case(client.file)
    client.change("set", "quantity", 1, key=["on"], texts=["bare"])
    assert str(refusal.value).endswith(client.errors_at("load", 0, "value") or "?")
    assert "Did you mean 'bore'" in client.errors_at("quantity", 1, "on")


def test_a_change_on_disk_is_never_overwritten(edit):
    client = edit("disc")
    (digest,) = re.findall(r"'\[\"load\", 0\]' data-digest=\"(\w*)\"", client.state()["form"])
    client.change("set", "study", key=["tolerance"], texts=["2"])
    theirs = client.file.read_text().replace("7500 rpm", "9000 rpm") + "# mine\n"
    client.file.write_text(theirs)
    refused = client.change("set", "load", 0, key=["value"], texts=["8000"], digest=digest)
    assert (refused.status_code, "You typed: 8000" in refused.text) == (409, True)
    assert (client.change("undo").status_code, client.file.read_text()) == (409, theirs)
    client.change("remove", "quantity", 0)
    assert "9000 rpm" in client.file.read_text() and "bore_hoop" not in client.file.read_text()
    client.change("undo")
    assert client.file.read_text() == theirs
    client.file.write_text(theirs + "[[load")
    assert "is not valid TOML" in client.state()["form"]
    assert (client.change("add", "load").status_code, client.file.read_text()) == (409, theirs + "[[load")


def test_a_file_from_notepad_keeps_its_words_and_line_ends(edit, tmp_path):
    text = '# Scheibe, Maß geprüft\r\n[part]\r\ntype = "disc"\r\ndiameter = 40\r\nthickness = 2\r\n'
    (tmp_path / "a.toml").write_bytes(codecs.BOM_UTF16_LE + text.encode("utf-16-le"))
    client = edit("a.toml")
    client.change("set", "material", 0, key=["name"], texts=["S235JR"])
    assert client.file.read_bytes() == (text + '\r\n[material]\r\nname = "S235JR"\r\n').encode()


def test_only_the_tokens_owner_gets_in_and_no_other_file_is_reached(edit, link):
    client = edit(link())
    text, web = client.file.read_text(), client.web
    assert [web.get(path).status_code for path in ("/", "/wrong/", "/é/state", "/secret/")] == [
        404,
        403,
        403,
        200,
    ]
    assert web.get("/secret/state", headers={"Host": "example.org"}).status_code == 400
    assert web.post("/wrong/change", json={"action": "add", "entry": ["load"]}).status_code == 403
    assert web.get("/secret/static/..%2Fserver.py").status_code == 404
    assert client.change("set", "part", key=["file"], texts=["../other.step"]).status_code == 409
    assert client.change("set", "part", key=["axis", "x"], texts=["1"]).status_code == 409
    assert web.post("/secret/change", json={"action": "format"}).status_code == 400
    assert client.file.read_text() == text


def test_no_file_is_written_for_a_bad_part_or_over_anothers_case(edit, link, tmp_path):
    (tmp_path / "empty.step").touch()
    for name, cause in (
        ("empty.step", "is empty"),
        ("lost.step", "does not exist"),
        ("dics", "Did you mean"),
    ):
        with pytest.raises(fea.InputError, match=cause):
            edit(name)
    assert not list(tmp_path.glob("*.toml"))
    (tmp_path / "link.toml").write_text('[part]\nfile = "empty.step"\n')
    with pytest.raises(fea.InputError, match="case of another part"):
        edit(link())
