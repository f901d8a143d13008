"""Quadrature over cells."""

from fea.meshing.elements import determinants, interpolate, quadrature, shape_functions, tangents
from fea.meshing.mesh import Mesh
from fea.meshing.surface import depth
from fea.runtime.arrays import Floats, Ints


def cell_volumes(mesh: Mesh, cells: Ints, order: int = 3) -> tuple[Floats, Floats]:
    """Shape values (samples, nodes), and the volume of the real part at each sample (cells, samples)."""
    values, _, _, volumes = cell_quadrature(mesh, cells, order)
    return values, volumes


def cell_quadrature(mesh: Mesh, cells: Ints, order: int) -> tuple[Floats, Floats, Floats, Floats]:
    """At the samples of a rule: the shape values, their local derivatives, the Jacobians and the volumes."""
    local, weights = quadrature(mesh.cells.shape[1], order)
    values, derivatives = shape_functions(mesh.cells.shape[1], local)
    nodal = mesh.points[mesh.cells[cells]]
    jacobians = tangents(derivatives, nodal)[..., mesh.axes]
    volumes = determinants(jacobians) * weights * depth(mesh, interpolate(values, nodal))
    return values, derivatives, jacobians, volumes
