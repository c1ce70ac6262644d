"""A frame and its request, in the terms of the search for cuts."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from strataplan.frames.designs.cells import Cells
from strataplan.frames.estimates.series import Series, goal_rows
from strataplan.frames.estimates.tabulation import Tabulation
from strataplan.model.request import Request
from strataplan.model.variance import TIE
from strataplan.solvers import cuts


@dataclass(frozen=True)
class CutProblem:
    population: cuts.Tallies
    goal: cuts.Goal
    request: Request  # that of the uncut cells
    unit_cost: float  # what a cost of 1 in the search stands for
    exact: bool  # the search prices any cuts just as the allocation will

    @classmethod
    def of(cls, cells: Cells, ranks: NDArray[np.int32], uncut: Tabulation, request: Request) -> "CutProblem | None":
        """None if no cut can matter."""
        pieces, options, goal = len(cells.rules), request.options, goal_rows(request)
        goal = goal[np.flatnonzero(np.diff(goal.indptr))]
        may_be_cut = np.maximum.reduceat(ranks.max(axis=0), cells.starts[:-1]) > 0
        if not goal.shape[0] or not may_be_cut.any():
            return None

        series = Series.of(uncut, request, unequal_chances=False, needed=np.unique(goal.indices))
        values, residuals, survey = series.values, series.residual_variance, cells.survey
        gaps = np.logical_or.reduceat(np.isnan(values), cells.starts[:-1], axis=1)
        # Where cuts cannot change a spread that has gaps, it enters as the residual variance of a constant.
        settled = gaps & (~may_be_cut | uncut.borrowed[series.variable])
        if settled.any():
            own, spread = (by_piece.repeat(cells.sizes, axis=1) for by_piece in (settled, series.variance))
            values, residuals = np.where(own, 0, values), np.where(own, spread, 0 if residuals is None else residuals)

        costs_count = request.goal != "sample_size"
        cost = survey.cost if costs_count and isinstance(survey.cost, np.ndarray) else None
        unit_cost = survey.cost if costs_count and isinstance(survey.cost, float) else 1.0
        budget: float | None = request.sample_size
        if request.budget is not None:
            budget = (request.budget - request.design.fixed_cost) / unit_cost
            budget = budget if cost is not None else math.floor(budget + request.budget / unit_cost * TIE)
        population = cuts.Tallies.of(
            cells.starts,
            ranks,
            values,
            residuals,
            cost,
            survey.response_rate,
            cells.take_all,
            options,
            cells.brief.min_population,
        )
        limits = cuts.Goal.of(goal @ series.estimates, pieces, None if budget is None else max(budget, 0))
        return cls(population, limits, request, unit_cost, exact=not (gaps & ~settled).any())

    def objective(self, figure: float) -> float:
        """A figure of the search, as the method's criterion."""
        if self.request.goal == "precision":
            return self.request.design.fixed_cost + self.unit_cost * figure
        return figure if self.request.targets is None else math.sqrt(max(figure, 0))
