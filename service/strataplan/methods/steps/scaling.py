"""From a shape to a solution, for the methods that claim no optimum."""

from collections.abc import Callable

import numpy as np

from strataplan.methods.steps.notices import about_strata
from strataplan.methods.steps.spending import Spending, require_affordable
from strataplan.model.arrays import Floats, ratio
from strataplan.model.design import UNLIMITED
from strataplan.model.errors import Infeasible
from strataplan.model.request import Request
from strataplan.model.results import Solution
from strataplan.model.variance import TIE, variances
from strataplan.solvers import rounding, shape

_GIVE_A_SHARE = "Give a higher `min` there, or a `share` or a mean above 0, or use `bethel`."


def scaled(request: Request, pattern: Floats) -> shape.Scaled:
    """The continuous sizes of this shape that meet the request's goal."""
    design, model = request.design, request.model
    if request.goal != "precision":
        return require_affordable(request, design.lower, design.upper).scale(pattern, design.lower, design.upper)
    targets = request.precision
    targets.require_reachable(model)
    fitted = shape.to_limits(pattern, targets.coefficients, targets.limit, model.census, design.lower, design.upper)
    if fitted.exhausted and design.unlimited and fitted.sizes.max() == UNLIMITED:
        complaint = f"gets no share under this rule, so no sample in the others meets the targets. {_GIVE_A_SHARE}"
        design.refuse_strata(fitted.free, "min", complaint.removesuffix("."), Infeasible)
    return fitted


def rule(request: Request, fitted: shape.Scaled) -> Solution:
    complaint = "get no share under this rule, so all the others were filled before these could grow"
    warnings = [*about_strata(request, fitted.free, "zero_share", complaint, _GIVE_A_SHARE)] if fitted.exhausted else []
    sizes = rounded(request, fitted.sizes)
    return Solution(sizes, fitted.sizes, elasticities=elasticities(request, fitted), warnings=warnings)


def rounded(request: Request, continuous: Floats) -> Floats:
    if request.options.rounding == "nearest":
        return rounding.nearest(continuous)
    if request.goal == "precision":
        meets = _meets_targets(request)
        sizes = rounding.up(continuous, meets)
        return sizes if meets(sizes) else _past_rounding_error(continuous, request.design.upper, meets, sizes)
    if request.options.rounding == "up":
        return rounding.up(continuous)
    spending = Spending.of(request)
    return rounding.largest_remainders(continuous, spending.price, spending.allowed)


def elasticities(request: Request, fitted: shape.Scaled) -> Floats | None:
    """Along a shape only the tightest targets move the cost; those that tie share the effect."""
    if request.goal != "precision":
        return None
    targets, design = request.precision, request.design
    tight = variances(targets.coefficients, fitted.sizes, request.model.census) >= targets.limit * (1 - 1e-9)
    response = targets.coefficients @ ratio(fitted.free, fitted.sizes)
    tight &= response > 0
    if not tight.any():
        return np.zeros(len(tight))
    share = float(design.unit_cost @ (fitted.sizes * fitted.free)) / design.cost(fitted.sizes) / np.count_nonzero(tight)
    return ratio(-2 * share * targets.limit, response * tight)


def _meets_targets(request: Request) -> Callable[[Floats], bool]:
    targets = request.precision
    allowed = targets.limit * (1 + 100 * TIE)
    return lambda sizes: bool((variances(targets.coefficients, sizes, request.model.census) <= allowed).all())


def _past_rounding_error(continuous: Floats, upper: Floats, meets: Callable[[Floats], bool], sizes: Floats) -> Floats:
    """Near a census, the last bit of a continuous size can decide a target."""
    nudged = np.minimum(np.ceil(continuous * (1 + 1e-13)), upper)
    return nudged if meets(nudged) else sizes
