"""The precision that an allocation gives, computed from its sizes alone."""

import numpy as np

from strataplan.model.arrays import Floats, Ints, ratio
from strataplan.model.request import Request
from strataplan.model.results import Estimates, Solution
from strataplan.model.targets import DEFAULT_CONFIDENCE, standard_errors_in_margin
from strataplan.model.variance import TOLERANCE


def reported(request: Request) -> tuple[Ints, list[str | None], list[str | None]]:
    """The variable, domain and value of each estimate of an answer, in the order of `Estimates`."""
    (count, whole), targets = _counts(request), request.targets
    nowhere: list[str | None] = [None] * count
    if targets is None or whole == len(targets):
        return np.arange(count), nowhere, nowhere
    variable = np.append(np.arange(count), targets.variable[whole:])
    return variable, nowhere + targets.domain[whole:], nowhere + targets.value[whole:]


def estimate(request: Request, solution: Solution) -> Estimates:
    design, targets, scheme = request.design, request.targets, solution.scheme
    (count, whole), (variable, domain, value) = _counts(request), reported(request)
    expected, limit, elasticity, margin = np.full((4, len(variable)), np.nan)
    variance = scheme.variances if scheme else _variances(request, solution.sizes, solution.clusters)
    expected[:count], margin[:] = design.estimates()[:count, 0], standard_errors_in_margin(DEFAULT_CONFIDENCE)
    if targets is not None:
        rows = np.concatenate((targets.variable[:whole], np.arange(count, len(limit))))
        limit[rows], expected[rows] = targets.limit, targets.estimate
        margin[rows] = np.array([standard_errors_in_margin(own.confidence) for own in targets.entries])[targets.entry]
        if solution.elasticities is not None:
            elasticity[rows] = solution.elasticities
    error, per_level = np.sqrt(variance), ratio(1.0, np.abs(expected), np.nan)
    unclustered = scheme.unclustered if scheme else None
    if solution.clusters is not None:
        unclustered = _variances(request, solution.sizes)
    positions, kinds = variable.tolist(), [estimand.value for estimand in design.estimands]
    return Estimates(
        [*map(design.names.__getitem__, positions)],
        domain,
        value,
        variance,
        error * per_level,
        limit,
        np.sqrt(limit) * per_level,
        elasticity,
        ~(variance <= limit * (1 + TOLERANCE)) & ~np.isnan(limit),
        [*map(kinds.__getitem__, positions)],
        expected,
        margin * error,
        None if unclustered is None else ratio(np.where(np.isinf(variance), np.nan, variance), unclustered, np.nan),
    )


def _counts(request: Request) -> tuple[int, int]:
    """The estimates for the whole population, and the targets on them."""
    design, targets = request.design, request.targets
    if targets is None:
        return len(design.names) * design.has_variables, 0
    return len(design.names), targets.domain.count(None)


def _variances(request: Request, sizes: Floats, clusters: Floats | None = None) -> Floats:
    model, targets, (count, whole) = request.model, request.targets, _counts(request)
    overall: Floats = (model.of_totals(sizes, clusters) / request.design.divisors()[:, 0] ** 2)[:count]
    if targets is None or whole == len(targets):
        return overall
    return np.concatenate((overall, model.of_rows(targets.rows, sizes, clusters)[whole:]))
