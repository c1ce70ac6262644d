"""Choose a continuous solver, and check and certify what it returns.

There are two problems: the least cost within every row's limit, and the least level within a budget. The second is a
generalised fractional programme, and its level is raised as in Dinkelbach's method (Crouzeix, Ferland and Schaible
1985). The certificate of either is weak duality (Boyd and Vandenberghe 2004, chapter 5), so a solver's own report of
success is never trusted.
"""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from strataplan.model import deadline
from strataplan.model.arrays import Floats
from strataplan.solvers import shape
from strataplan.solvers.continuous import conic, interior
from strataplan.solvers.continuous.interior import CERTIFIED_GAP
from strataplan.solvers.programme import Lagrangian, Prices, Programme, Relaxation

FALLBACK = "cvxpy after native"
# How far a conic answer may miss a quota, the budget or its bound. Clarabel's tolerances hold only in scaled terms.
_CONIC_ERROR = 1e-6
# A second solve, scaled by the first, mends most inaccurate ones.
_CONIC_SOLVES = 2
# The levels converge like Newton's method, so this cap only ends a stall.
_MAX_LEVELS = 40
# They stop well inside the certified gap, so that rounding cannot carry the final gap over it.
_LEVEL_GAP = CERTIFIED_GAP / 5
# Each level is set just above the bound, where the upper bounds are sure to meet it.
_ABOVE_BOUND = 1e-10
# A worst share this near to that of the upper bounds cannot be bought down, so the rows have no price.
_AT_FLOOR = 1e-9
# cvxpy's time grows quickly with the rows. It gets all of so few, and otherwise so many more at a time.
_ALL_ROWS_UP_TO = 150
# Shares of the level: a row above the first is tight, and one below the second is unlikely to become so.
_TIGHT_FROM, _CLOSE_FROM = 0.999, 0.9
# The least price of the budget, as an elasticity; and floors that keep a budget or a price of 0 out of a divisor.
_LEAST_ELASTICITY, _LEAST_BUDGET, _LEAST_PRICE = 1e-9, 1e-100, 1e-200

_Native = Callable[[Programme], Relaxation]
_Conic = Callable[[Programme], Relaxation | None]
_Level = Callable[[Relaxation], float]


def least_cost(programme: Programme, solver: str) -> Relaxation | None:
    """The upper bounds must meet every row. None means that no sizes were found within the quotas."""
    return _certified(programme, solver, interior.least_cost, conic_least_cost, lambda _: 1.0)


def least_worst(programme: Programme, budget: float, exact: bool, solver: str) -> Relaxation | None:
    """Minimise the largest share of its limit that any row uses. The prices are per unit of cost."""
    native = partial(_native_least_worst, budget=budget, exact=exact)
    other = partial(_conic_least_worst, budget=budget, exact=exact)
    return _certified(programme, solver, native, other, lambda relaxed: relaxed.objective)


def level_bound(programme: Programme, prices: Prices, budget: float, whole: bool) -> float:
    """No allocation within the budget has a smaller worst share: below it, the Lagrangian exceeds the budget."""
    floor, worth = programme.worst(programme.upper), float(prices.rows @ programme.limits)
    if worth <= 0:
        return floor
    return max(floor, (Lagrangian.of(programme.at_level(0), prices, whole).bound - budget) / worth)


def _certified(programme: Programme, solver: str, native: _Native, other: _Conic, level: _Level) -> Relaxation | None:
    if programme.quotas:
        return _on_tight_rows(programme, native, other, level)
    if solver == "cvxpy":
        return other(programme) or native(programme)
    first = native(programme)
    if solver == "native" or first.gap <= CERTIFIED_GAP or (second := other(programme)) is None:
        return first
    best = min(first, second, key=lambda relaxed: relaxed.gap)
    return replace(best, bound=max(first.bound, second.bound), solver=FALLBACK)


def _on_tight_rows(programme: Programme, native: _Native, solve: _Conic, level: _Level) -> Relaxation | None:
    """cvxpy is slow on many rows, so give it those that are tight without the quotas, then those that it misses."""
    if len(programme.limits) <= _ALL_ROWS_UP_TO:
        return solve(programme)
    relaxed: Relaxation | None = native(programme)
    working = np.zeros(0, np.intp)
    while relaxed is not None:
        share = programme.usage(relaxed.sizes) / programme.limits
        share[working] = 0
        if working.size and share.max() <= level(relaxed):
            rows = np.zeros(len(share))
            rows[working] = relaxed.prices.rows
            return replace(relaxed, prices=replace(relaxed.prices, rows=rows))
        count = len(working) or _ALL_ROWS_UP_TO + int(np.count_nonzero(share > _TIGHT_FROM * level(relaxed)))
        tightest = np.argsort(-share)[: max(count, _ALL_ROWS_UP_TO)]
        working = np.union1d(working, tightest[share[tightest] >= _CLOSE_FROM * min(level(relaxed), share.max())])
        relaxed = solve(replace(programme, rows=programme.rows[working], limits=programme.limits[working]))
    return None


