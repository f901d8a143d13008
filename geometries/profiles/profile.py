"""A closed outline from its points, checked, with its arcs, fillets and names."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import combinations, pairwise

from geometries.part import GeometryError, Length, TakesUnits
from geometries.profiles import curves
from geometries.shaft_features.checks import THINNEST, require, within, zero_or_positive
from geometries.shaft_features.outline import SAME, Segment, line

MOST_POINTS = 200
_SMOOTH = math.radians(0.5)  # a smaller turn is no corner

Pair = tuple[Length, Length]


@dataclass(frozen=True, kw_only=True)
class Vertex(metaclass=TakesUnits):
    """A point of an outline, and the side that runs from it to the next. [a, b] alone is a plain one."""

    at: Pair
    """Its two coordinates, as if the corner were sharp."""
    fillet_radius: Length = 0.0
    """0 leaves the corner sharp."""
    corner: str = ""
    """A name for the fillet, or for the sharp edge. It is also corner_N."""
    side: str = ""
    """A name for the side, which others may share. It is also side_N."""
    arc_radius: Length = 0.0
    """Makes the side the shorter arc of this radius. It bulges outwards, or inwards if negative."""
    through: Pair | None = None
    """Makes the side the arc through this point."""

    def __post_init__(self) -> None:
        for key, pair in (("at", self.at), ("through", self.through or (0, 0))):
            require(len(pair) == 2 and all(map(math.isfinite, pair)), key, "Give two finite coordinates.")
        zero_or_positive(fillet_radius=self.fillet_radius, arc_radius=abs(self.arc_radius))
        require(
            not (self.arc_radius and self.through), "through", "`arc_radius` states the arc too. Keep one."
        )


Points = tuple[Vertex | Pair, ...]


def vertices(points: Points) -> tuple[Vertex, ...]:
    """Each point as a `Vertex`, less a last one that only repeats the first."""
    found = []
    for number, point in enumerate(points, 1):
        with within(f"points.{number}"):
            found.append(point if isinstance(point, Vertex) else Vertex(at=point))
    is_closed = len(found) > 2 and found[-1] == Vertex(at=found[0].at)
    return tuple(found[:-1] if is_closed else found)


@dataclass(frozen=True)
class Profile:
    """A simple closed outline. Its regions are `prefix` with side_N and corner_N, and the user's names."""

    points: tuple[Vertex, ...]
    prefix: str = ""

    def __post_init__(self) -> None:
        require(
            2 <= len(self.points) <= MOST_POINTS,
            "points",
            f"There are {len(self.points)}. List 2 to {MOST_POINTS}, in order round the outline.",
        )
        for number, turn in enumerate(self._turns, 1):
            fix = "The outline doubles back on itself here. Move the point, or check the order."
            require(abs(turn) < math.pi - _SMOOTH, f"points.{number}.at", fix)
        for first, second in combinations(self.outline, 2):
            require(
                not _touch(first, second),
                "points",
                f"{first.names[0]} runs into {second.names[0]}. List the points in order round the outline.",
            )

    @cached_property
    def outline(self) -> list[Segment]:
        """The fillets and what they leave of the sides, in order."""
        sides, fillets, found = self._sides, list(self._fillets()), []
        for index, (point, side) in enumerate(zip(self.points, sides, strict=True)):
            own, following = fillets[index], fillets[(index + 1) % len(sides)]
            if own:
                found.append(replace(own, names=self._names("corner", index, point.corner)))
            start = curves.parameter_of(side, own.end) if own else 0.0
            end = curves.parameter_of(side, following.start) if following else 1.0
            if abs(left := (end - start) * curves.length_of(side)) > SAME:
                require(
                    left >= THINNEST,
                    f"points.{(index if own else (index + 1) % len(sides)) + 1}.fillet_radius",
                    f"The fillets leave {left:.3g} mm of side {index + 1}. Make them smaller.",
                )
                found.append(curves.piece(side, start, end, *self._names("side", index, point.side)))
        return found

    def sharp_edges(self, faces: dict[str, list[int]]) -> dict[str, list[int]]:
        """The curves of the corners that have no fillet, by their names, in the solid with these faces."""
        from geometries.shaft_features.naming import shared_edges

        found: dict[str, list[int]] = {}
        for before, after in pairwise([self.outline[-1], *self.outline]):
            for index, point in enumerate(self.points):
                is_here = abs(after.start - complex(*point.at)) < 2 * SAME
                if is_here and (edges := shared_edges(faces, before.names[:1], after.names[:1])):
                    for name in self._names("corner", index, point.corner):
                        found.setdefault(name, []).extend(edges)
        return found

    def rounded(self, radius: float, *, is_hole: bool = False) -> tuple[Vertex, ...]:
        """Its points, with this radius in each sharp re-entrant corner of the solid."""
        sense = math.copysign(1, curves.area_of(self._sides)) * (1 if is_hole else -1)
        return tuple(
            replace(point, fillet_radius=point.fillet_radius or radius) if sense * turn > _SMOOTH else point
            for point, turn in zip(self.points, self._turns, strict=True)
        )

    def names(self) -> Iterator[tuple[str, str, str]]:
        """For each name that the user gave: its key, the name, and whether it is of a `face` or an `edge`."""
        for number, point in enumerate(self.points, 1):
            yield f"points.{number}.side", point.side, "face"
            yield f"points.{number}.corner", point.corner, "face" if point.fillet_radius else "edge"

    def _names(self, kind: str, index: int, own: str) -> tuple[str, ...]:
        return tuple(dict.fromkeys(filter(None, (f"{self.prefix}{kind}_{index + 1}", own.strip().lower()))))

    @cached_property
    def _sides(self) -> list[Segment]:
        corners = [complex(*point.at) for point in self.points]
        chords = [line(start, end) for start, end in zip(corners, corners[1:] + corners[:1], strict=True)]
        is_clockwise, found = curves.area_of(chords) < 0, []
        for number, (point, chord) in enumerate(zip(self.points, chords, strict=True), 1):
            with within(f"points.{number}"):
                found.append(_side(point, chord, is_clockwise))
        return found

    @cached_property
    def _turns(self) -> list[float]:
        return [curves.turn_between(self._sides[index - 1], side) for index, side in enumerate(self._sides)]

    def _fillets(self) -> Iterator[Segment | None]:
        for index, (point, turn) in enumerate(zip(self.points, self._turns, strict=True)):
            found, key = None, f"points.{index + 1}.fillet_radius"
            if point.fillet_radius:
                require(abs(turn) > _SMOOTH, key, "The sides meet here with no corner. Leave it out.")
                found = curves.fillet(self._sides[index - 1], self._sides[index], point.fillet_radius)
                require(found is not None, key, "The fillet reaches past a side. Make it smaller.")
            yield found


