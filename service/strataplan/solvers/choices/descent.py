"""A good choice, by moving one stratum at a time to a nearby option.

Each move lowers the augmented Lagrangian (Rockafellar 1973), the cost plus Σ_j max(0, λ_j + κ_j excess_j)² / 2κ_j.
After each sweep over the strata the prices λ follow the excess, and the stiffness κ grows. So the choice starts as the
best at the fractional prices, and is pressed towards one that leaves each priced row little slack and no excess.
"""

import numpy as np

from strataplan.model import deadline
from strataplan.model.arrays import Floats, column_sums, ratio
from strataplan.model.variance import TIE
from strataplan.solvers.choices.lists import Picks, PricedLists
from strataplan.solvers.effort import Effort

# κ starts at this multiple of a row's own price, and grows by this factor over all the sweeps.
_FIRST_STIFFNESS, _STIFFENING = 2.0, 1e5
# A few strata settle in a few sweeps.
_LEAST_SWEEPS, _MOST_SWEEPS = 8, 40
# A repair goes on from there, by this factor in each sweep.
_REPAIR_STIFFENING = 4
# The share of κ × excess by which a price moves after a sweep. A whole step makes choices swing to and fro.
_DAMPING = 0.3
# A stiffness, per unit of cost, that no saving can pay for.
_RIGID = 1e30
# The effort of a visit to a stratum, and of each row and each stratum that is handled as part of an array.
_VISIT, _PER_ROW, _PER_STRATUM = 20, 0.08, 2


class Descent:
    def __init__(self, priced: PricedLists, effort: Effort) -> None:
        self._priced, self._lists, self._effort = priced, priced.lists, effort
        self._starts, self._rows = priced.lists.pattern.indptr.tolist(), priced.lists.pattern.indices

    def cheapest(self, level: float) -> Picks | None:
        """The cheapest choice met on the way that is within the level."""
        lists, picks, best = self._lists, self._priced.best, None
        prices = self._priced.prices
        stiffness = self._stiffness(picks, prices, level)
        sweeps = min(_LEAST_SWEEPS + len(picks), _MOST_SWEEPS)
        for _ in range(sweeps):
            if lists.meets(picks, level):
                trimmed = self.trimmed(picks, level)
                best = trimmed if best is None else min(best, trimmed, key=lists.cost)
            if self._effort.exhausted:
                break
            picks = self._sweep(picks, prices, stiffness, level)
            prices = np.maximum(prices + _DAMPING * stiffness * (lists.usage(picks) - level), 0)
            stiffness = stiffness * _STIFFENING ** (1 / sweeps)
        repaired = self.repaired(picks, prices, level)
        return min((chosen for chosen in (best, repaired) if chosen is not None), key=lists.cost, default=None)

    def trimmed(self, picks: Picks, level: float) -> Picks:
        """A choice within the level, made cheaper for as long as one move can keep it there."""
        lists = self._lists
        rigid = np.full(len(lists.base), _RIGID * (lists.cost(picks) or 1) / level**2)
        while not self._effort.exhausted:
            moved = self._sweep(picks, 0 * rigid, rigid, level * (1 + TIE / 2))
            if lists.cost(moved) >= lists.cost(picks) or not lists.meets(moved, level):
                break
            picks = moved
        return picks

    def repaired(self, picks: Picks, prices: Floats, level: float) -> Picks | None:
        """With no prices, no move can trade an excess in one row for slack in another.

        It goes on past the effort, which would otherwise have been spent for nothing.
        """
        stiffness = _STIFFENING * self._stiffness(picks, prices, level)
        for _ in range(_MOST_SWEEPS):
            if self._lists.meets(picks, level):
                return self.trimmed(picks, level)
            if deadline.expired():
                break
            picks, stiffness = self._sweep(picks, 0 * stiffness, stiffness, level), stiffness * _REPAIR_STIFFENING
        return None

    def _stiffness(self, picks: Picks, prices: Floats, level: float) -> Floats:
        """A row with no price still needs some: each stratum's cost is shared among the rows by its weight in them."""
        pattern = self._lists.pattern
        shared: Floats = ratio(self._lists.costs(picks), column_sums(pattern.T)) @ pattern
        return _FIRST_STIFFNESS * (prices + np.maximum(shared, TIE * (self._lists.cost(picks) or 1)) / level) / level

    def _sweep(self, picks: Picks, prices: Floats, stiffness: Floats, level: float) -> Picks:
        lists = self._lists
        moves = self._priced.neighbours(picks)
        dearer = lists.costs(moves) - lists.costs(picks)
        pressure = prices + stiffness * (lists.usage(picks) - level)
        # The penalty is convex, so a move that does not pay at today's marginal prices does not pay at all.
        at_margin, change = lists.changes(picks, moves, np.maximum(pressure, 0))
        hope = (dearer + at_margin).min(axis=0)
        chosen = np.zeros(len(hope), np.intp)
        self._effort.spend(20 * _VISIT + _PER_STRATUM * len(hope))
        for stratum in np.argsort(hope, kind="stable")[: np.count_nonzero(hope < 0)].tolist():
            entries = slice(self._starts[stratum], self._starts[stratum + 1])
            rows = self._rows[entries]
            pressures = pressure[rows] + change(stratum, entries) * stiffness[rows]
            chosen[stratum] = (dearer[:, stratum] + np.maximum(pressures, 0) ** 2 @ (0.5 / stiffness[rows])).argmin()
            pressure[rows] = pressures[chosen[stratum]]
            self._effort.spend(_VISIT + _PER_ROW * len(rows))
            if deadline.expired():
                break
        return moves[chosen, np.arange(len(hope))]
