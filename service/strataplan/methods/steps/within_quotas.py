"""Allocations within `domain_limits` where plain solving and rounding find none, or the reason that there is none."""

import math
from dataclasses import replace

import numpy as np

from strataplan.methods.steps import domain_limits
from strataplan.methods.steps.spending import Spending
from strataplan.model.arrays import Floats
from strataplan.model.errors import Fault, Infeasible, rounded_up
from strataplan.model.results import Notice, Solution
from strataplan.model.variance import TOLERANCE
from strataplan.solvers import continuous, rounding, whole
from strataplan.solvers.programme import Prices, Programme, Relaxation


def as_rounded(relaxed: Solution, programme: Programme, sizes: Floats, objective: float) -> Solution:
    broken = programme.quotas is not None and not programme.quotas.hold(sizes)
    notice = Notice("domain_limits_missed", 'This rounding breaks a domain limit; `rounding: "auto"` keeps them all.')
    return replace(relaxed, sizes=sizes, objective=objective, warnings=[*relaxed.warnings, *[notice] * broken])


def least_worst(programme: Programme, spending: Spending, solver: str, allowed: Floats) -> Relaxation:
    """If the quotas leave so little choice that the solver finds no point, `allowed` stands in, with no bound."""
    found = continuous.least_worst(programme, spending.total, spending.exact, solver)
    if found is None:
        allowed = affordable_start(programme.for_whole_sizes(), allowed, spending)
    return found or Relaxation(allowed, programme.worst(allowed), 0.0, Prices(0 * programme.limits), 0, "highs")


def at_the_edge_of_quotas(programme: Programme) -> Relaxation:
    """The solver found no point: prove that there is none, or else start again from the one that comes nearest."""
    _, largest = domain_limits.extremes(programme.for_whole_sizes())
    everything = float(programme.cost @ programme.upper)
    nearest = least_worst(programme, Spending(programme.cost, everything, everything, False), "cvxpy", largest)
    if nearest.bound > 1 + TOLERANCE:
        factor = math.sqrt(nearest.objective)
        message = f"Within these limits the targets are missed by a factor of {rounded_up(factor)} at best"
        raise Infeasible(Fault("/domain_limits", f"{message}. Widen the limits, or use `minimax`.", factor))
    if cheapest := continuous.conic_least_cost(programme, nearest.sizes):
        return cheapest
    cost, prices = float(programme.cost @ nearest.sizes), Prices(np.zeros(len(programme.limits)))
    return replace(nearest, objective=cost, bound=float(programme.cost @ programme.lower), prices=prices)


def affordable_start(programme: Programme, near: Floats, spending: Spending) -> Floats:
    near, quotas = np.clip(near, programme.lower, programme.upper), programme.quotas
    sizes = rounding.largest_remainders(near, spending.price, spending.allowed)
    if not spending.affords(sizes):
        sizes = programme.lower
    if quotas is None or (quotas.hold(sizes) and (not spending.exact or sizes.sum() == spending.total)):
        return sizes
    unit = float(spending.price.mean())
    with_total = quotas.with_total(spending.price / unit, spending.total * spending.exact, spending.allowed / unit)
    floor, ceiling = np.floor(near), np.ceil(near)
    attempts = ((floor - near) * spending.price, floor, ceiling), (spending.price, programme.lower, programme.upper)
    for price, lower, upper in attempts:
        found = whole.extreme_within(with_total, price, lower, upper)
        if found is not None and spending.affords(found):
            return found
    raise Infeasible(Fault("/domain_limits", "No whole-number sizes add up to this total within these limits."))
