import numpy as np
import pytest
from pytest import approx
from scipy.optimize import minimize

from tests.support import designs
from tests.support.api import answer, codes, continuous, refusal, sizes
from tests.support.files import example

METHOD = "generalized-variance"


def random_covariances(random, strata, variables):
    roots = random.normal(size=(strata, variables, variables + 1)) * random.lognormal(0, 0.5, (strata, 1, 1))
    return roots @ roots.mT


def request_for(covariances, population, cost, **more):
    rows = zip(covariances.tolist(), population.tolist(), cost.tolist(), strict=True)
    return {"strata": [{"covariance": matrix, "population": n, "cost": c} for matrix, n, c in rows], **more}


def log_determinant(covariances, population, sample, fpc):
    return np.linalg.slogdet(np.tensordot(population**2 * (1 / sample - fpc / population), covariances, 1))[1]


@pytest.mark.parametrize("seed", designs.seeds(12))
def test_matches_a_general_purpose_optimiser(seed):
    random, fpc, by_budget = np.random.default_rng(seed), seed % 2 == 0, seed % 4 < 2
    covariances, population, cost = (
        random_covariances(random, 6, 2 + seed % 3),
        random.integers(80, 400, 6),
        random.uniform(1, 4, 6),
    )
    price = cost if by_budget else np.ones(6)
    goal = {"budget" if by_budget else "sample_size": 240}
    found = answer(METHOD, request_for(covariances, population, cost, **goal, options={"fpc": fpc}))
    other = minimize(
        lambda sample: log_determinant(covariances, population, sample, fpc),
        np.full(6, 240 / price.sum()),
        method="SLSQP",
        bounds=[(2, n) for n in population],
        constraints={"type": "eq", "fun": lambda sample: price @ sample - 240},
        options={"ftol": 1e-14, "maxiter": 500},
    )
    assert continuous(found) == approx(other.x, rel=1e-3)
    assert found["diagnostics"]["continuous_objective"] == approx(other.fun, abs=1e-7)
    assert found["details"]["log_determinant"] == approx(
        log_determinant(covariances, population, np.array(sizes(found)), fpc)
    )
    assert found["diagnostics"]["status"] == ("stationary" if fpc else "feasible")


@pytest.mark.parametrize("seed", designs.seeds(10))
def test_whole_sizes_against_exhaustive_search(seed):
    random = np.random.default_rng(seed)
    covariances, population = random_covariances(random, 3, 2), random.integers(30, 60, 3)
    found = answer(METHOD, request_for(covariances, population, np.ones(3), sample_size=25, options={"fpc": False}))
    grid = np.array([(a, b, 25 - a - b) for a in range(2, 22) for b in range(2, 24 - a)])
    best = log_determinant(covariances, population, grid, False).min()
    assert found["diagnostics"]["lower_bound"] <= best
    assert found["diagnostics"]["objective"] == approx(best)


@pytest.mark.parametrize("mix", [np.diag([1e-9, 1, 1e12]), np.array([[1, 2, 0], [0, 1, -3], [5, 0, 1.0]])])
def test_rescaling_or_mixing_the_variables_changes_nothing(mix):
    random = np.random.default_rng(0)
    covariances, population, cost = (
        random_covariances(random, 7, 3),
        random.integers(20, 400, 7),
        random.uniform(1, 4, 7),
    )
    plain, mixed = (
        answer(METHOD, request_for(c, population, cost, budget=700)) for c in (covariances, mix @ covariances @ mix.T)
    )
    assert (sizes(mixed), continuous(mixed)) == (sizes(plain), approx(continuous(plain), rel=1e-7))


def test_correlations_and_covariances_agree():
    request = example("kim-synthetic")
    expected = answer(METHOD, request)
    for stratum in request["strata"][:3]:
        sd = stratum.pop("sd")
        stratum["covariance"] = np.outer(sd, sd) * stratum.pop("correlation")
    assert continuous(answer(METHOD, request)) == approx(continuous(expected))


def test_dependent_variables_are_named():
    strata = [{"population": 50, "covariance": [[1, 0, 2], [0, 5, 0], [2, 0, 4]]}] * 2
    assert "'y1', 'y3'," in refusal(METHOD, {"strata": strata, "sample_size": 20})["message"]


def test_a_missing_correlation_is_not_taken_as_zero():
    request = example("kim-synthetic")
    del request["strata"][2]["correlation"]
    assert refusal(METHOD, request)["pointer"] == "/strata/2/correlation"


def test_a_census_of_all_that_a_variable_varies_in_is_reported():
    strata = [{"population": 10, "covariance": [[9, 0], [0, 1]]}, {"population": 500, "covariance": [[0, 0], [0, 1]]}]
    found = answer(METHOD, {"strata": strata, "sample_size": 100})
    assert (sizes(found), codes(found), found["details"]) == (
        [10, 90],
        ["singular_covariance"],
        {"log_determinant": None},
    )
