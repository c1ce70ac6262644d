"""A bound on every design that cuts one column, raised where the effort allows until it proves the best.

At any prices, a design that beats the known one has a priced cost below a ceiling. `line_bound` drops the positions
that no such design can use, and `line_labels` lists the designs that are left. With one row in a block, that finds its
optimum. With several, the priced sum of the rows stands for them all (a surrogate relaxation), which gives a bound.
"""

import math
from dataclasses import dataclass

import numpy as np

from strataplan.model.arrays import Floats, Ints, in_groups
from strataplan.model.variance import TIE
from strataplan.solvers import duality
from strataplan.solvers.cuts.goal import Goal
from strataplan.solvers.cuts.line import Line
from strataplan.solvers.cuts.line_bound import ROUNDING, Narrowed, narrowed
from strataplan.solvers.cuts.line_labels import within_gap
from strataplan.solvers.cuts.plans import Cutting, priced
from strataplan.solvers.effort import Effort

# The gap is searched in these shares. The work grows far faster than the gap, and a better design narrows it.
_WIDENING = (1 / 64, 1 / 16, 1 / 8, 1 / 4, 1 / 2, 1)
# With several rows the labels seldom prove anything, so they get little.
_SURROGATE_EFFORT = 60_000

Traced = dict[int, tuple[list[int], list[float]]]


def proved(line: Line, goal: Goal, plan: Cutting, count: int, prices: Floats, effort: Effort) -> tuple[Cutting, Floats]:
    """The plan, with any better cuts that came to light; and for each block, a bound on its objective."""
    population, cuts = line.population, line.cuts(plan.layout, count)
    weights = goal.weights(prices)
    known, worth = _priced(line, plan, weights), goal.by_block(prices)
    cells_of = in_groups(goal.block_of_cell, goal.blocks)
    bounds, better, cells_left = np.zeros(goal.blocks), Traced(), population.cells
    for block, cells in enumerate(cells_of):
        # Most blocks need little, so one may take twice its even share.
        with effort.part(effort.units * min(2 * len(cells) / cells_left, 1)) as share:
            if math.isfinite(objective := float(plan.objective[block])):
                proof = _Proof(line, goal.budget, cuts, weights, known, float(worth[block]), objective, share)
                bounds[block], found = proof.run(cells, exact=goal.rows_in_block[block] <= 1)
                better |= found
        cells_left -= len(cells)
    if better:
        sizes = np.zeros((population.cells, count))
        sizes[np.diff(cuts) > 0] = plan.sizes
        for cell, (ends, own_sizes) in better.items():
            cuts[cell, 1:], sizes[cell] = ends, own_sizes
        plan = plan.improved(priced(population, goal, line.layout(cuts), prices, sizes[np.diff(cuts) > 0]), goal)
    return plan, np.minimum(bounds, plan.objective)


def bounded(line: Line, goal: Goal, plan: Cutting, count: int, prices: Floats, effort: Effort) -> Floats:
    """For each block, a bound on its objective, with no attempt at a proof."""
    cuts, weights = line.cuts(plan.layout, count), goal.weights(prices)
    known = _priced(line, plan, weights)
    proof = _Proof(line, goal.budget, cuts, weights, known, 0, math.inf, effort)
    cells = proof.narrowed(dict(enumerate(known.tolist())))
    least = goal.spent(np.arange(len(known)), np.array([own.bound for own in cells.values()]))
    bounds = np.maximum(goal.bound(least, prices * (1 + TIE)), 0)
    grain = line.population.granularity if goal.budget is None else 0
    return np.array([duality.raised_to_multiple(bound, grain) for bound in bounds.tolist()])


def _priced(line: Line, plan: Cutting, weights: Floats) -> Floats:
    cell = plan.layout.cell
    return np.bincount(cell, line.population.strata(plan.layout.sums, cell).costs(weights[:, cell])).astype(float)


