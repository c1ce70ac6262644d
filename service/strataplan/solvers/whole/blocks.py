"""Split a programme into blocks of strata that share no target, such as the regions of a survey.

The least cost of the whole is the sum of theirs, and a search's work is exponential in a block's size rather than the
programme's. A stratum is open if its size can still change and some row or quota cares.
"""

from dataclasses import dataclass, replace

import numpy as np

from strataplan.model.arrays import Bools, Floats, Ints, quickest, stack
from strataplan.model.variance import TIE, term
from strataplan.solvers import reductions
from strataplan.solvers.programme import Prices, Programme

# So few strata are searched sooner than they are split.
_ALWAYS_ONE_BLOCK_UP_TO = 6


@dataclass(frozen=True)
class OpenPart:
    strata: Ints
    rows: Ints


def open_part(programme: Programme) -> OpenPart:
    """The rows that could be missed, and the strata that could do something about it."""
    rows = np.flatnonzero(programme.slack(programme.lower) < 0)
    matters = np.bincount(rows, minlength=len(programme.limits)).astype(float) @ programme.rows > 0
    if programme.quotas:
        matters |= np.ones(len(programme.quotas.most)) @ programme.quotas.members > 0
    return OpenPart(np.flatnonzero(matters & (programme.lower < programme.upper)), rows)


def split(programme: Programme, links: Bools) -> list[OpenPart]:
    """The connected blocks of the open part, smallest first, joined by the quotas and by the rows in `links`."""
    free = open_part(programme)
    rows = free.rows[links[free.rows]]
    if len(free.strata) <= _ALWAYS_ONE_BLOCK_UP_TO:
        return [OpenPart(free.strata, rows)] if free.strata.size else []
    ties = [programme.rows[rows], *([programme.quotas.members] if programme.quotas else [])]
    found = reductions.blocks(stack(ties)[:, free.strata])
    return [OpenPart(free.strata[strata], rows[tied[tied < len(rows)]]) for tied, strata in found]


def extract(programme: Programme, prices: Prices, block: OpenPart, sizes: Floats) -> tuple[Programme, Prices]:
    """The block as a programme of its own, with the other strata held at `sizes`."""
    chosen, strata = programme.rows[block.rows], block.strata
    others = np.where(sizes > 0, sizes, programme.census)
    others[strata] = programme.census[strata]
    taken = chosen @ term(others, programme.census)
    # The allowance for ties belongs to the whole limit, not only to what is left of it.
    limits = programme.limits[block.rows] - taken * (1 - TIE)
    bounds = programme.lower[strata], programme.upper[strata]
    part = Programme(quickest(chosen[:, strata]), limits, programme.census[strata], programme.cost[strata], *bounds)
    quotas = programme.quotas
    if quotas is None:
        return part, Prices(prices.rows[block.rows])
    members = quotas.members[:, strata]
    kept = np.flatnonzero(np.diff(members.indptr))
    held = (quotas.members @ sizes - members @ sizes[strata])[kept]
    quotas = replace(quotas, members=members[kept], least=quotas.least[kept] - held, most=quotas.most[kept] - held)
    quota_prices = None if prices.quotas is None else prices.quotas[kept]
    return replace(part, quotas=quotas if kept.size else None), Prices(prices.rows[block.rows], quota_prices)
