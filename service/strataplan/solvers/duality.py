"""One stratum's share of a Lagrangian: cost · n + weight / n, between bounds.

With weight = Σ_j multiplier_j · coefficient_j, the sum of these minima bounds every allocation's cost from below, and
what a size adds above its minimum (its reduced cost) rules it out once that exceeds the gap.
"""

import math

import numpy as np

from strataplan.model.arrays import Floats
from strataplan.model.variance import term

_DECIMAL_PLACES = 7


def whole_term(sizes: Floats, census: Floats) -> Floats:
    """`term` for a search in whole sizes, where only a stratum that adds no variance can have no unit."""
    return term(np.maximum(sizes, 1), census)


def best_real(weight: Floats, cost: Floats, lower: Floats, upper: Floats) -> Floats:
    return np.minimum(np.maximum(np.sqrt(weight / cost), lower), upper)


def best_whole(weight: Floats, cost: Floats, lower: Floats, upper: Floats) -> Floats:
    """The step from n to n + 1 pays while n (n + 1) < weight / cost."""
    return np.minimum(np.maximum(np.ceil(np.sqrt(weight / cost + 0.25) - 0.5), lower), upper)


def reduced_cost(weight: Floats, cost: Floats, best: Floats, sizes: Floats) -> Floats:
    return (sizes - best) * (cost - weight / np.maximum(sizes * best, 1))


def window(
    weight: Floats, cost: Floats, best: Floats, gap: Floats | float, lower: Floats, upper: Floats
) -> tuple[Floats, Floats]:
    """The least and greatest whole sizes whose reduced cost is at most `gap`."""
    # The roots of a quadratic in n − best, which stays accurate for large sizes.
    middle = (gap + weight / np.maximum(best, 1) - cost * best) / (2 * cost)
    reach = np.sqrt(middle * middle + gap * best / cost)
    reach += 1e-9 + 1e-13 * (best + reach)
    return np.maximum(best + np.ceil(middle - reach), lower), np.minimum(best + np.floor(middle + reach), upper)


def cost_step(cost: Floats) -> float:
    """An amount of which every cost is a whole multiple, or 0 if none is evident."""
    least = float(cost.min())
    if least == cost.max():
        return least
    for unit in (least, 10.0 ** (math.floor(math.log10(least)) - _DECIMAL_PLACES)):
        multiples = cost / unit
        whole = multiples.round()
        if whole.max() < 2**53 and (np.abs(multiples - whole) <= 4e-16 * whole).all():
            return unit * int(np.gcd.reduce(whole.astype(np.int64)))
    return 0.0


def raised_to_step(bound: float, step: float) -> float:
    """No cost lies between two multiples of the step."""
    return max(bound, step * math.ceil(bound / step * (1 - 1e-12) - 1e-9)) if step and math.isfinite(bound) else bound


def lowered_to_step(budget: float, step: float) -> float:
    return min(budget, step * math.floor(budget / step * (1 + 1e-15))) if step else budget


def least_saving(objective: float, step: float) -> float:
    """By how much an allocation must undercut this objective to count as better."""
    return max(step * (1 - 1e-6), objective * 1e-11)
