"""Lists that are written out. They need be neither convex nor monotone.

The prices are those of the linear relaxation, whose columns are generated as they come to be their strata's best
(Dantzig and Wolfe 1960). Poor prices would only widen the gap.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

import numpy as np
from scipy.sparse import csr_array, hstack

from strataplan.model import deadline
from strataplan.model.arrays import Floats, Ints, Matrix, Sparse, column_sums, runs, sparse
from strataplan.model.variance import TIE
from strataplan.solvers import duality, highs
from strataplan.solvers.choices.descent import Descent
from strataplan.solvers.choices.for_budget import within_budget
from strataplan.solvers.choices.for_limits import within_limits
from strataplan.solvers.choices.lists import Chosen, Core, Cutoff, OptionLists, PricedLists
from strataplan.solvers.choices.milp import by_highs
from strataplan.solvers.effort import Effort

# Of the descent and of the proof. A design may call this search many times, and needs no proof from a `quick` one.
_EFFORTS, _QUICK_EFFORTS = (1.5e5, 1.5e5), (5e4, 0)
# A descent tries so many options of least reduced cost, and those so far along the list from the present one.
_SHORTLIST, _STEPS = 16, np.array([0, -1, 1, -2, 2, -3, 3, -8, 8, -32, 32])[:, None]
# The relaxation takes 5 to 20 rounds to come within this share of its bound.
_MOST_ROUNDS, _AIMED_GAP = 60, 1e-7
# In the relaxation, a unit of the level weighs as much as this many times the dearest choice.
_LEVEL_WEIGHT = 1e4


@dataclass(frozen=True)
class Choices:
    """Stratum h's options, of which it has at least one, are starts[h]:starts[h + 1]. All figures are finite."""

    starts: Ints
    cost: Floats
    usage: Matrix  # rows × options: the option's variance over the row's limit


def least_cost(choices: Choices, extra_seconds: float = 0, quick: bool = False) -> Chosen | None:
    """The cheapest choice that uses no row beyond 1, or None if there is none. Its picks index `choices.cost`."""
    lists = _Listed.of(choices)
    if lists.floor() > 1 + TIE:
        return None
    priced = _relaxed(lists, None)
    start: Ints | None = lists.fullest
    if not lists.meets(lists.fullest):
        if priced.bound(1) > lists.dearest * (1 + TIE):
            return None
        start = Descent(priced, Effort(_EFFORTS[0])).cheapest(1.0)
    if start is None:
        start, _ = by_highs(lists, lists.precise_core(), Cutoff(2 * lists.dearest, 1 + TIE), highs.Stop(solutions=1))
        if start is None or not lists.meets(start):
            deadline.check()
            return None
    chosen = within_limits(priced, start, _QUICK_EFFORTS if quick else _EFFORTS, extra_seconds)
    return replace(chosen, picks=chosen.picks + lists.first)


def least_worst(choices: Choices, budget: float, extra_seconds: float = 0, quick: bool = False) -> Chosen | None:
    """The choice within the budget whose largest usage is least, or None if there is none."""
    lists = _Listed.of(choices)
    if lists.cost(lists.cheapest()) > budget * (1 + TIE):
        return None
    efforts = _QUICK_EFFORTS if quick else _EFFORTS
    chosen = within_budget(_relaxed(lists, budget), budget * (1 + TIE / 2), efforts, extra_seconds)
    return replace(chosen, picks=chosen.picks + lists.first)


