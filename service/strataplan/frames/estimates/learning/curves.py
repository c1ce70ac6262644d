"""One variable's expected value and residual variance as functions of the predictors, from complete records.

Several forms are fitted to the mean, each in turn with its variance. The residuals are those of each record left out of
its own fit, so the variance holds the error of the fit too. The form that is kept has the least Σ w (e²/σ + σ): the
variance that a sample in proportion to σ would deliver, plus its size. Only the true σ makes that least.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from strataplan.frames.assurance import effective_records, kurtosis
from strataplan.frames.estimates.learning.predictors import Covariates
from strataplan.frames.estimates.learning.regression import FLAT_SD, Basis, Link, Regression, expected, regress, slopes
from strataplan.frames.estimates.learning.terms import Term, spread, terms_of
from strataplan.frames.estimates.learning.variance import VarianceFunction, fit_variance
from strataplan.model.arrays import Floats

# The priors of a slope and of a change of slope, in standard deviations of the variable for one of the predictor.
_SLOPE_SD, _BEND_SD = 1.0, 0.5
_LOG_ODDS_SD, _LOG_ODDS_INTERCEPT_SD = 1.5, 5
_RECORDS_TO_BEND = 50
_NEGATIVE_SHARE = 0.02  # of Σ |y|; a few refunds do not make an amount a signed variable
# A design samples in proportion to σ, so a record matters as w σ. Its weight is tilted by the greatest of these powers
# of σ that keeps a share of the effective records.
_TILTS, _KEPT_SHARE = (0.75, 0.5, 0.25, 0), 1 / 3
_MOST_ALLOWANCE = 1.5
_LEAST_CHANCE = 1e-6


@dataclass(frozen=True)
class Curve:
    """The regressions and arrays are in units of `scale`."""

    scale: float
    terms: Sequence[Term]
    regression: Regression
    variance: VarianceFunction | None  # None for yes and no
    fitted: Floats  # by record, as are the rest
    residuals: Floats
    variances: Floats
    weights: Floats  # tilted; they add up to their effective number

    @property
    def standardised(self) -> Floats:
        standardised: Floats = self.residuals / np.sqrt(self.variances)
        return standardised

    @cached_property
    def tails(self) -> float:
        return kurtosis(self.standardised, self.weights)

    @property
    def allowance(self) -> float:
        """Records flatter the variances that were fitted to them, by about (κ − 1)/2m for each parameter."""
        parameters = 0 if self.variance is None else self.variance.regression.leverage.sum()
        return min(1 + float(parameters * (self.tails - 1) / (2 * self.weights.sum())), _MOST_ALLOWANCE)

    def loss(self, weights: Floats) -> float:
        """On the scale of a deviance."""
        if self.variance is None:
            return float(-2 * weights @ np.log(np.maximum(1 - np.abs(self.residuals), _LEAST_CHANCE)))
        return float(2 * weights.sum() * np.log(weights @ (np.sqrt(self.variances) * (1 + self.standardised**2))))

    def at(self, units: Covariates) -> tuple[Floats, Floats]:
        """Each unit's expected value and residual variance."""
        link = self.regression.link
        total, shift = self.regression.at([term.of(units.numbers[term.column]) for term in self.terms], units)
        mean = _bounded(link, expected(link, total, shift))
        if self.variance is None:
            return mean, mean * (1 - mean)
        variance = self.variance.at(mean, units) * self.allowance
        for factor, effects in zip(units.factors.values(), self.regression.effects, strict=True):
            if effects.unseen.any():
                variance += (effects.doubt * effects.unseen)[factor.codes] * slopes(link, mean, shift)[1] ** 2
        return mean * self.scale, variance * self.scale**2


def fit(records: Covariates, y: Floats, weights: Floats, yes_no: bool) -> Curve:
    weights = _normalised(weights)
    fitter = _Fitter(records, y, weights, yes_no)
    forms: list[tuple[Link, bool]] = [("log", True), ("scaled", False), ("scaled", True)]
    if yes_no or fitter.signed:
        forms = [("logit" if yes_no else "identity", logged) for logged in (False, True)]
    first = None if yes_no else fitter.rough()
    curves = [
        (fitter.curve(link, logged, False, first), logged) for link, logged in forms[: 3 if records.numbers else 1]
    ]
    best, logged = min(curves, key=lambda pair: pair[0].loss(weights))
    if not records.numbers or records.count < _RECORDS_TO_BEND:
        return best
    bent = fitter.curve(best.regression.link, logged, True, None if yes_no else best)
    # Long tails make the loss noisy, and the simpler form is the safer beyond the records.
    return bent if bent.loss(weights) < best.loss(weights) - best.tails / 2 else best


