import numpy as np
import pytest
from pytest import approx

from benchmarks.synthetic import business_survey, with_domains
from tests.support import designs
from tests.support.api import answer, call, codes, continuous, refusal, sizes, table
from tests.support.files import example
from tests.support.oracle import Oracle

ONE = table(population=[100, 100, 100, 40], cost=[8, 4, 1, 3], mean=[10, 20, 20, 5], sd=[3.33, 3.54, 11.73, 0.01])
TWO = table(population=[100, 200], mean=[[10, 500], [30, 100]], sd=[[8, 100], [2, 300]])


@pytest.mark.parametrize("target", [{"budget": 300}, {"sample_size": 150}, {"precision": [{"cv": 0.02}]}])
@pytest.mark.parametrize("method", ["extended-neyman", "yates", "trace", "cochran-average", "chatterjee", "mixed"])
def test_with_one_variable_a_compromise_is_the_optimum(method, target):
    request = {"strata": [stratum | {"group": "g"} for stratum in ONE], **target}
    found = answer(method, request | ({"groups": {"g": "optimum"}} if method == "mixed" else {}))
    assert continuous(found) == approx(continuous(answer("optimum", request)))


@pytest.mark.parametrize("method", ["extended-neyman", "yates"])
def test_a_weight_of_zero_ignores_a_variable(method):
    found = answer(method, {"strata": TWO, "sample_size": 60, "variables": [{"weight": 0}, {}]})
    assert sizes(found) == sizes(answer("neyman", {"strata": TWO, "sample_size": 60, "variable": "y2"}))
    assert (
        refusal(method, {"strata": TWO, "sample_size": 60, "variables": [{"weight": 0}] * 2})["pointer"] == "/variables"
    )


@pytest.mark.parametrize("method", ["extended-neyman", "yates"])
def test_inverse_variance_weights_are_those_of_the_units(method):
    groups = [np.random.default_rng(h).normal([10 * h + 5, 50], [1 + h, 30 - 9 * h], (80, 2)) for h in range(3)]
    strata = [{"population": 80, "mean": units.mean(axis=0), "sd": units.std(axis=0, ddof=1)} for units in groups]
    weights = [{"weight": 1 / variance} for variance in np.vstack(groups).var(axis=0, ddof=1).tolist()]
    found, expected = (
        answer(method, {"strata": strata, "sample_size": 50, **how})
        for how in ({"weighting": "inverse_variance"}, {"variables": weights})
    )
    assert continuous(found) == approx(continuous(expected))
    assert found["diagnostics"]["objective"] == approx(expected["diagnostics"]["objective"])


def test_per_variable_costs_are_summed():
    apart, summed = ([TWO[0] | {"cost": cost}, TWO[1]] for cost in ([1, 3], 4))
    found = answer("extended-neyman", {"strata": apart, "budget": 90})
    assert found["strata"] == answer("extended-neyman", {"strata": summed, "budget": 90})["strata"]


def test_a_zero_total_has_no_cv_to_minimise():
    strata = table(population=[10, 10], mean=[[1, 3], [-1, 3]], sd=[[1, 1], [1, 1]])
    assert "'y1'" in refusal("extended-neyman", {"strata": strata, "sample_size": 8})["message"]


@pytest.mark.parametrize("seed", designs.seeds(25))
def test_the_maximum_rule_meets_every_target_and_never_beats_bethel(seed):
    random = np.random.default_rng(seed)
    design = designs.random_design(random, 12, 4, 60)
    request = design | {"precision": designs.reachable_targets(random, design)}
    found = answer("percentile", request | {"percentile": 100})
    assert Oracle(request).worst_ratio(sizes(found)) <= 1 + 5e-10
    least = answer("bethel", request | {"options": design["options"] | {"rounding": "up"}})["diagnostics"]
    assert Oracle(request).spent(continuous(found)) >= least["continuous_objective"] * (1 - 1e-8)


@pytest.mark.parametrize("only_present", [False, True])
@pytest.mark.parametrize("rank", [0, 37.5, 50, 75, 100])
def test_a_percentile_is_numpys_over_the_single_variable_optima(rank, only_present):
    survey = business_survey(15, 7, 0.4)
    survey["precision"] = [{"variable": f"y{j + 1}", "cv": 0.05 + j / 50} for j in range(7)]
    optima = np.array([continuous(answer("optimum", survey | {"precision": [entry]})) for entry in survey["precision"]])
    present = np.array([stratum["sd"] for stratum in survey["strata"]]) > 0
    expected = [
        np.percentile(own[where] if only_present and where.any() else own, rank)
        for own, where in zip(optima.T, present, strict=True)
    ]
    assert continuous(answer("percentile", survey | {"percentile": rank, "only_present": only_present})) == approx(
        expected
    )


def test_the_percentile_rule_accounts_for_its_misses():
    survey = business_survey(40, 30, 0.1)
    found = answer("percentile", survey)
    expected = {e["variable"]: e["cv"] / 0.1 for e in found["estimates"] if e["cv"] > 0.1}
    assert "targets_missed" in codes(found)
    assert {miss["variable"]: miss["ratio"] for miss in found["details"]["missed"]} == approx(expected)


def test_each_domain_gets_its_own_percentile():
    survey = with_domains(business_survey(12, 3, 1), 2)
    alone = answer("percentile", {"strata": survey["strata"][::2], "precision": [{"cv": 0.15}]})
    assert continuous(answer("percentile", survey))[::2] == approx(continuous(alone))


def test_mixed_names_what_has_no_group_or_rule():
    request = example("varshney-ahsan")
    del request["strata"][4]["group"], request["groups"]["G3"]
    assert [fault["pointer"] for fault in call("mixed", request)["errors"]] == ["/groups/G3", "/strata/4/group"]


def test_a_bound_bends_the_mixed_pattern_only_where_it_binds():
    request = example("varshney-ahsan")
    free = continuous(answer("mixed", request))
    request["strata"][1]["max"] = 10
    growth = np.delete(np.array(continuous(answer("mixed", request))) / free, 1)
    assert growth == approx([growth[0]] * 6)
    assert growth[0] > 1
