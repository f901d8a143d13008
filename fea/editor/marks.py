"""What a case states, as colours, arrows and labels on its part."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from fea.cad.selection import Selection, select
from fea.case.formatting import Units
from fea.case.keys import Route
from fea.case.load_types import BearingLoad, Force, Gravity, Hydrostatic, Moment, Pressure, Rotation, Torque
from fea.case.regions import Patch
from fea.case.schema import Load
from fea.case.units import KINDS
from fea.editor.part import OpenPart
from fea.runtime.arrays import Floats

Glyph = Literal["", "support", "force", "moment", "pressure", "suction"]
_POINTS = 24  # of which the first few that are in sight carry a glyph


@dataclass(frozen=True)
class Mark:
    """One entry of the case, for static/part.js. Points are in mm."""

    route: Route
    label: str
    faces: list[int]
    is_tinted: bool
    """False for a whole body, an edge or a patch, whose faces' colour would mislead."""
    points: list[list[float]]
    normals: list[list[float]]
    """They may point either way."""
    glyph: Glyph = ""
    direction: list[float] | None = None


def mark_of(
    part: OpenPart,
    route: Route,
    names: list[str],
    regions: Mapping[str, Selection],
    patches: Mapping[str, Patch],
    entry: Mapping[str, Any],
    load: Load | None,
    units: Units,
) -> Mark:
    """The mark of an entry on the regions that it names. Raises InputError for a name that is unknown."""
    chosen = select(regions, names)
    faces = part.geometry.faces_of(chosen).union(*chosen.edges)
    own = [patches[name] for name in names if name in patches]
    points, normals = part.spread_over(faces, _POINTS, own)
    if not names:  # as gravity acts
        points, normals = part.geometry.box.mean(axis=0)[None], np.zeros((1, 3))
    kind, direction = str(route[0]), None
    glyph: Glyph = "support" if kind == "support" else ""
    label = " ".join(str(entry[key]) for key in ("type", "name", "size") if key in entry) or kind
    if load:
        glyph, direction = _arrow(load, part)
        size = math.hypot(*load.value) if isinstance(load.value, tuple) else load.value
        label += f" {units.amount(size, KINDS[load.action.kind].inner)}"
    return Mark(
        route=route,
        label=label,
        faces=sorted(map(int, faces)),
        is_tinted=not (chosen.bodies or chosen.edges or own),
        points=points.tolist(),
        normals=normals.tolist(),
        glyph=glyph,
        direction=None if direction is None else direction.tolist(),
    )


def _arrow(load: Load, part: OpenPart) -> tuple[Glyph, Floats | None]:
    match action := load.action:
        case Force() | BearingLoad() | Gravity() | Moment():
            glyph: Glyph = "moment" if isinstance(action, Moment) else "force"
            vector = np.array(action.value)
        case Torque() | Rotation():
            glyph, vector = "moment", action.value * np.array(action.axis or part.geometry.axis.direction)
        case Pressure() | Hydrostatic():
            return "pressure" if action.value > 0 else "suction", None
        case _:
            return "", None
    return (glyph, vector / np.linalg.norm(vector)) if vector.any() else ("", None)
