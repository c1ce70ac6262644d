"""The choice of least cost, with a proof or a gap. Blocks of strata that share no row are proved apart."""

import math
import time

from strataplan.model import deadline
from strataplan.model.arrays import column_sums
from strataplan.solvers import duality, reductions
from strataplan.solvers.choices.core_search import searched
from strataplan.solvers.choices.descent import Descent
from strataplan.solvers.choices.lists import Chosen, Cutoff, Picks, PricedLists, replaced
from strataplan.solvers.effort import Effort

# The effort of setting up a block, and the share of what is left that one may take while others wait.
_PER_BLOCK, _BLOCK_SHARE = 1e3, 0.5
# Enough to list a small block's core, and search it once.
_SHORT_SEARCH = 8e3


def within_limits(priced: PricedLists, start: Picks, efforts: tuple[float, float], seconds: float) -> Chosen:
    """`start` is any choice that meets every row. The efforts are those of the descent and of the proof."""
    descent, cost = Descent(priced, Effort(efforts[0])), priced.lists.cost
    picks = descent.cheapest(1.0)
    if picks is None or cost(picks) > cost(start):
        picks = descent.trimmed(start, 1.0)
    return proved_by_blocks(priced, picks, 1.0, Effort(efforts[1]), seconds)


def proved_by_blocks(priced: PricedLists, picks: Picks, level: float, effort: Effort, seconds: float) -> Chosen:
    """The least cost within the level, from a choice that is within it."""
    lists, goal = priced.lists, Cutoff(math.inf, level)
    # A row in which no stratum has a choice needs no price, and a stratum in no row takes its cheapest option.
    priced = lists.priced(priced.prices * (column_sums(lists.pattern) > 0))
    picks, bound = replaced(picks, lists.idle, priced.best[lists.idle]), priced.bound(level)
    blocks = [block for block in reductions.blocks(lists.pattern.T) if block[0].size]
    for done, (rows, strata) in enumerate(blocks):
        if deadline.expired() or (effort.exhausted and seconds <= 0):
            break
        effort.spend(_PER_BLOCK)
        block, waiting = lists.part(rows, strata).priced(priced.prices[rows]), len(blocks) - done - 1
        first_bound = duality.raised_to_multiple(block.bound(level), block.lists.granularity)
        chosen = Chosen(picks[strata], block.lists.cost(picks[strata]), first_bound, block.prices)
        # Each block that waits keeps enough for a short search: many small gaps add up to more than a large one.
        granted = max((effort.units - waiting * _SHORT_SEARCH) * (_BLOCK_SHARE if waiting else 1), _SHORT_SEARCH)
        started, share = time.monotonic(), Effort(granted)
        chosen = searched(block, chosen, goal, share, seconds / (waiting + 1))
        effort.spend(granted - share.units)
        seconds -= time.monotonic() - started
        picks[strata] = chosen.picks
        bound += (chosen.objective if chosen.proved else chosen.bound) - block.bound(level)
    cost = lists.cost(picks)
    return Chosen(picks, cost, min(duality.raised_to_multiple(bound, lists.granularity), cost), priced.prices)
