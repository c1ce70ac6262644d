"""No false `optimal`, no bound above the true optimum, no missed target, and no false `infeasible`."""

import math

import numpy as np
import pytest

from tests.support import designs
from tests.support.api import call, sizes
from tests.support.oracle import Oracle


def small_design(random, variables):
    strata = int(random.integers(1, 7))
    return designs.random_design(random, strata, variables, largest=(300, 120, 35, 16, 10, 7)[strata - 1])


def assert_is_best(document, request, objective, best):
    assert "errors" not in document, document["errors"]
    found = document["diagnostics"]
    assert Oracle(request).within_limits(sizes(document))
    assert found["objective"] == pytest.approx(objective(sizes(document)), rel=1e-9)
    assert found["objective"] == pytest.approx(best, rel=1e-9)
    assert found["lower_bound"] <= best * (1 + 1e-9)
    assert found["continuous_objective"] <= best * (1 + 1e-5) + 1e-3
    assert (found["status"], found["gap"]) == ("optimal", 0)


def assert_is_cheapest(method, request):
    oracle, document = Oracle(request), call(method, request)
    if (best := oracle.least_cost()) == math.inf:
        assert document.get("code") == "infeasible"
    else:
        assert_is_best(document, request, oracle.spent, best)
        assert oracle.worst_ratio(sizes(document)) <= 1 + 5e-10


@pytest.mark.parametrize("seed", designs.seeds(120))
def test_least_cost_for_one_target(seed):
    random = np.random.default_rng(seed)
    design = small_design(random, 1)
    assert_is_cheapest("optimum", design | {"precision": designs.reachable_targets(random, design, [None])})


@pytest.mark.parametrize("seed", designs.seeds(40))
def test_fewest_units_for_one_target(seed):
    random = np.random.default_rng(seed)
    design = small_design(random, 1)
    request = design | {"precision": designs.reachable_targets(random, design, [None])}
    grid = Oracle(request).every_allocation()
    best = grid[Oracle(request).worst_ratio(grid) <= 1 + 5e-13].sum(axis=1).min()
    assert_is_best(call("neyman", request), request, sum, best)


@pytest.mark.parametrize("seed", designs.seeds(160))
def test_least_weighted_variance(seed):
    random = np.random.default_rng(seed)
    method = ("neyman", "optimum", "take-all", "yates", "trace", "extended-neyman")[seed % 6]
    variables = 1 if seed % 6 < 3 else 3
    design = small_design(random, variables)
    goal = designs.size_or_budget(random, design)
    if ("sample_size" in goal) != (method == "neyman"):
        design["strata"] = [stratum | {"cost": 1} for stratum in design["strata"]]
    given = random.uniform(0.5, 2, variables)
    request = design | goal | {"variables": [{"weight": weight} for weight in given.tolist()]}
    oracle = Oracle(request)
    by_method = {"yates": given / given.sum(), "extended-neyman": given / np.maximum(oracle.totals, 1) ** 2}

    def objective(allocation):
        return sum(w * oracle.variance(allocation, j) for j, w in enumerate(by_method.get(method, np.ones(variables))))

    assert_is_best(call(method, request), request, objective, objective(oracle.every_allocation()).min())


@pytest.mark.parametrize("seed", designs.seeds(200))
def test_bethel(seed):
    random = np.random.default_rng(seed)
    design = small_design(random, int(random.integers(1, 4)))
    if seed % 5 == 0:
        design["strata"] = [s | {"sd": s["sd"] * 2, "mean": s["mean"] * 2} for s in design["strata"]]
    design["options"]["solver"] = "cvxpy" if seed % 7 == 0 else "native"
    assert_is_cheapest("bethel", design | {"precision": designs.reachable_targets(random, design)})


@pytest.mark.parametrize("seed", designs.seeds(80))
def test_bethel_with_domain_limits(seed):
    random = np.random.default_rng(seed)
    design = small_design(random, 2)
    limits = designs.domain_limits(random, design)
    assert_is_cheapest(
        "bethel", design | {"precision": designs.reachable_targets(random, design), "domain_limits": limits}
    )


@pytest.mark.parametrize("seed", designs.seeds(120))
def test_minimax(seed):
    random = np.random.default_rng(seed)
    design = small_design(random, int(random.integers(1, 4)))
    design["options"]["solver"] = "cvxpy" if seed % 7 == 0 else "auto"
    request = design | designs.size_or_budget(random, design)
    request["precision"] = [{"cv": 0.05}, {"domain": "region", "cv": 0.1}][: 1 + seed % 2]
    if seed % 3 == 0:
        request["domain_limits"] = designs.domain_limits(random, design)
    oracle, document = Oracle(request), call("minimax", request)
    if (best := oracle.worst_ratio(oracle.every_allocation()).min(initial=math.inf)) == math.inf:
        assert document.get("code") == "infeasible"
    else:
        assert_is_best(document, request, oracle.worst_ratio, best)
