"""A case's part, held open so that regions are picked at once, and packed for the page's 3D view."""

import base64
import json
import math
import zlib
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

import numpy as np
from scipy.spatial import KDTree

from fea.cad.holes import holes_by_size
from fea.cad.picking import picked
from fea.cad.selection import Selection
from fea.case.formatting import Units, figure
from fea.case.reading import read_as_typed
from fea.case.regions import Patch, Region
from fea.case.schema import Case, PartFile
from fea.importers.opening import open_source
from fea.runtime.arrays import Floats
from fea.viz.scene.glyphs import farthest_point_sample
from fea.viz.scene.sight import fit_camera
from fea.viz.scene.surface import unit
from geometries import Part

_SAMPLES = np.array([[4, 4, 4], [6, 3, 3], [3, 6, 3], [3, 3, 6]]) / 12  # barycentric, within a triangle
_TRIES = 4  # points on one face


class OpenPart:
    """The part as drawn, with its own regions alone. Close it after use."""

    def __init__(self, part: Part | PartFile) -> None:
        self._source = open_source(Case.model_construct(part=part, materials=()), as_drawn=True)
        self.geometry, self._shape = self._source.geometry, self._source.tessellation()
        self.decimals = 5 - math.ceil(math.log10(self.geometry.extent))
        """Of a coordinate in mm that is written to the case file."""
        self._selected: dict[str, Selection] = {}

    @property
    def warnings(self) -> tuple[str, ...]:
        """What was found amiss in its file. Those on its joints are left out: the case decides them."""
        return tuple(each for each in self._source.warnings if each.startswith("part."))

    def close(self) -> None:
        """Release the Gmsh process."""
        self._source.close()

    def select(self, table: Mapping[str, Any]) -> Selection:
        """What the table of a region of whole faces picks. Raises InputError as a run would."""
        if (key := json.dumps(table, default=str)) not in self._selected:
            self._selected[key] = picked(self.geometry, read_as_typed(table, Region), self._source)
        return self._selected[key]

    def rounded(self, point: Floats) -> list[float]:
        """A point as it is written to the case file."""
        return [int(each) if each.is_integer() else each for each in point.round(self.decimals).tolist()]

    def box_round(self, faces: Iterable[int]) -> Floats:
        """(2, 3) The lowest and the highest corner of some faces."""
        points = self._shape.points[self._shape.triangles[np.isin(self._shape.face, list(faces))]]
        return np.array([points.min(axis=(0, 1), initial=np.inf), points.max(axis=(0, 1), initial=-np.inf)])

    def spread_over(
        self, faces: Iterable[int], count: int, patches: Sequence[Patch]
    ) -> tuple[Floats, Floats]:
        """Points (n, 3) far apart on some faces, or at the middles of their patches, with the normals."""
        points, normals = self._samples(faces)
        if not len(points):
            return points, normals
        if patches:
            middles = np.array([patch.centre or np.mean(patch.box or (), axis=0) for patch in patches])
            rows = KDTree(points).query(middles)[1]
            return middles - normals[rows] * np.vecdot(middles - points[rows], normals[rows])[
                :, None
            ], normals[rows]
        rows = farthest_point_sample(points, count)
        return points[rows], normals[rows]

    def _samples(self, faces: Iterable[int]) -> tuple[Floats, Floats]:
        rows = np.flatnonzero(np.isin(self._shape.face, list(faces)))
        points = (_SAMPLES @ self._shape.points[self._shape.triangles[rows, :3]]).reshape(-1, 3)
        return points, unit(self._shape.area_vectors[rows]).repeat(len(_SAMPLES), axis=0)

    def points_within(self, face: int) -> Iterator[list[float]]:
        """Points on a face, the furthest from its rim first. In an assembly they lie just beside it."""
        points, normals = self._samples([face])
        ends = self._shape.points[self._shape.rim([face])[:, :2]]
        along = np.linspace(0, 1, 17)[:, None, None]
        rim = (along * ends[:, 0] + (1 - along) * ends[:, 1]).reshape(-1, 3)
        clear = KDTree(rim).query(points)[0] if len(rim) else np.ones(len(points))
        for row in np.argsort(-clear, kind="stable")[:_TRIES]:
            depth = min(0.2 * clear[row], 1e-3 * self.geometry.extent) if self.geometry.bodies[1:] else 0
            for way in (-1, 1) if depth else (0,):
                yield self.rounded(points[row] + way * depth * normals[row])

    def packed(self, units: Units) -> dict[str, Any]:
        """The data of static/part.js. Its `arrays` are the points, each one's face, triangles and edges."""
        shape, geometry = self._shape, self.geometry
        order = np.argsort(shape.body, kind="stable")
        edges = shape.rim(geometry.faces)[:, :2]
        face, body = np.zeros((2, len(shape.points)), dtype=np.int64)
        face[shape.triangles], body[shape.triangles] = shape.face[:, None], shape.body[:, None]
        edges = edges[np.argsort(body[edges[:, 0]], kind="stable")]
        centre = geometry.box.mean(axis=0)
        arrays = (
            (shape.points - centre).astype("<f4"),
            *(each.astype("<u4") for each in (face, shape.triangles[order, :3], edges)),
        )
        camera = fit_camera(shape.points - centre, unit(np.array([0.65, 0.6, 1])))
        factor, length = units.scale("mm")
        return {
            "arrays": base64.b64encode(
                zlib.compress(b"".join(each.tobytes() for each in arrays), 1)
            ).decode(),
            "nodes": len(shape.points),
            "triangles": np.bincount(shape.body, minlength=len(geometry.bodies)).tolist(),
            "lines": np.bincount(body[edges[:, 0]], minlength=len(geometry.bodies)).tolist(),
            "centre": centre.tolist(),
            "axes": camera.axes.tolist(),
            "height": camera.height,
            "extent": geometry.extent,
            "bodies": geometry.bodies,
            "faces": {
                int(number): {
                    "bodies": list(map(int, each.bodies)),
                    "words": f"a face of {figure(each.measure * factor**2)} {length}²",
                }
                for number, each in geometry.faces.items()
            },
            "holes": [
                {
                    "words": f"Ø{units.amount(same[0].diameter, 'mm')}",
                    "each": [[*map(int, hole.faces)] for hole in same],
                }
                for same in holes_by_size(geometry.faces)
            ],
        }
