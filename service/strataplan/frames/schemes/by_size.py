"""A draw with probabilities p proportional to size: the probabilities, the draws, and the variance of a total.

With d = p (1 − p) and K units that are left to chance (Hájek 1964), expected values z and residual variances v give

    V = K / (K − 1) Σ d (z/p − A)² + Σ v (1/p − 1),    A = Σ d z/p ÷ Σ d

Respondents take over the weight of the others drawn in their stratum, so a response rate r adds

    (1/r − 1) [N / (N − 1) Σ (z − z̄)²/p + Σ v/p]

Units of size 0 are left out, of N and z̄ too. Without the finite population correction, the units left to chance
count as drawn with replacement: d = p, and their residuals add v/p. Sorting earns no credit.
"""

from dataclasses import dataclass

import numpy as np

from strataplan.frames.schemes.pool import Listing, Pool
from strataplan.frames.schemes.ranking import Ranking
from strataplan.frames.schemes.stratum import StratumUnits
from strataplan.model.arrays import Floats, Ints, ratio

# A probability this near to 1 is 1 but for the rounding of a sum, as with sizes of 0.3, 0.1 and 0.2 for n = 2.
_NEARLY_ONE = 1 - 1e-12
# Hájek's variance is off by about the largest share of Σ d that one unit has. Below this, that is not worked out.
_SLIGHT_SHARE = 0.02
# A share of the finer weights that is as good as 1, while 1 − it keeps its digits.
_GREATEST_SHARE = 1 - 1e-6


def probabilities(size: Floats, count: int) -> Floats:
    """They add up to `count`: 1 for the units that reach it, and proportional to size for the rest."""
    if count >= np.count_nonzero(size):
        return (size > 0).astype(float)
    if count == 0:
        return np.zeros(len(size))
    # Sums run in an order that the values fix, never the rows.
    ascending = np.sort(size)
    # Entry k speaks of the (k + 1)th largest unit, once the k larger ones are certain.
    largest, rest = ascending[::-1][:count], ascending.cumsum()[::-1][:count]
    reaches = (count - np.arange(count)) * largest >= _NEARLY_ONE * rest
    # The last place stays open, or the units that are left would have no chance at all.
    reaches[-1] = False
    certain = int(reaches.argmin())
    return np.where(size > largest[certain], 1.0, np.minimum((count - certain) * size / rest[certain], _NEARLY_ONE))


@dataclass(frozen=True)
class PassingSteps:
    """The certain units, and those of a list at which the cumulated probabilities pass start + k (Madow 1949)."""

    certain: Listing
    others: Listing
    count: int  # of the others
    size: Floats  # by row of the frame

    def pick(self, pool: Pool, start: float) -> Ints:
        certain, listed = self.certain.in_order(pool), self.others.in_order(pool)
        if self.count == 0:
            return certain
        steps, cumulated = np.arange(self.count), self.size[listed].cumsum()
        positions = (cumulated * self.count).searchsorted((start + steps) * cumulated[-1], side="right")
        # Rounding must neither hit a unit twice nor run off the end.
        positions = np.minimum(np.maximum.accumulate(positions - steps), len(listed) - self.count) + steps
        return np.concatenate((certain, listed[positions]))


@dataclass(frozen=True)
class SmallestKeys:
    """The certain units, and the others that rank first."""

    certain: Ints
    others: Ints
    count: int  # of the others
    probability: Floats  # of each of them
    ranking: Ranking

    def pick(self, pool: Pool, start: float) -> Ints:
        keys = self.ranking.keys(pool.numbers[self.others], self.probability)
        return np.concatenate((pool.first(self.certain), pool.first(self.others, self.count, keys)))


def variances(units: StratumUnits, size: Floats, count: int) -> Floats:
    """By series. With no sample it is infinite for a series that varies, as in a simple draw."""
    rows = np.flatnonzero(size)
    values, residual = _among(units, rows)
    if count == 0:
        return _unsampled(values, residual)
    p = probabilities(size[rows], count)
    variance = _nonresponse(values, residual, units.response_rate) @ (1 / p)
    if (by_chance := p < 1).any():
        p = p[by_chance]
        variance += _hajek(values[:, by_chance] / p, p * (1 - units.corrected * p))
        variance += residual[:, by_chance] @ (1 / p - units.corrected)
    return variance


def understated(units: StratumUnits, size: Floats, count: int) -> Floats:
    """By series, what a finer approximation adds to `variances`. It matters where little is left to chance.

    In any draw, a unit's own (z/p)² enters V with the factor d. Weights b in place of K d / (K − 1) give just that if
    b − b²/Σb = d (Deville and Tillé 2005), and are exact for a draw that takes one unit or leaves out one.
    """
    p = probabilities(size, count)
    rows = np.flatnonzero((p > 0) & (p < 1))
    d = p[rows] * (1 - p[rows])
    if not units.corrected or not len(d) or d.max() < _SLIGHT_SHARE * d.sum():
        return np.zeros(len(units.values))
    expanded = units.values[:, rows] / p[rows]
    return _squares(expanded, _exact_on_diagonal(d)) - _hajek(expanded, d)


