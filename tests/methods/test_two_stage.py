"""What the method `two-stage` takes, refuses and reports."""

import math
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from benchmarks.synthetic import household_survey
from strataplan.methods.registry import METHODS
from strataplan.methods.steps.allocate import allocate
from strataplan.model.errors import Problem
from strataplan.model.limits import Limits
from strataplan.operations import OPERATIONS
from strataplan.schemas.build import build_request
from tests.support.api import answer, call, codes, refusal, sizes, table
from tests.support.files import example
from tests.support.two_stage_oracle import TwoStageOracle, drawn

SCHOOLS = {
    "id": "schools",
    "population": 600,
    "clusters": 30,
    "mean": 50,
    "sd": 10,
    "icc": 0.1,
    "cluster_cost": 100,
    "cost": 10,
}
HOUSEHOLDS = METHODS["two-stage"].example.request


def plan(*strata, **request):
    return answer("two-stage", {"strata": list(strata), **request})


def pairs(found):
    return [(stratum["sampled_clusters"], stratum["take"]) for stratum in found["strata"]]


def test_the_fractional_take_is_cochrans():
    stratum = {"population": 10**7, "mean": 1, "sd": 1, "icc": 0.05, "cluster_cost": 750, "cost": 100}
    found = plan(stratum, budget=100_000, options={"fpc": False})
    (own,), (estimate,) = found["strata"], found["estimates"]
    assert own["continuous_size"] / own["continuous_clusters"] == approx(math.sqrt(750 / 100 * 0.95 / 0.05))
    assert (pairs(found), own["sample_size"], own["cost"]) == ([(54, 11)], 594, 54 * 750 + 594 * 100)
    assert estimate["clustering_effect"] == approx(1 + 0.05 * 10)
    assert (found["totals"]["sampled_clusters"], found["diagnostics"]["criterion"]) == (54, "weighted_cv_squared")


@pytest.mark.parametrize(
    ("name", "goal", "one_stage"),
    [("mergerson", {"options": None}, "optimum"), ("kim-synthetic", {"budget": 500}, "extended-neyman")],
)
def test_strata_with_no_clusters_are_those_of_one_stage(name, goal, one_stage):
    request = example(name) | {"sample_size": None, **goal}
    found, plain = answer("two-stage", request), answer(one_stage, request)
    assert found["diagnostics"]["objective"] == approx(plain["diagnostics"]["objective"])
    assert pairs(found) == [(size, 1) for size in sizes(plain)]
    assert {estimate["clustering_effect"] for estimate in found["estimates"]} == {1}


@pytest.mark.parametrize(("population", "take"), [(600, 20), (610, None)])
def test_a_take_all_stratum_has_all_its_clusters_and_units(population, take):
    whole = SCHOOLS | {"id": "whole", "population": population, "take_all": True, "max_take": 5}
    empty = {"population": 0, "mean": 0, "sd": 0, "clusters": 0}
    found = plan(whole, empty, SCHOOLS, precision=[{"cv": 0.01}], fixed_cost=70)
    assert (pairs(found)[:2], found["strata"][0]["bound"]) == ([(30, take), (0, 0)], "take_all")
    assert found["totals"]["cost"] == 70 + 3000 + 10 * population + found["strata"][2]["cost"]
    alone = plan(whole, precision=[{"cv": 0.01}])
    assert (alone["estimates"][0]["variance"], alone["diagnostics"]["status"]) == (0, "optimal")


def test_the_options_minima_bound_the_product_and_give_way_to_whole_takes():
    shy = SCHOOLS | {"response_rate": 0.5}
    assert sizes(plan(shy, precision=[{"cv": 0.2}], options={"min_respondents": 11})) == [22]
    assert pairs(plan(SCHOOLS | {"population": 610}, budget=1e5, options={"min_per_stratum": 1000})) == [(30, 20)]


