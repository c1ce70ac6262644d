"""What the cuts are for: the least cost within limits on variances, or the least variances within a budget."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.sparse import csr_array

from strataplan.model.arrays import Floats, Ints, Matrix, quickest, sparse
from strataplan.model.variance import TIE
from strataplan.solvers.cuts.strata import Strata
from strataplan.solvers.programme import Programme
from strataplan.solvers.reductions import components


@dataclass(frozen=True)
class Goal:
    """Each row adds up variances of cells' totals, at column cell × variables + variable; the sum is its *usage*.

    With no budget, the objective is the cost, and every usage must be at most 1. With one, it is the largest usage.
    A *block* is a set of cells and rows that shares nothing with the rest, and so has an objective of its own.
    """

    rows: Matrix
    budget: float | None
    variables: int
    block_of_cell: Ints
    block_of_row: Ints

    @classmethod
    def of(cls, rows: Matrix, cells: int, budget: float | None) -> "Goal":
        count, variables = rows.shape[0], rows.shape[1] // cells
        block_of_cell, block_of_row = np.zeros(cells, np.intp), np.zeros(count, np.intp)
        if budget is None:
            row, column = sparse(rows).nonzero()
            links = csr_array((np.ones(len(row)), (row, column // variables)), shape=(count, cells))
            block_of_row, block_of_cell = components(links)
        return cls(quickest(rows), budget, variables, block_of_cell, block_of_row)

    @cached_property
    def blocks(self) -> int:
        return int(self.block_of_cell.max()) + 1

    @cached_property
    def rows_in_block(self) -> Ints:
        return np.bincount(self.block_of_row, minlength=self.blocks)

    @cached_property
    def _columns(self) -> Matrix:
        return self.rows.T if isinstance(self.rows, np.ndarray) else self.rows.T.tocsr()

    def by_block(self, by_row: Floats) -> Floats:
        return np.bincount(self.block_of_row, by_row, self.blocks).astype(float, copy=False)

    def spent(self, cell: Ints, costs: Floats) -> Floats:
        """The strata's costs, added up by block."""
        return np.bincount(self.block_of_cell[cell], costs, self.blocks).astype(float, copy=False)

    def weights(self, prices: Floats) -> Floats:
        """Variables × cells: what these prices of the rows make a unit of variance cost."""
        weights: Floats = (self._columns @ prices).reshape(-1, self.variables).T
        return weights

    def usage(self, cell: Ints, variances: Floats) -> Floats:
        """From the variances of strata, as variables × strata."""
        usage: Floats = self.rows @ np.bincount(self._places(cell).ravel(), variances.ravel(), self.rows.shape[1])
        return usage

    def bound(self, priced: Floats, prices: Floats) -> Floats:
        """By block, the Lagrangian bound on the objective, given the least of cost + prices · usage."""
        worth = self.by_block(prices)
        return priced - worth if self.budget is None else (priced - self.budget * (1 + TIE)) / worth

    def programme(self, strata: Strata, cell: Ints) -> Programme:
        """The allocation problem of one design."""
        coefficients, places = strata.coefficients, self._places(cell)
        rows: Matrix
        if isinstance(self.rows, np.ndarray):
            rows = np.einsum("tjh,jh->th", self.rows[:, places], coefficients)
        else:
            entries = (places.ravel(), np.tile(np.arange(len(cell)), self.variables))
            rows = quickest(self.rows @ csr_array((coefficients.ravel(), entries), (self.rows.shape[1], len(cell))))
        cost = np.full(len(cell), strata.unit_cost)
        limits, bounds = np.ones(rows.shape[0]), (strata.lower, strata.population)
        return Programme(rows, limits, strata.census, cost, *bounds).for_whole_sizes()

    def _places(self, cell: Ints) -> Ints:
        return cell * self.variables + np.arange(self.variables)[:, None]
