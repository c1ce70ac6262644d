"""Each scheme's variance, against every sample of a tiny frame and against seeded simulation."""

from itertools import combinations

import numpy as np
import pytest
from pytest import approx

from strataplan.frames.schemes import by_size
from strataplan.frames.schemes.stratum import StratumUnits


def stratum(values, residual=None, cost=1.0, rate=1.0, corrected=True):
    return StratumUnits(
        np.atleast_2d(values), None if residual is None else np.atleast_2d(residual), cost, rate, corrected
    )


def sampford_variance(values, p):
    """Over every sample of Sampford's design, whose inclusion probabilities are exactly p."""
    values, p = values[p < 1], p[p < 1]
    samples = np.array([*combinations(range(len(p)), round(p.sum()))])
    chance = (1 - p[samples]).sum(axis=1) * (p / (1 - p))[samples].prod(axis=1)
    return np.average(((values / p)[samples].sum(axis=1) - values.sum()) ** 2, weights=chance)


@pytest.mark.parametrize("count", [2, 4, 6, 9])
def test_the_variance_by_size_is_close_to_that_of_every_sample(count):
    rng = np.random.default_rng(count)
    size = np.append(rng.uniform(1, 4, 13), 40)
    values = size * rng.lognormal(0, 0.5, 14)
    exact = sampford_variance(values, by_size.probabilities(size, count))
    assert by_size.variances(stratum(values), size, count)[0] == approx(exact, rel=0.03)


@pytest.mark.parametrize("population", [2, 3, 6, 12])
def test_the_finer_variance_is_exact_where_one_unit_is_drawn_or_left_out(population):
    rng = np.random.default_rng(population)
    for _ in range(20):
        values, size = rng.lognormal(0, 1.5, (2, population))
        for count in (1, population - 1):
            finer = by_size.variances(stratum(values), size, count) + by_size.understated(stratum(values), size, count)
            assert finer[0] == approx(sampford_variance(values, by_size.probabilities(size, count)), rel=1e-5)


@pytest.mark.parametrize("corrected", [True, False])
def test_equal_sizes_give_the_textbook_variance(corrected):
    values, residual = np.random.default_rng(0).lognormal(size=(2, 30))
    spread = values.var(ddof=1) + residual.mean()
    units = stratum(values, residual, rate=0.8, corrected=corrected)
    for count in (1, 7, 29):
        expected = 30**2 * spread * (1 / (0.8 * count) - corrected / 30)
        assert by_size.variances(units, np.full(30, 0.1), count)[0] == approx(expected)
        assert by_size.understated(units, np.full(30, 0.1), count)[0] == approx(0, abs=1e-6)


@pytest.mark.parametrize("corrected", [True, False])
@pytest.mark.parametrize("rate", [1, 0.7])
def test_the_table_agrees_with_the_formula_at_every_count(rate, corrected):
    rng = np.random.default_rng(2)
    for trial in range(40):
        population = int(rng.integers(1, 40))
        size = rng.lognormal(0, 2, population).round(trial % 3) * (trial != 7)
        values = rng.normal(1, 1, (3, population)) * [size, size**0, size * 0]
        residual, cost = values**2 if trial % 2 else None, rng.uniform(1, 9, population)
        units, counts = stratum(values, residual, cost, rate, corrected), np.arange(np.count_nonzero(size) + 1)
        costs, variances = by_size.SizeTable.of(units, size).at(counts)
        for count in counts:
            p = by_size.probabilities(size, count)
            assert (p.sum(), costs[count]) == approx((count, p @ cost))
            assert variances[:, count] == approx(by_size.variances(units, size, count), rel=1e-9)


def test_the_table_keeps_its_digits_where_values_follow_the_size():
    rng = np.random.default_rng(3)
    size = np.append(rng.lognormal(10, 1, 5000), [1e12, 1e13])
    units = stratum(size * np.append(3 + rng.normal(0, 1e-7, 5000), [900, 0]))
    counts = np.array([3, 50, 2000, 5001])
    expected = [by_size.variances(units, size, count)[0] for count in counts]
    assert by_size.SizeTable.of(units, size).at(counts)[1][0] == approx(expected, rel=1e-5)
