import time

import numpy as np
import pytest
from pytest import approx

from benchmarks.synthetic import business_survey, with_crossing_domains, with_domains
from strataplan.model import deadline
from strataplan.solvers.continuous import interior
from strataplan.solvers.whole import block_search
from tests.support import designs
from tests.support.api import answer, call, codes, continuous, refusal, sizes, table
from tests.support.files import example
from tests.support.oracle import Oracle


def diagnostics(method, request, **options):
    return answer(method, request | {"options": request.get("options", {}) | options})["diagnostics"]


@pytest.mark.parametrize("seed", designs.seeds(20))
def test_native_agrees_with_cvxpy(seed):
    random = np.random.default_rng(seed)
    survey = with_domains(business_survey(int(random.integers(5, 80)), int(random.integers(1, 30)), 0.4, seed), 3)
    survey["precision"].append({"cv": random.uniform(0.02, 0.2)})
    method = ("bethel", "minimax")[seed % 2]
    survey |= {"budget": 40 * len(survey["strata"])} if method == "minimax" else {}
    native, other = (diagnostics(method, survey, solver=solver, rounding="up") for solver in ("native", "cvxpy"))
    assert (native["solver"], other["solver"]) == ("native", "cvxpy")
    assert native["continuous_gap"] <= 1e-8
    assert native["continuous_objective"] == approx(other["continuous_objective"], rel=1e-5)


@pytest.mark.parametrize(("method", "budget"), [("bethel", None), ("minimax", 2000)])
def test_cvxpy_takes_over_when_the_native_solver_cannot_certify(monkeypatch, method, budget):
    survey = business_survey(20, 6, 0.5) | {"budget": budget}
    expected = diagnostics(method, survey)
    monkeypatch.setattr(interior, "_MAX_ITERATIONS", 2)
    found = diagnostics(method, survey)
    assert found["solver"] == "cvxpy after native"
    assert found["continuous_objective"] == approx(expected["continuous_objective"], rel=1e-6)
    assert found["objective"] == expected["objective"]


@pytest.mark.parametrize(
    ("method", "variables", "more"),
    [
        ("bethel", 5, {}),
        ("bethel", 5, {"domain_limits": [{"domain": "area", "value": "0", "max": 350}]}),
        ("optimum", 1, {}),
        ("neyman", 1, {}),
        ("proportional", 5, {}),
    ],
)
def test_cost_elasticity_is_a_finite_difference(method, variables, more):
    survey = with_domains(business_survey(12, variables, 0.9, seed=4), 2) | {"fixed_cost": 500} | more
    step = 1e-3

    def solve(changed=None, factor=1):
        precision = [{"variable": f"y{j + 1}", "cv": 0.06 * (factor if j == changed else 1)} for j in range(variables)]
        return answer(method, survey | {"precision": precision, "options": {"rounding": "up"}})

    def log_cost(*change):
        return np.log(Oracle(survey).spent(continuous(solve(*change))))

    differences = [(log_cost(j, np.exp(step)) - log_cost(j, np.exp(-step))) / (2 * step) for j in range(variables)]
    reported = [estimate["cost_elasticity"] for estimate in solve()["estimates"]]
    assert reported == approx(differences, abs=2e-3)
    assert min(reported) < -0.1
    assert variables == 1 or 0 in reported


def test_minimax_at_bethels_cost_just_meets_the_targets():
    survey = business_survey(15, 5, 0.6)
    least = diagnostics("bethel", survey)
    assert diagnostics("minimax", survey | {"budget": least["continuous_objective"]})["continuous_objective"] == approx(
        1
    )
    assert diagnostics("minimax", survey | {"budget": least["objective"]})["objective"] <= 1
    short = answer("minimax", survey | {"budget": least["objective"] - 1})
    assert (short["diagnostics"]["objective"] > 1, codes(short)) == (True, ["targets_missed"])


