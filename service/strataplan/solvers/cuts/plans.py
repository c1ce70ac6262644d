"""A design with whole sizes, priced quickly enough to compare many. The final sizes come from the methods."""

import math
from dataclasses import dataclass, replace

import numpy as np

from strataplan.model.arrays import Bools, Floats, Ints
from strataplan.model.variance import TIE
from strataplan.solvers import duality, whole
from strataplan.solvers.cuts.goal import Goal
from strataplan.solvers.cuts.prices import Ascent
from strataplan.solvers.cuts.strata import Tallies
from strataplan.solvers.cuts.trees import Tree
from strataplan.solvers.effort import Effort
from strataplan.solvers.programme import Lagrangian, Prices, Programme, Relaxation

# Figures within this share of each other are equal, so that rounding error never decides between two designs.
EQUAL = 1e-10
_SETTLED, _MOST_STEPS = 1e-3, 25
# The sharpness of the smooth maximum that chooses where a budget's last units go.
_SHARPNESS = 30


@dataclass(frozen=True)
class Layout:
    """A tree for each cell, and the strata at their leaves, by cell and then from left to right."""

    trees: list[Tree]
    cell: Ints
    sums: Floats  # tallies × strata


@dataclass(frozen=True)
class Cutting:
    """`objective`, `floor` and `miss` are by block."""

    layout: Layout
    sizes: Floats
    prices: Floats
    objective: Floats  # infinite where these cuts cannot meet the goal
    floor: Floats  # no sizes do better with these cuts
    miss: Floats  # how far they are from meeting it

    def costs(self, population: Tallies) -> Floats:
        """By stratum."""
        return population.strata(self.layout.sums, self.layout.cell).unit_cost * self.sizes

    def improvable(self, goal: Goal) -> bool:
        """With a budget, moves need a level to measure the usages against."""
        return goal.budget is None or 0 < self.objective[0] < math.inf

    def beats(self, other: "Cutting") -> Bools:
        """By block. Of two equal objectives, the one with the lower floor has more to spare."""
        better = lower(self.floor, other.floor)
        for mine, theirs in (self.objective, other.objective), (self.miss, other.miss):
            better = lower(mine, theirs) | (better & ~lower(theirs, mine))
        return better

    def improved(self, other: "Cutting", goal: Goal, taken: Bools | None = None) -> "Cutting":
        """With the blocks in which the other plan is better, or those that are given."""
        taken = other.beats(self) if taken is None else taken
        if taken.all() or not taken.any():
            return other if taken.any() else self
        cells, mine, theirs = taken[goal.block_of_cell], self.layout, other.layout
        kept = np.flatnonzero(np.concatenate((~cells[mine.cell], cells[theirs.cell])))
        cell = np.concatenate((mine.cell, theirs.cell))
        kept = kept[np.argsort(cell[kept], kind="stable")]
        trees = [new if take else old for old, new, take in zip(mine.trees, theirs.trees, cells.tolist(), strict=True)]
        return Cutting(
            Layout(trees, cell[kept], np.hstack((mine.sums, theirs.sums))[:, kept]),
            np.concatenate((self.sizes, other.sizes))[kept],
            np.where(taken[goal.block_of_row], other.prices, self.prices),
            *(np.where(taken, getattr(other, name), getattr(self, name)) for name in ("objective", "floor", "miss")),
        )


def lower(first: Floats, second: Floats) -> Bools:
    return first < np.where(second > 0, second * (1 - EQUAL), second * (1 + EQUAL))


def priced(population: Tallies, goal: Goal, layout: Layout, prices: Floats, sizes: Floats | None = None) -> Cutting:
    """`prices` need only be near this layout's own. Known `sizes` are kept in the blocks where they do better."""
    cell = layout.cell
    programme = goal.programme(population.strata(layout.sums, cell), cell)
    if goal.budget is None:
        least = programme.usage(programme.upper)
        miss = goal.by_block(np.where(least > 1 + TIE, least - 1, 0))
        programme = replace(programme, limits=np.maximum(least, 1))
    else:
        spent = float(programme.cost @ programme.lower)
        miss = np.array([spent - goal.budget if spent > goal.budget * (1 + TIE) else 0])
    prices, relaxed = _settled(programme, goal, prices)
    lagrangian = Lagrangian.of(programme, Prices(prices), whole=True)
    floor = goal.bound(goal.spent(cell, lagrangian.shares), prices * (1 + TIE))
    if goal.budget is None:
        start = Relaxation(relaxed, 0, 0, Prices(prices), 0, "")
        found = whole.cheapest(programme, start, Effort(0), enough=math.inf).sizes
    else:
        found = _within_budget(programme, prices, relaxed, goal.budget)
    plans = [
        Cutting(layout, own, prices, np.where(miss > 0, np.inf, _objective(programme, goal, cell, own)), floor, miss)
        for own in (found, sizes)
        if own is not None
    ]
    return plans[0].improved(plans[-1], goal)


def _objective(programme: Programme, goal: Goal, cell: Ints, sizes: Floats) -> Floats:
    stray = goal.spent(cell, ((sizes < programme.lower) | (sizes > programme.upper)).astype(float)) > 0
    cost = goal.spent(cell, programme.cost * sizes)
    if goal.budget is None:
        return np.where(stray | (goal.by_block((programme.slack(sizes) < 0).astype(float)) > 0), np.inf, cost)
    return np.where(stray | (cost > goal.budget * (1 + TIE)), np.inf, programme.worst(sizes))


def _settled(programme: Programme, goal: Goal, prices: Floats) -> tuple[Floats, Floats]:
    """Nearly the prices and the fractional sizes at which these strata meet the goal."""
    ascent = Ascent(goal, prices)
    columns = programme.rows.T if isinstance(programme.rows, np.ndarray) else programme.rows.T.tocsr()
    sizes = programme.lower
    for _ in range(_MOST_STEPS):
        prices, before = ascent.prices, sizes
        sizes = duality.best_real(columns @ prices, programme.cost, programme.lower, programme.upper)
        ascent.follow(programme.rows @ duality.whole_term(sizes, programme.census), float(programme.cost @ sizes))
        moved = np.abs(ascent.prices - prices).sum() / prices.sum()
        if moved < _SETTLED and np.abs(sizes - before).sum() <= _SETTLED * sizes.sum():
            break
    return prices, sizes


def _within_budget(programme: Programme, prices: Floats, relaxed: Floats, budget: float) -> Floats:
    """Round down, and then buy the units that lower a smooth maximum of the usages most for their cost."""
    cost, spare = programme.cost, relaxed - programme.lower
    money = max(budget * (1 + TIE) - float(cost @ programme.lower), 0)
    sizes = programme.lower + np.floor(spare * min(1, money / max(float(cost @ spare), 1e-100)))
    while True:
        left = budget * (1 + TIE) - float(cost @ sizes)
        usage = programme.usage(sizes)
        tilted = prices * (usage / max(usage.max(), 1e-300)) ** _SHARPNESS
        gain = (tilted @ programme.rows) / (np.maximum(sizes, 1) * (sizes + 1) * cost)
        open_ = np.flatnonzero((sizes < programme.upper) & (cost <= left) & (gain > 0))
        if not len(open_):
            return sizes
        ranked = open_[np.argsort(-gain[open_], kind="stable")]
        # A quarter of what is left at a time, and so the last few one by one.
        bought = ranked[: max(1, int(np.searchsorted(cost[ranked].cumsum(), left / 4)))]
        free = float((programme.upper - sizes)[bought].min())
        sizes[bought] += min(max(1, left / 4 // cost[bought].sum()), free)
