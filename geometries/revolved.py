"""A solid of revolution, from its outline."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import ClassVar

from geometries.part import Part, Shape
from geometries.profiles import curves
from geometries.profiles.profile import Points, Profile, Vertex, check_names, vertices
from geometries.shaft_features.checks import THINNEST, require
from geometries.shaft_features.outline import SAME, Segment

__all__ = ["Revolved", "Vertex"]


@dataclass(frozen=True, kw_only=True)
class Revolved(Part):
    """An outline in (radius, z), turned about z. Its body is `body`."""

    type_name: ClassVar[str] = "revolved"

    points: Points
    """In order round the outline, either way. Each is [radius, z], or a table."""

    def __post_init__(self) -> None:
        object.__setattr__(self, "points", vertices(self.points))
        check_names(list(self._profile.names()), ["body"])
        outline = self._profile.outline
        for index, side in enumerate(outline):
            if _is_on_axis(side):
                continue
            # An end may lie on the axis where the next side runs along it.
            before, after = outline[index - 1], outline[(index + 1) % len(outline)]
            free = [end for end, other in ((side.start, before), (side.end, after)) if not _is_on_axis(other)]
            require(
                all(point.real >= THINNEST for point in [*free, *_innermost(side)]),
                "points",
                f"{side.names[0]} crosses or grazes the axis. Draw half the section, with each radius above "
                "zero, or with a whole side on the axis.",
            )
        for number, point in enumerate(self._profile.points, 1):
            is_unswept = any(_is_on_axis(side) and side.names[0] == f"side_{number}" for side in outline)
            fix = "The side lies on the axis, so it makes no face. Leave out its name."
            require(not (is_unswept and point.side), f"points.{number}.side", fix)

    @cached_property
    def _profile(self) -> Profile:
        return Profile(vertices(self.points))

    def with_corner_radius(self, radius: float) -> "Revolved":
        """The part with this radius in each sharp inner corner that is off the axis."""
        pairs = zip(self._profile.points, self._profile.rounded(radius), strict=True)
        return replace(self, points=tuple(new if new.at[0] > SAME else old for old, new in pairs))

    def build(self) -> Shape:
        """Add the solid to the model."""
        import numpy as np

        from geometries.shaft_features.naming import name_faces
        from geometries.shaft_features.sweep import Turned, X, Z

        turned = Turned(self._profile.outline, np.zeros(3), X, Z)
        solid = turned.add()
        faces = name_faces(solid, [turned])
        return Shape({"body": [solid]}, faces, self._profile.sharp_edges(faces))


def _is_on_axis(side: Segment) -> bool:
    return side.centre is None and abs(side.start.real) + abs(side.end.real) < SAME


def _innermost(side: Segment) -> list[complex]:
    """The point of an arc that is nearest to the axis, unless that is an end."""
    if side.centre is None:
        return []
    point = side.centre - abs(side.start - side.centre)
    return [point] if SAME < curves.parameter_of(side, point) < 1 - SAME else []
