"""The precision that a plan's sizes give, with the draw that is really used."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, Protocol

import numpy as np
from numpy.typing import NDArray

from strataplan.frames.estimates.series import Series
from strataplan.frames.estimates.survey import among
from strataplan.frames.estimates.tabulation import Tabulation
from strataplan.frames.schemes.stratum import StratumScheme, StratumUnits
from strataplan.model import deadline
from strataplan.model.arrays import Floats, Ints, in_groups, ratio
from strataplan.model.estimates import estimate
from strataplan.model.request import Request
from strataplan.model.results import SchemeFigures, Solution
from strataplan.planning.terms import Terms


class UnequalDraw(Protocol):
    """A way to draw a frame, other than by simple random samples."""

    @property
    def likeness(self) -> NDArray[Any]:
        """By row of the frame, such as its size or its cluster. Gaps are filled from units that are near in this."""

    def scheme(self, rows: Ints, units: StratumUnits, least_units: int, take_all: bool) -> StratumScheme:
        """For the stratum that holds these rows of the frame."""


@dataclass(frozen=True)
class Delivery:
    request: Request
    series: Series
    schemes: Sequence[StratumScheme]  # by stratum

    @classmethod
    def of(cls, table: Tabulation, request: Request, draw: UnequalDraw, of_denominators: bool = False) -> "Delivery":
        deadline.expect_long_call()
        survey, design = table.without_gaps(draw.likeness), table.design
        series = Series.of(replace(table, survey=survey), request, unequal_chances=True)
        series = series.of_denominators(survey.errors) if of_denominators else series
        variables = [survey.measures.variables[j] for j in series.variable.tolist()]
        icc, per_unit = np.array([(own.icc or 0, own.per_unit) for own in variables], float).reshape(-1, 2).T
        schemes = []
        for h, members in enumerate(in_groups(table.strata.codes, len(design.ids))):
            deadline.check()
            rows, values = survey.rows[members], series.values[:, members]
            residual = None if series.residual_variance is None else series.residual_variance[:, members]
            rate, corrected = float(design.response_rate[h]), bool(design.corrected[h])
            units = StratumUnits(values, residual, among(survey.cost, members), rate, corrected, icc, per_unit)
            schemes.append(draw.scheme(rows, units, int(design.lower[h]), bool(design.take_all[h])))
        return cls(request, series, schemes)

    def of_options(self, options: Sequence[Ints]) -> tuple[Request, Solution]:
        """Straight from each scheme's formula. The request's unit costs become those expected of the units drawn."""
        strata = [scheme.delivered(option) for scheme, option in zip(self.schemes, options, strict=True)]
        sizes, cost = np.array([(round(own.sample_size), own.cost) for own in strata], float).T
        columns = {name: [own.columns[name] for own in strata] for name in strata[0].columns}
        unclustered = [own.unclustered for own in strata if own.unclustered is not None]
        figures = SchemeFigures(
            self.series.estimates @ np.concatenate([own.variances for own in strata]),
            self.series.estimates @ np.concatenate([own.understated + np.zeros_like(own.variances) for own in strata]),
            options,
            columns,
            self.series.estimates @ np.concatenate(unclustered) if unclustered else None,
        )
        design = self.request.design
        # The scheme has held the bounds, as far as it can reach them.
        drawn = replace(design, unit_cost=ratio(cost, sizes, 1.0), lower=np.minimum(design.lower, sizes))
        request = replace(self.request, model=replace(self.request.model, design=drawn))
        return request, Solution(sizes, sizes, scheme=figures)


def uncalibrated_cvs(table: Tabulation, solution: Solution, terms: Terms, draw: UnequalDraw | None) -> Floats:
    """What the same sample would give with its design weights."""
    plain = Tabulation.of(
        replace(table.survey, calibration=None), table.strata, table.cell, table.design.take_all, terms
    )
    request = terms.request(plain.design)
    if draw is not None and solution.scheme is not None:
        request, solution = Delivery.of(plain, request, draw).of_options(solution.scheme.options)
    return estimate(request, solution).cv
