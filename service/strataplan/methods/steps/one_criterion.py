"""The best allocation when one weighted sum of variances is all that matters."""

from dataclasses import replace

import numpy as np

from strataplan.methods.steps import scaling
from strataplan.methods.steps.proof import with_proof
from strataplan.methods.steps.spending import Spending
from strataplan.model.arrays import Floats, Ints, dense
from strataplan.model.request import Request
from strataplan.model.results import Solution
from strataplan.model.variance import TIE, variances
from strataplan.solvers import one_criterion, rounding
from strataplan.solvers.one_criterion import Criterion
from strataplan.solvers.programme import Incumbent

_SOLVER = "marginal gain"


def least_variance(request: Request, coefficients: Floats, criterion: str, unit_cost: Floats | None) -> Solution:
    """Follow √(coefficients / unit_cost). That is the optimum only where the goal counts costs as the shape does."""
    design, census = request.design, request.model.census
    cost = np.ones(len(census)) if unit_cost is None else unit_cost

    def variance(sizes: Floats) -> float:
        return float(variances(coefficients[None], sizes, census)[0])

    scaled = scaling.scaled(request, np.sqrt(coefficients / cost))
    sizes, least = np.maximum(design.lower, coefficients > 0), variance(scaled.sizes)
    spending = None if request.goal == "precision" else Spending.of(request)
    if (
        spending is None
        or request.options.rounding != "auto"
        or not (spending.exact == (unit_cost is None) or design.equal_costs)
        or not (spending.affords(sizes) and (sizes <= design.upper).all())
    ):
        plain = scaling.rule(request, scaled)
        return replace(plain, criterion=criterion, objective=variance(plain.sizes), continuous_objective=least)

    moving, part = _movable(request, coefficients, spending.price, sizes)
    bound = variance(sizes)
    if moving.size:
        allowed = spending.allowed - float(spending.price @ sizes - part.cost @ part.lower)
        best = one_criterion.least_variance(
            part, allowed, scaled.scale * float(np.sqrt(part.cost[0] / cost[moving[0]]))
        )
        sizes[moving] = best.sizes
        bound = variance(sizes) - (0 if best.proved else best.objective - best.bound)
    if spending.exact and sizes.sum() < spending.total:
        rest = spending.scale(design.upper, sizes, design.upper).sizes
        sizes = rounding.largest_remainders(rest, spending.price, spending.total)
    relaxed = Solution(sizes, scaled.sizes, criterion=criterion, continuous_objective=least, solver=_SOLVER)
    return with_proof(relaxed, Incumbent(sizes, variance(sizes), bound))


def least_cost(request: Request, counts_units: bool = False) -> Solution:
    """Meet the request's one target at the least cost, or with the fewest units."""
    design, targets, census = request.design, request.precision, request.model.census
    coefficients, limit = dense(targets.coefficients)[0], float(targets.limit[0])
    price, overhead = (np.ones(len(census)), 0.0) if counts_units else (design.unit_cost, design.fixed_cost)
    scaled = scaling.scaled(request, np.sqrt(coefficients / price))
    relaxed = Solution(
        scaled.sizes,
        scaled.sizes,
        criterion="sample_size" if counts_units else "cost",
        continuous_objective=overhead + float(price @ scaled.sizes),
        elasticities=scaling.elasticities(request, scaled),
        solver=_SOLVER,
    )
    if request.options.rounding != "auto":
        sizes = scaling.rounded(request, scaled.sizes)
        return replace(relaxed, sizes=sizes, objective=overhead + float(price @ sizes), solver="formula")

    sizes = np.maximum(design.lower, coefficients > 0)
    moving, part = _movable(request, coefficients, price, sizes)
    gap = 0.0
    if moving.size:
        sizes[moving] = census[moving]
        left = limit * (1 + TIE) - float(variances(coefficients[None], sizes, census)[0])
        best = one_criterion.least_cost(part, max(left, part.variance(part.upper)), scaled.scale)
        sizes[moving], gap = best.sizes, best.objective - best.bound
    return with_proof(relaxed, Incumbent(sizes, float(price @ sizes), float(price @ sizes) - gap), overhead)


def _movable(request: Request, coefficients: Floats, price: Floats, lower: Floats) -> tuple[Ints, Criterion]:
    upper = request.design.upper
    at = ((coefficients > 0) & (lower < upper)).nonzero()[0]
    return at, Criterion(coefficients[at], request.model.census[at], price[at], lower[at], upper[at])
