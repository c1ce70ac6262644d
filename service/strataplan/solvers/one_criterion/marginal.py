"""Hand out units in order of variance saved per cost, and find where that order crosses a goal.

The problem is to minimise Σ_h a_h / n_h for a budget, or the cost for a limit on that sum, in whole sizes. A stratum's
next unit saves a / (n (n + 1)), less each time, so each prefix of the order is the best allocation of its own cost (Fox
1966). With equal costs the crossing is thus the exact optimum (T. Wright 2012, 2017). The order is entered near the
continuous solution, so the work does not grow with the sample.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from strataplan.model.arrays import Floats, Ints, runs
from strataplan.model.variance import term
from strataplan.solvers import duality

# Sorting this many units, and two more for each stratum, costs no more than narrowing the bracket again.
_FEW_UNITS = 400
# The first stride moves the sample by half a unit a stratum. Strides then grow, up to one that exp() can still take.
_STRIDE_GROWTH, _LONGEST_STRIDE = 4, 100
# Scales this near are neighbouring floats, so the units between them tie.
_SAME_SCALE = 1e-15


@dataclass(frozen=True)
class Criterion:
    """variance = coefficients @ term(n), over strata that all vary, with 1 ≤ lower < upper."""

    coefficients: Floats
    census: Floats
    cost: Floats
    lower: Floats
    upper: Floats

    def variance(self, sizes: Floats) -> float:
        return float(self.coefficients @ term(sizes, self.census))

    def units(self, lower: Floats, upper: Floats) -> tuple[Ints, Floats]:
        """The stratum and the variance saved of each unit between the bounds, best value first."""
        stratum, place = runs((upper - lower).astype(np.intp))
        before = lower[stratum] + place
        saving = self.coefficients[stratum] / (before * (before + 1))
        order = (-saving / self.cost[stratum]).argsort(kind="stable")
        return stratum[order], saving[order]


@dataclass(frozen=True)
class Crossing:
    """One more unit in `stratum` takes `before` across the goal."""

    before: Floats
    stratum: int
    saving_per_cost: float


def crossing_of_budget(criterion: Criterion, budget: float, scale: float) -> Crossing:
    """The lower bounds must fit the budget, and the upper ones not. `scale` is the continuous solution's."""
    low, high = _bracket(criterion, scale, lambda sizes: bool(criterion.cost @ sizes > budget))
    stratum, saving = criterion.units(low, high)
    taken = int(criterion.cost[stratum].cumsum().searchsorted(budget - criterion.cost @ low, side="right"))
    return _crossing(criterion, low, stratum, saving, min(taken, len(stratum) - 1))


def crossing_of_limit(criterion: Criterion, limit: float, scale: float) -> Crossing:
    """The upper bounds must meet the limit, and the lower ones not."""
    low, high = _bracket(criterion, scale, lambda sizes: criterion.variance(sizes) <= limit)
    stratum, saving = criterion.units(low, high)
    spared = int(saving[::-1].cumsum().searchsorted(limit - criterion.variance(high), side="right"))
    return _crossing(criterion, low, stratum, saving, max(len(stratum) - 1 - spared, 0))


def _crossing(criterion: Criterion, low: Floats, stratum: Ints, saving: Floats, taken: int) -> Crossing:
    before = low + np.bincount(stratum[:taken], minlength=len(low))
    return Crossing(before, int(stratum[taken]), float(saving[taken] / criterion.cost[stratum[taken]]))


def _bracket(criterion: Criterion, scale: float, crossed: Callable[[Floats], bool]) -> tuple[Floats, Floats]:
    """Two allocations of the order, on either side of the goal and few units apart."""
    low, high = criterion.lower, criterion.upper
    few = 2 * len(low) + _FEW_UNITS
    if (high - low).sum() <= few:
        return low, high
    shape = np.sqrt(criterion.coefficients / criterion.cost)
    least, most = float((low / shape).min()), float((high / shape).max())
    scale, stride = min(max(scale, least), most), 0.0
    while (high - low).sum() > few and most > least * (1 + _SAME_SCALE):
        sizes = duality.best_whole((scale * shape) ** 2, np.ones(1), criterion.lower, criterion.upper)
        stride = min(_STRIDE_GROWTH * stride, _LONGEST_STRIDE) or len(low) / float(sizes.sum()) / 2
        if crossed(sizes):
            high, most = sizes, scale
            scale = max(scale * math.exp(-stride), math.sqrt(least) * math.sqrt(most))
        else:
            low, least = sizes, scale
            scale = min(scale * math.exp(stride), math.sqrt(least) * math.sqrt(most))
    return low, high