class _Listed(OptionLists):
    """A pick is a place in its stratum's list."""

    def __init__(self, counts: Ints, cost: Floats, by_row: Sparse, base: Floats) -> None:
        self.counts, self.option_cost, self.by_row, self.base = counts, cost, by_row, base
        self.first, (self.stratum, self.place) = counts.cumsum() - counts, runs(counts)
        self.by_option = sparse(by_row.T)
        self.fullest = self.least_of(self.by_option @ np.ones(len(base)))[0]
        self.dearest = float(np.maximum.reduceat(cost, self.first).sum())

    @classmethod
    def of(cls, choices: Choices) -> "_Listed":
        by_row = sparse(choices.usage) if choices.usage.shape[0] else csr_array((1, len(choices.cost)))
        return cls(np.diff(choices.starts), choices.cost, by_row.sorted_indices(), np.zeros(by_row.shape[0]))

    def least_of(self, values: Floats) -> tuple[Ints, Floats]:
        least = np.minimum.reduceat(values, self.first)
        ties = np.flatnonzero(values == least.repeat(self.counts))
        return ties[ties.searchsorted(self.first)] - self.first, least

    @cached_property
    def _entry_starts(self) -> Ints:
        """Rows × strata, and one more: where the stratum's entries in the row begin."""
        indices, edges = self.by_row.indices, np.append(self.first, len(self.place))
        return np.array([at + indices[at:end].searchsorted(edges) for at, end in pairwise(self.by_row.indptr)])

    @cached_property
    def pattern(self) -> Sparse:
        return sparse(np.sign(np.diff(self._entry_starts).T).astype(float))

    @cached_property
    def granularity(self) -> float:
        paid = self.option_cost[self.option_cost > 0]
        return duality.granularity(paid) if paid.size else 0.0

    def least_by_row(self) -> Floats:
        rows, strata = np.nonzero(stored := np.diff(self._entry_starts))
        least = np.minimum.reduceat(self.by_row.data, self._entry_starts[rows, strata])
        return self.base + np.bincount(rows, least * (stored[rows, strata] == self.counts[strata]), len(self.base))

    def costs(self, picks: Ints, strata: Ints | slice = slice(None)) -> Floats:
        costs: Floats = self.option_cost[self.first[strata] + picks]
        return costs

    def usages(self, core: Core) -> Matrix:
        return sparse(self.by_option[self.first[core.stratum] + core.picks].T)

    def usage(self, picks: Ints) -> Floats:
        ends, options = self.by_option.indptr, self.first + picks
        owner, place = runs(ends[options + 1] - ends[options])
        entries = ends[options][owner] + place
        return self.base + np.bincount(self.by_option.indices[entries], self.by_option.data[entries], len(self.base))

    def changes(self, picks: Ints, moves: Ints, prices: Floats) -> tuple[Floats, Callable[[int, slice], Floats]]:
        listed = self.by_option[(self.first + moves).ravel()]
        priced = (listed @ prices).reshape(moves.shape)
        options = np.arange(moves.size).reshape(moves.shape)[:, runs(np.diff(self.pattern.indptr))[0]]
        rows = np.tile(self.pattern.indices, len(moves))
        usage = listed[options.ravel(), rows].reshape(options.shape) if rows.size else options
        return priced - priced[0], lambda _, entries: usage[:, entries] - usage[0, entries]

    def priced(self, prices: Floats) -> "_PricedListed":
        return _PricedListed(self, prices)

    def part(self, rows: Ints, strata: Ints) -> "_Listed":
        if len(strata) == len(self.counts) and len(rows) == len(self.base):
            return self
        owner, place = runs(self.counts[strata])
        options = self.first[strata][owner] + place
        by_row = sparse(self.by_option[options].T)[rows]
        return _Listed(self.counts[strata], self.option_cost[options], by_row, self.base[rows])

    def _against(self, picks: Ints) -> Sparse:
        """Options × rows: how far each option's usage passes that of its stratum's pick."""
        return self.by_option - self.by_option[(self.first + picks).repeat(self.counts)]

    def above(self, picks: Ints) -> "_Listed":
        harmful = column_sums((self._against(picks) > 0).T) > 0
        return _Listed(self.counts, np.where(harmful, np.inf, self.option_cost), self.by_row, self.base)

    def precise_core(self) -> Core:
        kept = (column_sums((self._against(self.fullest) < 0).T) > 0) | (self.place == self.fullest[self.stratum])
        return Core(self.stratum[kept], self.place[kept], np.zeros(np.count_nonzero(kept)))


class _PricedListed(PricedLists):
    lists: _Listed

    def __init__(self, lists: _Listed, prices: Floats) -> None:
        self.lists, self.prices, self.values = lists, prices, lists.option_cost + lists.by_option @ prices

    @cached_property
    def least(self) -> tuple[Ints, Floats]:
        return self.lists.least_of(self.values)

    @cached_property
    def _shortlist(self) -> Ints:
        by_stratum = np.split(self.values, self.lists.first[1:])
        return np.array([np.resize(v.argpartition(min(_SHORTLIST, len(v) - 1)), _SHORTLIST) for v in by_stratum]).T

    def neighbours(self, picks: Ints) -> Ints:
        return np.vstack((np.clip(picks + _STEPS, 0, self.lists.counts - 1), self._shortlist, self.lists.fullest))

    def core(self, gap: float, most: int) -> Core | None:
        lists, least = self.lists, self.least[1]
        reduced = self.values - least.repeat(lists.counts)
        kept = np.flatnonzero(reduced <= gap + TIE * float(least.sum()))
        return Core(lists.stratum[kept], lists.place[kept], reduced[kept]) if len(kept) <= most else None


def _relaxed(lists: _Listed, budget: float | None) -> _PricedListed:
    """The lists at the prices of the relaxation: the least cost, with a heavy charge on any level above 1 or else 0."""
    rows, strata, money = len(lists.base), len(lists.counts), (lists.dearest or 1.0) / len(lists.counts)
    charge, level = _LEVEL_WEIGHT * strata, float(budget is None)
    # The rows' usage, the cost, and one option from each stratum.
    limits = np.concatenate((np.full(rows, level), [math.inf if budget is None else budget / money], np.ones(strata)))
    master = highs.Master(np.append(np.full(rows + 1, -math.inf), np.ones(strata)), limits)
    master.add(np.array([charge]), csr_array(-1.0 * (np.arange(len(limits)) < rows)[None]))
    entered, prices = np.zeros(len(lists.place), bool), np.full(rows, money * strata / rows)
    fresh = np.unique(lists.first + np.array([lists.cheapest(), lists.fullest, lists.priced(prices).best]))
    for _ in range(_MOST_ROUNDS):
        entered[fresh], cost = True, lists.option_cost[fresh] / money
        one_each = csr_array((np.ones(len(fresh)), (np.arange(len(fresh)), lists.stratum[fresh])), (len(fresh), strata))
        master.add(cost, sparse(hstack([lists.by_option[fresh], csr_array(cost[:, None]), one_each])))
        if (duals := master.duals()) is None:
            break
        # A budget's price scales all the others.
        scale = money / (1 - duals[rows])
        prices = np.maximum(-duals[:rows] * scale, 0)
        best, least = lists.priced(prices).least
        fresh = (lists.first + best)[~entered[lists.first + best]]
        if not fresh.size or (duals[rows + 1 :] * scale - least).sum() <= _AIMED_GAP * least.sum():
            break
    return lists.priced(prices if budget is None or prices.any() else prices + money)
