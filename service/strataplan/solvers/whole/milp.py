"""The integer problems as linear programmes for HiGHS: for extra time, and for quotas.

At whole sizes, 1/n equals the broken line through its values, and that line is convex. So a column for each unit makes
the problem linear with no loss (Dantzig 1963, chapter 24). A small programme goes to HiGHS whole, and can be proved. A
large one is improved a few strata at a time, which proves nothing (Shaw 1998).
"""

import math
import time
from dataclasses import replace

import numpy as np
from scipy.sparse import block_array, csr_array, eye_array

from strataplan.model import deadline
from strataplan.model.arrays import Floats, column_maxima, runs, scale_columns, scale_rows, sparse
from strataplan.model.errors import DeadlineExceeded
from strataplan.model.variance import TIE
from strataplan.solvers import duality, highs
from strataplan.solvers.programme import Incumbent, Lagrangian, Prices, Programme, Quotas
from strataplan.solvers.whole import blocks, greedy

# Past these sizes HiGHS spends its time at the root.
_WHOLE_UP_TO_STRATA, _WHOLE_UP_TO_UNITS, _WHOLE_UP_TO_ENTRIES = 150, 20_000, 100_000
# A neighbourhood lets so many strata move by so many units: small enough for HiGHS to get far in its seconds.
_NEIGHBOURHOOD, _NEIGHBOURHOOD_RADIUS, _NEIGHBOURHOOD_SECONDS = 70, 2, 1.0
# The native search prices quotas only at its root, so HiGHS gets so many nodes for them: a repeatable amount of work.
_NODES_UP_TO_STRATA, _NODES = 30, 2_000
# The level's column counts thousandths, so that HiGHS's absolute gap is finer than a proof needs.
_LEVEL_UNIT = 1e-3
# Allowed sizes are sought near the centre first, then ever further, until the columns would take too much memory.
_FIRST_RADIUS, _RADIUS_GROWTH, _MOST_UNITS = 2.0, 8, 50 * _WHOLE_UP_TO_UNITS
_UNDECIDED = "The search neither found whole sizes within `domain_limits` nor ruled them out. Widen the limits."


def searched(
    programme: Programme,
    prices: Prices,
    best: Incumbent,
    seconds: float,
    budget: float | None = None,
    exact: bool = False,
) -> Incumbent:
    """Improve or prove `best`: the least cost, or with a budget the least worst share. Never returns a worse one."""
    if programme.quotas and not best.proved and not deadline.expired():
        narrowed = _narrowed(programme, prices, best, budget)
        if np.count_nonzero(narrowed.lower < narrowed.upper) <= _NODES_UP_TO_STRATA and _is_small(narrowed):
            best = _checked(programme, prices, best, *_solve(narrowed, highs.Stop(nodes=_NODES), budget, exact), budget)
    ends, random, first = time.monotonic() + seconds, np.random.default_rng(0), True
    while not best.proved and not deadline.expired() and (left := ends - time.monotonic()) > 0:
        narrowed = _narrowed(programme, prices, best, budget)
        if first and _is_small(narrowed):
            sizes, bound = _solve(narrowed, highs.Stop(left), budget, exact)
        else:
            moving = random.permutation(np.flatnonzero(narrowed.lower < narrowed.upper))[:_NEIGHBOURHOOD]
            near = narrowed.around(best.sizes, _NEIGHBOURHOOD_RADIUS * np.bincount(moving, minlength=len(best.sizes)))
            sizes, bound = _solve(near, highs.Stop(min(left, _NEIGHBOURHOOD_SECONDS)), budget, exact)[0], 0.0
        best, first = _checked(programme, prices, best, sizes, bound, budget), False
    return best


def _narrowed(programme: Programme, prices: Prices, best: Incumbent, budget: float | None) -> Programme:
    """The sizes that could match `best`. With a budget, the rows' limits are at its level."""
    level = programme if budget is None else programme.at_level(best.objective)
    narrowed = Lagrangian.of(level, prices, whole=True).narrowed(best.objective if budget is None else budget)
    return replace(narrowed, lower=np.minimum(narrowed.lower, best.sizes), upper=np.maximum(narrowed.upper, best.sizes))


def _checked(
    programme: Programme, prices: Prices, best: Incumbent, sizes: Floats | None, bound: float, budget: float | None
) -> Incumbent:
    if sizes is None or (programme.quotas and not programme.quotas.hold(sizes)):
        return best
    if budget is None:
        bound = duality.raised_to_multiple(bound, duality.granularity(programme.cost))
        return best.merged(programme.measured(greedy.repaired(programme, prices.rows, sizes), bound))
    objective = programme.worst(sizes) if programme.cost @ sizes <= budget else math.inf
    return best.merged(Incumbent(sizes, objective, bound * best.objective))


