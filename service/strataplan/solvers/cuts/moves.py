"""The ways to change one cell's tree at fixed prices: grow it, prune it, and build a branch anew."""

import random
from dataclasses import dataclass, replace
from functools import reduce

import numpy as np

from strataplan.model.arrays import Floats, ratio
from strataplan.solvers.cuts import grid, trees
from strataplan.solvers.cuts.box import Box, at_prices
from strataplan.solvers.cuts.grid_lines import random_lines
from strataplan.solvers.cuts.penalty import Penalty, Sized
from strataplan.solvers.cuts.plans import EQUAL
from strataplan.solvers.cuts.trees import Cut, Path, Tree

# The most strata in a branch that is built anew: the work grows with their square.
_LARGEST_BRANCH = 16
# How often a grid ignores the old branch's cuts.
_AFRESH = 0.3
# New grid lines fall among the units as this power of their sampling fractions does.
_DENSITY_POWER = 0.75
# A grid is priced up to this share of the way towards equal say for all variables, and then off by up to this in ln.
_EVENED, _JITTER = 0.8, 0.4
# A grid is solved at so many weights. Its best branch is swept, at most so often, if it comes within this share of
# the old branch's cost.
_TRIES, _MOST_SWEEPS, _HOPE = 2, 4, 0.12
_STEP_EFFORT = 90  # for one of Newton's steps


@dataclass(frozen=True)
class State:
    tree: Tree
    sums: Floats  # tallies × leaves
    sized: Sized


@dataclass(frozen=True)
class Moves:
    box: Box
    penalty: Penalty
    count: int  # the most strata

    def state(self, tree: Tree, prices: Floats, sums: Floats | None = None) -> State:
        sums = self.box.sums(tree) if sums is None else sums
        strata = self.box.strata(sums)
        sized = self.penalty.sized(strata, prices)
        self.box.effort.spend(sized.steps * (_STEP_EFFORT + 0.02 * self.penalty.rows.size))
        return State(tree, sums, sized if strata.allowed.all() else replace(sized, value=np.inf))

    def swept(self, state: State) -> State:
        return self._changed(state, self.box.swept(state.tree, self.penalty.judge(state.sized)))

    def grown(self, state: State, anew: bool = False) -> State:
        """Cut the leaf that gains most, for as long as one gains and there may be more strata."""
        tree, weights = None if anew else state.tree, state.sized.weights
        if (spare := self.count - trees.leaves(tree)) <= 0:
            return state
        offers = {path: _offer(self.box.at(tree, path), weights) for path in trees.leaf_paths(tree)}
        for left in range(spare, 0, -1):
            most = max(gain for gain, _, _ in offers.values())
            if most <= 0 or self.box.effort.exhausted:
                break
            path = next(path for path, (gain, _, _) in offers.items() if gain >= most * (1 - 1e-6))
            _, cut, box = offers.pop(path)
            tree = trees.grafted(tree, path, cut)
            if left > 1:
                offers |= {(*path, right): _offer(box.side(cut, right), weights) for right in (False, True)}
        return self._changed(state, tree)

    def rebuilt(self, state: State, chance: random.Random, largest: bool = False) -> State:
        """With one branch built anew on a random grid, perhaps with a stratum taken from elsewhere."""
        path, rest = self._opened(state, chance, largest)
        box, span = self.box.at(state.tree, path), trees.span(rest.tree, path)
        count = min(span.stop - span.start + self.count - trees.leaves(rest.tree), _LARGEST_BRANCH)
        old = [cut for _, cut, _ in trees.nodes(trees.at(state.tree, path))] if chance.random() >= _AFRESH else []
        if count < 2 or not (lines := random_lines(box, old, self._density(box, state, path), count, chance)):
            return state
        trial = self._from_grid(grid.Grid(box, lines), rest, path, count, self._proposing(state, chance))
        sizes = state.sized.sizes
        hope = _HOPE * state.sized.cost * float(sizes[trees.span(state.tree, path)].sum() / max(sizes.sum(), 1))
        for _ in range(_MOST_SWEEPS):
            if trial.sized.value - hope > state.sized.value:
                break
            before = trial.sized.value
            branch = box.swept(trees.at(trial.tree, path), self.penalty.judge(trial.sized), span.start)
            trial = self._changed(trial, trees.grafted(rest.tree, path, branch))
            # Another sweep is worth its effort only if as much again would beat the old tree.
            hope = before - trial.sized.value
            if trial.sized.value <= state.sized.value:
                break
        return trial

    def _opened(self, state: State, chance: random.Random, largest: bool) -> tuple[Path, State]:
        """A branch to rebuild, and the tree around it: half the time less its weakest cut, if it has none to spare."""
        tree = state.tree
        branches = {path: size for path, cut, _ in trees.nodes(tree) if (size := trees.leaves(cut)) <= _LARGEST_BRANCH}
        paths, sizes = [*branches] or [()], [*branches.values()] or [1]
        path = paths[sizes.index(max(sizes))] if largest else chance.choices(paths, sizes)[0]
        if trees.leaves(tree) < self.count or chance.random() < 0.5 or not _twigs(tree, path):
            return path, state
        tree, sums = pruned(self.box, tree, state.sums, state.sized.weights, path)
        return path, replace(state, tree=tree, sums=sums)

    def _from_grid(self, on: grid.Grid, rest: State, path: Path, count: int, weights: Floats) -> State:
        """A branch that is best at some weights changes the prices, so it is tried again nearer to those."""
        span = trees.span(rest.tree, path)
        trials: list[State] = []
        for _ in range(_TRIES):
            known = float(self.box.strata(rest.sums[:, span]).costs(weights).sum())
            branch, sums = on.best(weights, count, known or 1)
            tree = trees.grafted(rest.tree, path, branch)
            if any(tree == other.tree for other in trials):
                break
            sums = np.hstack((rest.sums[:, : span.start], sums, rest.sums[:, span.stop :]))
            trials.append(self.state(tree, (trials or [rest])[-1].sized.prices, sums))
            weights = weights * np.clip(ratio(trials[-1].sized.weights, weights, 1.0), 0.1, 10) ** 0.5
        return reduce(better, trials)

    def _proposing(self, state: State, chance: random.Random) -> Floats:
        """Weights that give every variable some say, since a tree that neglects one would be refused."""
        weights, variances = state.sized.weights, state.sized.variances.sum(axis=1)
        counts = self.penalty.rows.any(axis=0)
        even = ratio(counts * (weights @ variances) / counts.sum(), variances)
        share = _EVENED * chance.random()
        return ((1 - share) * weights + share * even) * np.exp([_JITTER * (2 * chance.random() - 1) for _ in weights])

    def _density(self, box: Box, state: State, path: Path) -> Floats:
        """For each unit under the path, how likely a new grid line is to fall there."""
        own = trees.span(state.tree, path)
        fractions = np.maximum(state.sized.sizes[own], 1) / state.sums[0, own]
        density: Floats = (fractions**_DENSITY_POWER)[box.leaf_of(trees.at(state.tree, path))]
        return density

    def _changed(self, state: State, tree: Tree) -> State:
        return state if tree == state.tree else self.state(tree, state.sized.prices)


