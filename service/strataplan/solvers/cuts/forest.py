"""A tree in each cell, improved in rounds.

In a round each cell tries one move, judged by the `penalty`, whose multipliers then follow the prices. The penalty
sharpens as the effort is spent: at first it keeps all the limits in view, and at last only those that bind.
"""

import math
import random
from collections.abc import Callable
from functools import partial

import numpy as np

from strataplan.model.arrays import Floats, Ints, sparse
from strataplan.solvers.cuts import trees
from strataplan.solvers.cuts.box import Box
from strataplan.solvers.cuts.goal import Goal
from strataplan.solvers.cuts.moves import Moves, State, better, pruned
from strataplan.solvers.cuts.penalty import Penalty
from strataplan.solvers.cuts.plans import Cutting, Layout, priced
from strataplan.solvers.cuts.prices import rounded
from strataplan.solvers.cuts.strata import Tallies
from strataplan.solvers.effort import Effort

# The constants of the tree search were tuned on real and synthetic frames of 3,000 to 50,000 units. The other values
# that were tried moved the results by about 1%, which is as much as another seed does.
_FIRST_POWER, _LAST_POWER = 4.0, 40.0
# A move may raise the penalised cost by up to this share of its cell's cost at first, and by nothing at last.
_TOLERATED = 0.03
# No multiplier falls below this share of what variance costs in its row's cells, so a slack row is still guarded.
_LEAST_MULTIPLIER = 0.05
# The share of the way, in ln, that multipliers move towards the prices in a round.
_DAMPING = 0.5
# A small frame needs no more rounds than this for each stratum of a cell; fewer, if the effort is below the full.
_ROUNDS, _FULL_EFFORT, _LEAST_ROUNDS = 25, 1e6, 6
# The first rounds rebuild whole trees. Every few, all cuts are swept; and in one, a tree is grown from nothing.
_WHOLE_TREE_ROUNDS, _SWEEP_EVERY, _REGROWING_ROUND = 3, 4, 6
# Whole sizes are found once in so many moves, or in each round if it has more.
_PRICED_EVERY = 10
_PRICING_EFFORT, _STRATUM_EFFORT = 3_000, 15


