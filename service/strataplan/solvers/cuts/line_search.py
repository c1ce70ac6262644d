"""Good cuts on one column, in all cells at once.

At fixed prices the best cuts are a shortest path over the positions, found by dynamic programming (Bühler and Deutler
1975). It runs first on a coarse grid, and then on windows that shrink around all the cuts together, while the prices
follow. The cost of an interval lacks the Monge property, so no path may be skipped on that ground.
"""

from collections.abc import Iterator, Sequence

import numpy as np

from strataplan.model import deadline
from strataplan.model.arrays import Floats, Ints
from strataplan.solvers.cuts.goal import Goal
from strataplan.solvers.cuts.line import Line
from strataplan.solvers.cuts.plans import EQUAL, Cutting, priced
from strataplan.solvers.cuts.prices import Ascent

# How many tallies of intervals one pass may hold: some 10 ms of work.
_GRID_TALLIES, _WINDOW_TALLIES = 500_000, 150_000
_FINEST_GRID, _GRID_FOR_EACH_STRATUM, _WIDEST_WINDOW = 60, 8, 14
# Passes on the grid and on windows, and how many of the last get whole sizes. Several rows need more for their prices.
_QUICK, _ONE_ROW, _SEVERAL_ROWS = (4, 4, 1), (7, 10, 3), (12, 14, 6)
# Beyond this many tallies of strata, even the smallest windows are slow, and there are fewer passes.
_CROWDED, _CROWDED_QUICK, _CROWDED_FULL = 30_000, (3, 1, 1), (7, 3, 1)
_LAST_WINDOW = 0.01  # of the neighbouring strata; the first is a half
_LEEWAY = 1.04  # how far the price on a fine grid may be from the true one
# Each stratum pays this share of its cost, and a little more, so that of two equal designs the simpler wins.
_FEE = 1e-8


