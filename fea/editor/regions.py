"""From picked faces to regions that find them by geometry, so that they survive a new export from CAD."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np

from fea.cad.holes import holes_by_size
from fea.cad.round_faces import coaxial_groups
from fea.cad.selection import Selection
from fea.editor.part import OpenPart
from fea.errors import InputError
from fea.importers.reading import plain_name, unused

Faces = frozenset[int]


class _Draft(NamedTuple):
    name: str
    table: dict[str, Any]


def regions_for(
    part: OpenPart, faces: Faces, known: Mapping[str, Selection], taken: Iterable[str], *, as_one: bool
) -> tuple[list[str], dict[str, dict[str, Any]]]:
    """The names that together pick just these faces, and the tables of those that are new.

    The `known` regions are used where they fit; then whole holes, planes, boxes, and points on the faces that
    are left. A new one has none of the `taken` names.
    """
    names, added, left = list[str](), dict[str, dict[str, Any]](), faces

    def fits(found: Faces) -> bool:
        return bool(found) and found <= left and (found == faces or not as_one)

    held = {name: part.geometry.faces_of(found) for name, found in known.items() if not found.edges}
    for name in sorted(held, key=lambda name: -len(held[name])):
        if fits(held[name]):
            names.append(name)
            left -= held[name]
    used = [name.lower() for name in (*known, *taken)]
    for describe in (_holes, _planes, _boxes, _points):
        for draft in describe(part, left):
            if fits(found := _picked(part, draft.table)):
                names.append(unused(draft.name, [*used, *added], numbered=draft.name in ("face", "seat")))
                added[names[-1]], left = draft.table, left - found
    return names, added


def _picked(part: OpenPart, table: Mapping[str, Any]) -> Faces:
    """None where the table is ambiguous, as a point is that lies as near to two faces."""
    try:
        return part.select(table).faces
    except InputError:
        return frozenset()


def _holes(part: OpenPart, faces: Faces) -> Iterator[_Draft]:
    for same in holes_by_size(part.geometry.faces):
        if picked := [hole for hole in same if faces.issuperset(hole.faces)]:
            table: dict[str, Any] = {"diameter": f"{same[0].diameter:.5g} mm"}
            if len(picked) < len(same):
                table["near"] = [part.rounded(hole.axis.point) for hole in picked]
            name = plain_name(f"{'holes' if picked[1:] else 'hole'} {same[0].diameter:.3g}")
            yield _Draft(name, {"holes": table})


def _planes(part: OpenPart, faces: Faces) -> Iterator[_Draft]:
    for axis in "xyz":
        levels = (part.geometry.faces[number].level(axis) for number in faces)
        for level in sorted({round(level, part.decimals + 2) + 0.0 for level in levels if level is not None}):
            name = plain_name(f"{axis} {'minus' if level < 0 else ''} {abs(level):.4g}")
            yield _Draft(name, {"plane": {axis: f"{level:.10g} mm"}})


def _boxes(part: OpenPart, faces: Faces) -> Iterator[_Draft]:
    """Coaxial round faces. A new export may split them elsewhere, and points would then miss a piece."""
    rounds = {number: face for number in faces if (face := part.geometry.faces[number]).revolution}
    for group in coaxial_groups(rounds):
        box = part.box_round(group.numbers)
        box += [[-0.01], [0.01]] * np.ptp(box, axis=0)
        yield _Draft("seat", {"inside": [part.rounded(corner) for corner in box]})


def _points(part: OpenPart, faces: Faces) -> Iterator[_Draft]:
    if faces:
        yield _Draft("face", {"near": [_point_on(part, number) for number in sorted(faces)]})


def _point_on(part: OpenPart, face: int) -> list[float]:
    for point in part.points_within(face):
        if _picked(part, {"near": [point]}) == {face}:
            return point
    raise InputError(
        f"Face {face} is too narrow to be found by a point. Leave it out, or state `faces = [{face}]`."
    )
