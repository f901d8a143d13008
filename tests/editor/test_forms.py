"""The form of a case says what the file says."""

import pytest

import fea
from fea.case.reading import builtin_cases, case_from_tables
from fea.editor.document import tables_of, with_value
from fea.editor.forms import entries_of
from fea.editor.review import Review
from fea.editor.values import value_of


@pytest.mark.parametrize("name", builtin_cases())
def test_each_field_typed_again_as_it_is_shown_changes_nothing(name):
    """With US units on display, so that a bare number in the file must not turn into inches."""
    file = builtin_cases()[name]
    text = file.read_text("utf-8")
    tables = tables_of(text)
    form = Review(file, tables_of(with_value(text, ("study", "units"), "us")), None).form
    assert not form.has_errors
    for entry in (entry for section in form.children for entry in section.children):
        kind, stated = entry.route[0], entries_of(tables, entry.route[0]).get(entry.route, {})
        for field in (each for each in entry.children if each.route[len(entry.route)] in stated):
            *way, last = key = field.route[len(entry.route) :]
            holder = stated
            for step in way:
                holder = holder[step]
            if field.route != ("study", "units"):
                holder[last] = value_of(kind, stated, key, field.texts, "us")
    assert case_from_tables(tables, file.parent) == fea.load_case(name)
