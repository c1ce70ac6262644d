"""The linear system of one interior-point step, solved on whichever side is smaller.

Eliminating either the move of the sizes or that of the multipliers leaves a positive definite system, the normal
equations (S. J. Wright 1997, chapter 11). `give` and `softness` are the inverse curvatures of the strata and of the
rows. Every choice made here is one of speed: the certificate does not rest on it.
"""

from collections.abc import Callable

import numpy as np
from scipy.linalg import blas, lapack
from scipy.sparse import csc_array, diags_array
from scipy.sparse.csgraph import connected_components
from scipy.sparse.linalg import LinearOperator, cg, splu

from strataplan.model import deadline
from strataplan.model.arrays import Floats, Matrix, Sparse, dense, scale_columns

# Dense products win at a far lower density here than they do against a vector, and always for a small matrix.
_DENSE_FROM_SHARE, _DENSE_BELOW_CELLS = 0.02, 200_000
# The strata's side needs one more scaling of the matrix, so it is taken only where the rows are clearly more.
_BY_STRATA_FROM_RATIO = 1.5
# A block of so many rows may fill in at little cost; a dense factor of so many still takes only 32 MB.
_BLOCK_ROWS, _DENSE_UP_TO_ROWS = 500, 2_000
# Conjugate gradients stop at about the accuracy of the certificate, or give up.
_GRADIENT_TOLERANCE, _MAX_GRADIENT_STEPS = 1e-8, 1_000
# A row that touches more than so many times the median number of rows is taken for a national one.
_ORDINARY_UP_TO_TIMES = 4
# Ever stricter cosines for "nearly parallel", until the clusters are small. None reaches the last: only the diagonal.
_PARALLEL_FROM = (0.5, 0.7, 0.9, 0.99, 2)
# Duplicate targets make the matrix singular but for the diagonal, which vanishes at the optimum. This share stays.
_RIDGE = 1e-14
# A chunk of 16 MB is wide enough for BLAS to run at full speed.
_SCALED_CELLS = 2**21


def for_factorising(rows: Matrix) -> Matrix:
    cells = rows.shape[0] * rows.shape[1]
    return dense(rows) if rows.size > _DENSE_FROM_SHARE * cells or cells < _DENSE_BELOW_CELLS else rows


def factorise(rows: Matrix, give: Floats, softness: Floats) -> Callable[[Floats, Floats], tuple[Floats, Floats]]:
    """A solver of  move / give + rowsᵀ repricing = force,  softness · repricing − rows move = excess."""
    if isinstance(rows, np.ndarray) and len(softness) > _BY_STRATA_FROM_RATIO * len(give):
        scaled = rows * np.sqrt(give)
        scaled /= np.sqrt(softness)[:, None]
        by_strata = _cholesky(blas.dsyrk(1.0, scaled.T, lower=1), np.ones(len(give)))

        def solve_by_strata(force: Floats, excess: Floats) -> tuple[Floats, Floats]:
            move = np.sqrt(give) * by_strata(np.sqrt(give) * (force - (excess / softness) @ rows))
            return move, (excess + rows @ move) / softness

        return solve_by_strata

    if isinstance(rows, np.ndarray):
        by_rows = _cholesky(_dense_product(rows, np.sqrt(give)), softness)
    else:
        by_rows = _sparse_solver(scale_columns(rows, np.sqrt(give)), softness)

    def solve_by_rows(force: Floats, excess: Floats) -> tuple[Floats, Floats]:
        repricing = by_rows(excess + rows @ (give * force))
        return give * (force - repricing @ rows), repricing

    return solve_by_rows


def _dense_product(rows: Floats, scale: Floats) -> Floats:
    """The lower half of (rows · scale)(rows · scale)ᵀ, with no copy of a large matrix."""
    step, product = max(_SCALED_CELLS // max(len(rows), 1), 1), np.zeros((len(rows),) * 2, order="F")
    for start in range(0, len(scale), step):
        part = rows[:, start : start + step] * scale[start : start + step]
        product = blas.dsyrk(1.0, part.T, 1.0, product, trans=1, lower=1, overwrite_c=1)
    return product


def _sparse_solver(rows: Sparse, diagonal: Floats) -> Callable[[Floats], Floats]:
    """Nested domains factorise with little fill. Crossing ones fill the factor, and get conjugate gradients."""
    normal = rows @ rows.T
    normal = csc_array(normal + diags_array(diagonal + _RIDGE * normal.diagonal()))
    if not _fills_in(normal):
        return _sparse_factor(normal)
    if len(diagonal) <= _DENSE_UP_TO_ROWS:
        return _cholesky(normal.toarray(order="F"), np.zeros(len(diagonal)))
    within = LinearOperator(normal.shape, _sparse_factor(_within_clusters(normal)), dtype=float)

    def solve(right: Floats) -> Floats:
        # An inexact step can only slow the method down: the certificate does not rest on it.
        deadline.check()
        solution: Floats = cg(normal, right, rtol=_GRADIENT_TOLERANCE, maxiter=_MAX_GRADIENT_STEPS, M=within)[0]
        return solution

    return solve


def _fills_in(normal: Sparse) -> bool:
    """Whether a large block remains once the rows that touch most others, such as national ones, are set aside."""
    degree = np.diff(normal.indptr)
    ordinary = np.flatnonzero(degree <= _ORDINARY_UP_TO_TIMES * np.median(degree))
    return bool(np.bincount(connected_components(normal[ordinary][:, ordinary], directed=False)[1]).max() > _BLOCK_ROWS)


def _within_clusters(normal: Sparse) -> Sparse:
    """The entries among rows that are nearly parallel, directly or through others."""
    entries, unit = normal.tocoo(), 1 / np.sqrt(normal.diagonal())
    cosine = entries.data * unit[entries.row] * unit[entries.col]
    for least in _PARALLEL_FROM:
        strong = cosine >= least
        links = csc_array((cosine[strong], (entries.row[strong], entries.col[strong])), normal.shape)
        cluster = connected_components(links, directed=False)[1]
        if np.bincount(cluster).max() <= _BLOCK_ROWS:
            break
    kept = cluster[entries.row] == cluster[entries.col]
    return csc_array((entries.data[kept], (entries.row[kept], entries.col[kept])), normal.shape)


def _sparse_factor(normal: Sparse) -> Callable[[Floats], Floats]:
    try:
        factor = splu(normal, "MMD_AT_PLUS_A", diag_pivot_thresh=0, options={"SymmetricMode": True})
    except RuntimeError as error:
        raise np.linalg.LinAlgError from error
    solve: Callable[[Floats], Floats] = factor.solve
    return solve


def _cholesky(normal: Floats, diagonal: Floats) -> Callable[[Floats], Floats]:
    np.fill_diagonal(normal, normal.diagonal() * (1 + _RIDGE) + diagonal)
    factor, failed = lapack.dpotrf(normal, lower=1, overwrite_a=1, clean=0)
    if failed:
        raise np.linalg.LinAlgError
    return lambda right: lapack.dpotrs(factor, right, lower=1)[0]
