import json
import math
import re
from dataclasses import dataclass
from pathlib import Path

import pytest

from fea.case.plausibility import plausibility_warnings
from fea.case.reading import (
    builtin_cases,
    case_from_tables,
    case_tables,
    load_case,
    stated_inputs,
    with_overrides,
)
from fea.errors import InputError
from geometries import Length, Part

PART = re.compile(r'type = "pin".*?(?=\[material\])', re.DOTALL)


@pytest.fixture
def file_case(case_file, case_text):
    """A case on `new/table.step`, with this text as its [part] table."""

    def write(part):
        path = case_file((PART.search(case_text)[0], part + "\n"), ('"part.length", "part.collar.2", ', ""))
        (path.parent / "new").mkdir()
        (path.parent / "new" / "table.step").touch()
        return path

    return write


def test_a_file_is_read_into_inner_units(case_file):
    case = load_case(case_file())
    assert [(collar.diameter, collar.turned) for collar in case.part.collar] == [(50, 0), (63.5, math.pi / 2)]
    assert [load.value for load in case.loads] == [850e3, (0, -2000, 0)]
    assert (case.title, case.study.tolerance, case.material_of("any").yield_strength) == (
        "Secção Ø42",
        0.005,
        235,
    )


def test_every_kind_of_part_parameter(case_file):
    keys = """bore = "1 cm"\nflats = 2\ntaper = "0,1"\nhardened = true\nlabel = "A"\nend = "Half round"
        ends = 2\nholes = [5, "1 in"]\noffset = ["3 mm", "2 rad"]\nhead = { diameter = 60 }\n"""
    part = load_case(case_file(('type = "pin"\n', f'type = "pin"\n{keys}'))).part
    assert (part.bore, part.flats, part.taper, part.hardened, part.label) == (10, 2, 0.1, True, "A")
    assert (part.end, part.ends, part.holes, part.offset) == ("half_round", 2, (5, 25.4), (3, 2))
    assert part.head.diameter == 60


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"])
@pytest.mark.parametrize("line_end", ["\r\n", "\r"])
def test_encodings_and_line_ends(case_file, encoding, line_end):
    clean = load_case(case_file())
    assert load_case(case_file(("\n", line_end), encoding=encoding)) == clean


@pytest.mark.parametrize(
    "edit",
    [
        ('"42 mm"', "“42 mm”"),
        ('"42 mm"', '"42 mm”'),
        ('"end_a"', "‘End_A’"),
        ('"Secção Ø42"', "„Secção Ø42“"),
        (" = ", "\u00a0=\u00a0"),
        ('"-2 kN"', "−2000"),
        ("[part]", "[Part]"),
        ("diameter", "DIAMETER"),
        ('"pin"', '"Pin"'),
        ("[material]", "[[material]]"),
        ("[[support]]", "[support]"),
        ("[[load]]", "[[loads]]"),
        ("title", "format = 1\ntitle"),
    ],
)
def test_other_ways_to_type_the_same_case(case_file, edit):
    clean = load_case(case_file())
    assert load_case(case_file(edit)) == clean


@pytest.mark.parametrize(
    "title",
    ["Вал редуктора".encode("cp1251"), "传动轴".encode("gbk"), "シャフト".encode("cp932"), b"\xc3\xa9 \xe9"],
)
def test_another_code_page_is_refused_rather_than_garbled(case_file, title):
    path = case_file()
    path.write_bytes(path.read_bytes().replace("Secção Ø42".encode(), title))
    with pytest.raises(InputError, match=r"line 1 .* UTF-8"):
        load_case(path)


def test_users_text_stays_as_typed(case_file):
    title = "The “old” shaft’s end – file = 'a' # 1,790"
    assert load_case(case_file(("Secção Ø42", title))).title == title


