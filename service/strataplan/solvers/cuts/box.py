"""The units under one node of a tree, and the best place for one cut among them."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from strataplan.model.arrays import Floats, Ints
from strataplan.solvers.cuts import trees
from strataplan.solvers.cuts.plans import EQUAL
from strataplan.solvers.cuts.strata import Strata, Tallies
from strataplan.solvers.cuts.trees import Cut, Path, Ranks, Tree
from strataplan.solvers.effort import Effort

# A cut tries these moves, in units and either way: each step nearby, and longer ones farther off.
_MOVES = np.unique(np.geomspace(1, 1e9, 75).round().astype(np.intp))
_AROUND = np.concatenate((-_MOVES[::-1], [0], _MOVES))
_EVENLY = np.linspace(0, 1, 24)
# In units of effort: for a pass over the units, and for each tally of a unit in it.
_PASS_EFFORT, _TALLY_EFFORT = 30, 0.0035
_JUDGE_EFFORT = 40

# From candidates as leaves × thresholds, and the number of the first leaf, to the best threshold and its figure.
Judge = Callable[[Strata, int], tuple[int, float]]


@dataclass(frozen=True)
class Box:
    population: Tallies
    cell: int
    ranks: Ranks
    tallies: Floats
    effort: Effort

    @classmethod
    def of(cls, population: Tallies, cell: int, effort: Effort) -> "Box":
        units = slice(*population.starts[cell : cell + 2])
        return cls(population, cell, population.ranks[:, units], population.tallies[:, units], effort)

    def side(self, cut: Cut, right: bool) -> "Box":
        self._spend(0.6)
        units = np.flatnonzero((self.ranks[cut.column] >= cut.threshold) == right)
        return Box(self.population, self.cell, self.ranks.take(units, 1), self.tallies.take(units, 1), self.effort)

    def at(self, tree: Tree, path: Path) -> "Box":
        if tree is None or not path:
            return self
        return self.side(tree, path[0]).at(tree.right if path[0] else tree.left, path[1:])

    def binned(self, bins: Ints, count: int) -> Floats:
        """Tallies × bins."""
        self._spend(1)
        return np.array([np.bincount(bins, tally, count) for tally in self.tallies])

    def sums(self, tree: Tree) -> Floats:
        return self.binned(self.leaf_of(tree), trees.leaves(tree))

    def leaf_of(self, tree: Tree) -> Ints:
        leaves = trees.leaves(tree)
        self.effort.spend(6 * leaves + 0.005 * self.ranks.shape[1] * np.log2(leaves))
        return trees.leaf_of(tree, self.ranks)

    def strata(self, sums: Floats) -> Strata:
        self.effort.spend(70 + 0.012 * sums.size)
        return self.population.strata(sums, self.cell)

    def bins(self, column: int, thresholds: Ints) -> Ints:
        """How many of these rising thresholds each unit has reached."""
        ranks = self.ranks[column]
        of_rank: Ints = np.arange(len(thresholds) + 1).repeat(np.diff(thresholds, prepend=0, append=ranks.max() + 1))
        bins: Ints = of_rank.take(ranks)
        return bins

    def best_cut(self, cut: Cut, judge: Judge, first_leaf: int = 0) -> tuple[Cut, float]:
        """The cut at its best threshold, with the trees below it as they are; and the judge's figure for it."""
        self._spend(3)
        ordered = np.sort(self.ranks[cut.column])
        last, now = len(ordered) - 1, np.searchsorted(ordered, cut.threshold)
        places = np.concatenate((now + _AROUND, _MOVES, last + 1 - _MOVES, (_EVENLY * last).astype(np.intp)))
        thresholds = np.unique(ordered[places[(places >= 0) & (places <= last)]]).astype(np.intp)
        bins, width = self.bins(cut.column, thresholds), len(thresholds) + 1
        sides = (self.binned(self.leaf_of(s) * width + bins, trees.leaves(s) * width) for s in (cut.left, cut.right))
        left, right = (side.reshape(len(self.tallies), -1, width) for side in sides)
        # Each side is summed from its own end: a difference of sums would lose its digits to a giant unit.
        sums = np.concatenate((left[:, :, :-1].cumsum(axis=2), right[:, :, :0:-1].cumsum(axis=2)[:, :, ::-1]), axis=1)
        self.effort.spend(_JUDGE_EFFORT)
        best, figure = judge(self.strata(sums), first_leaf)
        return cut if figure == np.inf else cut._replace(threshold=int(thresholds[best])), figure

    def swept(self, tree: Tree, judge: Judge, first_leaf: int = 0) -> Tree:
        """Each cut moved to its best threshold in turn, from the root down (Carreira-Perpiñán and Tavallali 2018)."""
        if tree is None or self.effort.exhausted or not self.ranks.size:
            return tree
        cut, _ = self.best_cut(tree, judge, first_leaf)
        left = cut.left and self.side(cut, False).swept(cut.left, judge, first_leaf)
        right = cut.right and self.side(cut, True).swept(cut.right, judge, first_leaf + trees.leaves(left))
        return cut._replace(left=left, right=right)

    def _spend(self, passes: float) -> None:
        self.effort.spend(passes * (_PASS_EFFORT + _TALLY_EFFORT * self.tallies.size))


def at_prices(weights: Floats) -> Judge:
    return lambda strata, _: first_least(strata.costs(weights).sum(axis=0))


def first_least(figures: Floats) -> tuple[int, float]:
    best = int((figures <= figures.min() * (1 + EQUAL)).argmax())
    return best, float(figures[best])
