"""`fea edit` in headless Chromium."""

import math
import time

import pytest
from editor_page import editing

import fea


def test_clicks_lead_from_a_step_file_to_the_verdict_that_a_run_gives(browser, link, tmp_path):
    with editing(browser, tmp_path, link().name) as editor:
        page = editor.page
        page.get_by_label("all holes of a size").check()
        editor.click_at([15 - 3 * 0.73, 10 - 3 * 0.68, 7])
        assert page.inner_text("#picked") == "Picked: 2 × Ø6 mm"
        editor.press("+ Support")
        editor.click_at([120, 0, 4])
        editor.press("+ Load")
        editor.type("load", "value", "16 kg", "", "")
        assert "is for a mass, not a force" in editor.field("load", "value").inner_text()
        editor.type("load", "value", "16 kN", "", "")
        editor.click_at([100 - 6 * 0.73, -6 * 0.68, 7])
        editor.press("+ Quantity")
        editor.choose("material", "name", "S235JR")
        assert page.locator("#form .bad").count() == 0

        editor.press("Run")
        editor.press("Stop")
        assert page.inner_text("#progress") == "Stopped."
        editor.run()
        verdict, before = page.inner_text("#verdict strong"), page.evaluate("result.height")
        page.get_by_role("row", name="stress_1").click()
        editor.settle()
        focus = page.evaluate("result.focus")
        assert page.evaluate("result.height") < before / 2
        assert math.hypot(focus[0] - 40, focus[1]) == pytest.approx(6, abs=0.1)  # on the hole's wall

        assert page.is_hidden("#stale")
        shown = fea.load_result(tmp_path / "results/link")
        again = fea.run(tmp_path / "link.toml")
        with (tmp_path / "link.toml").open("a") as file:
            file.write("[require]\nyield = 3\n")
        page.wait_for_selector("#stale")
        assert (editor.faults, [url for url in editor.requests if not url.startswith(editor.address)]) == (
            [],
            [],
        )

    assert editor.address.startswith("http://127.0.0.1:")
    assert verdict in " ".join(str(again).split())
    assert shown.quantities == again.quantities
    assert again.record.mesh.model == "solid" and again.record.case["load"][0]["value"][0] == "16000 N"


def test_names_stay_text_and_a_half_typed_value_outlives_the_tab(browser, tmp_path):
    odd = "<img src=x onerror=alert(1)>'&amp;"
    file = tmp_path / "a & b.toml"
    file.write_text(
        f'[part]\ntype = "disc"\ndiameter = 40\nthickness = 2\n[region."{odd}"]\nplane = {{ z = 0 }}\n'
        f'[[quantity]]\nname = "{odd}"  # kept\nfield = "von_mises"\non = "{odd}"\nlimit = "{odd}"\n'
    )
    with editing(browser, tmp_path, file.name) as editor:
        page = editor.page
        assert (page.locator("img").count(), page.inner_text("h1")) == (0, file.name)
        assert odd[:20] in editor.field("quantity", "limit").inner_text()
        box = editor.field("quantity", "limit").locator("input")
        assert box.input_value() == odd
        box.fill("123")
        page.close(run_before_unload=True)
        deadline = time.monotonic() + 20
        while 'limit = "123 MPa"' not in file.read_text():
            assert time.monotonic() < deadline
            time.sleep(0.05)
    assert "# kept" in file.read_text()
