"""The stiffness of the plane and axisymmetric models, as Σ Bᵀ D B. It equals that of `forms`."""

from typing import Any

import numpy as np
from scipy import sparse

from fea.fem.assembly import CURVED_ORDER
from fea.fem.materials import Elasticity
from fea.linalg.blocks import as_blocks
from fea.meshing.elements import interpolate, quadrature, shape_functions, tangents
from fea.meshing.mesh import Mesh
from fea.meshing.surface import depth


def stiffness_2d(mesh: Mesh, elasticity: Elasticity, cells: int, nodes: int) -> Any:
    """The stiffness matrix, in 3×3 blocks, of the first `cells` cells, which use the first `nodes` nodes."""
    connectivity, bodies, (a, b) = mesh.cells[:cells], mesh.cell_body[:cells], mesh.axes
    local, weights = quadrature(6, CURVED_ORDER)
    (values, derivatives), nodal = shape_functions(6, local), mesh.points[connectivity]
    points, along = interpolate(values, nodal), tangents(derivatives, nodal)[..., None]
    determinant = along[:, :, 0, a] * along[:, :, 1, b] - along[:, :, 0, b] * along[:, :, 1, a]
    d_a = (along[:, :, 1, b] * derivatives[..., 0] - along[:, :, 0, b] * derivatives[..., 1]) / determinant
    d_b = (along[:, :, 0, a] * derivatives[..., 1] - along[:, :, 1, a] * derivatives[..., 0]) / determinant
    # B as (cells, samples, strains, nodes, 3): three normal strains, then the engineering shears.
    revolved = mesh.model == "axisymmetric"
    strain = np.zeros((cells, len(weights), 6 if revolved else 4, 6, 3))
    strain[:, :, 0, :, a], strain[:, :, 1, :, b] = d_a, d_b
    strain[:, :, 3, :, a], strain[:, :, 3, :, b] = d_b, d_a
    if revolved:
        strain[:, :, 2, :, 0] = hoop = values / points[..., :1]
        strain[:, :, 4, :, 1], strain[:, :, 5, :, 1] = d_a - hoop, d_b
    volumes = np.abs(determinant[..., 0]) * weights * depth(mesh, points)
    lam, mu = (
        (each[bodies, None] * volumes)[..., None, None, None]
        for each in (elasticity.lam(mesh.model), elasticity.mu)
    )
    stress = mu * strain
    stress[:, :, :3] += stress[:, :, :3] + lam * strain[:, :, :3].sum(axis=2, keepdims=True)
    each = strain.reshape(cells, -1, 18).transpose(0, 2, 1) @ stress.reshape(cells, -1, 18)
    pairs, slots = np.unique(
        (connectivity[:, :, None].astype(np.int64) * nodes + connectivity[:, None, :]).ravel(),
        return_inverse=True,
    )
    entries = each.reshape(cells, 6, 3, 6, 3).transpose(2, 4, 0, 1, 3).reshape(9, -1)
    blocks = np.column_stack([np.bincount(slots, entry) for entry in entries]).reshape(-1, 3, 3)
    starts = np.searchsorted(pairs, nodes * np.arange(nodes + 1))
    return as_blocks(sparse.bsr_array((blocks, pairs % nodes, starts), shape=(3 * nodes, 3 * nodes)))