@pytest.mark.parametrize("seed", designs.seeds(6))
def test_twenty_strata_are_proved_and_highs_agrees(monkeypatch, seed):
    survey = business_survey(20, 1 + 2 * (seed % 3), 0.7, seed, cv=0.25)
    costs = np.random.default_rng(seed).uniform(1, 10, 20).round(1).tolist()
    survey["strata"] = [stratum | {"cost": cost} for stratum, cost in zip(survey["strata"], costs, strict=True)]
    own = diagnostics("bethel", survey)
    monkeypatch.setattr(block_search, "_WIDTHS", ())
    # Naming a solver takes even one target past the knapsack.
    unproved, searched = (diagnostics("bethel", survey, solver="native", search_seconds=time) for time in (0, 120))
    assert (own["status"], unproved["status"], searched["status"]) == ("optimal", "feasible", "optimal")
    assert unproved["lower_bound"] <= own["objective"] * (1 + 1e-12)
    assert searched["objective"] == approx(own["objective"], rel=1e-12)


def test_highs_agrees_on_a_budget(monkeypatch):
    survey = business_survey(9, 3, 0.8, seed=2) | {"budget": 333}
    own = diagnostics("minimax", survey)
    monkeypatch.setattr(block_search, "_WIDTHS", ())
    assert diagnostics("minimax", survey)["status"] == "feasible"
    searched = diagnostics("minimax", survey, search_seconds=120)
    assert (searched["status"], searched["objective"]) == ("optimal", approx(own["objective"], rel=1e-9))


def test_a_large_design_is_repeatable_and_more_search_is_never_worse():
    survey = business_survey(200, 100, 0.2)
    first, again = answer("bethel", survey), answer("bethel", survey)
    searched = answer("bethel", survey | {"options": {"search_seconds": 0.5}})
    assert sizes(first) == sizes(again)
    assert first["diagnostics"]["lower_bound"] <= searched["totals"]["cost"] <= first["totals"]["cost"]
    assert Oracle(survey).worst_ratio([sizes(first), sizes(searched)]).max() <= 1
    assert first["diagnostics"]["gap"] < 0.01


@pytest.mark.parametrize("national", [[], [{"cv": 0.5}], [{"cv": 0.01}]])
def test_many_domains(national):
    survey = with_domains(business_survey(2400, 4, 1), 600)
    survey["precision"] += national
    found = answer("bethel", survey)
    assert len(found["estimates"]) == 4 + 600 * 4
    assert all(estimate["met"] for estimate in found["estimates"][4 * (not national) :])
    assert 0 <= found["diagnostics"]["gap"] < 0.01


def test_crossing_domains_are_certified():
    survey = with_crossing_domains(business_survey(5000, 10, 1), 250, cv=0.1)
    found = diagnostics("bethel", survey, rounding="up")
    assert (found["solver"], found["continuous_gap"] <= 1e-8) == ("native", True)


@pytest.mark.parametrize(("method", "budget"), [("bethel", None), ("minimax", 5000)])
def test_domain_limits_on_the_tight_targets_give_what_all_targets_give(monkeypatch, method, budget):
    survey = with_domains(business_survey(40, 400, 0.5), 4) | {"precision": [{"cv": 0.2}], "budget": budget}
    survey["domain_limits"] = [{"domain": "area", "value": "0", "max": 300}]
    found = diagnostics(method, survey, rounding="up")
    monkeypatch.setattr("strataplan.solvers.continuous.certified._ALL_ROWS_UP_TO", 400)
    assert found["continuous_objective"] == approx(diagnostics(method, survey, rounding="up")["continuous_objective"])


def test_independent_domains_cost_what_they_cost_alone():
    survey = with_domains(business_survey(60, 3, 0.8), 5)
    alone = [answer("bethel", survey | {"strata": survey["strata"][area::5]})["totals"]["cost"] for area in range(5)]
    found = diagnostics("bethel", survey)
    assert (found["objective"], found["status"]) == (sum(alone), "optimal")


def test_domain_limits_hold_in_the_example_and_at_scale():
    assert sum(sizes(answer("bethel", example("domain-limits")))[:2]) == 40
    survey = with_domains(business_survey(200, 20, 0.5), 4) | {"precision": [{"cv": 0.1}]}
    free = np.reshape(sizes(answer("bethel", survey)), (-1, 4)).sum(axis=0)
    limits = [
        {"domain": "area", "value": "0", "max": int(free[0] * 0.8)},
        {"domain": "area", "value": "1", "min": int(free[1] * 1.3)},
    ]
    for method, more in (("bethel", {}), ("minimax", {"sample_size": int(free.sum())})):
        request = survey | {"domain_limits": limits} | more
        found = answer(method, request)
        assert Oracle(request).within_limits(sizes(found))
        assert (found["diagnostics"]["solver"], found["diagnostics"]["gap"] < 0.02) == ("cvxpy", True)


