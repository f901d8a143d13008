"""The whole part's mesh from the mesh of one sector."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from fea.cad.geometry import SymmetryPlane
from fea.meshing.mesh import FLIPPED, Mesh, Symmetry

ON_PLANE = 1e-8  # of the part's size


def unfold(sector: Mesh, mirrors: Sequence[SymmetryPlane]) -> Mesh:
    """Reflect a sector's mesh in each symmetry plane in turn, merging the nodes on the plane."""
    if not mirrors:
        return sector
    mesh, centre = sector, np.zeros(3)
    images, signs = np.arange(len(sector.points), dtype=np.int32)[None], np.ones((1, 3))
    for mirror in mirrors:
        axis, centre[mirror.axis] = mirror.axis, mirror.at
        points = mesh.points.copy()
        on_plane = np.abs(points[:, axis] - mirror.at) < ON_PLANE * sector.extent
        points[on_plane, axis] = mirror.at
        copies = points[~on_plane]
        copies[:, axis] = 2 * mirror.at - copies[:, axis]
        image = np.arange(len(points), dtype=np.int32)
        image[~on_plane] = len(points) + np.arange(len(copies))
        faces = np.zeros(max(mirror.faces) + 1, dtype=np.int32)
        faces[list(mirror.faces)] = list(mirror.faces.values())
        bodies = np.array([mirror.bodies[body] for body in range(len(mesh.bodies))], dtype=np.int32)
        mesh = replace(
            mesh,
            points=np.vstack([points, copies]),
            cells=np.vstack([mesh.cells, image[mesh.cells][:, FLIPPED[10]]]).copy(order="C"),
            cell_body=np.concatenate([mesh.cell_body, bodies[mesh.cell_body]]),
            facets=np.vstack([mesh.facets, image[mesh.facets][:, FLIPPED[6]]]).copy(order="C"),
            facet_cell=np.concatenate([mesh.facet_cell, mesh.facet_cell + len(mesh.cells)]),
            facet_face=np.concatenate([mesh.facet_face, faces[mesh.facet_face]]),
        )
        images = np.vstack([images, image[images]])
        signs = np.vstack([signs, signs * np.where(np.arange(3) == axis, -1, 1)])
    return replace(mesh, mirrors=Symmetry(tuple(mirror.axis for mirror in mirrors), centre, images, signs))