def check_names(names: Sequence[tuple[str, str, str]], taken: Sequence[str]) -> None:
    """Refuse a name that the part has by itself, or that stands for both faces and edges."""
    kinds: dict[str, str] = {}
    for key, typed, kind in names:
        if name := typed.strip().lower():
            stem, _, number = name.rpartition("_")
            is_own = name in taken or (number.isdecimal() and stem.endswith(("side", "corner", "hole")))
            require(not is_own, key, f"The part has a name like {name!r} by itself. Choose another.")
            fix = f"{name!r} would name both a face and a sharp edge. Choose another name for one."
            require(kinds.setdefault(name, kind) == kind, key, fix)


def _side(point: Vertex, chord: Segment, is_clockwise: bool) -> Segment:
    span = chord.end - chord.start
    require(abs(span) >= THINNEST, "at", "The next point is at the same place. Give each once.")
    if point.through:
        between = complex(*point.through)
    elif radius := abs(point.arc_radius):
        fix = f"The side spans {abs(span):.5g} mm. Give a radius of half that or more."
        require(radius > abs(span) / 2 - SAME, "arc_radius", fix)
        rise = radius - math.sqrt(max(radius**2 - abs(span) ** 2 / 4, 0))
        outwards = span / abs(span) * (1j if is_clockwise else -1j)
        between = chord.start + span / 2 + math.copysign(rise, point.arc_radius) * outwards
    else:
        return chord
    if not (found := curves.arc_through(chord.start, between, chord.end)):
        key = "through" if point.through else "arc_radius"
        raise GeometryError(key, "It makes a straight side. Change it, or leave it out.")
    return found


def _touch(first: Segment, second: Segment) -> bool:
    """Whether two pieces of an outline meet anywhere but at a corner that they share."""
    shared = [
        end
        for end, start in ((first.end, second.start), (second.end, first.start))
        if abs(end - start) < 4 * SAME
    ]
    if not shared:
        return curves.gap(first, second) < THINNEST / 2
    return any(
        first.distance(point) + second.distance(point) < SAME
        and all(abs(point - corner) > THINNEST for corner in shared)
        for point in curves.crossings(first, second)
    )
