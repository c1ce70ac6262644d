"""The pairs of m clusters and a take of t that a stratum may have: bounds on m, on t, and on their product n."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from strataplan.model import deadline
from strataplan.model.arrays import Bools, Floats, Ints


@dataclass(frozen=True)
class Pairs:
    clusters: Floats
    take: Floats

    @property
    def units(self) -> Floats:
        return self.clusters * self.take

    def __len__(self) -> int:
        return len(self.take)

    def __getitem__(self, places: Any) -> "Pairs":
        return Pairs(self.clusters[places], self.take[places])

    def __setitem__(self, places: Any, others: "Pairs") -> None:
        self.clusters[places], self.take[places] = others.clusters, others.take

    def copy(self) -> "Pairs":
        return Pairs(self.clusters.copy(), self.take.copy())

    def where(self, kept: Bools, others: "Pairs") -> "Pairs":
        return Pairs(np.where(kept, self.clusters, others.clusters), np.where(kept, self.take, others.take))


@dataclass(frozen=True)
class Bounds:
    least_clusters: Floats
    most_clusters: Floats
    least_take: Floats
    most_take: Floats
    least_units: Floats
    most_units: Floats

    def at(self, strata: Ints) -> "Bounds":
        return Bounds(*(bound[strata] for bound in vars(self).values()))

    def tightened(self) -> "Bounds":
        """The same region, with each bound moved in until it touches it. The bounds may become fractions."""
        most_clusters = np.minimum(self.most_clusters, self.most_units / self.least_take)
        most_take = np.minimum(self.most_take, self.most_units / self.least_clusters)
        return Bounds(
            np.maximum(self.least_clusters, self.least_units / self.most_take),
            most_clusters,
            np.maximum(self.least_take, self.least_units / self.most_clusters),
            most_take,
            np.maximum(self.least_units, self.least_clusters * self.least_take),
            np.minimum(self.most_units, self.most_clusters * self.most_take),
        )

    def allow(self, pairs: Pairs) -> Bools:
        clusters, take, units = pairs.clusters, pairs.take, pairs.units
        allowed: Bools = (clusters >= self.least_clusters) & (clusters <= self.most_clusters)
        allowed &= (take >= self.least_take) & (take <= self.most_take)
        return allowed & (units >= self.least_units) & (units <= self.most_units)

    def clusters_at(self, take: Floats) -> tuple[Floats, Floats]:
        """The least and the most clusters that go with this take, in fractions."""
        least = np.maximum(self.least_clusters, self.least_units / take)
        return least, np.minimum(self.most_clusters, self.most_units / take)

    def nearest(self, pairs: Pairs, otherwise: Pairs) -> Pairs:
        """These whole pairs moved within the bounds, by the take first; `otherwise` where no clusters go with it."""
        take = np.clip(pairs.take, np.ceil(self.least_take), np.floor(self.most_take))
        least, most = self.clusters_at(take)
        moved = Pairs(np.clip(pairs.clusters, np.ceil(least), np.floor(most)), take)
        return moved.where(self.allow(moved), otherwise)

    def fullest(self) -> Pairs:
        """The most clusters, each with the most units; where that is too few units, the pair with the most of all.

        The least clusters times the least take must be within the most units.
        """
        clusters = np.minimum(self.most_clusters, self.most_units // np.ceil(self.least_take)) // 1
        fullest = Pairs(clusters, np.minimum(self.most_take, self.most_units // clusters) // 1)
        for stratum in np.flatnonzero(fullest.units < self.least_units).tolist():
            edge = self.edge(stratum)
            best = edge.units.argmax()
            fullest.clusters[stratum], fullest.take[stratum] = edge.clusters[best], edge.take[best]
        return fullest

    def edge(self, stratum: int) -> Pairs:
        """A stratum's pairs in which neither number can grow, from the most clusters down, whatever the least units."""
        deadline.check()
        one = self.at(np.array(stratum))
        # One of two factors is at most the root of their product.
        root = math.isqrt(int(one.most_units)) + 1
        few_clusters = np.arange(math.ceil(one.least_clusters), min(int(one.most_clusters), root) + 1)
        small_takes = np.arange(math.ceil(one.least_take), min(int(one.most_take), root) + 1)
        takes = np.concatenate((small_takes, one.most_units // few_clusters, [one.least_take, one.most_take]))
        takes = np.clip(takes // 1, np.ceil(one.least_take), one.most_take // 1)
        clusters = np.unique(np.minimum(one.most_clusters, np.floor(one.most_units / takes)) // 1)[::-1]
        clusters = clusters[clusters >= one.least_clusters]
        return Pairs(clusters, np.minimum(one.most_take, one.most_units // clusters) // 1)