@pytest.mark.parametrize(
    ("edit", "words"),
    [
        (('diameter = "42', 'diamter = "42'), "part.diamter: unknown key. Did you mean 'diameter'"),
        (('diameter = "42 mm"', ""), "part.diameter: is missing"),
        (('"42 mm"', '"42 mm"\nbore = 50'), "part.bore: must be smaller"),
        (('"42 mm"', '"42 mm"\nDiameter = 50'), "twice"),
        (('"42 mm"', "true"), "part.diameter: True is not a number"),
        (('"42 mm"', "nan"), "part.diameter: .*finite"),
        (('"42 mm"', "2020-01-01"), "part.diameter: .*not a number"),
        (('"42 mm"', "42 mm"), "line 6, 'diameter = 42 mm'.*in quotes"),
        (('"50 mm"', "-1"), "part.collar.1.diameter: must be above zero"),
        (('"90 deg"', "90"), "part.collar.2.turned: .*unit"),
        (('"850 N*m"', "850"), "load.1.value: .*unit"),
        (("850 N*m", "1,790 N*m"), "load.1.value: .*1790.*1.790"),
        (('"0.5 %"', "0.5"), "study.tolerance: .*50 %"),
        (('"pin"', '"os.system"'), "part.type: .*runs no code"),
        (('"pin"', '"pin"\nfile = "a.step"'), "part.type: .*Keep one"),
        (("[[load]]", "[load]"), "double brackets"),
        (("[study]", "[[study]]"), "study: .*one table"),
        (("[study]", "[studdy]"), "Did you mean 'study'"),
        (("[study]", '[study]\nnotes = "x"'), "study.notes: .*above the first"),
        (("title", "format = 2\nfuture = 1\ntitle"), "format 2.*Upgrade"),
        (("title", "a = " + "[" * 5000 + "\ntitle"), "nested"),
        (("title", "a." * 50 + "b = 1\ntitle"), "nested"),
        (("title", "#" * 1_000_000 + "\ntitle"), "over 1 MB"),
        (("title", "\0title"), "not text"),
        (("title", "ISO-10303-21;\ntitle"), "Geometry or a mesh is no case"),
    ],
)
def test_refusals_name_the_file_and_the_key(case_file, edit, words):
    path = case_file(edit)
    with pytest.raises(InputError, match=words) as caught:
        load_case(path)
    assert str(caught.value).startswith(f"{path}: ")


def test_a_point_before_three_digits_is_ambiguous_beside_decimal_commas(case_file):
    assert load_case(case_file(("850 N*m", "1.790 N*m"))).loads[0].value == 1790
    with pytest.raises(InputError, match=r"load\.1\.value: .*Write 1790 .* 1\.7900"):
        load_case(case_file(("850 N*m", "1.790 N*m"), ("0.5 %", "0,5 %")))


def test_a_missing_case(tmp_path):
    with pytest.raises(InputError, match="no such file"):
        load_case(tmp_path / "none.toml")
    with pytest.raises(InputError, match="folder"):
        load_case(tmp_path)
    name = next(iter(builtin_cases()))
    with pytest.raises(InputError, match=f"Did you mean '{name}'"):
        load_case(name + "x")


@pytest.mark.parametrize(
    "typed", ['"new/table.step"', r'".\new\table.step"', r'"new\\table.step"', r"'NEW\Table.STEP'"]
)
def test_a_part_file_lies_beside_the_case(file_case, typed):
    path = file_case(f'file = {typed}\nunit = "in"')
    case = load_case(path)
    assert case.part.file.samefile(path.parent / "new" / "table.step")
    assert case.part.scale == 25.4
    assert case_from_tables(case_tables(case), Path("elsewhere")) == case
    assert with_overrides(case, {"part.unit": "m"}).part.scale == 1000


def test_a_missing_part_file(file_case):
    with pytest.raises(InputError, match=r"part\.file: there is no file .*[Uu]sers.me"):
        load_case(file_case(r'file = "C:\Users\me\table.step"'))


OVERRIDES = {
    "part.diameter": "50 mm",
    "Part.Bore": "8",
    "part.collar.2.diameter": '"70 mm"',
    "part.hardened": "true",
    "load.1.value": "1 kN*m",
    "load.2.value.3": "5 kN",
    "quantity.Peak.limit": "100 MPa",
    "material.name": "1.4057",
    "study.sizes": '["4 mm", 2]',
    "fatigue.criterion": "gerber",
}


