"""The precision of an allocation that the caller supplies, and Deming's gains from stratifying."""

import time
from dataclasses import replace
from typing import Any

import numpy as np

from strataplan.methods.steps import cluster_bounds
from strataplan.methods.steps.budget_notices import budget_notices
from strataplan.methods.steps.notices import about_strata, notices
from strataplan.model.arrays import Floats, ratio
from strataplan.model.clusters import Stages
from strataplan.model.design import Design
from strataplan.model.errors import refuse
from strataplan.model.estimates import estimate
from strataplan.model.request import Request
from strataplan.model.results import Allocation, Solution
from strataplan.model.variance import TOLERANCE, VarianceModel, term
from strataplan.solvers import shape
from strataplan.solvers.determinant import Covariances


def evaluate(request: Request, sizes: Floats, clusters: Floats | None = None, with_gains: bool = True) -> Allocation:
    """`clusters` is None where units are drawn one by one."""
    started, design, model = time.perf_counter(), request.design, request.model
    design.refuse_strata(sizes > design.units, "sample_size", "has a sample larger than its population")
    stages, beyond = None, (sizes < design.lower) | (sizes > design.upper)
    if clusters is not None:
        _require_possible(design, sizes, clusters)
        stages = Stages(clusters, clusters, design.lower, design.upper)
        beyond |= ~cluster_bounds.within(design, sizes, clusters) & (sizes < design.units)
    if model.unknown is not None and request.targets is not None:
        # A take-all stratum may leave out its spread only for as long as it is counted in full.
        lacking = model.unknown[request.targets.variable].any(axis=0) & (design.lower == model.census)
        design.refuse_strata(lacking & (sizes < model.census), "sd", "is not counted in full, so it needs its spread")
    details: dict[str, Any] = {"gains": _gains(request, sizes, clusters) if design.has_variables and with_gains else []}
    if design.correlation is not None and clusters is None:
        known = not (model.lacks_correlation(sizes).any() or np.isnan(model.of_totals(sizes)).any())
        details["log_determinant"] = (
            Covariances(model.covariances(), model.census).log_determinant(sizes) if known else None
        )
    evaluation = judged(request, Solution(sizes, sizes, details=details, stages=stages))
    outside = about_strata(request, beyond, "outside_bounds", "are outside their bounds")
    return replace(evaluation, warnings=[*evaluation.warnings, *outside], seconds=time.perf_counter() - started)


def judged(request: Request, solution: Solution) -> Allocation:
    """Sizes that no method promised anything of."""
    estimates = estimate(request, solution)
    warnings = [*request.doubts, *notices(request, solution, estimates), *budget_notices(request, solution)]
    return Allocation("evaluation", request, solution, estimates, warnings, 0.0)


def _require_possible(design: Design, sizes: Floats, clusters: Floats) -> None:
    given, units, take = design.cluster_fields, design.units, ratio(sizes, clusters)
    count = given.count(units)
    refuse(design.faults(clusters > count, "sampled_clusters", "has too few clusters; the most is", count))
    design.refuse_strata((clusters == 0) & (sizes > 0), "sampled_clusters", "has units in its sample, but no cluster")
    refuse(design.faults(clusters > sizes, "take", "has clusters with no unit; the least is", np.ones(len(take))))
    size = np.where(np.isnan(given.clusters) | design.unlimited, units, ratio(units, count))
    complaint = "has a take above the mean size of its clusters, which is"
    refuse(design.faults(take > size * (1 + TOLERANCE), "take", complaint, size))
    cluster_bounds.refuse_negative_variance(design, take, sizes)


def _gains(request: Request, sizes: Floats, clusters: Floats | None) -> list[dict[str, Any]]:
    """Each plan at the same total size, and free of the strata's own bounds."""
    design, model = request.design, request.model
    population, total, everyone = design.population, float(sizes.sum()), float(design.population.sum())
    plans = np.full((5, len(design.names)), np.nan)
    unstratified, proportional, without_effects, neyman, achieved = plans
    achieved[:] = model.of_totals(sizes, clusters)
    if total > 0:
        respondents = total * float(design.response_rate @ population) / everyone
        uncounted = everyone - respondents * design.corrected.all()
        unstratified[:] = everyone * design.population_variances() * max(uncounted, 0) / respondents
        even = np.minimum(population * (total / everyone), design.units)
        proportional[:] = model.of_totals(even)
        # `unstratified` has no design effect, so neither may the plan that is set against it.
        without_effects[:] = VarianceModel.of(replace(design, design_effect=np.ones((1, 1)))).of_totals(even)
        ones = np.ones(len(sizes))
        own = shape.each_to_total(model.coefficients, ones, ones, total, np.zeros(len(sizes)), design.units)
        neyman[:] = (model.coefficients * term(np.where(own > 0, own, model.census), model.census)).sum(axis=1)
        neyman[np.isnan(proportional)] = np.nan
    plans /= design.divisors()[:, 0] ** 2
    columns = {
        "unstratified": unstratified,
        "proportional": proportional,
        "neyman": neyman,
        "achieved": achieved,
        "design_effect": ratio(achieved, unstratified, np.nan),
        "stratification_gain": 1 - ratio(without_effects, unstratified, np.nan),
        "neyman_gain": ratio(proportional, neyman, np.nan) - 1,
    }
    rows = np.array(list(columns.values())).T.tolist()
    return [
        {"variable": name, **dict(zip(columns, row, strict=True))} for name, row in zip(design.names, rows, strict=True)
    ]
