"""The tables of a case as forms."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from fea.case.keys import Route, leaves, starts_with
from fea.case.materials import find_grade
from fea.case.units import Units, input_unit, shown_text
from fea.case.values import fold
from fea.editor.case_file import revision_of
from fea.editor.document import REPEATED
from fea.editor.hints import choices_for, default_of, hint_at, is_names, is_vector, measure_of
from fea.editor.values import text_of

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
            if starts_with(route, child.route):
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
    if hint_at(kind, entry, ("value",)) != hint_at(kind, {"type": new}, ("value",)):
        lost.add("value")
    return lost & entry.keys()


def _entry(route: Route, entry: Mapping[str, Any], units: Units) -> Node:
    kind = str(route[0])
    if kind == "part":
        usual = _OFFERED["file"] if "file" in entry else ""
    else:
        usual = f"{_OFFERED.get(kind, '')} {_BY_TYPE.get(fold(entry.get('type')), '')}"
    offered: list[Route] = [tuple(key.split(".")) for key in usual.split()]
    stated = {key: value for _, key, value in leaves(entry)}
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
    hint = hint_at(kind, entry, key)
    measure = measure_of(hint)
    title = " ".join(str(step + 1 if isinstance(step, int) else step) for step in key).replace("_", " ")
    found = Node((*route, *key), title, placeholder=input_unit(measure, units) if measure else "")
    is_triple = isinstance(value, list) and len(value) == 3
    if is_vector(hint) and (value is None or is_triple):
        found.texts = tuple(text_of(each, measure) for each in value or [None] * 3)
    elif is_names(hint) and isinstance(value, list) and not any("," in str(name) for name in value):
        found.texts = (", ".join(map(str, value)),)
    else:
        found.texts = (text_of(value, measure),)
    if choices := choices_for(kind, key, hint):
        current = next((each for each in choices if fold(each) == fold(found.texts[0])), found.texts[0])
        found.texts, found.choices = (current,), tuple(dict.fromkeys([*choices, current]))
    default = default_of(kind, key)
    if kind == "material" and (grade := find_grade(str(entry.get("name", "")))):
        default = grade.figures().get(str(key[0]))
    if measure and isinstance(default, float):
        found.placeholder = shown_text(default, measure, units)
    if choices and value is None and default in choices:
        found.texts, found.choices = (default,), choices
    return found
