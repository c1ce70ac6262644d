"""The search for the rows' prices, which are the Lagrange multipliers.

A row that is overused must become dearer. Each price moves by a power of its row's usage, as in Chromy (1987). The
powers grow while a price keeps its direction and are halved when it turns, so for one row this ends as a bisection.
A block's common price moves apart from the rows' shares in it: rows that are nearly alike need far larger powers.
"""

import numpy as np

from strataplan.model.arrays import Floats, ratio
from strataplan.solvers.cuts.goal import Goal

# Variances go roughly as 1 / √price, and so does 1 / cost.
_FIRST_POWER, _GROWTH, _GREATEST_POWER = 2.0, 1.4, 200.0
_LONGEST_STEP = 2.0  # in ln(price)
# A slack row keeps this share of its block's mean price, so that it can come back within a few steps.
_LEAST_SHARE = 1e-5
# Prices are kept to this many bits, or the rounding error of other units of measurement would steer the search.
_BITS = 24


class _Steps:
    def __init__(self, count: int) -> None:
        self.power, self.last = np.full(count, _FIRST_POWER), np.zeros(count)

    def factor(self, excess: Floats) -> Floats:
        miss = np.log(np.clip(excess, 1e-9, 1e9)).round(9)
        turned = miss * self.last < 0
        grown = np.minimum(self.power * _GROWTH ** (self.last != 0), _GREATEST_POWER)
        self.power = np.where(turned, self.power / 2, grown)
        limit = np.where(turned, np.abs(self.last) / 2, _LONGEST_STEP)
        self.last = np.clip(self.power * miss, -limit, limit)
        self.power = np.where(miss == 0, self.power, np.abs(self.last) / np.maximum(np.abs(miss), 1e-9))
        factor: Floats = np.exp(self.last)
        return factor


class Ascent:
    def __init__(self, goal: Goal, prices: Floats) -> None:
        self.goal, self.prices = goal, rounded(prices)
        self._commons, self._shares = _Steps(goal.blocks), _Steps(len(prices))

    def follow(self, usage: Floats, cost: float) -> None:
        """Move the prices, given what the best design at the present ones uses and costs."""
        goal, block, prices = self.goal, self.goal.block_of_row, self.prices
        worth = goal.by_block(prices)
        common = ratio(goal.by_block(prices * usage), worth)
        if goal.rows_in_block.max() > 1:
            prices = prices * self._shares.factor(ratio(usage, common[block], 1.0))
            prices = np.maximum(prices, (_LEAST_SHARE * ratio(worth, goal.rows_in_block))[block])
            prices *= ratio(worth, goal.by_block(prices))[block]
        excess = common if goal.budget is None else np.array([goal.budget / max(cost, 1e-100)])
        self.prices = rounded(np.clip(prices * self._commons.factor(excess)[block], 1e-100, 1e100))


def rounded(prices: Floats) -> Floats:
    mantissa, exponent = np.frexp(prices)
    kept: Floats = np.ldexp(np.round(mantissa * 2**_BITS), exponent - _BITS)
    return kept
