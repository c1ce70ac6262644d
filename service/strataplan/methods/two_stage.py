"""Two-stage designs: how many clusters to draw in each stratum, and how many units in each of them."""

import math
from dataclasses import replace

import numpy as np

from strataplan.methods.steps import cluster_bounds, examples, variables
from strataplan.methods.steps.cluster_problem import Posed
from strataplan.methods.steps.method import Example, Method
from strataplan.methods.steps.proof import UNCERTIFIED, cost_elasticities, with_proof
from strataplan.model import deadline
from strataplan.model.arrays import ratio
from strataplan.model.clusters import CLUSTER_FIELDS, Stages
from strataplan.model.design import UNLIMITED
from strataplan.model.errors import Fault, Infeasible, Notice, quoted, refuse, rounded_up
from strataplan.model.request import Request
from strataplan.model.results import Solution
from strataplan.model.variance import TIE, Rows
from strataplan.solvers import choices, rounding, two_stage
from strataplan.solvers.programme import Incumbent
from strataplan.solvers.two_stage import Fractional, Pairs

# The continuous solver stops this close to a bound or a limit.
_SOLVER_NOISE = 1e-6
# About two seconds each, for the descent and the proof. 1,000 strata with 200 targets use a third of the first.
_EFFORTS = 2e6, 2e6


def solve(request: Request) -> Solution:
    posed = Posed.of(request.model, _rows(request))
    solution = _least_cost(request, posed) if request.budget is None else _for_budget(request, posed, request.budget)
    given = request.design.cluster_fields.given()
    stated = cluster_bounds.stated_bounds(request.design)
    take_is_open = (stated.least_take < stated.most_take)[posed.strata].any()
    if given.keys() & {"icc", "clusters"} and "cluster_cost" not in given and take_is_open:
        message = (
            "No stratum has a `cluster_cost`, so clusters are free, and the sample is spread over as many as it can be."
        )
        free = Notice("free_clusters", f"{message} Add that field or column, or give 0 to confirm it.")
        return replace(solution, warnings=[*solution.warnings, free])
    return solution


def cost_range(request: Request) -> tuple[float, float]:
    """The cost of the cheapest design, and of the fullest."""
    posed = Posed.of(request.model, _rows(request))
    return _least_budget(posed), posed.overhead + posed.problem.cost(posed.problem.fullest)


def _rows(request: Request) -> Rows:
    """Each target over its limit, or with no targets the weighted sum of the squared CVs."""
    design, model, targets = request.design, request.model, request.targets
    if targets is None:
        rows = model.rows.summed(variables.per_squared_total(request, "give `precision` as well"))
    else:
        rows = targets.rows.scaled(ratio(1.0, targets.limit))
    unsampled = (design.upper == 0) & (np.ones(rows.coefficients.shape[0]) @ rows.coefficients > 0)
    design.refuse_strata(unsampled, "max", "varies, so the variance is infinite without a sample", Infeasible)
    return rows


def _least_cost(request: Request, posed: Posed) -> Solution:
    problem, within = posed.problem, _any_within_targets(request, posed)
    relaxed = two_stage.relaxed_cost(problem) if posed.strata.size else _no_choice(posed, 0.0)
    solution = _relaxed_solution(request, posed, relaxed, "cost", posed.overhead + relaxed.objective)
    if request.options.rounding != "auto":
        pairs = _rounded(request, posed, relaxed)
        return replace(_at(solution, posed, pairs), objective=posed.overhead + problem.cost(pairs))
    pairs, bound = within, 0.0
    if posed.strata.size:
        near = problem.bounds.nearest(Pairs(*map(rounding.up, vars(relaxed.pairs).values())), within)
        start, seconds = near if problem.meets(near) else within, request.options.search_seconds
        chosen = choices.within_limits(problem.priced(relaxed.prices), start, _EFFORTS, seconds)
        pairs, bound = chosen.picks, chosen.bound
    solution = replace(_at(solution, posed, pairs), promises_targets=True)
    return with_proof(solution, Incumbent(solution.sizes, problem.cost(pairs), bound), posed.overhead)


def _for_budget(request: Request, posed: Posed, budget: float) -> Solution:
    problem, least = posed.problem, _least_budget(posed)
    if least > budget * (1 + TIE):
        advice = "Raise it, or lower `min_clusters`, `min_take` or `min`."
        message = f"This is too small: the strata's bounds need at least {rounded_up(least, 12)}. {advice}"
        raise Infeasible(Fault("/budget", message, least))
    money, level = budget - posed.overhead, problem.worst(problem.fullest)
    relaxed = two_stage.relaxed_worst(problem, money) if posed.strata.size else _no_choice(posed, level)
    # A level is a ratio of variances, and the worst ratio is one of standard errors.
    criterion, measure = ("weighted_cv_squared", float) if request.targets is None else ("worst_ratio", math.sqrt)
    solution = _relaxed_solution(request, posed, relaxed, criterion, measure(relaxed.objective))
    if request.options.rounding != "auto":
        pairs = _rounded(request, posed, relaxed)
        return replace(_at(solution, posed, pairs), objective=measure(problem.worst(pairs)))
    pairs, bound = problem.fullest, level
    if posed.strata.size:
        priced, seconds = problem.priced(relaxed.prices), request.options.search_seconds
        chosen = choices.within_budget(priced, money + budget * TIE, _EFFORTS, seconds)
        pairs, level, bound = chosen.picks, chosen.objective, chosen.objective if chosen.proved else chosen.bound
    solution = _at(solution, posed, pairs)
    return with_proof(solution, Incumbent(solution.sizes, measure(level), measure(bound)))