def better(old: State, new: State, tolerated: float = 0) -> State:
    return new if new.sized.value < old.sized.value * (1 - EQUAL) + tolerated else old


def pruned(box: Box, tree: Tree, sums: Floats, weights: Floats, spared: Path | None = None) -> tuple[Tree, Floats]:
    """Without the last cut that gains least, outside the spared branch. `sums` are those at the leaves."""
    twigs = _twigs(tree, spared)
    first = np.array([first for _, first in twigs])
    pairs = np.stack((sums[:, first] + sums[:, first + 1], sums[:, first], sums[:, first + 1]), axis=1)
    joined, left, right = box.strata(pairs).costs(weights)
    loss = joined - left - right
    path, leaf = twigs[int((loss <= loss.min() + joined.min() * EQUAL).argmax())]
    return trees.grafted(tree, path, None), np.add.reduceat(sums, np.delete(np.arange(sums.shape[1]), leaf + 1), axis=1)


def _offer(box: Box, weights: Floats) -> tuple[float, Cut, Box]:
    """The best first cut of a leaf, and what it gains."""
    judge, uncut = at_prices(weights), float(box.strata(box.sums(None)).costs(weights)[0])
    best, least = Cut(0, 0, None, None), uncut
    for column in range(len(box.ranks)):
        cut, cost = box.best_cut(Cut(column, 0, None, None), judge)
        if cost < least * (1 - EQUAL):
            best, least = cut, cost
    return uncut - least, best, box


def _twigs(tree: Tree, spared: Path | None) -> list[tuple[Path, int]]:
    twigs = [(path, first) for path, cut, first in trees.nodes(tree) if cut.left is None and cut.right is None]
    return [(path, first) for path, first in twigs if spared is None or path[: len(spared)] != spared]
