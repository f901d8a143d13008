import re
import tomllib
from pathlib import Path

import pytest

from fea.case import schema
from fea.case.fields import FIELDS, STRESS_FIELDS
from fea.case.grades import LIBRARY
from fea.case.reading import builtin_cases, case_from_tables, load_case
from fea.case.table import Table
from fea.case.template import template
from fea.errors import InputError
from geometries import part_types

DOCS = Path(__file__).parents[2] / "docs"
MANUAL = (DOCS / "case-file.md").read_text(encoding="utf-8")


@pytest.mark.parametrize("name", part_types())
def test_each_part_has_a_template_that_reads(name):
    assert case_from_tables(tomllib.loads(template(name)), Path()).part.type_name == name


@pytest.mark.parametrize(
    ("part", "case"), [("wheel_on_rail", "gate-wheel-3d"), ("keyed_shaft", "keyed-shaft-42")]
)
def test_a_part_starts_from_its_plain_case_and_not_a_special_one(part, case):
    assert template(part).endswith(template(case))


def test_a_built_in_case_is_its_own_template():
    name = next(iter(builtin_cases()))
    assert case_from_tables(tomllib.loads(template(name)), Path()) == load_case(name)


def test_a_template_lists_the_parameters(monkeypatch, case_file, case_text):
    monkeypatch.setattr("fea.case.template.builtin_cases", lambda: {"short-pin": case_file()})
    text = template("Pin")
    assert text.endswith(case_text)
    assert "#   diameter (length; required)\n" in text
    assert '#   length (length; default "100 mm"): From end to end.\n' in text
    assert "# [[part.collar]] A ring round the pin.\n" in text
    with pytest.raises(InputError, match="Did you mean 'pin'"):
        template("pinn")


def test_the_manual_names_every_key_and_field():
    tables = [table for table in Table.__subclasses__() if table.__name__ in schema.__all__]
    keys = {table.file_keys.get(name, name) for table in tables for name in table.model_fields}
    fields = {name for name in FIELDS if name not in STRESS_FIELDS and not re.search("_[yz]$", name)}
    assert [word for word in keys | fields if not re.search(rf"[`\[]{word}\b", MANUAL)] == []


def test_the_manual_has_every_material_with_its_strengths():
    rows = (DOCS / "materials.md").read_text(encoding="utf-8").splitlines()
    for grade in LIBRARY:
        row = next(row for row in rows if row.startswith(f"| `{grade.name}`"))
        assert all(f"| {each:g}" in row for each in (grade.yield_strength, grade.tensile_strength) if each)


def test_the_manuals_example_reads():
    example = re.search(r"```toml\n(.*?)```", MANUAL, re.DOTALL)[1]
    assert case_from_tables(tomllib.loads(example), Path()).loads[0].value == 850e3
