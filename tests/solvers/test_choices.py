"""One option from each list, against trying every choice."""

import itertools

import numpy as np
import pytest
from scipy.sparse import csr_array

from strataplan.solvers.choices import Choices, least_cost, least_worst
from tests.support.designs import seeds


def ragged(seed):
    """A few short lists in no order, with ties, zeros, and strata that are in no row."""
    random = np.random.default_rng(seed)
    counts, rows = random.integers(1, 7, random.integers(1, 8)), random.integers(1, 5)
    cost = random.integers(0, 12, counts.sum()) * (1.0 if seed % 2 else random.uniform(0.8, 1.2, counts.sum()))
    usage = random.uniform(0, 8, (rows, len(cost))) / (1 + cost) * (random.random((rows, len(cost))) < 0.9)
    usage *= (random.random((rows, len(counts))) < 0.7).repeat(counts, axis=1) * 1.5 / len(counts)
    starts = np.append(0, counts.cumsum())
    every = np.array(list(itertools.product(*map(range, starts[:-1], starts[1:]))))
    choices = Choices(starts, cost, csr_array(usage) if seed % 3 else usage)
    return choices, cost[every].sum(axis=1), usage[:, every].sum(axis=2).max(axis=0)


def measured(choices, chosen):
    assert ((chosen.picks >= choices.starts[:-1]) & (chosen.picks < choices.starts[1:])).all()
    return choices.cost[chosen.picks].sum(), choices.usage[:, chosen.picks].sum(axis=1).max()


@pytest.mark.parametrize("seed", seeds(40))
def test_least_cost_is_the_cheapest_of_all(seed):
    choices, costs, levels = ragged(seed)
    chosen = least_cost(choices)
    assert (chosen is None) == (levels.min() > 1)
    if chosen:
        cost, level = measured(choices, chosen)
        assert level <= 1 + 1e-12
        assert chosen.proved
        assert cost == pytest.approx(chosen.objective) == costs[levels <= 1].min()


@pytest.mark.parametrize("seed", seeds(60))
def test_least_worst_is_the_most_precise_of_all(seed):
    choices, costs, levels = ragged(seed)
    budget = round(np.random.default_rng(seed).uniform(0.8 * costs.min(), 1.05 * costs.max()))
    allowed = costs <= budget
    chosen = least_worst(choices, budget)
    assert (chosen is None) == (not allowed.any())
    if chosen:
        cost, level = measured(choices, chosen)
        assert cost <= budget + 1e-9
        assert chosen.proved
        assert level == pytest.approx(chosen.objective) == levels[allowed].min()


def survey(strata, options, regions, variables, seed=0):
    """Variances that fall with the sample, but unevenly. Each variable has a target in each region."""
    random = np.random.default_rng(seed)
    sizes = np.arange(1.0, options + 1)
    weight = random.lognormal(0, 1.5, strata) * random.lognormal(0, 0.7, (variables, strata))
    usage = weight[:, :, None] * (1 / sizes - 1 / options) * random.uniform(0.99, 1.01, (variables, strata, options))
    within = np.arange(strata) % regions == np.arange(regions)[:, None]
    usage = (within[:, None, :, None] * usage).reshape(-1, strata, options)
    usage /= usage[:, :, options // 20].sum(axis=1)[:, None, None]
    return Choices(np.arange(strata + 1) * options, np.tile(sizes, strata), csr_array(usage.reshape(len(usage), -1)))


@pytest.mark.parametrize("shape", [(200, 300, 10, 4), (60, 500, 1, 10), (200, 300, 1, 1)])
def test_long_lists_leave_a_small_gap(shape):
    choices = survey(*shape)
    cheapest = least_cost(choices)
    assert measured(choices, cheapest)[1] <= 1 + 1e-12
    assert cheapest.objective <= 1.003 * cheapest.bound
    precise = least_worst(choices, budget := 0.8 * cheapest.objective // 1)
    assert measured(choices, precise)[0] <= budget
    assert precise.objective <= 1.01 * precise.bound
