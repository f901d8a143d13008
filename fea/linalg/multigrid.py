"""The preconditioner of large 3D problems: a Gauss-Seidel sweep each way around a coarse solve."""

from collections.abc import Callable
from typing import Any

import numpy as np

from fea.arrays import Floats
from fea.fem.dirichlet import DirichletConstraints
from fea.fem.rigid_body import rigid_modes
from fea.linalg import smoothers
from fea.linalg.coarsening import Coarsening
from fea.threads import over_rows

Inverse = Callable[[Floats], Floats]
"""Forces (nodes, 3) to displacements (nodes, 3), exactly or roughly."""


class TwoLevel:
    def __init__(
        self, matrix: Any, holds: DirichletConstraints, coarsening: Coarsening, coarse: Inverse
    ) -> None:
        self._holds, self._coarsening, self._coarse = holds, coarsening, coarse
        self._coarse_holds, self._nodes = holds.among(coarsening.vertices), len(matrix.indptr) - 1
        counts = np.zeros((2, self._nodes + 1), dtype=np.int32)
        over_rows(smoothers.count, self._nodes, matrix.indptr, matrix.indices, *counts)
        self._lower, self._foreign = (
            (rows, np.empty(rows[-1], dtype=np.int32), np.empty(9 * int(rows[-1]), dtype=np.float32))
            for rows in np.cumsum(counts, axis=1, dtype=np.int32)
        )
        self._diagonal, coupling = np.empty((self._nodes, 3, 3)), np.zeros(self._nodes)
        whole = matrix.indptr, matrix.indices, matrix.data.reshape(-1)
        over_rows(smoothers.split, self._nodes, whole, self._lower, self._foreign, self._diagonal, coupling)
        # The couplings to other threads' rows are added to the diagonal, which keeps the sweeps convergent.
        diagonal, free = self._diagonal + coupling[:, None, None] / 4 * np.eye(3), holds.free
        scale = np.trace(diagonal[holds.nodes], axis1=1, axis2=2)[:, None, None]
        diagonal[holds.nodes] = free @ diagonal[holds.nodes] @ free + scale * (np.eye(3) - free)
        self._inverse = smoothers.inverted(diagonal)
        self._inverse[holds.nodes] = free @ self._inverse[holds.nodes] @ free

    def __call__(self, forces: Floats) -> Floats:
        holds, nodes, blocks = self._holds, self._nodes, (self._diagonal, self._inverse)
        rough, left = np.empty_like(forces), np.empty_like(forces)
        r, x, work = forces.reshape(-1), rough.reshape(-1), left.reshape(-1)
        over_rows(smoothers.forward, nodes, self._lower, *blocks, r, x, work)
        over_rows(smoothers.subtract, nodes, self._foreign, x, work)
        coarse = self._coarse(self._coarse_holds.release(self._coarsening.restrict(holds.release(left))))
        self._coarsening.add_prolonged(self._coarse_holds.release(coarse), rough)
        holds.release(rough)
        over_rows(smoothers.backward, nodes, self._lower, self._foreign, *blocks, r, x, work)
        return left


def aggregated(matrix: Any, points: Floats) -> Inverse:
    """One cycle of smoothed aggregation, for a coarse level too large to factor."""
    import pyamg
    from scipy.sparse import bsr_matrix

    modes = rigid_modes(points, points.mean(axis=0)).reshape(6, -1).T
    # Weights from row sums: PyAMG's default estimates them from random vectors, so runs would differ.
    smooth = ("jacobi", {"omega": 4 / 3, "weighting": "local"})
    levels = pyamg.smoothed_aggregation_solver(
        bsr_matrix(matrix),
        B=modes,
        smooth=smooth,
        improve_candidates=None,
        max_coarse=800,
        coarse_solver="splu",
    )
    cycle = levels.aspreconditioner()
    return lambda forces: np.asarray(cycle @ forces.reshape(-1)).reshape(-1, 3)
