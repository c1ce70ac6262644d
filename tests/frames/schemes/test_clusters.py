"""Clusters of unequal size: the formula against all samples, simulation and the equal model; the lists against it."""

from itertools import combinations, product

import numpy as np
import pytest
from pytest import approx

import strataplan
from strataplan.frames.schemes.cluster_options import ClusterBounds, ClusterOptions
from strataplan.frames.schemes.clusters import ClusterStratum, stages
from strataplan.frames.schemes.stratum import StratumUnits
from tests.support.designs import seeds


def of_units(groups, rate=1.0, corrected=True):
    values = np.concatenate(groups)[None] * 1.0
    cluster = np.repeat(np.arange(len(groups)), [len(group) for group in groups])
    return ClusterStratum.of(
        StratumUnits(values, None, 2.0, rate, corrected), cluster, np.ones(len(cluster)), 7.0, None
    )


def of_guess(sizes, variance, icc, per_unit=1.0, rate=1.0, corrected=True, min_size=None):
    zeros, sizes = np.zeros((1, len(sizes))), np.array(sizes, float)
    rows = StratumUnits(zeros, zeros + variance / per_unit, 1.0, rate, corrected, np.array([icc]), np.array([per_unit]))
    return ClusterStratum.of(rows, np.arange(len(sizes)), sizes, 0.0, min_size)


def systematic(p, random, replicates):
    """Replicates × clusters: which are drawn from a list in random order."""
    order = random.permuted(np.tile(np.arange(len(p)), (replicates, 1)), axis=1)
    passed = np.floor(np.c_[np.zeros(replicates), p[order].cumsum(axis=1)] + random.random((replicates, 1)))
    drawn = np.zeros(order.shape, bool)
    np.put_along_axis(drawn, order, np.diff(passed, axis=1) > 0, axis=1)
    return drawn


@pytest.mark.parametrize(
    ("sizes", "count", "take", "min_size", "chances", "takes"),
    [
        ([1, 9, 10, 20, 103], 3, 4, None, [0.05, 0.45, 0.5, 1, 1], [1, 4, 4, 4, 21]),
        ([1, 9, 10, 20, 103], 3, 30, None, [0.05, 0.45, 0.5, 1, 1], [1, 9, 10, 20, 103]),
        ([4, 8, 30], 3, 2, None, [1, 1, 1], [2, 4, 15]),
        ([1, 10, 20, 100], 2, 5, 10, [0.25, 0.25, 0.5, 1], [1, 5, 5, 13]),
    ],
)
def test_a_certain_cluster_gets_a_take_in_proportion_and_a_short_one_is_whole(
    sizes, count, take, min_size, chances, takes
):
    stratum = of_guess(sizes, 1, 0, min_size=min_size)
    assert np.array(stages(stratum.sizes, stratum.measure, count, take)) == approx(np.array([chances, takes]))


@pytest.mark.parametrize(("take", "takes"), [(1, [1, 1, 1, 1, 2]), (2, [2, 2, 2, 2, 3]), (3, [3, 3, 3, 3, 4])])
def test_the_variance_and_cost_are_those_of_all_samples_of_a_tiny_population(take, takes):
    """Four equal clusters are left to chance, so the first stage's formula is exact too."""
    random = np.random.default_rng(take)
    groups = [random.normal(random.normal(5, 2), 1, size) for size in (3, 3, 3, 3, 7)]
    estimates = [
        sum(np.mean(units) * len(groups[at]) * (1 if at == 4 else 2) for at, units in zip(drawn, sample, strict=True))
        for drawn in ((*pair, 4) for pair in combinations(range(4), 2))
        for sample in product(*(combinations(groups[at], takes[at]) for at in drawn))
    ]
    delivered = of_units(groups).delivered(np.array([3, take]))
    assert np.mean(estimates) == approx(np.concatenate(groups).sum())
    assert delivered.variances == approx([np.var(estimates)], rel=1e-10)
    assert (delivered.sample_size, delivered.cost) == approx((2 * take + takes[4], 21 + 2 * (2 * take + takes[4])))
    assert delivered.columns["certain_clusters"] == 1


@pytest.mark.parametrize("rate", [1, 0.7])
def test_very_unequal_clusters_deliver_the_stated_error_in_simulation(rate):
    random, replicates = np.random.default_rng(3), 4000
    sizes = np.ceil(random.lognormal(2, 1.5, 80)).astype(int)
    groups = [random.normal(random.normal(0, 0.4), 1, size) for size in sizes]
    groups = [group - np.concatenate(groups).mean() for group in groups]
    stratum = of_units(groups, rate)
    p, takes = stages(stratum.sizes, stratum.measure, 24, 6)
    assert (p == 1).sum() > 3
    assert (takes < 6).sum() > 10
    drawn, totals, weights = systematic(p, random, replicates), np.zeros(replicates), np.zeros(replicates)
    for at, (group, take) in enumerate(zip(groups, takes.astype(int), strict=True)):
        seen = random.permuted(np.tile(group, (replicates, 1)), axis=1)[:, :take]
        weight = (random.random(seen.shape) < rate) * drawn[:, [at]] * len(group) / take / p[at]
        totals, weights = totals + (weight * seen).sum(axis=1), weights + weight.sum(axis=1)
    stated = np.sqrt(stratum.delivered(np.array([24, 6])).variances[0])
    assert np.std(totals / weights * sizes.sum()) == approx(stated, rel=0.04)