def test_overrides_on_a_file_and_on_a_case_agree(case_file):
    case = load_case(case_file(), OVERRIDES)
    assert (case.part.diameter, case.part.bore, case.part.hardened) == (50, 8, True)
    assert [collar.diameter for collar in case.part.collar] == [50, 70]
    assert [load.value for load in case.loads] == [1e6, (0, -2000, 5000)]
    assert (case.quantities[0].limit, case.study.sizes, case.fatigue.criterion) == (100, (4, 2), "gerber")
    assert case.materials[0].youngs_modulus == 215_000
    assert with_overrides(load_case(case_file()), OVERRIDES) == case
    assert with_overrides(case, {"part.bore": "none"}).part.bore is None


def test_a_stated_figure_outlives_a_change_of_material(case_file):
    case = load_case(case_file(('"S235JR"', '"S235JR"\nyoungs_modulus = "210 GPa"')))
    steel = with_overrides(case, {"material.name": "1.4057"}).materials[0]
    assert (steel.youngs_modulus, steel.yield_strength) == (210_000, 565)


@pytest.mark.parametrize(
    ("key", "value", "words"),
    [
        ("part.diamter", "5", "Did you mean 'diameter'"),
        ("part.bore", "60", "part.bore: must be smaller"),
        ("load.3.value", "5", "Choose from: 1, 2"),
        ("load.value", "5", "Choose from: 1, 2"),
        ("load.1.value", 850, "unit"),
        ("quantity.top.limit", "5", "peak"),
        ("contact.1.penalty", "5", "no such entry"),
        ("part.diameter.x", "5", "single value"),
        ("part..x", "5", "not a key"),
    ],
)
def test_bad_overrides(case_file, key, value, words):
    with pytest.raises(InputError, match=words):
        load_case(case_file(), {key: value})
    with pytest.raises(InputError, match=words):
        with_overrides(load_case(case_file()), {key: value})


def test_a_users_own_part_is_recorded_and_swept_but_never_imported(case_file):
    @dataclass(frozen=True, kw_only=True)
    class Cam(Part):
        radius: Length
        profile: object = math.sin

        def build(self):
            raise AssertionError

    case = load_case(case_file()).model_copy(update={"part": Cam(radius=20), "assumed": ()})
    tables = json.loads(json.dumps(case_tables(case)))
    assert tables["part"]["type"].endswith(".Cam")
    assert tables["part"]["radius"] == "20 mm"
    assert with_overrides(case, {"part.radius": "1 in"}).part == Cam(radius=25.4)
    with pytest.raises(InputError, match="runs no code"):
        case_from_tables(tables, Path())


def test_sweep_keys_with_or_without_quotes(case_file):
    sweep = '[sweep]\npart.diameter = ["4 cm", 50]\n"load.2.value" = [[0, 1, 0], [0, 2, 0]]\n[study]'
    case = load_case(case_file(("[study]", sweep)))
    assert case.sweep == {"part.diameter": ("4 cm", 50), "load.2.value": ([0, 1, 0], [0, 2, 0])}
    assert with_overrides(case, {}) == case


def test_stated_inputs_are_in_the_display_units_with_assumed_ones_marked(case_file):
    rows = stated_inputs(load_case(case_file()))
    assert {("load.1.value", "850 N·m", False), ("quantity.peak.limit", "94 MPa", False)} <= set(rows)
    assert {(key, text) for key, text, assumed in rows if assumed} == {
        ("part.length", "100 mm"),
        ("part.collar.2.diameter", "63.5 mm"),
        ("part.collar.2.turned", "90 deg"),
        ("material.density", "7800 kg/m³"),
    }
    in_inches = stated_inputs(load_case(case_file(), {"study.units": "US"}))
    assert ("part.collar.2.diameter", "2.5 in", True) in in_inches


@pytest.mark.parametrize("name", builtin_cases())
def test_built_in_cases_are_plausible_and_read_back(name):
    case = load_case(name.upper())
    assert plausibility_warnings(case) == []
    assert case_from_tables(json.loads(json.dumps(case_tables(case), allow_nan=False)), Path()) == case