def _exact_on_diagonal(d: Floats) -> Floats:
    """Each share s of Σ b has s (1 − s) = d / Σ b. Only the largest can pass a half, and it fixes the others."""
    from scipy.optimize import brentq  # noqa: PLC0415 (slow to import)

    top = d.argmax()

    def shares(largest: float) -> Floats:
        product = d / d[top] * largest * (1 - largest)
        found: Floats = 2 * product / (1 + np.sqrt(np.maximum(1 - 4 * product, 0)))
        found[top] = largest
        return found

    def excess(largest: float) -> float:
        return float(shares(largest).sum() - 1)

    # As with two units, the others' d may add up to no more than the largest: then its share tends to 1.
    largest = brentq(excess, 0, _GREATEST_SHARE) if excess(_GREATEST_SHARE) > 0 else _GREATEST_SHARE
    weights: Floats = shares(largest) * d[top] / (largest * (1 - largest))
    return weights


def _hajek(expanded: Floats, d: Floats) -> Floats:
    return len(d) / (len(d) - 1) * _squares(expanded, d)


def _squares(expanded: Floats, weights: Floats) -> Floats:
    sums: Floats = (expanded - (expanded @ weights / weights.sum())[:, None]) ** 2 @ weights
    return sums


@dataclass(frozen=True)
class _Scatter:
    """Entry m speaks of the first m units: their weight, and by series their weighted mean and sum of squares about it.

    The squares are summed one update at a time (West 1979), so none is lost to cancellation.
    """

    weight: Floats
    mean: Floats
    squares: Floats

    @classmethod
    def of(cls, values: Floats, weights: Floats) -> "_Scatter":
        weight = of_first(weights)
        inverse = ratio(1.0, weight)
        mean = of_first(values * weights) * inverse
        return cls(weight, mean, of_first((values - mean[:, :-1]) ** 2 * (weights * (weight[:-1] * inverse[1:]))))


@dataclass(frozen=True)
class SizeTable:
    """The cost and `variances` of any count, each in a time that the stratum's size hardly changes.

    The m smallest units are left to chance, with p = k x for a size x. So each sum in V is one over the first m units
    or over the others, and Σ d (z/p − A)² is the scatter of z/x under the weights x − k x², divided by k.
    """

    certain_from: Floats  # for the largest unit, the next and so on: the count at which it becomes certain
    corrected: bool
    largest: Floats  # by m, as is the last axis of the sums below
    by_size: _Scatter
    by_square: _Scatter
    over_rate: Floats  # the terms in 1/p, times k
    fixed: Floats  # and those free of p
    cost_by_rate: Floats
    fixed_cost: Floats
    unsampled: Floats

    @classmethod
    def of(cls, units: StratumUnits, size: Floats) -> "SizeTable":
        rows = np.argsort(size)[len(size) - np.count_nonzero(size) :]
        x, cost = size[rows], np.broadcast_to(units.cost, len(size))[rows]
        values, residual = _among(units, rows)
        nonresponse, per_size = _nonresponse(values, residual, units.response_rate), values / x
        return cls(
            np.maximum.accumulate(np.arange(len(x)) + _NEARLY_ONE * (x.cumsum() / x)[::-1]),
            units.corrected,
            np.append(0, x),
            _Scatter.of(per_size, x),
            _Scatter.of(per_size, x * x),
            of_first((nonresponse + residual) / x),
            of_others(nonresponse) - units.corrected * of_first(residual),
            of_first(cost * x),
            of_others(cost),
            _unsampled(values, residual),
        )

    def split(self, counts: Ints) -> tuple[Ints, Floats]:
        """For each count, m and k. No count may pass the number of positive sizes."""
        population = len(self.certain_from)
        certain = np.clip(np.searchsorted(self.certain_from, counts, "right"), 0, np.maximum(counts - 1, 0))
        certain[counts == population] = population
        left = population - certain
        rate = ratio(counts - certain, self.by_size.weight[left])
        return left, np.minimum(rate, ratio(_NEARLY_ONE, self.largest[left]))

    def at(self, counts: Ints) -> tuple[Floats, Floats]:
        """The expected cost by count, and the variances as series × counts."""
        (left, rate), first, second = self.split(counts), self.by_size, self.by_square
        total = first.weight[left]
        scatter = first.squares[:, left]
        if self.corrected:
            removed, apart = rate * second.weight[left], first.mean[:, left] - second.mean[:, left]
            scatter = scatter - rate * second.squares[:, left] - ratio(removed, total - removed) * total * apart**2
        varying = ratio(left, left - 1) * np.maximum(scatter, 0) + self.over_rate[:, left]
        variance = np.maximum(varying * ratio(1.0, rate) + self.fixed[:, left], 0)
        variance[:, counts == 0] = self.unsampled[:, None]
        return rate * self.cost_by_rate[left] + self.fixed_cost[left], variance


def _among(units: StratumUnits, rows: Ints) -> tuple[Floats, Floats]:
    values = units.values[:, rows]
    return values, np.zeros_like(values) if units.residual_variance is None else units.residual_variance[:, rows]


def _nonresponse(values: Floats, residual: Floats, rate: float) -> Floats:
    """What each unit adds to V, times its p."""
    population = values.shape[1]
    if rate == 1 or not population:
        return np.zeros_like(values)
    squares = (values - values.mean(axis=1, keepdims=True)) ** 2
    added: Floats = (1 / rate - 1) * (population / max(population - 1, 1) * squares + residual)
    return added


def _unsampled(values: Floats, residual: Floats) -> Floats:
    return np.where((values != values[:, :1]).any(axis=1) | residual.any(axis=1), np.inf, 0.0)


def of_first(terms: Floats) -> Floats:
    """Entry m of the last axis is the sum of the first m terms."""
    sums = np.zeros((*terms.shape[:-1], terms.shape[-1] + 1))
    np.cumsum(terms, axis=-1, out=sums[..., 1:])
    return sums


def of_others(terms: Floats) -> Floats:
    return of_first(terms[..., ::-1])[..., ::-1]