@pytest.mark.parametrize(("clusters", "count"), [(40, 12), (40, 40), (1, 1)])
@pytest.mark.parametrize("corrected", [True, False])
@pytest.mark.parametrize("rate", [1, 0.8])
def test_equal_clusters_give_the_two_stage_model(clusters, count, corrected, rate):
    stratum = {"population": clusters * 50, "clusters": clusters, "sd": 3, "mean": 9, "icc": 0.08}
    stratum |= {"response_rate": rate, "sampled_clusters": count, "take": 7}
    (equal,) = strataplan.evaluate([stratum], options={"fpc": corrected}).document["estimates"]
    delivered = of_guess([50] * clusters, 9, 0.08, rate=rate, corrected=corrected).delivered(np.array([count, 7]))
    assert np.sqrt(delivered.variances) == approx([equal["standard_error"]], rel=1e-10)
    assert delivered.variances / delivered.unclustered == approx([equal["clustering_effect"]], rel=1e-10)


def test_more_people_to_a_unit_lessen_only_the_variance_within_clusters():
    delivered = of_guess([100] * 500, 0.25, 0.1, per_unit=4, corrected=False).delivered(np.array([30, 10]))
    assert delivered.variances / 50_000**2 == approx([0.25 * (0.1 / 30 + 0.9 / (300 * 4))])


def test_empty_clusters_are_left_out():
    with_empty, without = (of_guess(sizes, 1, 0.1, min_size=3) for sizes in ([0, 5, 9, 0, 2, 7], [5, 9, 2, 7]))
    assert with_empty.delivered(np.array([2, 3])) == without.delivered(np.array([2, 3]))


def random_scheme(random):
    sizes = np.ceil(random.lognormal(random.uniform(0, 2.5), random.choice([0, 0.5, 1.5]), random.integers(1, 16)))
    sizes, shape = np.minimum(sizes, 80), (3, len(sizes))
    cluster, units = np.arange(len(sizes)), sizes
    if random.random() < 0.5:
        cluster = cluster.repeat(sizes.astype(int))
        units, shape = np.ones(len(cluster)), (3, len(cluster))
    rows = StratumUnits(
        random.normal(size=shape) * [[1], [0], [100]],
        random.random(shape) * [[1], [1], [0]],
        random.uniform(1, 3, shape[1]),
        random.choice([1, 0.6]),
        random.random() < 0.7,
        random.uniform(0, 0.3, 3),
        random.uniform(0.5, 2, 3),
    )
    stratum = ClusterStratum.of(rows, cluster, units, random.choice([0, 9.0]), random.choice([None, None, 4.5]))
    least = int(random.choice([1, 1, 3]))
    bounds = ClusterBounds(
        least, least + random.choice([0, 5, np.inf, np.inf]), random.integers(1, 4), None, random.choice([0, 2, 30])
    )
    return stratum, bounds


def allowed_options(stratum, bounds):
    """From the formula alone, and without the takes that change nothing."""
    allowed, clusters = {}, len(stratum.sizes)
    for count in range(1, clusters + 1):
        for take in range(bounds.min_take, int(min(bounds.max_take, 90)) + 1):
            delivered = stratum.delivered(np.array([count, take]))
            if count == clusters or count - delivered.columns["certain_clusters"] >= bounds.min_clusters:
                allowed[count, take] = delivered
            if (stages(stratum.sizes, stratum.measure, count, take)[1] == stratum.sizes).all():
                break
    least = min(bounds.least_units, max(option.sample_size for option in allowed.values()))
    return {key: option for key, option in allowed.items() if option.sample_size >= least - 1e-9}


def checked(stratum, listed):
    for option, cost, variances in zip(listed.options, listed.cost, listed.variances.T, strict=True):
        delivered = stratum.delivered(option)
        assert cost == approx(delivered.cost, rel=1e-11)
        assert variances == approx(delivered.variances, rel=1e-9, abs=1e-7)
    return set(map(tuple, listed.options.tolist()))


@pytest.mark.parametrize("seed", seeds(25))
def test_the_lists_leave_out_nothing_that_they_claim(seed):
    random = np.random.default_rng(seed)
    stratum, bounds = random_scheme(random)
    scheme, allowed = ClusterOptions(stratum, bounds), allowed_options(stratum, bounds)
    costs = sorted(option.cost for option in allowed.values())
    assert stratum.delivered(scheme.fullest()).cost == approx(costs[-1])
    assert checked(stratum, scheme.grid(10_000)) >= allowed.keys()
    coarse = scheme.grid(6)
    assert len(checked(stratum, coarse)) <= 7
    assert (coarse.cost.min(), coarse.cost.max()) == approx((costs[0], costs[-1]))

    weights = random.random(3) * [1, 1, 1e-4] * 10 ** random.uniform(-3, 1)
    value = {key: option.cost + weights @ option.variances for key, option in allowed.items()}
    for slack, most in (0, 1), (20, 1000), (np.inf, 5):
        listed, least, reach = vars(scheme.priced(weights, slack, most)).values()
        assert least == approx(min(value.values()))
        assert reach == slack or len(listed.cost) == most
        assert checked(stratum, listed) >= {key for key in value if value[key] < least + reach - 1e-6}


def test_clusters_of_a_billion_units_need_no_list_of_their_takes():
    scheme = ClusterOptions(of_guess([1e9, 2e9, 3e9, 2.5e9, 4e10], 1, 0), ClusterBounds())
    least = scheme.priced(np.array([1e-6]), 1.0, 100).least
    population = 4.85e10
    assert least == approx(2 * population * 1e-3 - population * 1e-6, rel=1e-6)
    assert len(scheme.grid(1000).cost) <= 1001
