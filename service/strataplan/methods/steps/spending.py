"""A sample size or a budget, as a total to spend at a price per unit."""

from dataclasses import dataclass

import numpy as np

from strataplan.model.arrays import Floats
from strataplan.model.errors import Fault, Infeasible, rounded_up
from strataplan.model.request import Request
from strataplan.model.variance import TIE
from strataplan.solvers import shape


@dataclass(frozen=True)
class Spending:
    price: Floats
    total: float
    allowed: float  # the total, with an allowance for rounding error in a sum of costs
    exact: bool

    @classmethod
    def of(cls, request: Request) -> "Spending":
        design = request.design
        if request.sample_size is not None:
            return cls(np.ones(len(design.ids)), request.sample_size, request.sample_size, True)
        assert request.budget is not None
        total = request.budget - design.fixed_cost
        return cls(design.unit_cost, total, total + request.budget * TIE, False)

    def affords(self, sizes: Floats) -> bool:
        return bool(self.price @ sizes <= self.allowed)

    def scale(self, pattern: Floats, lower: Floats, upper: Floats) -> shape.Scaled:
        return shape.to_total(pattern, self.price, self.total, lower, upper, self.exact)


def require_affordable(
    request: Request, smallest: Floats, largest: Floats, why: str = "the strata's bounds"
) -> Spending:
    """The request's size or budget, which must lie between these allocations'."""
    spending = Spending.of(request)
    if not spending.affords(smallest):
        least = float(smallest.sum()) if spending.exact else request.design.cost(smallest)
        advice = "Raise it, or lower `min_per_stratum` or `min`."
        message = f"This is too small: {why} need at least {rounded_up(least, 12)}. {advice}"
        raise Infeasible(Fault(f"/{request.goal}", message, least))
    if spending.exact and spending.total > (most := float(largest.sum())):
        message = f"This is too large: the populations and {why} allow at most {most:.0f}."
        if request.design.population.sum() == 100:
            message += " If the populations are percentages, give them as `relative_size`."
        raise Infeasible(Fault("/sample_size", message, most))
    return spending
