"""The cheapest whole sizes that meet many targets, with a lower bound that proves them or states the gap.

The bound is the Lagrangian at the continuous multipliers, minimised over whole sizes (Geoffrion 1974). Blocks that
share no target are searched apart, and their bounds add up.
"""

import math

import numpy as np

from strataplan.model.arrays import Bools, Floats
from strataplan.solvers import duality, rounding
from strataplan.solvers.effort import Effort, within_cap
from strataplan.solvers.programme import Incumbent, Lagrangian, Prices, Programme, Relaxation
from strataplan.solvers.whole import block_search, blocks, greedy
from strataplan.solvers.whole.block_search import Aim
from strataplan.solvers.whole.blocks import OpenPart

# The default allowance. Quotas are priced only at the root, so with them more effort would prove little.
_EFFORT, _EFFORT_WITH_QUOTAS = 1e7, 2e6
# In a large design the first gap is already a small share of the cost, and a proof is out of reach.
_LARGE_FROM_STRATA, _LARGE_EFFORT = 1_000, 2e6
# Setting a block up takes time whatever its size, which adds up over thousands of them.
_EXTRACTION_EFFORT = 800
# Most blocks need little, so one may take so many times its even share, and always enough for a narrow pass.
_SHARE_TIMES, _LEAST_SHARE = 4, 20_000
# A row is wide if it spans over one in so many strata. Such rows are set aside if under one in so many rows is one.
_WIDE_ONE_IN = 10
# A wide row that uses more of its limit than this may be missed once the blocks shed units, and so stays.
_BINDS_FROM = 0.9
# Quotas are solved by cvxpy, whose sizes are no more accurate than this.
_CONIC_NOISE = 1e-6
# Rounding error in a sum of costs must not rule out an allocation that costs just `enough`.
_SUM_NOISE = 1e-13


def default_effort(programme: Programme) -> Effort:
    return within_cap(_EFFORT_WITH_QUOTAS if programme.quotas else _EFFORT)


def cheapest(programme: Programme, relaxed: Relaxation, effort: Effort, enough: float | None = None) -> Incumbent:
    """The objective is infinite if no allowed sizes were found, which only quotas can cause.

    With `enough`, the search only asks whether that cost can be reached, and ends as soon as it knows.
    """
    lagrangian = Lagrangian.of(programme, relaxed.prices, whole=True)
    bound = max(lagrangian.bound, float(programme.cost @ programme.lower))
    bound = duality.raised_to_multiple(bound, duality.granularity(programme.cost))
    best = programme.measured(_first_sizes(programme, relaxed, lagrangian), bound)
    if best.proved or (enough is not None and not best.bound <= enough < best.objective):
        return best

    wide = _wide_rows(programme)
    wide &= not (programme.usage(best.sizes) > _BINDS_FROM * programme.limits)[wide].any()
    parts = blocks.split(programme, ~wide)
    with effort.part(_LARGE_EFFORT if len(best.sizes) >= _LARGE_FROM_STRATA else math.inf) as allowance:
        sizes, bound = _independently(programme, relaxed.prices, parts, best, allowance, enough)
    if wide.any():
        sizes = greedy.repaired(programme, relaxed.prices.rows, sizes)
    return best.merged(programme.measured(sizes, bound))


def _first_sizes(programme: Programme, relaxed: Relaxation, lagrangian: Lagrangian) -> Floats:
    within = np.clip(relaxed.sizes, programme.lower, programme.upper)
    start = np.floor(rounding.snapped(within, _CONIC_NOISE)) if programme.quotas else lagrangian.best
    mended = greedy.repaired(programme, relaxed.prices.rows, start)
    allowed = [*filter(programme.allows, (mended, rounding.up(within, programme.allows)))]
    allowed = allowed or [*filter(programme.allows, [programme.upper])]
    trimmed = filter(programme.allows, [greedy.trimmed(programme, sizes) for sizes in allowed])
    return min([*trimmed, *allowed], key=lambda sizes: float(programme.cost @ sizes), default=mended)


def _wide_rows(programme: Programme) -> Bools:
    """The national targets that would tie the many small domains of a large design into one block."""
    if isinstance(programme.rows, np.ndarray) or len(programme.cost) < _LARGE_FROM_STRATA:
        return np.zeros(len(programme.limits), bool)
    wide: Bools = np.diff(programme.rows.indptr) > len(programme.cost) / _WIDE_ONE_IN
    return wide & (np.count_nonzero(wide) < len(wide) / _WIDE_ONE_IN)


def _independently(
    programme: Programme, prices: Prices, parts: list[OpenPart], start: Incumbent, effort: Effort, enough: float | None
) -> tuple[Floats, float]:
    """Blocks share nothing, so their costs add up, and so do their bounds."""
    cost, sizes, closed = programme.cost, programme.lower.copy(), np.ones(len(programme.cost), bool)
    for block in parts:
        sizes[block.strata], closed[block.strata] = start.sizes[block.strata], False
    bounds = _block_bounds(programme, prices, parts)
    bound, known = float(cost[closed] @ sizes[closed]) + sum(bounds), start.objective < math.inf
    for place, (block, own_bound) in enumerate(zip(parts, bounds, strict=True)):
        own_cost, aim = float(cost[block.strata] @ sizes[block.strata]), Aim()
        if enough is not None:
            # Past the ceiling, this block alone would put the whole beyond `enough`.
            excess = float(cost @ sizes) - enough if known else math.inf
            aim = Aim(own_cost - excess, enough * (1 + _SUM_NOISE) - (bound - own_bound))
            if bound > enough or excess <= 0:
                break
        if effort.exhausted:
            break
        if known and Incumbent(sizes, own_cost, own_bound).proved:
            continue
        part, part_prices = blocks.extract(programme, prices, block, sizes)
        effort.spend(_EXTRACTION_EFFORT)
        waiting = len(parts) - place
        with effort.part(max(effort.units / max(waiting / _SHARE_TIMES, min(waiting, 2)), _LEAST_SHARE)) as share:
            found = block_search.search(part, part_prices, part.measured(sizes[block.strata], own_bound), share, aim)
        sizes[block.strata], bound = found.sizes, bound - own_bound + found.bound
    return sizes, bound


def _block_bounds(programme: Programme, prices: Prices, parts: list[OpenPart]) -> list[float]:
    """Each block's Lagrangian bound, without the price of extracting it."""
    multipliers, others_only = np.zeros(len(programme.limits)), programme.lower.copy()
    for block in parts:
        multipliers[block.rows], others_only[block.strata] = prices.rows[block.rows], programme.census[block.strata]
    shares = Lagrangian.of(programme, Prices(multipliers), whole=True).shares
    credit, grain = multipliers * programme.slack(others_only), duality.granularity(programme.cost)
    bounds = (float(shares[block.strata].sum() - credit[block.rows].sum()) for block in parts)
    return [duality.raised_to_multiple(max(bound, 0.0), grain) for bound in bounds]
