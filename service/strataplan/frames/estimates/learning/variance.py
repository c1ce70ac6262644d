"""A unit's residual variance, as a function of its expected value m and its predictors.

log v is a bent line in the size log(|m| + floor), with small terms and effects of the predictors. It is fitted to
the squared residuals by their gamma likelihood (Davidian and Carroll 1987), which keeps their mean; a fit to their
logarithms would not. Few records leave it near its prior, a power of m. Many let it follow them at every size.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from strataplan.frames.assurance import kurtosis
from strataplan.frames.estimates.learning.predictors import Covariates
from strataplan.frames.estimates.learning.regression import FLAT_SD, Basis, Regression, expected, regress
from strataplan.frames.estimates.learning.terms import Term, quantiles, small_size
from strataplan.model.arrays import Floats

# The priors. Amounts have variances between m and m². A signed variable's may be a power of a positive predictor.
_POWER, _POWER_SD, _BEND_SD, _PREDICTOR_SD = 1.5, 0.5, 0.4, 0.3
_KNOT_QUANTILES = (0.25, 0.75)
_FLOOR_QUANTILE = 0.05  # of |m|
# Units that were 0 may come to life, but their records would pull log v down without end. So each such record gains
# this share of the mean |residual|, and the floor is at least this share of the mean |m| times their own share.
_LIFT = 0.03
_LEAST_VARIANCE = 1e-16  # as a share of the variable's own
_FIRST_KURTOSIS = 6


@dataclass(frozen=True)
class _Shape:
    floor: float
    median: float  # of the records' sizes, from which the next two are measured
    ends: tuple[float, float]
    knots: Floats
    predictors: Sequence[tuple[Term, tuple[float, float]]]  # each with its least and greatest value

    def terms(self, mean: Floats, units: Covariates) -> list[Floats]:
        """Above the records' range only the power goes on, and below it nothing does."""
        size = np.maximum(np.log(np.abs(mean) + self.floor) - self.median, self.ends[0])
        low, high = self.knots
        bends = np.minimum(size - low, 0), np.clip(size, high, self.ends[1]) - high
        return [size, *bends, *(term.of(units.numbers[term.column].clip(*ends)) for term, ends in self.predictors)]


@dataclass(frozen=True)
class VarianceFunction:
    shape: _Shape
    regression: Regression

    def at(self, mean: Floats, units: Covariates) -> Floats:
        return expected("log", *self.regression.at(self.shape.terms(mean, units), units))

    def without_effects(self, mean: Floats, units: Covariates) -> Floats:
        return expected("log", self.regression.at(self.shape.terms(mean, units), units)[0], np.zeros(1))


def fit_variance(
    records: Covariates, logs: Sequence[Term], y: Floats, mean: Floats, residuals: Floats, weights: Floats, signed: bool
) -> VarianceFunction:
    squares = residuals**2 + (y == 0) * (_LIFT * np.abs(residuals).mean()) ** 2 + _LEAST_VARIANCE
    floor = max(small_size(mean, _FLOOR_QUANTILE), _LIFT * float(np.abs(mean).mean() * np.mean(y == 0)))
    if signed:
        floor = max(floor, float(np.median(np.abs(residuals))))
    size = np.log(np.abs(mean) + floor)
    median = float(quantiles(size, [0.5])[0])
    size -= median
    ranges = [(term, (x.min(), x.max())) for term, x in zip(logs, records.numbers.values(), strict=True)]
    shape = _Shape(floor, median, (size.min(), size.max()), quantiles(size, _KNOT_QUANTILES), ranges)

    power = 0 if signed else _POWER
    sds = [max(_PREDICTOR_SD, term.scale * (signed and least >= 0)) / len(logs) ** 0.5 for term, (least, _) in ranges]
    level = np.log(np.average(squares * np.exp(-power * size), weights=weights))
    priors = [(level, FLAT_SD), (power, _POWER_SD), (0, _BEND_SD), (0, _BEND_SD), *((0, sd) for sd in sds)]
    basis = Basis.of(shape.terms(mean, records), priors, records.count)
    # How much the records count against the priors depends on their tails, which a first fit shows.
    first = regress("log", basis, [], squares, weights, lambda v: (_FIRST_KURTOSIS - 1) * v * v)
    tails = kurtosis(residuals / np.sqrt(first.fitted), weights)
    factors = list(records.factors.values())
    final = regress("log", basis, factors, squares, weights, lambda v: (tails - 1) * v * v, first)
    # A variance is needed as a mean, and doubt about its logarithm raises that.
    effects = [replace(effect, by_level=effect.by_level + effect.doubt / 2) for effect in final.effects]
    return VarianceFunction(shape, replace(final, effects=effects))