@dataclass
class _Proof:
    """For one block."""

    line: Line
    budget: float | None
    cuts: Ints
    weights: Floats
    known: Floats  # each cell's priced cost with those cuts
    worth: float  # the sum of the block's prices
    objective: float
    effort: Effort

    def run(self, cells: Ints, exact: bool) -> tuple[float, Traced]:
        ceiling = self._ceiling(self.objective)
        if ceiling < 0 or self.objective == 0:
            return self.objective, {}
        spare = ceiling - float(self.known[cells].sum())
        if self.line.population.granularity == 0 and spare > 0:
            # With costs of any size the known design is often a unit's cost off, and a better one lies far nearer.
            spare *= _WIDENING[1]
        spare = spare if len(cells) == 1 else max(spare, 0) * exact
        by_cell = self.narrowed({cell: self.known[cell] + spare for cell in cells.tolist()})
        least = sum(own.bound for own in by_cell.values())
        if least >= ceiling or self.bound(least) >= self.objective:
            return self.objective, {}
        if not all(own.positions for own in by_cell.values()):
            return self.bound(least), {}
        with self.effort.part(math.inf if exact else _SURROGATE_EFFORT) as self.effort:
            return self._by_labels(by_cell, ceiling)

    def narrowed(self, ceilings: dict[int, float]) -> dict[int, Narrowed]:
        by_cell, weight_left = {}, float(self.known[list(ceilings)].sum())
        for cell in sorted(ceilings, key=lambda cell: self.cuts[cell, -1] - self.cuts[cell, 0]):
            known, cuts = float(self.known[cell]), self.cuts[cell]
            if cuts[-1] - cuts[0] == 1:
                # The one stratum comes last, after empty ones.
                before = [np.full(1, known * (cut == cuts[-1])) for cut in cuts]
                after = [known - spent for spent in before]
                by_cell[cell] = Narrowed(known * (1 - ROUNDING), math.inf, [*cuts[:, None]], before, after)
            else:
                with self.effort.part(self.effort.units * min(1.5 * known / max(weight_left, 1e-100), 1)) as share:
                    by_cell[cell] = narrowed(self.line, cell, self.weights[:, cell], cuts, ceilings[cell], share)
            weight_left -= known
        return dict(sorted(by_cell.items()))

    def _by_labels(self, cells: dict[int, Narrowed], ceiling: float) -> tuple[float, Traced]:
        least = sum(own.bound for own in cells.values())
        bound, traced, whole_gap, noise = self.bound(least), Traced(), ceiling - least, 10 * ROUNDING * ceiling
        for share in _WIDENING:
            gap = min(share * whole_gap, self._ceiling(self.objective) - least)
            ahead = gap if self.line.population.granularity == 0 else self._ceiling(self.objective) - least
            cells |= self.narrowed({c: own.bound + ahead for c, own in cells.items() if own.bound + gap > own.ceiling})
            if not all(own.positions for own in cells.values()):
                break
            designs = within_gap(self.line, cells, self.weights, max(gap, 0) + noise + 1e-100, self.effort)
            if designs is None:
                break
            if self.budget is None:
                objectives = np.where(designs.variance <= self.worth * (1 + TIE), designs.cost, np.inf)
            else:
                objectives = np.where(designs.cost <= self.budget * (1 + TIE), designs.variance / self.worth, np.inf)
            if objectives.min(initial=np.inf) < self.objective:
                self.objective, traced = float(objectives.min()), designs.traced(int(objectives.argmin()))
            if least + gap >= self._ceiling(self.objective) - noise:
                return self.objective, traced
            bound = self.bound(least + gap)
        return min(bound, self.objective), traced

    def _ceiling(self, objective: float) -> float:
        """The greatest priced cost of a design that beats this objective."""
        if self.budget is None:
            return (
                objective - duality.least_saving(objective, self.line.population.granularity) + self.worth * (1 + TIE)
            )
        return self.budget * (1 + TIE) + self.worth * objective

    def bound(self, least: float) -> float:
        """The least objective, if no priced cost is below this."""
        if self.budget is None:
            return duality.raised_to_multiple(max(least - self.worth * (1 + TIE), 0), self.line.population.granularity)
        return max(least - self.budget * (1 + TIE), 0) / self.worth
