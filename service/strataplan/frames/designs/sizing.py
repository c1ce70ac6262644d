"""The sizes of a design, from the caller's method and through its final check."""

import math
from dataclasses import replace

import numpy as np

from strataplan.methods.steps.allocate import allocate
from strataplan.methods.steps.method import Method
from strataplan.methods.steps.proof import with_proof
from strataplan.methods.steps.spending import Spending
from strataplan.methods.weighted import EXTENDED_NEYMAN
from strataplan.model.arrays import Floats
from strataplan.model.request import Request
from strataplan.model.results import Allocation, Solution
from strataplan.model.variance import TIE, VarianceModel, variances
from strataplan.solvers import effort
from strataplan.solvers.programme import Incumbent

# For the method's search among whole sizes, once cuts have been chosen. Its full effort mostly goes into a proof for
# these cuts, which says nothing of other cuts.
_EFFORT_WITH_CUTS = 0.25e6


def sized(method: Method, request: Request, known: Floats | None = None) -> Allocation:
    """`known` are the sizes that the cuts were fitted to. They stand if the method finds none as good."""

    def solve(own: Request) -> Solution:
        if method is EXTENDED_NEYMAN and own.goal == "sample_size":
            # Left to itself, that method would spend a given size as if it were a budget.
            alike = replace(own.design, unit_cost=np.ones(len(own.design.ids)))
            return method.solve(replace(own, model=VarianceModel.of(alike)))
        if known is None or own.targets is None:
            return method.solve(own)
        with effort.capped(_EFFORT_WITH_CUTS):
            found = method.solve(own)
        if found.status != "feasible" or found.objective is None or found.lower_bound is None:
            return found
        objective = _objective(own, known)
        if objective >= found.objective:
            return found
        return with_proof(found, Incumbent(known, objective, min(found.lower_bound, objective)))

    return allocate(replace(method, solve=solve), request)


def _objective(request: Request, sizes: Floats) -> float:
    """That of `bethel` or `minimax`; infinite for sizes that it may not return."""
    design = request.design
    if ((sizes < design.lower) | (sizes > design.upper)).any():
        return math.inf
    worst = float(variances(request.precision.relative(), sizes, request.model.census).max())
    if request.goal == "precision":
        return design.cost(sizes) if worst <= 1 + TIE else math.inf
    spending = Spending.of(request)
    allowed = sizes.sum() == spending.total if spending.exact else spending.affords(sizes)
    return math.sqrt(worst) if allowed else math.inf
