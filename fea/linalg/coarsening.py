"""The grid transfer of a two-level method, and its Galerkin coarse matrix."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from scipy import sparse

from fea.linalg.blocks import cells_around, insert_sorted
from fea.linalg.projection import BlockProjector, project_block
from fea.runtime.arrays import Floats, Ints
from fea.runtime.kernels import compiled, inlined
from fea.runtime.simd import Vector, block_rows, load, multiply_add, splat, store
from fea.runtime.threads import over_rows


@dataclass(frozen=True)
class Coarsening:
    """The prolongation P that makes each fine node the mean of two coarse nodes."""

    vertices: Ints
    """The fine node of each coarse one."""
    parents: Ints
    """(fine nodes, 2) The coarse nodes that each node is the mean of. A vertex has itself twice."""

    def restrict(self, forces: Floats) -> Floats:
        """Pᵀ r, from (fine nodes, 3) to (coarse nodes, 3)."""
        return _restrict(self.parents, forces, len(self.vertices))

    def add_prolonged(self, coarse: Floats, fine: Floats) -> None:
        """fine += P coarse."""
        _prolong(self.parents, coarse, fine)

    @cached_property
    def _family(self) -> tuple[Ints, Ints, Ints]:
        return (*cells_around(self.parents, len(self.vertices)), self.parents)

    def pattern(self, fine: Any) -> tuple[Ints, Ints]:
        """The row starts and columns of Pᵀ K P."""
        counts = np.zeros(len(self.vertices) + 1, dtype=np.int32)
        columns = over_rows(
            _coarse_columns, len(self.vertices), fine.indptr, fine.indices, *self._family, counts
        )
        return np.cumsum(counts, dtype=np.int32), np.concatenate(columns)

    def matrix(self, fine: Any, projector: BlockProjector, pattern: tuple[Ints, Ints]) -> Any:
        """The Galerkin product Pᵀ K P, of K as the projector leaves it."""
        count, (rows, columns) = len(self.vertices), pattern
        blocks = np.zeros((len(columns), 3, 3))
        constrained = projector.slots(len(self.parents)), projector.free
        over_rows(
            _coarse_blocks,
            count,
            fine.indptr,
            fine.indices,
            fine.data,
            *self._family,
            *constrained,
            *pattern,
            blocks,
        )
        return sparse.bsr_array((blocks, columns, rows), shape=(3 * count, 3 * count))

    def fine_order(self, order: Ints) -> Ints:
        """A fill-reducing order of the fine nodes from the coarse one: each goes with its earlier parent."""
        place = np.argsort(order)[self.parents]
        return np.argsort(2 * place.min(axis=1) + (place[:, 0] == place[:, 1]), kind="stable")


@compiled
def _restrict(parents: Ints, fine: Floats, count: int) -> Floats:
    coarse = np.zeros((count, 3))
    for node in range(len(parents)):
        for axis in range(3):
            coarse[parents[node, 0], axis] += 0.5 * fine[node, axis]
            coarse[parents[node, 1], axis] += 0.5 * fine[node, axis]
    return coarse


@compiled
def _prolong(parents: Ints, coarse: Floats, fine: Floats) -> None:
    for node in range(len(parents)):
        for axis in range(3):
            fine[node, axis] += 0.5 * (coarse[parents[node, 0], axis] + coarse[parents[node, 1], axis])


@compiled
def _coarse_columns(
    first: int,
    last: int,
    rows: Ints,
    columns: Ints,
    starts: Ints,
    children: Ints,
    parents: Ints,
    counts: Ints,
) -> Ints:
    found, seen = np.empty(32 * (last - first) + len(counts), dtype=np.int32), np.full(len(counts), -1)
    end = 0
    for row in range(first, last):
        if end + len(counts) > len(found):
            found = np.concatenate((found, found))
        start = end
        for child in children[starts[row] : starts[row + 1]]:
            for at in range(rows[child], rows[child + 1]):
                for side in range(2):
                    column = parents[columns[at], side]
                    if seen[column] != row:
                        seen[column] = row
                        insert_sorted(found, start, end, column)
                        end += 1
        counts[row + 1] = end - start
    return found[:end]


@compiled
def _coarse_blocks(
    first: int, last: int, rows: Ints, columns: Ints, blocks: Floats, starts: Ints, children: Ints,
    parents: Ints, slots: Ints, free: Floats, coarse_rows: Ints, coarse_columns: Ints, coarse: Floats,
) -> None:  # fmt: skip
    where, block = np.empty(len(coarse_rows), dtype=np.int64), np.empty((3, 3))
    for row in range(first, last):
        for at in range(coarse_rows[row], coarse_rows[row + 1]):
            where[coarse_columns[at]] = at
        for child in children[starts[row] : starts[row + 1]]:
            for at in range(rows[child], rows[child + 1]):
                column = np.uint64(columns[at])
                one, other = where[np.uint64(parents[column, 0])], where[np.uint64(parents[column, 1])]
                rows_of_block = block_rows(blocks, at)
                if slots[child] >= 0 or slots[column] >= 0:
                    for entry in range(9):
                        block[entry // 3, entry % 3] = blocks[at, entry // 3, entry % 3]
                    project_block(block, free, slots[child], slots[column])
                    rows_of_block = block_rows(block, 0)
                _add_quarter(rows_of_block, coarse, one)
                _add_quarter(rows_of_block, coarse, other)


@inlined
def _add_quarter(rows: tuple[Vector, Vector, Vector], blocks: Floats, block: int) -> None:
    for row in range(3):
        at = 9 * block + 3 * row
        store(blocks, at, multiply_add(rows[row], splat(0.25), load(blocks, at)))
