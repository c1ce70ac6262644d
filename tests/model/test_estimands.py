"""Totals, means and ratios side by side, in a table of strata."""

import numpy as np
import pytest
from pytest import approx

from tests.support.api import answer, codes, refusal, reply, table
from tests.support.surveys import estimates, firms, records, simple_error


def test_each_variable_has_its_own_estimand_and_its_margin():
    strata = table(population=[300, 700], mean=[[4, 4], [6, 6]], sd=[[1, 1], [2, 2]], sample_size=[30, 70])
    precision = [{"variable": "b", "margin_of_error": 1, "confidence": 0.9}]
    request = {"strata": strata, "variables": ["a", {"name": "b", "estimand": "mean"}], "precision": precision}
    total, mean = answer("evaluate", request)["estimates"]
    error = np.sqrt(0.9 * (300**2 / 30 + 700**2 * 4 / 70))
    assert [total[name] for name in ("estimand", "estimate")] == ["total", 5400]
    assert [mean[name] for name in ("estimand", "estimate")] == ["mean", approx(5.4)]
    assert (total["margin_of_error"], mean["margin_of_error"]) == approx((1.959964 * error, 1.644854 * error / 1000))


def test_a_ratio_is_linearised_about_its_own_value_in_each_domain():
    random = np.random.default_rng(0)
    x = random.uniform(1, 9, (2, 50))
    y = x * [[2], [5]] + random.normal(size=x.shape)
    z = y - y.sum() / x.sum() * x
    strata = table(
        population=[50, 50],
        sample_size=[10, 10],
        mean=y.mean(axis=1).tolist(),
        sd=z.std(axis=1, ddof=1).tolist(),
        per_mean=x.mean(axis=1).tolist(),
        per_sd=x.std(axis=1, ddof=1).tolist(),
        per_correlation=[np.corrcoef(*pair)[0, 1] for pair in zip(z, x, strict=True)],
    )
    request = {"strata": strata, "variables": [{"estimand": "ratio"}], "precision": [{"domain": "id", "cv": 0.1}]}
    whole, *parts = answer("evaluate", request)["estimates"]
    assert whole["variance"] == approx(200 * z.var(axis=1, ddof=1).sum() / x.sum() ** 2)
    for estimate, top, bottom in zip(parts, y, x, strict=True):
        assert estimate["estimate"] == approx(top.sum() / bottom.sum())
        assert estimate["variance"] == approx(
            200 * np.var(top - estimate["estimate"] * bottom, ddof=1) / bottom.sum() ** 2
        )


def test_a_ratio_needs_its_denominator():
    request = {
        "strata": [{"population": 9, "mean": 1, "sd": 1}],
        "variables": [{"estimand": "ratio"}],
        "sample_size": 3,
    }
    assert refusal("neyman", request)["pointer"] == "/strata/0/per_mean"


@pytest.mark.parametrize("decimals", [2, 6, 17])
def test_a_total_that_is_zero_but_for_rounding_has_no_cv(decimals):
    values = np.random.default_rng(1).lognormal(size=2000)
    units = table(score=((values - values.mean()) / values.std()).round(decimals).tolist())
    request = {"units": units, "variables": ["score"]}
    assert "zero but for rounding" in refusal("design", request | {"precision": [{"cv": 0.05}]})["message"]
    assert codes(answer("design", request | {"precision": [{"standard_error": 200}]})) == []


def test_one_unit_in_a_million_is_no_rounding_error():
    strata = [{"population": 10**6, "proportion": 1e-6, "sample_size": 1000}]
    assert answer("evaluate", {"strata": strata})["estimates"][0]["estimate"] == approx(1)


@pytest.mark.parametrize("selection", [{}, {"method": "systematic", "size": "one"}])
def test_a_domain_whose_ratio_is_far_below_the_others_keeps_its_own(selection):
    frame = firms()
    north = frame["region"] == "north"
    frame |= {"wages": frame["wages"] * np.where(north, 1e-5, 1), "one": np.ones(len(north))}
    plan = [{"id": name, "sample_size": 40, "rule": {"region": {"is": name}}} for name in ("north", "south")]
    request = {"units": records(frame), "strata": plan, "variables": [{"name": "pay", "of": "wages", "per": "staff"}]}
    request |= {"domains": ["region"], "precision": [{"domain": "region", "cv": 0.1}], "selection": selection}
    wages, staff = frame["wages"] * north, frame["staff"] * north
    z = (wages - wages.sum() / staff.sum() * staff) / staff.sum()
    found = estimates(answer("verify", request))["pay", "north"]
    assert found["standard_error"] == approx(simple_error(frame, plan, z))


@pytest.mark.parametrize("seed", range(6))
def test_a_saved_ratio_with_nothing_in_one_domain_has_no_error_there(seed):
    frame = firms(seed=seed)
    frame["wages"] *= frame["region"] == "south"
    request = {"variables": [{"name": "pay", "of": "wages", "per": "staff"}], "domains": ["region"]}
    saved = reply("design", request | {"units": records(frame), "precision": [{"domain": "region", "cv": 0.1}]})
    assert estimates(answer("evaluate", {}, {"strata": saved.body}))["pay", "north"]["variance"] == 0
