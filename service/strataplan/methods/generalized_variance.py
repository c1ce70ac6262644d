"""Kim's allocation: the smallest ellipsoid of concentration of the joint estimate."""

import math
import time
from dataclasses import replace

import numpy as np

from strataplan.methods.steps import examples, one_criterion, scaling
from strataplan.methods.steps.method import SPENDING, Example, Method
from strataplan.methods.steps.proof import status_of
from strataplan.methods.steps.spending import Spending, require_affordable
from strataplan.model import deadline
from strataplan.model.arrays import Floats, Ints
from strataplan.model.errors import Fault, Infeasible, Invalid, listed
from strataplan.model.request import Options, Request
from strataplan.model.results import Notice, Solution
from strataplan.solvers import determinant
from strataplan.solvers.determinant import Covariances
from strataplan.solvers.programme import PROOF

_MAX_TANGENTS, _MAX_RESTARTS = 10, 200


def generalized_variance(request: Request) -> Solution:
    design, model = request.design, request.model
    model.require_spread(np.arange(len(design.names)))
    design.refuse_strata(model.lacks_correlation(design.lower), "correlation", "needs a `correlation` or `covariance`")
    varies = model.coefficients.any(axis=0)
    complaint = "varies, so the covariance is infinite without a unit"
    design.refuse_strata(varies & (design.upper == 0), "max", complaint, Infeasible)
    lower = np.maximum(design.lower, varies)
    spending = require_affordable(request, lower, design.upper, "the bounds, with a unit wherever a variable varies,")
    covariances = Covariances(model.covariances(), model.census)
    if (dependent := determinant.dependent_variables(covariances.at(lower))).size:
        message = f"The covariance matrix is singular: {_dependence(request, dependent)}. Leave one of them out."
        raise Invalid(Fault("/variables", message))

    whitened, limits = covariances.whitened(lower), (spending.price, spending.total, design.lower, design.upper)
    start = spending.scale(design.population * varies, design.lower, design.upper).sizes
    continuous, steps, settled = determinant.stationary(whitened, start, *limits, spending.exact)
    auto = request.options.rounding == "auto"
    sizes = _whole_sizes(request, whitened, continuous, lower) if auto else scaling.rounded(request, continuous)
    if auto and whitened.score(sizes) < whitened.score(continuous) - PROOF:
        # With the fpc there can be several local optima, and the whole sizes have found a better one.
        continuous, steps, settled = determinant.stationary(whitened, sizes, *limits, spending.exact)
    objective, relaxed = covariances.log_determinant(sizes), covariances.log_determinant(continuous)
    solution = Solution(
        sizes,
        continuous,
        status="stationary" if auto and settled else "rule",
        criterion="log_determinant",
        objective=objective,
        continuous_objective=relaxed,
        solver="majorise-minimise",
        iterations=steps,
        details={"log_determinant": objective},
    )
    if (dependent := determinant.dependent_variables(covariances.at(sizes))).size:
        message = f"With the strata that are counted in full, {_dependence(request, dependent)}; the determinant is 0."
        return replace(solution, warnings=[Notice("singular_covariance", message)])
    if not auto or design.corrected[design.lower < design.upper].any() or math.isnan(relaxed):
        return solution
    bound = relaxed - determinant.possible_fall(whitened, continuous, *limits)
    # A difference of logarithms is already a relative one.
    status, lower_bound = status_of(objective, bound, PROOF)
    return replace(solution, status=status, lower_bound=lower_bound)


def _dependence(request: Request, variables: Ints) -> str:
    names = listed([request.design.names[j] for j in variables])
    return f"{names}, alone or combined, would have no sampling variance"


def _whole_sizes(request: Request, whitened: Covariances, continuous: Floats, lower: Floats) -> Floats:
    """Solve each tangent exactly in whole numbers, then exchange units. Extra time restarts from nearby tangents."""
    spending, upper = Spending.of(request), request.design.upper
    plain = replace(request, options=Options())
    unit_cost = None if spending.exact else spending.price
    varies = request.model.coefficients.any(axis=0)

    def tangent_optimum(near: Floats) -> Floats:
        coefficients = whitened.tangent(near)
        coefficients = np.maximum(coefficients, 1e-30 * coefficients.max() * varies)
        return one_criterion.least_variance(plain, coefficients, "", unit_cost).sizes

    def descend(near: Floats) -> Floats:
        sizes = tangent_optimum(near)
        for _ in range(_MAX_TANGENTS):
            if deadline.expired() or whitened.score(after := tangent_optimum(sizes)) >= whitened.score(sizes) - 1e-12:
                break
            sizes = after
        return determinant.exchanged(whitened, sizes, spending.price, spending.allowed, lower, upper)

    best, random = descend(continuous), np.random.default_rng(0)
    ends = time.monotonic() + request.options.search_seconds
    for _ in range(_MAX_RESTARTS):
        if time.monotonic() >= ends or deadline.expired():
            break
        best = min(best, descend(np.clip(best * random.lognormal(0, 0.5, len(best)), lower, upper)), key=whitened.score)
    return best


GENERALIZED_VARIANCE = Method(
    "generalized-variance",
    generalized_variance,
    "The least determinant of the estimates' covariance matrix.",
    "Kim, On optimum allocation in stratified random sampling, section 3",
    Example({**examples.FIRMS, "sample_size": 150}, [32, 54, 24, 40]),
    goals=SPENDING,
    options=("search_seconds",),
    instead="For precision targets, use `bethel`.",
)
