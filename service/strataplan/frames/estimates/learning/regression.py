"""One penalised quasi-likelihood regression, which serves for both a mean and a variance.

It solves Σ w (y − m) m′ / v = the pull of the priors, by Fisher scoring (McCullagh and Nelder 1989, chapter 9). Numeric
terms have normal priors. A factor's effects are shrunk towards their centre, by a variance estimated by moments
(DerSimonian and Laird 1986). They are fitted in turn with the terms, so a factor of many levels needs no large matrix.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
from scipy.special import expit

from strataplan.frames.estimates.learning.predictors import Covariates
from strataplan.model import deadline
from strataplan.model.arrays import Bools, Floats, ratio
from strataplan.model.design import Labels

# With "scaled", the terms add up and the effects multiply their sum.
Link = Literal["identity", "scaled", "log", "logit"]
FLAT_SD = 1e3  # of a prior that says nothing
_ROUNDS, _SETTLED = 30, 1e-2  # settled: a round's gain in twice the log likelihood
_LONGEST_STEP = 1.5  # on a logarithmic scale
_LARGEST_EXPONENT = 50
_GREATEST_LEVERAGE = 0.8


@dataclass(frozen=True)
class Basis:
    values: Floats  # terms × records; the first is the intercept
    prior_mean: Floats
    prior_sd: Floats

    @classmethod
    def of(cls, terms: Sequence[Floats], priors: Sequence[tuple[float, float]], count: int) -> "Basis":
        """`priors` has a mean and an sd for the intercept, and then for each term."""
        return cls(np.array([np.ones(count), *terms]), *np.array(priors, float).T)


@dataclass(frozen=True)
class Effects:
    by_level: Floats  # a level with no records has their centre
    doubt: Floats  # the variance of each one's error
    unseen: Bools

    @classmethod
    def none(cls, count: int) -> "Effects":
        return cls(np.zeros(count), np.zeros(count), np.zeros(count, bool))


@dataclass(frozen=True)
class Regression:
    link: Link
    coefficients: Floats
    effects: list[Effects]
    fitted: Floats  # by record
    without_effects: Floats
    leverage: Floats

    def at(self, terms: Sequence[Floats], units: Covariates) -> tuple[Floats, Floats]:
        """For other units, the sum of the terms and that of the effects."""
        # Term by term, since a matrix product may round a unit differently in another row.
        total = np.full(units.count, self.coefficients[0])
        for coefficient, term in zip(self.coefficients[1:], terms, strict=True):
            total += coefficient * term
        return total, _shift(self.effects, units.factors.values())


def _shift(effects: Sequence[Effects], factors: Iterable[Labels]) -> Floats:
    pairs = zip(effects, factors, strict=True)
    return sum((effect.by_level[factor.codes] for effect, factor in pairs if effect.by_level.any()), np.zeros(1))


def expected(link: Link, total: Floats, shift: Floats) -> Floats:
    if link == "identity":
        return total + shift
    if link == "scaled":
        return total * np.exp(shift)
    mean: Floats = (expit if link == "logit" else np.exp)(np.clip(total + shift, -_LARGEST_EXPONENT, _LARGEST_EXPONENT))
    return mean


def slopes(link: Link, mean: Floats, shift: Floats) -> tuple[Floats, Floats]:
    """How fast the mean moves with the terms' sum, and with an effect."""
    if link == "scaled":
        return np.exp(shift), mean
    slope = np.ones_like(mean) if link == "identity" else mean if link == "log" else mean * (1 - mean)
    return slope, slope


def regress(
    link: Link,
    basis: Basis,
    factors: Sequence[Labels],
    y: Floats,
    weights: Floats,
    variance: Callable[[Floats], Floats],
    start: Regression | None = None,
) -> Regression:
    """`variance` gives each record's from its mean. The weights must add up to their effective number."""
    x, precision = basis.values, basis.prior_sd**-2.0
    coefficients = basis.prior_mean if start is None else start.coefficients
    effects = list(start.effects) if start and start.effects else [Effects.none(len(f.values)) for f in factors]
    shift = _shift(effects, factors)
    total, longest = coefficients @ x, np.inf if link == "identity" else _LONGEST_STEP
    shrunk = np.zeros((len(factors), len(y)))
    for _ in range(_ROUNDS):
        deadline.check()
        mean = expected(link, total, shift)
        slope = slopes(link, mean, shift)[0]
        pull = weights * slope / variance(mean)
        information = pull * slope
        # Far above a logarithmic curve, a record bends the likelihood more than scoring expects, which would overshoot.
        bend = information * np.maximum(1, (1 + y / mean) / 2) if link == "log" else information
        score = x @ (pull * (y - mean)) - precision * (coefficients - basis.prior_mean)
        step = _inverse((x * bend) @ x.T, precision) @ score
        move, gain = step @ x, step @ score
        share = 1 if link == "scaled" else min(1, longest / max(np.abs(move).max(), 1e-300))
        coefficients, total = coefficients + share * step, total + share * move
        for at, factor in enumerate(factors if share == 1 else ()):
            mean = expected(link, total, shift)
            slope = slopes(link, mean, shift)[1]
            unit_pull = slope / variance(mean)
            before = effects[at].by_level
            effects[at], shrunk[at] = _effects(
                factor, before, weights, unit_pull * (y - mean), unit_pull * slope, longest
            )
            move = (effects[at].by_level - before)[factor.codes]
            shift, gain = shift + move, gain + (weights * unit_pull * slope) @ move**2
        if gain < _SETTLED:
            break
    leverage = information * np.einsum("tr,tr->r", x, _inverse((x * information) @ x.T, precision) @ x)
    leverage = np.minimum(1 - (1 - leverage) * (1 - shrunk).prod(axis=0), _GREATEST_LEVERAGE)
    return Regression(
        link, coefficients, effects, expected(link, total, shift), expected(link, total, np.zeros(1)), leverage
    )


def _inverse(information: Floats, precision: Floats) -> Floats:
    """Scaled to a unit diagonal, with a ridge for terms that repeat each other in an exact fit."""
    matrix = information + np.diag(precision)
    scale = np.outer(*[np.diag(matrix) ** -0.5] * 2)
    inverse: Floats = np.linalg.inv(matrix * scale + 1e-12 * np.eye(len(matrix))) * scale
    return inverse


def _effects(
    factor: Labels, before: Floats, weights: Floats, score: Floats, information: Floats, longest: float
) -> tuple[Effects, Floats]:
    """A step for one factor's effects, and each record's leverage on its own."""
    codes, count = factor.codes, len(before)
    weighted = weights * information
    known = np.bincount(codes, weighted, count)
    alone = before + np.clip(ratio(np.bincount(codes, weights * score, count), known), -2 * longest, 2 * longest)
    precision = ratio(known**2, np.bincount(codes, weights * weighted, count))
    if (seen := np.count_nonzero(precision)) < 2:
        return Effects.none(count), np.zeros(len(codes))
    whole = precision.sum()
    excess = precision @ (alone - precision @ alone / whole) ** 2 - (seen - 1)
    between = max(0.0, excess / max(whole - precision @ precision / whole, 1e-12 * whole))
    if not between:
        return Effects.none(count), np.zeros(len(codes))
    trust = between * precision / (1 + between * precision)
    centre = trust @ alone / trust.sum()
    by_level = before + np.clip(centre + trust * (alone - centre) - before, -longest, longest)
    return Effects(by_level, between * (1 - trust), precision == 0), ratio(trust, known)[codes] * weighted
