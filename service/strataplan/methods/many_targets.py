"""A limit on every estimate: the least cost that meets them all (Bethel), or the least common miss for a budget."""

import math
from dataclasses import replace

import numpy as np
from scipy.sparse import csr_array

from strataplan.methods import domain_limits, examples, one_criterion, scaling
from strataplan.methods.method import SPENDING, Example, Method
from strataplan.methods.proof import with_proof
from strataplan.methods.spending import Spending, require_affordable
from strataplan.model.arrays import Floats, quickest, sparse, stack
from strataplan.model.errors import Fault, Infeasible
from strataplan.model.request import Request
from strataplan.model.results import Notice, Solution
from strataplan.model.variance import TOLERANCE
from strataplan.solvers import continuous, milp, rounding, whole_cost, whole_worst
from strataplan.solvers.effort import Effort
from strataplan.solvers.programme import Prices, Programme, Quotas, Relaxation, Whole

# Interior-point solvers stop this close to a bound.
_SOLVER_NOISE = 1e-6
_UNCERTIFIED = Notice(
    "continuous_not_certified",
    "The continuous sizes and the elasticities are approximate. The whole sizes and their bound do not depend on that.",
)


def bethel(request: Request) -> Solution:
    design, options = request.design, request.options
    if len(request.precision) == 1 and options.solver == "auto" and not request.parameters.get("domain_limits"):
        return one_criterion.least_cost(request)
    request.precision.require_reachable(request.model)
    programme = _programme(request, design.unit_cost)
    relaxed = continuous.least_cost(programme, options.solver) or _at_the_edge_of_quotas(programme)
    solution = replace(
        _relaxed_solution(request, programme, relaxed, 1.0),
        criterion="cost",
        continuous_objective=design.fixed_cost + relaxed.objective,
    )
    if options.rounding != "auto":
        sizes = _rounded(request, programme, relaxed)
        return replace(
            solution,
            sizes=sizes,
            objective=design.cost(sizes),
            warnings=[*solution.warnings, *_broken_quotas(programme, sizes)],
        )

    whole = programme.for_whole_sizes()
    if (relaxed.sizes < whole.lower * (1 - _SOLVER_NOISE)).any():
        relaxed = continuous.least_cost(whole, options.solver) or relaxed
    best = whole_cost.cheapest(whole, relaxed, Effort(whole_cost.DEFAULT_EFFORT))
    if best.objective == math.inf:
        start = None if best.bound == math.inf else milp.any_allowed(whole, relaxed.sizes)
        if start is None:
            message = "No whole-number sizes meet the targets within these limits, though fractional ones do."
            raise Infeasible(Fault("/domain_limits", f"{message} Widen a limit by a few units."))
        best = best.merged(whole_cost.cheapest(whole, replace(relaxed, sizes=start), Effort(whole_cost.DEFAULT_EFFORT)))
    return with_proof(solution, milp.searched(whole, relaxed.prices, best, options.search_seconds), design.fixed_cost)


def minimax(request: Request) -> Solution:
    options = request.options
    request.precision.require_reachable(request.model, finite_suffices=True)
    spending = Spending.of(request)
    programme = _programme(request, spending.price)
    whole = programme.for_whole_sizes()
    smallest, largest = domain_limits.extremes(whole)
    require_affordable(request, smallest, largest, "the bounds and limits, with a unit wherever a target varies,")
    relaxed = _least_worst(programme, spending, options.solver, largest if spending.exact else smallest)
    solution = replace(
        _relaxed_solution(request, programme, relaxed, relaxed.objective),
        criterion="worst_ratio",
        continuous_objective=math.sqrt(relaxed.objective),
        promises_targets=False,
    )
    if options.rounding != "auto":
        sizes = scaling.rounded(request, solution.continuous)
        worst = math.sqrt(programme.worst(sizes))
        return replace(
            solution, sizes=sizes, objective=worst, warnings=[*solution.warnings, *_broken_quotas(programme, sizes)]
        )

    if (relaxed.sizes < whole.lower * (1 - _SOLVER_NOISE)).any():
        relaxed = _least_worst(whole, spending, options.solver, smallest)
    start = _affordable_start(whole, relaxed.sizes, spending)
    best = whole_worst.most_even(whole, relaxed, start, spending.allowed, spending.exact)
    best = milp.searched(whole, relaxed.prices, best, options.search_seconds, spending.allowed, spending.exact)
    bound = best.objective if best.proved else best.bound
    return with_proof(solution, Whole(best.sizes, math.sqrt(best.objective), math.sqrt(bound)))


