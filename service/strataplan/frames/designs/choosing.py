"""Search for cuts, give the best their sizes by the caller's method, and say what is known of the result."""

import math
import time
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from strataplan.frames.designs.boxes import Boxes
from strataplan.frames.designs.cells import Cells
from strataplan.frames.designs.inputs import Inputs
from strataplan.frames.designs.notices import DEADLINE_REACHED, notices
from strataplan.frames.designs.problem import CutProblem
from strataplan.frames.designs.sizing import sized
from strataplan.methods.generalized_variance import GENERALIZED_VARIANCE
from strataplan.methods.many_targets import BETHEL, MINIMAX
from strataplan.methods.steps.method import Method
from strataplan.methods.weighted import EXTENDED_NEYMAN
from strataplan.model import deadline
from strataplan.model.errors import Infeasible
from strataplan.model.limits import Limits
from strataplan.model.request import Request
from strataplan.model.results import Allocation, Solution
from strataplan.model.variance import TOLERANCE
from strataplan.solvers import cuts

CUTTING_METHODS = (BETHEL, EXTENDED_NEYMAN, MINIMAX)
# The search leaves this share of the time that it finds, for the sizes and the sample.
_TIME_KEPT = 0.3
# A bound further above the objective than this has lost its digits, and is not reported.
_BOUND_NOISE = 1e-6
_EFFORT_IN_A_SECOND = 1e6

RequestFor = Callable[[list[dict[str, Any]]], Request]


@dataclass(frozen=True)
class Count:
    """The best design found with at most so many strata in a cell. Its figures are None if it cannot meet the goal."""

    strata_count: int
    strata: int
    sample_size: int | None
    cost: float | None
    objective: float | None
    status: str | None


@dataclass(frozen=True)
class Designed:
    boxes: Boxes
    inputs: Inputs
    allocation: Allocation
    by_strata_count: tuple[Count, ...] = ()


def design(cells: Cells, method: Method, request_for: RequestFor, limits: Limits) -> Designed:
    started, brief = time.perf_counter(), cells.brief
    boxes = Boxes.uncut(cells)
    inputs = Inputs.of(cells, boxes, correlated=method is GENERALIZED_VARIANCE)
    request = request_for(inputs.rows)
    problem = None
    if brief.strata_count > 1:
        ranks = cells.ranks()
        possible = np.maximum.reduceat(ranks, cells.starts[:-1], axis=1).astype(float) + 1
        most = np.minimum(possible.prod(axis=0), cells.sizes // brief.min_population).clip(1, brief.strata_count)
        limits.check("max_strata", int(most.sum()), "/strata_count")
        limits.check("max_cells", int(most.sum()) * len(brief.variables), "/strata_count")
        problem = CutProblem.of(cells, ranks, inputs, request)
    if problem is None:
        best = Designed(boxes, inputs, sized(method, request))
        best = replace(best, by_strata_count=(_own_count(best, brief.strata_count),) if brief.cut_by else ())
    else:
        best = _with_cuts(cells, problem, int(most.max()), method, request_for)
    warnings = [*notices(cells, best.boxes, best.inputs, best.allocation.request), *best.allocation.warnings]
    return replace(best, allocation=replace(best.allocation, warnings=warnings, seconds=time.perf_counter() - started))


def _with_cuts(cells: Cells, problem: CutProblem, count: int, method: Method, request_for: RequestFor) -> Designed:
    deadline.expect_long_call()
    with deadline.within(deadline.remaining() * (1 - _TIME_KEPT)):
        extra = problem.request.options.search_seconds * _EFFORT_IN_A_SECOND
        found = cuts.search(problem.population, problem.goal, count, extra)
        cut_short = deadline.cut_short()

    best: Designed | None = None
    refusals = []
    for finalist in found.finalists:
        reached = math.inf if best is None else _objective(best)
        hopeless = problem.exact and problem.objective(finalist.floor) >= reached * (1 - TOLERANCE)
        if best is not None and (hopeless or cut_short or deadline.expired()):
            continue
        boxes = Boxes.of(cells, problem.population.ranks, finalist.trees)
        inputs = Inputs.of(cells, boxes)
        try:
            priced = Designed(boxes, inputs, sized(method, request_for(inputs.rows), finalist.sizes))
        except Infeasible as refusal:
            refusals.append(refusal)
            continue
        if best is None or _objective(priced) < reached * (1 - TOLERANCE):
            best = priced
    if best is None:
        raise refusals[0]

    allocation = best.allocation
    warnings = list(allocation.warnings)
    if cut_short:
        warnings = [*(own for own in warnings if own.code != DEADLINE_REACHED.code), DEADLINE_REACHED]
    solution = _judged(allocation.solution, problem, found.finalists[0].bound)
    best = replace(best, allocation=replace(allocation, solution=solution, warnings=warnings))
    smaller = [_smaller_count(cells, problem, number, own) for number, own in found.smaller.items()]
    return replace(best, by_strata_count=(*smaller, _own_count(best, cells.brief.strata_count)))


def _objective(designed: Designed) -> float:
    objective = designed.allocation.solution.objective
    return math.inf if objective is None else objective


def _judged(solution: Solution, problem: CutProblem, bound: float | None) -> Solution:
    """With a status and a bound that speak of the cuts and the sizes together."""
    if solution.status == "rule" or solution.objective is None:
        return solution
    status, lower_bound = _status(solution.objective, problem, bound)
    return replace(solution, status=status, lower_bound=lower_bound)


def _status(objective: float, problem: CutProblem, bound: float | None) -> tuple[str, float | None]:
    if bound is None or not problem.exact or (bound := problem.objective(bound)) > objective * (1 + _BOUND_NOISE):
        return "stationary", None
    return ("optimal", objective) if bound >= objective * (1 - TOLERANCE) else ("feasible", bound)


def _own_count(designed: Designed, count: int) -> Count:
    allocation, solution = designed.allocation, designed.allocation.solution
    size = int(solution.sizes.sum())
    return Count(count, len(solution.sizes), size, allocation.cost, solution.objective, solution.status)


def _smaller_count(cells: Cells, problem: CutProblem, count: int, own: cuts.Stratification) -> Count:
    if math.isinf(own.objective):
        return Count(count, len(own.sizes), None, None, None, None)
    request, objective = problem.request, problem.objective(own.objective)
    cost: float | None = request.design.fixed_cost + problem.unit_cost * own.cost
    size = int(own.sizes.sum())
    if request.sample_size is not None:
        size = request.sample_size
        cost = request.design.fixed_cost + size * cells.cost if isinstance(cells.cost, float) else None
    return Count(count, len(own.sizes), size, cost, objective, _status(objective, problem, own.bound)[0])
