"""The choice of one option for each stratum, as a programme for HiGHS with a 0/1 variable for each option."""

import math

import numpy as np
from scipy.sparse import csr_array, hstack, vstack

from strataplan.model.arrays import sparse
from strataplan.solvers import highs
from strataplan.solvers.choices.lists import Chosen, Core, Cutoff, OptionLists, Picks

# HiGHS may miss a row by 1e-9. In these units that is no more than the tie that all solvers allow.
_ROW_SCALE = 1e3


def by_highs(lists: OptionLists, core: Core, cutoff: Cutoff, stop: highs.Stop) -> tuple[Picks | None, float]:
    """The best choice found, if any, and a bound on the cost or level of the core's choices within the cutoff."""
    count, starts = len(core.stratum), core.starts
    cost, usage = lists.costs(core.picks, core.stratum), lists.usages(core)
    # Each option counts by what it adds to its stratum's best, which keeps the rows small and well scaled.
    best = np.lexsort((core.reduced, core.stratum))[starts]
    origin = core.picks[best]
    money = float(lists.costs(origin).mean()) or 1.0
    cost = (cost - cost[best[core.stratum]]) / money
    usage = sparse(usage - usage[:, best[core.stratum]]) * (_ROW_SCALE / cutoff.level)
    slack = (1 - lists.usage(origin) / cutoff.level) * _ROW_SCALE
    ones, one_each = np.ones(len(starts)), csr_array((np.ones(count), (core.stratum, np.arange(count))))
    # The last variable is how far the level lies below the cutoff's.
    lowered = np.concatenate((np.ones(len(slack)), np.zeros(len(starts) + 1)))[:, None]
    spare = (cutoff.cost - lists.cost(origin)) / money
    matrix = sparse(hstack([vstack([usage, csr_array(cost[None]), one_each]), csr_array(lowered)]))
    least, most = np.append(np.full(len(slack) + 1, -np.inf), ones), np.concatenate((slack, [spare], ones))
    objective = np.append(0 * cost, -1) if cutoff.least_level else np.append(cost, 0)
    upper = np.append(np.ones(count), _ROW_SCALE * cutoff.least_level)
    point, bound = highs.minimise(objective, matrix, (least, most), (0 * upper, upper), count, stop)
    if math.isfinite(bound):
        bound = cutoff.level * (1 + bound / _ROW_SCALE) if cutoff.least_level else lists.cost(origin) + bound * money
    return None if point is None else core.picks[np.lexsort((-point[:count], core.stratum))[starts]], bound


def most_precise(lists: OptionLists, nodes: int = highs.Stop.nodes) -> Chosen:
    """The choice with the least level at any cost, or one that comes near it if the search is stopped."""
    core, best = lists.precise_core(), lists.fullest
    level = bound = lists.worst(best)
    if len(core.stratum) > len(best) and level > 0:
        ample = 2 * float(lists.costs(core.picks, core.stratum).sum())
        picks, bound = by_highs(lists, core, Cutoff(ample, level, least_level=True), highs.Stop(nodes=nodes))
        best = best if picks is None else min(best, picks, key=lists.worst)
    return Chosen(best, lists.worst(best), min(bound, lists.worst(best)), 0 * lists.base)
