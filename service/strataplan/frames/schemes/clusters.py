"""A draw of clusters by size, and then of units in each: the probabilities, the takes and the variance.

A cluster of M units has the probability p = min(1, k M). With a take t, an ordinary cluster gives min(M, t) units and a
certain one min(M, ⌈k t M⌉), so that nearly every unit has the chance k t. With S² the variance within a cluster,

    V = [a draw by size, of the clusters' totals] + Σ (M²/p) S² (1/take − 1/M)

and nonresponse adds the term of a draw by size, with each unit's overall probability (Kish 1965, chapter 7). Residuals
with the variance s² and an intraclass correlation ρ share an effect with the variance ρ g s² within a cluster, where g
is that of `model.variance`: equal clusters then give that model.

Without the finite population correction, the clusters left to chance count as drawn with replacement, and a certain
cluster as a stratum with no correction.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array

from strataplan.frames.schemes import by_size
from strataplan.frames.schemes.stratum import Delivered, StratumUnits
from strataplan.model.arrays import Floats, Ints, ratio

# A take this little above a whole number is that number, but for rounding error.
_WHOLE_WITHIN = 1e-9


def measure_of(sizes: Floats, min_size: float | None) -> Floats:
    """What the probabilities are proportional to. An empty cluster has no chance."""
    return np.where(sizes > 0, np.maximum(sizes, min_size or 0), 0.0)


def certain_takes(sizes: Floats, chance: Floats | float) -> Floats:
    """The takes that give these clusters' units at least this chance."""
    takes: Floats = np.clip(np.ceil(chance * sizes - _WHOLE_WITHIN), 1, sizes)
    return takes


def stages(sizes: Floats, measure: Floats, count: int, take: float) -> tuple[Floats, Floats]:
    """Each cluster's probability and take. No cluster may be empty."""
    p = by_size.probabilities(measure, count)
    smallest = measure.argmin()
    return p, np.where(p < 1, np.minimum(sizes, take), certain_takes(sizes, p[smallest] / measure[smallest] * take))


@dataclass(frozen=True)
class ClusterStratum:
    """A stratum's clusters that are not empty. Matrices are series × clusters."""

    sizes: Floats
    measure: Floats
    totals: StratumUnits  # the clusters, as the units of the first stage
    unit_cost: Floats
    within: Floats  # what a cluster adds to V, over (M/take − 1) / p
    nonresponse: Floats  # and over 1/p
    if_certain: Floats  # and, beside those, if it is certain
    unit_variance: Floats  # by series: S² over all the stratum's units
    response_rate: float

    @classmethod
    def of(
        cls, rows: StratumUnits, cluster: Ints, units: Floats, cluster_cost: Floats | float, min_size: float | None
    ) -> "ClusterStratum":
        """A row stands for `units` units of its `cluster` that are alike: one, or all. Some row must have a unit."""
        filled = np.flatnonzero(units)
        position = np.unique(cluster[filled], return_inverse=True)[1]
        members = csr_array((units[filled], (position, filled)), shape=(position.max() + 1, len(units)))

        def summed(by_row: Floats) -> Floats:
            sums: Floats = (members @ by_row.T).T
            return sums

        ones = np.ones(len(units))
        sizes, totals, population = summed(ones), summed(rows.values), float(units.sum())
        shared, apart = _split_residuals(rows)
        residual = summed(apart + shared)
        if len(sizes) == 1:
            between, apart = np.zeros_like(totals), residual
        else:
            factor = len(sizes) * (population - 1) / (population * (len(sizes) - 1)) if rows.corrected else 1.0
            between, apart = factor * summed(np.sqrt(shared)) ** 2, summed(apart)

        means, of_row = totals / sizes, np.zeros(len(units), np.intp)
        of_row[filled] = position
        squares = summed((rows.values - means[:, of_row]) ** 2)
        about_mean = squares + sizes * (means - totals.sum(axis=1, keepdims=True) / population) ** 2
        spread = population / max(population - 1, 1) * about_mean + residual
        within, nonresponse = squares * ratio(sizes, sizes - 1) + apart, (1 / rows.response_rate - 1) * spread
        return cls(
            sizes,
            measure_of(sizes, min_size),
            StratumUnits(totals, between + apart, summed(ones * cluster_cost) / sizes, 1.0, rows.corrected),
            summed(ones * rows.cost) / sizes,
            within + nonresponse,
            nonresponse,
            (not rows.corrected) * (between + within),
            spread.sum(axis=1) / population,
            rows.response_rate,
        )

    def delivered(self, option: Ints) -> Delivered:
        count, take = option.tolist()
        p, takes = stages(self.sizes, self.measure, count, take)
        variances = by_size.variances(self.totals, self.measure, count) + self.if_certain @ (p == 1)
        variances += self.nonresponse @ (1 / p) + self.within @ ((self.sizes - takes) / takes / p)
        population, units = float(self.sizes.sum()), math.fsum(p * takes)
        of_clusters, of_units = float(np.sum(p * self.totals.cost)), float(p * takes @ self.unit_cost)
        columns = {
            "clusters": len(p),
            "sampled_clusters": count,
            "certain_clusters": int(np.count_nonzero(p == 1)),
            "take": take,
            "unit_cost": _usual(self.unit_cost, of_units / units),
            "cluster_cost": _usual(np.asarray(self.totals.cost), of_clusters / count),
        }
        unsampled = population / (self.response_rate * units) - self.totals.corrected
        unclustered = population * unsampled * self.unit_variance
        understated = by_size.understated(self.totals, self.measure, count)
        return Delivered(units, of_clusters + of_units, variances, columns, unclustered, understated)


def _split_residuals(rows: StratumUnits) -> tuple[Floats, Floats]:
    """The part of each residual variance that a cluster's units share, and the part that is each unit's own."""
    residual = np.zeros_like(rows.values) if rows.residual_variance is None else rows.residual_variance
    icc = 0.0 if rows.icc is None else rows.icc[:, None]
    per_unit = 1.0 if rows.per_unit is None else rows.per_unit[:, None]
    return icc * per_unit * residual, (1 - icc) * residual


def _usual(costs: Floats, mean: float) -> float:
    """The mean cost of those drawn; free of rounding error where all cost the same."""
    return float(costs[0]) if np.allclose(costs, costs[0], rtol=1e-13, atol=0) else mean
