"""The names and colours that CAD gave a file's faces. This runs in the Gmsh process."""

import re
from collections.abc import Mapping
from dataclasses import replace
from itertools import count
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np

from fea.cad.face import Label
from fea.cad.model import new_model, size_and_centroid
from fea.importers.integrity import step_string
from fea.importers.solids import FilePart

_FACE = re.compile(rb"#(\d+)\s*=\s*(?:ADVANCED_FACE|FACE_SURFACE)\s*\(\s*'((?:[^']|'')*)'")
_PAINT = (
    "#{0}=COLOUR_RGB('',{red:.6f},{green:.6f},{blue:.6f});#{1}=FILL_AREA_STYLE_COLOUR('',#{0});"
    "#{2}=FILL_AREA_STYLE('',(#{1}));#{3}=SURFACE_STYLE_FILL_AREA(#{2});#{4}=SURFACE_SIDE_STYLE('',(#{3}));"
    "#{5}=SURFACE_STYLE_USAGE(.BOTH.,#{4});#{6}=PRESENTATION_STYLE_ASSIGNMENT((#{5}));"
    "#{7}=STYLED_ITEM('',(#{6}),#{face});\n"
)
_PRESENTATION = "MECHANICAL_DESIGN_GEOMETRIC_PRESENTATION_REPRESENTATION"
_STYLES = re.compile(rf"=\s*(?:{_PRESENTATION}|DRAUGHTING_MODEL)\s*\(".encode())


def face_labels(_: dict[str, Any], part: FilePart) -> dict[int, Label]:
    """By the numbers of the part's faces. Scaling and healing lose the labels, so they are read before."""
    import gmsh

    as_written = replace(part, factor=1.0, healing=None)
    colours = _colours(as_written)
    names = _names(as_written) if part.format == "step" else {}
    labels = {face: Label(names.get(face, ""), colours.get(face, "")) for face in names | colours}
    if not labels or not part.healing:
        return labels
    written = np.array([size_and_centroid(face) for face in labels])
    new_model("healed")
    part.load()
    faces = [face for _, face in gmsh.model.getEntities(2)]
    healed = np.array([size_and_centroid(face) for face in faces])
    misses = np.abs(healed[:, None] / part.factor - written).max(axis=2)
    return {
        face: list(labels.values())[row.argmin()]
        for face, row in zip(faces, misses, strict=True)
        if row.min() < 1e-2 * written[row.argmin(), 0]
    }


def _colours(part: FilePart) -> dict[int, str]:
    import gmsh

    new_model("labelled")
    part.load()
    found = {face: gmsh.model.getColor(2, face) for _, face in gmsh.model.getEntities(2)}
    return {face: f"#{bytes(rgb).hex()}" for face, (*rgb, alpha) in found.items() if alpha}


def _names(part: FilePart) -> dict[int, str]:
    """Gmsh passes on a face's colour but not its name, so a copy of the file gets a colour for each name."""
    content = part.path.read_bytes()
    faces = {int(face): step_string(name) for face, name in _FACE.findall(content)}
    faces = {face: name for face, name in faces.items() if name and name.upper() != "NONE"}
    if not faces:
        return {}
    codes = {name: f"#{code:06x}" for code, name in enumerate(dict.fromkeys(faces.values()), 1)}
    with TemporaryDirectory(prefix="fea-") as folder:
        copy = Path(folder, part.path.name)
        copy.write_bytes(_painted(content, {face: codes[name] for face, name in faces.items()}))
        colours = _colours(replace(part, path=copy))
    names = {code: name for name, code in codes.items()}
    return {face: names[colour] for face, colour in colours.items() if colour in names}


def _painted(content: bytes, colours: Mapping[int, str]) -> bytes:
    """A STEP file with these colours on its entities, and with no others."""
    numbers, items, text = count(max(map(int, re.findall(rb"#(\d+)\s*=", content))) + 1), [], ""
    for face, colour in colours.items():
        own, (red, green, blue) = (
            [next(numbers) for _ in range(8)],
            np.frombuffer(bytes.fromhex(colour[1:]), "u1") / 255,
        )
        text += _PAINT.format(*own, red=red, green=green, blue=blue, face=face)
        items.append(f"#{own[-1]}")
    text += f"#{next(numbers)}={_PRESENTATION}('',({','.join(items)}),$);\n"
    head, end, tail = _STYLES.sub(b"=REPRESENTATION(", content).rpartition(b"ENDSEC")
    return head + text.encode() + end + tail
