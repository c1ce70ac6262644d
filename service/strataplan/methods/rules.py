"""Rules that need no optimisation: equal, proportional, size-proportional and power allocation."""

import numpy as np

from strataplan.methods.steps import examples, scaling, variables
from strataplan.methods.steps.method import Example, Method
from strataplan.model.arrays import Floats, ratio
from strataplan.model.request import Request
from strataplan.model.results import Solution
from strataplan.model.variance import spreads

DEFAULT_POWER = 0.5


def equal(request: Request) -> Solution:
    return _follow(request, np.ones(len(request.design.ids)))


def proportional(request: Request) -> Solution:
    return _follow(request, request.design.population)


def size_proportional(request: Request) -> Solution:
    return _follow(request, request.design.population * _levels(request, variables.driving(request)))


def power(request: Request) -> Solution:
    design, q = request.design, request.parameters.get("q", DEFAULT_POWER)
    if request.parameters.get("basis") == "size":
        return _follow(request, design.population**q)
    variable = variables.driving(request)
    level, movable = _levels(request, variable), design.lower < design.upper
    request.model.require_spread(np.array([variable]), movable)
    spread = np.sqrt(np.nan_to_num(spreads(design)[variable]))
    if q == 1:
        return _follow(request, design.population * spread)
    complaint = 'has a mean of 0 and so no CV; use `basis: "size"`'
    design.refuse_strata(movable & (level == 0) & (spread > 0), "mean", complaint)
    return _follow(request, (design.population * level) ** q * ratio(spread, level))


def _levels(request: Request, variable: int) -> Floats:
    design = request.design
    design.require_means(np.array([variable]), "this method", design.lower < design.upper)
    levels: Floats = np.abs(np.nan_to_num(design.means[variable]))
    return levels


def _follow(request: Request, pattern: Floats) -> Solution:
    return scaling.rule(request, scaling.scaled(request, pattern))


EQUAL = Method(
    "equal",
    equal,
    "Nothing: every stratum gets the same number.",
    "The textbook rule",
    Example(examples.DEALERS, [60, 60]),
)
PROPORTIONAL = Method(
    "proportional",
    proportional,
    "Nothing: sizes follow the populations, so the sample is self-weighting.",
    "Deming (1947), Plan A",
    Example(examples.DEALERS, [40, 80]),
)
SIZE_PROPORTIONAL = Method(
    "size-proportional",
    size_proportional,
    "Nothing: sizes follow the stratum totals, which is Neyman's rule when the sd is proportional to the mean.",
    "Deming (1947), equations 29 to 32",
    Example(examples.DEALERS, [60, 60]),
    parameters=("variable",),
)
POWER = Method(
    "power",
    power,
    "Nothing: a compromise between equal CVs in every stratum (q = 0) and Neyman's rule (q = 1).",
    "Bankier (1988)",
    Example({**examples.DEALERS, "basis": "size", "q": 0.5}, [50, 70]),
    parameters=("variable", "q", "basis"),
)