def _programme(request: Request, price: Floats) -> Programme:
    design, targets = request.design, request.precision
    rows, quotas = quickest(targets.relative()), domain_limits.quotas(request)
    return Programme(rows, np.ones(len(targets)), request.model.census, price, design.lower, design.upper, quotas)


def _relaxed_solution(request: Request, programme: Programme, relaxed: Relaxation, level: float) -> Solution:
    sizes = relaxed.sizes
    for bound in (programme.upper, programme.lower):
        sizes = np.where(np.abs(sizes - bound) <= np.minimum(_SOLVER_NOISE * bound, 1e-3), bound, sizes)
    overhead = 0 if request.goal == "sample_size" else request.design.fixed_cost
    worth = relaxed.prices.rows * level / (overhead + float(programme.cost @ sizes) or 1)
    # The cost falls by twice the multiplier, because a variance is the square of a standard error.
    tight = (programme.usage(relaxed.sizes) >= level * (1 - 1e-4)) & (worth > 1e-9)
    return Solution(
        sizes,
        sizes,
        continuous_gap=relaxed.gap,
        solver=relaxed.solver,
        iterations=relaxed.iterations,
        elasticities=np.where(tight, -2 * worth, 0.0),
        warnings=[_UNCERTIFIED] * (relaxed.gap > 1e-4 and relaxed.objective > 1e-6),
    )


def _rounded(request: Request, programme: Programme, relaxed: Relaxation) -> Floats:
    tidy = scaling.rounded(request, rounding.snapped(relaxed.sizes, _SOLVER_NOISE))
    suffices = request.options.rounding == "nearest" or (programme.slack(tidy) >= 0).all()
    return tidy if suffices else scaling.rounded(request, relaxed.sizes)


def _broken_quotas(programme: Programme, sizes: Floats) -> list[Notice]:
    if programme.quotas is None or programme.quotas.hold(sizes):
        return []
    return [Notice("domain_limits_missed", 'This rounding breaks a domain limit; `rounding: "auto"` keeps them all.')]


def _least_worst(programme: Programme, spending: Spending, solver: str, allowed: Floats) -> Relaxation:
    """If the quotas leave so little room that the solver finds no point, `allowed` stands in, with no bound."""
    found = continuous.least_worst(programme, spending.total, spending.exact, solver)
    if found is None:
        allowed = _affordable_start(programme.for_whole_sizes(), allowed, spending)
    return found or Relaxation(
        allowed, programme.worst(allowed), 0.0, Prices(np.zeros(len(programme.room))), 0, "highs"
    )


def _at_the_edge_of_quotas(programme: Programme) -> Relaxation:
    """The solver found no point: prove that there is none, or else return the one that comes nearest."""
    _, largest = domain_limits.extremes(programme.for_whole_sizes())
    everything = float(programme.cost @ programme.upper)
    nearest = _least_worst(programme, Spending(programme.cost, everything, everything, False), "cvxpy", largest)
    if nearest.bound > 1 + TOLERANCE:
        factor = math.sqrt(nearest.objective)
        message = f"Within these limits the targets are missed by a factor of {factor:.6g} at best"
        raise Infeasible(Fault("/domain_limits", f"{message}. Widen the limits, or use `minimax`.", factor))
    cost, prices = float(programme.cost @ nearest.sizes), Prices(np.zeros(len(programme.room)))
    return replace(nearest, objective=cost, bound=float(programme.cost @ programme.lower), prices=prices)


def _affordable_start(programme: Programme, near: Floats, spending: Spending) -> Floats:
    near, quotas = np.clip(near, programme.lower, programme.upper), programme.quotas
    sizes = rounding.largest_remainders(near, spending.price, spending.allowed)
    if not spending.affords(sizes):
        sizes = programme.lower
    if quotas is None or (quotas.hold(sizes) and (not spending.exact or sizes.sum() == spending.total)):
        return sizes
    unit = float(spending.price.mean())
    with_total = Quotas(
        sparse(stack([quotas.members, csr_array(spending.price[None] / unit)])),
        np.append(quotas.least, spending.total if spending.exact else 0),
        np.append(quotas.most, spending.allowed / unit),
    )
    floor, ceiling = np.floor(near), np.ceil(near)
    attempts = ((floor - near) * spending.price, floor, ceiling), (spending.price, programme.lower, programme.upper)
    for price, lower, upper in attempts:
        found = milp.extreme_within(with_total, price, lower, upper)
        if found is not None and spending.affords(found):
            return found
    raise Infeasible(Fault("/domain_limits", "No whole-number sizes add up to this total within these limits."))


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
