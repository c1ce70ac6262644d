"""The linear system of one interior-point step, solved on whichever side is smaller."""

from collections.abc import Callable

import numpy as np
from scipy.linalg import blas, lapack
from scipy.sparse import csc_array, diags_array
from scipy.sparse.linalg import splu

from strataplan.model.arrays import Floats, Matrix, dense, scale_columns


def for_factorising(rows: Matrix) -> Matrix:
    """Dense products win at a far lower density here than they do against a vector."""
    cells = rows.shape[0] * rows.shape[1]
    return dense(rows) if rows.size > 0.02 * cells or cells < 200_000 else rows


def factorise(rows: Matrix, give: Floats, softness: Floats) -> Callable[[Floats, Floats], tuple[Floats, Floats]]:
    """A solver of  move / give + rowsᵀ repricing = force,  softness · repricing − rows move = excess."""
    scaled = scale_columns(rows, np.sqrt(give))
    if isinstance(scaled, np.ndarray) and len(softness) > 1.5 * len(give):
        scaled /= np.sqrt(softness)[:, None]
        by_strata = _cholesky(blas.dsyrk(1.0, scaled.T, lower=1), np.ones(len(give)))

        def solve_by_strata(force: Floats, excess: Floats) -> tuple[Floats, Floats]:
            move = np.sqrt(give) * by_strata(np.sqrt(give) * (force - (excess / softness) @ rows))
            return move, (excess + rows @ move) / softness

        return solve_by_strata

    if isinstance(scaled, np.ndarray):
        by_rows = _cholesky(blas.dsyrk(1.0, scaled.T, trans=1, lower=1), softness)
    else:
        normal = scaled @ scaled.T
        normal = csc_array(normal + diags_array(softness + 1e-14 * normal.diagonal()))
        try:
            by_rows = splu(normal, "MMD_AT_PLUS_A", diag_pivot_thresh=0, options={"SymmetricMode": True}).solve
        except RuntimeError as error:
            raise np.linalg.LinAlgError from error

    def solve_by_rows(force: Floats, excess: Floats) -> tuple[Floats, Floats]:
        repricing = by_rows(excess + rows @ (give * force))
        return give * (force - repricing @ rows), repricing

    return solve_by_rows


def _cholesky(normal: Floats, diagonal: Floats) -> Callable[[Floats], Floats]:
    # Duplicate targets make the matrix singular but for the diagonal, which vanishes at the optimum.
    np.fill_diagonal(normal, normal.diagonal() * (1 + 1e-14) + diagonal)
    factor, failed = lapack.dpotrf(normal, lower=1, overwrite_a=1, clean=0)
    if failed:
        raise np.linalg.LinAlgError
    return lambda right: lapack.dpotrs(factor, right, lower=1)[0]
