"""Make the README's picture of `fea edit`: `python docs/make_editor_picture.py`. It needs Chromium."""

import io
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from make_gallery import DOCS, PICTURES, save, side_by_side
from PIL import Image
from playwright.sync_api import sync_playwright


def screens(address: str) -> list[bytes]:
    """The case as it is stated, and its result."""
    with sync_playwright() as playwright:
        flags = ["--use-angle=swiftshader", "--enable-unsafe-swiftshader"]
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=flags)
        page = browser.new_page(viewport={"width": 1400, "height": 860})
        page.goto(address)
        page.wait_for_selector("#part [data-drawn]")
        axes = [[0.8, 0.6, 0], [0.3, -0.4, 0.866], [0.52, -0.693, -0.5]]  # from below
        page.evaluate("(axes) => (part.view.look(axes, [0, 0, 0], 85), part.draw())", axes)
        page.locator("section.material").evaluate("(each) => each.scrollIntoView()")
        page.wait_for_timeout(1000)
        stated = page.screenshot()
        page.click("#run")
        page.wait_for_selector("#turntable[data-drawn]", timeout=600_000)
        return [stated, page.screenshot()]


def main() -> None:
    """Edit the example of assemblies.md in a scratch folder, and photograph it."""
    case = re.findall(r"```toml\n(.*?)```", (DOCS / "assemblies.md").read_text("utf-8"), re.DOTALL)[0]
    with tempfile.TemporaryDirectory() as folder:
        shutil.copy(DOCS / "examples" / "hanger.step", folder)
        Path(folder, "hanger.toml").write_text(case, "utf-8")
        command = [sys.executable, "-m", "fea", "edit", "hanger.toml", "--no-browser"]
        with subprocess.Popen(command, cwd=folder, stdout=subprocess.PIPE, text=True) as editor:
            try:
                pictures = screens(editor.stdout.readline().strip())
            finally:
                editor.kill()
    save(side_by_side([Image.open(io.BytesIO(each)) for each in pictures]), PICTURES / "editor.webp")


if __name__ == "__main__":
    main()