def _least_budget(posed: Posed) -> float:
    return posed.overhead + (posed.problem.cost(posed.problem.cheapest()) if posed.strata.size else 0)


def _no_choice(posed: Posed, objective: float) -> Fractional:
    return Fractional(posed.problem.fullest, objective, 0.0, 0 * posed.problem.base, 0)


def _any_within_targets(request: Request, posed: Posed) -> Pairs:
    problem = posed.problem
    if problem.meets(problem.fullest):
        return problem.fullest
    best = problem.least_by_row() if posed.strata.size else problem.base
    missed = np.flatnonzero(best > 1 + TIE).tolist()
    refuse((_unreachable(request, posed, row, best[row]) for row in missed), Infeasible)
    nearest = choices.most_precise(problem)
    pairs: Pairs = nearest.picks
    if problem.meets(pairs, 1 + TIE):
        return pairs
    deadline.check()
    factor, row = math.sqrt(nearest.objective), int(problem.usage(pairs).argmax())
    message = "Each target can be reached, but not all at once: at best they are missed by a factor of"
    raise Infeasible(Fault("/precision", f"{message} {rounded_up(factor)}. {_weakest(request, posed, row)}", factor))


def _unreachable(request: Request, posed: Posed, row: int, best: float) -> Fault:
    targets = request.precision
    why = "the bounds on clusters and takes, or nonresponse"
    return targets.out_of_reach(row, best * targets.limit[row], request.design, why, _weakest(request, posed, row))


def _weakest(request: Request, posed: Posed, row: int) -> str:
    """The stratum that adds most to a target's variance in the fullest design."""
    units, clusters = posed.sample(posed.problem.fullest)
    stratum = int(request.model.by_stratum(request.precision.rows, row, units, clusters).argmax())
    in_all = f", with {units[stratum]:.0f} units in all" if request.design.upper[stratum] < UNLIMITED else ""
    name, most = quoted(request.design.ids[stratum]), f"{clusters[stratum]:.0f} clusters{in_all}"
    return f"Stratum {name} adds the most variance, and can have no more than {most}."


def _relaxed_solution(request: Request, posed: Posed, relaxed: Fractional, criterion: str, value: float) -> Solution:
    design, problem, bounds = request.design, posed.problem, posed.problem.bounds
    least, most = design.upper.copy(), design.upper.copy()
    least[posed.strata], most[posed.strata] = bounds.least_units, bounds.most_units
    units, clusters = posed.sample(relaxed.pairs)
    for bound in (most, least):
        units = np.where(np.abs(units - bound) <= _SOLVER_NOISE * bound, bound, units)
    level, cost = 1.0 if criterion == "cost" else relaxed.objective, posed.overhead + problem.cost(relaxed.pairs)
    elasticities = cost_elasticities(relaxed.prices, problem.usage(relaxed.pairs), level, cost)
    return Solution(
        units,
        units,
        criterion=criterion,
        continuous_objective=value,
        continuous_gap=relaxed.gap,
        solver="two-stage",
        iterations=relaxed.iterations,
        elasticities=None if request.targets is None else elasticities,
        promises_targets=False,
        warnings=[UNCERTIFIED] * (relaxed.gap > 100 * _SOLVER_NOISE and relaxed.objective > _SOLVER_NOISE**2),
        stages=Stages(clusters, clusters, least, most),
    )


def _rounded(request: Request, posed: Posed, relaxed: Fractional) -> Pairs:
    rule = rounding.up if request.options.rounding == "up" else rounding.nearest
    pairs = Pairs(*(rule(rounding.snapped(part, _SOLVER_NOISE)) for part in vars(relaxed.pairs).values()))
    return posed.problem.bounds.nearest(pairs, posed.problem.fullest)


def _at(relaxed: Solution, posed: Posed, pairs: Pairs) -> Solution:
    assert relaxed.stages is not None
    units, clusters = posed.sample(pairs)
    return replace(relaxed, sizes=units, stages=replace(relaxed.stages, clusters=clusters))


TWO_STAGE = Method(
    "two-stage",
    solve,
    "Whole clusters and a take in each: the least cost for precision targets, or the most precision for a budget.",
    "Cochran (1977), chapter 10",
    Example({**examples.HOUSEHOLDS, "precision": [{"cv": 0.05}]}, [342, 128], [38, 16]),
    goals=("budget", "precision"),
    options=("search_seconds",),
    stratum_fields=CLUSTER_FIELDS,
    combines_goals=True,
    instead=(
        "A number of units sets no price on a cluster, so the best design would spread them over as many clusters as "
        "it could. Give a `budget`, with a `cluster_cost`, or `precision`."
    ),
)
