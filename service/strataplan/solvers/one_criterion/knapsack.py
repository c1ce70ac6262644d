"""The best whole sizes for one criterion: least variance for a budget, or least cost for a variance.

The marginal order gives a start and a bound, that of a knapsack whose last item may be split (Dantzig 1957). With
unequal costs, reduced costs narrow the sizes to a core (Balas and Zemel 1980), and a dynamic programme over the
undominated (cost, variance) states closes the gap (Nemhauser and Ullmann 1969). Kellerer, Pferschy and Pisinger (2004)
cover all three.
"""

import math
from dataclasses import dataclass

import numpy as np

from strataplan.model import deadline
from strataplan.model.arrays import Floats, Ints
from strataplan.model.variance import TIE, term
from strataplan.solvers import duality
from strataplan.solvers.one_criterion import marginal
from strataplan.solvers.one_criterion.marginal import Criterion, Crossing
from strataplan.solvers.programme import PROOF, Incumbent
from strataplan.solvers.reductions import undominated


@dataclass(frozen=True)
class _Round:
    """The most strata and units in the core, and the most states kept after a stratum."""

    strata: int
    units: int
    states: int


# A small round finds a good incumbent, which narrows the later ones: one with many strata, then one with many states.
_ROUNDS = (_Round(40, 20_000, 500), _Round(300, 300_000, 4_000), _Round(40, 1_500_000, 60_000))
# The first gap is under one unit's worth, which among so many strata is too small a share to search long for.
_ONE_ROUND_ABOVE_STRATA = 5_000
# Trying so few allocations in one array is quicker than setting up the search.
_FEW_STRATA, _FEW_ALLOCATIONS = 6, 2_000
# Caps the memory of one stage, which pairs every state with every size of the next stratum.
_MAX_EXPANSION = 1_500_000
# A window's width goes as the root of the gap, so this halves it.
_GAP_DIVISOR = 4
# At this share of the least cost, the windows are wide only through ties, and shrinking the gap cannot narrow them.
_NO_GAP = PROOF * 1e-20
# A budget that is a multiple of the costs' grain must not be missed by rounding error; this stays well within a tie.
_BUDGET_MARGIN = TIE / 10


def least_variance(criterion: Criterion, budget: float, scale: float) -> Incumbent:
    """`budget` must pay for the lower bounds."""
    if criterion.cost @ criterion.upper <= budget:
        least = criterion.variance(criterion.upper)
        return Incumbent(criterion.upper, least, least)
    grain = duality.granularity(criterion.cost)
    if grain:
        budget = min(budget, duality.lowered_to_multiple(budget, grain) * (1 + _BUDGET_MARGIN))
    crossing = marginal.crossing_of_budget(criterion, budget, scale)
    variance = criterion.variance(crossing.before)
    if grain == criterion.cost.max():
        return Incumbent(crossing.before, variance, variance)
    bound = variance - (budget - float(criterion.cost @ crossing.before)) * crossing.saving_per_cost
    return _improve(criterion, crossing, Incumbent(crossing.before, variance, bound), budget, None)


def least_cost(criterion: Criterion, limit: float, scale: float) -> Incumbent:
    """The upper bounds must meet `limit`."""
    if criterion.variance(criterion.lower) <= limit:
        cost = float(criterion.cost @ criterion.lower)
        return Incumbent(criterion.lower, cost, cost)
    crossing = marginal.crossing_of_limit(criterion, limit, scale)
    sizes = crossing.before.copy()
    sizes[crossing.stratum] += 1
    cost, grain = float(criterion.cost @ sizes), duality.granularity(criterion.cost)
    if grain == criterion.cost.max():
        return Incumbent(sizes, cost, cost)
    bound = cost - (limit - criterion.variance(sizes)) / crossing.saving_per_cost
    return _improve(criterion, crossing, Incumbent(sizes, cost, bound), limit, grain)


def _improve(
    criterion: Criterion, crossing: Crossing, start: Incumbent, capacity: float, grain: float | None
) -> Incumbent:
    """`grain` is that of the costs when cost is the objective, and None when variance is."""
    weight, centre = criterion.coefficients / crossing.saving_per_cost, crossing.before
    per_cost = crossing.saving_per_cost if grain is None else 1.0
    best = Incumbent(
        start.sizes, start.objective, min(duality.raised_to_multiple(start.bound, grain or 0), start.objective)
    )
    for effort in _ROUNDS[: 1 if len(centre) > _ONE_ROUND_ABOVE_STRATA else None]:
        if best.proved or deadline.expired():
            break
        margin = duality.least_saving(best.objective, grain or 0)
        wanted = max(best.objective - margin - start.bound, 0) / per_cost
        lower, upper, radius = _core(criterion, weight, centre, wanted, effort)
        if len(lower) <= _FEW_STRATA and math.prod((upper - lower + 1).tolist()) <= _FEW_ALLOCATIONS:
            sizes, bound = _enumerate(criterion, lower, upper, capacity, grain is None)
        else:
            sizes, bound = _search(criterion, lower, upper, capacity, best.objective, margin, grain is None, effort)
        if radius < wanted:
            bound = min(bound, start.bound + radius * per_cost)
        bound = duality.raised_to_multiple(bound, grain or 0)
        if sizes is None:
            best = best.merged(Incumbent(best.sizes, best.objective, bound))
        else:
            objective = criterion.variance(sizes) if grain is None else float(criterion.cost @ sizes)
            best = best.merged(Incumbent(sizes, objective, bound))
    return best


