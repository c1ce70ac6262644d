"""Array types, and the few operations that differ between dense and sparse matrices."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array, vstack

Floats: TypeAlias = NDArray[np.float64]
Ints: TypeAlias = NDArray[np.intp]
Bools: TypeAlias = NDArray[np.bool_]
Sparse: TypeAlias = csr_array
Matrix: TypeAlias = Floats | Sparse

_DENSE_UP_TO_CELLS = 100_000
_DENSE_FROM_SHARE = 0.2


def dense(matrix: Matrix) -> Floats:
    return matrix if isinstance(matrix, np.ndarray) else matrix.toarray()


def sparse(matrix: Matrix) -> Sparse:
    if not isinstance(matrix, np.ndarray):
        return matrix.tocsr()
    # Several times quicker than scipy's own conversion, which goes through coordinates.
    stored = matrix != 0
    flat = np.flatnonzero(stored)
    starts = np.concatenate(([0], np.cumsum(np.count_nonzero(stored, axis=1))))
    return csr_array((matrix.ravel()[flat], flat % max(matrix.shape[1], 1), starts), shape=matrix.shape)


def quickest(matrix: Matrix) -> Matrix:
    """The matrix in whichever form multiplies faster."""
    cells = matrix.shape[0] * matrix.shape[1]
    if cells <= _DENSE_UP_TO_CELLS:
        return dense(matrix)
    stored = np.count_nonzero(matrix) if isinstance(matrix, np.ndarray) else matrix.nnz
    return dense(matrix) if stored >= _DENSE_FROM_SHARE * cells else sparse(matrix)


def stack(blocks: list[Matrix]) -> Matrix:
    return blocks[0] if len(blocks) == 1 else csr_array(vstack([sparse(block) for block in blocks]))


def scale_rows(matrix: Matrix, factors: Floats) -> Matrix:
    if isinstance(matrix, np.ndarray):
        return matrix * factors[:, None]
    return _with_entries(matrix, matrix.data * np.repeat(factors, np.diff(matrix.indptr)))


def scale_columns(matrix: Matrix, factors: Floats) -> Matrix:
    if isinstance(matrix, np.ndarray):
        return matrix * factors
    return _with_entries(matrix, matrix.data * factors[matrix.indices])


def column_maxima(matrix: Matrix) -> Floats:
    """The largest entry in each column of a matrix with no negative entry."""
    largest = np.zeros(matrix.shape[1])
    if isinstance(matrix, np.ndarray):
        return matrix.max(axis=0, initial=0, out=largest)
    np.maximum.at(largest, matrix.indices, matrix.data)
    return largest


def column_sums(matrix: Matrix) -> Floats:
    return np.ones(matrix.shape[0]) @ matrix


def ratio(top: Any, bottom: Any, otherwise: float = 0.0) -> Floats:
    """top / bottom where the bottom is positive. The bottom must have the result's shape."""
    positive = bottom > 0
    plain = np.count_nonzero(positive) == positive.size
    quotient: Floats = (
        top / bottom if plain else np.divide(top, bottom, np.full(bottom.shape, otherwise), where=positive)
    )
    return quotient


def in_groups(codes: NDArray[np.integer], count: int) -> list[Ints]:
    """The positions that hold each code from 0 to count − 1, ascending."""
    # numpy sorts 16-bit keys by radix, in linear time.
    order = np.argsort(codes.astype(np.min_scalar_type(count), copy=False), kind="stable")
    return np.split(order, np.bincount(codes, minlength=count).cumsum()[:-1])


def runs(counts: Ints) -> tuple[Ints, Ints]:
    """Lay runs of the given lengths end to end; return each place's run, and its position in that run."""
    owner = np.arange(len(counts)).repeat(counts)
    return owner, np.arange(len(owner)) - (counts.cumsum() - counts)[owner]


def _with_entries(matrix: Sparse, entries: Floats) -> Sparse:
    return csr_array((entries, matrix.indices, matrix.indptr), shape=matrix.shape)
