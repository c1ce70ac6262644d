"""Mixed allocation: each group of strata follows its own rule, and the groups share the sample optimally.

In the paper's symbols, `pattern` is β, `multiplier` is α and `of_mean` is A.
"""

from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np

from strataplan.methods import weighted
from strataplan.methods.steps import examples, scaling, variables
from strataplan.methods.steps.method import Example, Method
from strataplan.model.arrays import Floats, ratio
from strataplan.model.design import Design
from strataplan.model.errors import Fault, listed, pointer, quoted, refuse
from strataplan.model.request import Request
from strataplan.model.results import Notice, Solution
from strataplan.model.variance import variances
from strataplan.solvers import shape

RULES = ("equal", "proportional", "optimum")


def mixed(request: Request) -> Solution:
    design, rules = request.design, request.parameters.get("groups", {})
    refuse(_without_rule(design, rules))
    groups = design.groups
    assert groups is not None
    coefficients, everyone = weighted.yates_coefficients(request), design.population.sum() or 1
    weights = variables.weights(request)
    of_mean = (weights / weights.sum()) @ request.model.coefficients / everyone**2
    by_rule = (1.0 * (design.population > 0), design.population / everyone, np.sqrt(of_mean / design.unit_cost))
    pattern = np.choose(np.array([RULES.index(rules[name]) for name in groups.values])[groups.codes], by_rule)
    variance, cost = groups.sum(np.array([ratio(of_mean, pattern), design.unit_cost * pattern]))
    multiplier = np.sqrt(ratio(variance, cost))
    scaled = scaling.scaled(request, multiplier[groups.codes] * pattern)
    solution = scaling.rule(request, scaled)

    def objective(sizes: Floats) -> float:
        return float(variances(coefficients[None], sizes, request.model.census)[0])

    spent = float(design.unit_cost @ scaled.sizes)
    ideal = shape.to_total(by_rule[-1], design.unit_cost, spent, design.lower, design.upper, False).sizes
    achieved, least = objective(scaled.sizes), objective(ideal)
    unused = sorted(rules.keys() - set(groups.values))
    alphas = (scaled.scale * multiplier).tolist()
    listing = [{"name": n, "rule": rules[n], "alpha": a} for n, a in zip(groups.values, alphas, strict=True)]
    loss = max(achieved / least - 1, 0.0) if least else (None if achieved else 0.0)
    return replace(
        solution,
        criterion="weighted_variance",
        objective=objective(solution.sizes),
        continuous_objective=achieved,
        details={"groups": listing, "relative_loss": loss},
        warnings=[Notice("unused_group", f"These groups have a rule but no stratum: {listed(unused)}.")] * bool(unused),
    )


def _without_rule(design: Design, rules: Mapping[str, str]) -> Iterator[Fault]:
    ungrouped = np.flatnonzero(design.groups.codes < 0) if design.groups else np.arange(len(design.ids))
    for name in design.groups.values if design.groups else ():
        if name not in rules:
            yield Fault(pointer("groups", name), f"The group {quoted(name)} needs a rule: {', '.join(RULES)}.")
    for stratum in ungrouped:
        yield Fault(f"/strata/{stratum}/group", f"Stratum {quoted(design.ids[stratum])} needs a group.")


MIXED = Method(
    "mixed",
    mixed,
    "Yates's criterion, among allocations in which each group of strata keeps its own rule.",
    "Varshney and Ahsan (2011), equation 2.9",
    Example(
        {**examples.SEVEN_STRATA, "groups": {"G1": "equal", "G2": "proportional", "G3": "optimum"}},
        [38, 38, 38, 55, 59, 54, 90],
    ),
    parameters=("groups",),
)