def test_relative_sizes_may_have_clusters():
    areas = table(
        relative_size=[0.3, 0.7], proportion=[0.2, 0.5], icc=[0.1] * 2, cluster_cost=[40] * 2, clusters=[5, 900]
    )
    found = plan(*areas, precision=[{"margin_of_error": 0.05}], options={"estimand": "mean"})
    variance = sum(
        s["relative_size"] ** 2 * s["proportion"] * (1 - s["proportion"]) * (1 + 0.1 * (t - 1)) / (m * t)
        for s, (m, t) in zip(areas, pairs(found), strict=True)
    )
    assert (pairs(found)[0][0], found["estimates"][0]["variance"]) == (5, approx(variance))


@pytest.mark.parametrize(
    ("change", "field", "reachable"),
    [
        ({"icc": 5}, "icc", 1),
        ({"icc": -0.06}, "icc", -29 / 570),
        ({"icc": -0.06, "clusters": None, "max_clusters": 10, "max_take": 21}, "icc", -(1 - 210 / 600) / 20),
        ({"clusters": 601}, "clusters", 600),
        ({"clusters": 0}, "clusters", 1),
        ({"min_take": 9, "max_take": 8}, "min_take", 8),
        ({"min_take": 21}, "min_take", 20),
        ({"min_clusters": 9, "max_clusters": 8}, "min_clusters", 8),
        ({"min_clusters": 10, "min_take": 6, "max": 55}, "min_take", 5),
        ({"min_clusters": 10, "max": 8}, "min_clusters", 8),
        ({"min": 100, "max_clusters": 9, "max_take": 11}, "min", 99),
        ({"min": 97, "max": 97}, "min", 96),
        ({"min": 9, "max": 8}, "min", 8),
        ({"take_all": True, "max_clusters": 9}, "max_clusters", 30),
    ],
)
def test_a_refusal_names_the_stratum_and_a_value_that_works(change, field, reachable):
    fault = refusal("two-stage", {"strata": [SCHOOLS | change], "budget": 1e5})
    assert (fault["pointer"], fault["reachable"]) == (f"/strata/0/{field}", approx(reachable))
    assert "'schools'" in fault["message"]
    plan(SCHOOLS | change | {field: fault["reachable"]}, budget=1e5)


def test_a_negative_variance_names_the_fields_that_rule_it_out():
    message = refusal("two-stage", {"strata": [SCHOOLS | {"clusters": None, "icc": -0.01}], "budget": 900})["message"]
    assert ("`clusters`" in message, "`max_take`" in message) == (True, True)


def test_a_target_or_a_budget_out_of_reach_gives_the_nearest():
    strata = [SCHOOLS | {"id": "free"}, SCHOOLS | {"max_clusters": 5}]
    fault = refusal("two-stage", {"strata": strata, "precision": [{"cv": 0.001}]}, code="infeasible")
    assert (fault["pointer"], "'schools'" in fault["message"]) == ("/precision/0/cv", True)
    assert pairs(plan(*strata, precision=[{"cv": fault["reachable"]}])) == [(30, 20), (5, 20)]
    fault = refusal("two-stage", {"strata": strata, "budget": 400, "fixed_cost": 5}, code="infeasible")
    assert (fault["pointer"], fault["reachable"]) == ("/budget", 5 + 4 * 110)


def test_targets_that_want_opposite_designs_are_refused_together():
    stratum = SCHOOLS | {"mean": [50, 50], "sd": [10, 10], "icc": [0.5, -0.05], "max": 60}
    entries = [{"variable": "y1", "cv": 0.023}, {"variable": "y2", "cv": 0.008}]
    (spread,), (packed,) = (pairs(plan(stratum, precision=[entry])) for entry in entries)
    assert spread[1] < packed[1]
    request = {"strata": [stratum], "precision": entries}
    fault = refusal("two-stage", request, code="infeasible")
    assert fault["reachable"] == approx(TwoStageOracle(request | {"budget": 1e9}).best())


