"""A limit on every estimate: the least cost that meets them all (Bethel), or the least common miss for a budget."""

import math
from dataclasses import replace

import numpy as np

from strataplan.methods.steps import domain_limits, examples, one_criterion, scaling, within_quotas
from strataplan.methods.steps.method import SPENDING, Example, Method
from strataplan.methods.steps.proof import UNCERTIFIED, cost_elasticities, with_proof
from strataplan.methods.steps.spending import Spending, require_affordable
from strataplan.model.arrays import Floats, quickest
from strataplan.model.errors import Fault, Infeasible
from strataplan.model.request import Request
from strataplan.model.results import Solution
from strataplan.solvers import continuous, rounding, whole
from strataplan.solvers.programme import Incumbent, Programme, Relaxation

# Interior-point solvers stop this close to a bound.
_SOLVER_NOISE = 1e-6


def bethel(request: Request) -> Solution:
    design, options = request.design, request.options
    if len(request.precision) == 1 and options.solver == "auto" and not request.parameters.get("domain_limits"):
        return one_criterion.least_cost(request)
    request.precision.require_reachable(request.model)
    programme = _programme(request, design.unit_cost)
    relaxed = continuous.least_cost(programme, options.solver) or within_quotas.at_the_edge_of_quotas(programme)
    solution = _relaxed_solution(request, programme, relaxed, "cost", design.fixed_cost + relaxed.objective)
    if options.rounding != "auto":
        sizes = _rounded(request, programme, relaxed)
        return within_quotas.as_rounded(solution, programme, sizes, design.cost(sizes))

    in_units = programme.for_whole_sizes()
    if (relaxed.sizes < in_units.lower * (1 - _SOLVER_NOISE)).any():
        relaxed = continuous.least_cost(in_units, options.solver) or relaxed
    best = whole.cheapest(in_units, relaxed, whole.default_effort(in_units))
    if best.objective == math.inf:
        start = None if best.bound == math.inf else whole.any_allowed(in_units, relaxed.sizes)
        if start is None:
            message = "No whole-number sizes meet the targets within these limits, though fractional ones do."
            raise Infeasible(Fault("/domain_limits", f"{message} Widen a limit by a few units."))
        best = best.merged(whole.cheapest(in_units, replace(relaxed, sizes=start), whole.default_effort(in_units)))
    best = whole.searched(in_units, relaxed.prices, best, options.search_seconds)
    return with_proof(solution, best, design.fixed_cost)


def minimax(request: Request) -> Solution:
    options = request.options
    request.precision.require_reachable(request.model, finite_suffices=True)
    spending = Spending.of(request)
    programme = _programme(request, spending.price)
    in_units = programme.for_whole_sizes()
    smallest, largest = domain_limits.extremes(in_units)
    require_affordable(request, smallest, largest, "the bounds and limits, with a unit wherever a target varies,")
    relaxed = within_quotas.least_worst(programme, spending, options.solver, largest if spending.exact else smallest)
    solution = _relaxed_solution(request, programme, relaxed, "worst_ratio", math.sqrt(relaxed.objective))
    if options.rounding != "auto":
        sizes = scaling.rounded(request, solution.continuous)
        return within_quotas.as_rounded(solution, programme, sizes, math.sqrt(programme.worst(sizes)))

    if (relaxed.sizes < in_units.lower * (1 - _SOLVER_NOISE)).any():
        relaxed = within_quotas.least_worst(in_units, spending, options.solver, smallest)
    start = within_quotas.affordable_start(in_units, relaxed.sizes, spending)
    best = whole.most_even(in_units, relaxed, start, spending.allowed, spending.exact)
    best = whole.searched(in_units, relaxed.prices, best, options.search_seconds, spending.allowed, spending.exact)
    bound = best.objective if best.proved else best.bound
    return with_proof(solution, Incumbent(best.sizes, math.sqrt(best.objective), math.sqrt(bound)))


def _programme(request: Request, price: Floats) -> Programme:
    design, targets = request.design, request.precision
    rows, quotas = quickest(targets.relative()), domain_limits.quotas(request)
    return Programme(rows, np.ones(len(targets)), request.model.census, price, design.lower, design.upper, quotas)


def _relaxed_solution(
    request: Request, programme: Programme, relaxed: Relaxation, criterion: str, value: float
) -> Solution:
    sizes, level = relaxed.sizes, 1.0 if criterion == "cost" else relaxed.objective
    for bound in (programme.upper, programme.lower):
        sizes = np.where(np.abs(sizes - bound) <= np.minimum(_SOLVER_NOISE * bound, 1e-3), bound, sizes)
    cost = float(programme.cost @ sizes) + (0 if request.goal == "sample_size" else request.design.fixed_cost)
    return Solution(
        sizes,
        sizes,
        criterion=criterion,
        continuous_objective=value,
        continuous_gap=relaxed.gap,
        solver=relaxed.solver,
        iterations=relaxed.iterations,
        elasticities=cost_elasticities(relaxed.prices.rows, programme.usage(relaxed.sizes), level, cost),
        promises_targets=criterion == "cost",
        warnings=[UNCERTIFIED] * (relaxed.gap > 1e-4 and relaxed.objective > 1e-6),
    )


def _rounded(request: Request, programme: Programme, relaxed: Relaxation) -> Floats:
    tidy = scaling.rounded(request, rounding.snapped(relaxed.sizes, _SOLVER_NOISE))
    suffices = request.options.rounding == "nearest" or (programme.slack(tidy) >= 0).all()
    return tidy if suffices else scaling.rounded(request, relaxed.sizes)


BETHEL = Method(
    "bethel",
    bethel,
    "The least cost at which every precision target holds.",
    "Bethel (1989), in Rahim and Currie (1991), section 3.2.1",
    Example({**examples.FIRMS, "precision": [{"cv": 0.05}, {"domain": "region", "cv": 0.07}]}, [26, 28, 29, 28]),
    goals=("precision",),
    parameters=("domain_limits",),
    options=("solver", "search_seconds"),
    instead="To spend a size or a budget on the same targets, use `minimax`.",
)
MINIMAX = Method(
    "minimax",
    minimax,
    "For a size or a budget, the least worst ratio of a standard error to its target.",
    "Answers Rahim and Currie (1991), section 3.2.1 (ii)",
    Example({**examples.FIRMS, "precision": [{"domain": "region", "cv": 0.05}], "budget": 500}, [32, 34, 37, 31]),
    goals=SPENDING,
    parameters=("domain_limits",),
    options=("solver", "search_seconds"),
    needs_precision=True,
    instead="For the least cost that meets the targets, use `bethel`.",
)
