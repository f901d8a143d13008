"""Fill-reducing orders of a symmetric pattern's nodes, given as CSR row starts and columns."""

from importlib.util import find_spec

import numpy as np
from scipy import sparse

from fea.runtime.arrays import Ints


def fill_reducing_order(rows: Ints, columns: Ints) -> Ints:
    """Nested dissection where pymetis is installed, and else, as on Windows, minimum degree."""
    return (nested_dissection if find_spec("pymetis") else minimum_degree)(rows, columns)


def nested_dissection(rows: Ints, columns: Ints) -> Ints:
    """METIS's multilevel nested dissection (Karypis and Kumar 1998)."""
    import pymetis

    owner = np.repeat(np.arange(len(rows) - 1), np.diff(rows))
    apart = columns != owner
    starts = np.concatenate([[0], np.cumsum(np.bincount(owner[apart], minlength=len(rows) - 1))])
    graph = pymetis.CSRAdjacency(starts.astype(np.int64), columns[apart].astype(np.int64))
    options = pymetis.Options(niter=1)  # more passes on each separator cost more than the fill they save
    return np.asarray(pymetis.nested_dissection(graph, options=options)[0], dtype=np.int64)


def minimum_degree(rows: Ints, columns: Ints) -> Ints:
    """SuperLU's multiple minimum degree (Liu 1985).

    SciPy gives it only with a factor, so the identity is factored, with the pattern as stored zeros.
    """
    from scipy.sparse.linalg import spilu

    identity = sparse.csc_array(
        (np.zeros(len(columns)), columns, rows), shape=(len(rows) - 1,) * 2, copy=True
    )
    identity.setdiag(1.0)
    factor = spilu(identity, 1, 1, permc_spec="MMD_AT_PLUS_A", options={"SymmetricMode": True})
    return np.argsort(factor.perm_c).astype(np.int64)
