"""Local search for large programmes: descend on cost plus a weighted penalty for missed targets.

The walk moves one unit at a time. At a local optimum the weights of the missed targets grow (Morris 1993), and at an
allowed allocation all weights shrink, so it keeps crossing the boundary of what is allowed. A stratum that has moved
pauses, as in tabu search (Glover 1989). It finds sizes, and proves nothing.
"""

import numpy as np

from strataplan.model.arrays import Bools, Floats, Ints, dense
from strataplan.solvers import duality
from strataplan.solvers.effort import Effort
from strataplan.solvers.programme import Lagrangian, Prices, Programme
from strataplan.solvers.whole import greedy

# Only rows that use this share of their limit are followed step by step; a record is checked against all.
_WATCHED_FROM = 0.9
# Every step scans watched rows × strata. Past this, the effort would buy too few steps to matter.
_MAX_CELLS = 4_000_000
# Weights grow faster than they shrink, so that the walk comes back to allowed sizes. The ends keep float32 accurate.
_GROWTH, _SHRINKAGE, _LIGHTEST, _HEAVIEST = 1.2, 0.9, 1e-2, 1e6
# At first a miss costs more than the units that it saves, so that the walk starts near the boundary.
_FIRST_WEIGHT = 2
# Pauses are random, up to so many steps: enough to break short cycles, and too few to block a good move for long.
_LONGEST_PAUSE = 4
# The effort of a step: fixed, and then how many scanned cells make one unit.
_STEP_EFFORT, _CELLS_PER_EFFORT = 100, 2500


def fits(programme: Programme, sizes: Floats) -> bool:
    return len(_nearly_tight(programme, sizes)) * len(sizes) <= _MAX_CELLS


def improved(programme: Programme, prices: Prices, start: Floats, effort: Effort, enough: float) -> Floats:
    """The cheapest allowed sizes seen from `start`. Stops early at a cost of `enough`."""
    walk, cost = _Walk(programme, prices, start), programme.cost
    best, granularity, overdraft = start, duality.granularity(cost), float(cost.mean())
    while not effort.exhausted and (record := float(cost @ best)) > enough:
        effort.spend(_STEP_EFFORT + walk.losses.size / _CELLS_PER_EFFORT)
        walk.clock += 1
        spent, missed = float(cost @ walk.sizes), np.flatnonzero(walk.slack < 0)
        if missed.size:
            value, stratum = walk.best_addition(missed)
            if value > 0 and spent + cost[stratum] < record + overdraft:
                walk.move(stratum, 1)
                continue
        elif spent <= record - duality.least_saving(record, granularity):
            if programme.allows(walk.sizes):
                best = walk.sizes.copy()
            else:
                walk.watch()
                continue
        value, stratum = walk.best_removal()
        if value > 0 or (value > -np.inf and (not missed.size or spent >= record)):
            walk.move(stratum, -1)
            if not missed.size:
                walk.weights = np.maximum(walk.weights * _SHRINKAGE, _LIGHTEST)
        else:
            walk.weights[missed] = np.minimum(walk.weights[missed] * _GROWTH, _HEAVIEST)
    return best


def _nearly_tight(programme: Programme, sizes: Floats) -> Ints:
    return np.flatnonzero(programme.usage(sizes) >= _WATCHED_FROM * programme.limits)


class _Walk:
    """The current sizes, with what each unit move would do to each watched row, in units of the mean cost."""

    def __init__(self, programme: Programme, prices: Prices, start: Floats) -> None:
        self.programme, self.sizes = programme, start.copy()
        self.cost = programme.cost / programme.cost.mean()
        self.scale = greedy.row_weights(programme, prices.rows, start, 1.0) / programme.cost.mean()
        priced = Lagrangian.of(programme, prices, whole=True)
        self.worth, self.priced_cost = priced.weight / programme.cost, priced.cost / programme.cost
        self.random = np.random.default_rng(0)
        self.clock, self.paused_until = 0, np.zeros(len(start))
        self.watched = np.zeros(0, np.intp)
        self.watch()

    def watch(self) -> None:
        """Take in the rows that have come close; watching only the first ones would let a slack one slip."""
        self.watched = watched = np.union1d(self.watched, _nearly_tight(self.programme, self.sizes))
        self.columns = np.ascontiguousarray(dense(self.programme.rows[watched]).T * self.scale[watched])
        self.slack = self.programme.slack(self.sizes)[watched] * self.scale[watched]
        self.weights = np.full(len(watched), _FIRST_WEIGHT, np.float32)
        self.losses = (self.columns * _step(self.sizes - 1)[:, None]).astype(np.float32)
        self.savings = np.ascontiguousarray(self.columns.T * _step(self.sizes), np.float32)
        self.scratch = np.empty_like(self.losses)

    def move(self, stratum: int, change: int) -> None:
        size, column = self.sizes[stratum] + change, self.columns[stratum]
        self.slack += column * (change / max(size * self.sizes[stratum], 1))
        self.losses[stratum] = column / max(size * (size - 1), 1)
        self.savings[:, stratum] = column / max(size * (size + 1), 1)
        self.sizes[stratum] = size
        self.paused_until[stratum] = self.clock + 1 + self.random.integers(_LONGEST_PAUSE)

    def best_addition(self, missed: Ints) -> tuple[float, int]:
        mended = self.weights[missed] @ np.minimum(self.savings[missed], -self.slack[missed, None].astype(np.float32))
        value = mended / self.cost - 1 + self.worth * _step(self.sizes) - self.priced_cost
        return self._best(value, (self.sizes < self.programme.bounds_alone(self.sizes)[1]) & (mended > 0))

    def best_removal(self) -> tuple[float, int]:
        spare = np.maximum(self.slack, 0).astype(np.float32)
        harm = np.maximum(self.losses, spare, out=self.scratch) @ self.weights - spare @ self.weights
        value = 1 - harm / self.cost + self.priced_cost - self.worth * _step(self.sizes - 1)
        return self._best(value, self.sizes > self.programme.bounds_alone(self.sizes)[0])

    def _best(self, value: Floats, possible: Bools) -> tuple[float, int]:
        value = np.where(possible & (self.paused_until <= self.clock), value, -np.inf)
        return float(value.max()), int(value.argmax())


def _step(sizes: Floats) -> Floats:
    """1/n − 1/(n + 1)."""
    return 1 / np.maximum(sizes * (sizes + 1), 1)
