"""The options of a stratum of clusters: how many to draw, and the take.

With the clusters in order of size, those shorter than the take come first, then the other ordinary ones, and last the
certain ones. So an option's cost and variances are differences of running sums, but for the certain clusters' takes,
which are rounded up one size at a time.

A free take gives too many options to list. But for one count, the cost never falls and no variance rises as the take
grows, so the cost at a range's first take and the variances at its last bound the whole range. `priced` splits ranges
until those that are left cannot compete (branch and bound; Land and Doig 1960).
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from strataplan.frames.schemes.by_size import SizeTable, of_first, of_others
from strataplan.frames.schemes.clusters import ClusterStratum, certain_takes
from strataplan.frames.schemes.stratum import Delivered, OptionList, Shortlist
from strataplan.model import deadline
from strataplan.model.arrays import Bools, Floats, Ints, runs
from strataplan.model.variance import TOLERANCE

# Two clusters left to chance let a stratum's variance be estimated.
DEFAULT_MIN_CLUSTERS = 2
# Options × certain sizes in one step: a few megabytes.
_BLOCK_CELLS = 1 << 18
_RANGES_IN_STEP, _MOST_PARTS = 2000, 16


@dataclass(frozen=True)
class ClusterBounds:
    min_take: int = 1
    max_take: float = np.inf
    min_clusters: int = DEFAULT_MIN_CLUSTERS  # of those left to chance, unless all are certain
    count: int | None = None  # the only count allowed, or all the clusters if they are fewer
    least_units: float = 0  # expected. It gives way to the other bounds


@dataclass(frozen=True)
class _Counts:
    """The stratum's distinct sizes, ascending, and the first stage of each count."""

    sizes: Floats
    measure: Floats
    rate: Floats  # by count: k
    edge: Ints  # by count: the position of the first certain size

    def short(self, at: Ints, take: Ints) -> Ints:
        """How many sizes are ordinary and taken whole."""
        return np.minimum(np.searchsorted(self.sizes, take, "right"), self.edge[at])

    def of_certain(self, weights: Floats, term: Callable[[Floats, Floats], Floats], at: Ints, take: Ints) -> Floats:
        """Σ weight × term(size, take) over the certain sizes, as rows × options."""
        sums, some = np.zeros((len(weights), len(at))), np.flatnonzero(self.edge[at] < len(self.sizes))
        step = max(_BLOCK_CELLS // int(len(self.sizes) - self.edge[at].min(initial=len(self.sizes) - 1)), 1)
        for first in range(0, len(some), step):
            deadline.check()
            block = some[first : first + step]
            edge, chance = self.edge[at[block]], self.rate[at[block]] * take[block]
            places = np.arange(edge.min(), len(self.sizes))
            sizes = self.sizes[places, None]
            sums[:, block] = weights[:, places] @ (
                term(sizes, certain_takes(sizes, chance)) * (places[:, None] >= edge)
            )
        return sums


class _ExpectedCost:
    """Σ p × take × a cost by unit, for options given as a count's position and a take."""

    def __init__(self, counts: _Counts, cost: Floats) -> None:
        self.counts, self.cost = counts, cost
        self.if_whole, self.by_take = of_first(cost * counts.measure * counts.sizes), of_first(cost * counts.measure)
        self.of_census, self.of_one_each = of_others(cost * counts.sizes), of_others(cost)

    def exact(self, at: Ints, take: Ints) -> Floats:
        certain: Floats = self.counts.of_certain(self.cost[None], lambda _, takes: takes, at, take)[0]
        return self._of_ordinary(at, take) + certain

    def bounds(self, at: Ints, take: Ints) -> tuple[Floats, Floats]:
        """With the certain takes not rounded; and the most that rounding adds."""
        edge, chance = self.counts.edge[at], np.minimum(self.counts.rate[at] * take, 1)
        return self._of_ordinary(at, take) + chance * self.of_census[edge], self.of_one_each[edge] * (chance < 1)

    def _of_ordinary(self, at: Ints, take: Ints) -> Floats:
        short, edge = self.counts.short(at, take), self.counts.edge[at]
        return self.counts.rate[at] * (self.if_whole[short] + take * (self.by_take[edge] - self.by_take[short]))


class _SecondStage:
    """Σ within × (M/take − 1) / p, as series × options."""

    def __init__(self, counts: _Counts, within: Floats) -> None:
        self.counts, self.within, per_measure = counts, within, within / counts.measure
        self.by_size, self.by_one = of_first(per_measure * counts.sizes), of_first(per_measure)
        self.in_all, self.per_size = of_others(within), of_others(within / counts.sizes)

    def exact(self, at: Ints, take: Ints) -> Floats:
        certain = self.counts.of_certain(self.within, lambda sizes, takes: (sizes - takes) / takes, at, take)
        return self._of_ordinary(at, take) + certain

    def bounds(self, at: Ints, take: Ints) -> tuple[Floats, Floats]:
        """With each certain take one too high; and the most that this took off."""
        edge, chance = self.counts.edge[at], np.minimum(self.counts.rate[at] * take, 1)
        unrounded = self.in_all[:, edge] * (1 / chance - 1)
        gain = np.minimum(self.per_size[:, edge] / chance**2, unrounded)
        return self._of_ordinary(at, take) + (unrounded - gain), gain

    def _of_ordinary(self, at: Ints, take: Ints) -> Floats:
        short, edge = self.counts.short(at, take), self.counts.edge[at]
        by_size, by_one = (sums[:, edge] - sums[:, short] for sums in (self.by_size, self.by_one))
        variances: Floats = np.maximum(by_size / take - by_one, 0) / self.counts.rate[at]
        return variances


class ClusterOptions:
    """A `StratumScheme` whose options are [clusters, take]. Its arrays run over the allowed counts."""

    def __init__(self, stratum: ClusterStratum, bounds: ClusterBounds) -> None:
        self.stratum, order, clusters = stratum, np.argsort(stratum.sizes), len(stratum.sizes)
        sizes, starts = np.unique(stratum.sizes[order], return_index=True)
        measure = stratum.measure[order[starts]]

        def by_size(by_cluster: Floats) -> Floats:
            return np.add.reduceat(by_cluster[..., order], starts, axis=-1)

        table = SizeTable.of(stratum.totals, stratum.measure)
        count = np.arange(1, clusters + 1) if bounds.count is None else np.array([min(bounds.count, clusters)])
        left, rate = table.split(count)
        allowed = (count - (clusters - left) >= bounds.min_clusters) | (left == 0) | (bounds.count is not None)
        count, left, rate = count[allowed], left[allowed], np.where(left, rate, 1 / measure[0])[allowed]
        counts = _Counts(sizes, measure, rate, np.searchsorted(starts, left))

        # Past this take, every cluster drawn is taken whole.
        whole = np.where(left == clusters, sizes[-1], np.ceil(1 / rate - TOLERANCE))
        last = np.clip(whole, bounds.min_take, bounds.max_take).astype(np.intp)
        first = np.full(len(count), bounds.min_take)
        units = _ExpectedCost(counts, by_size(np.ones(clusters)))
        least = min(bounds.least_units, units.exact(np.array([len(count) - 1]), last[-1:])[0]) * (1 - TOLERANCE)
        few = np.flatnonzero(count < least)
        first[few] = _first_take(lambda at, take: units.exact(at, take) >= least, few, first[few], last[few])

        kept = first <= last
        self.count, self.first_take, self.last_take = count[kept], first[kept], last[kept]
        self.counts = counts = replace(counts, rate=rate[kept], edge=counts.edge[kept])
        self.cluster_cost, self.first_stage = table.at(self.count)
        self.first_stage += of_first(by_size(stratum.nonresponse) / measure)[:, counts.edge] / counts.rate
        self.first_stage += of_others(by_size(stratum.nonresponse + stratum.if_certain))[:, counts.edge]
        self.unit_cost, self.within = _ExpectedCost(counts, by_size(stratum.unit_cost)), by_size(stratum.within)

    def delivered(self, option: Ints) -> Delivered:
        return self.stratum.delivered(option)

    def fullest(self) -> Ints:
        return np.array([self.count[-1], self.last_take[-1]])

    def grid(self, most: int) -> OptionList:
        """All the options, if they are few; else counts and takes in even ratios, with the ends of each range."""
        lengths = self.last_take - self.first_take + 1
        if lengths.sum(dtype=float) <= most:
            at, place = runs(lengths)
            return self._options(at, self.first_take[at] + place)
        takes = int(min(lengths.max(), max(math.isqrt(most), most // len(lengths), 2)))
        at = np.geomspace(1, len(lengths), max(most // takes, 2)).round().astype(np.intp) - 1
        take = np.geomspace(self.first_take[at], self.last_take[at], takes, axis=1).round().astype(np.intp)
        cheapest = self._cheapest()
        at, take = np.append(at.repeat(takes), cheapest), np.append(take, self.first_take[cheapest])
        return self._options(*np.unique([at, take], axis=1))

    def priced(self, weights: Floats, slack: float, most: int) -> Shortlist:
        second = _SecondStage(self.counts, (weights @ self.within)[None])
        base = self.cluster_cost + weights @ self.first_stage
        at, low, high = np.arange(len(self.count)), self.first_take, self.last_take
        seen, seen_bounds, limit = np.empty((2, 0), np.intp), np.empty((2, 0)), np.inf
        while len(at):
            deadline.check()
            at, take, high = _split(at, low, high)
            (cost, dearer), (variance, gain) = self.unit_cost.bounds(at, take), second.bounds(at, take)
            lower = base[at] + cost + variance[0]
            seen, seen_bounds = (
                np.hstack([seen, [at, take]]),
                np.hstack([seen_bounds, [lower, lower + dearer + gain[0]]]),
            )
            limit = seen_bounds[1].min() + slack
            if seen.shape[1] > most:
                limit = min(limit, np.partition(seen_bounds[1], most)[most])
            near = seen_bounds[0] <= limit
            seen, seen_bounds = seen[:, near], seen_bounds[:, near]
            competes = (take < high) & (base[at] + cost + second.bounds(at, high)[0][0] < limit)
            at, low, high = at[competes], take[competes] + 1, high[competes]
        at, take = seen
        value = base[at] + self.unit_cost.exact(at, take) + second.exact(at, take)[0]
        # Of options that are the same but for their names, the smallest take is the honest one.
        order = np.lexsort((take, value))
        least = float(value[order[0]])
        reach = slack if len(order) <= most else min(slack, value[order[most]] - least)
        best = order[:most][value[order[:most]] <= least + reach]
        return Shortlist(self._options(at[best], take[best]), least, float(reach))

    def _cheapest(self) -> int:
        """The position of the count whose first take costs least."""
        cost, dearer = self.unit_cost.bounds(np.arange(len(self.count)), self.first_take)
        at = np.flatnonzero(self.cluster_cost + cost <= (self.cluster_cost + cost + dearer).min())
        return int(at[(self.cluster_cost[at] + self.unit_cost.exact(at, self.first_take[at])).argmin()])

    def _options(self, at: Ints, take: Ints) -> OptionList:
        cost = self.cluster_cost[at] + self.unit_cost.exact(at, take)
        variances = self.first_stage[:, at] + _SecondStage(self.counts, self.within).exact(at, take)
        return OptionList(np.column_stack([self.count[at], take]), cost, variances)


@dataclass(frozen=True)
class NoClusters:
    """The one option of a stratum whose clusters are all empty."""

    series: int

    def delivered(self, option: Ints) -> Delivered:
        columns = dict.fromkeys(
            ("clusters", "sampled_clusters", "certain_clusters", "take", "unit_cost", "cluster_cost"), 0
        )
        return Delivered(0, 0, np.zeros(self.series), columns, np.zeros(self.series))

    def fullest(self) -> Ints:
        return np.zeros(2, np.intp)

    def grid(self, most: int) -> OptionList:
        return OptionList(self.fullest()[None], np.zeros(1), np.zeros((self.series, 1)))

    def priced(self, weights: Floats, slack: float, most: int) -> Shortlist:
        return Shortlist(self.grid(1), 0, np.inf)


def _split(at: Ints, low: Ints, high: Ints) -> tuple[Ints, Ints, Ints]:
    """Each range in parts of even ratios. Few ranges get many parts, since a step costs much the same."""
    parts = min(max(_RANGES_IN_STEP // len(at), 2), _MOST_PARTS)
    edges = np.ceil(low[:, None] * ((high + 1) / low)[:, None] ** (np.arange(parts + 1) / parts)).astype(np.intp)
    edges[:, -1], edges[:, 1:-1] = high + 1, np.clip(edges[:, 1:-1], low[:, None] + 1, high[:, None] + 1)
    filled = edges[:, 1:] > edges[:, :-1]
    return at[filled.nonzero()[0]], edges[:, :-1][filled], edges[:, 1:][filled] - 1


def _first_take(holds: Callable[[Ints, Ints], Bools], at: Ints, low: Ints, last: Ints) -> Ints:
    """For each count, the first take from `low` at which something holds, and goes on holding; or else `last` + 1."""
    low, high = low.copy(), last + 1
    while len(unsettled := np.flatnonzero(low < high)):
        middle = (low[unsettled] + high[unsettled]) // 2
        held = holds(at[unsettled], middle)
        high[unsettled[held]], low[unsettled[~held]] = middle[held], middle[~held] + 1
    return low
