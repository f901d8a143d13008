"""A case to start from for a user's own part, with its holes and main faces as regions to pick from."""

import json
import os
import textwrap
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from scipy.spatial.distance import cdist

from fea.cad.axis import direction_words
from fea.cad.face import faces_in_words
from fea.cad.geometry import PartGeometry
from fea.cad.holes import Hole, holes_by_size
from fea.errors import listed
from fea.importers.reading import plain_name, unused
from fea.runtime.arrays import Floats

_MOST = 10  # regions of each kind
_STUDY = '[study]\ntolerance = "3 %"'


@dataclass(frozen=True, eq=False)
class _Offer:
    """A region to pick from."""

    name: str
    key: str
    """Its line in the case file."""
    remark: str
    faces: Sequence[int]


def new_case(part: Path, geometry: PartGeometry, folder: Path) -> str:
    """The text of a case for a CAD or mesh file, to be saved in `folder`. It runs, with a made-up load."""
    offers = [*_labelled(geometry), *_holes(geometry), *_planes(geometry)]
    main = len(offers)
    offers += _others(geometry, {face for offer in offers for face in offer.faces})
    names: dict[_Offer, str] = {}
    for offer in offers:
        names[offer] = unused(offer.name, [*geometry.regions, *names.values()])
    held, loaded = _example(geometry, offers[: max(main, 2)])
    size = " × ".join(f"{side:.4g}" for side in np.ptp(geometry.box, axis=0))
    lines = [
        f"{_opening(part, folder)}  # {size} mm",
        "",
        "# Regions to pick from. `fea inspect` on this file pictures them. Delete those you do not need.",
        '# For part of a face: patch = { on = "NAME", box = [[x, y, z], [x, y, z]] }',
    ]
    for offer, name in names.items():
        lines += [
            "",
            *(f"# {line}" for line in textwrap.wrap(offer.remark, 100)),
            f"[region.{_key(name)}]",
            offer.key,
        ]
    lines += [
        "",
        "# The material, the support and the load are MADE UP. State your own.",
        "[material]",
        'name = "S235JR"  # `fea list materials` shows the others',
        "",
        "[[support]]",
        'type = "fixed"',
        f"on = {_text(names[held])}",
        "",
        "[[load]]",
        'type = "force"  # or "bearing" in a hole, "pressure", "torque", "moment"',
        f"on = {_text(names[loaded])}",
        'value = ["0 N", "0 N", "-100 N"]',
        "",
        _STUDY,
    ]
    return "\n".join(lines) + "\n"


def bare_case(part: Path, folder: Path) -> str:
    """As `new_case`, but with nothing made up, so that it does not run yet."""
    return f"{_opening(part, folder)}\n\n{_STUDY}\n"


def _opening(part: Path, folder: Path) -> str:
    return f"title = {_text(part.stem)}\n\n[part]\nfile = {_text(_relative(part, folder))}"


def _text(value: str) -> str:
    """As a TOML string. A backslash in a path is read as Windows means it, so none escapes a quote."""
    is_literal = '"' in value and "'" not in value and value.isprintable()
    return f"'{value}'" if is_literal else json.dumps(value, ensure_ascii=False)


def _key(name: str) -> str:
    return name if name.isascii() else _text(name)


def _relative(file: Path, folder: Path) -> str:
    try:
        return Path(os.path.relpath(file.resolve(), folder.resolve())).as_posix()
    except ValueError:  # on another drive
        return file.resolve().as_posix()


def _point(point: Floats) -> str:
    return f"[{', '.join(f'{part:g}' for part in point.round(3) + 0)}]"


def _area(geometry: PartGeometry, faces: Sequence[int]) -> float:
    return sum(geometry.faces[face].measure for face in faces)


def _described(geometry: PartGeometry, faces: Sequence[int]) -> str:
    return f"{_area(geometry, faces):.5g} mm², {faces_in_words(faces)}"


