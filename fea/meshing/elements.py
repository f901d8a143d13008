"""scikit-fem's quadratic elements as tables, and the curved geometry they map."""

from collections.abc import Sequence
from functools import cache
from typing import Any

import numpy as np
from skfem import ElementLineP2, ElementTetP2, ElementTriP2
from skfem.quadrature import get_quadrature

from fea.meshing.mesh import EDGES
from fea.runtime.arrays import Floats

# By number of nodes. scikit-fem numbers them as VTK does.
ELEMENTS: dict[int, Any] = {3: ElementLineP2(), 6: ElementTriP2(), 10: ElementTetP2()}


def shape_functions(nodes: int, local: Floats) -> tuple[Floats, Floats]:
    """Values (points, nodes) and derivatives (points, nodes, dim) at reference points (points, dim)."""
    constant, slopes = _linear_derivatives(nodes)
    derivatives = (local @ slopes + constant).reshape(len(local), nodes, len(slopes))
    return np.ascontiguousarray(shape_values(local)), derivatives


@cache
def _linear_derivatives(nodes: int) -> tuple[Floats, Floats]:
    """The derivatives at the origin (nodes × dim,), and their change along each reference axis."""
    corners = node_coordinates(nodes)[: node_coordinates(nodes).shape[1] + 1]
    table = [ELEMENTS[nodes].lbasis(corners.T, node)[1] for node in range(nodes)]
    flat = np.transpose(table, (2, 0, 1)).reshape(len(corners), -1)
    return flat[0], flat[1:] - flat[0]


def shape_values(local: Floats) -> Floats:
    """The values (..., nodes) alone at many reference points (..., dim), from barycentric coordinates."""
    corners = np.concatenate([1 - local.sum(axis=-1, keepdims=True), local], axis=-1)
    first, second = EDGES[{1: 3, 2: 6, 3: 10}[local.shape[-1]]].T
    return np.concatenate(
        [corners * (2 * corners - 1), 4 * corners[..., first] * corners[..., second]], axis=-1
    )


@cache
def quadrature(nodes: int, order: int) -> tuple[Floats, Floats]:
    """Reference coordinates (points, dim) and weights."""
    local, weights = get_quadrature(ELEMENTS[nodes].refdom, order)
    return np.ascontiguousarray(local.T), np.ascontiguousarray(weights)


def node_coordinates(nodes: int) -> Floats:
    """(nodes, dim) Where the nodes sit in the reference element."""
    return np.asarray(ELEMENTS[nodes].doflocs, dtype=float)


def interpolate(values: Floats, nodal: Floats) -> Floats:
    """(elements, points, k) from shape values (points, nodes) and nodal data (elements, nodes, k)."""
    return np.asarray(values @ nodal)


def tangents(derivatives: Floats, nodal: Floats) -> Floats:
    """(elements, points, dim, k) derivatives of nodal data along the reference axes."""
    points, nodes, dim = derivatives.shape
    flat = derivatives.transpose(0, 2, 1).reshape(points * dim, nodes) @ nodal
    return flat.reshape(len(nodal), points, dim, nodal.shape[-1])


def determinants(matrices: Floats) -> Floats:
    """Of many 2×2 or 3×3 matrices. LAPACK takes several times as long on so small a one."""
    return np.asarray(np.einsum("...x,...x->...", matrices[..., 0, :], cofactors(matrices, [0])[..., 0, :]))


def cofactors(matrices: Floats, rows: Sequence[int] | None = None) -> Floats:
    """Some or all rows of the cofactors of many 2×2 or 3×3 matrices: the inverse's transpose times det."""
    size = matrices.shape[-1]
    wanted = np.arange(size) if rows is None else np.array(rows)
    if size == 2:
        return np.asarray((matrices[..., ::-1, ::-1] * [[1, -1], [-1, 1]])[..., wanted, :])
    return np.cross(matrices[..., (wanted + 1) % 3, :], matrices[..., (wanted + 2) % 3, :])
