"""What a user does on the page, as a change to the case file's text."""

from collections.abc import Mapping
from typing import Any, Literal

from pydantic import BaseModel

from fea.case.keys import Route, leaves
from fea.case.values import fold
from fea.editor.document import REPEATED, tables_of, with_value
from fea.editor.forms import PLACED, entries_of, keys_for_type
from fea.editor.part import OpenPart
from fea.editor.regions import regions_for
from fea.editor.review import Review
from fea.editor.values import value_of
from fea.errors import InputError
from fea.importers.reading import unused

_NEW = {"support": {"type": "fixed"}, "load": {"type": "force"}, "quantity": {"field": "von_mises"}}


class Change(BaseModel):
    """One request of the page."""

    action: Literal["set", "add", "place", "remove", "undo"]
    entry: Route = ()
    """The table that it changes. For `add`, the kind alone."""
    digest: str = ""
    """Of that table, as the page showed it."""
    key: Route = ()
    texts: tuple[str, ...] = ()
    """What was typed for `key`."""
    faces: frozenset[int] = frozenset()
    part: str = ""
    """The revision of the part on which `faces` were picked."""


def changed(text: str, change: Change, review: Review, part: OpenPart | None, made: set[str]) -> str:
    """The text after a change. `made` has the regions that the page added, which go once they are unused."""
    tables, route = tables_of(text), change.entry
    kind = str(route[0]) if route else ""
    if change.action == "add" and kind in PLACED:
        route, entry = (kind, len(entries_of(tables, kind))), dict(_NEW.get(kind, {}))
        if kind == "quantity":
            taken = (fold(each.get("name")) for each in entries_of(tables, kind).values())
            entry = {"name": unused("stress", taken, numbered=True), **entry}
        if change.faces:
            text, entry[PLACED[kind]] = _with_regions(text, kind, change.faces, review, part, made)
        return with_value(text, route, entry)
    shown = [each for section in review.form.children for each in section.children if each.route == route]
    if not shown or shown[0].digest != change.digest:
        typed = f" You typed: {', '.join(change.texts)}" if any(change.texts) else ""
        raise InputError(
            f"This entry has changed on disk, so your change is not saved. Make it again.{typed}"
        )
    entry = entries_of(tables, kind).get(route, {})
    if change.action == "set" and any(each.route == (*route, *change.key) for each in shown[0].children):
        value = value_of(kind, entry, change.key, change.texts, review.units.choice)
        for key in keys_for_type(kind, entry, value) if change.key == ("type",) and kind != "contact" else ():
            text = with_value(text, (*route, key), None)
        text = with_value(text, (*route, *change.key), value)
    elif change.action == "place" and kind in PLACED and change.faces:
        text, names = _with_regions(text, kind, change.faces, review, part, made)
        text = with_value(text, (*route, PLACED[kind]), names)
    elif change.action == "remove" and kind in REPEATED | {"region"}:
        text = with_value(text, route, None)
    else:
        raise InputError("The page has no such field. Load it again.")
    return _without_unused(text, made)


def _with_regions(
    text: str, kind: str, faces: frozenset[int], review: Review, part: OpenPart | None, made: set[str]
) -> tuple[str, Any]:
    """The text with the regions that these faces need, and the value of the key that names them."""
    if not part or not faces <= part.geometry.faces.keys():
        raise InputError("The part has no such faces. Pick them again.")
    sides, bodies = [faces], sorted({part.geometry.faces[face].bodies for face in faces})
    if kind == "material":
        return text, [part.geometry.bodies[body] for body in sorted({each[0] for each in bodies})]
    if kind == "contact":
        if len(bodies) != 2:
            raise InputError("A contact needs faces of two bodies. Hide one body to reach the other's face.")
        sides = [
            frozenset(face for face in faces if part.geometry.faces[face].bodies == each) for each in bodies
        ]
    names = []
    for side in sides:
        taken = [str(name) for _, name in entries_of(tables_of(text), "region")]
        own, added = regions_for(part, side, review.regions, taken, as_one=kind == "contact")
        names += own
        made.update(added)
        for name, table in added.items():
            text = with_value(text, ("region", name), table)
    return text, names if names[1:] else names[0]


def _without_unused(text: str, made: set[str]) -> str:
    tables: Mapping[str, Any] = tables_of(text)
    values = (
        each for *_, value in leaves(tables) for each in (value if isinstance(value, list) else [value])
    )
    for name in sorted(made - {str(each).strip().lower() for each in values}):
        text = with_value(text, ("region", name), None)
    return text