class Forest:
    def __init__(self, population: Tallies, goal: Goal, plan: Cutting, effort: Effort) -> None:
        self.population, self.goal, self.effort = population, goal, effort
        layout = plan.layout
        self.trees = list(layout.trees)
        self.sums = np.split(layout.sums, np.bincount(layout.cell).cumsum()[:-1], axis=1)
        self.columns = sparse(goal.rows).T.tocsr()
        # With a budget, usages are measured against the level that the best design reaches.
        self.level = 1.0 if goal.budget is None else float(plan.objective[0])
        variances = population.strata(layout.sums, layout.cell).variances(plan.sizes)
        self.variances: Floats = np.array([np.bincount(layout.cell, by_stratum) for by_stratum in variances])
        self.usage = goal.usage(layout.cell, variances) / self.level
        self.prices, self.multipliers = plan.prices * self.level, plan.prices * self.level
        costs = rounded(np.bincount(layout.cell, plan.costs(population)).astype(float))
        dearest_first = np.argsort(-costs, kind="stable")
        in_a_row = np.diff(self.columns.indptr[:: goal.variables]) > 0
        self.cells = dearest_first.compress((in_a_row & (population.distinct.max(axis=0) > 1))[dearest_first])

    def priced(self) -> Cutting:
        cell = np.arange(len(self.sums)).repeat([sums.shape[1] for sums in self.sums])
        self.effort.spend(_PRICING_EFFORT + _STRATUM_EFFORT * len(cell))
        layout = Layout(list(self.trees), cell, np.hstack(self.sums))
        return priced(self.population, self.goal, layout, self.prices / self.level)

    def prune(self, count: int) -> None:
        """Until no cell has more than `count` strata."""
        weights = self.goal.weights(self.prices / self.level)
        for cell in range(len(self.trees)):
            box = Box.of(self.population, cell, self.effort)
            while trees.leaves(self.trees[cell]) > count:
                self.trees[cell], self.sums[cell] = pruned(box, self.trees[cell], self.sums[cell], weights[:, cell])

    def search(self, count: int) -> Cutting:
        """The best design of the rounds."""
        chance, allowance = random.Random(count), max(self.effort.units, 1)
        rounds = max(round(_ROUNDS * count * min(allowance / _FULL_EFFORT, 1)), _LEAST_ROUNDS)
        best: Cutting | None = None
        for round_ in range(rounds):
            self._follow_prices()
            progress = round(max(1 - self.effort.units / allowance, round_ / rounds), 2)
            for cell in self.cells.tolist():
                if not self.effort.exhausted:
                    self._change(cell, count, progress, partial(_step, round_, progress, chance))
            last = self.effort.exhausted or round_ == rounds - 1
            # With a budget, the level must follow from the start.
            wanted = progress >= 0.5 or self.goal.budget is not None
            if last or (wanted and round_ % math.ceil(_PRICED_EVERY / max(len(self.cells), 1)) == 0):
                found = self.priced()
                best = found if best is None else best.improved(found, self.goal)
                if self.goal.budget is not None and best.improvable(self.goal):
                    self.usage *= self.level / best.objective[0]
                    self.level = float(best.objective[0])
            if last:
                break
        assert best is not None
        return best

    def sweep(self, count: int) -> None:
        """Only shift each cut to its best place."""
        for cell in self.cells.tolist():
            self._change(cell, count, 0.5, lambda moves, state: better(state, moves.swept(state)))

    def _change(self, cell: int, count: int, progress: float, step: Callable[[Moves, State], State]) -> None:
        rows, penalty = self._penalty(cell, _FIRST_POWER * (_LAST_POWER / _FIRST_POWER) ** progress)
        moves = Moves(Box.of(self.population, cell, self.effort), penalty, count)
        state = step(moves, moves.state(self.trees[cell], self.prices[rows], self.sums[cell]))
        self.trees[cell], self.sums[cell], self.prices[rows] = state.tree, state.sums, state.sized.prices
        self.variances[:, cell] = state.sized.variances.sum(axis=1)
        self.usage[rows] = penalty.usage(self.variances[:, cell])

    def _penalty(self, cell: int, power: float) -> tuple[Ints, Penalty]:
        """The rows that the cell enters, and the penalty on them."""
        variables, columns = self.goal.variables, self.columns
        starts = columns.indptr[cell * variables : (cell + 1) * variables + 1]
        entries = slice(starts[0], starts[-1])
        rows, row = np.unique(columns.indices[entries], return_inverse=True)
        matrix = np.zeros((len(rows), variables))
        matrix[row, np.arange(variables).repeat(np.diff(starts))] = columns.data[entries] / self.level
        elsewhere = self.usage[rows] - matrix @ self.variances[:, cell]
        return rows, Penalty(matrix, np.where(elsewhere > 1e-12, elsewhere, 0), self.multipliers[rows], power)

    def _follow_prices(self) -> None:
        spent = (self.goal.weights(self.prices / self.level) * self.variances).sum(axis=0)
        least = _LEAST_MULTIPLIER * (spent.repeat(self.goal.variables) @ (self.columns > 0))
        least *= self.goal.rows_in_block[self.goal.block_of_row] > 1
        followed = self.multipliers * np.clip(self.prices / self.multipliers, 1e-2, 1e2) ** _DAMPING
        self.multipliers = rounded(np.clip(np.maximum(followed, least), 1e-60, 1e60))


def _step(round_: int, progress: float, chance: random.Random, moves: Moves, state: State) -> State:
    tolerated = _TOLERATED * (1 - progress) * state.sized.cost * chance.random()
    state = better(state, moves.rebuilt(state, chance, largest=round_ < _WHOLE_TREE_ROUNDS), tolerated)
    if round_ % _SWEEP_EVERY == 1:
        state = better(state, moves.swept(moves.grown(state)))
    return better(state, moves.swept(moves.grown(state, anew=True))) if round_ == _REGROWING_ROUND else state
