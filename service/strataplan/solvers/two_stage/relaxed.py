"""The two-stage problem in fractions, solved through its prices.

The dual D(λ) = min over pairs of cost + λ · (usage − level) is concave, has the gradient usage − level, and bounds the
cost from below. `PricedPairs.fractional` gives its minimiser in closed form, whatever the shape of a stratum's bounds.
Newton's method maximises D(λ) + μ Σ ln λ for a falling μ (Fiacco and McCormick 1968). At each maximum every row holds,
with λ × slack = μ, so the cost is within μ × rows of the bound.
"""

import math
from dataclasses import replace

import numpy as np
from scipy.sparse import hstack

from strataplan.model import deadline
from strataplan.model.arrays import Floats, Matrix, column_sums, ratio, scale_columns
from strataplan.solvers import duality
from strataplan.solvers.continuous.normal_equations import factorise, for_factorising
from strataplan.solvers.two_stage.bounds import Pairs
from strataplan.solvers.two_stage.priced import PricedPairs
from strataplan.solvers.two_stage.problem import Fractional, PairLists

# The relative gap, and the excess over a limit, at which to stop. It also gives slack to a row that has none.
_AIMED_GAP = 1e-9
# Solves take 20 to 100 steps, and a level takes 3 to 6 solves.
_MAX_STEPS, _MAX_LEVELS, _MAX_HALVINGS = 200, 25, 50
# μ × rows starts at this share of the cost, and falls by this factor at a time.
_FIRST_GAP, _SHRINK = 0.05, 0.1
# The factor by which a price may move in a step, since the dual is far from quadratic over more.
_MOST_MOVE = 100
# The natural logarithm of a factor on the prices that takes every stratum from one bound to the other.
_WIDEST_SCALE = 130


def relaxed_cost(problem: PairLists, level: float = 1.0) -> Fractional:
    """The least cost with every usage within the level. If there is no such design, the gap shows it."""
    limit, rows = level * (1 + _AIMED_GAP / 2), len(problem.base)
    prices = _warm_prices(problem, level)
    dearest = float(problem.cluster_cost @ problem.bounds.most_clusters + problem.unit_cost @ problem.bounds.most_units)
    cost = problem.cost(PricedPairs(problem, prices).fractional)
    barrier = _FIRST_GAP * cost / rows
    prices = np.maximum(prices, barrier / level)
    best = None
    for step in range(1, _MAX_STEPS + 1):
        deadline.check()
        smooth = _smoothed(problem, barrier * rows / cost)
        priced = PricedPairs(smooth, prices)
        pairs, excess = priced.fractional, problem.usage(priced.fractional) - limit
        cost, bound = problem.cost(pairs), _dual(problem, prices, limit)
        gap = max(abs(cost - bound) / cost, float(excess.max()) / level)
        if best is None or gap < best.gap or bound > dearest:
            best = Fractional(pairs, cost, gap, prices, step)
        if gap <= _AIMED_GAP or bound > 2 * dearest:
            break
        ascent = excess + barrier / prices
        # Where a row has slack, this is the primal-dual step, which goes straight to the price μ / slack.
        softness = np.maximum(-excess, barrier / prices) / prices
        response = _response(priced)
        try:
            solve = factorise(response, np.ones(response.shape[1]), softness)
        except np.linalg.LinAlgError:
            break
        _, direction = solve(np.zeros(response.shape[1]), ascent)
        # Beside a kink Newton's step is short however far the maximum is, so the rows must nearly hold as well.
        centred = max(float(direction @ ascent), float(prices @ np.maximum(excess, 0))) <= barrier * rows
        prices = _climbed(smooth, prices, direction, limit, barrier)
        if centred:
            barrier = max(barrier * _SHRINK, _AIMED_GAP * _SHRINK * cost / rows)
    assert best is not None
    return best


def relaxed_worst(problem: PairLists, budget: float) -> Fractional:
    """The least level within a budget. Prices that spend it bound the level, whose least cost gives new prices."""
    prices, bound, steps = np.ones(len(problem.base)), problem.floor(), 0
    best, certifying, certified = None, prices, -math.inf
    for _ in range(_MAX_LEVELS):
        prices, pairs = _spending(problem, prices, budget)
        if (dual := (_dual(problem, prices, 0) - budget) / float(prices.sum())) > certified:
            certifying, certified, bound = prices, dual, max(bound, dual)
        if best is None or problem.worst(pairs) < best.objective:
            best = Fractional(pairs, problem.worst(pairs), 0.0, prices, steps)
        if len(prices) == 1 or best.objective <= bound * (1 + 10 * _AIMED_GAP):
            break
        at_level = relaxed_cost(problem, bound or best.objective / 2)
        # Where clusters are free, prices alone do not settle them, and these pairs are the better ones.
        if at_level.objective <= budget * (1 + 10 * _AIMED_GAP) and problem.worst(at_level.pairs) < best.objective:
            best = replace(best, pairs=at_level.pairs, objective=problem.worst(at_level.pairs))
        if np.allclose(at_level.prices, prices, rtol=_AIMED_GAP, atol=0):
            break
        prices, steps = at_level.prices, steps + at_level.iterations
    assert best is not None
    gap = max(1 - bound / best.objective, 0) if best.objective > 0 else 0.0
    return replace(best, gap=gap, prices=certifying, iterations=steps)