def any_allowed(programme: Programme, centre: Floats) -> Floats | None:
    """Whole sizes that meet the targets and the quotas, near `centre` if possible. None if there are none."""
    lower, upper = programme.lower, programme.upper
    centre, radius, widest = np.clip(centre.round(), lower, upper), _FIRST_RADIUS, float((upper - lower).max())
    while True:
        near = programme.around(centre, radius)
        sizes, bound = _solve(near, highs.Stop(solutions=1), None, False)
        if sizes is not None and programme.allows(sizes):
            return sizes
        deadline.check()
        if radius >= widest and bound == math.inf:
            return None
        if radius >= widest or (near.upper - near.lower).sum() > _MOST_UNITS:
            raise DeadlineExceeded(_UNDECIDED)
        radius *= _RADIUS_GROWTH


def extreme_within(quotas: Quotas, cost: Floats, lower: Floats, upper: Floats) -> Floats | None:
    """The whole sizes within the quotas that minimise cost @ sizes. None if there are none."""
    scaled = cost / (np.abs(cost).max() or 1)
    limits = quotas.least, quotas.most
    sizes, bound = highs.minimise(scaled, quotas.members, limits, (lower, upper), len(cost), highs.Stop())
    if sizes is None and bound < math.inf:
        raise DeadlineExceeded(_UNDECIDED)
    return None if sizes is None else sizes.round()


def _is_small(programme: Programme) -> bool:
    block = blocks.open_part(programme)
    few = len(block.strata) <= _WHOLE_UP_TO_STRATA and (programme.upper - programme.lower).sum() <= _WHOLE_UP_TO_UNITS
    return bool(few and len(block.rows) * len(block.strata) <= _WHOLE_UP_TO_ENTRIES)


def _solve(programme: Programme, stop: highs.Stop, budget: float | None, exact: bool) -> tuple[Floats | None, float]:
    """Columns: each stratum's extra units, its saving in 1/n, its single units, and the fall in the worst share.

    A stratum's units save less and less, so they are taken in order without being told to.
    """
    lower, count = programme.lower, len(programme.lower)
    stratum, place = runs((programme.upper - lower).astype(np.intp))
    first_saving = 1 / np.maximum(lower * (lower + 1), 1)
    saving = 1 / np.maximum((lower[stratum] + place) * (lower[stratum] + place + 1), 1) / first_saving[stratum]
    excess = programme.usage(lower) - programme.limits * (1 + TIE)
    # With a budget the level can fall, so any row that has a variance may come to bind.
    watched = np.flatnonzero(excess > (0 if budget is None else -programme.limits))
    rows = sparse(scale_columns(programme.rows[watched], first_saving * (lower < programme.upper)))
    largest = column_maxima(sparse(rows.T))
    row_scale = 1 / np.where(largest > 0, largest, programme.limits[watched])
    fall = csr_array((-_LEVEL_UNIT * programme.limits[watched] * row_scale)[:, None])
    members = programme.quotas.members if programme.quotas else csr_array((0, count))
    held, mean_cost = members @ lower, float(programme.cost.mean())
    spare = math.inf if budget is None else (budget - float(programme.cost @ lower)) / mean_cost
    by_stratum, shape = (stratum, np.arange(len(stratum))), (count, len(stratum))
    layout = [
        [None, scale_rows(rows, row_scale), None, fall],
        [-eye_array(count), None, csr_array((np.ones(len(stratum)), by_stratum), shape), None],
        [None, -eye_array(count), csr_array((saving, by_stratum), shape), None],
        [members, None, None, None],
        [csr_array(programme.cost[None] / mean_cost), None, None, None],
    ]
    least, most = (programme.quotas.least, programme.quotas.most) if programme.quotas else (held, held)
    tied, span = np.zeros(2 * count), programme.upper - lower
    upper = np.concatenate((span, span, np.ones(len(stratum)), [0 if budget is None else 1 / _LEVEL_UNIT]))
    objective, matrix = np.zeros(len(upper)), csr_array(block_array(layout, format="csr"))
    objective[:count], objective[-1] = (programme.cost / mean_cost, 0) if budget is None else (0, -1)
    least = np.concatenate((excess[watched] * row_scale, tied, least - held, [spare - 0.5 if exact else -math.inf]))
    most = np.concatenate((np.full(len(watched), math.inf), tied, most - held, [spare]))
    point, bound = highs.minimise(objective, matrix, (least, most), (0 * upper, upper), count, stop)
    bound = float(programme.cost @ lower) + mean_cost * bound if budget is None else 1 + _LEVEL_UNIT * bound
    return None if point is None else lower + point[:count].round(), bound
