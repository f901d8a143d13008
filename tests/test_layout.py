"""Rules for the source that Ruff and import-linter cannot state."""

import ast
from pathlib import Path

import pytest

from geometries import part_types

ROOT = Path(__file__).parents[1]
DEFINITIONS = (ast.ClassDef, ast.FunctionDef, ast.AsyncFunctionDef)
PART_CLASSES = {part.__name__ for part in part_types().values()}


def modules(package):
    """The syntax tree of each file, by its path from the root."""
    files = sorted((ROOT / package).rglob("*.py"))
    assert files
    return {file.relative_to(ROOT).as_posix(): ast.parse(file.read_bytes()) for file in files}


def undocumented(node, prefix=""):
    """The public classes, functions, methods and properties that have no docstring."""
    for child in ast.iter_child_nodes(node):
        if not isinstance(child, DEFINITIONS):
            yield from undocumented(child, prefix)  # such as an `if` that holds definitions
        elif not child.name.startswith("_"):
            if not ast.get_docstring(child):
                yield prefix + child.name
            if isinstance(child, ast.ClassDef):
                yield from undocumented(child, f"{prefix}{child.name}.")


def parts_named(tree):
    """The built-in parts' classes that a module imports or uses."""
    names = set()
    for node in ast.walk(tree):
        match node:
            case ast.Name(id=name) | ast.Attribute(attr=name) | ast.alias(name=name):
                names.add(name)
            case ast.Constant(value=str(text)):  # a quoted type hint, or an argument of getattr
                names.add(text)
    return names & PART_CLASSES


@pytest.mark.parametrize("package", ["fea", "geometries"])
def test_every_public_name_has_a_docstring(package):
    missing = []
    for path, tree in modules(package).items():
        missing += [path] if not ast.get_docstring(tree) else []
        missing += [f"{path}: {name}" for name in undocumented(tree)]
    assert not missing, "\n".join(["These have no docstring:", *missing])


def test_only_the_hand_calculations_know_a_parts_class():
    found = {
        path: names
        for path, tree in modules("fea").items()
        if path != "fea/__init__.py" and not path.startswith("fea/handcalc/") and (names := parts_named(tree))
    }
    assert found == {"fea/cad/revolution.py": {"Revolved"}}  # there it is a kind of surface


def test_private_and_nested_names_alone_need_no_docstring():
    source = """
class Beam:
    def span(self):
        def nested(): ...
    def depth(self):
        "In mm."
    def _private(self): ...
if True:
    def guarded(): ...
"""
    assert list(undocumented(ast.parse(source))) == ["Beam", "Beam.span", "guarded"]


@pytest.mark.parametrize(
    "source",
    ["from geometries import KeyedShaft as Bar", "isinstance(part, fea.KeyedShaft)", "part: 'KeyedShaft'"],
)
def test_a_parts_class_is_found_however_it_is_named(source):
    assert parts_named(ast.parse(source)) == {"KeyedShaft"}
