"""The optimum for one variable: Neyman's, Deming's with costs, and Mergerson's rounds of capping."""

from dataclasses import replace
from typing import Any

import numpy as np

from strataplan.methods.steps import examples, one_criterion, variables
from strataplan.methods.steps.method import Example, Method
from strataplan.methods.steps.spending import Spending
from strataplan.model import deadline
from strataplan.model.arrays import Floats
from strataplan.model.errors import Fault, Invalid
from strataplan.model.request import Request
from strataplan.model.results import Solution
from strataplan.solvers import shape

_UNCAPPED = 1e30


def neyman(request: Request) -> Solution:
    coefficients = _coefficients(request)
    if request.goal == "precision":
        return one_criterion.least_cost(request, counts_units=True)
    return one_criterion.least_variance(request, coefficients, "variance", None)


def optimum(request: Request) -> Solution:
    coefficients = _coefficients(request)
    if request.goal == "precision":
        return one_criterion.least_cost(request)
    return one_criterion.least_variance(request, coefficients, "variance", request.design.unit_cost)


def take_all(request: Request) -> Solution:
    solution = optimum(request)
    return replace(solution, details={"rounds": _rounds(request, solution.continuous)})


def _coefficients(request: Request) -> Floats:
    variable, model = variables.driving(request), request.model
    if request.goal == "precision":
        targets = request.precision
        if len(targets) > 1 or targets.domain[0] is not None or targets.variable[0] != variable:
            message = "This method takes one target, on its own variable over the whole population."
            raise Invalid(Fault("/precision", f"{message} Use `bethel` for more."))
    model.require_spread(np.array([variable]))
    coefficients: Floats = model.of_estimands()[variable]
    return coefficients


def _rounds(request: Request, final: Floats) -> list[dict[str, Any]]:
    """Solve with no upper bounds, cap the strata that pass theirs, and solve again for the others."""
    design, census, rounds = request.design, request.model.census, []
    pattern = np.sqrt(_coefficients(request) / design.unit_cost)
    capped = (design.lower == design.upper) | (pattern == 0)
    while True:
        deadline.check()
        lower, upper = np.where(capped, final, design.lower), np.where(capped, final, _UNCAPPED)
        if request.goal == "precision":
            targets = request.precision
            sizes = shape.to_limits(pattern, targets.coefficients, targets.limit, census, lower, upper).sizes
        else:
            sizes = Spending.of(request).scale(pattern, lower, upper).sizes
        over = sizes > design.upper * (1 + 1e-12)
        passed = [design.ids[h] for h in over.nonzero()[0]]
        rounds.append({"total": float(sizes.sum()), "sizes": sizes, "capped": passed})
        if not over.any():
            return rounds
        capped |= over


_SHARED: dict[str, Any] = {"parameters": ("variable",), "options": ("search_seconds",)}
NEYMAN = Method(
    "neyman",
    neyman,
    "The least variance of one variable for a sample size, or the fewest units for its precision.",
    "Deming (1947), Plan B",
    Example(examples.DEALERS, [60, 60]),
    **_SHARED,
)
OPTIMUM = Method(
    "optimum",
    optimum,
    "The least variance of one variable for a budget, or the least cost for its precision.",
    "Deming (1947), Problems I and II",
    Example(examples.FARMS, [16, 24, 99]),
    **_SHARED,
)
TAKE_ALL = Method(
    "take-all",
    take_all,
    "The same as `optimum`, and shows each round of capping strata at their population.",
    "Mergerson (1988)",
    Example({**examples.FARMS, "options": {"rounding": "up"}}, [16, 24, 100]),
    **_SHARED,
)
