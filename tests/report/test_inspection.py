import io
import json
import math

import pytest
from PIL import Image
from rich.console import Console

import fea
from fea.report import inspection
from fea.viz import regions
from fea.viz.render.child import RenderError
from geometries.tubular_shaft import TubularShaft


@pytest.fixture(scope="module")
def found():
    case = fea.Case(
        title="[bold]Tube\x1b[2J",
        part=TubularShaft(outer_diameter=40, inner_diameter=20, length=200),
        regions={"rim": {"between": ["end_b", "inner"]}},
        materials=[fea.Material(name="steel")],
        supports=[fea.Support(type="fixed", on="end_a")],
        loads=[fea.Load(type="torque", on="end_b", value="1 N*m")],
    )
    return inspection.inspect(case)


def printed(found):
    console = Console(file=io.StringIO(), width=80)
    found.print(console)
    return console.file.getvalue()


def test_size_mass_faces_and_regions(found):
    content = json.loads(found.as_json())
    assert content["size"] == pytest.approx([40, 40, 200])
    assert content["mass"] == pytest.approx(300 * math.pi * 200 * 7850e-9)
    (end,) = (face for face in content["faces"] if [face["number"]] == content["regions"]["end_b"]["faces"])
    assert (end["kind"], end["area"], end["centre"]) == ("plane", pytest.approx(300 * math.pi), [0, 0, 200])
    assert end["number"] in content["regions"]["rim"]["edges"][0]


def test_users_text_is_printed_as_text(found):
    text = printed(found)
    assert text.startswith("[bold]Tube [2J\n40 × 40 × 200 mm")
    assert "1.48 kg" in text


def test_a_long_list_keeps_the_largest_faces(found, monkeypatch):
    monkeypatch.setattr(inspection, "_MOST_ROWS", 2)
    text = printed(found)
    assert (text.count("cylinder"), text.count("plane")) == (2, 0)
    assert f"largest of {len(found.geometry.faces)} faces" in text


def test_the_tables_have_their_headings(found):
    stream = io.StringIO()
    found.print(Console(file=stream, width=100))
    assert "Region Area, mm² Contains" in " ".join(stream.getvalue().split())


def test_the_picture_is_written(found, tmp_path):
    assert found.picture(tmp_path / "a.png") == []
    assert Image.open(tmp_path / "a.png").format == "PNG"


def test_no_opengl_is_a_warning(found, tmp_path, monkeypatch):
    def fail(*_, **__):
        raise RenderError("OpenGL did not start.")

    monkeypatch.setattr(regions, "picture_regions", fail)
    (warning,) = found.picture(tmp_path / "a.png")
    assert "OpenGL did not start" in warning
