"""The problem with many targets, and the shape of a solver's answer.

    minimise Σ_h c_h n_h   subject to   Σ_h a_jh (1/n_h − 1/census_h) ≤ limit_j for each j,   lower_h ≤ n_h ≤ upper_h

This is the convex programme of Kokan and Khan (1967) and Bethel (1989). docs/solvers.md lists all sources in full.
"""

from dataclasses import dataclass, replace

import numpy as np

from strataplan.model.arrays import Bools, Floats, Ints, Matrix, Sparse, column_sums, sparse, stack
from strataplan.model.variance import TIE, term, variances
from strataplan.solvers import duality

# A bound within this share of the objective proves it: a tenth of the tolerance that answers promise.
PROOF = 1e-10
# Strata that cost nothing at the margin still need a positive price in a square root.
_LEAST_PRICE_SHARE = 1e-30
# Where quotas have cancelled all but this share of a unit's cost, what is left may be noise, and narrows nothing.
_PRICED_FROM_SHARE = 1e-9


def proves(bound: float, objective: float) -> bool:
    return bound >= objective * (1 - PROOF)


@dataclass(frozen=True)
class Quotas:
    """Linear side constraints on the sample in domains: least ≤ members @ sizes ≤ most."""

    members: Sparse
    least: Floats
    most: Floats

    def spare(self, sizes: Floats) -> tuple[Floats, Floats]:
        """How many units each stratum alone could give up, and take on."""
        counts = self.members @ sizes
        fall, rise = np.full(len(sizes), np.inf), np.full(len(sizes), np.inf)
        lengths = np.diff(self.members.indptr)
        np.minimum.at(fall, self.members.indices, (counts - self.least).repeat(lengths))
        np.minimum.at(rise, self.members.indices, (self.most - counts).repeat(lengths))
        return fall, rise

    def with_total(self, cost: Floats, least: float, most: float) -> "Quotas":
        members = sparse(stack([self.members, cost[None]]))
        return Quotas(members, np.append(self.least, least), np.append(self.most, most))

    def within_reach(self, lower: Floats, upper: Floats) -> bool:
        return bool(((self.members @ lower <= self.most) & (self.members @ upper >= self.least)).all())

    def hold(self, sizes: Floats, slack: float = 0.0) -> bool:
        counts = self.members @ sizes
        return bool(((counts >= self.least * (1 - slack)) & (counts <= self.most * (1 + slack))).all())


@dataclass(frozen=True)
class Programme:
    """Minimise cost @ n, with rows @ term(n) ≤ limits, lower ≤ n ≤ upper, and the quotas."""

    rows: Matrix  # the variance coefficients a_jh: a row for each target
    limits: Floats  # each row's right-hand side: its variance limit, less what strata held fixed have used
    census: Floats  # the size at which a stratum adds no variance: N / r with the fpc
    cost: Floats
    lower: Floats
    upper: Floats
    quotas: Quotas | None = None

    def usage(self, sizes: Floats) -> Floats:
        """Each row's left-hand side: its variance."""
        return variances(self.rows, sizes, self.census)

    def slack(self, sizes: Floats) -> Floats:
        return self.limits * (1 + TIE) - self.usage(sizes)

    def allows(self, sizes: Floats) -> bool:
        return bool((self.slack(sizes) >= 0).all()) and (self.quotas is None or self.quotas.hold(sizes))

    def worst(self, sizes: Floats) -> float:
        """The largest share of its limit that any row uses."""
        return float((self.usage(sizes) / self.limits).max(initial=0))

    def measured(self, sizes: Floats, bound: float) -> "Incumbent":
        """These sizes at their cost, which is infinite if they are not allowed."""
        cost = float(self.cost @ sizes) if self.allows(sizes) else np.inf
        return Incumbent(sizes, cost, min(bound, cost))

    def at_level(self, level: float) -> "Programme":
        """The level is a common factor on all limits: the square of the ratio that `minimax` reports."""
        return replace(self, limits=self.limits * level)

    def bounds_alone(self, sizes: Floats) -> tuple[Floats, Floats]:
        """The least and greatest size of each stratum, were it alone to move."""
        if self.quotas is None:
            return self.lower, self.upper
        fall, rise = self.quotas.spare(sizes)
        return np.maximum(self.lower, sizes - fall), np.minimum(self.upper, sizes + rise)

    def around(self, centre: Floats, radius: Ints | float) -> "Programme":
        lower, upper = np.maximum(self.lower, centre - radius), np.minimum(self.upper, centre + radius)
        return replace(self, lower=lower, upper=upper)

    def varying(self) -> Bools:
        return column_sums(self.rows) > 0

    def for_whole_sizes(self) -> "Programme":
        """A whole sample with a finite variance has a unit wherever a target varies."""
        return replace(self, lower=np.maximum(self.lower, self.varying()))


