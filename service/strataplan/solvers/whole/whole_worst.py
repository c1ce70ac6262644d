"""The whole sizes within a budget whose worst target is missed least.

This is bisection on the level (Boyd and Vandenberghe 2004, section 4.2.5). Each probe asks the least-cost search
whether the budget can buy a given level. A success lowers the objective, and a proved failure raises the bound.
"""

import math
from dataclasses import replace

from strataplan.model.arrays import Floats
from strataplan.model.errors import DeadlineExceeded
from strataplan.solvers import continuous, duality
from strataplan.solvers.effort import Effort
from strataplan.solvers.programme import PROOF, Incumbent, Programme, Relaxation
from strataplan.solvers.whole import greedy, whole_cost

# More halvings than a float has bits.
_MAX_PROBES = 60
# Branch and bound takes no larger block, so a probe is seldom proved: a few short ones improve the sizes.
_LARGE_FROM_STRATA, _LARGE_PROBES, _LARGE_PROBE_EFFORT = 120, 6, 2e5
# The continuous solve that opens a probe.
_PROBE_EFFORT = 5000
# What is left of the effort is divided by this for one probe. One that could close the gap may take nearly all.
_PROBE_DIVISOR, _CLOSING_DIVISOR = 4, 1.2
# Rounding error in a sum of costs must not put an exact fit over the budget.
_SUM_NOISE = 1e-14


def most_even(programme: Programme, relaxed: Relaxation, start: Floats, budget: float, exact: bool) -> Incumbent:
    """`start` must keep to the bounds, the quotas and the budget."""
    budget = duality.lowered_to_multiple(budget, duality.granularity(programme.cost)) * (1 + _SUM_NOISE)
    start = greedy.filled(programme, start, budget, exact)
    bound = max(relaxed.bound, continuous.level_bound(programme, relaxed.prices, budget, whole=True))
    best = Incumbent(start, programme.worst(start), min(bound, programme.worst(start)))
    large = (programme.lower < programme.upper).sum() > _LARGE_FROM_STRATA
    effort = whole_cost.default_effort(programme)
    failed_at, closing = best.bound, False
    for _ in range(_LARGE_PROBES if large else _MAX_PROBES):
        just_below = best.objective * (1 - PROOF / 2)
        if best.proved or effort.exhausted or failed_at >= just_below:
            break
        level = just_below if closing else min((failed_at + best.objective) / 2, just_below)
        effort.spend(_PROBE_EFFORT)
        divisor = _CLOSING_DIVISOR if closing else _PROBE_DIVISOR
        try:
            with effort.part(_LARGE_PROBE_EFFORT if large else effort.units / divisor) as allowance:
                cheapest = _probe(programme.at_level(level), relaxed, allowance, budget)
        except DeadlineExceeded:
            break
        succeeded = cheapest.objective <= budget
        if succeeded:
            sizes = greedy.filled(programme, cheapest.sizes, budget, exact)
            # An exact budget counts units, so half of one tells a full sample from a short one.
            succeeded = not exact or float(programme.cost @ sizes) >= budget - 0.5
        if succeeded:
            best = best.merged(Incumbent(sizes, programme.worst(sizes), 0))
        else:
            failed_at = level
            best = best.merged(replace(best, bound=level if cheapest.bound > budget else 0))
        # After a failure the incumbent may well be the best, and one probe just below it would show that.
        closing = not succeeded and not large
    return best


def _probe(programme: Programme, relaxed: Relaxation, effort: Effort, budget: float) -> Incumbent:
    if (programme.slack(programme.upper) < 0).any():
        return Incumbent(programme.upper, math.inf, math.inf)
    at_level = relaxed if programme.quotas else continuous.native_least_cost(programme)
    return whole_cost.cheapest(programme, at_level, effort, budget)
