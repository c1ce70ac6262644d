"""Results as response documents. NaN and infinity may remain: the JSON writer turns them into null."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import fields
from typing import Any

import numpy as np
from numpy.typing import NDArray

from strataplan.frames.candidates import Ranked
from strataplan.model.arrays import Bools, Floats, ratio
from strataplan.model.clusters import Stages
from strataplan.model.design import Design
from strataplan.model.errors import Problem
from strataplan.model.results import Allocation, Notice
from strataplan.planning.compare import Comparison, Failure
from strataplan.planning.figures import Figures, most_precise
from strataplan.planning.frontier import Frontier
from strataplan.schemas.answer import Document
from strataplan.schemas.records import Records

_BOUNDS = (None, "min", "max", "take_all")


def problem(found: Problem) -> Document:
    return {
        "type": f"urn:strataplan:problem:{found.code}",
        "title": found.title,
        "status": found.status,
        "code": found.code,
        "detail": str(found),
        "errors": found.errors,
    }


def warnings(notices: Iterable[Notice]) -> list[Document]:
    return [{"code": notice.code, "message": notice.message} for notice in notices]


def allocation(found: Allocation) -> Document:
    design, solution, estimates = found.request.design, found.solution, found.estimates
    sizes, continuous, population = solution.sizes, solution.continuous, design.population
    counts = _whole_where_possible(sizes)
    lower, upper = solution.bounds(design)
    bound = np.where(continuous >= upper, 2 + (continuous >= design.units), continuous <= lower)
    stages, cost, more_totals = solution.stages, sizes * design.unit_cost, {}
    more = {"relative_size": population} if design.unlimited else {}
    if stages is not None:
        cost += stages.clusters * design.cluster_fields.cost
        more |= _stages(design, sizes, stages)
        more_totals["sampled_clusters"] = sum(_whole_where_possible(stages.clusters))
    document: Document = {
        "method": found.method,
        "strata": Records(
            id=design.ids,
            population=[None] * len(sizes) if design.unlimited else population.astype(np.int64),
            sample_size=counts,
            continuous_size=continuous,
            sampling_fraction=ratio(sizes, population * (not design.unlimited), np.nan),
            weight=ratio(population, sizes, np.nan),
            unit_cost=design.unit_cost,
            cost=cost,
            bound=[_BOUNDS[code] for code in (bound * (population > 0)).tolist()],
            **more,
        ),
        "totals": {
            "population": None if design.unlimited else int(population.sum()),
            "sample_size": sum(counts),
            "cost": found.cost,
            **more_totals,
        },
        "estimates": Records(
            variable=estimates.variable,
            domain=estimates.domain,
            value=estimates.value,
            variance=estimates.variance,
            standard_error=np.sqrt(estimates.variance),
            cv=estimates.cv,
            target_variance=estimates.target_variance,
            target_cv=estimates.target_cv,
            met=_or_null(~estimates.missed, np.isnan(estimates.target_variance)),
            cost_elasticity=estimates.cost_elasticity,
            **({} if estimates.clustering_effect is None else {"clustering_effect": estimates.clustering_effect}),
            estimand=estimates.estimand,
            estimate=estimates.estimate,
            margin_of_error=estimates.margin_of_error,
        ),
        "diagnostics": {
            "status": solution.status,
            "criterion": solution.criterion,
            "objective": solution.objective,
            "continuous_objective": solution.continuous_objective,
            "continuous_gap": solution.continuous_gap,
            "lower_bound": solution.lower_bound,
            "gap": solution.gap,
            "solver": solution.solver,
            "iterations": solution.iterations,
            "seconds": found.seconds,
        },
        "details": solution.details,
        "warnings": warnings(found.warnings),
    }
    if solution.scheme is not None:
        document["strata"].columns.update(solution.scheme.columns)
        if (clusters := solution.scheme.columns.get("sampled_clusters")) is not None:
            document["totals"]["sampled_clusters"] = sum(clusters)
    return document


def comparison(found: Comparison) -> Document:
    blank = {field.name: None for field in fields(Figures)}
    solved = [result.method for result in found.results if isinstance(result, Allocation)]
    figures = [Figures.of(result) for result in found.results if isinstance(result, Allocation)]
    in_turn = iter(figures)
    return {
        "summary": [
            {"method": result.method} | (blank if isinstance(result, Failure) else vars(next(in_turn)))
            for result in found.results
        ],
        "results": [
            _failure(result) if isinstance(result, Failure) else allocation(result) for result in found.results
        ],
        "skipped": [*map(_failure, found.skipped)],
        "most_precise": None if (best := most_precise(solved, figures)) is None else vars(best),
        "warnings": warnings(found.doubts),
    }


def frontier(method: str, found: Frontier, notices: Iterable[Notice]) -> Document:
    rows = [{"budget": p.budget, **_figures(p.figures, objective=p.objective, status=p.status)} for p in found.points]
    least = None
    if cheapest := found.cheapest:
        proof = {"status": cheapest.solution.status, "lower_bound": cheapest.solution.lower_bound}
        least = {"method": cheapest.method, **_figures(Figures.of(cheapest), **proof)}
    return {"method": method, "points": rows, "least_cost": least, "warnings": warnings([*found.warnings, *notices])}


def frame(names: Sequence[str], units_used: int, missing: Mapping[str, int], notices: Iterable[Notice]) -> Document:
    variables = [{"name": name} for name in names]
    return {"variables": variables, "units_used": units_used, "missing": missing, "warnings": warnings(notices)}


def candidate(rank: int, found: Ranked, placed: Bools) -> Document:
    built, outcome = found.candidate, found.outcome
    assignments = np.full(len(placed), None, object)
    assignments[placed] = np.array(built.strata.values, object)[built.strata.codes]
    return {
        "rank": rank,
        "name": built.name,
        "kind": built.kind,
        "log_determinant": found.log_determinant,
        "coefficients": built.coefficients,
        "intercept": built.intercept,
        "cut_points": None if built.cut_points is None else built.cut_points.tolist(),
        "strata": found.rows,
        "sample_sizes": None if isinstance(outcome, Problem) else _whole_where_possible(outcome.solution.sizes),
        "regressions": Records(
            id=built.strata.values, correlation=found.correlations.tolist(), slopes=found.slopes.tolist()
        ),
        "assignments": assignments.tolist(),
    } | ({"problem": problem(outcome)} if isinstance(outcome, Problem) else {})


def _figures(figures: Figures, **more: Any) -> Document:
    """`worst_ratio` comes last, since a table's earlier columns must keep their places."""
    found = vars(figures) | more
    found["worst_ratio"] = found.pop("worst_ratio")
    return found


def _or_null(values: NDArray[Any], absent: Bools) -> NDArray[np.object_]:
    found = values.astype(object)
    found[absent] = None
    return found


def _stages(design: Design, sizes: Floats, stages: Stages) -> dict[str, Any]:
    given, take = design.cluster_fields, ratio(sizes, stages.clusters)
    takes = np.array(_whole_where_possible(take), object)
    return {
        "sampled_clusters": _whole_where_possible(stages.clusters),
        "take": _or_null(takes, (take % 1 > 0) & (sizes == design.units)),
        "clusters": _or_null(np.nan_to_num(given.clusters).astype(np.int64), np.isnan(given.clusters)),
        "cluster_cost": given.cost,
        "continuous_clusters": stages.continuous_clusters,
    }


def _failure(found: Failure) -> Document:
    return {"method": found.method, **problem(found.problem)}


def _whole_where_possible(sizes: Floats) -> list[Any]:
    return [int(size) if size % 1 == 0 else size for size in sizes.tolist()]
