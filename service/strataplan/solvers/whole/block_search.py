"""The least cost of one block: a walk if it is large, then ever wider passes of branch and bound if it is small.

Before each pass, reduced costs fix the sizes that cannot beat the best allocation so far (Fisher 1981). So a
narrow pass that finds a better one also shrinks the work of the next.
"""

import itertools
import math
from dataclasses import dataclass, replace

from strataplan.model.arrays import Floats
from strataplan.solvers import duality
from strataplan.solvers.effort import Effort
from strataplan.solvers.programme import Incumbent, Lagrangian, Prices, Programme
from strataplan.solvers.whole import blocks, branch, walk

# With fewer strata, a narrow pass of branch and bound finds as good a start. The walk's effort grows with the strata,
# up to a cap that leaves most of the allowance for the proof.
_WALK_FROM_STRATA, _WALK_EFFORT_PER_STRATUM, _WALK_EFFORT = 30, 2_000, 5e5
# The widths of the passes, for blocks of up to so many open strata. A proof's width grows exponentially with the
# strata, so larger blocks get only the narrow passes that improve the sizes.
_WIDTHS = ((24, (150, 1_500, 12_000, 60_000, 300_000)), (50, (150, 1_500, 8_000)), (120, (150, 1_000)))


@dataclass(frozen=True)
class Aim:
    """The search ends at a cost of `content`, and ignores all above `ceiling`."""

    content: float = -math.inf
    ceiling: float = math.inf


def search(programme: Programme, prices: Prices, best: Incumbent, effort: Effort, aim: Aim) -> Incumbent:
    lagrangian, grain = Lagrangian.of(programme, prices, whole=True), duality.granularity(programme.cost)
    best = best.merged(replace(best, bound=duality.raised_to_multiple(lagrangian.bound, grain)))
    count, unsettled = len(programme.cost), best.objective < math.inf and not best.proved
    if count >= _WALK_FROM_STRATA and unsettled and walk.fits(programme, best.sizes):
        with effort.part(min(_WALK_EFFORT, count * _WALK_EFFORT_PER_STRATUM)) as allowance:
            sizes = walk.improved(programme, prices, best.sizes, allowance, max(aim.content, best.bound))
        best = best.merged(programme.measured(sizes, best.bound))

    dearest = float(programme.cost @ programme.upper)
    for attempt in itertools.count():
        if best.proved or best.objective <= aim.content or best.bound > aim.ceiling or effort.exhausted:
            break
        undercut = (
            best.objective - duality.least_saving(best.objective, grain) if best.objective < math.inf else dearest
        )
        sought = min(undercut, aim.ceiling)
        narrowed = lagrangian.narrowed(sought)
        block = blocks.open_part(narrowed)
        widths = next((widths for most, widths in _WIDTHS if len(block.strata) <= most), ())
        if attempt >= len(widths):
            break
        cheaper, dropped = _branch(narrowed, prices, block, sought, widths[attempt], effort)
        # But for what is dropped, all that is left costs more than was sought.
        beyond = best.objective if sought == undercut else math.nextafter(sought, math.inf)
        bound = duality.raised_to_multiple(min(dropped, beyond), grain)
        best = best.merged(programme.measured(best.sizes if cheaper is None else cheaper, bound))
    return best


def _branch(
    narrowed: Programme, prices: Prices, block: blocks.OpenPart, ceiling: float, width: int, effort: Effort
) -> tuple[Floats | None, float]:
    sizes, quotas = narrowed.lower.copy(), narrowed.quotas
    if (narrowed.slack(narrowed.upper) < 0).any() or (quotas and not quotas.within_reach(sizes, narrowed.upper)):
        return None, math.inf
    if not block.strata.size:
        return sizes, math.inf
    part, part_prices = blocks.extract(narrowed, prices, block, sizes)
    held = float(narrowed.cost @ sizes - part.cost @ part.lower)
    found, dropped = branch.search(part, part_prices, ceiling - held, width, effort)
    if found is None:
        return None, dropped + held
    sizes[block.strata] = found
    return sizes, dropped + held if narrowed.allows(sizes) else 0.0
