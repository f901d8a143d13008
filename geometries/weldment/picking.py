"""Find a synchronised body's faces and edges by where they lie: tags do not survive boolean operations."""

import math
from collections.abc import Callable, Iterable, Sequence

import gmsh

from geometries.weldment.outline import Point

Position = Sequence[float]
Place = Callable[[Position], bool]

TOLERANCE = 1e-4


def within(axis: str, start: float, end: float) -> Place:
    """A predicate: whether a position's coordinate along `axis` lies between two values, in mm."""
    index, low, high = "xyz".index(axis), min(start, end) - TOLERANCE, max(start, end) + TOLERANCE
    return lambda position: low <= position[index] <= high


def at(axis: str, value: float) -> Place:
    """A predicate: whether a position lies in the plane `axis` = value."""
    return within(axis, value, value)


def ring(centre: Point, inner: float, outer: float) -> Place:
    """Between two radii about an axis along z."""
    return lambda position: inner - TOLERANCE <= math.dist(position[:2], centre) <= outer + TOLERANCE


class Skin:
    """The faces of some volumes, each known by points along its edges."""

    def __init__(self, volumes: Iterable[int]) -> None:
        faces = sorted({int(face) for volume in volumes for face in gmsh.model.getAdjacencies(3, volume)[1]})
        self._edges_of = {face: {int(e) for e in gmsh.model.getAdjacencies(2, face)[1]} for face in faces}
        self._points = {edge: _points_along(edge) for edge in set().union(*self._edges_of.values())}

    def planes(self, *places: Place) -> list[int]:
        """The flat faces whose edges lie wholly in all of `places`."""
        return self._faces("Plane", places)

    def cylinders(self, *places: Place) -> list[int]:
        """The cylindrical faces whose edges lie wholly in all of `places`."""
        return self._faces("Cylinder", places)

    def edges(self, faces: Iterable[int], *places: Place) -> list[int]:
        """The edges of `faces` that lie wholly in all of `places`."""
        return sorted({edge for face in faces for edge in self._edges_of[face] if self._lies(edge, places)})

    def _faces(self, kind: str, places: Sequence[Place]) -> list[int]:
        return [
            face
            for face, edges in self._edges_of.items()
            if all(self._lies(edge, places) for edge in edges) and gmsh.model.getType(2, face) == kind
        ]

    def _lies(self, edge: int, places: Sequence[Place]) -> bool:
        return all(place(point) for place in places for point in self._points[edge])


def _points_along(edge: int) -> list[Position]:
    (start,), (end,) = gmsh.model.getParametrizationBounds(1, edge)
    coordinates = gmsh.model.getValue(1, edge, [start + (end - start) * step / 4 for step in range(5)])
    return list(coordinates.reshape(-1, 3).tolist())
