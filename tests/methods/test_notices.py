"""Warnings about a plan: too few respondents, no spread, and money left over."""

import numpy as np
import pytest

from tests.support.api import answer, codes, sizes, table

SHY = table(id=["few", "many"], population=[500, 1000], mean=[1, 100], sd=[0.2, 50], response_rate=[0.3, 0.3])
FIVE = [{"cv": 0.05}]


def test_a_stratum_that_expects_under_two_respondents_is_named():
    (warning,) = answer("bethel", {"strata": SHY, "precision": FIVE})["warnings"]
    assert warning["code"] == "few_respondents"
    assert "'few'. Set the option `min_respondents`" in warning["message"]
    constant = [SHY[0] | {"sd": 0, "population": 50}, SHY[1]]
    assert codes(answer("bethel", {"strata": constant, "precision": FIVE})) == []
    assert codes(answer("equal", {"strata": [{"population": 90, "response_rate": 0.3}], "sample_size": 5})) == [
        "few_respondents"
    ]


@pytest.mark.parametrize(
    ("change", "wanted", "least"),
    [({}, 2, 7), ({"response_rate": 0.7}, 21, 30), ({"min": 3}, 2, 7), ({"min": 9}, 2, 9), ({"max": 5}, 2, 5)],
)
def test_min_respondents_raises_the_lower_bound_within_the_upper(change, wanted, least):
    request = {"strata": [SHY[0] | change, SHY[1]], "precision": FIVE, "options": {"min_respondents": wanted}}
    found = answer("bethel", request)
    assert (sizes(found)[0], codes(found)) == (least, ["few_respondents"] * ("max" in change))


def simulated(strata_count, cv, options, size=None):
    """A plan for a synthetic frame at 60% response; the CV that its draws have; and the share with an empty stratum."""
    random, draws, rate = np.random.default_rng(12), 3000, 0.6
    frame = [random.gamma(4, random.uniform(8, 12), random.integers(150, 250)) for _ in range(strata_count)]
    strata = [{"population": len(y), "mean": y.mean(), "sd": y.std(ddof=1), "response_rate": rate} for y in frame]
    method, goal = ("equal", {"sample_size": size}) if size else ("bethel", {"precision": [{"cv": cv}]})
    found = answer(method, {"strata": strata, **goal, "options": options})
    totals, complete = np.zeros(draws), np.ones(draws, bool)
    for values, size in zip(frame, sizes(found), strict=True):
        sample = values[random.random((draws, len(values))).argpartition(size - 1)[:, :size]]
        responds = random.random(sample.shape) < rate
        complete &= responds.any(axis=1)
        totals += len(values) * (sample * responds).sum(axis=1) / np.maximum(responds.sum(axis=1), 1)
    truth = sum(values.sum() for values in frame)
    return found, np.sqrt(np.mean((totals[complete] - truth) ** 2)) / truth, 1 - complete.mean()


@pytest.mark.parametrize(
    ("strata", "cv", "options"), [(5, 0.03, {}), (20, 0.03, {}), (20, 0.08, {"min_respondents": 8})]
)
def test_the_promised_cv_holds_in_the_field_when_there_is_no_warning(strata, cv, options):
    found, achieved, emptied = simulated(strata, cv, options)
    assert codes(found) == []
    assert achieved == pytest.approx(found["estimates"][0]["cv"], rel=0.05)
    assert emptied < 0.01


def test_the_promise_fails_in_the_field_where_there_is_a_warning():
    found, _, emptied = simulated(20, 0.1, {})
    assert (codes(found), emptied > 0.8) == (["few_respondents"], True)
    found, achieved, _ = simulated(20, 0.066, {"min_respondents": 2})
    assert (codes(found), achieved > 1.05 * 0.066) == (["uncertain_response"], True)


def test_with_no_target_the_warning_tells_how_far_the_stated_error_is_passed():
    found, achieved, _ = simulated(10, None, {}, size=50)
    assert codes(found) == ["uncertain_response"]
    assert "about 7% above that shown" in found["warnings"][0]["message"]
    assert achieved == pytest.approx(1.07 * found["estimates"][0]["cv"], rel=0.04)
    assert codes(simulated(10, None, {}, size=200)[0]) == []


def test_a_pilots_zero_in_much_of_the_population_is_named():
    strata = table(id=["town", "farms"], population=[90_000, 10_000], proportion=[0, 0.2])
    found = answer("neyman", {"strata": strata, "sample_size": 500})
    assert (sizes(found), codes(found)) == ([2, 498], ["no_spread"])
    assert "'town'" in found["warnings"][0]["message"]
    assert codes(answer("proportional", {"strata": strata, "sample_size": 500})) == []


def test_a_small_stratum_with_no_spread_is_named_only_if_it_has_its_own_target():
    strata = table(population=[900, 40_000], proportion=[1, 0.2])
    assert codes(answer("bethel", {"strata": strata, "precision": FIVE})) == []
    assert codes(answer("bethel", {"strata": strata, "precision": [{"domain": "id", "cv": 0.05}]})) == ["no_spread"]


def test_only_the_variables_that_steer_the_plan_count_as_spread():
    request = {"strata": table(population=[9000, 1000], proportion=[[0, 0.5], [0.2, 0.5]]), "sample_size": 500}
    assert codes(answer("trace", request)) == []
    assert codes(answer("neyman", request | {"variable": "y1"})) == ["no_spread"]


def test_a_rule_that_leaves_useful_money_names_optimum():
    request = {"strata": table(population=[1000] * 2, sd=[10] * 2, cost=[1, 50]), "budget": 300}
    found = answer("neyman", request)
    (warning,) = found["warnings"]
    # The 44 left would take the first stratum from 6 units to 50.
    gain = 1 - ((1 / 50 + 1 / 5 - 2 / 1000) / (1 / 6 + 1 / 5 - 2 / 1000)) ** 0.5
    assert (sizes(found), warning["code"]) == ([6, 5], "budget_unspent")
    assert f"by {gain:.0%}. `optimum`" in warning["message"]
    assert codes(answer("optimum", request)) == []


@pytest.mark.parametrize(
    ("method", "goal", "advice"),
    [
        ("bethel", {"precision": [{"cv": 0.005}]}, "not too tight"),
        ("neyman", {"sample_size": 181}, "is meant"),
        ("bethel", {"precision": FIVE, "options": {"min_per_stratum": 95}}, "least sizes"),
        ("bethel", {"precision": FIVE, "options": {"take_all_up_to": 100}}, "take-all"),
    ],
)
def test_a_plan_that_takes_nearly_every_unit_says_why(method, goal, advice):
    strata = table(population=[100, 100], mean=[10, 10], sd=[4, 5])
    (warning,) = answer(method, {"strata": strata, **goal})["warnings"]
    assert (warning["code"], advice in warning["message"]) == ("near_census", True)
    assert codes(answer("neyman", {"strata": strata, "sample_size": 180})) == []
