"""A multifrontal Cholesky factor of a 3×3 block matrix, for use as a preconditioner.

SciPy has only an LU, which is many times slower on these matrices, and CHOLMOD has no wheels.
"""

from typing import Any

import numpy as np
from scipy.linalg import blas, lapack

from fea.arrays import Floats, Ints, compiled
from fea.linalg.errors import SingularMatrixError
from fea.linalg.settings import SOLVER
from fea.linalg.symbolic import SymbolicFactor, inverse_permutation
from fea.threads import in_threads, thread_count


class Cholesky:
    """K = L Lᵀ. Factored in double precision and kept in single, which halves what each solve reads."""

    def __init__(self, matrix: Any, fronts: SymbolicFactor) -> None:
        self._fronts = fronts
        self._partition = fronts.partition(thread_count() if fronts.entries > SOLVER.parallel_entries else 1)
        widths, heights = fronts.widths.tolist(), fronts.heights.tolist()
        self._offsets = np.concatenate([[0], np.cumsum(fronts.widths * fronts.heights)])
        self._factor = np.empty(self._offsets[-1], dtype=np.float32)
        place, local = inverse_permutation(fronts.order), np.empty(len(fronts.order), dtype=np.int64)
        blocks = matrix.indptr, matrix.indices, matrix.data
        waiting: dict[int, list[tuple[Ints, Floats]]] = {}
        for front, (width, height) in enumerate(zip(widths, heights, strict=True)):
            rows = fronts.rows[fronts.row_starts[front] : fronts.row_starts[front + 1]]
            # Each array holds columns as its rows, so that its transpose is what LAPACK takes.
            rest = height - width
            head, side, tail = np.zeros((width, width)), np.zeros((width, rest)), np.zeros((rest, rest))
            _gather(*blocks, fronts.order, place, fronts.starts[front], rows, local, head, side)
            for child_rows, update in waiting.pop(front, ()):
                _add_update(child_rows, update, local, head, side, tail)
            if lapack.dpotrf(head.T, lower=1, clean=0, overwrite_a=1)[1]:
                raise SingularMatrixError
            if rest:
                blas.dtrsm(1.0, head.T, side.T, side=1, lower=1, trans_a=1, overwrite_b=1)
                blas.dsyrk(-1.0, side.T, beta=1.0, c=tail.T, lower=1, overwrite_c=1)
                waiting.setdefault(fronts.parent[front], []).append((rows, tail))
            panel = self._factor[self._offsets[front] : self._offsets[front + 1]].reshape(width, height)
            panel[:, :width], panel[:, width:] = head, side

    def __call__(self, rhs: Floats) -> Floats:
        """K⁻¹ rhs by forward and back substitution, for (nodes, 3)."""
        fronts, (top, *subtrees) = self._fronts, self._partition
        factor = self._factor, self._offsets, fronts.starts, fronts.row_starts, fronts.rows
        work, result = rhs[fronts.order], np.empty_like(rhs)
        if subtrees:
            # Subtrees all update the top's rows, so each works on a copy, and the changes are summed.
            copies = [(work.copy(), own) for own in subtrees]
            in_threads(lambda each: _substitute(each[0], each[1], True, *factor), copies)
            work = work + sum(copy - work for copy, _ in copies)
        _substitute(work, top, True, *factor)
        _substitute(work, top, False, *factor)
        if subtrees:
            in_threads(lambda own: _substitute(work, own, False, *factor), subtrees)
        result[fronts.order] = work
        return result


@compiled
def _gather(
    starts: Ints, columns: Ints, blocks: Floats, order: Ints, place: Ints, first: int, rows: Ints,
    local: Ints, head: Floats, side: Floats,
) -> None:  # fmt: skip
    """Number the front's nodes in `local`, and copy the matrix's entries into it."""
    own = len(head) // 3
    for at in range(own):
        local[first + at] = at
    for at in range(len(rows)):
        local[rows[at]] = own + at
    for column in range(own):
        node = order[first + column]
        for at in range(starts[node], starts[node + 1]):
            if place[columns[at]] >= first + column:
                row = local[place[columns[at]]]
                target, row = (head, row) if row < own else (side, row - own)
                for i in range(3):
                    for j in range(3):
                        target[3 * column + i, 3 * row + j] = blocks[at, i, j]


@compiled
def _add_update(rows: Ints, update: Floats, local: Ints, head: Floats, side: Floats, tail: Floats) -> None:
    width, size = len(head), len(update)
    into, inside = np.empty(size, dtype=np.uint64), 0
    for at in range(size):
        target = 3 * local[rows[at // 3]] + at % 3
        inside += target < width
        into[at] = target if target < width else target - width
    for column in range(size):
        source = update[column]
        if column < inside:
            upper = head[into[column]]
            for row in range(np.uint64(column), np.uint64(inside)):
                upper[into[row]] += source[row]
        lower = side[into[column]] if column < inside else tail[into[column]]
        for row in range(np.uint64(max(column, inside)), np.uint64(size)):
            lower[into[row]] += source[row]


@compiled
def _substitute(
    nodal: Floats, fronts: Ints, forward: bool, factor: Floats, offsets: Ints, starts: Ints, row_starts: Ints,
    rows: Ints,
) -> None:  # fmt: skip
    flat = nodal.reshape(-1)
    work = np.empty(len(flat))
    for turn in range(len(fronts)):
        front = fronts[turn if forward else len(fronts) - 1 - turn]
        own = flat[3 * starts[front] : 3 * starts[front + 1]]
        others = rows[row_starts[front] : row_starts[front + 1]]
        width = len(own)
        height = width + 3 * len(others)
        for at in range(width):
            work[at] = own[at]
        for at in range(len(others)):
            for axis in range(3):
                work[width + 3 * at + axis] = nodal[others[at], axis]
        for step in range(width):
            column = step if forward else width - 1 - step
            diagonal = offsets[front] + column * height + column
            below, rest = factor[diagonal + 1 : diagonal + height - column], work[column + 1 : height]
            value = work[column]
            if forward:
                value /= factor[diagonal]
                for at in range(len(below)):
                    rest[at] -= below[at] * value
            else:
                for at in range(len(below)):
                    value -= below[at] * rest[at]
                value /= factor[diagonal]
            work[column] = own[column] = value
        if forward:
            for at in range(len(others)):
                for axis in range(3):
                    nodal[others[at], axis] = work[width + 3 * at + axis]
