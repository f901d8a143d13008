import io
import subprocess
import sys

from rich.console import Console

from fea.report.table import print_hand, print_result


def printed(show, *arguments, encoding="utf-8", **options):
    stream = io.TextIOWrapper(io.BytesIO(), encoding=encoding)
    show(*arguments, Console(file=stream, width=80, color_system=None), **options)
    stream.seek(0)
    return stream.read()


def test_everything_is_there_within_80_columns(record, tube):
    text = printed(print_result, record)
    assert max(map(len, text.splitlines())) <= 80
    flowing = " ".join(text.split())
    for expected in (
        "surface_shear 100.12 ± 0.44 MPa converged",
        "max_shear on gauge at (0, 20, 45) mm",
        "100 MPa torsion.tube agrees FE is +0.12 %",
        "1.74 against yield, 175 MPa",
        f"98.5 MPa {tube.odd_text}",
        "clamp_stress no finite value singular",
        "met: at most 90 MPa",
        "(0, 0, -1178) N·m",
        "0.444 kg",
        "part.length = 60 mm",
        "clamped edge",
        "A made-up warning.",
        "Not accepted as it stands. - surface_shear differs from your value",
    ):
        assert expected in flowing
    assert f" {tube.spike:.0f}" not in text


def test_it_closes_with_a_line_for_each_quantity(record):
    console = Console(file=io.StringIO(), width=140, color_system=None)
    print_result(record, console)
    summary = console.file.getvalue().partition("\nQuantity ")[2]
    lines = [" ".join(line.split()) for line in summary.splitlines()]
    assert "surface_shear 100.12 ± 0.44 MPa 100 MPa torsion.tube agrees +0.12 %" in lines
    assert "clamp_stress no finite value singular" in lines


def test_us_units(record):
    text = printed(print_result, record.model_copy(update={"case": {"study": {"units": "us"}}}))
    assert "14.522 ± 0.063 ksi" in text
    assert "-868.9) lbf·ft" in text
    assert "MPa" not in text


def test_escape_codes_and_a_narrow_encoding(record):
    text = printed(print_result, record.model_copy(update={"title": "σ\x1b[2J"}), encoding="cp1252")
    assert text.startswith(r"\N{GREEK SMALL LETTER SIGMA}\x1b[2J")


def test_hand_lines_show_their_working(record):
    text = printed(print_hand, "[red]Key", record.hand, units="us")
    assert "[red]Key" in text
    assert "12.8 ksi" in text
    assert "2 × 353000 / (40 × 4 × 50)" in text
    assert "No hand formula" in printed(print_hand, "", [])


def test_the_table_and_the_store_import_nothing_heavy():
    code = "import sys, fea.report.table, fea.results.store; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout
    assert not {"vtkmodules", "pyvista", "matplotlib", "scipy", "numba", "pint", "gmsh"} & set(loaded.split())
