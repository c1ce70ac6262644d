"""What a solver has shown of its answer. This is the one place where a solution is called optimal."""

from dataclasses import replace

import numpy as np

from strataplan.model.arrays import Floats
from strataplan.model.results import Notice, Solution
from strataplan.solvers.programme import PROOF, Incumbent

UNCERTIFIED = Notice(
    "continuous_not_certified",
    "The continuous sizes may be far from their optimum, and so may the elasticities and any plain rounding.",
)


def status_of(objective: float, bound: float | None, closed_gap: float) -> tuple[str, float | None]:
    """The status, and the lower bound to report. `closed_gap` is the most that rounding error can explain."""
    if bound is None:
        return "stationary", None
    return ("optimal", objective) if objective - bound <= closed_gap else ("feasible", bound)


def with_proof(relaxed: Solution, best: Incumbent, overhead: float = 0.0) -> Solution:
    objective = overhead + best.objective
    status, bound = status_of(objective, overhead + best.bound, PROOF * best.objective)
    return replace(relaxed, sizes=best.sizes, status=status, objective=objective, lower_bound=bound)


def cost_elasticities(prices: Floats, usage: Floats, level: float, cost: float) -> Floats:
    """The cost falls by twice a tight row's price, because a variance is the square of a standard error."""
    share = prices * level / (cost or 1)
    return np.where((usage >= level * (1 - 1e-4)) & (share > 1e-9), -2 * share, 0.0)