@dataclass(frozen=True)
class Prices:
    """Lagrange multipliers: one for each row, and one for each quota (positive at its most, negative at its least)."""

    rows: Floats
    quotas: Floats | None = None


@dataclass(frozen=True)
class Relaxation:
    """A continuous optimum, with the multipliers that certify it."""

    sizes: Floats
    objective: float
    bound: float
    prices: Prices
    iterations: int
    solver: str

    @property
    def gap(self) -> float:
        return max(self.objective - self.bound, 0.0) / self.objective if self.objective else 0.0


@dataclass(frozen=True)
class Incumbent:
    """A whole-number allocation. It is proved best exactly when the bound reaches the objective."""

    sizes: Floats
    objective: float
    bound: float

    @property
    def proved(self) -> bool:
        return proves(self.bound, self.objective)

    def merged(self, other: "Incumbent") -> "Incumbent":
        better = other if other.objective < self.objective else self
        return Incumbent(better.sizes, better.objective, min(max(self.bound, other.bound), better.objective))


@dataclass(frozen=True)
class Lagrangian:
    """The programme's constraints priced into its cost, which then splits by stratum."""

    programme: Programme
    weight: Floats  # Σ_j price_j a_jh
    cost: Floats  # with the quotas' prices added
    best: Floats  # the sizes that minimise it
    shares: Floats  # each stratum's part of the bound
    bound: float

    @classmethod
    def of(cls, programme: Programme, prices: Prices, whole: bool) -> "Lagrangian":
        weight, cost = prices.rows @ programme.rows, programme.cost
        constant = -(1 + TIE) * float(prices.rows @ programme.limits)
        if programme.quotas is not None and prices.quotas is not None:
            quotas = programme.quotas
            cost = cost + prices.quotas @ quotas.members
            constant -= float(prices.quotas @ np.where(prices.quotas > 0, quotas.most, quotas.least))
        positive = np.maximum(cost, programme.cost * _LEAST_PRICE_SHARE)
        choose = duality.best_whole if whole else duality.best_real
        best = np.where(cost > 0, choose(weight, positive, programme.lower, programme.upper), programme.upper)
        shares = cost * best + weight * term(np.where(best > 0, best, programme.census), programme.census)
        return cls(programme, weight, cost, best, shares, float(shares.sum()) + constant)

    def narrowed(self, ceiling: float) -> Programme:
        """The programme without the sizes that cannot be part of an allocation costing at most `ceiling`."""
        programme = self.programme
        gap = max(ceiling - self.bound, 0.0) + TIE * float(np.abs(self.shares).sum())
        priced = self.cost > programme.cost * _PRICED_FROM_SHARE
        cost = np.where(priced, self.cost, 1.0)
        lower, upper = duality.window(self.weight, cost, self.best, gap, programme.lower, programme.upper)
        lower, upper = np.where(priced, (lower, upper), (programme.lower, programme.upper))
        return replace(programme, lower=lower, upper=upper)
