"""What a method returns. NaN in an array is "undefined", and leaves the service as null."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from strataplan.model.arrays import Bools, Floats, Ints
from strataplan.model.clusters import Stages
from strataplan.model.design import Design
from strataplan.model.errors import Notice as Notice  # noqa: PLC0414
from strataplan.model.errors import quoted
from strataplan.model.request import Request
from strataplan.model.targets import Targets


@dataclass(frozen=True)
class SchemeFigures:
    """What a draw by size or in clusters gives, which only the frame can tell."""

    variances: Floats  # of each estimate, in the order of `Estimates`
    understated: Floats  # what a finer approximation adds to those
    options: Sequence[Ints]  # by stratum: its size, or its clusters and take
    columns: Mapping[str, Any]  # more to say of each stratum
    unclustered: Floats | None = None  # the variances of as many units drawn one by one


@dataclass(frozen=True)
class Solution:
    """A method's own answer, before it is checked and measured."""

    sizes: Floats
    continuous: Floats
    status: str = "rule"
    criterion: str | None = None
    objective: float | None = None
    continuous_objective: float | None = None
    continuous_gap: float | None = None
    lower_bound: float | None = None
    solver: str = "formula"
    iterations: int = 0
    elasticities: Floats | None = None  # one for each target
    promises_targets: bool = True
    details: Mapping[str, Any] = field(default_factory=dict)
    warnings: Sequence[Notice] = ()
    stages: Stages | None = None  # None where units are drawn one by one
    scheme: SchemeFigures | None = None  # None for a simple random sample

    @property
    def clusters(self) -> Floats | None:
        return None if self.stages is None else self.stages.clusters

    def bounds(self, design: Design) -> tuple[Floats, Floats]:
        """The least and the most units that each stratum could have had."""
        return (self.stages.least_units, self.stages.most_units) if self.stages else (design.lower, design.upper)

    @property
    def gap(self) -> float | None:
        if self.objective is None or self.lower_bound is None:
            return None
        return (self.objective - self.lower_bound) / abs(self.objective) if self.objective else 0.0


@dataclass(frozen=True)
class Estimates:
    """Each variable for the whole population, then each domain estimate that has a target."""

    variable: list[str]
    domain: list[str | None]
    value: list[str | None]
    variance: Floats
    cv: Floats
    target_variance: Floats
    target_cv: Floats
    cost_elasticity: Floats
    missed: Bools
    estimand: list[str]
    estimate: Floats
    margin_of_error: Floats
    clustering_effect: Floats | None = None  # the variance over that of the same units drawn one by one

    def describe(self, row: int) -> str:
        value = self.value[row]
        return quoted(self.variable[row]) + ("" if value is None else f" in {quoted(value)}")

    def of_targets(self, targets: Targets) -> Floats:
        """The variance of each target's estimate, in the targets' order."""
        whole = targets.domain.count(None)
        first_domain = len(self.variance) - (len(targets) - whole)
        return np.concatenate((self.variance[targets.variable[:whole]], self.variance[first_domain:]))


@dataclass(frozen=True)
class Allocation:
    method: str
    request: Request
    solution: Solution
    estimates: Estimates
    warnings: Sequence[Notice]
    seconds: float

    @property
    def cost(self) -> float:
        return self.request.design.cost(self.solution.sizes, self.solution.clusters)
