"""The tables of a case as forms. Each field's kind, unit and choices come from the schema's type hints."""

import dataclasses
import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any, Literal, get_args, get_origin

from fea.case.fields import FIELDS
from fea.case.grades import LIBRARY
from fea.case.keys import Route, leaves
from fea.case.load_types import LOAD_TYPES
from fea.case.materials import find_grade
from fea.case.numerals import split_number
from fea.case.schema import Case, PartFile
from fea.case.table import Table, hints_of
from fea.case.text import parse_toml
from fea.case.units import KINDS, Units, input_unit, shown_text
from fea.case.values import Name, choices_of, fold, parameters, tag_of
from fea.editor.case_file import revision_of
from fea.editor.document import REPEATED, inline_text
from fea.errors import InputError
from geometries import part_types

PLACED = {
    "support": "on",
    "load": "on",
    "contact": "between",
    "bolt": "through",
    "quantity": "on",
    "mass": "on",
    "material": "on",
}
"""The key by which each kind of entry names its regions."""

_OFFERED = {
    "file": "axis leave_out",
    "material": "name youngs_modulus poisson_ratio yield_strength density",
    "support": "type on",
    "load": "type on value",
    "mass": "on value",
    "contact": "between type friction interference",
    "bolt": "through size grade preload torque",
    "quantity": "name field on expect limit",
    "assembly": "joint friction gap",
    "require": "yield",
    "study": "model tolerance units",
}
_BY_TYPE = {
    "displacement": "x y z",
    "remote": "hold",
    "spring": "stiffness.x stiffness.y stiffness.z",
    "force": "at",
    "torque": "axis",
    "rotation": "axis",
    "hydrostatic": "surface down",
    "preload": "size grade",
}
_TITLES = {
    "part": "Part",
    "material": "Material",
    "support": "Supports",
    "load": "Loads",
    "mass": "Masses",
    "load_case": "Load cases",
    "contact": "Contacts",
    "assembly": "Joints",
    "bolt": "Bolts",
    "quantity": "Quantities",
    "fatigue": "Fatigue",
    "require": "Least safety factors",
    "study": "Study",
    "region": "Regions",
}
_ALWAYS = ("part", "material", "support", "load", "require", "study")


@dataclass
class Node:
    """A field, an entry or a section of the page, with what the case reader says of it."""

    route: Route
    title: str
    children: list["Node"] = field(default_factory=list)
    texts: tuple[str, ...] = ()
    """A field's value, or its three components."""
    choices: tuple[str, ...] = ()
    placeholder: str = ""
    digest: str = ""
    """Of an entry's keys, by which a change to them on disk shows."""
    errors: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    @property
    def has_errors(self) -> bool:
        """Whether there is a mistake in it."""
        return bool(self.errors) or any(child.has_errors for child in self.children)

    def at(self, route: Route) -> "Node":
        """The innermost node that holds a key."""
        for child in self.children:
            if [*map(fold, route[: len(child.route)])] == [*map(fold, child.route)]:
                return child.at(route)
        return self


def entries_of(tables: Mapping[str, Any], kind: str) -> dict[Route, dict[str, Any]]:
    """The tables of one kind, by their routes. What is no table is left to the reader to refuse."""
    stated, found = tables.get(kind), dict[Route, Any]()
    if kind in REPEATED:
        found = {(kind, at): each for at, each in enumerate(stated if isinstance(stated, list) else ())}
    elif kind == "region":
        found = {(kind, name): each for name, each in (stated.items() if isinstance(stated, dict) else ())}
    else:
        found = {(kind,): stated}
    return {route: entry for route, entry in found.items() if isinstance(entry, dict)}


