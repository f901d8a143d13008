"""Small helpers for the problems' parts. They run in the Gmsh process."""

from collections.abc import Sequence
from typing import Any

Point = tuple[float, float, float]


def kernel() -> Any:
    """Gmsh's OpenCASCADE kernel, imported on first use."""
    import gmsh

    return gmsh.model.occ


def faces_at(volume: int, *points: Point) -> list[int]:
    """The face of the solid that lies nearest each point."""
    import gmsh

    occ = kernel()
    occ.synchronize()
    faces, found = [int(face) for face in gmsh.model.getAdjacencies(3, volume)[1]], set()
    for point in points:
        vertex = occ.addPoint(*point)
        found.add(min((occ.getDistance(0, vertex, 2, face)[0], face) for face in faces)[1])
        occ.remove([(0, vertex)])
    return sorted(found)


def edges_between(first: Sequence[int], second: Sequence[int]) -> list[int]:
    """The tags of the curves that two sets of faces share."""
    import gmsh

    one, other = (
        {int(curve) for face in faces for curve in gmsh.model.getAdjacencies(2, face)[1]}
        for faces in (first, second)
    )
    return sorted(one & other)


def difference(dim: int, whole: int, hole: int) -> int:
    """The Boolean difference of two entities of dimension `dim`, by their tags."""
    return int(kernel().cut([(dim, whole)], [(dim, hole)])[0][0][1])


def ellipse(along_x: float, along_y: float) -> int:
    """Add an elliptical surface about the origin, by its semi-axes, and return its tag."""
    if along_x >= along_y:
        return int(kernel().addDisk(0, 0, 0, along_x, along_y))
    return int(kernel().addDisk(0, 0, 0, along_y, along_x, zAxis=[0, 0, 1], xAxis=[0, 1, 0]))


def polygon(corners: Sequence[tuple[float, float]]) -> int:
    """Add a plane surface in z = 0 through the corners, and return its tag."""
    occ = kernel()
    points = [occ.addPoint(x, y, 0) for x, y in corners]
    lines = [occ.addLine(points[side - 1], points[side]) for side in range(len(points))]
    return int(occ.addPlaneSurface([occ.addCurveLoop(lines)]))


def prism(surface: int, length: float, rings: Sequence[float] = ()) -> int:
    """Extrude a surface in z = 0 along z. Its side faces are split at the heights `rings`."""
    import gmsh

    occ = kernel()
    occ.synchronize()
    outline, marks = gmsh.model.getBoundary([(2, surface)], oriented=False), []
    for height in rings:
        occ.translate(copies := occ.copy(outline), 0, 0, height)
        marks += copies
    made = [entity for entity in occ.extrude([(2, surface)], 0, 0, length) if entity[0] == 3]
    if marks:
        made = occ.fragment(made, marks)[1][0]
    return int(made[0][1])


def tube(inner: float, outer: float, length: float) -> int:
    """Add a tube along z from 0, by its radii, and return its tag. With no inner radius it is a bar."""
    occ = kernel()
    bar = int(occ.addCylinder(0, 0, 0, 0, 0, length, outer))
    return difference(3, bar, occ.addCylinder(0, 0, 0, 0, 0, length, inner)) if inner else bar
