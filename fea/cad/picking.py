"""The user's own regions, picked among a part's faces by their geometry, number, name or colour."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Protocol

import numpy as np

from fea.cad.axis import Axis, direction_words
from fea.cad.face import Face
from fea.cad.geometry import PartGeometry
from fea.cad.holes import Hole, holes_by_size
from fea.cad.nearest import NearFace
from fea.cad.round_faces import TYPED_ANGLE
from fea.cad.selection import Selection, select
from fea.cad.tessellation import Tessellation
from fea.case.regions import Holes, Region
from fea.case.values import fold
from fea.errors import InputError, listed, nearest
from fea.runtime.arrays import Floats

_TYPED_SIZE = 5e-3  # of a hole's diameter: one in inches is typed in mm to three or four digits
_TYPED_COLOUR = 2  # of 255: CAD stores a colour as three fractions, which round


class Surfaces(Protocol):
    """The shape of a part's faces, as its CAD model or its mesh gives it."""

    def nearest_faces(self, point: Floats) -> Sequence[NearFace]:
        """The face nearest to a point, and then those that are hardly further."""

    def tessellation(self) -> Tessellation:
        """The faces as triangles."""


def with_regions(geometry: PartGeometry, wanted: Mapping[str, Region], surfaces: Surfaces) -> PartGeometry:
    """The geometry with the wanted regions added. A `patch` is not picked: it needs faces of its own."""
    for name, region in sorted(wanted.items(), key=lambda item: item[1].between is not None):
        check_unused(name, geometry.regions)
        try:
            found = picked(geometry, region, surfaces)
        except InputError as error:
            raise InputError(f"region.{name}: {error}") from None
        geometry = replace(geometry, regions={**geometry.regions, name: found})
    return geometry


def check_unused(name: str, taken: Iterable[str]) -> None:
    """Refuse a region's name that the part has already."""
    if name.casefold() in map(str.casefold, taken):
        raise InputError(f"region.{name}: The part has a region of this name already. Choose another name.")


def picked(geometry: PartGeometry, region: Region, surfaces: Surfaces) -> Selection:
    """What one region picks. Raises InputError where that is nothing, or is ambiguous."""
    if region.between:
        return _shared_edges(geometry, *region.between)
    if region.patch:
        raise InputError(
            "A patch's rim must become an edge of the mesh, and a mesh file is solved as it is. Give the "
            "part's STEP file, or mark the patch as a group in the mesher."
        )
    if region.plane:
        ((axis, at),) = region.plane.items()
        faces = _in_plane(geometry, axis, at)
    elif region.near:
        faces = [_nearest_face(geometry, np.array(point), surfaces) for point in region.near]
    elif region.holes:
        faces = [face for hole in _holes(geometry, region.holes) for face in hole.faces]
    elif region.inside:
        faces = _inside(geometry, np.sort(region.inside, axis=0), surfaces.tessellation())
    elif region.named:
        faces = _named(geometry.faces, region.named)
    elif region.colour:
        faces = _coloured(geometry.faces, region.colour)
    else:
        faces = list(region.faces or ())
        if missing := sorted(set(faces) - set(geometry.faces)):
            raise InputError(
                f"The part has no face {missing[0]}. `fea inspect` lists and pictures its faces."
            )
    return Selection(faces=frozenset(faces))


def _in_plane(geometry: PartGeometry, axis: str, at: float) -> list[int]:
    flat = {
        number: level for number, face in geometry.faces.items() if (level := face.level(axis)) is not None
    }
    if faces := [number for number, level in flat.items() if abs(level - at) < 1e-5 * geometry.extent]:
        return faces
    others = ", ".join(f"{level + 0:g}" for level in sorted({round(level, 4) for level in flat.values()}))
    hint = f"Flat faces lie at {axis} = {others} mm." if flat else f"No face is normal to {axis}; use `near`."
    raise InputError(f"No face lies in the plane {axis} = {at:g} mm. {hint}")


def _check_reach(geometry: PartGeometry, point: Floats, distance: float, subject: str) -> None:
    if distance > geometry.extent / 4:
        raise InputError(f"The point {point.tolist()} is {distance:.4g} mm from {subject}. Check its unit.")


def _nearest_face(geometry: PartGeometry, point: Floats, surfaces: Surfaces) -> int:
    near, slack = surfaces.nearest_faces(point), 1e-6 * geometry.extent
    _check_reach(geometry, point, near[0].distance, "the part")
    fix = "Move it towards the middle of the face you mean"
    if len({body for each in near for body in geometry.faces[each.face].bodies}) > 1:
        # Where two bodies touch, a point within one of them means that one's face.
        near = [
            each for each in near if each.depth > slack or len(geometry.faces[each.face].bodies) > 1
        ] or near
        fix += ", and a little way into its body"
    if len(tied := sorted({each.face for each in near if each.distance < near[0].distance + slack})) > 1:
        raise InputError(
            f"The point {point.tolist()} is as near to face {tied[0]} as to face {tied[1]}. {fix}, "
            "or pick it with `faces`, or a whole hole with `holes`."
        )
    return tied[0]