def form_of(tables: Mapping[str, Any], units: Units, *, is_assembly: bool) -> Node:
    """The page's sections. Each entry has its usual keys, and any others that the file states."""
    form = Node((), "")
    for kind, title in _TITLES.items():
        entries = entries_of(tables, kind)
        is_shown = kind in _ALWAYS or (kind == "assembly" and is_assembly)
        if is_shown and kind not in ("support", "load"):
            entries = entries or {(kind, 0) if kind in REPEATED else (kind,): {}}
        if entries or is_shown:
            form.children.append(Node((kind,), title, [_entry(*each, units) for each in entries.items()]))
    return form


def keys_for_type(kind: str, entry: Mapping[str, Any], new: str) -> set[str]:
    """The keys of a support or a load that lose their meaning when it becomes of a new type."""
    old = fold(entry.get("type"))
    lost = {
        key.partition(".")[0]
        for key in set(_BY_TYPE.get(old, "").split()) - set(_BY_TYPE.get(new, "").split())
    }
    if _hint_at(kind, entry, ("value",)) != _hint_at(kind, {"type": new}, ("value",)):
        lost.add("value")
    return lost & entry.keys()


def value_of(kind: str, entry: Mapping[str, Any], key: Route, texts: Sequence[str], units: Units) -> Any:
    """What was typed in a field, as the file states it. A bare number gets the unit that the field shows."""
    hint, typed = _hint_at(kind, entry, key), [text.strip() for text in texts]
    if not any(typed):
        return None
    unit = input_unit(measure, units) if (measure := _measure(hint)) else None
    if len(typed) > 1:
        return [_number(text or "0", unit) for text in typed]
    if typed[0].startswith(("[", "{")):
        with suppress(InputError):
            return parse_toml(f"value = {typed[0]}")["value"]
    if _is_names(hint):
        names = [name.strip() for name in typed[0].split(",") if name.strip()]
        return names[0] if len(names) == 1 else names
    if hint is bool:
        return {"true": True, "false": False}.get(typed[0], typed[0])
    return _number(typed[0], "" if int in choices_of(hint) else unit)


def _number(text: str, unit: str | None) -> str | int | float:
    if unit == "" and re.fullmatch(r"-?\d{1,15}(\.\d{1,15})?", text, re.ASCII):
        return float(text) if "." in text else int(text)
    with suppress(InputError):
        if unit and not split_number(text)[1]:
            return f"{text} {unit}"
    return text


def _entry(route: Route, entry: Mapping[str, Any], units: Units) -> Node:
    kind = str(route[0])
    usual = f"{_OFFERED.get(kind, '')} {_BY_TYPE.get(fold(entry.get('type')), '') if kind != 'part' else ''}"
    offered: list[Route] = [
        tuple(key.split(".")) for key in (_OFFERED["file"] if "file" in entry else usual).split()
    ]
    stated = {
        tuple(step if isinstance(step, int) else fold(step) for step in key): value
        for _, key, value in leaves(entry)
    }
    keys = [key for key in offered if key in stated or not any(each[: len(key)] == key for each in stated)]
    fixed = [("file",), ("type",)] if kind == "part" else []
    fields = [
        _field(route, entry, key, stated.get(key), units)
        for key in dict.fromkeys([*keys, *stated])
        if key not in fixed
    ]
    title = str(entry.get("file", entry.get("type", ""))) if kind == "part" else "".join(map(str, route[1:]))
    if kind in REPEATED:
        title = f"{kind.replace('_', ' ').capitalize()} {int(route[1]) + 1}"
    return Node(route, title, fields, digest=revision_of(entry))


