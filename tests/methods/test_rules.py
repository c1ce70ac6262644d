import pytest
from pytest import approx

from tests.support.api import answer, call, codes, continuous, refusal, sizes, table

STRATA = table(population=[1000, 2000], mean=[200, 50], sd=[100, 50])


@pytest.mark.parametrize(
    ("parameters", "shares"),
    [({"q": 0}, [0.5, 1]), ({"q": 1}, [1, 1]), ({}, [2**0.5 / 2, 1]), ({"basis": "size", "q": 0.5}, [1, 2**0.5])],
)
def test_power(parameters, shares):
    found = answer("power", {"strata": STRATA, "sample_size": 100, **parameters})
    assert continuous(found) == approx([100 * share / sum(shares) for share in shares])


def test_power_has_no_cv_for_a_mean_of_zero():
    strata = table(population=[10, 10], mean=[0, 1], sd=[1, 1])
    assert refusal("power", {"strata": strata, "sample_size": 8})["pointer"] == "/strata/0/mean"


def test_a_budget_is_filled_past_a_remainder_that_does_not_fit():
    strata = table(population=[100] * 3, cost=[10, 1, 1])
    assert sizes(answer("equal", {"strata": strata, "budget": 69})) == [5, 6, 6]


def test_a_precision_target_rounds_up_the_least_scale():
    found = answer("proportional", {"strata": STRATA, "precision": [{"cv": 0.05}], "options": {"fpc": False}})
    total = 3000 * (1000 * 100**2 + 2000 * 50**2) / 15_000**2
    assert (continuous(found), sizes(found)) == (approx([total / 3, 2 * total / 3]), [67, 134])


def test_strata_of_no_size_are_filled_last():
    strata = table(population=[10, 100], mean=[5, 0], sd=[1, 3])
    assert sizes(answer("size-proportional", {"strata": strata, "sample_size": 30})) == [10, 20]
    assert sizes(answer("size-proportional", {"strata": strata, "precision": [{"variance": 3600}]})) == [10, 20]


@pytest.mark.parametrize(
    ("target", "reachable"),
    [({"sample_size": 3001}, 3000), ({"sample_size": 3}, 4), ({"budget": 12, "fixed_cost": 10}, 14)],
)
def test_infeasible_totals_say_what_can_be_reached(target, reachable):
    assert refusal("equal", {"strata": STRATA, **target}, code="infeasible")["reachable"] == reachable


def test_a_budget_beyond_a_census_is_not_spent():
    found = answer("neyman", {"strata": STRATA, "budget": 1e6})
    assert (sizes(found), codes(found)) == ([1000, 2000], ["near_census", "budget_unspent"])


def test_thin_samples_are_named():
    strata = table(id=list("abcd"), population=[0, 9, 9, 9], sd=[1] * 4, max=[9, 0, 1, 9])
    found = answer("neyman", {"strata": strata, "sample_size": 6})
    assert codes(found) == ["empty_stratum", "unsampled_stratum", "single_unit_sample"]
    assert [warning["message"][-4:] for warning in found["warnings"]] == ["'a'.", "'b'.", "'c'."]
    assert (found["estimates"][0]["variance"], found["diagnostics"]["status"]) == (None, "rule")


@pytest.mark.parametrize(("method", "target"), [("optimum", {"sample_size": 30}), ("neyman", {"budget": 60})])
def test_a_shape_that_counts_cost_unlike_its_goal_is_only_a_rule(method, target):
    found = answer(method, {"strata": table(population=[100, 100], sd=[1, 1], cost=[1, 4]), **target})
    assert (found["diagnostics"]["status"], sizes(found)) == ("rule", [20, 10] if method == "optimum" else [12, 12])


def test_single_variable_methods_need_to_know_which():
    request = {"strata": table(population=[100, 100], sd=[[1, 3], [3, 1]]), "sample_size": 40}
    assert refusal("neyman", request)["pointer"] == "/variable"
    assert sizes(answer("neyman", request | {"variable": "y2"})) == [30, 10]
    many = {"strata": request["strata"], "variable": "y1", "precision": [{"variance": 100}]}
    assert "`bethel`" in call("optimum", many)["detail"]
