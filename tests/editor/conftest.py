import shutil

import pytest
from editor_page import FLAGS


@pytest.fixture(scope="module")
def browser():
    if not (
        program := next(
            filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])), None
        )
    ):
        pytest.skip("needs Chromium")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program, args=FLAGS)


@pytest.fixture
def link(cad, save):
    """`link()` writes a plate of 120 × 40 × 8, with two Ø6 holes at x = 15 and a Ø12 one at x = 100."""

    def write(*, is_split=False):
        cad.clear()
        occ = cad.model.occ
        holes = [(15, -10, 3), (15, 10, 3), (100, 0, 6)]
        drills = [
            (3, occ.addCylinder(x, y, -1, 0, 0, 10, radius))
            for x, y, radius in holes[:: -1 if is_split else 1]
        ]
        plate, _ = occ.cut([(3, occ.addBox(0, -20, 0, 120, 40, 8))], drills)
        if is_split:  # as another exporter would: with other face numbers, and each hole in two faces
            lines = [occ.addLine(*(occ.addPoint(x - radius, y, z) for z in (0, 8))) for x, y, radius in holes]
            occ.fragment(plate, [(1, line) for line in lines])
        return save("link.step")

    return write
