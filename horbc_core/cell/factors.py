"""Assembling element matrices and factorising their sum, densely if it is small."""

from collections.abc import Callable

import numpy as np
from scipy.linalg import get_lapack_funcs
from scipy.sparse import csc_array, csr_array
from scipy.sparse.linalg import splu

from horbc_core.arrays import Array

# Up to about this many unknowns, building a sparse matrix costs more than it saves.
LARGEST_DENSE = 400

# Matrices, and the unknown of each one's rows and columns: `size` for one that is left out.
Blocks = list[tuple[Array, Array]]
Solver = Callable[[Array], Array]


def dense_solver(blocks: Blocks, size: int) -> Solver:
    matrix = np.zeros((size + 1, size + 1), np.result_type(*(block for block, _ in blocks)))
    for block, numbers in blocks:
        places = numbers[:, :, None] + (size + 1) * numbers[:, None, :]
        np.add.at(matrix.ravel(), places.ravel(), block.ravel())
    factorise, substitute = get_lapack_funcs(("getrf", "getrs"), (matrix,))
    factors, pivots, zero_pivot = factorise(matrix.T[:-1, :-1])
    if zero_pivot:
        raise np.linalg.LinAlgError("singular matrix")
    return lambda load: substitute(factors, pivots, load)[0]


def sparse_solver(blocks: Blocks, size: int) -> Solver:
    """The unknowns must be in an order of elimination that needs no row exchanges."""
    # A product with the elements' stacked rows sums their entries without sorting them.
    rows = np.concatenate([numbers.ravel() for _, numbers in blocks])
    columns = [np.tile(numbers, numbers.shape[1]).ravel() for _, numbers in blocks]
    lengths = np.concatenate([np.full(each.size, each.shape[1]) for _, each in blocks])
    starts = np.append(0, lengths.cumsum()).astype(np.int32)
    entries = np.concatenate([block.ravel() for block, _ in blocks])
    stacked = csr_array((entries, np.concatenate(columns), starts), (len(rows), size + 1))
    order = np.argsort(rows, kind="stable").astype(np.int32)
    firsts = np.searchsorted(rows[order], np.arange(size + 1)).astype(np.int32)
    gather = csr_array((np.ones(firsts[-1]), order[: firsts[-1]], firsts), (size, len(rows)))
    wide = (gather @ stacked).tocsc()
    matrix = csc_array((wide.data, wide.indices, wide.indptr[:-1]), (size, size))
    return splu(matrix, "NATURAL", 0.0, options={"SymmetricMode": True}).solve
