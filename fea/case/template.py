"""Case files to start from, for `fea new`."""

import ast
import dataclasses
import inspect
import json
import textwrap
from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path
from typing import Any, Literal, get_args, get_origin

from fea.case.reading import builtin_cases
from fea.case.table import write
from fea.case.text import parse_toml, read_text
from fea.case.units import shown_text
from fea.case.values import choices_of, defaults, fold, parameters, tag_of
from fea.errors import InputError, nearest
from geometries import part_types

_WIDTH = 100


def template(name: str) -> str:
    """A built-in case's text; or, for a part's `type`, a list of its parameters and a case that uses it."""
    files, types = builtin_cases(), part_types()
    case_name = fold(name).replace("_", "-")
    # `tubular-shaft` is a case and `tubular_shaft` a part.
    if case_name in files and name.strip().lower() not in types:
        return read_text(files[case_name])
    if fold(name) not in types:
        raise InputError(f"there is no part or built-in case {name!r}. {nearest(name, [*files, *types])}")
    texts = sorted(
        (read_text(path) for path in files.values()), key=lambda text: ("[sweep]" in text, len(text))
    )
    example = next((text for text in texts if parse_toml(text)["part"].get("type") == fold(name)), None)
    if example is None:
        raise InputError(f"no built-in case uses the part {name!r}. Start from one of: {', '.join(files)}.")
    lines = _describe(types[fold(name)], "[part]", "part")
    return "".join(f"# {line}".rstrip() + "\n" for line in lines) + "\n" + example


def write_new(file: Path, text: str) -> None:
    """Write a new UTF-8 file. Raises InputError if it exists already, or cannot be written."""
    try:
        with file.open("x", encoding="utf-8") as stream:
            stream.write(text)
    except FileExistsError:
        raise InputError(f"'{file}' exists already, so it is left alone. Name another with --out.") from None
    except OSError as error:
        raise InputError(f"Cannot write '{file}': {error.strerror}. Name another with --out.") from None


def _describe(cls: type, heading: str, key: str) -> Iterator[str]:
    """Lines that list a dataclass's parameters, and then those of the tables within it."""
    summary = (inspect.getdoc(cls) or "").split("\n\n")[0]
    yield from textwrap.wrap(f"{heading} {'' if summary.startswith(cls.__name__ + '(') else summary}", _WIDTH)
    usual, notes = defaults(cls), _docstrings(cls)
    within = []
    for name, hint in parameters(cls).items():
        if inner := _table_within(hint):
            many = any(get_origin(choice) is tuple for choice in choices_of(hint))
            within.append((inner, f"[[{key}.{name}]]" if many else f"[{key}.{name}]", f"{key}.{name}"))
        line = f"{name} ({within[-1][1] if inner else _kind(hint)}; {_default(name, hint, usual)})"
        line += f": {notes[name]}" if name in notes else ""
        yield from textwrap.wrap(line, _WIDTH, initial_indent="  ", subsequent_indent="      ")
    for table in within:
        yield ""
        yield from _describe(*table)


def _table_within(hint: Any) -> type | None:
    if isinstance(hint, type) and dataclasses.is_dataclass(hint):
        return hint
    return next(filter(None, map(_table_within, get_args(hint))), None)


def _kind(hint: Any) -> str:
    hint = choices_of(hint)[0]
    if get_origin(hint) is Literal:
        return " or ".join(map(json.dumps, get_args(hint)))
    if get_origin(hint) is tuple:
        return f"list, each {_kind(get_args(hint)[0])}"
    words = {float: "number", int: "whole number", bool: "true or false"}
    return words.get(hint) or tag_of(hint) or "text"


def _default(name: str, hint: Any, usual: dict[str, Any]) -> str:
    if name not in usual:
        return "required"
    if usual[name] in (None, (), "") or _table_within(hint):
        return "optional"
    value = write(usual[name], hint, number=lambda value, kind: shown_text(value, kind, "si"))
    return f"default {json.dumps(value, ensure_ascii=False)}"


def _docstrings(cls: type) -> dict[str, str]:
    """The text under each attribute, which Python keeps only in the source."""
    found = {}
    for base in filter(dataclasses.is_dataclass, reversed(cls.__mro__)):
        definition = ast.parse(textwrap.dedent(inspect.getsource(base))).body[0]
        for statement, below in pairwise(ast.iter_child_nodes(definition)):
            match statement, below:
                case ast.AnnAssign(target=ast.Name(id=name)), ast.Expr(value=ast.Constant(value=str(text))):
                    found[name] = " ".join(text.split())
                case _:
                    pass
    return found
