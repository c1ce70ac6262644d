"""Compromises that minimise one weighted sum over the variables."""

import numpy as np

from strataplan.methods.steps import examples, one_criterion, variables
from strataplan.methods.steps.method import Example, Method
from strataplan.model.arrays import Floats
from strataplan.model.request import Request
from strataplan.model.results import Solution


def extended_neyman(request: Request) -> Solution:
    coefficients = variables.per_squared_total(request, "use `yates`") @ request.model.coefficients
    return one_criterion.least_variance(request, coefficients, "weighted_cv_squared", request.design.unit_cost)


def yates(request: Request) -> Solution:
    coefficients = yates_coefficients(request)
    return one_criterion.least_variance(request, coefficients, "weighted_variance", request.design.unit_cost)


def trace(request: Request) -> Solution:
    design, model = request.design, request.model
    model.require_spread(np.arange(len(design.names)))
    coefficients = model.of_estimands().sum(axis=0)
    return one_criterion.least_variance(request, coefficients, "trace", design.unit_cost)


def yates_coefficients(request: Request) -> Floats:
    weights = variables.weights(request)
    coefficients: Floats = (weights / weights.sum()) @ request.model.of_estimands()
    return coefficients


_BEST_FOR_SEVEN_STRATA = Example(examples.SEVEN_STRATA, [39, 43, 32, 54, 60, 54, 90])
EXTENDED_NEYMAN = Method(
    "extended-neyman",
    extended_neyman,
    "The least weighted sum of squared CVs.",
    "Rahim and Currie (1991), equation 3.1.3",
    Example({**examples.FIRMS, "budget": 500}, [40, 31, 30, 35]),
    parameters=("weighting",),
    options=("search_seconds",),
)
YATES = Method(
    "yates",
    yates,
    "The least weighted mean of the variances.",
    "Yates (1960), in Varshney and Ahsan (2011), section 2",
    _BEST_FOR_SEVEN_STRATA,
    parameters=("weighting",),
    options=("search_seconds",),
)
TRACE = Method(
    "trace",
    trace,
    "The least sum of the variances.",
    "Sukhatme and others (1984), in Varshney and Ahsan (2011), section 5",
    _BEST_FOR_SEVEN_STRATA,
    options=("search_seconds",),
)