def _holes(geometry: PartGeometry, wanted: Holes) -> list[Hole]:
    if not (sizes := holes_by_size(geometry.faces)):
        raise InputError("The part has no round hole. Pick its faces with `near` or `faces`.")
    if diameter := wanted.diameter:
        holes = min(sizes, key=lambda same: abs(same[0].diameter - diameter))
        if abs(holes[0].diameter - diameter) > _TYPED_SIZE * diameter:
            known = listed([f"{same[0].diameter:.5g}" for same in sizes], 20)
            raise InputError(f"No hole has a diameter of {diameter:g} mm. The holes have {known} mm.")
    else:
        holes = [hole for same in sizes for hole in same]
    if wanted.axis:
        way = Axis.of(np.zeros(3), wanted.axis).direction
        if not (along := [hole for hole in holes if hole.axis.is_parallel(way, TYPED_ANGLE)]):
            ways = listed(list(dict.fromkeys(direction_words(hole.axis.direction) for hole in holes)))
            raise InputError(f"No such hole runs along {direction_words(way)}. They run along {ways}.")
        holes = along
    return [_nearest_hole(geometry, np.array(point), holes) for point in wanted.near] or holes


def _nearest_hole(geometry: PartGeometry, point: Floats, holes: Sequence[Hole]) -> Hole:
    first, *others = sorted(holes, key=lambda hole: hole.distance(point))
    _check_reach(geometry, point, first.distance(point), "the nearest such hole")
    if others and others[0].distance(point) < first.distance(point) + 1e-6 * geometry.extent:
        both = (
            f"Ø{hole.diameter:.5g} at {(hole.axis.point.round(3) + 0).tolist()}"
            for hole in (first, others[0])
        )
        raise InputError(
            f"The point {point.tolist()} is as near to the hole {' as to the hole '.join(both)}. Move it "
            "into the one you mean, or state its `diameter`."
        )
    return first


def _inside(geometry: PartGeometry, box: Floats, tessellation: Tessellation) -> list[int]:
    slack, boxes = 1e-5 * geometry.extent, tessellation.boxes()

    def is_within(number: int) -> bool:
        # A face that has no triangles is judged by its second moments, as a rectangle.
        face = geometry.faces[number]
        low, high = boxes.get(number, face.centroid + [[-1], [1]] * np.sqrt(3 * np.diag(face.spread).clip(0)))
        return bool((low > box[0] - slack).all() and (high < box[1] + slack).all())

    if faces := list(filter(is_within, geometry.faces)):
        return faces
    low, high = (geometry.box.round(3) + 0).tolist()
    raise InputError(
        f"No face lies wholly in that box. The part reaches from {low} to {high} mm. Make the box larger, or "
        "take part of a face with `patch`."
    )


def _named(faces: Mapping[int, Face], name: str) -> list[int]:
    if found := [number for number, face in faces.items() if fold(face.label.name) == fold(name)]:
        return found
    if names := {face.label.name for face in faces.values() if face.label.name}:
        raise InputError(f"No face is named {name!r}. {nearest(name, names)}")
    raise InputError(
        "The part's faces have no names. Name them in CAD and export a STEP file with face properties, or "
        "pick them another way."
    )


def _coloured(faces: Mapping[int, Face], colour: str) -> list[int]:
    def difference(other: str) -> int:
        return max(
            abs(a - b) for a, b in zip(bytes.fromhex(colour[1:]), bytes.fromhex(other[1:]), strict=True)
        )

    if not (colours := sorted({face.label.colour for face in faces.values() if face.label.colour})):
        raise InputError(
            "The part's faces have no colours. Paint them in CAD and export STEP AP214 or AP242, or pick "
            "them another way."
        )
    if difference(closest := min(colours, key=difference)) > _TYPED_COLOUR:
        raise InputError(f"No face has the colour {colour}. The faces have {listed(colours, 20)}.")
    return [number for number, face in faces.items() if face.label.colour == closest]


def _shared_edges(geometry: PartGeometry, first: str, second: str) -> Selection:
    one, other = (geometry.faces_of(select(geometry.regions, [name])) for name in (first, second))
    edges = {(a, b) for a, b in geometry.neighbours if (a in one and b in other) or (b in one and a in other)}
    if not edges:
        raise InputError(f"'{first}' and '{second}' share no edge. Name two regions that meet.")
    return Selection(edges=frozenset(edges))
