"""The report, in headless Chromium."""

import base64
import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from fea.errors import InputError
from fea.report import html
from fea.results import store

FLAGS = (
    "--headless --remote-debugging-pipe --no-first-run --disable-background-networking --disable-quic "
    "--disable-component-update --disable-sync --use-angle=swiftshader --enable-unsafe-swiftshader "
    "--window-size=1100,900"
)
# The shares of the 3D view that are dark red and magenta, and a digest of all its pixels.
LOOK = """(() => {
  const source = document.querySelector("canvas"), pen = new OffscreenCanvas(320, 180).getContext("2d");
  pen.drawImage(source, 0, 0, 320, 180);
  const data = pen.getImageData(0, 0, 320, 180).data, seen = {hot: 0, magenta: 0, digest: 0};
  for (let at = 0; at < data.length; at += 4) {
    const [red, green, blue] = data.slice(at, at + 3);
    seen.hot += (red > 110 && green < 70 && blue < 50) / 57600;
    seen.magenta += (red > 110 && green < 40 && blue > 70) / 57600;
    seen.digest = (seen.digest * 31 + red + green) % 1000003;
  }
  return seen;
})()"""


class Browser:
    """Just enough of the DevTools protocol, over Chromium's own pipe."""

    def __init__(self, process):
        self.process, self.events, self.session, self.unread = process, [], {}, b""
        target = self.ask("Target.createTarget", url="about:blank")
        self.session = self.ask("Target.attachToTarget", flatten=True, **target)
        for domain in ("Page", "Network", "Runtime", "Log"):
            self.ask(f"{domain}.enable")

    def ask(self, method, **params):
        self.process.stdin.write(
            json.dumps({"id": 1, "method": method, "params": params, **self.session}).encode() + b"\0"
        )
        return self.wait(lambda message: "id" in message)["result"]

    def wait(self, wanted):
        while True:
            while b"\0" not in self.unread:
                more = self.process.stdout.read(1 << 20)
                assert more, "Chromium has gone"
                self.unread += more
            text, _, self.unread = self.unread.partition(b"\0")
            if wanted(message := json.loads(text)):
                return message
            self.events.append(message)

    def value(self, script):
        return self.ask("Runtime.evaluate", expression=script, returnByValue=True, awaitPromise=True)[
            "result"
        ].get("value")

    def open(self, file):
        self.ask("Page.navigate", url=file.as_uri())
        self.value("""new Promise((done) => { let tries = 0; setInterval(() =>
            (document.querySelector("[data-drawn]") || tries++ > 600) && done(), 50) })""")


@pytest.fixture(scope="module")
def report(tmp_path_factory, record, field):
    folder = tmp_path_factory.mktemp("relatório 1")
    assert html.write_report(record, field, folder) == []
    return folder / "report.html"


@pytest.fixture(scope="module")
def browser(tmp_path_factory, report):
    program = next(filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])), None)
    if not program:
        pytest.skip("needs Chromium")
    flags = [*FLAGS.split(), f"--user-data-dir={tmp_path_factory.mktemp('profile')}"]
    flags += ["--no-sandbox"] * (hasattr(os, "geteuid") and os.geteuid() == 0)
    command = ["sh", "-c", 'exec "$@" 3<&0 4>&1 >/dev/null 2>&1', "sh", program, *flags]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, bufsize=0) as process:
        try:
            browser = Browser(process)
            browser.open(report)
            yield browser
        finally:
            process.terminate()


def test_it_opens_with_the_verdict_and_holds_every_section(browser, tube):
    assert "τ = 1178097" not in browser.value("document.body.innerText")
    toggle = "document.querySelectorAll('summary').forEach((each) => each.click())"
    browser.value(toggle)
    text = " ".join(browser.value("document.body.innerText").split())
    browser.value(toggle)
    in_order = [
        f"Tube {tube.odd_text}",
        "It holds, with a safety factor of 1.01 against its limit. But a hand value differs.",
        "100.1 ± 0.5 MPa",
        "Assumed part.length = 60 mm",
        "A made-up warning.",
        "close up on surface_shear",
        "3D view",
        "100.12 ± 0.44 MPa",
        "τ = 1178097 × 20 / 235619",
        "Observed order 2.1",
        "Through the wall",
        "60 mm assumed",
        "3e-9 of the load",
        "worst 0.70",
        "gmsh 4.15",
    ]
    places = [text.index(words) for words in in_order]
    assert places == sorted(places)
    widths = browser.value("[...document.images].map((image) => image.naturalWidth)")
    assert len(widths) >= 4
    assert min(widths) > 1000


