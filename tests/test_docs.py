"""The manual's examples run, and its links lead somewhere."""

import json
import os
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import nbclient
import nbformat
import pytest

import fea

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", (ROOT / page).read_text(encoding="utf-8"), re.DOTALL)


def run_commands(page, folder):
    for line in "".join(blocks(page, "sh")).splitlines():
        words = shlex.split(line, comments=True)
        words += ["--no-report"] * (words[1] == "run" and "--set" in words)
        done = subprocess.run(
            [sys.executable, "-m", *words], cwd=folder, capture_output=True, encoding="utf-8"
        )
        assert done.returncode == line.endswith("# exit 1"), f"{line}\n{done.stdout}{done.stderr}"


def test_the_examples_of_real_duty_run_as_they_are_written(tmp_path):
    shutil.copy(ROOT / "docs" / "examples" / "bolt.step", tmp_path)
    for text in blocks("docs/duty.md", "toml"):
        (tmp_path / text.split()[1]).write_text(text, encoding="utf-8")
    run_commands("docs/duty.md", tmp_path)
    axle, disc, hot, bolt, overload = (
        fea.load_result(tmp_path / "results" / name).quantities
        for name in ("axle", "disc", "hot", "bolt", "overload")
    )
    assert axle["fillet"].load_case == "hoisting"
    # NGSolve gives a principal stress, and so a shear, of 129.54 MPa.
    assert axle["fillet"].load_cases["stall"].value == pytest.approx(3**0.5 * 129.54, rel=0.01)
    assert (disc["bore_hoop"].value, hot["bore_hoop"].value) == pytest.approx((103.625, -177.91), rel=0.005)
    assert bolt["tension"].value - bolt["clamp"].value == pytest.approx(22e3, rel=0.01)
    assert overload["fillet"].yielding.extent == "local"
    assert (
        json.loads((tmp_path / "results" / "axle-design" / "design.json").read_bytes())["status"] == "found"
    )
    assert '<table id="load-cases">' in (tmp_path / "results" / "axle" / "report.html").read_text(
        encoding="utf-8"
    )


def test_the_assembly_goes_from_its_step_file_to_a_verdict(tmp_path):
    shutil.copy(ROOT / "docs" / "examples" / "hanger.step", tmp_path)
    (tmp_path / "hanger.toml").write_text(blocks("docs/assemblies.md", "toml")[0], encoding="utf-8")
    run_commands("docs/assemblies.md", tmp_path)
    result = fea.load_result(tmp_path / "results" / "hanger")
    ((first, second),), clamp = (
        [each.bolts for each in result.record.joints],
        result.record.joints[0].clamp_force,
    )
    assert result.verdict.status == "holds"
    assert first.preload == pytest.approx(43.0e3 * 70 / 84, rel=0.02)  # VDI 2230's table
    assert first.force + second.force - clamp == pytest.approx(20e3, rel=0.01)


def test_the_examples_of_vibration_and_buckling_run_as_they_are_written(tmp_path):
    for text in blocks("docs/modes.md", "toml"):
        (tmp_path / text.split()[1]).write_text(text, encoding="utf-8")
    run_commands("docs/modes.md", tmp_path)
    blade, strut, rotor = (
        fea.load_result(tmp_path / "results" / name) for name in ("blade", "strut", "rotor")
    )
    assert blade.quantities["first"].value == pytest.approx(186.3, rel=0.02)  # beam theory
    assert strut.verdict.modes["buckling"].factor == pytest.approx(2.89, rel=0.01)  # Johnson's parabola
    assert (rotor.verdict.governs, rotor.verdict.least.factor) == (
        "resonance",
        pytest.approx(2756 / 2700, rel=0.005),
    )
    page = (tmp_path / "results" / "rotor" / "report.html").read_text(encoding="utf-8")
    assert "Campbell diagram" in page and "Mode of second" in page


def test_the_example_of_fatigue_runs_as_it_is_written(tmp_path):
    (tmp_path / "link.toml").write_text(blocks("docs/fatigue.md", "toml")[0], encoding="utf-8")
    run_commands("docs/fatigue.md", tmp_path)
    result = fea.load_result(tmp_path / "results" / "link")
    steps = {step.symbol: step.value for step in result.record.hand[-1].steps}
    assert steps["σa"] == pytest.approx(0.45 * 2.51 * 45e3 / (48 * 8), rel=0.01)  # Howland
    assert (result.verdict.status, result.verdict.governs) == ("holds", "fatigue")
    page = (tmp_path / "results" / "link" / "report.html").read_text(encoding="utf-8")
    assert "Fatigue utilisation" in page and "Support factor" in page


def test_the_tutorial_runs_as_it_is_written(tmp_path):
    (tmp_path / "shoulder.toml").write_text(blocks("docs/tutorial.md", "toml")[0], encoding="utf-8")
    run_commands("docs/tutorial.md", tmp_path)
    peak = fea.load_result(tmp_path / "results" / "shoulder").quantities["peak"]
    assert peak.value == pytest.approx(76.80, rel=0.005)  # NGSolve at order 7
    assert fea.load_result(tmp_path / "results" / "sharp").quantities["peak"].status == "singular"
    assert (tmp_path / "fillet.png").stat().st_size > 10_000


def test_the_notebook_runs(tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}")
    book = nbformat.read(ROOT / "docs" / "examples" / "plate-with-hole.ipynb", as_version=4)
    nbclient.execute(book, cwd=tmp_path)
    outputs = [output for cell in book.cells for output in cell.get("outputs", ())]
    shown = [output.data for output in outputs if "data" in output]
    assert "It holds, with a safety factor" in shown[0]["text/html"]
    assert any("image/png" in each for each in shown)
    printed = "".join(output.get("text", "") for output in outputs)
    # Howland's factor at d/w = 0.12 is 2.684 on the net section.
    assert float(re.search(r"gross section: (.*)", printed)[1]) == pytest.approx(2.684 / 0.88, rel=0.01)


@pytest.mark.heavy
@pytest.mark.parametrize("script", blocks("README.md", "python") + blocks("docs/python-api.md", "python"))
def test_the_python_examples_run(script, tmp_path):
    # A test has no one to close a window.
    script = script.replace('plot("von_mises")', 'plot("von_mises", screenshot="field.png")')
    done = subprocess.run([sys.executable, "-c", script], cwd=tmp_path, capture_output=True, encoding="utf-8")
    assert done.returncode == 0, done.stderr
    assert "converged" in done.stdout or "It holds" in done.stdout


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_each_link_leads_to_a_file_and_its_heading(page):
    for path, anchor in re.findall(r"\]\(([^)#:]*)(?:#([^)]*))?\)", page.read_text(encoding="utf-8")):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(encoding="utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", each).lower().replace(" ", "-") for each in headings]