class LineSearch:
    def __init__(self, line: Line, goal: Goal, count: int) -> None:
        self.line, self.goal = line, goal
        self.open = np.flatnonzero(np.diff(line.ends) > 1)
        self.load = len(self.open) * len(line.totals)
        affordable = max(int((_GRID_TALLIES / self.load) ** 0.5), 4)
        points = min(_FINEST_GRID + _GRID_FOR_EACH_STRATUM * count, max(affordable, min(count + 2, 4 * affordable)))
        self.grid = _grid(line.ends[self.open], line.ends[self.open + 1], points)
        self.fine, self.pairs = points >= _FINEST_GRID, (self.grid[:, :, None], self.grid[:, None, :])
        self.on_grid = line.strata(*self.pairs, self.open)

    def best(self, count: int, prices: Floats, known: Cutting, quick: bool) -> tuple[Cutting, Floats]:
        """The known plan, improved by at most `count` strata in a cell; and the prices that the search ended at."""
        passes = _QUICK if quick else _ONE_ROW if self.goal.rows_in_block.max() == 1 else _SEVERAL_ROWS
        if self.load * count > _CROWDED:
            passes = _CROWDED_QUICK if quick else _CROWDED_FULL
        tried: list[tuple[Ints, Floats]] = []
        for cuts, latest in self._passes(count, prices, *passes[:2]):
            prices = latest
            tried = [*(old for old in tried if not np.array_equal(old[0], cuts)), (cuts, prices)][-passes[2] :]
            if deadline.expired():
                del tried[:-1]
                break
        for cuts, own_prices in tried:
            found = priced(self.line.population, self.goal, self.line.layout(cuts), own_prices)
            known = known.improved(found, self.goal)
        return known, prices

    def _passes(self, count: int, prices: Floats, on_grid: int, on_windows: int) -> Iterator[tuple[Ints, Floats]]:
        line, ascent = self.line, Ascent(self.goal, prices)
        cuts = np.repeat(line.ends[:-1, None], count + 1, axis=1)
        cuts[:, -1] = line.ends[1:]
        low, high = np.zeros(len(prices)), np.full(len(prices), np.inf)
        for share in [*[None] * on_grid, *np.geomspace(0.5, _LAST_WINDOW, on_windows)]:
            prices, cuts = ascent.prices, cuts.copy()
            weights = self.goal.weights(prices)
            if share is None:
                costs = _with_empty(self.on_grid.costs(weights[:, self.open]), *self.pairs)
                cuts[self.open] = np.take_along_axis(self.grid, _shortest([costs] * count), axis=1)
            else:
                cuts[self.open] = self._on_windows(cuts[self.open], weights[:, self.open], share)
            cell, sums = line.intervals(cuts)
            strata = line.population.strata(sums, cell)
            sizes = strata.best_sizes(strata.weight(weights[:, cell]))
            ascent.follow(self.goal.usage(cell, strata.variances(sizes)), float(np.sum(strata.unit_cost * sizes)))
            if share is None and self.goal.rows_in_block.max() == 1:
                low = np.where(ascent.prices > prices, prices, low)
                high = np.where(ascent.prices < prices, prices, high)
            elif share is not None and self.fine:
                # Windows see one local optimum, and would lead a price far from where the grid has bracketed it.
                ascent.prices = np.clip(ascent.prices, np.minimum(low, high) / _LEEWAY, np.maximum(low, high) * _LEEWAY)
            yield cuts, ascent.prices

    def _on_windows(self, cuts: Ints, weights: Floats, share: float) -> Ints:
        count = cuts.shape[1] - 1
        radius = int(np.clip((_WINDOW_TALLIES / self.load / count) ** 0.5 // 2, 2, _WIDEST_WINDOW))
        steps = np.maximum(np.diff(cuts) * (share / radius), 1)[:, :, None]
        offsets = np.arange(-radius, radius + 1)
        moves = (offsets * np.where(offsets < 0, steps[:, :-1], steps[:, 1:])).astype(np.intp)
        windows = np.repeat(cuts[:, :, None], len(offsets), axis=2)
        windows[:, 1:-1] = np.clip(windows[:, 1:-1] + moves, cuts[:, :1, None], cuts[:, -1:, None])
        start, end = windows[:, :-1, :, None], windows[:, 1:, None, :]
        costs = _with_empty(self.line.strata(start, end, self.open).costs(weights), start, end)
        return np.take_along_axis(windows, _shortest(list(costs.swapaxes(0, 1)))[:, :, None], axis=2)[:, :, 0]


def _grid(first: Ints, last: Ints, points: int) -> Ints:
    """Cells × positions: even in rank, and closer towards the ends, where a skewed column needs its cuts."""
    values = (last - first)[:, None]
    points = min(points, int(values.max()) + 1)
    even = np.linspace(0, 1, points)
    grid = np.empty((len(values), points), np.intp)
    for size in np.unique(values):
        near_end = np.geomspace(1, size, 50)
        ranks = np.unique(np.concatenate((near_end - 1, size + 1 - near_end)))
        top, bottom = (np.log1p(distance) / np.log1p(size) for distance in (size - ranks, ranks))
        found = np.interp(even, 0.45 * ranks / size + 0.4 * (1 - top) + 0.15 * bottom, ranks).round()
        # No two points may fall on one position while others are free.
        steps = np.minimum(np.arange(points), size)
        grid[values[:, 0] == size] = np.maximum.accumulate(np.clip(found - steps, 0, max(size + 1 - points, 0))) + steps
    return grid + first[:, None]


def _with_empty(costs: Floats, start: Ints, end: Ints) -> Floats:
    return np.where(start == end, 0, costs * (1 + _FEE) + _FEE * np.minimum(costs, 1))


def _shortest(layers: Sequence[Floats]) -> Ints:
    """Each layer is cells × starts × ends. The cheapest path from the first start to the last end, for each cell."""
    reached = [layers[0][:, 0]]
    for costs in layers[1:-1]:
        reached.append((reached[-1][:, :, None] + costs).min(axis=1))
    cells, _, points = layers[0].shape
    path = np.zeros((cells, len(layers) + 1), np.intp)
    path[:, -1] = points - 1
    for layer in range(len(layers) - 1, 0, -1):
        through = reached[layer - 1] + layers[layer][np.arange(cells), :, path[:, layer + 1]]
        path[:, layer] = (through <= through.min(axis=1, keepdims=True) * (1 + EQUAL / 100)).argmax(axis=1)
    return path