def _normalised(weights: Floats) -> Floats:
    normalised: Floats = weights * (effective_records(weights) / weights.sum())
    return normalised


def _tilted(weights: Floats, variances: Floats) -> Floats:
    choices = [_normalised(weights * variances ** (power / 2)) for power in _TILTS]
    most = max(choice.sum() for choice in choices)
    return next(choice for choice in choices if choice.sum() >= _KEPT_SHARE * most)


def _bounded(link: Link, mean: Floats) -> Floats:
    return np.maximum(mean, 0) if link == "scaled" else mean


class _Fitter:
    def __init__(self, records: Covariates, y: Floats, weights: Floats, yes_no: bool) -> None:
        self.records, self.weights, self.factors = records, weights, list(records.factors.values())
        self.scale = 1.0 if yes_no else spread(y, weights)
        self.y = y / self.scale
        self.average = float(np.average(self.y, weights=weights))
        self.signed = bool(weights @ np.maximum(-y, 0) > _NEGATIVE_SHARE * (weights @ np.abs(y)))
        self.logs = terms_of(records, weights, logged=True)

    def basis(self, link: Link, terms: Sequence[Term]) -> Basis:
        if link == "logit":
            intercept, unit = (0.0, float(_LOG_ODDS_INTERCEPT_SD)), _LOG_ODDS_SD
        elif link == "log":
            intercept, unit = (np.log(self.average), FLAT_SD), np.log1p(1 / self.average)
        else:
            intercept, unit = (self.average, FLAT_SD), 1
        priors = [intercept, *((0, unit * (_SLOPE_SD if term.knot is None else _BEND_SD)) for term in terms)]
        return Basis.of([term.of(self.records.numbers[term.column]) for term in terms], priors, len(self.y))

    def rough(self) -> Curve:
        """A start that needs no variances: least squares, or for amounts Poisson's likelihood, which has one peak."""
        link: Link = "identity" if self.signed else "log"
        variance = np.ones_like if self.signed else lambda mean: mean / (2 * self.average)
        regression = regress(link, self.basis(link, self.logs), self.factors, self.y, self.weights, variance)
        return self._with_variance(self.logs, regression, self.weights)

    def curve(self, link: Link, logged: bool, bent: bool, guide: Curve | None) -> Curve:
        """Its records are first weighted by the variances of `guide`, and then by its own."""
        terms = terms_of(self.records, self.weights, logged, bent)
        if guide is None:
            return self._chances(terms)
        basis, regression = self.basis(link, terms), None
        for _ in range(2):
            usual, variance = self._working(guide)
            weights = _tilted(self.weights, usual)
            regression = regress(link, basis, self.factors, self.y, weights, variance, regression)
            guide = self._with_variance(terms, regression, _tilted(self.weights, guide.variances))
        return guide

    def _working(self, guide: Curve) -> tuple[Floats, Callable[[Floats], Floats]]:
        """Each record's variance in a usual cell, and as its mean moves from there.

        Were a cell's weight to rest on its own records, the high cells would count for less and pass for noise.
        """
        assert guide.variance is not None
        base = _bounded(guide.regression.link, guide.regression.without_effects)
        usual = guide.variance.without_effects(base, self.records) * (1 - guide.regression.leverage)
        if self.signed or not self.factors:
            return usual, lambda _: usual
        floor, power = guide.variance.shape.floor, np.clip(guide.variance.regression.coefficients[1], 0, 2)
        level = usual / (base + floor) ** power
        return usual, lambda mean: level * (np.maximum(mean, 0) + floor) ** power

    def _with_variance(self, terms: Sequence[Term], regression: Regression, weights: Floats) -> Curve:
        fitted = _bounded(regression.link, regression.fitted)
        residuals = (self.y - fitted) / (1 - regression.leverage)
        # Near 0, a signed mean's size would be the echo of the record's own residual.
        mean = self.y - residuals if self.signed else fitted
        variance = fit_variance(self.records, self.logs, self.y, mean, residuals, weights, self.signed)
        return Curve(self.scale, terms, regression, variance, fitted, residuals, variance.regression.fitted, weights)

    def _chances(self, terms: Sequence[Term]) -> Curve:
        def variance(chance: Floats) -> Floats:
            return np.maximum(chance * (1 - chance), _LEAST_CHANCE)

        regression = regress("logit", self.basis("logit", terms), self.factors, self.y, self.weights, variance)
        fitted = regression.fitted
        residuals = np.clip((self.y - fitted) / (1 - regression.leverage), -1, 1)
        return Curve(1, terms, regression, None, fitted, residuals, variance(fitted), self.weights)
