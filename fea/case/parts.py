"""The `[part]` table: a built-in part's parameters, or the path of a file."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from fea.case.values import KeyedError, fold, folded, is_numeric, parameters, read, under
from fea.errors import nearest
from geometries import Part, part_types


def read_part(table: Mapping[str, Any]) -> Part:
    """The built-in part that a table names. Nothing is ever imported by a name that a case gives."""
    given = folded(table)
    types = part_types(fold(given.get("type"))) or part_types()
    if "type" not in given:
        raise KeyedError("type", f"is missing. Give a `file`, or one of: {', '.join(sorted(types))}.")
    name = given.pop("type")
    if fold(name) not in types:
        fix = nearest(fold(name), types)
        if "." in str(name):
            fix += " A part class of your own is given from Python: a case file runs no code."
        raise KeyedError("type", f"there is no part {name!r}. {fix}")
    part: Part = read(given, types[fold(name)])
    return part


def read_arguments(cls: type, given: dict[str, Any]) -> dict[str, Any]:
    """A part's or a feature's arguments, with any text or table that stands for numbers read as in a file."""
    typed = [key for key, value in given.items() if _has_text(value)]
    hints, found = parameters(cls) if typed else {}, dict(given)
    for key in (key for key in typed if key in hints and is_numeric(hints[key])):
        with under(key):
            found[key] = read(given[key], hints[key])
    return found


def _has_text(value: Any) -> bool:
    return isinstance(value, str | Mapping) or (
        isinstance(value, list | tuple) and any(map(_has_text, value))
    )


def part_path(typed: str, folder: Path) -> Path:
    """A path from a case file, which may have been written on Windows, as an absolute one."""
    if not typed.strip() or not typed.isprintable():
        raise KeyedError("file", f"{typed!r} is not a path. Write it with / between the folders.")
    path = folder.absolute() / os.path.expanduser(typed.strip().replace("\\", "/"))  # noqa: PTH111
    try:
        return _any_case(path).resolve()
    except (OSError, RuntimeError) as error:
        raise KeyedError("file", f"cannot be reached ({error}). Check the path.") from None


def _any_case(path: Path) -> Path:
    """Windows ignores letter case, so a name that fits exactly one file in another case means that file."""
    if path.exists() or path.parent == path:
        return path
    parent = _any_case(path.parent)
    if (parent / path.name).exists() or not parent.is_dir():
        return parent / path.name
    alike = [found for found in parent.iterdir() if found.name.lower() == path.name.lower()]
    return alike[0] if len(alike) == 1 else parent / path.name
