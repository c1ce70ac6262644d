"""The integer problems as linear programmes for HiGHS: what `search_seconds` buys, and starts within quotas."""

import math
import time
from dataclasses import replace

import numpy as np
from scipy.sparse import block_array, csr_array, eye_array

from strataplan.model import deadline
from strataplan.model.arrays import Floats, column_maxima, runs, scale_columns, scale_rows, sparse
from strataplan.model.variance import TIE
from strataplan.solvers import blocks, duality, greedy, highs
from strataplan.solvers.programme import Lagrangian, Prices, Programme, Quotas, Whole

# Past these sizes HiGHS spends its time at the root, and neighbourhoods of the incumbent do better.
_WHOLE_UP_TO_STRATA, _WHOLE_UP_TO_UNITS, _WHOLE_UP_TO_ENTRIES = 150, 20_000, 100_000
_NEIGHBOURHOOD, _NEIGHBOURHOOD_SECONDS = 70, 1.0
_LEVEL_UNIT = 1e-3


def searched(
    programme: Programme, prices: Prices, best: Whole, seconds: float, budget: float | None = None, exact: bool = False
) -> Whole:
    """Improve or prove `best`: the least cost, or with a budget the least worst share. Never returns a worse one."""
    ends, random = time.monotonic() + seconds, np.random.default_rng(0)
    try_whole = True
    while not best.proved and not deadline.expired() and (left := ends - time.monotonic()) > 0:
        level = programme if budget is None else programme.at_level(best.objective)
        narrowed = Lagrangian.of(level, prices, whole=True).narrowed(best.objective if budget is None else budget)
        narrowed = replace(
            narrowed, lower=np.minimum(narrowed.lower, best.sizes), upper=np.maximum(narrowed.upper, best.sizes)
        )
        movable = np.flatnonzero(narrowed.lower < narrowed.upper)
        complete = try_whole and _is_small(narrowed)
        if not complete:
            reach = np.zeros(len(best.sizes))
            reach[random.permutation(movable)[:_NEIGHBOURHOOD]] = 2
            narrowed, left = _around(narrowed, best.sizes, reach), min(left, _NEIGHBOURHOOD_SECONDS)
        sizes, bound = _solve(narrowed, left, budget, exact)
        try_whole = False
        if sizes is None or bound == math.inf:
            continue
        if budget is None:
            sizes = greedy.repaired(programme, prices.rows, sizes)
            objective = float(programme.cost @ sizes) if programme.allows(sizes) else math.inf
            bound = duality.raised_to_step(bound, duality.cost_step(programme.cost))
        else:
            objective = programme.worst(sizes) if programme.cost @ sizes <= budget else math.inf
            bound *= best.objective
        best = best.merged(Whole(sizes, objective, bound if complete else 0))
    return best


def any_allowed(programme: Programme, centre: Floats) -> Floats | None:
    """Whole sizes that meet the targets and the quotas, near `centre` if possible. None if there are none."""
    reach, widest = 2.0, float((programme.upper - programme.lower).max())
    while True:
        near = _around(
            programme, np.clip(centre.round(), programme.lower, programme.upper), np.full(len(centre), reach)
        )
        sizes, bound = _solve(near, math.inf, None, False, first_will_do=True)
        if sizes is not None and programme.allows(sizes):
            return sizes
        deadline.check()
        if reach >= widest and bound == math.inf:
            return None
        if reach >= widest or (near.upper - near.lower).sum() > 50 * _WHOLE_UP_TO_UNITS:
            raise deadline.exceeded()
        reach *= 8


def extreme_within(quotas: Quotas, price: Floats, lower: Floats, upper: Floats) -> Floats | None:
    """The whole sizes within the quotas that minimise price @ sizes. None if there are none."""
    scaled = price / (np.abs(price).max() or 1)
    problem = highs.Linear(scaled, quotas.members, quotas.least, quotas.most, lower, upper, np.ones(len(price), bool))
    sizes, bound = highs.minimise(problem, math.inf)
    if sizes is None and bound < math.inf:
        raise deadline.exceeded()
    return None if sizes is None else sizes.round()


def _is_small(programme: Programme) -> bool:
    block = blocks.open_part(programme)
    few = len(block.strata) <= _WHOLE_UP_TO_STRATA and (programme.upper - programme.lower).sum() <= _WHOLE_UP_TO_UNITS
    return bool(few and len(block.rows) * len(block.strata) <= _WHOLE_UP_TO_ENTRIES)


def _around(programme: Programme, centre: Floats, reach: Floats) -> Programme:
    return replace(
        programme, lower=np.maximum(programme.lower, centre - reach), upper=np.minimum(programme.upper, centre + reach)
    )


def _solve(
    programme: Programme, seconds: float, budget: float | None, exact: bool, first_will_do: bool = False
) -> tuple[Floats | None, float]:
    """Columns: each stratum's extra units, its saving in 1/n, its single units, and the fall in the worst share.

    A stratum's units save less and less, so they are taken in order without being told to.
    """
    lower, count = programme.lower, len(programme.lower)
    stratum, place = runs((programme.upper - lower).astype(np.intp))
    first_saving = 1 / np.maximum(lower * (lower + 1), 1)
    saving = 1 / np.maximum((lower[stratum] + place) * (lower[stratum] + place + 1), 1) / first_saving[stratum]
    units = np.arange(len(stratum))
    excess = programme.usage(lower) - programme.room * (1 + TIE)
    # With a budget the level can fall, so rows that are slack now may come to bind.
    watched = np.flatnonzero(excess > (0 if budget is None else -programme.room / 2))
    rows = sparse(scale_columns(programme.rows[watched], first_saving * (lower < programme.upper)))
    largest = column_maxima(sparse(rows.T))
    row_scale = 1 / np.where(largest > 0, largest, programme.room[watched])
    fall = csr_array((-_LEVEL_UNIT * programme.room[watched] * row_scale)[:, None])
    members = programme.quotas.members if programme.quotas else csr_array((0, count))
    held, mean_cost = members @ lower, float(programme.cost.mean())
    spare = math.inf if budget is None else (budget - float(programme.cost @ lower)) / mean_cost
    matrix = block_array(
        [
            [None, scale_rows(rows, row_scale), None, fall],
            [-eye_array(count), None, csr_array((np.ones(len(units)), (stratum, units)), (count, len(units))), None],
            [None, -eye_array(count), csr_array((saving, (stratum, units)), (count, len(units))), None],
            [members, None, None, None],
            [csr_array(programme.cost[None] / mean_cost), None, None, None],
        ],
        format="csr",
    )
    least, most = (programme.quotas.least, programme.quotas.most) if programme.quotas else (held, held)
    tied, span = np.zeros(2 * count), programme.upper - lower
    objective = np.zeros(matrix.shape[1])
    objective[:count], objective[-1] = (programme.cost / mean_cost, 0) if budget is None else (0, -1)
    problem = highs.Linear(
        objective,
        csr_array(matrix),
        np.concatenate((excess[watched] * row_scale, tied, least - held, [spare - 0.5 if exact else -math.inf])),
        np.concatenate((np.full(len(watched), math.inf), tied, most - held, [spare])),
        np.zeros(matrix.shape[1]),
        np.concatenate((span, span, np.ones(len(units)), [0 if budget is None else 1 / _LEVEL_UNIT])),
        np.arange(matrix.shape[1]) < count,
    )
    point, bound = highs.minimise(problem, seconds, first_will_do)
    bound = float(programme.cost @ lower) + mean_cost * bound if budget is None else 1 + _LEVEL_UNIT * bound
    return None if point is None else lower + point[:count].round(), bound
