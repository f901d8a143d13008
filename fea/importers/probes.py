"""Exact measurements between two solids of the built part. This runs in the Gmsh process."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from fea.runtime.arrays import Floats


def offsets(_: dict[str, Any], face: int, other: int, points: Floats) -> Floats:
    """From the face to the other along its outward normal, near these points. NaN where they do not face."""
    import gmsh

    model = gmsh.model
    ours, at = model.getClosestPoint(2, face, points.ravel())
    theirs, there = model.getClosestPoint(2, other, ours)
    if not len(ours) == len(theirs) == points.size:
        return np.full(len(points), np.nan)
    normals, opposite = np.reshape([model.getNormal(face, at), model.getNormal(other, there)], (2, -1, 3))
    along = (np.reshape(theirs - ours, (-1, 3)) * normals).sum(axis=1)
    return np.where((normals * opposite).sum(axis=1) < -0.999, along, np.nan)


def least_distance(_: dict[str, Any], faces: Iterable[tuple[int, int]]) -> float:
    """The least distance between the two faces of any pair, mm."""
    import gmsh

    distances = (gmsh.model.occ.getDistance(2, face, 2, other)[0] for face, other in faces)
    return float(min((each for each in distances if each >= 0), default=np.inf))


def in_common(state: dict[str, Any], first: str, second: str) -> tuple[float, float]:
    """The volume and the area that two bodies share, by welding copies of them. It can take seconds."""
    import gmsh

    occ, bodies = gmsh.model.occ, state["shape"].bodies
    made, (ours, theirs) = occ.fragment(*(occ.copy([(3, *bodies[name])]) for name in (first, second)))
    volume = sum(abs(occ.getMass(*piece)) for piece in set(ours) & set(theirs))
    sides = [{int(face) for loop in occ.getSurfaceLoops(p[0][1])[1] for face in loop} for p in (ours, theirs)]
    area = sum(occ.getMass(2, face) for face in sides[0] & sides[1])
    occ.remove(made, recursive=True)
    return float(volume), float(area)
