"""The problem with its rows priced into the cost, which then splits by stratum.

With a price λ_j ≥ 0 for each row, α = λ A and β = λ B, a stratum's pair has the *value*

    c₁ m + c₂ n + α (1/m − 1/m°) + β (1/n − 1/n°)

At a fixed take the value is the one-stage c m + w/m, with c = c₁ + c₂ t and w = α + β/t, whose best m has a closed
form. The value is convex in (1/m, 1/n), and t is their ratio, so the takes that come within any amount of the least
make one interval. Bisection finds its ends.
"""

from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from strataplan.model.arrays import Floats, Ints, ratio, runs
from strataplan.model.variance import TIE
from strataplan.solvers import duality
from strataplan.solvers.choices.lists import Core, PricedLists, replaced
from strataplan.solvers.two_stage.bounds import Pairs

if TYPE_CHECKING:
    from strataplan.solvers.two_stage.problem import PairLists

# The takes that are tried at once, over all strata: some tens of megabytes.
_MOST_TAKES = 400_000
# However many strata there are, each may try this many on either side of its fractional take.
_LEAST_WIDTH = 2
_STEPS = np.array([[-1], [1], [-2], [2]])
# A long stride, as a share of the clusters or the take, for samples so large that single steps would be slow.
_STRIDE = 1 / 16


