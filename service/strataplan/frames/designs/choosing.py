"""Search for cuts, give the best their sizes by the caller's method, and say what is known of the result."""

import math
import time
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from strataplan.frames.designs.boxes import Boxes
from strataplan.frames.designs.cells import Cells
from strataplan.frames.designs.listed import sized_for_draw
from strataplan.frames.designs.notices import DEADLINE_REACHED
from strataplan.frames.designs.problem import CutProblem
from strataplan.frames.designs.sizing import sized
from strataplan.frames.estimates.delivery import UnequalDraw
from strataplan.frames.estimates.tabulation import Tabulation
from strataplan.methods.generalized_variance import GENERALIZED_VARIANCE
from strataplan.methods.many_targets import BETHEL, MINIMAX
from strataplan.methods.steps.method import Method
from strataplan.methods.steps.proof import status_of
from strataplan.methods.weighted import EXTENDED_NEYMAN
from strataplan.model import deadline
from strataplan.model.errors import Infeasible
from strataplan.model.results import Allocation, Solution
from strataplan.model.variance import TOLERANCE
from strataplan.planning.terms import Terms
from strataplan.solvers import cuts

CUTTING_METHODS = (BETHEL, EXTENDED_NEYMAN, MINIMAX)
# The search leaves this share of the time that it finds, for the sizes and the sample.
_TIME_KEPT = 0.3
# A bound further above the objective than this has lost its digits, and is not reported.
_BOUND_NOISE = 1e-6
_EFFORT_IN_A_SECOND = 1e6
# For a draw by size, so many smaller counts of strata are sized too.
_COUNTS_FOR_DRAW = 4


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
    table: Tabulation
    allocation: Allocation
    by_strata_count: tuple[Count, ...] = ()


def design(cells: Cells, method: Method, terms: Terms, draw: UnequalDraw | None) -> Designed:
    """With no `draw`, each stratum is a simple random sample."""
    started, brief, limits = time.perf_counter(), cells.brief, terms.limits
    boxes = Boxes.uncut(cells)
    table = boxes.tabulated(cells, terms, correlated=method is GENERALIZED_VARIANCE)
    request = terms.request(table.design)
    problem, cut_short = None, False
    if brief.strata_count > 1:
        ranks = cells.ranks()
        possible = np.maximum.reduceat(ranks, cells.starts[:-1], axis=1).astype(float) + 1
        most = np.minimum(possible.prod(axis=0), cells.sizes // brief.min_population).clip(1, brief.strata_count)
        limits.check("max_strata", int(most.sum()), "/strata_count")
        limits.check("max_cells", int(most.sum()) * len(cells.survey.names), "/strata_count")
        problem = CutProblem.of(cells, ranks, table, request)
    if problem is None:
        allocation = sized(method, request) if draw is None else sized_for_draw(method, table, request, draw)
        best = Designed(boxes, table, allocation)
        best = replace(best, by_strata_count=(_own_count(best, brief.strata_count),) if brief.cut_by else ())
    else:
        deadline.expect_long_call()
        with deadline.within(deadline.remaining() * (1 - _TIME_KEPT)):
            extra = request.options.search_seconds * _EFFORT_IN_A_SECOND
            found = cuts.search(problem.population, problem.goal, int(most.max()), extra)
            cut_short = deadline.cut_short()
        if draw is None:
            best = _best_finalist(cells, problem, found, cut_short, method, terms)
        else:
            best = _best_for_draw(cells, ranks, found, method, terms, draw)
    warnings = list(best.allocation.warnings)
    if cut_short:
        warnings = [*(own for own in warnings if own.code != DEADLINE_REACHED.code), DEADLINE_REACHED]
    return replace(best, allocation=replace(best.allocation, warnings=warnings, seconds=time.perf_counter() - started))


def _best_for_draw(
    cells: Cells, ranks: NDArray[np.int32], found: cuts.Found, method: Method, terms: Terms, draw: UnequalDraw
) -> Designed:
    """The cuts were sought for a simple draw. Unequal chances do some of their work, so fewer may be better."""
    counts = np.unique(np.geomspace(1, max(found.smaller), _COUNTS_FOR_DRAW).round().astype(int)).tolist()
    tried = {count: found.smaller[count] for count in counts if count in found.smaller}
    designs, refusals = dict[int, Designed](), []
    for count, candidate in {cells.brief.strata_count: found.finalists[0], **tried}.items():
        if designs and deadline.expired():
            break
        boxes = Boxes.of(cells, ranks, candidate.trees)
        table = boxes.tabulated(cells, terms)
        try:
            allocation = sized_for_draw(method, table, terms.request(table.design), draw)
        except Infeasible as refusal:
            refusals.append(refusal)
            continue
        if allocation.solution.status != "rule":
            solution = replace(allocation.solution, status="stationary", lower_bound=None)
            allocation = replace(allocation, solution=solution)
        designs[count] = Designed(boxes, table, allocation)
    if not designs:
        raise refusals[0]
    best, by_count = designs[min(designs)], []
    for count in sorted({*designs, cells.brief.strata_count}):
        best = min(best, designs.get(count, best), key=_objective)
        by_count.append(_own_count(best, count))
    return replace(best, by_strata_count=tuple(by_count))


def _best_finalist(
    cells: Cells, problem: CutProblem, found: cuts.Found, cut_short: bool, method: Method, terms: Terms
) -> Designed:
    best: Designed | None = None
    refusals = []
    for finalist in found.finalists:
        reached = math.inf if best is None else _objective(best)
        hopeless = problem.exact and problem.objective(finalist.floor) >= reached * (1 - TOLERANCE)
        if best is not None and (hopeless or cut_short or deadline.expired()):
            continue
        boxes = Boxes.of(cells, problem.population.ranks, finalist.trees)
        table = boxes.tabulated(cells, terms)
        try:
            priced = Designed(boxes, table, sized(method, terms.request(table.design), finalist.sizes))
        except Infeasible as refusal:
            refusals.append(refusal)
            continue
        if best is None or _objective(priced) < reached * (1 - TOLERANCE):
            best = priced
    if best is None:
        raise refusals[0]

    solution = _judged(best.allocation.solution, problem, found.finalists[0].bound)
    best = replace(best, allocation=replace(best.allocation, solution=solution))
    smaller = [_smaller_count(cells, problem, number, own) for number, own in found.smaller.items()]
    return replace(best, by_strata_count=(*smaller, _own_count(best, cells.brief.strata_count)))


def _objective(designed: Designed) -> float:
    objective = designed.allocation.solution.objective
    return designed.allocation.cost if objective is None else objective


def _judged(solution: Solution, problem: CutProblem, bound: float | None) -> Solution:
    """With a status and a bound that speak of the cuts and the sizes together."""
    if solution.status == "rule" or solution.objective is None:
        return solution
    status, lower_bound = _status(solution.objective, problem, bound)
    return replace(solution, status=status, lower_bound=lower_bound)


def _status(objective: float, problem: CutProblem, bound: float | None) -> tuple[str, float | None]:
    if bound is not None:
        bound = problem.objective(bound)
        bound = bound if problem.exact and bound <= objective * (1 + _BOUND_NOISE) else None
    return status_of(objective, bound, TOLERANCE * objective)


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
        cost = (
            request.design.fixed_cost + size * unit_cost if isinstance(unit_cost := cells.survey.cost, float) else None
        )
    return Count(count, len(own.sizes), size, cost, objective, _status(objective, problem, own.bound)[0])
