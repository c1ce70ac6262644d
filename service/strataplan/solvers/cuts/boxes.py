"""The search on several columns.

A tree's first cuts decide much, and later moves seldom undo them. So the strata are added one at a time, and at each
count the trees are improved, and compared with trees grown anew at the prices that have been learnt.
"""

import math
from itertools import pairwise

import numpy as np

from strataplan.model import deadline
from strataplan.solvers.cuts.column import smaller_counts
from strataplan.solvers.cuts.forest import Forest
from strataplan.solvers.cuts.goal import Goal
from strataplan.solvers.cuts.plans import Cutting, lower
from strataplan.solvers.cuts.strata import Tallies
from strataplan.solvers.effort import Effort

# Each unit is roughly a microsecond. The effort goes by these frame sizes; more would mostly fit the frame's noise.
_FRAME_SIZES, _EFFORTS = (0, 200, 1e6), (1e5, 1.5e6, 8e6)
_CELL_AS_UNITS = 2_000  # each further cell has moves of its own to pay for
# The smaller counts share this much of it, by their size. One is searched once it can afford so many rounds.
_SMALLER_COUNTS_SHARE, _LEAST_ROUNDS = 0.5, 6
# About what a round takes: for each stratum, and for each unit.
_STRATUM_EFFORT, _UNIT_EFFORT = 500, 1.0
# On top, as a share of the effort: to refit the last trees to the smaller counts.
_REFITTING_SHARE = 0.1


def in_boxes(population: Tallies, goal: Goal, count: int, plans: dict[int, Cutting], extra_effort: float) -> None:
    """Improve the plans, which are by the most strata in a cell."""
    frame_size = population.starts[-1] + _CELL_AS_UNITS * (population.cells - 1)
    units = float(np.interp(frame_size, _FRAME_SIZES, _EFFORTS)) + extra_effort
    effort, smaller, plan, saved = Effort(units), smaller_counts(count)[1:], plans[1], 0.0
    for number in [*smaller, count]:
        plan = plans[number].improved(plan, goal)
        saved += math.inf if number == count else units * _SMALLER_COUNTS_SHARE * number / sum(smaller)
        if saved >= _LEAST_ROUNDS * _round(population, number) and plan.improvable(goal) and not deadline.expired():
            with effort.part(saved) as share:
                plan, saved = plan.improved(Forest(population, goal, plan, share).search(number), goal), 0
        plans[number] = plan
    _pass_down(population, goal, plans, Effort(units * _REFITTING_SHARE))


def _round(population: Tallies, count: int) -> float:
    return _STRATUM_EFFORT * count * population.cells + _UNIT_EFFORT * float(population.starts[-1])


def _pass_down(population: Tallies, goal: Goal, plans: dict[int, Cutting], effort: Effort) -> None:
    """Each smaller count tries the next one's trees, pruned. Then none is left dearer than a smaller one."""
    for above, number in pairwise([*plans][:0:-1]):
        if plans[above].improvable(goal) and not deadline.expired():
            forest = Forest(population, goal, plans[above], effort)
            forest.prune(number)
            if effort.units > _round(population, number):
                forest.sweep(number)
            plans[number] = plans[number].improved(forest.priced(), goal)
    best = plans[1]
    for number, own in plans.items():
        plans[number] = best = own.improved(best, goal, lower(best.objective, own.objective))