class PricedPairs(PricedLists):
    lists: "PairLists"

    def __init__(self, problem: "PairLists", prices: Floats) -> None:
        self.lists, self.prices = problem, prices
        self.alpha: Floats = prices @ problem.by_clusters
        self.beta: Floats = prices @ problem.by_units
        self._all = np.arange(len(self.alpha))

    def values(self, pairs: Pairs, strata: Ints | slice = slice(None)) -> Floats:
        of_clusters, of_units = self.lists.terms(pairs, strata)
        return self.lists.costs(pairs, strata) + self.alpha[strata] * of_clusters + self.beta[strata] * of_units

    @cached_property
    def fractional(self) -> Pairs:
        """Clusters and units are best apart, unless that breaks a bound on the take. Then the best pair is on it."""
        problem, bounds = self.lists, self.lists.bounds
        wanted = np.sqrt(ratio(np.maximum(self.alpha, 0), problem.cluster_cost, np.inf))
        clusters = np.clip(np.where(self.alpha > 0, wanted, 0), bounds.least_clusters, bounds.most_clusters)
        free = duality.best_real(self.beta, problem.unit_cost, bounds.least_units, bounds.most_units) / clusters
        take = np.clip(free, bounds.least_take, bounds.most_take)
        return Pairs(np.where(take == free, clusters, self._at_take(take).clusters), take)

    @cached_property
    def least(self) -> tuple[Pairs, Floats]:
        """Each stratum's best whole pair, and a value that no whole pair beats: its own, unless too many takes tie."""
        fractional, fullest = self.fractional, self.lists.fullest
        near = self.lists.bounds.nearest(Pairs(fractional.clusters.round(), fractional.take.round()), fullest)
        first, last = self._takes_within(self.values(near))
        width = max(_MOST_TAKES // (2 * len(first)), _LEAST_WIDTH)
        start, end = np.maximum(first, fractional.take // 1 - width), np.minimum(last, fractional.take // 1 + width)
        stratum, place = runs(np.maximum(end - start + 1, 0).astype(np.intp))
        tried, values = self._whole_at_take(start[stratum] + place, stratum)
        least = self.values(near)
        np.minimum.at(least, stratum, values)
        # Of equal pairs the one with the smallest take is written last, and stays.
        ties = np.flatnonzero(values == least[stratum])[::-1]
        best = replaced(near, stratum[ties], tried[ties])
        for untried, take in (start > first, start - 1), (end < last, end + 1):
            beyond = self.values(self._at_take(np.where(untried, take, fractional.take)))
            least = np.where(untried, np.minimum(least, beyond), least)
        return best, least

    def neighbours(self, picks: Pairs) -> Pairs:
        """One number steps; the other stays, or keeps about the same units."""
        stepped, partners = [], []
        for stepping, other in (picks.clusters, picks.take), (picks.take, picks.clusters):
            stride = np.maximum(np.ceil(stepping * _STRIDE), 3)
            moved = np.maximum(np.vstack((stepping + _STEPS, stepping - stride, stepping + stride)), 1)
            even = np.floor(picks.units / moved)
            stepped.append(np.tile(moved, (3, 1)))
            partners.append(np.vstack((np.broadcast_to(other, even.shape), even, even + 1)))
        clusters = np.vstack((picks.clusters, stepped[0], partners[1]))
        moves = Pairs(clusters, np.vstack((picks.take, partners[0], stepped[1])))
        return moves.where(self.lists.bounds.allow(moves), picks)

    def core(self, gap: float, most: int) -> Core | None:
        best, least = self.least
        ceiling = np.maximum(least + gap, self.values(best)) + TIE * float(np.abs(least).sum())
        first, last = self._takes_within(ceiling)
        first, last = np.minimum(first, best.take), np.maximum(last, best.take)
        if (last - first + 1).sum() > max(_MOST_TAKES, most):
            return None
        stratum, place = runs((last - first + 1).astype(np.intp))
        tried, values = self._whole_at_take(first[stratum] + place, stratum)
        kept = np.flatnonzero(values <= ceiling[stratum])
        stratum, tried, spare = stratum[kept], tried[kept], ceiling[stratum[kept]] - values[kept]
        weight, cost, lower, upper = self._one_stage(tried.take, stratum)
        fewest, greatest = duality.window(weight, cost, tried.clusters, spare, np.ceil(lower), np.floor(upper))
        if (greatest - fewest + 1).sum() > most:
            return None
        owner, place = runs((greatest - fewest + 1).astype(np.intp))
        pairs, stratum = Pairs(fewest[owner] + place, tried.take[owner]), stratum[owner]
        return Core(stratum, pairs, self.values(pairs, stratum) - least[stratum])

    def _one_stage(self, take: Floats, strata: Ints) -> tuple[Floats, Floats, Floats, Floats]:
        """The weight, cost and bounds of the clusters, at this take."""
        problem = self.lists
        weight = np.maximum(self.alpha[strata] + self.beta[strata] / take, 0)
        cost = problem.cluster_cost[strata] + problem.unit_cost[strata] * take
        bounds = problem.bounds if strata is self._all else problem.bounds.at(strata)
        return weight, cost, *bounds.clusters_at(take)

    def _at_take(self, take: Floats) -> Pairs:
        return Pairs(duality.best_real(*self._one_stage(take, self._all)), take)

    def _whole_at_take(self, take: Floats, strata: Ints) -> tuple[Pairs, Floats]:
        """The best whole clusters and their value, which is infinite where none go with the take."""
        weight, cost, lower, upper = self._one_stage(take, strata)
        lower, upper = np.ceil(lower), np.floor(upper)
        pairs = Pairs(np.maximum(duality.best_whole(weight, cost, lower, upper), 1), take)
        return pairs, np.where(lower <= upper, self.values(pairs, strata), np.inf)

    def _takes_within(self, ceiling: Floats) -> tuple[Floats, Floats]:
        """The first and last whole take at which fractional clusters have a value within the ceiling."""
        bounds, centre = self.lists.bounds, self.fractional.take
        first = self._furthest_take(np.ceil(centre), np.ceil(bounds.least_take) - 1, ceiling)
        return first, self._furthest_take(np.floor(centre), np.floor(bounds.most_take) + 1, ceiling)

    def _furthest_take(self, inside: Floats, outside: Floats, ceiling: Floats) -> Floats:
        while (wide := np.abs(outside - inside) > 1).any():
            middle = np.where(wide, (inside + outside) // 2, self.fractional.take)
            within = self.values(self._at_take(middle)) <= ceiling + TIE * np.abs(ceiling)
            inside, outside = np.where(wide & within, middle, inside), np.where(wide & ~within, middle, outside)
        return inside
