"""Scaling a shape, against plain bisection."""

import numpy as np
import pytest

from strataplan.model.arrays import sparse
from strataplan.solvers import shape
from tests.support import designs


def bisect(pattern, lower, upper, reached):
    low, high = 1e-12, 1e12
    for _ in range(200):
        middle = (low * high) ** 0.5
        low, high = (low, middle) if reached(np.clip(middle * pattern, lower, upper)) else (middle, high)
    return np.clip(high * pattern, lower, upper)


@pytest.mark.parametrize("seed", designs.seeds(30))
def test_both_bounds_bind(seed):
    random = np.random.default_rng(seed)
    count = int(random.integers(1, 30))
    lower = random.integers(1, 20, count).astype(float)
    upper, cost = lower + random.integers(0, 60, count), random.uniform(1, 9, count)
    rows = random.lognormal(0, 3, (4, count)) * (random.random((4, count)) < 0.7)
    some, pattern = random.uniform(lower, upper), random.lognormal(0, 2, count)
    total, limits = cost @ some, rows @ (1 / some - 1 / upper)

    def least_cost(pattern, chosen):
        return bisect(
            pattern, lower, upper, lambda n: (rows @ (1 / n - 1 / upper) <= limits * (1 + 1e-13))[chosen].all()
        )

    spent = shape.to_total(pattern, cost, total, lower, upper, exact=False).sizes
    assert spent == pytest.approx(bisect(pattern, lower, upper, lambda n: cost @ n >= total))
    assert shape.to_limits(pattern, rows, limits, upper, lower, upper).sizes == pytest.approx(
        least_cost(pattern, slice(None))
    )
    alone = np.array([least_cost(np.sqrt(row / cost), [j]) for j, row in enumerate(rows)])
    assert shape.each_to_limit(sparse(rows), limits, cost, upper, lower, upper) == pytest.approx(alone[rows > 0])
