"""Sparse matrices of 3×3 blocks (BSR), and the graph operations that build their patterns."""

from typing import Any

import numpy as np
from scipy import sparse

from fea.arrays import Floats, Ints, compiled
from fea.linalg import smoothers
from fea.threads import over_rows


def as_blocks(matrix: Any) -> Any:
    """As 3×3 blocks with sorted 32-bit indices, the one layout that the kernels are compiled for."""
    blocks = sparse.bsr_array(matrix, blocksize=(3, 3))
    blocks.sort_indices()
    blocks.indices, blocks.indptr = (
        index.astype(np.int32, copy=False) for index in (blocks.indices, blocks.indptr)
    )
    return blocks


def multiply(matrix: Any, vectors: Floats) -> Floats:
    """matrix @ vectors, for a 3×3 block matrix and (nodes, 3)."""
    out = np.empty_like(vectors)
    flat = matrix.data.reshape(-1), vectors.reshape(-1), out.reshape(-1)
    over_rows(smoothers.product, len(vectors), matrix.indptr, matrix.indices, *flat)
    return out


@compiled
def cells_around(cells: Ints, nodes: int) -> tuple[Ints, Ints]:
    """The transposed incidence table, as CSR: the rows of `cells` in which each node stands."""
    starts = np.zeros(nodes + 1, dtype=np.int64)
    for node in cells.ravel():
        starts[node + 1] += 1
    starts = np.cumsum(starts)
    free, around = starts[:-1].copy(), np.empty(cells.size, dtype=np.int32)
    for cell in range(len(cells)):
        for node in cells[cell]:
            around[free[node]] = cell
            free[node] += 1
    return starts, around


@compiled
def insert_sorted(values: Ints, start: int, stop: int, value: int) -> None:
    """Put a value into the sorted run values[start:stop], which grows by one."""
    while stop > start and values[stop - 1] > value:
        values[stop] = values[stop - 1]
        stop -= 1
    values[stop] = value