def _dual(problem: PairLists, prices: Floats, level: float) -> float:
    priced = PricedPairs(problem, prices)
    return float(priced.values(priced.fractional).sum() + prices @ (problem.base - level))


def _smoothed(problem: PairLists, share: float) -> PairLists:
    """Free clusters would jump between their bounds as α passes 0. This raises no cost by more than the share."""
    return replace(problem, cluster_cost=np.maximum(problem.cluster_cost, share * problem.unit_cost))


def _warm_prices(problem: PairLists, level: float) -> Floats:
    """From the price that all rows would share, were they one row of a one-stage problem with no bounds."""
    rows, weight = len(problem.base), column_sums(problem.by_units) + np.maximum(column_sums(problem.by_clusters), 0)
    common = float(np.sqrt(weight * problem.unit_cost).sum() / (level * rows)) ** 2 or 1.0
    return duality.starting_prices(
        lambda prices: np.clip(problem.usage(problem.priced(prices).fractional) / level, 0.1, 10), np.full(rows, common)
    )


def _response(priced: PricedPairs) -> Matrix:
    """R, where R Rᵀ is how fast the usages fall as the prices rise. c/x + w x has dx/dw = −x³ / 2c."""
    problem, bounds, pairs = priced.lists, priced.lists.bounds, priced.fractional
    clusters, take, units = pairs.clusters, pairs.take, pairs.units
    tied = (take <= bounds.least_take) | (take >= bounds.most_take)
    least, most = bounds.clusters_at(take)
    least, most = np.where(tied, least, bounds.least_clusters), np.where(tied, most, bounds.most_clusters)
    cost = problem.cluster_cost + tied * problem.unit_cost * take
    of_clusters = np.sqrt(ratio((clusters > least) & (clusters < most), 2 * cost * clusters**3))
    units_move = ~tied & (units > bounds.least_units * (1 + 1e-14)) & (units < bounds.most_units * (1 - 1e-14))
    parts = [
        scale_columns(problem.by_clusters, of_clusters) + scale_columns(problem.by_units, tied * of_clusters / take),
        scale_columns(problem.by_units, np.sqrt(units_move / (2 * problem.unit_cost * units**3))),
    ]
    return np.hstack(parts) if isinstance(parts[0], np.ndarray) else for_factorising(hstack(parts, format="csr"))


def _climbed(problem: PairLists, prices: Floats, direction: Floats, level: float, barrier: float) -> Floats:
    """The longest step, by halving, along which the dual with its barrier does not fall by more than rounding error."""
    start = _dual(problem, prices, level)
    noise = 1e-14 * (abs(start) + level * float(prices.sum()))
    direction = direction / max(float((direction / prices).max()) / _MOST_MOVE, 1)
    for _ in range(_MAX_HALVINGS):
        moved = np.maximum(prices + direction, prices / _MOST_MOVE)
        if _dual(problem, moved, level) + barrier * float(np.log(moved / prices).sum()) >= start - noise:
            return moved
        direction = direction / 2
    return prices


def _spending(problem: PairLists, prices: Floats, budget: float) -> tuple[Floats, Pairs]:
    """The multiple of these prices whose pairs cost the budget, or come nearest to it."""
    smooth = _smoothed(problem, _AIMED_GAP)
    prices = prices * (budget / float(prices.sum()))

    def cost(scale: float) -> float:
        return problem.cost(PricedPairs(smooth, prices * math.exp(scale)).fractional)

    # Stay just inside the range in which money changes the design, where the prices mean something.
    least, most = cost(-_WIDEST_SCALE) * (1 + 1e-13), cost(_WIDEST_SCALE) * (1 - 1e-13)
    if least < most:
        spent = min(max(budget, least), most)
        from scipy.optimize import brentq  # noqa: PLC0415 (slow to import)

        prices = prices * math.exp(brentq(lambda at: cost(at) - spent, -_WIDEST_SCALE, _WIDEST_SCALE, maxiter=500))
    return prices, PricedPairs(smooth, prices).fractional
