from functools import cache
from itertools import product

import numpy as np
import pytest
from pytest import approx

from strataplan.model.request import Options
from strataplan.solvers import cuts
from strataplan.solvers.cuts import column, grid, line_bound, trees
from strataplan.solvers.cuts.box import Box
from strataplan.solvers.cuts.line import Line
from strataplan.solvers.effort import Effort


def one_cell(values, columns, cost=None, rate=1.0, **rules):
    ranks = np.array([np.unique(own, return_inverse=True)[1] for own in columns], np.int32)
    starts, take_all = np.array([0, len(values)]), np.zeros(1, bool)
    return cuts.Tallies.of(starts, ranks, values[None], None, cost, rate, take_all, Options(**rules), 2)


def priced_cost(values, weight):
    count, sizes = len(values), np.arange(2, len(values) + 1)
    return (sizes + weight * count * values.var(ddof=1) * (count / sizes - 1)).min() if count > 1 else np.inf


def skewed(count, seed=0):
    return np.sort(np.random.default_rng(seed).lognormal(0, 1.3, count))


@pytest.mark.parametrize("rules", [{}, {"fpc": False, "take_all_up_to": 4}, {"min_respondents": 2.5}])
def test_a_pair_of_blocks_costs_no_more_than_any_stratum_between_them(rules):
    values, random = skewed(40), np.random.default_rng(1)
    line = Line.of(one_cell(values, [values], random.uniform(1, 5, 40), random.uniform(0.3, 1, 40), **rules))
    edges = np.array([0, 1, 4, 5, 12, 14, 15, 23, 31, 36, 38, 41])
    blocks, every = np.array([edges[:-1], edges[1:] - 1]), np.tile(np.arange(41), (2, 1))
    for weight in (0.01, 1, 100):
        exact, bounds = (line_bound.between(line, 0, np.array([weight]), own, own) for own in (every, blocks))
        least = np.minimum.reduceat(np.minimum.reduceat(exact, edges[:-1], 0), edges[:-1], 1)
        assert (bounds <= least * (1 + 1e-12)).all()


def test_the_bound_rises_with_the_effort_to_the_cost_of_a_plain_dynamic_programme(monkeypatch):
    monkeypatch.setattr(line_bound, "_TILE_TALLIES", 600)
    values, weight = skewed(260), 0.2
    costs = np.full((261, 261), np.inf)
    for start, end in zip(*np.triu_indices(261, 2), strict=True):
        costs[start, end] = priced_cost(values[start:end], weight)
    reached = costs[0]
    for _ in range(3):
        reached = np.minimum(reached, (reached[:, None] + costs).min(axis=0))
    line, poor = Line.of(one_cell(values, [values])), np.array([0, 30, 60, 90, 260])
    bounds = [
        line_bound.narrowed(line, 0, np.array([weight]), poor, reached[-1] * 1.02, Effort(units)).bound
        for units in (0, 15_000, 1e7)
    ]
    assert bounds[0] < bounds[1] < bounds[2] == approx(reached[-1], rel=1e-11)


def test_a_proof_that_runs_out_of_effort_leaves_a_valid_bound(monkeypatch):
    values = skewed(5_000)
    population, goal = one_cell(values, [values]), cuts.Goal.of(np.array([[(0.01 * values.sum()) ** -2]]), 1, None)
    (best,) = cuts.search(population, goal, 6).finalists
    monkeypatch.setattr(column, "_PROOF_EFFORT", 10_000)
    (hurried,) = cuts.search(population, goal, 6).finalists
    assert 0 < hurried.bound < best.bound == best.objective <= hurried.objective


@pytest.mark.parametrize(("columns", "count"), [(1, 4), (2, 2), (2, 5), (3, 4)])
def test_the_grid_gives_the_best_of_all_its_trees(columns, count):
    random, weight = np.random.default_rng(count), 0.05
    places = random.integers(0, 4, (columns, 150))
    values = random.lognormal(0, 1, (4,) * columns)[tuple(places)] * random.lognormal(0, 0.2, 150)

    @cache
    def least(box, strata):
        inside = np.logical_and.reduce(
            [(low <= own) & (own < high) for own, (low, high) in zip(places, box, strict=True)]
        )
        costs = [priced_cost(values[inside], weight)]
        for axis, (low, high) in enumerate(box):
            for cut, left in product(range(low + 1, high), range(1, strata)):
                first, second = ((*box[:axis], side, *box[axis + 1 :]) for side in ((low, cut), (cut, high)))
                costs.append(least(first, left) + least(second, strata - left))
        return min(costs)

    box, whole = Box.of(one_cell(values, places), 0, Effort(1e9)), ((0, 4),) * columns
    lines = dict.fromkeys(range(columns), np.arange(1, 4))
    tree, sums = grid.Grid(box, lines).best(np.array([weight]), count, least(whole, 1))
    leaf = trees.leaf_of(tree, box.ranks)
    assert sums == approx(box.sums(tree))
    assert trees.leaves(tree) <= count
    assert sum(priced_cost(values[leaf == own], weight) for own in np.unique(leaf)) == approx(least(whole, count))
