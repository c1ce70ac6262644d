"""Improve a choice, and prove it best, among the options that its gap leaves open.

A better choice's reduced costs add up to at most the gap, so a core of that radius holds all its options. If that core
is too large, a narrower one is searched, and every choice outside it is known to lie its radius above the bound.
"""

import math
from dataclasses import replace

from strataplan.model import deadline
from strataplan.model.variance import TIE
from strataplan.solvers import duality, highs
from strataplan.solvers.choices.beam import beam_search
from strataplan.solvers.choices.lists import Chosen, Core, Cutoff, Picks, PricedLists
from strataplan.solvers.choices.milp import by_highs
from strataplan.solvers.effort import Effort
from strataplan.solvers.programme import PROOF

# The effort of listing a core, and of each of its strata.
_PER_CORE, _PER_STRATUM = 2e3, 10
# The most entries of rows × options in a core. One that is larger is tried again with this share of its radius.
_CORE_ENTRIES, _NARROWING, _MAX_NARROWINGS = 1_000_000, 0.4, 10
# The partial choices in a stage of the beam. A narrow search finds a better choice, which makes a wide one short.
_WIDTHS = (2_000, 20_000, 200_000)
# The beam weighs a bound for each row, which is slow and weak for more rows than this.
_BEAM_ROWS = 200
# An option is at least as much work as this many entries.
_LEAST_ENTRIES = 8
# Given time, HiGHS may have a core as large as it can read in a second or so.
_HIGHS_ENTRIES = 200_000


def searched(priced: PricedLists, chosen: Chosen, goal: Cutoff, effort: Effort, seconds: float) -> Chosen:
    """The goal is a cutoff whose objective the search fills in. The seconds go to HiGHS, after the effort."""
    rows = len(priced.prices)
    for width in _WIDTHS:
        if chosen.proved or effort.exhausted or rows > _BEAM_ROWS:
            break
        cutoff = _cutoff(priced, chosen, goal)
        core, outside = _core(priced, cutoff, _CORE_ENTRIES // max(rows, _LEAST_ENTRIES), effort)
        picks, passed_over = (None, -math.inf) if core is None else beam_search(priced, core, cutoff, width, effort)
        chosen = _updated(priced, chosen, cutoff, picks, min(outside, passed_over))
    if chosen.proved or seconds <= 0:
        return chosen
    cutoff, pattern = _cutoff(priced, chosen, goal), priced.lists.pattern
    most = int(_HIGHS_ENTRIES / max(pattern.nnz / pattern.shape[0], _LEAST_ENTRIES))
    core, outside = _core(priced, cutoff, most, Effort(math.inf))
    picks, inside = (None, -math.inf) if core is None else by_highs(priced.lists, core, cutoff, highs.Stop(seconds))
    return _updated(priced, chosen, cutoff, picks, outside, inside)


def _cutoff(priced: PricedLists, chosen: Chosen, goal: Cutoff) -> Cutoff:
    if goal.least_level:
        return replace(goal, level=chosen.objective * (1 - PROOF / 2))
    saving = duality.least_saving(chosen.objective, priced.lists.granularity)
    return Cutoff(chosen.objective - saving, goal.level * (1 + TIE))


def _core(priced: PricedLists, cutoff: Cutoff, most: int, effort: Effort) -> tuple[Core | None, float]:
    """A core, and a bound on the cost of each choice within the cutoff that it leaves out."""
    bound, strata = priced.bound(cutoff.level), len(priced.best)
    radius, outside = max(cutoff.cost - bound, 0), math.inf
    for _ in range(_MAX_NARROWINGS if strata < most else 0):
        effort.spend(_PER_CORE + _PER_STRATUM * strata)
        if (core := priced.core(radius, most)) is not None or deadline.expired():
            return core, outside
        radius *= _NARROWING
        outside = bound + radius
    return None, outside


def _updated(
    priced: PricedLists, chosen: Chosen, cutoff: Cutoff, picks: Picks | None, dropped: float, seen: float = math.inf
) -> Chosen:
    """`dropped` bounds the cost of the choices that a search left out, and `seen` the objective of the others."""
    lists, bound = priced.lists, seen
    if picks is not None:
        objective = lists.worst(picks) if cutoff.least_level else lists.cost(picks)
        if lists.meets(picks, cutoff.level) and lists.cost(picks) <= cutoff.cost * (1 + TIE):
            chosen = chosen.improved(picks, objective)
        bound = min(bound, objective)
    if cutoff.least_level:
        # Each fall in the level raises the bound on the cost by the price.
        bound = min(bound, cutoff.level - (cutoff.cost - dropped) / float(priced.prices.sum()))
    else:
        bound = duality.raised_to_multiple(min(bound, dropped), lists.granularity)
    return chosen.bounded(bound)
