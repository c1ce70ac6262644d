"""The continuous problems as cvxpy models, solved by Clarabel. Callers check what comes back.

Each 1/n is a second-order cone (Diamond and Boyd 2016). The variables are the sizes over a guess at them, and each row
is divided by its size at that guess, so that all the numbers that the solver sees are near 1.
"""

import warnings
from dataclasses import dataclass

import numpy as np

from strataplan.model import deadline
from strataplan.model.arrays import Floats, column_maxima, scale_columns, scale_rows, sparse
from strataplan.solvers.programme import Prices, Programme

# Tighter than Clarabel's defaults, because the certificate is computed from its multipliers.
_TOLERANCES = {"tol_gap_abs": 1e-9, "tol_gap_rel": 1e-9, "tol_feas": 1e-9}
# A guess of 0 cannot scale a stratum that varies.
_LEAST_SCALE = 1e-6
# The level is measured just short of the guess, because at a census the worst share is rounding error.
_SHORT_OF_GUESS = 0.95
# An upper bound far above the guess only hurts the conditioning; were this to bind, the certificate would show it.
_MOST_TIMES_GUESS = 1e6


@dataclass(frozen=True)
class ConicAnswer:
    sizes: Floats
    prices: Prices  # per unit of the objective
    budget_price: float
    iterations: int


def solve(programme: Programme, guess: Floats, budget: float | None = None, exact: bool = False) -> ConicAnswer | None:
    """The least cost, or with a budget the least level; None if no point is found. `guess` scales each size."""
    deadline.expect_long_call()
    import cvxpy as cp  # noqa: PLC0415 (a second to import, and most processes never need it)

    # Unscaled, conic solvers report success while missing a limit by several per cent.
    scale = np.maximum(guess, np.where(programme.varying(), _LEAST_SCALE, 1))
    if quotas := programme.quotas:
        even_share = column_maxima(scale_rows(quotas.members, quotas.least / np.diff(quotas.members.indptr)))
        scale = np.maximum(scale, np.minimum(even_share, programme.upper))
    varying = np.flatnonzero(programme.varying())
    rows = scale_columns(sparse(programme.rows)[:, varying], 1 / scale[varying])
    offset = rows @ (scale / programme.census)[varying]
    level = 1.0 if budget is None else programme.worst(_SHORT_OF_GUESS * scale) or 1.0
    row_scale = 1 / (programme.limits * level + offset)
    cost_scale = float(programme.cost @ scale)

    sizes = cp.Variable(len(scale))
    cost = (programme.cost * scale / cost_scale) @ sizes
    worst = cp.Constant(1.0) if budget is None else cp.Variable(nonneg=True)
    usage = scale_rows(rows, row_scale) @ cp.inv_pos(sizes[varying]) - offset * row_scale
    limits = usage <= worst * (programme.limits * level * row_scale)
    ceiling = np.minimum(programme.upper / scale, _MOST_TIMES_GUESS)
    constraints = [limits, sizes >= programme.lower / scale, sizes <= ceiling]
    if budget is not None:
        spending = cost == budget / cost_scale if exact else cost <= budget / cost_scale
        constraints.append(spending)
    if quotas:
        quota_scale = 1 / (quotas.members @ scale)
        counts = scale_rows(scale_columns(quotas.members, scale), quota_scale) @ sizes
        at_most, at_least = counts <= quotas.most * quota_scale, counts >= quotas.least * quota_scale
        constraints += [at_most, at_least]

    problem = cp.Problem(cp.Minimize(cost if budget is None else worst), constraints)
    try:
        with warnings.catch_warnings(action="ignore"):
            problem.solve(cp.CLARABEL, time_limit=deadline.remaining(), max_threads=1, **_TOLERANCES)
    except cp.SolverError:
        return None
    finally:
        deadline.check()
    if sizes.value is None or not np.isfinite(sizes.value).all():
        return None

    unit = cost_scale if budget is None else level
    quota_prices = unit * quota_scale * (at_most.dual_value - at_least.dual_value) if quotas else None
    return ConicAnswer(
        np.clip(sizes.value * scale, programme.lower, programme.upper),
        Prices(unit * row_scale * np.maximum(limits.dual_value, 0), quota_prices),
        0.0 if budget is None else unit * float(spending.dual_value) / cost_scale,
        problem.solver_stats.num_iters or 0,
    )
