"""Warnings about a budget that is passed, or not used up."""

from collections.abc import Iterator

import numpy as np

from strataplan.model.arrays import Floats, ratio
from strataplan.model.errors import Notice
from strataplan.model.request import Request
from strataplan.model.results import Solution
from strataplan.model.variance import TOLERANCE, variances

# Less of a budget than this is the small change that whole units leave.
_SMALL_CHANGE = 0.01
# The fall in a standard error that is worth a change of method.
_REAL_GAIN = 0.01


def budget_notices(request: Request, solution: Solution, by_rule: bool = False) -> Iterator[Notice]:
    if request.budget is None:
        return
    design, budget = request.design, request.budget
    cost = design.cost(solution.sizes, solution.clusters)
    if cost > budget * (1 + TOLERANCE):
        yield Notice("budget_exceeded", f"The cost is {cost:.12g}, above the budget of {budget:.12g}.")
    elif (left := budget - cost) > budget * _SMALL_CHANGE:
        used = f"Only {cost:.12g} of the budget of {budget:.12g} is used."
        if by_rule and (gain := _gain(request, solution.sizes, left)) >= _REAL_GAIN:
            advice = "`optimum` spends a budget best for one variable, and `extended-neyman` for several."
            yield Notice("budget_unspent", f"{used} The rest could cut a standard error by {gain:.0%}. {advice}")
        elif left > _dearest_step(request, solution):
            unpriced = " Each unit costs 1, unless its stratum has a `cost`." if (design.unit_cost == 1).all() else ""
            yield Notice("budget_unspent", used + unpriced)


def _dearest_step(request: Request, solution: Solution) -> float:
    """The most that one more unit costs in any stratum, or in two stages one more cluster."""
    design = request.design
    if solution.scheme is not None and (drawn := solution.scheme.columns.get("sampled_clusters")) is not None:
        # A frame's design has the clusters' cost in that of their units.
        return float(ratio(design.unit_cost * solution.sizes, np.array(drawn, float)).max())
    if solution.clusters is None:
        return float(design.unit_cost.max())
    return float((design.cluster_fields.cost + design.unit_cost * ratio(solution.sizes, solution.clusters)).max())


def _gain(request: Request, sizes: Floats, left: float) -> float:
    """The largest share by which a standard error falls if one stratum gets all that is left."""
    design, model = request.design, request.model
    # With no spreads given, judge by a variable that varies alike everywhere.
    rows = model.coefficients if model.coefficients.any() else (design.population**2 / design.response_rate)[None]
    more = np.minimum(sizes + np.floor(left / design.unit_cost), design.upper)
    fall = (rows * ratio(more - sizes, more * sizes)).max(axis=1)
    return 1 - float(np.sqrt(max(1 - ratio(fall, variances(rows, sizes, model.census)).max(), 0)))
