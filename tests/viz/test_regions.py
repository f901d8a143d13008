from pathlib import Path

import numpy as np
import pytest
from PIL import Image

from fea.cad.selection import Selection
from fea.cad.tessellation import Tessellation
from fea.viz import regions
from fea.viz.render import atlas, numbering
from fea.viz.scene.sight import SIZE
from fea.viz.scene.surface import boundary_facets

NAMES = {"end_a": 1, "end_b": 2, "outer": 3, "bore": 4, "bond": 5}


REGIONS = {name: Selection(faces=frozenset([face])) for name, face in NAMES.items()}
REGIONS |= {"rim": Selection(edges=frozenset([(2, 3)])), "held half": Selection(bodies=frozenset([0]))}


@pytest.fixture(scope="module")
def part(field, tube):
    cell, facets = boundary_facets(field.cells)
    x, y, z = field.points[facets].T
    at = [np.isclose(z, level).all(axis=0) for level in (0, tube.length, tube.length / 2)]
    outer = np.isclose(np.hypot(x, y), tube.outer).all(axis=0)
    return Tessellation.of(
        field.points, facets, np.select([*at, outer], [1, 2, 5, 3], 4), field.cell_body[cell]
    )


def labels_shown(canvas, *arguments):
    """The atlas job, which also tells what each panel pointed at."""
    panels, show = [], canvas.show
    canvas.show = lambda scene: panels.append(scene) or show(scene)
    atlas.atlas(canvas, *arguments)
    return [(c.text, c.point, c.hidden, scene.caption) for scene in panels for c in scene.callouts]


def test_every_region_is_labelled_once_where_it_can_be_seen(part, field, tube, tmp_path, monkeypatch):
    answers = []
    monkeypatch.syspath_prepend(Path(__file__).parent)
    monkeypatch.setattr(regions, "atlas", __import__("test_regions").labels_shown)
    monkeypatch.setattr(regions, "write_whole", lambda _, answer: answers.extend(answer))
    regions.picture_regions(part, REGIONS, field.bodies, tmp_path / "a.png")
    assert sorted(text for text, *_ in answers) == sorted([*NAMES, "rim (edges)", "held half (body)"])
    assert not any(hidden for _, _, hidden, _ in answers)
    points = {text: (np.hypot(*point[:2]), point[2]) for text, point, *_ in answers}
    assert points["rim (edges)"] == pytest.approx((tube.outer, tube.length))
    assert points["bore"][0] == pytest.approx(tube.inner, rel=0.01)
    assert next(caption for text, *_, caption in answers if text == "bond").endswith("half alone")


def numbers_written(canvas, *arguments):
    """The numbering job, which tells each number's place and the face that the view shows there."""
    found, views = [], {}
    numbering._view = lambda scene, ids, count, view=numbering._view: (
        made := view(scene, ids, count),
        views.update({id(made): ids}),
    )[0]
    written = numbering._written

    def check(canvas, chosen):
        found.extend(
            (face, views[id(view)][row, column])
            for view in chosen
            for face, (column, row) in enumerate(view.pixels)
            if view.room[face]
        )
        panels, count = written(canvas, chosen)
        found.append(("written", count))
        return panels, count

    numbering._written = check
    numbering.numbered(canvas, *arguments)
    return found


def test_each_face_is_numbered_where_it_is_seen(part, field, tmp_path, monkeypatch):
    answers = []
    monkeypatch.syspath_prepend(Path(__file__).parent)
    monkeypatch.setattr(regions, "numbered", __import__("test_regions").numbers_written)
    monkeypatch.setattr(regions, "write_whole", lambda _, answer: answers.extend(answer))
    regions.picture_faces(part, field.bodies, tmp_path / "a.png")
    assert answers.pop() == ("written", len(NAMES))
    assert set(answers) == {(face, face) for face in NAMES.values()}


def test_faces_are_drawn_on_one_sheet_in_their_own_colours(part, field, tmp_path):
    regions.picture_faces(part, field.bodies, tmp_path / "faces.png")
    image = Image.open(tmp_path / "faces.png")
    assert image.width == 2 * SIZE[0]
    hue, saturation, _ = np.asarray(image.convert("HSV")).reshape(-1, 3).T
    assert (np.bincount(hue[saturation > 25] // 8) > 3000).sum() >= len(NAMES)
