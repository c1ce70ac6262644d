"""Requests that do not say what their author meant get a warning, and ordinary ones get none."""

import math

import pytest

from strataplan.methods.registry import METHODS
from tests.support.api import answer, codes, refusal, sizes, table
from tests.support.files import example

VOTERS = table(population=[40_000, 60_000], proportion=[0.4, 0.5])
INCOMES = table(population=[4000, 6000], mean=[500, 900], sd=[200, 400])
PROVINCES = table(population=[1000] * 2, mean=[[10, 10]] * 2, sd=[[5, 5]] * 2, domains=[{"p": "PQ"}, {"p": "ON"}])
MEAN, TOTAL = {"estimand": "mean"}, {"estimand": "total"}


def plan(strata, *precision, **more):
    return answer("bethel", {"strata": strata, "precision": list(precision), **more})


def message(found, code):
    (text,) = (warning["message"] for warning in found["warnings"] if warning["code"] == code)
    return text


def each(strata, **fields):
    return [stratum | fields for stratum in strata]


def test_three_points_on_a_proportion_are_read_as_a_mean():
    found = plan(VOTERS, {"margin_of_error": 0.03})
    small, large = 0.24 * 40_000 / 39_999, 0.25 * 60_000 / 59_999
    spread = 0.4 * small**0.5 + 0.6 * large**0.5
    cochran = spread**2 / ((0.03 / 1.959964) ** 2 + (0.4 * small + 0.6 * large) / 100_000)
    assert sum(sizes(found)) == math.ceil(cochran) == 1040
    assert codes(found) == ["estimand_assumed"]
    assert found["estimates"] == plan(VOTERS, {"margin_of_error": 0.03}, options=MEAN)["estimates"]


@pytest.mark.parametrize(
    ("strata", "precision", "more"),
    [
        (VOTERS, [{"margin_of_error": 0.03}], {"options": TOTAL}),
        (VOTERS, [{"margin_of_error": 0.03}, {"domain": "id", "margin_of_error": 5000}], {}),
        (VOTERS, [{"margin_of_error": 0.03}, {"domain": "id", "variance": 0.5}], {}),
        ([VOTERS[0], {"population": 60_000, "sd": 0.5}], [{"margin_of_error": 0.03}], {}),
        (
            [VOTERS[0], {"population": 60_000, "mean": 1}],
            [{"standard_error": 0.01}],
            {"variables": [{"unit_cv": 0.5}]},
        ),
    ],
)
def test_otherwise_the_total_stands_and_the_warning_names_the_estimand(strata, precision, more):
    found = plan(strata, *precision, **more)
    assert (sum(sizes(found)), codes(found)) == (100_000, ["near_census"])
    assert '"estimand": "mean"' in message(found, "near_census")


def test_a_total_out_of_reach_names_the_estimand():
    request = {"strata": each(INCOMES, response_rate=0.8), "precision": [{"margin_of_error": 20}]}
    assert '"estimand": "mean"' in refusal("neyman", request, code="infeasible")["message"]
    request["precision"] = [{"cv": 0.0001}]
    assert "`estimand`" not in refusal("neyman", request, code="infeasible")["message"]


def test_a_budget_does_not_hide_a_limit_on_the_wrong_scale():
    found = answer("minimax", {"strata": INCOMES, "precision": [{"margin_of_error": 20}], "budget": 500})
    assert codes(found) == ["near_census", "targets_missed"]


def test_one_stratum_in_full_is_no_census():
    strata = table(population=[50, 100_000], sd=[1e6, 1])
    found = plan(strata, {"standard_error": 5000})
    assert (sizes(found)[0], codes(found)) == (50, [])


@pytest.mark.parametrize(
    ("strata", "entry", "more", "code", "words"),
    [
        (VOTERS, {"margin_of_error": 3}, {"options": MEAN}, "loose_target", "write 0.03"),
        (VOTERS, {"margin_of_error": 1}, {"options": MEAN}, "loose_target", "write 0.03"),
        (VOTERS, {"margin_of_error": 3}, {}, "near_census", "write 0.03"),
        (INCOMES, {"cv": 2}, {}, "loose_target", "200%"),
        (INCOMES, {"cv": 0.0002}, {}, "near_census", "write 0.02"),
        (INCOMES, {"margin_of_error": 200_000}, {"options": MEAN}, "loose_target", "`estimand`"),
        ([s | {"mean": s["mean"] * s["population"]} for s in INCOMES], {"cv": 0.02}, {}, "loose_target", "per unit"),
        ([s | {"sd": s["sd"] ** 2 * 2} for s in INCOMES], {"cv": 0.5}, {}, "spread_too_large", "variance"),
        (INCOMES, {"cv": 0.02}, {"variables": [{"total": 7400}]}, "total_mismatch", "7.4e+06"),
        (INCOMES, {"cv": 0.02}, {"variables": [{"total": -7.4e6}]}, "total_mismatch", "'y1'"),
        (INCOMES, {"margin_of_error": 1e4, "confidence": 0.05}, {}, "unusual_value", "write 0.95"),
        (each(INCOMES, design_effect=150), {"cv": 0.1}, {}, "unusual_value", "`design_effect`: '1', '2'"),
        (each(INCOMES, design_effect=0.05), {"cv": 0.02}, {}, "unusual_value", "intraclass"),
        (each(INCOMES, response_rate=0.008), {"cv": 0.06}, {}, "unusual_value", "`response_rate`"),
        (each(INCOMES, sd=None), {"cv": 0.1}, {"variables": [{"unit_cv": 40}]}, "unusual_value", "`unit_cv`"),
        (table(population=[40, 60], proportion=[0.4, 0.5]), {"cv": 0.03}, {}, "unusual_value", "`relative_size`"),
    ],
)
def test_a_slip_is_named_with_its_way_out(strata, entry, more, code, words):
    found = plan(strata, entry, **more)
    assert codes(found) in ([code], [code, "near_census"])
    assert words in message(found, code)


