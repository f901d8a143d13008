"""A change to a case file alters what it names, and keeps all else as it was typed."""

import tomllib

import pytest

from fea.case.keys import leaves
from fea.case.reading import builtin_cases
from fea.editor.document import tables_of, with_value
from fea.errors import InputError

TEXT = '''# Gate hinge
notes = """
[[load]]
is only text here"""

[part]
file = "hinge.step"  # rev. C

# From the hoist
[[load]]
Type = "force"
value = [
    1, 2,
    3,
]

# The foot
[[support]]
type = "fixed"  # welded

# Wind
[[load]]
type = "pressure"
'''


def test_a_value_changes_in_its_own_line():
    changed = with_value(TEXT, ("support", 0, "type"), "radial")
    assert changed == TEXT.replace('"fixed"', '"radial"')
    assert with_value(TEXT, ("load", 0, "type"), "moment") == TEXT.replace('"force"', '"moment"')


def test_a_new_key_stays_above_the_next_tables_comment():
    changed = with_value(TEXT, ("support", 0, "on"), ["a", "b"])
    assert changed == TEXT.replace("# welded\n", '# welded\non = ["a", "b"]\n')


def test_an_entry_goes_with_its_own_comment_alone():
    assert with_value(TEXT, ("support", 0), None) == TEXT.replace(
        '# The foot\n[[support]]\ntype = "fixed"  # welded\n\n', ""
    )


def test_new_tables_stand_beside_their_kind():
    changed = with_value(TEXT, ("region", "Öse 1"), {"plane": {"z": "0 mm"}})
    changed = with_value(changed, ("support", 1), {"type": "radial"})
    changed = with_value(changed, ("study", "units"), "us")
    assert changed == (
        TEXT.replace("# From", '[region."Öse 1"]\nplane = { z = "0 mm" }\n\n# From').replace(
            "# Wind", '[[support]]\ntype = "radial"\n\n# Wind'
        )
        + '\n[study]\nunits = "us"\n'
    )


@pytest.mark.parametrize(
    "text",
    [
        '[load]\ntype = "force"\n',
        '[[Loads]]\ntype = "force"\n',
        'load = [{ type = "force" }]\n',
        'load = { type = "force" }\n',
        'load.type = "force"\n',
        "[[load]]\ntype = “force”\n",
    ],
)
def test_entries_change_however_the_file_states_them(text):
    text = with_value(text, ("load", 0, "on"), "eye")
    alone = with_value(text, ("load", 0), None)
    text = with_value(text, ("load", 1), {"type": "torque"})
    assert tables_of(text) == {"load": [{"type": "force", "on": "eye"}, {"type": "torque"}]}
    assert tables_of(with_value(text, ("load", 0), None)) == {"load": [{"type": "torque"}]}
    assert not tables_of(alone).get("load")


@pytest.mark.parametrize(
    "text", ["[region]\na = { faces = [1] }\n", "region.a.faces = [1]\n", "[region.a]\nfaces = [1]\n"]
)
def test_regions_come_and_go_however_the_file_states_them(text):
    text = with_value(text, ("region", "b"), {"faces": [2]})
    assert tables_of(text) == {"region": {"a": {"faces": [1]}, "b": {"faces": [2]}}}
    assert tables_of(with_value(text, ("region", "a"), None)) == {"region": {"b": {"faces": [2]}}}


@pytest.mark.parametrize("text", ["a \"b\" \\ 'c'", "two\nlines", '"\n[part]\nfile = "x', "\x1b[31m"])
def test_text_stays_text(text):
    assert tomllib.loads(with_value("", ("quantity", 0), {"name": text})) == {"quantity": [{"name": text}]}


@pytest.mark.parametrize("name", ["hoist-shaft-s1", "gate-wheel-sweep", "dished-cover"])
def test_each_value_of_a_real_case_can_be_changed_by_itself(name):
    text = builtin_cases()[name].read_text("utf-8")
    before = {route: value for _, route, value in leaves(tables_of(text))}
    for route in (route for route in before if route[0] != "sweep"):
        changed = with_value(text, route, "new")
        assert {route: value for _, route, value in leaves(tables_of(changed))} == before | {route: "new"}
        assert changed.count("#") == text.count("#")


def test_a_layout_that_cannot_take_a_change_is_refused():
    with pytest.raises(InputError, match="load: the file states it in a way"):
        with_value("load = 5\n", ("load", 0), {"type": "force"})
