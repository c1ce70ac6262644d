"""The two-stage problem (Cochran 1977, chapter 10), and the shapes of its answers.

A stratum with m clusters and a take of t has n = m t units, and costs c₁ m + c₂ n. Each row is a variance over its
limit, and is linear in 1/m and 1/n:

    usage_j = base_j + Σ_h A_jh (1/m_h − 1/m°_h) + B_jh (1/n_h − 1/n°_h)

(m°, n°) is the fullest design, from which differences stay accurate near a census. B is never negative. A has the sign
of the intraclass correlation, but A + B/t is never negative at an allowed take, so neither more clusters nor a larger
take can raise a row. One problem is the least cost with every usage at most 1. The other is the least worst usage, the
*level*, within a budget.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from strataplan.model.arrays import (
    Floats,
    Ints,
    Matrix,
    Sparse,
    column_sums,
    dense,
    quickest,
    runs,
    scale_columns,
    sparse,
)
from strataplan.model.variance import term
from strataplan.solvers import duality
from strataplan.solvers.choices.lists import Core, OptionLists
from strataplan.solvers.two_stage.bounds import Bounds, Pairs
from strataplan.solvers.two_stage.priced import PricedPairs

# The entries of rows × pairs that are weighed at once.
_CHUNK_CELLS = 1_000_000


@dataclass(frozen=True)
class PairLists(OptionLists):
    by_clusters: Matrix  # A
    by_units: Matrix  # B, in the same form
    base: Floats
    cluster_cost: Floats
    unit_cost: Floats
    bounds: Bounds  # tightened
    fullest: Pairs

    @classmethod
    def of(
        cls, rows: tuple[Matrix, Matrix], base: Floats, costs: tuple[Floats, Floats], bounds: Bounds, fullest: Pairs
    ) -> "PairLists":
        by_clusters, by_units = (quickest(matrix) for matrix in rows)
        if isinstance(by_clusters, np.ndarray) != isinstance(by_units, np.ndarray):
            by_clusters, by_units = dense(by_clusters), dense(by_units)
        return cls(by_clusters, by_units, base, *costs, bounds, fullest)

    def part(self, rows: Ints, strata: Ints) -> "PairLists":
        matrices = self.by_clusters[rows][:, strata], self.by_units[rows][:, strata]
        costs = self.cluster_cost[strata], self.unit_cost[strata]
        return PairLists.of(matrices, self.base[rows], costs, self.bounds.at(strata), self.fullest[strata])

    @cached_property
    def pattern(self) -> Sparse:
        return sparse(sparse(abs(self.by_clusters) + self.by_units).T)

    @cached_property
    def _entries(self) -> Floats:
        """A and B, at the entries of the pattern."""
        strata, rows = runs(np.diff(self.pattern.indptr))[0], self.pattern.indices
        return np.array([matrix[rows, strata] for matrix in (self.by_clusters, self.by_units) if strata.size])

    @cached_property
    def granularity(self) -> float:
        return duality.granularity(np.concatenate((self.unit_cost, self.cluster_cost[self.cluster_cost > 0])))

    def costs(self, pairs: Pairs, strata: Ints | slice = slice(None)) -> Floats:
        return pairs.clusters * (self.cluster_cost[strata] + self.unit_cost[strata] * pairs.take)

    def terms(self, pairs: Pairs, strata: Ints | slice = slice(None)) -> tuple[Floats, Floats]:
        """What A and B multiply."""
        clusters, take = self.fullest.clusters[strata], self.fullest.take[strata]
        return term(pairs.clusters, clusters), term(pairs.units, clusters * take)

    def usage(self, pairs: Pairs) -> Floats:
        of_clusters, of_units = self.terms(pairs)
        usage: Floats = self.base + self.by_clusters @ of_clusters + self.by_units @ of_units
        return usage

    def usages(self, core: Core) -> Matrix:
        of_clusters, of_units = self.terms(core.picks, core.stratum)
        usage = scale_columns(self.by_clusters[:, core.stratum], of_clusters)
        return usage + scale_columns(self.by_units[:, core.stratum], of_units)

    def changes(self, picks: Pairs, moves: Pairs, prices: Floats) -> tuple[Floats, Callable[[int, slice], Floats]]:
        terms = np.stack([new - old for new, old in zip(self.terms(moves), self.terms(picks), strict=True)], -1)
        priced = terms[..., 0] * (prices @ self.by_clusters) + terms[..., 1] * (prices @ self.by_units)
        return priced, lambda stratum, entries: terms[:, stratum] @ self._entries[:, entries]

    def priced(self, prices: Floats) -> PricedPairs:
        return PricedPairs(self, prices)

    def above(self, picks: Pairs) -> "PairLists":
        bounds = replace(self.bounds, least_clusters=picks.clusters, least_take=picks.take).tightened()
        fullest = bounds.fullest()
        return replace(self, bounds=bounds, fullest=fullest, base=self.usage(fullest))

    def precise_core(self) -> Core:
        """A cap on the units can leave a choice between more clusters and more units, which rows make differently."""
        bounds, fullest = self.bounds, self.fullest
        negative = column_sums(abs(self.by_clusters) - self.by_clusters) > 0
        short = (fullest.units < bounds.most_units) | (fullest.clusters < bounds.most_clusters // 1)
        capped = bounds.most_units < (bounds.most_clusters // 1) * (bounds.most_take // 1)
        clusters, takes = list(fullest.clusters[:, None]), list(fullest.take[:, None])
        for stratum in np.flatnonzero(capped & (short | negative)).tolist():
            edge = bounds.edge(stratum)
            useful = edge.units >= bounds.least_units[stratum]
            if not negative[stratum]:
                # Fewer clusters are then worth having only for more units.
                useful &= np.diff(np.maximum.accumulate(edge.units), prepend=0) > 0
            clusters[stratum], takes[stratum] = edge.clusters[useful], edge.take[useful]
        owner = np.arange(len(takes)).repeat([len(take) for take in takes])
        return Core(owner, Pairs(np.concatenate(clusters), np.concatenate(takes)), np.zeros(len(owner)))

    def least_by_row(self) -> Floats:
        core, least = self.precise_core(), self.base.copy()
        of_clusters, of_units = self.terms(core.picks, core.stratum)
        ends = np.append(core.starts, len(core.stratum))
        for stratum in np.flatnonzero(np.diff(ends) > 1).tolist():
            edge = np.arange(ends[stratum], ends[stratum + 1])
            by_clusters, by_units = (dense(rows[:, [stratum]]) for rows in (self.by_clusters, self.by_units))
            chunks = np.array_split(edge, len(edge) * len(least) // _CHUNK_CELLS + 1)
            gains = [(by_clusters * of_clusters[at] + by_units * of_units[at]).min(axis=1, initial=0) for at in chunks]
            least += np.min(gains, axis=0)
        return least

    def floor(self) -> float:
        """Each row's least usage in fractions, which has the most units."""
        bounds, units = self.bounds, self.bounds.most_units
        many, of_units = self.terms(Pairs(bounds.most_clusters, units / bounds.most_clusters))
        few, _ = self.terms(Pairs(units / bounds.most_take, bounds.most_take))
        positive = (self.by_clusters + abs(self.by_clusters)) / 2
        least = positive @ many + (self.by_clusters - positive) @ few
        return float((self.base + least + self.by_units @ of_units).max(initial=0))


@dataclass(frozen=True)
class Fractional:
    """The optimum in fractions, with the prices that certify it."""

    pairs: Pairs
    objective: float
    gap: float
    prices: Floats
    iterations: int
