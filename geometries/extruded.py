"""A plate or a prism, from its outline and its holes."""

from dataclasses import dataclass, replace
from functools import cached_property
from itertools import combinations, product
from typing import ClassVar

from geometries.flat_features.cut_outs import Stadium
from geometries.part import Length, Part, Shape, TakesUnits
from geometries.profiles import curves
from geometries.profiles.profile import MOST_POINTS, Pair, Points, Profile, Vertex, check_names, vertices
from geometries.shaft_features.checks import THINNEST, positive, require, within
from geometries.shaft_features.outline import Segment

__all__ = ["Extruded", "Hole", "Vertex"]


@dataclass(frozen=True, kw_only=True)
class Hole(metaclass=TakesUnits):
    """A hole through the thickness: round, or with an outline of its own."""

    at: Pair | None = None
    """The centre of a round one, as [x, y]."""
    diameter: Length | None = None
    """Of a round one."""
    points: Points = ()
    """The outline of any other."""
    name: str = ""
    """A name for its wall, which others may share. It is also hole_N."""

    def __post_init__(self) -> None:
        object.__setattr__(self, "points", vertices(self.points))
        positive(diameter=self.diameter)
        for key in ("at", "diameter"):
            fix = "Give `at` and `diameter` for a round hole, or else `points` alone."
            require(bool(self.points) != bool(getattr(self, key)), key, fix)

    def profile(self, prefix: str) -> Profile:
        """Its outline. A round one is two half circles."""
        if not (self.at and self.diameter):
            return Profile(vertices(self.points), prefix)
        (x, y), radius = self.at, self.diameter / 2
        halves = (Vertex(at=(x + way, y), through=(x, y + way)) for way in (radius, -radius))
        return Profile(tuple(halves), prefix)


@dataclass(frozen=True, kw_only=True)
class Extruded(Part):
    """An outline in (x, y), its thickness centred on z = 0. It has a `body`, a `front` (+z) and a `back`."""

    type_name: ClassVar[str] = "extruded"

    points: Points
    """In order round the outline, either way. Each is [x, y], or a table."""
    thickness: Length
    """Along z."""
    hole: tuple[Hole, ...] = ()

    def __post_init__(self) -> None:
        object.__setattr__(self, "points", vertices(self.points))
        positive(thickness=self.thickness)
        count = sum(len(hole.points) or 1 for hole in self.hole)
        require(
            count <= MOST_POINTS, "hole", f"The holes have over {MOST_POINTS} points. Draw the part in CAD."
        )
        outer, names = self._profile.outline, list(self._profile.names())
        for number, (hole, own) in enumerate(zip(self.hole, self._holes, strict=True), 1):
            require(
                _apart(outer, own.outline) and curves.encloses(outer, own.outline[0].start),
                f"hole.{number}",
                "It does not lie within the outline. Move it, or make it smaller.",
            )
            own_names = [("name", hole.name, "face"), *own.names()]
            names += [(f"hole.{number}.{key}", name, kind) for key, name, kind in own_names]
        for (first, one), (second, other) in combinations(
            enumerate((each.outline for each in self._holes), 1), 2
        ):
            require(
                _apart(one, other)
                and not (curves.encloses(one, other[0].start) or curves.encloses(other, one[0].start)),
                f"hole.{second}",
                f"It runs into hole {first}. Move one of them, or draw both as one outline.",
            )
        check_names(names, ["body", "front", "back"])

    @cached_property
    def _profile(self) -> Profile:
        return Profile(vertices(self.points))

    @cached_property
    def _holes(self) -> list[Profile]:
        found = []
        for number, hole in enumerate(self.hole, 1):
            with within(f"hole.{number}"):
                found.append(hole.profile(f"hole_{number}_"))
        return found

    def with_corner_radius(self, radius: float) -> "Extruded":
        """The part with this radius in each sharp inner corner, those of its holes too."""
        holes = (
            replace(hole, points=own.rounded(radius, is_hole=True)) if hole.points else hole
            for hole, own in zip(self.hole, self._holes, strict=True)
        )
        return replace(self, points=self._profile.rounded(radius), hole=tuple(holes))

    def build(self) -> Shape:
        """Add the solid to the model."""
        from geometries.flat_features.plate import build_plate

        drilled, openings, drawn = [], [], [self._profile]
        for number, (hole, own) in enumerate(zip(self.hole, self._holes, strict=True), 1):
            if hole.at and hole.diameter:
                centre = complex(*hole.at)
                drilled.append((f"hole_{number}", Stadium(centre, centre, hole.diameter / 2)))
            else:
                openings.append(
                    [replace(side, names=(*side.names, f"hole_{number}")) for side in own.outline]
                )
                drawn.append(own)
        solid, faces = build_plate(self._profile.outline, drilled, self.thickness, openings)
        for number, hole in enumerate(self.hole, 1):
            if name := hole.name.strip().lower():
                faces[name] = sorted({*faces.get(name, ()), *faces[f"hole_{number}"]})
        edges: dict[str, list[int]] = {}
        for profile in drawn:
            for name, tags in profile.sharp_edges(faces).items():
                edges.setdefault(name, []).extend(tags)
        return Shape({"body": [solid]}, faces, edges)


def _apart(one: list[Segment], other: list[Segment]) -> bool:
    return all(curves.gap(*pair) >= THINNEST for pair in product(one, other))
