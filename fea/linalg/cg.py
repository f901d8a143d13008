"""K u = f with held nodes and held mean motions, by preconditioned conjugate gradients."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import psutil

from fea.arrays import Floats, Ints
from fea.errors import AnalysisError
from fea.fem.dirichlet import DirichletConstraints
from fea.linalg import smoothers
from fea.linalg.cholesky import Cholesky
from fea.linalg.coarsening import Coarsening, held_matrix
from fea.linalg.multigrid import Inverse, TwoLevel, aggregated
from fea.linalg.symbolic import Fronts, dissect, find_fronts
from fea.threads import over_rows

ACCURACY = 1e-7  # of the solution, in the energy norm
# What a factorisation may cost, in operations per fine unknown, to be the quicker way.
_DIRECT_WORK = 6e4
_COARSE_WORK = 3e5
_FINE_OVER_COARSE = 50  # a quadratic separator has about four times the nodes
_WORK_PER_STEP = 3e3  # what one multigrid step costs, in the same measure
_MOST_STEPS = 1500


def multiply(matrix: Any, vectors: Floats) -> Floats:
    """matrix @ vectors, for a 3×3 block matrix and (nodes, 3)."""
    out = np.empty_like(vectors)
    flat = matrix.data.reshape(-1), vectors.reshape(-1), out.reshape(-1)
    over_rows(smoothers.product, len(vectors), matrix.indptr, matrix.indices, *flat)
    return out


@dataclass(frozen=True, eq=False)
class Layout:
    """What all the matrices on one mesh share."""

    points: Floats
    cells: Ints
    pattern: Any
    """A block matrix with every coupling that any of them has."""
    plain: bool = False

    @cached_property
    def coarsening(self) -> Coarsening:
        return Coarsening.of(self.cells, len(self.points))

    @cached_property
    def coarse_order(self) -> Ints:
        return dissect(*self.coarsening.pattern(self.pattern))


class LinearSolver:
    """`means` (k, nodes, 3) are orthonormal rows that the solution is kept normal to.

    They may be all that holds a body, so the preconditioner gets weak `springs` (nodes,) in their place.
    """

    def __init__(
        self, layout: Layout, matrix: Any, holds: DirichletConstraints, means: Floats, springs: Floats
    ) -> None:
        self._layout, self._matrix, self._holds, self._springs = layout, matrix, holds, springs
        self._means = means.reshape(len(means), matrix.shape[0])
        self._patience, self.steps = _MOST_STEPS, 0
        self.added: Any = None
        """A small sparse matrix that counts as part of K, but not in the preconditioner."""
        self._use(self._preconditioner())

    def _preconditioner(self) -> Inverse:
        layout, unknowns = self._layout, self._matrix.shape[0]
        if layout.plain:
            from scipy.sparse.linalg import splu

            factor = splu(held_matrix(self._matrix, self._holds, self._springs).tocsc(), "MMD_AT_PLUS_A", 0.0)
            return lambda forces: np.asarray(factor.solve(forces.reshape(-1))).reshape(-1, 3)
        if layout.cells.shape[1] == 6:
            return self._factored(self._fine_fronts())
        coarsening = layout.coarsening
        pattern = coarsening.pattern(self._matrix)
        fronts = find_fronts(*pattern, layout.coarse_order)
        direct_work = _FINE_OVER_COARSE * fronts.operations / unknowns
        if direct_work < _DIRECT_WORK:
            return self._factored(self._fine_fronts())
        # Slender and thin parts converge slowly but factor cheaply: iterate only while that is the less work.
        self._patience = int(min(max(60, direct_work / _WORK_PER_STEP), _MOST_STEPS))
        springs = coarsening.restrict(np.repeat(self._springs[:, None], 3, axis=1))[:, 0].copy()
        coarse = coarsening.matrix(self._matrix, self._holds, pattern)
        coarse = held_matrix(coarse, self._holds.among(coarsening.vertices), springs)
        if fronts.operations < _COARSE_WORK * unknowns:
            inverse: Inverse = Cholesky(coarse, fronts)
        else:
            inverse = aggregated(coarse, layout.points[coarsening.vertices])
        return TwoLevel(self._matrix, self._holds, coarsening, inverse)

    def _fine_fronts(self) -> Fronts:
        order = self._layout.coarsening.fine_order(self._layout.coarse_order)
        return find_fronts(self._matrix.indptr, self._matrix.indices, order)

    def _factored(self, fronts: Fronts) -> Inverse:
        self._patience = _MOST_STEPS
        return Cholesky(held_matrix(self._matrix, self._holds, self._springs), fronts)

    def _use(self, inverse: Inverse) -> None:
        self._inverse = inverse
        responses = [self._holds.release(inverse(row.reshape(-1, 3))) for row in self._means]
        self._responses = np.reshape(responses, self._means.shape)
        self._coupling = np.linalg.inv(self._means @ self._responses.T)

    def _precondition(self, residual: Floats) -> Floats:
        """The means' reactions are taken out of the residual, in place, or rounding would build up in it."""
        step = self._holds.release(self._inverse(residual))
        if len(self._means):
            reactions = self._coupling @ (self._means @ step.reshape(-1))
            step -= (reactions @ self._responses).reshape(-1, 3)
            residual -= (reactions @ self._means).reshape(-1, 3)
        return step

    def solve(self, forces: Floats, accuracy: float = ACCURACY, energy: float = 0.0) -> Floats:
        """Displacements (nodes, 3). For a correction, `energy` is u·Ku of the solution that it corrects."""
        residual, solution = self._holds.release(forces.copy()), np.zeros_like(forces)
        while not self._iterate(solution, residual, accuracy, energy):
            if self._patience == _MOST_STEPS:
                raise AnalysisError(
                    "The equations did not converge. Look for a body that is barely held, a Poisson ratio "
                    "near 0.5, or a contact penalty far above the default."
                )
            fronts = self._fine_fronts()
            self._patience = _MOST_STEPS
            if 8 * fronts.entries < psutil.virtual_memory().available:
                self._use(self._factored(fronts))
        return solution

    def _iterate(self, solution: Floats, residual: Floats, accuracy: float, energy: float) -> bool:
        direction = self._precondition(residual)
        error = float(np.vdot(residual, direction))
        for _ in range(self._patience):
            if error <= accuracy**2 * energy:
                return True
            self.steps += 1
            response = multiply(self._matrix, direction)
            if self.added is not None:
                response += (self.added @ direction.reshape(-1)).reshape(-1, 3)
            self._holds.release(response)
            length = error / float(np.vdot(direction, response))
            if not length > 0:
                return False
            solution += length * direction
            residual -= length * response
            energy += length * error
            step = self._precondition(residual)
            error, before = float(np.vdot(residual, step)), error
            direction *= error / before
            direction += step
        return False