def test_a_percentile_given_as_a_share():
    found = answer("percentile", {"strata": INCOMES, "precision": [{"cv": 0.05}], "percentile": 0.75})
    assert "write 75" in message(found, "unusual_value")


@pytest.mark.parametrize(
    ("strata", "entry", "more"),
    [
        (VOTERS, {"variance": 1e6}, {}),
        (VOTERS, {"cv": 0.05}, {}),
        (INCOMES, {"margin_of_error": 20}, {"options": MEAN}),
        (INCOMES, {"margin_of_error": 200_000}, {}),
        (INCOMES, {"cv": 0.02}, {"variables": [{"total": 9e6}]}),
        (table(population=[100] * 2, mean=[50, -49], sd=[9] * 2), {"variance": 1e4}, {"variables": [{"total": 300}]}),
    ],
)
def test_an_ordinary_request_has_no_warning(strata, entry, more):
    assert codes(plan(strata, entry, **more)) == []


@pytest.mark.parametrize("name", METHODS)
def test_the_methods_examples_raise_no_doubt(name):
    assert codes(answer(name, METHODS[name].example.request)) == ["targets_missed"] * (name == "minimax")


@pytest.mark.parametrize(
    ("name", "method"),
    [
        ("clothing-synthetic", "bethel"),
        ("deming-table-1", "neyman"),
        ("deming-table-3", "neyman"),
        ("domain-limits", "bethel"),
        ("kim-synthetic", "generalized-variance"),
        ("mergerson", "take-all"),
        ("varshney-ahsan", "mixed"),
    ],
)
def test_the_example_files_raise_no_doubt(name, method):
    assert codes(answer(method, example(name))) == []


PQ, EACH = {"domain": "p", "value": "PQ"}, {"domain": "p"}


@pytest.mark.parametrize(
    ("entries", "warned"),
    [
        ([PQ | {"cv": 0.02}, EACH | {"cv": 0.1}], True),
        ([{"cv": 0.02}, {"cv": 0.1}], True),
        ([{"variable": "y2", "cv": 0.02}, {"cv": 0.1}], True),
        ([PQ | {"cv": 0.02}, EACH | {"variable": "y2", "cv": 0.1}], True),
        ([PQ | {"cv": 0.02}, EACH | {"standard_error": 201}], True),
        ([PQ | {"cv": 0.02}, EACH | {"standard_error": 200}], False),
        ([EACH | {"cv": 0.02}, PQ | {"cv": 0.1}], False),
        ([{"cv": 0.02}, {"variable": "y2", "cv": 0.1}], False),
        ([PQ | {"cv": 0.1}, EACH | {"cv": 0.02}], False),
        ([PQ | {"cv": 0.02}, {"cv": 0.1}], False),
        ([PQ | {"cv": 0.02}, EACH | {"cv": 0.1}, PQ | {"cv": 0.02}], False),
    ],
)
def test_a_later_entry_that_loosens_is_named_unless_it_is_an_exception(entries, warned):
    assert codes(plan(PROVINCES, *entries)) == ["target_replaced"] * warned


def test_the_later_entry_still_wins():
    found = plan(PROVINCES, PQ | {"cv": 0.02}, EACH | {"cv": 0.1})
    assert sizes(found) == [25, 25]
    assert "0.02 in 'p' = 'PQ' is loosened by the later `cv` of 0.1 in each 'p'." in message(found, "target_replaced")


def test_one_slack_target_among_a_variables_others_is_no_slip():
    strata = table(population=[1000, 10], mean=[10, 10], sd=[5, 0.01], domains=[{"p": "ON"}, {"p": "PQ"}])
    assert codes(plan(strata, EACH | {"value": "ON", "cv": 0.05}, PQ | {"cv": 0.05})) == []


def test_a_doubt_is_told_once_by_every_route():
    request = {"strata": each(VOTERS, sample_size=600), "precision": [{"margin_of_error": 0.03}]}
    assert codes(answer("evaluate", request)) == ["estimand_assumed"]
    request["strata"] = VOTERS
    assert codes(answer("compare", request | {"methods": ["neyman", "equal"]})) == ["estimand_assumed"]
    traced = answer("frontier", request | {"method": "neyman", "sample_sizes": [2000, 3000]})
    assert codes(traced) == ["estimand_assumed"]


@pytest.mark.parametrize(("field", "value"), [("proportion", 40), ("proportion", [40]), ("response_rate", 40)])
def test_a_refused_percentage_is_rewritten(field, value):
    fault = refusal("equal", {"strata": [{"population": 9, field: value}], "sample_size": 4})
    assert "For 40%, write 0.4." in fault["message"]


def test_a_margin_that_was_meant_as_a_share_of_a_mean_is_told():
    found = plan(INCOMES, {"margin_of_error": 0.05}, options={"estimand": "mean"})
    assert "as a `cv`" in message(found, "unusual_value")
