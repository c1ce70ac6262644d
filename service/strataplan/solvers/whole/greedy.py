"""Quick whole-number moves: add units until every target holds, then drop those that no target needs.

Meeting the targets is a covering problem, and `repaired` is its greedy heuristic, in which a unit is credited with no
more than a row's excess (Dobson 1982). These give starts and prove nothing.
"""

from collections.abc import Iterator

import numpy as np

from strataplan.model import deadline
from strataplan.model.arrays import Floats, Ints, Matrix, column_maxima, scale_rows, sparse
from strataplan.solvers import rounding, shape
from strataplan.solvers.programme import Programme

# A repair gives up after so many steps. From half way its stride doubles every few, so that it can reach any size.
_MAX_STEPS, _STEPS_PER_DOUBLING = 400, 5
# A row that was slack in the continuous optimum has no multiplier. This share of a typical one still gets it mended.
_REPAIR_FLOOR = 0.05
# A row with a smaller share of the multipliers' worth is slack, and does not count towards the typical one.
_WORTH_FROM_SHARE = 1e-6
# A step takes one in so many of the strata named: rows overlap, and taking all would overshoot.
_TAKEN_ONE_IN = 3
# A share of the limit that trimming keeps back, so that rounding error cannot tip a row over.
_KEPT_BACK = 1e-14
# Keeps a limit or a slack of 0 out of a divisor.
_ALMOST_NONE = 1e-100
# A high power of the rows' shares is a smooth stand-in for the worst of them. The floor keeps a use for every row.
_EMPHASIS_POWER, _LEAST_EMPHASIS = 40, 1e-12
# What is left goes a unit at a time once it buys fewer than so many of the dearest units, and of the cheapest.
_FEW_DEAREST, _FEW_CHEAPEST = 8, 50
# A unit that pays for itself in variance keeps this share of its cost, so that strata can still be ranked.
_LEAST_NET_SHARE = 1e-3
# Two megabytes of entries.
_CHUNK_CELLS = 2**18


def row_weights(programme: Programme, multipliers: Floats, sizes: Floats, floor: float) -> Floats:
    """What missing each row costs: its multiplier, plus `floor` times a typical one."""
    worths = multipliers * programme.limits
    typical = worths[worths >= _WORTH_FROM_SHARE * worths.sum()].mean() if worths.sum() > 0 else programme.cost @ sizes
    return multipliers + floor * float(typical) / np.maximum(programme.limits, _ALMOST_NONE)


