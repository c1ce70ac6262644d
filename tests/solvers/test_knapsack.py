"""One criterion at sizes beyond enumeration, against optimality conditions and a plain dynamic programme."""

import numpy as np
import pytest

from benchmarks.synthetic import one_variable
from tests.support import designs
from tests.support.api import answer, sizes
from tests.support.oracle import Oracle


@pytest.mark.parametrize("per_stratum", [3, 400, 20_000])
def test_no_unit_is_better_placed_elsewhere(per_stratum):
    request = one_variable(3000) | {"sample_size": 3000 * per_stratum}
    oracle, found = Oracle(request), np.array(sizes(answer("neyman", request)), float)
    weight = (oracle.population * oracle.sd[:, 0]) ** 2
    gains, losses = (weight / (found * (found + 1)))[found < oracle.upper], (weight / (found * (found - 1)))[found > 2]
    assert found.sum() == request["sample_size"]
    assert gains.max() <= losses.min()


@pytest.mark.parametrize("seed", designs.seeds(15))
def test_against_a_table_over_every_budget(seed):
    random = np.random.default_rng(seed)
    count = int(random.integers(8, 70))
    population, cost = random.integers(5, 60, count), random.integers(2, 30, count)
    sd, budget = random.lognormal(0, 1, count), int(cost @ random.integers(2, population))
    least = np.zeros(budget + 1)
    for size, price, spread in zip(population, cost, sd, strict=True):
        table = np.full(budget + 1, np.inf)
        for n in range(2, min(size, budget // price) + 1):
            table[n * price :] = np.minimum(
                table[n * price :], least[: budget + 1 - n * price] + size * spread**2 * (size - n) / n
            )
        least = table
    strata = [{"population": n, "cost": c, "sd": s} for n, c, s in zip(population, cost, sd, strict=True)]
    spent = answer("optimum", {"strata": strata, "budget": budget})["diagnostics"]
    assert (spent["status"], spent["objective"]) == ("optimal", pytest.approx(least[-1], rel=1e-10))
    limit = least[-1] * 1.3
    met = answer("optimum", {"strata": strata, "precision": [{"variance": limit}]})["diagnostics"]
    assert (met["status"], met["objective"]) == ("optimal", np.argmax(least <= limit))


@pytest.mark.parametrize("seed", designs.seeds(12))
def test_twenty_strata_are_proved_with_any_costs(seed):
    random, strata = np.random.default_rng(seed), one_variable(20, seed)["strata"]
    costs = (10 ** random.uniform(0, (0.1, 1, 6)[seed % 3], 20)).tolist()
    strata = [stratum | {"cost": cost} for stratum, cost in zip(strata, costs, strict=True)]
    met = answer("optimum", {"strata": strata, "precision": [{"cv": 10 ** random.uniform(-2.7, -1)}]})
    spent = answer("optimum", {"strata": strata, "budget": met["totals"]["cost"]})
    assert (met["diagnostics"]["status"], spent["diagnostics"]["status"]) == ("optimal", "optimal")
    assert spent["estimates"][0]["variance"] <= met["estimates"][0]["variance"] * (1 + 1e-10)
