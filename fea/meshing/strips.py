"""Narrow faces, which need other element sizes than their curvature gives. This runs in the Gmsh process."""

from collections.abc import Iterator

import numpy as np

from fea.cad.model import parameters
from fea.meshing.shapes import Shapes
from fea.meshing.sizing import SizeField
from fea.meshing.spheres import Spheres
from fea.runtime.arrays import Flags, Floats

_BRIDGE = 2.2  # a triangle's longest edge over the wanted size: a sound mesh stays below this


def narrow_face_spheres(sizing: SizeField, shapes: Shapes) -> Iterator[Spheres]:
    """Sizes at which the curved edges of a narrow flat face, such as a low shoulder, do not cross."""
    import gmsh

    for face in (face for face in shapes.faces.values() if face.kind == "Plane"):
        for tag, curve in ((tag, shapes.curves[tag]) for tag in face.curves if shapes.curves[tag].is_curved):
            size = np.sqrt(2 * face.width / curve.greatest)
            if size < 0.8 * min(sizing.largest, 2 * np.pi / (sizing.per_circle * curve.greatest)):
                count = int(curve.length / size) + 2
                centres = np.reshape(gmsh.model.getValue(1, tag, parameters(1, tag, count)), (-1, 3))
                yield Spheres.at(centres, size / 2, size)


def bridged_faces(sizing: SizeField, shapes: Shapes, is_stretched: Flags, points: Floats) -> list[int]:
    """The curved faces on which the frontal method has left a triangle that cuts through the part.

    It does so on narrow bands of a cylinder, whose parameter plane is far from isometric.
    """
    import gmsh

    found = []
    for tag, face in ((tag, face) for tag, face in shapes.faces.items() if face.kind != "Plane"):
        corners = points[gmsh.model.mesh.getElementsByType(2, tag)[1].reshape(-1, 3)]
        lengths = np.linalg.norm(corners - np.roll(corners, 1, axis=1), axis=2).max(axis=1, initial=0)
        wanted = sizing.at(corners.reshape(-1, 3)).reshape(-1, 3).max(axis=1, initial=0)
        if face.kind == "Cylinder" and not is_stretched[tag]:
            wanted = wanted.clip(max=2 * np.pi / (sizing.per_circle * face.greatest))
        if (lengths > _BRIDGE * wanted).any():
            found.append(tag)
    return found
