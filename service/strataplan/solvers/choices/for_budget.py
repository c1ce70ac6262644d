"""The choice with the least level within a budget, with a proof or a gap.

A budget ties all strata together. So with many rows a level is tested by asking for its least cost, which falls into
blocks: the level can be had exactly if that cost is within the budget.
"""

import math
import time

import numpy as np

from strataplan.model import deadline
from strataplan.model.arrays import Floats
from strataplan.model.variance import TIE
from strataplan.solvers import duality
from strataplan.solvers.choices.core_search import searched
from strataplan.solvers.choices.descent import Descent
from strataplan.solvers.choices.for_limits import proved_by_blocks
from strataplan.solvers.choices.lists import Chosen, Cutoff, OptionLists, Picks, PricedLists, replaced
from strataplan.solvers.choices.milp import most_precise
from strataplan.solvers.effort import Effort
from strataplan.solvers.programme import PROOF

# The levels at which a budget's choice is sought by descent, and the most that are then tested by their least cost.
_DESCENT_LEVELS, _PROOF_LEVELS = 6, 60
# So few strata are searched in full sooner than by descent.
_FEW_STRATA = 5
# For the most precise choice, which is only a start here.
_PRECISE_NODES = 50
# Steps of a bisection on the prices' logarithm, between these factors.
_BISECTIONS, _LEAST_SCALE, _MOST_SCALE = 14, 1e-3, 1e3
# Money left over, as a share of the budget, that is worth spending on rows other than the worst.
_WORTH_SPENDING = 0.005


def within_budget(priced: PricedLists, budget: float, efforts: tuple[float, float], seconds: float) -> Chosen:
    """The budget must pay for the cheapest choice."""
    lists, prices = priced.lists, priced.prices
    budget, cheapest = duality.lowered_to_multiple(budget, lists.granularity) * (1 + TIE / 10), lists.cheapest()
    best = _affordable(lists, prices, budget, cheapest)
    fullest = replaced(lists.fullest, lists.idle, cheapest[lists.idle])
    bound = max(lists.floor(), (priced.bound(0) - budget) / float(prices.sum()))
    if lists.cost(fullest) <= budget:
        best, bound = min(best, fullest, key=lists.worst), max(bound, float(lists.least_by_row().max()))
    chosen = Chosen(best, lists.worst(best), 0, prices).bounded(bound)
    if len(best) > _FEW_STRATA:
        chosen = _lowered_by_descent(Descent(priced, Effort(2 * efforts[0])), priced, chosen, budget)
    if len(prices) == 1:
        return searched(priced, chosen, Cutoff(budget, math.inf, least_level=True), Effort(efforts[1]), seconds)
    chosen = _lowered_by_proofs(priced, chosen, budget, efforts[1], 0)
    if seconds:
        chosen = _lowered_by_proofs(priced, chosen, budget, efforts[1], seconds)
    if budget - lists.cost(chosen.picks) <= _WORTH_SPENDING * budget:
        return chosen
    # Where the worst row can gain no more, the others still can.
    even = np.full(len(prices), budget / (float(lists.usage(chosen.picks).sum()) or 1))
    picks = _affordable(lists.above(chosen.picks), even, budget, chosen.picks)
    return chosen.improved(picks, lists.worst(picks))


def _lowered_by_descent(descent: Descent, priced: PricedLists, chosen: Chosen, budget: float) -> Chosen:
    lists, best = priced.lists, chosen.picks
    lowest = level = chosen.bound
    for _ in range(_DESCENT_LEVELS):
        if not 0 < level < lists.worst(best) * (1 - TIE):
            break
        picks = descent.cheapest(level)
        over = math.inf if picks is None else lists.cost(picks) - budget
        if picks is not None and over <= 0:
            best = picks
        else:
            lowest = level
        # The prices say what level the excess cost is worth. Outside the bracket, halve it instead.
        level += over / float(priced.prices.sum())
        if not lowest < level < lists.worst(best):
            level = (lowest + lists.worst(best)) / 2
    return chosen.improved(best, lists.worst(best))


def _lowered_by_proofs(priced: PricedLists, chosen: Chosen, budget: float, units: float, seconds: float) -> Chosen:
    """In turn, test a level just below the best choice's, which may prove it, and one halfway down to the bound."""
    lists, effort, ends = priced.lists, Effort(units), time.monotonic() + seconds
    within: Chosen | None = None
    for turn in range(_PROOF_LEVELS):
        left = max(ends - time.monotonic(), 0)
        if chosen.proved or deadline.expired() or (not left if seconds else effort.exhausted):
            break
        level = (chosen.bound + chosen.objective) / 2 if turn % 2 else chosen.objective * (1 - PROOF / 2)
        allowance = Effort(units) if seconds else effort
        descent = Descent(priced, allowance)
        start = descent.repaired(chosen.picks, priced.prices, level)
        if start is None:
            if allowance.exhausted:
                break
            within = within or most_precise(lists, _PRECISE_NODES)
            if not lists.meets(within.picks, level):
                chosen = chosen.bounded(within.bound)
                if turn % 2 == 0 and within.bound < level:
                    break
                continue
            start = descent.trimmed(within.picks, level)
        cheapest = proved_by_blocks(priced, start, level, allowance, left / 2)
        if cheapest.objective <= budget:
            chosen = chosen.improved(cheapest.picks, lists.worst(cheapest.picks))
        elif cheapest.bound > budget:
            chosen = chosen.bounded(level)
        elif turn % 2:
            break
    return chosen


def _affordable(lists: OptionLists, prices: Floats, budget: float, otherwise: Picks) -> Picks:
    """The best options at the greatest multiple of the prices that keeps them within the budget."""
    best, low, high = otherwise, _LEAST_SCALE, _MOST_SCALE
    for _ in range(_BISECTIONS):
        if deadline.expired():
            break
        scale = math.sqrt(low * high)
        picks = lists.priced(scale * prices).best
        if lists.cost(picks) <= budget:
            best, low = min(picks, best, key=lists.worst), scale
        else:
            high = scale
    return best
