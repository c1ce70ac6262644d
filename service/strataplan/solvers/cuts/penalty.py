"""A smooth stand-in for the limits, by which a change to one cell is judged.

At fixed prices, a tree trades one variable for another without end, and swings from one extreme to the other. So the
limits enter the cost as Σ_t μ_t u_t^(p+1) / (p + 1), with usages u and multipliers μ: the price of a row, μ u^p, then
rises as soon as a change leans on it. This is the method of multipliers with a power penalty (Bertsekas 1982a).
"""

from dataclasses import dataclass, replace

import numpy as np

from strataplan.model.arrays import Floats
from strataplan.solvers import duality
from strataplan.solvers.cuts.box import Judge, first_least
from strataplan.solvers.cuts.prices import rounded
from strataplan.solvers.cuts.strata import Strata

_NEWTON_STEPS, _SETTLED = 10, 0.014  # times √p: the error in ln(price) that leaves a value 0.01% off
_LONGEST_STEP = 1.5
_TINY, _GREATEST_EXPONENT = 1e-30, 300


@dataclass(frozen=True)
class Sized:
    """A cell's strata at the sizes that suit the penalty."""

    value: float  # cost plus penalty
    cost: float
    sizes: Floats
    variances: Floats  # variables × strata
    prices: Floats  # of the cell's rows
    weights: Floats  # of the variables
    steps: int


@dataclass(frozen=True)
class Penalty:
    """Over the rows that one cell enters."""

    rows: Floats  # rows × variables
    elsewhere: Floats  # the usage by all other strata
    multipliers: Floats
    power: float

    def usage(self, variances: Floats) -> Floats:
        """From variances as variables × alternatives, to alternatives × rows."""
        usage: Floats = np.maximum(self.elsewhere + variances.T @ self.rows.T, _TINY)
        return usage

    def of(self, usage: Floats) -> Floats:
        exponent = np.minimum((self.power + 1) * np.log(usage), _GREATEST_EXPONENT)
        penalty: Floats = np.exp(exponent) @ self.multipliers / (self.power + 1)
        return penalty

    def sized(self, strata: Strata, prices: Floats) -> Sized:
        """Fractional sizes, by Newton's method on ln(price) = ln(μ) + p ln(u), from these prices."""
        pulls, cost = self.rows @ strata.coefficients, np.asarray(strata.unit_cost)
        lower = np.maximum(strata.lower, pulls.any(axis=0))
        aim, longest, last_miss = np.log(self.multipliers), _LONGEST_STEP, np.inf
        best: Sized | None = None
        for step in range(1, _NEWTON_STEPS + 1):
            pull = prices @ pulls
            sizes = duality.best_real(pull, cost, lower, strata.population)
            variances = strata.variances(sizes)
            usage, spent = self.usage(variances.sum(axis=1)), float((cost * sizes).sum())
            value = spent + float(self.of(usage))
            if best is None or value < best.value * (1 + 1e-9):
                best = Sized(value, spent, sizes, variances, prices, prices @ self.rows, step)
            wanted = np.clip(aim + self.power * np.log(usage), aim - 25, aim + 25)
            residual = wanted - np.log(prices)
            # A row that is nearly free matters little, however far off its price is.
            matters = np.maximum(prices, np.exp(wanted))
            miss = float(np.abs(residual) @ matters / matters.sum())
            if miss < _SETTLED * self.power**0.5:
                break
            longest, last_miss = longest / 2 if miss >= last_miss else longest, miss
            # −∂ln(u)/∂ln(price) is left @ right, whose rank is at most the number of strata: Woodbury's identity.
            free = (sizes > lower) & (sizes < strata.population)
            left = pulls * (self.power / 2 * free / np.maximum(sizes * pull, _TINY)) / usage[:, None]
            right = pulls.T * prices
            move = residual - left @ np.linalg.solve(np.eye(len(pull)) + right @ left, right @ residual)
            prices = rounded(prices * np.exp(np.clip(move, -3 * longest, longest)))
        assert best is not None
        return replace(best, steps=step)

    def judge(self, sized: Sized) -> Judge:
        """For one sweep of a cell that starts as `sized`, with sizes that follow its prices."""
        current = sized.variances.copy()

        def best_threshold(strata: Strata, first_leaf: int) -> tuple[int, float]:
            leaves, cost = slice(first_leaf, first_leaf + len(strata.population)), np.asarray(strata.unit_cost)
            sizes = duality.best_real(strata.weight(sized.weights), cost, strata.lower, strata.population)
            variances = strata.variances(sizes)
            others = current[:, : leaves.start].sum(axis=1) + current[:, leaves.stop :].sum(axis=1)
            figures = (cost * sizes).sum(axis=0) + self.of(self.usage(variances.sum(axis=1) + others[:, None]))
            best, figure = first_least(np.where(strata.allowed.all(axis=0), figures, np.inf))
            if figure < np.inf:
                current[:, leaves] = variances[:, :, best]
            return best, figure

        return best_threshold