def _native_least_worst(programme: Programme, budget: float, exact: bool) -> Relaxation:
    """Each least-cost solve prices the rows; those prices give a higher bound, which is the next level to solve at."""
    cost, lower, upper = programme.cost, programme.lower, programme.upper
    prices, bound, iterations = Prices(1 / programme.limits), programme.worst(upper), 0
    best = shape.to_total(_even_shape(programme), cost, budget, lower, upper, exact).sizes
    for _ in range(_MAX_LEVELS):
        weighted = shape.to_total(np.sqrt(prices.rows @ programme.rows / cost), cost, budget, lower, upper, exact).sizes
        if prices.rows.any():
            priced = prices.rows > 0
            weighted_usage = float(prices.rows[priced] @ programme.usage(weighted)[priced])
            bound = max(bound, weighted_usage / float(prices.rows @ programme.limits))
        best = min(best, weighted, key=programme.worst)
        if programme.worst(best) == 0 or (iterations and programme.worst(best) <= bound * (1 + _LEVEL_GAP)):
            break
        level = bound * (1 + _ABOVE_BOUND) or programme.worst(best) / 2
        relaxed = interior.least_cost(programme.at_level(level))
        prices, iterations = relaxed.prices, iterations + relaxed.iterations + 1
        best = min(best, _spending(programme, relaxed.sizes, budget, exact), key=programme.worst)
    worst = programme.worst(best)
    if worst <= programme.worst(upper) * (1 + _AT_FLOOR):
        prices = Prices(np.zeros(len(programme.limits)))
    return Relaxation(best, worst, min(bound, worst), prices, iterations, "native")


def _spending(programme: Programme, sizes: Floats, budget: float, exact: bool) -> Floats:
    """Scale sizes to the budget, without moving any of them the wrong way."""
    low, high = (programme.lower, sizes) if programme.cost @ sizes > budget else (sizes, programme.upper)
    low = np.where(programme.varying(), low, programme.lower)
    return shape.to_total(sizes * programme.varying(), programme.cost, budget, low, high, exact).sizes


def _even_shape(programme: Programme) -> Floats:
    """The optimum's shape if every row were worth the same: a first guess."""
    return np.sqrt((1 / programme.limits) @ programme.rows / programme.cost)


def conic_least_cost(programme: Programme, near: Floats | None = None) -> Relaxation | None:
    def repaired(sizes: Floats, lower: Floats) -> Floats:
        return shape.to_limits(sizes, programme.rows, programme.limits, programme.census, lower, programme.upper).sizes

    if programme.allows(programme.lower):
        cost = float(programme.cost @ programme.lower)
        return Relaxation(programme.lower, cost, cost, Prices(np.zeros(len(programme.limits))), 0, "cvxpy")
    best, guess = None, repaired(_even_shape(programme), programme.lower) if near is None else near
    for _ in range(_CONIC_SOLVES):
        answer = conic.solve(programme, guess)
        if answer is None:
            break
        guess = repaired(answer.sizes * programme.varying(), answer.sizes)
        if programme.quotas and not programme.quotas.hold(guess, _CONIC_ERROR):
            continue
        cost = float(programme.cost @ guess)
        bound = Lagrangian.of(programme, answer.prices, whole=False).bound
        found = Relaxation(guess, cost, min(bound, cost), answer.prices, answer.iterations, "cvxpy")
        best = found if best is None or found.gap < best.gap else best
        if best.gap <= _CONIC_ERROR or deadline.expired():
            break
    return best


def _conic_least_worst(programme: Programme, budget: float, exact: bool) -> Relaxation | None:
    best, bounds = None, (programme.lower, programme.upper)
    guess = shape.to_total(_even_shape(programme), programme.cost, budget, *bounds, exact).sizes
    for _ in range(_CONIC_SOLVES):
        answer = conic.solve(programme, guess, budget, exact)
        if answer is None:
            break
        guess = answer.sizes if programme.quotas else _spending(programme, answer.sizes, budget, exact)
        overspent = programme.cost @ guess > budget * (1 + _CONIC_ERROR)
        if overspent or (programme.quotas and not programme.quotas.hold(guess, _CONIC_ERROR)):
            continue
        worst, rows, quotas = programme.worst(guess), answer.prices.rows, answer.prices.quotas
        # Where more money would buy nothing, any small price of the budget certifies the answer.
        price = max(answer.budget_price, _LEAST_ELASTICITY * worst / max(budget, _LEAST_BUDGET), _LEAST_PRICE)
        prices = Prices(rows / price, None if quotas is None else quotas / price)
        bound = level_bound(programme, prices, budget, whole=False)
        if programme.quotas and quotas is not None and answer.budget_price < 0:
            # Under crossing quotas an exact total can do harm, and then it is priced as one more quota.
            with_total = replace(programme, quotas=programme.quotas.with_total(programme.cost, budget, budget))
            signed = Prices(rows / price, np.append(quotas, answer.budget_price) / price)
            bound = max(bound, level_bound(with_total, signed, budget, whole=False))
        found = Relaxation(guess, worst, min(bound, worst), prices, answer.iterations, "cvxpy")
        best = found if best is None or found.gap < best.gap else best
        if best.gap <= _CONIC_ERROR or deadline.expired():
            break
    return best