def repaired(programme: Programme, multipliers: Floats, start: Floats) -> Floats:
    """Add the units that remove most excess variance for their cost. Quotas may leave the result short."""
    sizes = _up_to_quotas(programme, multipliers, start)
    weights = row_weights(programme, multipliers, start, _REPAIR_FLOOR)
    for step in range(_MAX_STEPS):
        excess = -programme.slack(sizes)
        missed = np.flatnonzero(excess > 0)
        if not missed.size or deadline.expired():
            break
        rows = sparse(programme.rows[missed])
        owner = np.arange(len(missed)).repeat(np.diff(rows.indptr))
        # Strides grow late, for strata so cheap that they are needed by the thousand.
        longest = 1 if programme.quotas else 2.0 ** max((step - _MAX_STEPS // 2) // _STEPS_PER_DOUBLING, 0)
        stride = np.clip(programme.bounds_alone(sizes)[1] - sizes, 0, longest)
        saving = stride / np.maximum(sizes * (sizes + stride), 1)
        help_given = np.minimum(rows.data * saving[rows.indices], excess[missed][owner]) * weights[missed][owner]
        value = np.bincount(rows.indices, help_given, len(sizes)) / (programme.cost * np.maximum(stride, 1))
        if not value.any():
            break
        # Each missed row names its best stratum, so that unrelated rows are mended together.
        favourite = np.zeros(len(missed))
        np.maximum.at(favourite, owner, value[rows.indices])
        named = np.unique(rows.indices[(value[rows.indices] == favourite[owner]) & (favourite[owner] > 0)])
        for chosen in named[np.argsort(-value[named], kind="stable")[: max(len(named) // _TAKEN_ONE_IN, 1)]]:
            if programme.quotas is None or programme.bounds_alone(sizes)[1][chosen] > sizes[chosen]:
                sizes[chosen] += stride[chosen]
    return sizes


def trimmed(programme: Programme, start: Floats) -> Floats:
    """Drop every unit that can go, dearest first."""
    sizes, slack = start.copy(), np.maximum(programme.slack(start), 0)
    slack = np.maximum(slack - _KEPT_BACK * programme.limits, _ALMOST_NONE)
    tightness = column_maxima(scale_rows(programme.rows, 1 / slack))
    loose = np.flatnonzero((sizes > programme.lower) & (tightness <= sizes * (sizes - 1)))
    loose = loose[np.lexsort((tightness[loose] / sizes[loose] ** 2, -programme.cost[loose]))]
    for stratum, rows, coefficients in _columns(programme.rows, loose):
        size, least = sizes[stratum], programme.bounds_alone(sizes)[0][stratum]
        if rows.size:
            least = max(least, np.ceil(1 / (1 / size + (slack[rows] / coefficients).min())))
        if least < size:
            slack[rows] = np.maximum(slack[rows] - coefficients * (size - least) / (size * max(least, 1)), 0)
            sizes[stratum] = least
    return sizes


def _columns(matrix: Matrix, strata: Ints) -> Iterator[tuple[int, Ints, Floats]]:
    """Each stratum with its rows and their entries. A dense matrix goes a chunk at a time, to spare its copies."""
    step = max(_CHUNK_CELLS // max(len(matrix), 1), 1) if isinstance(matrix, np.ndarray) else len(strata) + 1
    for start in range(0, len(strata), step):
        chunk = strata[start : start + step]
        columns = sparse(matrix[:, chunk].T)
        for place, stratum in enumerate(chunk.tolist()):
            entries = slice(columns.indptr[place], columns.indptr[place + 1])
            yield stratum, columns.indices[entries], columns.data[entries]


def filled(programme: Programme, start: Floats, budget: float, exact: bool) -> Floats:
    """Spend what is left of the budget where the worst rows gain most; if `exact`, even where nothing is gained."""
    sizes, cost = start.copy(), programme.cost
    varying = programme.varying()
    while True:
        left = budget - float(cost @ sizes)
        upper = programme.bounds_alone(sizes)[1]
        open_to = (sizes < upper) & (cost <= left) & (varying | exact)
        if not open_to.any():
            return sizes
        share = programme.usage(sizes) / programme.limits
        emphasis = (share / (share.max(initial=0) or 1)) ** _EMPHASIS_POWER + _LEAST_EMPHASIS
        weight = (emphasis / programme.limits) @ programme.rows
        if left < _FEW_DEAREST * cost[open_to].max() and left < _FEW_CHEAPEST * cost[open_to].min():
            value = np.where(open_to, weight / (cost * np.maximum(sizes * (sizes + 1), 1)), -1)
            sizes[value.argmax()] += 1
            continue
        # Much is left: place half of it at once, within what the quotas allow.
        most = np.where(open_to, upper, sizes)
        wanted = shape.to_total(np.sqrt(weight / cost), cost, budget - left / 2, sizes, most, exact)
        wanted_whole = rounding.largest_remainders(wanted.sizes, cost, budget)
        growing = np.flatnonzero(wanted_whole > sizes)
        if not growing.size:
            sizes[np.flatnonzero(open_to)[0]] += 1
        elif programme.quotas is None:
            sizes = wanted_whole
        else:
            for stratum in growing:
                sizes[stratum] = min(wanted_whole[stratum], programme.bounds_alone(sizes)[1][stratum])


def _up_to_quotas(programme: Programme, multipliers: Floats, start: Floats) -> Floats:
    sizes, quotas = start.copy(), programme.quotas
    if quotas is None:
        return sizes
    weight = multipliers @ programme.rows
    while (short := (quotas.members @ sizes < quotas.least)).any() and not deadline.expired():
        mends = (short.astype(float) @ quotas.members) * (sizes < programme.bounds_alone(sizes)[1])
        if not mends.any():
            break
        net_cost = programme.cost - weight / np.maximum(sizes * (sizes + 1), 1)
        sizes[(mends / np.maximum(net_cost, _LEAST_NET_SHARE * programme.cost)).argmax()] += 1
    return sizes