def test_it_needs_no_network_and_runs_no_users_text(browser, report):
    assert browser.value("document.scripts.length") == 2
    methods = {event["method"] for event in browser.events}
    assert not methods & {"Runtime.exceptionThrown", "Page.javascriptDialogOpening", "Network.loadingFailed"}
    asked = [
        e["params"]["request"]["url"] for e in browser.events if e["method"] == "Network.requestWillBeSent"
    ]
    assert [url for url in asked if not url.startswith(("data:", "blob:"))] == [report.as_uri()]


def test_the_3d_view_turns_and_hides_bodies(browser):
    first = browser.value(LOOK)
    assert first["hot"] > 0.05
    assert first["magenta"] > 0.002
    browser.value("document.querySelector('canvas').scrollIntoView()")
    x, y = browser.value(
        "(({x, y}) => [x + 400, y + 200])(document.querySelector('canvas').getBoundingClientRect())"
    )
    for kind, step in [("mouseMoved", 0), ("mousePressed", 0), ("mouseMoved", 40), ("mouseReleased", 40)]:
        browser.ask(
            "Input.dispatchMouseEvent", type=kind, x=x + step, y=y, button="left", buttons=int(step > 0)
        )
    assert browser.value(LOOK)["digest"] != first["digest"]
    browser.value("document.querySelector('[name=body]').click()")
    half = browser.value(LOOK)
    assert half["magenta"] == 0
    assert 0.01 < half["hot"] < first["hot"]


def printed_pages(browser):
    pdf = base64.b64decode(browser.ask("Page.printToPDF")["data"])
    text = subprocess.run(
        ["pdftotext", "-layout", "-", "-"], input=pdf, capture_output=True, check=True
    ).stdout
    return [" ".join(page.split()) for page in text.decode().split("\f")[:-1]]


def test_it_prints_its_folded_details_without_spilling_off_the_page(browser):
    first, *rest = printed_pages(browser)
    assert all(words in first for words in ("It holds", "surface_shear", "Assumptions", "A made-up warning"))
    assert "τ = 1178097" in " ".join(rest) and len(rest) < 5
    browser.ask("Emulation.setEmulatedMedia", media="print")
    browser.ask(
        "Emulation.setDeviceMetricsOverride", width=680, height=1000, deviceScaleFactor=1, mobile=False
    )
    assert browser.value("document.documentElement.scrollWidth") <= 680
    browser.ask("Emulation.setEmulatedMedia", media="")
    browser.ask("Emulation.clearDeviceMetricsOverride")


@pytest.mark.heavy
def test_the_countershaft_fits_a_screen_and_eight_pages(browser, report, tmp_path):
    case = Path(__file__).parents[1] / "acceptance" / "countershaft.toml"
    command = [sys.executable, "-m", "fea", "run", case, "--set", "study.tolerance=4 %", "--out", tmp_path]
    done = subprocess.run(command, capture_output=True, encoding="utf-8", env=os.environ | {"COLUMNS": "80"})
    lines = done.stdout.splitlines()
    assert done.returncode == 1 and len(lines) <= 60 and max(map(len, lines)) <= 80
    browser.open(tmp_path / "report.html")
    pages = printed_pages(browser)
    browser.open(report)
    assert len(pages) <= 8
    assert all(words in pages[0] for words in ("It does not hold", "shoulder_2", "Assumptions", "leave out"))
    assert all(
        words in pages[1]
        for words in ("Shear force", "Bending moment", "Torque", "Deflection", "Safety factor")
    )


def test_with_no_opengl_all_but_the_pictures_is_written(no_opengl, modelled, record, disc, tmp_path):
    flat = modelled("section").model_copy(update={"quantities": record.quantities})
    (warning,) = html.write_report(flat, disc, tmp_path)
    assert "apt-get install libegl1" in warning
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert all(words in page for words in ("100.12 ± 0.44 MPa", "<polyline", 'id="turntable"', "libegl1"))
    assert "<img" not in page


def test_only_our_own_report_is_replaced(report, record, field, tmp_path):
    store.check_folder(report.parent)
    (tmp_path / "report.html").write_text("mine")
    with pytest.raises(InputError, match="not written by fea"):
        html.write_report(record, field, tmp_path)
    assert (tmp_path / "report.html").read_text() == "mine"
