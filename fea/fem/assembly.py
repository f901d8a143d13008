"""Assembly by scikit-fem: the plain solver, the section model, and the reference for the tuned stiffness."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from scipy import sparse
from skfem import Basis, ElementVector, MeshTet2, MeshTri2

from fea.fem import forms
from fea.fem.materials import Elasticity
from fea.linalg.blocks import as_blocks
from fea.meshing.elements import ELEMENTS, cofactors, determinants, quadrature
from fea.meshing.mesh import Mesh
from fea.meshing.volume import cell_quadrature
from fea.runtime.arrays import Floats, Ints

CURVED_ORDER = 5  # the lowest rule with positive weights that passes the patch test on curved tetrahedra
_SAMPLES = 60_000  # in one batch of cells, so that its gradients stay small


def sampled_bases(
    mesh: Mesh, cells: Ints, nodes: int, order: int
) -> Iterator[tuple[Ints, forms.SampledBasis, Floats]]:
    """Batches of the cells, each with its scalar basis on the real part, and its shape values."""
    batch = _SAMPLES // len(quadrature(mesh.cells.shape[1], order)[1])
    for start in range(0, len(cells), batch):
        some = cells[start : start + batch]
        values, derivatives, jacobians, volumes = cell_quadrature(mesh, some, order)
        inverses = cofactors(jacobians) / determinants(jacobians)[..., None, None]
        gradients = np.ascontiguousarray((derivatives @ inverses).transpose(2, 3, 0, 1))
        yield some, forms.SampledBasis(mesh.cells[some], values[None], volumes, nodes, gradients), values


def basis_on(mesh: Mesh, components: list[int], cells: Ints) -> tuple[Any, Ints]:
    """scikit-fem's basis for some displacement components, and our number for each of its DOF."""
    used, local = np.unique(cells, return_inverse=True)
    points = np.ascontiguousarray(mesh.points[used][:, mesh.axes].T)
    curved = (MeshTet2 if mesh.dimension == 3 else MeshTri2)(points, np.ascontiguousarray(local.T))
    element = ELEMENTS[cells.shape[1]]
    basis = Basis(curved, ElementVector(element) if len(components) > 1 else element, intorder=CURVED_ORDER)
    ours = np.empty(basis.N, dtype=np.int64)
    ours[basis.element_dofs] = (3 * cells[:, :, None] + components).reshape(len(cells), -1).T
    return basis, ours


def per_cell(values: Floats, bodies: Ints) -> Floats:
    """A constant of each body as a form's coefficient: (cells, 1)."""
    return values[bodies][:, None]


def plain_stiffness(mesh: Mesh, elasticity: Elasticity, cells: int, nodes: int) -> Any:
    """The stiffness matrix, in 3×3 blocks, of the first `cells` cells, which use the first `nodes` nodes."""
    bodies = mesh.cell_body[:cells]
    constants = {
        "lam": per_cell(elasticity.lam(mesh.model), bodies),
        "mu": per_cell(elasticity.mu, bodies),
        "depth": 1.0 if mesh.model == "solid" else mesh.thickness,
    }
    terms = {
        "axisymmetric": [(forms.axisymmetric, [0, 2]), (forms.axisymmetric_twist, [1])],
        "section": [(forms.warping, [2])],
    }.get(mesh.model, [(forms.elasticity, mesh.axes)])
    matrix = sparse.csr_array((3 * nodes, 3 * nodes))
    for form, components in terms:
        basis, ours = basis_on(mesh, components, mesh.cells[:cells])
        term = form.assemble(basis, **constants).tocoo()
        matrix = matrix + sparse.csr_array((term.data, (ours[term.row], ours[term.col])), shape=matrix.shape)
    return as_blocks(matrix)