def _field(route: Route, entry: Mapping[str, Any], key: Route, value: Any, units: Units) -> Node:
    kind = str(route[0])
    hint = _hint_at(kind, entry, key)
    measure = _measure(hint)
    title = " ".join(str(step + 1 if isinstance(step, int) else step) for step in key).replace("_", " ")
    found = Node((*route, *key), title, placeholder=input_unit(measure, units) if measure else "")
    is_triple = isinstance(value, list) and len(value) == 3
    if _is_vector(hint) and (value is None or is_triple):
        found.texts = tuple(_text(each, measure) for each in value or [None] * 3)
    elif _is_names(hint) and isinstance(value, list) and not any("," in str(name) for name in value):
        found.texts = (", ".join(map(str, value)),)
    else:
        found.texts = (_text(value, measure),)
    if choices := _choices(kind, key, hint):
        current = next((each for each in choices if fold(each) == fold(found.texts[0])), found.texts[0])
        found.texts, found.choices = (current,), tuple(dict.fromkeys([*choices, current]))
    if kind == "material" and measure and (grade := find_grade(str(entry.get("name", "")))):
        figure = grade.figures().get(str(key[0]))
        found.placeholder = (
            shown_text(figure, measure, units) if isinstance(figure, float) else found.placeholder
        )
    elif not isinstance(default := _default(kind, key), str | float):
        pass
    elif measure and isinstance(default, float):
        found.placeholder = shown_text(default, measure, units)
    elif value is None and isinstance(default, str) and choices:
        found.texts, found.choices = (default,), choices
    return found


def _text(value: Any, measure: str | None) -> str:
    """A bare number shows the unit in which it is read, which may not be the one that the field takes."""
    text = value if isinstance(value, str) else "" if value is None else inline_text(value)
    return str(_number(text, KINDS[measure].inner or None)) if measure and KINDS[measure].bare else text


def _choices(kind: str, key: Route, hint: Any) -> tuple[str, ...]:
    if (kind, key) == ("material", ("name",)):
        return ("", *(grade.name for grade in LIBRARY))
    if (kind, key) == ("quantity", ("field",)):
        return tuple(FIELDS)
    if hint is bool:
        return ("true", "false")
    literals = [each for each in choices_of(hint) if get_origin(each) is Literal]
    return tuple(map(str, get_args(literals[0]))) if literals and not _measure(hint) else ()


def table_class(kind: str) -> type[Table]:
    """The schema's class for the entries under a heading, other than [part]."""
    found: type[Table] = next(_tables_in(hints_of(Case, {})[kind]))
    return found


def _default(kind: str, key: Route) -> Any:
    fields = {} if kind == "part" or key[1:] else table_class(kind).model_fields
    return fields[str(key[0])].default if key[0] in fields else None


def _tables_in(hint: Any) -> Iterator[Any]:
    if isinstance(hint, type) and (issubclass(hint, Table) or dataclasses.is_dataclass(hint)):
        yield hint
    for inner in get_args(hint):
        yield from _tables_in(inner)


def _hint_at(kind: str, entry: Mapping[str, Any], key: Route) -> Any:
    """The type hint of a key within an entry. `Any` for one that the schema lacks."""
    name = fold(entry.get("type"))
    hint: Any = table_class(kind) if kind != "part" else part_types(name).get(name, PartFile)
    # Only the type and the field decide what the other keys take.
    given = {"type": name} if name in LOAD_TYPES else {}
    given |= {"field": fold(entry["field"])} if fold(entry.get("field")) in FIELDS else {}
    for step in (step for step in key if isinstance(step, str)):
        if table := next(_tables_in(hint), None):
            hint = (hints_of(table, given) if issubclass(table, Table) else parameters(table)).get(step, Any)
        else:
            hint = next((get_args(each)[1] for each in choices_of(hint) if get_origin(each) is dict), Any)
    return hint


def _measure(hint: Any) -> str | None:
    """The kind of unit that a hint's numbers have."""
    if (tag := tag_of(hint)) is not None:
        return tag if tag in KINDS else None
    return (
        next(filter(None, map(_measure, get_args(hint))), None) if get_origin(hint) is not Literal else None
    )


def _is_vector(hint: Any) -> bool:
    return any(get_origin(each) is tuple and len(get_args(each)) == 3 for each in choices_of(hint))


def _is_names(hint: Any) -> bool:
    items = [get_args(each)[0] for each in choices_of(hint) if get_origin(each) is tuple]
    return any(item == Name or get_origin(item) is Literal for item in items)
