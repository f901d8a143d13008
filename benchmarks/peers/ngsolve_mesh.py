"""One of our curved meshes as NGSolve's."""

from collections.abc import Iterable

import netgen.meshing as netgen
import ngsolve as ng
import numpy as np

from fea.meshing.mesh import Mesh


def converted(mesh: Mesh, regions: Iterable[str]) -> ng.Mesh:
    """With its bodies and these regions of faces named. The vertices come first, in their order."""
    order = np.concatenate([np.unique(mesh.cells[:, :4]), np.unique(mesh.cells[:, 4:])])
    number = np.argsort(order).astype(np.int32)
    built = netgen.Mesh(dim=3)
    built.AddPoints(np.ascontiguousarray(mesh.points[order]))
    # Netgen's tetrahedra turn the other way, and its mid-side nodes come in another order.
    cells = number[mesh.cells[:, [0, 1, 3, 2, 4, 7, 6, 8, 5, 9]]]
    for body, name in enumerate(mesh.bodies):
        built.AddElements(
            3, built.AddRegion(name, dim=3), np.ascontiguousarray(cells[mesh.cell_body == body])
        )
    for name in regions:
        facets = number[mesh.facets[mesh.facets_of(mesh.select([name]))][:, [0, 1, 2, 4, 5, 3]]]
        built.AddElements(2, built.AddRegion(name, dim=2), np.ascontiguousarray(facets))
    return ng.Mesh(built)