@pytest.mark.parametrize(
    ("method", "costs", "budget"),
    [("bethel", [1, 2, 3, 5, 5, 5, 2, 2, 2], None), ("minimax", [1, 1, 2, 1, 5, 1, 1, 2, 1], 1000)],
)
def test_crossed_minima_are_proved(method, costs, budget):
    strata = [
        {"population": 1000, "mean": 10, "sd": 1, "cost": c, "domains": {"a": h // 3, "b": h % 3}}
        for h, c in enumerate(costs)
    ]
    limits = [{"domain": "a", "min": 50}, {"domain": "b", "min": 300}]
    found = answer(method, {"strata": strata, "precision": [{"cv": 0.1}], "domain_limits": limits, "budget": budget})
    grid = np.reshape(sizes(found), (3, 3))
    assert (found["diagnostics"]["status"], grid.sum(axis=1).min() >= 50, grid.sum(axis=0).min() >= 300) == (
        "optimal",
        True,
        True,
    )
    assert found["totals"]["cost"] == (budget or 1656)


def test_a_minimum_far_above_what_the_targets_need():
    strata = table(population=[10**7, 100], mean=[10, 10], sd=[5, 1], domains=[{"d": "a"}, {"d": "b"}])
    request = {
        "strata": strata,
        "precision": [{"cv": 0.1}],
        "domain_limits": [{"domain": "d", "value": "b", "min": 60}],
    }
    assert sizes(answer("bethel", request | {"options": {"min_per_stratum": 0, "rounding": "up"}})) == [25, 60]


def test_a_total_that_crossed_limits_make_harmful_is_proved():
    domains = [{"a": a, "b": b} for a, b in ("00", "11", "10")]
    limits = [{"domain": d, "value": v, "max": most} for d, v, most in (("a", "0", 5), ("a", "1", 6), ("b", "0", 7))]
    request = {"strata": table(population=[9, 10, 5], sd=[[3, 3], [0, 1], [0, 10]], domains=domains), "sample_size": 11}
    found = answer("minimax", request | {"precision": [{"variance": 100}], "domain_limits": limits})
    assert (sizes(found), found["diagnostics"]["status"], codes(found)) == ([5, 4, 2], "optimal", ["targets_missed"])


def test_impossible_domain_limits_say_what_is_possible():
    request = example("domain-limits")
    too_many = refusal("bethel", request | {"domain_limits": [{"domain": "region", "min": 400}]}, code="infeasible")
    assert (too_many["pointer"], too_many["reachable"]) == ("/domain_limits/0/min", 340)
    tight = request | {"domain_limits": [{"domain": "region", "max": 10}]}
    best = diagnostics("minimax", tight | {"budget": 1e6})["continuous_objective"]
    assert refusal("bethel", tight, code="infeasible")["reachable"] == approx(best, rel=1e-5)
    assert refusal("bethel", request | {"options": {"solver": "native"}})["pointer"] == "/options/solver"


def test_an_unreachable_target_says_why_and_what_is_reachable():
    strata = table(population=[100], mean=[1], sd=[5], response_rate=[0.5])
    fault = refusal("bethel", {"strata": strata, "precision": [{"cv": 0.02}]}, code="infeasible")
    assert (fault["pointer"], fault["reachable"], "nonresponse" in fault["message"]) == (
        "/precision/0/cv",
        approx(0.5),
        True,
    )
    assert sizes(answer("bethel", {"strata": strata, "precision": [{"cv": fault["reachable"]}]})) == [100]


def test_a_deadline_in_the_search_gives_the_best_so_far(monkeypatch):
    survey, search = business_survey(60, 20, 0.4), block_search.search

    def late(*arguments):
        deadline._current.get().ends = 0
        return search(*arguments)

    monkeypatch.setattr(block_search, "search", late)
    found = answer("bethel", survey, solve_until=time.monotonic() + 600)
    assert (codes(found), found["diagnostics"]["status"]) == (["deadline_reached"], "feasible")
    assert Oracle(survey).worst_ratio(sizes(found)) <= 1
    assert call("bethel", survey, solve_until=0)["code"] == "deadline_exceeded"