def test_it_says_why_it_takes_no_sample_size():
    for route, more in ("two-stage", {"sample_size": 50}), ("frontier", {"method": "two-stage", "sample_sizes": [50]}):
        assert "no price on a cluster" in call(route, {"strata": [SCHOOLS], **more})["detail"]


def test_other_methods_refuse_the_cluster_fields_and_name_this_one():
    for route, more in ("neyman", {"budget": 900}), ("frontier", {"method": "neyman"}):
        fault = refusal(route, {"strata": [SCHOOLS], **more})
        assert (fault["pointer"], "`two-stage`" in fault["message"]) == ("/strata/0/icc", True)
    compared = answer("compare", {"strata": [SCHOOLS], "budget": 900})
    assert [row["method"] for row in compared["summary"]] == ["two-stage"]


@pytest.mark.parametrize(
    ("change", "warned"),
    [
        ({}, []),
        ({"icc": 0}, []),
        ({"icc": -0.03}, ["negative_icc"]),
        ({"icc": None}, ["icc_assumed"]),
        ({"max_clusters": 1}, ["single_cluster", "budget_unspent"]),
    ],
)
def test_warnings(change, warned):
    assert codes(plan(SCHOOLS | change, budget=3000)) == warned


def test_money_that_cannot_help_the_worst_target_goes_to_the_others():
    strata = [SCHOOLS | {"id": "capped", "max_clusters": 2, "max_take": 2}, SCHOOLS]
    found = plan(*strata, precision=[{"domain": "id", "cv": 0.01}], budget=4000)
    assert (found["totals"]["cost"] > 3700, found["diagnostics"]["status"]) == (True, "optimal")


def test_no_budget_is_spent_where_nothing_varies():
    found = plan(SCHOOLS, SCHOOLS | {"id": "alike", "sd": 0}, budget=1e6)
    assert (pairs(found), codes(found)) == ([(30, 20), (2, 1)], ["no_spread", "budget_unspent"])


def test_a_search_that_stops_early_gives_a_bound_that_more_time_respects():
    request = household_survey(12, 70, 1, 0.06)
    first, later = (answer("two-stage", request | {"options": {"search_seconds": s}})["diagnostics"] for s in (0, 0.5))
    assert first["continuous_objective"] <= first["lower_bound"] <= later["lower_bound"] <= later["objective"]
    assert later["objective"] <= first["objective"] < 1.005 * first["lower_bound"]


def test_many_strata_come_close_to_their_bound():
    request = household_survey(300, 70, 1, 0.012)
    found = answer("two-stage", request)
    assert TwoStageOracle(request).worst_ratio(drawn(found)) <= 1
    assert found["totals"]["cost"] < 1.005 * found["diagnostics"]["continuous_objective"]


@pytest.mark.parametrize(
    ("clusters", "why"),
    [([38, 15], "not a whole number"), ([1, 16], "within their bounds"), ([19, 16], "misses a target")],
)
def test_a_wrong_design_is_withheld(clusters, why):
    method = METHODS["two-stage"]
    request = build_request(OPERATIONS["two-stage"].load(HOUSEHOLDS, Limits()), Limits())
    right = method.solve(request)
    wrong = replace(right, stages=replace(right.stages, clusters=np.array(clusters, float)))
    with pytest.raises(Problem, match=why):
        allocate(replace(method, solve=lambda _: wrong), request)


def test_free_clusters_and_a_minimum_out_of_reach_are_told():
    stratum, loose = {"population": 150, "mean": 20, "sd": 6, "clusters": 70, "icc": 0.01}, {"precision": [{"cv": 0.2}]}
    assert codes(answer("two-stage", {"strata": [stratum], **loose})) == ["free_clusters"]
    assert codes(answer("two-stage", {"strata": [stratum | {"min_take": 2, "max_take": 2}], **loose})) == []
    capped = {"strata": [stratum | {"cluster_cost": 0, "max_clusters": 2}], "options": {"min_per_stratum": 7}}
    assert codes(answer("two-stage", capped | loose)) == ["outside_bounds"]
