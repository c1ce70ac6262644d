"""One stratum's share of a Lagrangian: minimise cost · n + weight / n, between bounds.

With weight = Σ_j multiplier_j · coefficient_j, the sum of these minima, less a constant, bounds every allocation's cost
from below (Everett 1963). What a size adds above its minimum is its reduced cost, and rules it out once that exceeds
the gap (Fisher 1981).
"""

import math
from collections.abc import Callable

import numpy as np

from strataplan.model.arrays import Floats
from strataplan.model.variance import term

# Costs are money or time, so their granularity is sought down to this many places below the cheapest's first digit.
_DECIMAL_PLACES = 7
# Two roundings of a float: a multiple this near to a whole number is whole.
_MULTIPLE_NOISE = 4e-16
# Allowances for rounding error, absolute and relative. Each errs towards a wider window or a weaker bound.
_WINDOW_MARGIN, _WINDOW_SHARE = 1e-9, 1e-13
_BOUND_MARGIN, _BOUND_SHARE = 1e-9, 1e-12
_BUDGET_SHARE = 1e-15
# The least saving counts though rounding shaves it. With no granularity, it is a tenth of what a proof tolerates.
_SHAVED, _LEAST_SAVING_SHARE = 1e-6, 1e-11
# A start need only tell tight rows from slack ones, and its steps are far cheaper than Newton's.
_WARM_STEPS = 12
# A power of 2 is exact for a row alone, but overshoots where rows overlap; momentum makes up for the shorter step.
# A price's logarithm moves by at most the stride, or that of a very slack row would vanish at once.
_WARM_POWER, _WARM_MOMENTUM, _WARM_STRIDE = 1.5, 0.6, 3


def whole_term(sizes: Floats, census: Floats) -> Floats:
    """`term` for a search in whole sizes, where only a stratum that adds no variance can have no unit."""
    return term(np.maximum(sizes, 1), census)


def best_real(weight: Floats, cost: Floats, lower: Floats, upper: Floats) -> Floats:
    return np.minimum(np.maximum(np.sqrt(weight / cost), lower), upper)


def best_whole(weight: Floats, cost: Floats, lower: Floats, upper: Floats) -> Floats:
    """The step from n to n + 1 pays while n (n + 1) < weight / cost."""
    sizes = weight / cost + 0.25
    np.sqrt(sizes, out=sizes)
    sizes -= 0.5
    return np.minimum(np.maximum(np.ceil(sizes, out=sizes), lower, out=sizes), upper, out=sizes)


def reduced_cost(weight: Floats, cost: Floats, best: Floats, sizes: Floats) -> Floats:
    """How much more the share is at `sizes` than at `best`."""
    return (sizes - best) * (cost - weight / np.maximum(sizes * best, 1))


def window(
    weight: Floats, cost: Floats, best: Floats, gap: Floats | float, lower: Floats, upper: Floats
) -> tuple[Floats, Floats]:
    """The least and greatest whole sizes whose reduced cost is at most `gap`."""
    # The roots of a quadratic in n − best, which stays accurate for large sizes.
    middle = (gap + weight / np.maximum(best, 1) - cost * best) / (2 * cost)
    radius = np.sqrt(middle * middle + gap * best / cost)
    radius += _WINDOW_MARGIN + _WINDOW_SHARE * (best + radius)
    return np.maximum(best + np.ceil(middle - radius), lower), np.minimum(best + np.floor(middle + radius), upper)


def starting_prices(usage_at: Callable[[Floats], Floats], prices: Floats) -> Floats:
    """Chromy's (1987) iteration: a row's price grows with its usage, which is a share of its limit."""
    move = np.zeros(len(prices))
    for _ in range(_WARM_STEPS):
        move = _WARM_POWER * np.log(usage_at(prices)) + _WARM_MOMENTUM * move
        prices = prices * np.exp(np.minimum(np.maximum(move, -_WARM_STRIDE), _WARM_STRIDE))
    return prices


def granularity(cost: Floats) -> float:
    """An amount of which every cost is a whole multiple, or 0 if none is evident."""
    least = float(cost.min())
    if least == cost.max():
        return least
    for unit in (least, 10.0 ** (math.floor(math.log10(least)) - _DECIMAL_PLACES)):
        multiples = cost / unit
        whole = multiples.round()
        if whole.max() < 2**53 and (np.abs(multiples - whole) <= _MULTIPLE_NOISE * whole).all():
            return unit * int(np.gcd.reduce(whole.astype(np.int64)))
    return 0.0


def raised_to_multiple(bound: float, grain: float) -> float:
    """No cost lies between two multiples of the granularity."""
    if grain and math.isfinite(bound):
        return max(bound, grain * math.ceil(bound / grain * (1 - _BOUND_SHARE) - _BOUND_MARGIN))
    return bound


def lowered_to_multiple(budget: float, grain: float) -> float:
    """The part of a budget that whole sizes can spend."""
    return min(budget, grain * math.floor(budget / grain * (1 + _BUDGET_SHARE))) if grain else budget


def least_saving(objective: float, grain: float) -> float:
    """By how much an allocation must undercut this objective to count as better."""
    return max(grain * (1 - _SHAVED), objective * _LEAST_SAVING_SHARE)
