"""All of a request but its strata, so that a design can put the same question to any strata that it makes."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from strataplan.model.arrays import Floats
from strataplan.model.bounds import least_sizes, taken_whole
from strataplan.model.design import Design
from strataplan.model.errors import Notice
from strataplan.model.estimands import Estimand
from strataplan.model.limits import Limits
from strataplan.model.request import Options, Request
from strataplan.model.targets import Precision, resolve
from strataplan.model.variance import VarianceModel
from strataplan.planning import doubts


@dataclass(frozen=True)
class Terms:
    limits: Limits
    options: Options = field(default_factory=Options)
    precision: Sequence[Precision] = ()
    sample_size: int | None = None
    budget: float | None = None
    fixed_cost: float = 0.0
    parameters: Mapping[str, Any] = field(default_factory=dict)
    stratum_fields: Mapping[str, int] = field(default_factory=dict)
    doubts: Sequence[Notice] = ()

    def design(
        self, ids: list[str], population: Floats, names: Sequence[str], means: Floats, variance: Floats, **more: Any
    ) -> Design:
        """Strata made from a frame. `more` has other fields of a Design, in place of their defaults."""
        options, count = self.options, len(names) or 1
        take_all = taken_whole(options, population, more.pop("take_all", False))
        rate, unknown = more.pop("response_rate", np.ones(len(ids))), np.full((1, len(ids)), np.nan)
        plain: dict[str, Any] = {
            "unit_cost": np.ones(len(ids)),
            "weights": np.ones(count),
            "proportions": np.zeros(count, bool),
            "estimands": [Estimand(options.estimand)] * count,
            "design_effect": np.ones((1, 1)),
            "domains": {},
        }
        return Design(
            ids=ids,
            population=population,
            unlimited=False,
            lower=least_sizes(options, population, rate, take_all),
            upper=population,
            take_all=take_all,
            response_rate=rate,
            corrected=take_all | options.fpc,
            divisor_n=np.zeros(len(ids), bool),
            names=list(names) or ["y1"],
            known_totals=np.full(count, np.nan),
            means=means if names else unknown,
            unit_variance=variance if names else unknown,
            fixed_cost=self.fixed_cost,
            has_variables=bool(names),
            **plain | more,
        )

    def request(self, design: Design) -> Request:
        model = VarianceModel.of(design)
        targets = resolve(self.precision, model, self.limits) if self.precision else None
        notices = [*self.doubts, *doubts.about_inputs(design, self.parameters)]
        notices += doubts.about_targets(model, targets) if targets else ()
        options = self.options
        if options.estimand != Estimand.MEAN and {*design.estimands} == {Estimand.MEAN}:
            options = replace(options, estimand=Estimand.MEAN.value)
        goal = self.sample_size, self.budget, targets
        return Request(model, *goal, options, self.parameters, self.stratum_fields, notices)
