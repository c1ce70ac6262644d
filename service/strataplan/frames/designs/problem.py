"""A frame and its request, in the terms of the search for cuts."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

from strataplan.frames.designs.cells import Cells
from strataplan.frames.designs.inputs import Inputs
from strataplan.model.arrays import Floats, Ints, ratio, runs, sparse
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
    def of(cls, cells: Cells, ranks: NDArray[np.int32], uncut: Inputs, request: Request) -> "CutProblem | None":
        """None if no cut can matter."""
        pieces, options = len(cells.rules), request.options
        variables, rows = _rows(request, pieces)
        may_be_cut = np.maximum.reduceat(ranks.max(axis=0), cells.starts[:-1]) > 0
        if not rows.shape[0] or not may_be_cut.any():
            return None

        values = cells.values[variables]
        residuals = None if cells.residual_variance is None else cells.residual_variance[variables]
        gaps = np.logical_or.reduceat(np.isnan(values), cells.starts[:-1], axis=1)
        # Where cuts cannot change a spread that has gaps, it enters as the residual variance of a constant.
        settled = gaps & (~may_be_cut | uncut.borrowed.T[variables])
        if settled.any():
            own, spread = (by_piece.repeat(cells.sizes, axis=1) for by_piece in (settled, uncut.variance.T[variables]))
            values, residuals = np.where(own, 0, values), np.where(own, spread, 0 if residuals is None else residuals)

        costs_count = request.goal != "sample_size"
        cost = cells.cost if costs_count and isinstance(cells.cost, np.ndarray) else None
        unit_cost = cells.cost if costs_count and isinstance(cells.cost, float) else 1.0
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
            cells.response_rate,
            cells.take_all,
            options,
            cells.brief.min_population,
        )
        goal = cuts.Goal.of(rows, pieces, None if budget is None else max(budget, 0))
        return cls(population, goal, request, unit_cost, exact=not (gaps & ~settled).any())

    def objective(self, figure: float) -> float:
        """A figure of the search, as the method's criterion."""
        if self.request.goal == "precision":
            return self.request.design.fixed_cost + self.unit_cost * figure
        return figure if self.request.targets is None else math.sqrt(max(figure, 0))


def followed(request: Request) -> Ints:
    """The variables that the goal speaks of."""
    return np.arange(len(request.design.names)) if request.targets is None else np.unique(request.targets.variable)


def _rows(request: Request, pieces: int) -> tuple[Ints, csr_array]:
    """The variables that count, and the rows of `cuts.Goal` over them."""
    design, targets, variables = request.design, request.targets, followed(request)
    if targets is None:
        weights = ratio(design.weights, design.totals()[:, 0] ** 2)
        return variables, sparse(np.tile(weights, (int(weights.any()), pieces)))

    blocks: list[tuple[Ints, Ints, Floats]] = []
    for name in dict.fromkeys(targets.domain):
        own = np.flatnonzero([domain == name for domain in targets.domain])
        domain = None if name is None else design.require_domain(name, "/precision")
        codes = np.zeros(pieces, np.intp) if domain is None else domain.codes
        code_of = {value: code for code, value in enumerate([None] if domain is None else domain.values)}
        code = np.array([code_of[targets.value[row]] for row in own.tolist()])
        counts = np.bincount(codes)
        row, place = runs(counts[code])
        piece = np.argsort(codes, kind="stable")[(counts.cumsum() - counts)[code][row] + place]
        weight = ratio(1.0, targets.limit[own] * design.divisors(domain)[targets.variable[own], code] ** 2)
        column = piece * len(variables) + np.searchsorted(variables, targets.variable[own])[row]
        blocks.append((own[row], column, weight[row]))
    row, column, weight = map(np.concatenate, zip(*blocks, strict=True))
    return variables, csr_array((weight, (row, column)), (len(targets), pieces * len(variables)))[targets.limit > 0]