def _labelled(geometry: PartGeometry) -> Iterator[_Offer]:
    """A name or a colour that most of the part has picks nothing out."""
    for key, prefix, which in (("named", "", 0), ("colour", "colour_", 1)):
        groups: dict[str, list[int]] = {}
        for number, face in geometry.faces.items():
            groups.setdefault(face.label[which], []).append(number)
        marked = [
            (text, faces)
            for text, faces in groups.items()
            if plain_name(text) and 2 * len(faces) <= len(geometry.faces)
        ]
        for text, faces in marked[:_MOST]:
            yield _Offer(
                prefix + plain_name(text), f"{key} = {_text(text)}", _described(geometry, faces), faces
            )


def _holes(geometry: PartGeometry) -> Iterator[_Offer]:
    groups: list[tuple[list[Hole], bool]] = []
    for same in holes_by_size(geometry.faces):
        by_axis: dict[str, list[Hole]] = {}
        for hole in same:
            by_axis.setdefault(direction_words(hole.axis.direction), []).append(hole)
        is_split = len(by_axis) > 1 and all(way in ("x", "y", "z") for way in by_axis)
        groups += [(holes, is_split) for holes in (by_axis.values() if is_split else [same])]
    largest = sorted(groups, key=lambda group: -sum(hole.diameter * hole.length for hole in group[0]))[
        : 2 * _MOST
    ]
    for holes, is_split in (group for group in groups if any(group is kept for kept in largest)):
        size, way = f"{holes[0].diameter:.5g}", direction_words(holes[0].axis.direction)
        remark = f"{len(holes)} × Ø{size} at {listed([_point(hole.axis.point) for hole in holes], 8)}."
        if holes[1:]:
            remark += f" For some of them, add: near = [{_point(holes[0].axis.point)}]"
        yield _Offer(
            plain_name(f"holes {size} {way if is_split else ''}"),
            f'holes = {{ diameter = "{size} mm"' + (f', axis = "{way}" }}' if is_split else " }"),
            remark,
            [face for hole in holes for face in hole.faces],
        )


def _planes(geometry: PartGeometry) -> Iterator[_Offer]:
    """The outermost along each axis, and the largest of the rest."""
    planes: dict[tuple[str, float], list[int]] = {}
    decimals = 7 - int(np.ceil(np.log10(geometry.extent)))
    for axis in "xyz":
        for number, face in geometry.faces.items():
            if (level := face.level(axis)) is not None:
                same = (
                    key for key in planes if key[0] == axis and abs(key[1] - level) < 1e-5 * geometry.extent
                )
                planes.setdefault(next(same, (axis, round(level, decimals) + 0)), []).append(number)
    ends = {pick(key for key in planes if key[0] == axis) for axis, _ in planes for pick in (min, max)}
    for axis, level in sorted(
        sorted(planes, key=lambda key: (key not in ends, -_area(geometry, planes[key])))[:_MOST]
    ):
        name = plain_name(f"{axis} {'minus' if level < 0 else ''} {abs(level):.4g}")
        faces = planes[axis, level]
        yield _Offer(name, f'plane = {{ {axis} = "{level:.10g} mm" }}', _described(geometry, faces), faces)


def _others(geometry: PartGeometry, offered: set[int]) -> Iterator[_Offer]:
    """The largest of the faces that are left."""
    left = sorted(geometry.faces.keys() - offered, key=lambda number: -geometry.faces[number].measure)
    for number in left[: _MOST // 2]:
        face = geometry.faces[number]
        kind = face.kind if face.revolution or face.kind == "Plane" else "Curved"
        remark = f"{kind}, {face.measure:.5g} mm², centred at {_point(face.centroid)}"
        yield _Offer(f"face_{number}", f"faces = [{number}]", remark, [number])


def _example(geometry: PartGeometry, offers: Sequence[_Offer]) -> tuple[_Offer, _Offer]:
    """The two regions that keep furthest apart."""
    centres = [np.array([geometry.faces[face].centroid for face in offer.faces]) for offer in offers]
    gaps = np.array([[cdist(one, other).min() for other in centres] for one in centres])
    first, second = divmod(int(gaps.argmax()), len(offers))
    return offers[first], offers[second]
