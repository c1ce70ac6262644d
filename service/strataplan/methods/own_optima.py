"""Compromises built from each variable's own optimum: their mean, root sum of squares, or a percentile."""

from dataclasses import replace
from typing import Any

import numpy as np

from strataplan.methods.steps import examples, scaling
from strataplan.methods.steps.method import Example, Method
from strataplan.methods.steps.spending import require_affordable
from strataplan.model.arrays import Bools, Floats, sparse
from strataplan.model.request import Request
from strataplan.model.results import Solution
from strataplan.model.variance import TOLERANCE, variances
from strataplan.solvers import rounding, shape

DEFAULT_PERCENTILE = 75.0


def cochran_average(request: Request) -> Solution:
    return scaling.rule(request, scaling.scaled(request, _informative_optima(request).mean(axis=0)))


def chatterjee(request: Request) -> Solution:
    return scaling.rule(request, scaling.scaled(request, np.linalg.norm(_informative_optima(request), axis=0)))


def percentile(request: Request) -> Solution:
    rank = request.parameters.get("percentile", DEFAULT_PERCENTILE)
    optima, present = _least_cost_optima(request)
    # A variable that does not vary in a stratum leaves it at its lower bound, so those sort first.
    counts = present.sum(axis=0) if request.parameters.get("only_present") else np.full(optima.shape[1], len(optima))
    ordered = np.sort(optima.T, axis=1)
    place = np.minimum(len(optima) - counts + np.maximum(counts - 1, 0) * (rank / 100), len(optima) - 1)
    strata = np.arange(len(place))
    below, above = ordered[strata, np.floor(place).astype(np.intp)], ordered[strata, np.ceil(place).astype(np.intp)]
    continuous = below + (above - below) * (place % 1)
    plain = rank < 100 and request.options.rounding != "nearest"
    sizes = rounding.up(continuous) if plain else scaling.rounded(request, continuous)
    solution = Solution(sizes, continuous, promises_targets=rank == 100)
    return replace(solution, details={"percentile": rank, "missed": _missed(request, sizes)})


def _informative_optima(request: Request) -> Floats:
    """Variables × strata. A variable that varies nowhere has no optimum of its own, and gets no say."""
    design, model = request.design, request.model
    if request.goal == "precision":
        optima, present = _least_cost_optima(request)
    else:
        model.require_spread(np.arange(len(design.names)))
        spending, present = require_affordable(request, design.lower, design.upper), model.coefficients > 0
        bounds = design.lower, design.upper
        optima = shape.each_to_total(model.coefficients, design.unit_cost, spending.price, spending.total, *bounds)
    informative = present.any(axis=1)
    return (optima[informative] if informative.any() else optima) * present.any(axis=0)


def _least_cost_optima(request: Request) -> tuple[Floats, Bools]:
    """The sizes that each targeted variable needs (of overlapping targets, the larger), and where it varies."""
    design, targets = request.design, request.precision
    targets.require_reachable(request.model)
    rows = sparse(targets.coefficients)
    needs = shape.each_to_limit(rows, targets.limit, design.unit_cost, request.model.census, design.lower, design.upper)
    targeted, variable = np.unique(targets.variable, return_inverse=True)
    cell = variable.repeat(np.diff(rows.indptr)) * len(design.ids) + rows.indices
    optima, present = np.tile(design.lower, (len(targeted), 1)), np.zeros((len(targeted), len(design.ids)), bool)
    np.maximum.at(optima.ravel(), cell, needs)
    present.ravel()[cell] = True
    return optima, present


def _missed(request: Request, sizes: Floats) -> list[dict[str, Any]]:
    targets = request.precision
    achieved = variances(targets.coefficients, sizes, request.model.census)
    rows = np.flatnonzero(achieved > targets.limit * (1 + TOLERANCE))
    factors = np.sqrt(achieved[rows] / targets.limit[rows])
    names, worst_first = request.design.names, np.argsort(-factors, kind="stable")
    return [
        {"variable": names[targets.variable[j]], "domain": targets.domain[j], "value": targets.value[j], "ratio": by}
        for j, by in zip(rows[worst_first], factors[worst_first].tolist(), strict=True)
    ]


_AS_PRINTED = Example(
    {**examples.SEVEN_STRATA, "options": {**examples.SEVEN_STRATA["options"], "rounding": "nearest"}},
    [39, 42, 32, 54, 59, 54, 91],
)
COCHRAN_AVERAGE = Method(
    "cochran-average",
    cochran_average,
    "Nothing: sizes follow the mean of the variables' own optima.",
    "Cochran (1977), in Varshney and Ahsan (2011), section 5",
    _AS_PRINTED,
)
CHATTERJEE = Method(
    "chatterjee",
    chatterjee,
    "Nothing exactly: sizes follow the root sum of squares of the variables' own optima.",
    "Chatterjee (1967), in Varshney and Ahsan (2011), section 5",
    _AS_PRINTED,
)
PERCENTILE = Method(
    "percentile",
    percentile,
    "Nothing: each stratum takes a percentile of what the variables need. Below 100, targets may be missed.",
    "Rahim and Currie (1991), section 3.2.2",
    Example({**examples.FIRMS, "precision": [{"cv": 0.05}], "percentile": 100}, [39, 27, 32, 32]),
    goals=("precision",),
    parameters=("percentile", "only_present"),
    instead="For a size or a budget, use `extended-neyman` or `minimax`.",
)
