"""Lower bounds on the cost of completing many partial allocations at once.

For the slack b that a state has left, and any multipliers λ ≥ 0, the remaining strata cost at least

    g(λ) = Σ_h min over n of [c_h n + (λ · a_h) term(n)] − λ · b

With fractional n, g is concave, with slope Σ_h a_h term(n_h) − b, and curvature −Σ_h a_h a_hᵀ / (2 c_h n_h³) over the
strata between their bounds. Projected Newton steps (Bertsekas 1982b) use these to improve the λ of a sample of the
states. Since g is linear in b, every state then adopts the best that any of the sample found, by one matrix product.
The bound itself is always g with whole n, so a poor step costs only time.
"""

from dataclasses import dataclass

import numpy as np

from strataplan.model.arrays import Floats
from strataplan.solvers import duality
from strataplan.solvers.effort import Effort

# Newton steps are taken for this many states. Neighbours have like slacks, and so can share multipliers.
SAMPLE = 256
# States are matched against the sample in chunks, which keeps the product at 4 MB.
_CHUNK = 2048
# A stratum at a bound adds no curvature, but a step may free it. Counting a little of it keeps that step short.
_CURVATURE_AT_BOUND = 0.05
# Added to a unit diagonal: where the rows outnumber the strata, the curvature is singular.
_DAMPING = 1e-4
# Rows whose multiplier would go below 0 are dropped, and the step is solved again, up to so many times in all.
_PROJECTIONS = 3
# The full step, and a short one for where the bounds make it overshoot.
_STEP_LENGTHS = (1, 0.25)
# A hopeless state would send its prices towards infinity, and its bound into rounding error. So no row may be worth
# more than so many times the dearest allocation.
_MOST_WORTH = 1e3
# These keep a row with no strata, or with no slack, out of a divisor.
_LEAST_CURVATURE, _LEAST_SLACK = 1e-200, 1e-30
# The effort of a turn is fixed; plus for each sampled state, a part and one for so many cells of its system or strata;
# plus for every state, a part and one for so many strata.
_TURN_EFFORT = 500
_NEWTON_EFFORT, _NEWTON_CELLS_PER_EFFORT, _NEWTON_STRATA_PER_EFFORT = 4, 6, 4
_STATE_EFFORT, _STRATA_PER_EFFORT = 0.3, 80


@dataclass(frozen=True)
class Remainder:
    """The strata that are not fixed yet. `prices` and `left` are states × rows."""

    rows: Floats
    cost: Floats
    census: Floats
    lower: Floats
    upper: Floats

    def after(self, depth: int) -> "Remainder":
        rest = slice(depth, None)
        return Remainder(self.rows[:, rest], self.cost[rest], self.census[rest], self.lower[rest], self.upper[rest])

    def bound(self, prices: Floats, left: Floats) -> Floats:
        return self._inner(prices) - _row_products(prices, left)

    def tightened(self, prices: Floats, left: Floats, turn: int, effort: Effort) -> tuple[Floats, Floats]:
        """Better prices for each state, and their bounds."""
        count, rows = prices.shape
        stride = -(-count // SAMPLE)
        chosen = slice(turn % stride, None, stride)
        pool = self._ascend(self._ascend(prices[chosen], left[chosen]), left[chosen])
        newton = _NEWTON_EFFORT + rows * rows / _NEWTON_CELLS_PER_EFFORT + len(self.cost) / _NEWTON_STRATA_PER_EFFORT
        effort.spend(_TURN_EFFORT + len(pool) * newton + count * (_STATE_EFFORT + len(self.cost) / _STRATA_PER_EFFORT))
        planes = np.vstack((-pool.T, self._inner(pool)))
        points = np.column_stack((left, np.ones(count)))
        chunks = [(points[at : at + _CHUNK] @ planes).argmax(axis=1) for at in range(0, count, _CHUNK)]
        offered = pool[np.concatenate(chunks)]
        own, theirs = self.bound(prices, left), self.bound(offered, left)
        return np.where((theirs > own)[:, None], offered, prices), np.maximum(own, theirs)

    def _inner(self, prices: Floats) -> Floats:
        weight = prices @ self.rows
        best = duality.best_whole(weight, self.cost, self.lower, self.upper)
        return best @ self.cost + _row_products(weight, duality.whole_term(best, self.census))

    def _ascend(self, prices: Floats, left: Floats) -> Floats:
        """A projected Newton step on the continuous dual, kept where it raises the bound."""
        count, rows = prices.shape
        sizes = duality.best_real(prices @ self.rows, self.cost, self.lower, self.upper)
        slope = duality.whole_term(sizes, self.census) @ self.rows.T - left
        give = np.where((sizes > self.lower) & (sizes < self.upper), 1, _CURVATURE_AT_BOUND)
        give = give / (2 * self.cost * np.maximum(sizes, 1) ** 3)
        curvature = (give @ (self.rows[:, None] * self.rows).reshape(rows * rows, -1).T).reshape(count, rows, rows)
        unit = 1 / np.sqrt(np.maximum(np.einsum("sii->si", curvature), _LEAST_CURVATURE))
        curvature *= unit[:, :, None] * unit[:, None, :]
        curvature += _DAMPING * np.eye(rows)
        aim = slope * unit + np.einsum("sij,sj->si", curvature, prices / unit)
        active = (prices > 0) | (slope > 0)
        for _ in range(_PROJECTIONS):
            system = np.where(active[:, :, None] & active[:, None, :], curvature, np.eye(rows))
            solved = np.linalg.solve(system, (aim * active)[..., None])[..., 0]
            if (solved >= 0).all():
                break
            active &= solved > 0
        highest = _MOST_WORTH * (self.cost @ self.upper) / np.maximum(np.abs(left), _LEAST_SLACK)
        target = np.minimum(np.maximum(solved, 0) * unit, highest)
        best, bound = prices, self.bound(prices, left)
        for length in _STEP_LENGTHS:
            trial = prices + length * (target - prices)
            raised = self.bound(trial, left)
            best, bound = np.where((raised > bound)[:, None], trial, best), np.maximum(raised, bound)
        return best


def _row_products(first: Floats, second: Floats) -> Floats:
    products: Floats = np.einsum("ij,ij->i", first, second)
    return products
