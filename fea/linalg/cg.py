"""Projected, preconditioned conjugate gradients for K x = b, with P x = x and C x = 0."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from fea.linalg.blocks import multiply
from fea.linalg.cholesky import Cholesky
from fea.linalg.coarsening import Coarsening
from fea.linalg.errors import NoConvergenceError
from fea.linalg.multigrid import Preconditioner, TwoLevel, amg_preconditioner
from fea.linalg.ordering import fill_reducing_order
from fea.linalg.projection import BlockProjector, projected_matrix
from fea.linalg.settings import SOLVER
from fea.linalg.symbolic import SymbolicFactor, symbolic_factorisation
from fea.runtime.arrays import Floats, Ints
from fea.runtime.resources import available_memory

_ROUNDING = 1e-11  # of a load: what is left of it once it has been taken out
_DEPENDENT = 1e-6  # an eigenvalue of earlier answers' Gram matrix, below which it is their own error


@dataclass(frozen=True, eq=False)
class SparsityPattern:
    """What a family of block matrices share, so that it is analysed once."""

    matrix: Any
    """One with every block that any of them has, or just its graph."""
    coarsening: Coarsening
    near_nullspace: Callable[[], Floats]
    """(3 × coarse nodes, k), for AMG."""
    planar: bool = False
    """A planar graph has small separators, so a factor is always the quicker way."""

    @cached_property
    def coarse_pattern(self) -> tuple[Ints, Ints]:
        """The row starts and columns of the coarse matrix."""
        return self.coarsening.pattern(self.matrix)

    @cached_property
    def coarse_order(self) -> Ints:
        """The fill-reducing order of the coarse nodes."""
        return fill_reducing_order(*self.coarse_pattern)

    @cached_property
    def coarse_fronts(self) -> SymbolicFactor:
        """The symbolic factor of the coarse matrix."""
        return symbolic_factorisation(*self.coarse_pattern, self.coarse_order)


class ProjectedCG:
    """Conjugate gradients with a constraint preconditioner (Gould, Hribar and Nocedal 2001).

    `rows` (k, nodes, 3) are the orthonormal rows of C. K may be singular without them, so the preconditioner
    is built on K + diag(`shift`), with `shift` (nodes,). Sparse rows R, `low_rank`, add Rᵀ R to K.
    """

    def __init__(
        self,
        pattern: SparsityPattern,
        matrix: Any,
        projector: BlockProjector,
        rows: Floats,
        shift: Floats,
        low_rank: Any = None,
    ) -> None:
        self._pattern, self._matrix, self._projector, self._shift = pattern, matrix, projector, shift
        self._rows = rows.reshape(len(rows), matrix.shape[0])
        self._limit, self.iterations = SOLVER.most_iterations, 0
        self._low_rank = low_rank
        self._earlier: list[tuple[Floats, Floats]] = []
        self.added: Any = None
        """A small sparse matrix that counts as part of K, but not in the preconditioner."""
        self._use(self._preconditioner())

    def _preconditioner(self) -> Preconditioner:
        if self._pattern.planar:
            return self._factored(self._fine_fronts())
        coarsening, dofs = self._pattern.coarsening, self._matrix.shape[0]
        if self._matrix is self._pattern.matrix:
            pattern, fronts = self._pattern.coarse_pattern, self._pattern.coarse_fronts
        else:  # a tangent stiffness, which has only its active set's blocks
            pattern = coarsening.pattern(self._matrix)
            fronts = symbolic_factorisation(*pattern, self._pattern.coarse_order)
        direct_work = SOLVER.fine_over_coarse * fronts.operations / dofs
        if direct_work < SOLVER.direct_work:
            return self._factored(self._fine_fronts())
        # What converges slowly often factors cheaply: iterate only while that is the less work.
        worthwhile = direct_work / SOLVER.iteration_work
        self._limit = int(np.clip(worthwhile, SOLVER.least_iterations, SOLVER.most_iterations))
        shift = coarsening.restrict(np.repeat(self._shift[:, None], 3, axis=1))[:, 0].copy()
        coarse = coarsening.matrix(self._matrix, self._projector, pattern)
        coarse = projected_matrix(coarse, self._projector.among(coarsening.vertices), shift)
        if fronts.operations < SOLVER.coarse_work * dofs:
            inverse: Preconditioner = Cholesky(coarse, fronts)
        else:
            inverse = amg_preconditioner(coarse, self._pattern.near_nullspace())
        return TwoLevel(self._matrix, self._projector, coarsening, inverse)

    def _fine_fronts(self) -> SymbolicFactor:
        order = self._pattern.coarsening.fine_order(self._pattern.coarse_order)
        return symbolic_factorisation(self._matrix.indptr, self._matrix.indices, order)

    def _factored(self, fronts: SymbolicFactor) -> Preconditioner:
        self._limit = SOLVER.most_iterations
        return Cholesky(projected_matrix(self._matrix, self._projector, self._shift), fronts)

    def _use(self, inverse: Preconditioner) -> None:
        if self._low_rank is not None and self._low_rank.shape[0] <= SOLVER.low_rank:
            inverse = _woodbury(inverse, self._projector, self._low_rank.toarray())
        self._inverse = inverse
        responses = [self._projector.project(inverse(row.reshape(-1, 3))) for row in self._rows]
        self._responses = np.reshape(responses, self._rows.shape)
        self._schur_inverse = np.linalg.inv(self._rows @ self._responses.T)

    def _precondition(self, residual: Floats) -> Floats:
        """The multipliers' share is taken out of the residual, in place, or rounding would build up in it."""
        step = self._projector.project(self._inverse(residual))
        if len(self._rows):
            multipliers = self._schur_inverse @ (self._rows @ step.reshape(-1))
            step -= (multipliers @ self._responses).reshape(-1, 3)
            residual -= (multipliers @ self._rows).reshape(-1, 3)
        return step

    def precondition(self, residual: Floats) -> Floats:
        """About K⁻¹ of forces (nodes, 3), within the constraints. It is the best after a `solve`."""
        return self._precondition(self._projector.project(residual.copy()))

    def solve(self, rhs: Floats, accuracy: float = SOLVER.accuracy) -> Floats:
        """x (nodes, 3), to a relative `accuracy` in the energy norm."""
        return self._improved(np.zeros_like(rhs), self._projector.project(rhs.copy()), accuracy, 0.0)

    def solve_next(self, rhs: Floats, accuracy: float, beside: float) -> Floats:
        """As `solve`, from the best combination of the earlier answers of this method (Fischer 1998).

        `beside` is the energy x·b of what the answer is added to. The accuracy is relative to the sum.
        """
        residual, solution = self._projector.project(rhs.copy()), np.zeros_like(rhs)
        if earlier := self._earlier:
            gram = [[np.vdot(motion, forces) for _, forces in earlier] for motion, _ in earlier]
            shares = np.linalg.lstsq(gram, [np.vdot(motion, rhs) for motion, _ in earlier], _DEPENDENT)[0]
            for share, (motion, _) in zip(shares, earlier, strict=True):
                solution += share * motion
            residual -= self._times(solution)
        beside += float(np.vdot(solution, rhs))
        before, solution = self.iterations, self._improved(solution, residual, accuracy, beside)
        if self.iterations > before and (energy := np.vdot(solution, rhs)) > 0:
            earlier.append((solution / energy**0.5, rhs / energy**0.5))
        return solution

    def _improved(self, solution: Floats, residual: Floats, accuracy: float, energy: float) -> Floats:
        while not self._iterate(solution, residual, accuracy, energy):
            if self._limit == SOLVER.most_iterations:
                raise NoConvergenceError
            fronts = self._fine_fronts()
            self._limit = SOLVER.most_iterations
            if 8 * fronts.entries < available_memory():
                self._use(self._factored(fronts))
        return solution

    def _times(self, motion: Floats) -> Floats:
        response = multiply(self._matrix, motion)
        if self.added is not None:
            response += (self.added @ motion.reshape(-1)).reshape(-1, 3)
        if self._low_rank is not None:
            response += (self._low_rank.T @ (self._low_rank @ motion.reshape(-1))).reshape(-1, 3)
        return self._projector.project(response)

    def _iterate(self, solution: Floats, residual: Floats, accuracy: float, energy: float) -> bool:
        size = np.abs(residual).max()
        direction = self._precondition(residual)
        if np.abs(residual).max() <= _ROUNDING * size:  # the load goes straight into a coupling
            return True
        error = float(np.vdot(residual, direction))
        for _ in range(self._limit):
            if error <= accuracy**2 * energy:
                return True
            self.iterations += 1
            response = self._times(direction)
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


def _woodbury(inverse: Preconditioner, projector: BlockProjector, rows: Floats) -> Preconditioner:
    """The inverse of K + Rᵀ R from that of K, for dense rows R (k, DOF)."""
    free = [projector.project(row.reshape(-1, 3)) for row in rows]
    responses = np.reshape([projector.project(inverse(row)) for row in free], rows.shape)
    mixing = np.linalg.inv(np.eye(len(rows)) + rows @ responses.T)

    def updated(residual: Floats) -> Floats:
        step = inverse(residual)
        return np.asarray(step - (mixing @ (rows @ step.reshape(-1)) @ responses).reshape(-1, 3))

    return updated
