"""The search on one column: good cuts for each number of strata, and then a proof or a bound."""

import numpy as np

from strataplan.model import deadline
from strataplan.model.arrays import Floats, ratio
from strataplan.solvers.cuts.forest import Forest
from strataplan.solvers.cuts.goal import Goal
from strataplan.solvers.cuts.line import Line
from strataplan.solvers.cuts.line_proof import bounded, proved
from strataplan.solvers.cuts.line_search import LineSearch
from strataplan.solvers.cuts.plans import Cutting, lower
from strataplan.solvers.cuts.strata import Tallies
from strataplan.solvers.effort import Effort

# Allowances of effort, each unit roughly a microsecond.
_PROOF_EFFORT = 1.2e6
# The smaller counts are proved only while all the proofs together have taken less than this.
_SMALLER_PROOFS_UP_TO = 0.35e6
# With several rows in a block: for the bound, and for the moves that balance the rows.
_BOUND_EFFORT, _BALANCING_EFFORT = 0.5e6, 0.4e6
# To show that a column alone cannot beat the boxes.
_DISMISSAL_EFFORT = 0.05e6
# What each unit of the frame adds to those, up to so many units.
_BOUND_GROWTH, _BALANCING_GROWTH, _GROWS_UP_TO = 0.5, 1.0, 1e6
# Up to this many distinct values, a proof is tried even with several rows.
_SMALL_UP_TO = 5_000
# Above this, the smaller counts that are tried grow by a quarter each.
_EVERY_COUNT_UP_TO = 30


def smaller_counts(count: int) -> list[int]:
    counts = [1]
    while (following := counts[-1] + (1 if counts[-1] < _EVERY_COUNT_UP_TO else counts[-1] // 4)) < count:
        counts.append(following)
    return counts


class Column:
    """The population has this column alone. `plans`, `prices` and `bounds` are by the most strata in a cell."""

    def __init__(self, population: Tallies, goal: Goal, count: int, uncut: Cutting, extra_effort: float) -> None:
        self.population, self.goal, self.count, self.extra_effort = population, goal, count, extra_effort
        self.line = Line.of(population)
        self.usable = min(count, int(np.diff(self.line.ends).max()))
        self.plans, self.prices = {1: uncut}, {1: uncut.prices}
        self.bounds: dict[int, Floats] = {}
        finder, plan, prices = LineSearch(self.line, goal, self.usable), uncut, uncut.prices
        for number in [*smaller_counts(count)[1:], count]:
            if number == count or (number < self.usable and not deadline.expired()):
                start = self._plausible(plan, prices)
                plan, prices = finder.best(min(number, self.usable), start, plan, quick=number < count)
                self.prices[number] = prices
            self.plans[number] = plan
        self._fill_in()

    def finish(self, alone: bool) -> None:
        """The cuts come out the same whether or not the column is `alone`; only then are all the bounds wanted."""
        population, goal, count = self.population, self.goal, self.count
        one_row, small = goal.rows_in_block.max() == 1, self.line.ends[-1] <= _SMALL_UP_TO
        units = _PROOF_EFFORT if one_row else _BOUND_EFFORT
        effort = Effort(units + self.extra_effort + self._for_size(_BOUND_GROWTH))
        plan, prices, bound = self.plans[count], self.prices[count], np.zeros(goal.blocks)
        if one_row or small:
            plan, bound = proved(self.line, goal, plan, self.usable, prices, effort)
        elif alone:
            bound = bounded(self.line, goal, plan, self.usable, prices, effort)
        unproved = not small or bool(lower(bound, plan.objective).any())
        if unproved and not one_row and plan.improvable(goal):
            balancing = Effort(_BALANCING_EFFORT + self.extra_effort + self._for_size(_BALANCING_GROWTH))
            plan = plan.improved(Forest(population, goal, plan, balancing).search(self.usable), goal)
        self.plans[count], self.bounds[count] = plan, np.minimum(bound, plan.objective)
        if alone and one_row and not lower(bound, plan.objective).any():
            effort.spend(_PROOF_EFFORT - _SMALLER_PROOFS_UP_TO + self._for_size(_BOUND_GROWTH))
            for number, prices in self.prices.items():
                if number < count and not effort.exhausted:
                    found = proved(self.line, goal, self.plans[number], number, prices, effort)
                    self.plans[number], self.bounds[number] = found
        self._fill_in()

    def may_beat(self, rival: Cutting) -> bool:
        """False only if a bound shows that no cuts on this column do better in all."""
        plan, prices = self.plans[self.count], self.prices[self.count]
        effort = Effort(_DISMISSAL_EFFORT + self._for_size(_BOUND_GROWTH))
        return bool(bounded(self.line, self.goal, plan, self.usable, prices, effort).sum() < rival.objective.sum())

    def _for_size(self, for_each_unit: float) -> float:
        return for_each_unit * min(float(self.population.starts[-1]), _GROWS_UP_TO)

    def _fill_in(self) -> None:
        """Counts beyond the column's distinct values add nothing."""
        for number in self.plans:
            if self.usable <= number < self.count:
                self.plans[number] = self.plans[self.count]

    def _plausible(self, plan: Cutting, prices: Floats) -> Floats:
        """Prices run off while the goal is out of reach or met by the least sizes. Else they sum to about the cost."""
        goal = self.goal
        level = 1.0 if goal.budget is None else float(plan.objective[0])
        if not 0 < level < np.inf:
            return prices
        spent = np.maximum(goal.spent(plan.layout.cell, plan.costs(self.population)), 1e-100)
        worth = goal.by_block(prices) * level
        return prices * ratio(np.clip(worth, spent / 1000, 2 * spent), worth)[goal.block_of_row]