def _core(
    criterion: Criterion, weight: Floats, centre: Floats, gap: float, effort: _Round
) -> tuple[Floats, Floats, float]:
    """Bounds that hold every size of reduced cost below the returned radius, which is `gap` unless effort forbids."""
    cost, lower, upper = criterion.cost, criterion.lower, criterion.upper
    if len(cost) > effort.strata:
        down = np.where(centre > lower, duality.reduced_cost(weight, cost, centre, np.maximum(centre - 1, 1)), np.inf)
        up = np.where(centre < upper, duality.reduced_cost(weight, cost, centre, centre + 1), np.inf)
        cheapest_move = np.minimum(down, up)
        left_out = np.argpartition(cheapest_move, effort.strata)[effort.strata :]
        gap = min(gap, max(float(cheapest_move[left_out[0]]), 0.0))
        lower, upper = lower.copy(), upper.copy()
        lower[left_out] = upper[left_out] = centre[left_out]
    while True:
        low, high = duality.window(weight, cost, centre, gap, lower, upper)
        if (high - low).sum() <= effort.units:
            return low, high, gap
        gap /= _GAP_DIVISOR
        if gap < _NO_GAP * cost.min():
            return np.maximum(low, centre - 1), np.minimum(high, centre + 1), 0.0


def _enumerate(
    criterion: Criterion, lower: Floats, upper: Floats, capacity: float, spends: bool
) -> tuple[Floats | None, float]:
    """The best of all allocations between the bounds, which for a few is quicker than a search."""
    grid = np.indices((upper - lower + 1).astype(int).tolist()).reshape(len(lower), -1).T + lower
    cost, variance = grid @ criterion.cost, term(grid, criterion.census) @ criterion.coefficients
    objective, load = (variance, cost) if spends else (cost, variance)
    objective[load > capacity] = math.inf
    least = float(objective[objective.argmin()])
    return None if least == math.inf else grid[np.where(objective == least, load, math.inf).argmin()], least


def _search(
    criterion: Criterion,
    lower: Floats,
    upper: Floats,
    capacity: float,
    incumbent: float,
    margin: float,
    spends: bool,
    effort: _Round,
) -> tuple[Floats | None, float]:
    """Sizes that beat the incumbent by `margin`, if any, and a lower bound on the objective between these bounds.

    Either problem is a knapsack: spend cost on units that save variance, or spend variance on removals that save cost.
    """
    stratum, saving = criterion.units(lower, upper)
    cost = criterion.cost[stratum]
    if spends:
        base, objective, slack = lower, criterion.variance(lower), capacity - float(criterion.cost @ lower)
        profit, load = saving, cost
    else:
        base, objective, slack = upper, float(criterion.cost @ upper), capacity - criterion.variance(upper)
        stratum, profit, load = stratum[::-1], cost[::-1], saving[::-1]
    # Dear strata first: the cheap ones that remain are then nearly continuous, and bound each state tightly.
    movable = (upper > lower).nonzero()[0]
    stages = movable[(-criterion.cost[movable]).argsort(kind="stable")]
    counts, most = _pack(stages, stratum, profit, load, slack, objective - incumbent, margin, effort.states, len(base))
    return None if counts is None else base + (counts if spends else -counts), objective - most


def _pack(
    stages: Ints,
    group: Ints,
    profit: Floats,
    load: Floats,
    slack: float,
    best: float,
    margin: float,
    width: int,
    groups: int,
) -> tuple[Ints | None, float]:
    """Items come best value first. Return how many to take of each group, and an upper bound on the profit."""
    gained, left, unexplored, counts = np.zeros(1), np.array([slack]), -math.inf, None
    history: list[tuple[int, Ints, Ints]] = []
    for stage in stages[: max(len(stages) - 1, 1)].tolist():
        if deadline.expired():
            return counts, math.inf
        own = group == stage
        own_profit, own_load, others = _totals(profit[own]), _totals(load[own]), ~own
        group, profit, load = group[others], profit[others], load[others]
        rest_profit, rest_load = _totals(profit), _totals(load)

        parent, taken = (left[:, None] >= own_load).nonzero()
        if not parent.size:
            break
        gained, left = gained[parent] + own_profit[taken], left[parent] - own_load[taken]
        fitting = rest_load.searchsorted(left, side="right") - 1
        filled = gained + rest_profit[fitting]
        # Of allocations that tie, the one with the most slack.
        leader = int(np.where(filled == filled.max(), left - rest_load[fitting], -1).argmax())
        if filled[leader] >= best + margin:
            best, counts = float(filled[leader]), np.bincount(group[: fitting[leader]], minlength=groups)
            counts[stage], state = taken[leader], parent[leader]
            for earlier, parents, takings in reversed(history):
                counts[earlier], state = takings[state], parents[state]
        if len(history) >= len(stages) - 2:
            break

        potential = gained + np.interp(left, rest_load, rest_profit)
        alive = (potential >= best + margin).nonzero()[0]
        if alive.size > 1:
            alive = alive[undominated(-left[alive], -gained[alive])]
            choices = int(np.count_nonzero(group == stages[len(history) + 1])) + 1
            most = max(min(width, _MAX_EXPANSION // choices), 1)
            if alive.size > most:
                alive = alive[np.argpartition(-potential[alive], most)]
                alive, unexplored = alive[:most], max(unexplored, float(potential[alive[most]]))
        if not alive.size:
            break
        gained, left = gained[alive], left[alive]
        history.append((stage, parent[alive], taken[alive]))
    return counts, max(best, unexplored)


def _totals(amounts: Floats) -> Floats:
    totals = np.zeros(len(amounts) + 1)
    amounts.cumsum(out=totals[1:])
    return totals
