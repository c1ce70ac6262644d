"""Summaries of a pilot: upper limits for their spreads, and the warning where there are none."""

import numpy as np
import pytest
from pytest import approx
from scipy.stats import chi2

from tests.support.api import answer, codes, refusal, table


def summary(y, strata, weight=50, **more):
    units = table(h=list(strata), y=list(y), w=np.broadcast_to(weight, len(y)).tolist())
    return answer("summarise", {"units": units, "stratify_by": ["h"], "variables": ["y"], "weight": "w", **more})


def spreads(document):
    return np.array([stratum["sd"][0] for stratum in document["strata"]])


def test_short_tails_get_the_textbook_limit():
    y = [3, 4, 6, 7, 9, 10]
    assured = summary(y, "a" * 6, assurance=0.95)
    assert spreads(assured) ** 2 == approx(5 * np.var(y, ddof=1) / chi2.ppf(0.05, 5))
    assert (codes(summary(y, "a" * 6)), codes(assured)) == (["small_pilot"], [])


@pytest.mark.parametrize(("shape", "least", "most"), [(1000, 0.86, 0.94), (2, 0.8, 0.93)])
def test_the_limits_cover_the_true_spreads(shape, least, most):
    y = np.random.default_rng(0).gamma(shape, size=500 * 20)
    covered = spreads(summary(y.tolist(), np.arange(500).repeat(20).tolist(), assurance=0.9)) >= shape**0.5
    assert least < covered.mean() < most


def test_unequal_weights_count_for_fewer_records():
    y, uneven = [1, 2, 4, 5] * 10, [1000] * 4 + [2] * 36
    assert codes(summary(y, "a" * 40)) == []
    assert codes(summary(y, "a" * 40, uneven)) == ["small_pilot"]
    assert spreads(summary(y, "a" * 40, uneven, assurance=0.9)) > 1.5 * spreads(summary(y, "a" * 40, assurance=0.9))


def test_strata_that_were_taken_whole_or_hardly_matter_are_no_cause_for_doubt():
    y, strata = [1, 2, 4, 5] * 10 + [100, 900, 500], "a" * 40 + "bbb"
    weights = [50] * 40 + [1] * 3
    assert codes(summary(y, strata, weights)) == []
    assert spreads(summary(y, strata, weights, assurance=0.9))[1] == approx(400)
    assert codes(summary(y, strata, [50] * 40 + [2] * 3)) == ["small_pilot"]
    assert codes(summary([*y[:40], 1, 2, 3], strata, [50] * 40 + [2] * 3)) == []


def test_covariances_keep_their_correlations():
    units = table(h="aaaaa", y=[1, 2, 3, 4, 9], z=[2, 1, 5, 3, 4], n=[80] * 5)
    request = {"units": units, "stratify_by": ["h"], "variables": ["y", "z"], "population": "n", "assurance": 0.9}
    sd = answer("summarise", request)["strata"][0]["sd"]
    covariance = answer("summarise", request | {"covariance": True})["strata"][0]["covariance"]
    assert covariance / np.outer(sd, sd) == approx(np.corrcoef([1, 2, 3, 4, 9], [2, 1, 5, 3, 4]))


def test_a_spread_of_zero_cannot_be_raised():
    assured = summary([0, 0, 0, 0, 1, 1, 5, None], "aaabbbcd", assurance=0.9)
    assert codes(assured) == ["missing_values", "too_few_values", "constant_in_pilot"]


def test_a_whole_frame_takes_no_assurance():
    request = {"units": table(h="aa", y=[1, 2]), "stratify_by": ["h"], "variables": ["y"], "assurance": 0.9}
    assert refusal("summarise", request)["pointer"] == "/assurance"
