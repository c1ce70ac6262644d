"""The variance model, against every possible sample of a tiny population and against hand calculation."""

import itertools
from fractions import Fraction

import numpy as np
import pytest
from pytest import approx

from tests.support.api import answer


def estimate(*strata, **request):
    return answer("evaluate", {"strata": strata, **request})["estimates"][0]


@pytest.mark.parametrize("way", ["sd", "variance", "covariance", "divisor N", "proportion"])
def test_against_all_samples(way):
    units = np.array([0, 1, 1, 0, 1, 1, 1])
    spread = {
        "sd": {"sd": units.std(ddof=1)},
        "variance": {"variance": units.var(ddof=1)},
        "covariance": {"covariance": [[units.var(ddof=1)]]},
        "divisor N": {"sd": units.std()},
        "proportion": {"proportion": units.mean()},
    }[way]
    found = estimate(
        {"population": 7, "sample_size": 3, **spread}, options={"sd_divisor": "N" if way == "divisor N" else None}
    )
    assert found["variance"] == approx(np.var([7 * np.mean(sample) for sample in itertools.combinations(units, 3)]))


@pytest.mark.parametrize(
    ("stratum", "options", "variance"),
    [
        ({}, {}, 100**2 * 9 * (1 / 20 - 1 / 100)),
        ({}, {"fpc": False}, 100**2 * 9 / 20),
        ({}, {"fpc": False, "sd_divisor": "N"}, 100**2 * 9 / 20),
        ({}, {"estimand": "mean"}, 9 * (1 / 20 - 1 / 100)),
        ({"response_rate": 0.5, "design_effect": 2}, {}, 100**2 * 2 * 9 * (1 / 10 - 1 / 100)),
        ({"take_all": True, "sample_size": 100}, {"fpc": False}, 0),
        ({"sample_size": 100}, {"fpc": False, "take_all_up_to": 100}, 0),
        ({"take_all": True, "sample_size": 100, "response_rate": 0.8}, {"fpc": False}, 100**2 * 9 * (1 / 80 - 1 / 100)),
        ({"population": 1, "sample_size": 1, "response_rate": 0.5}, {"sd_divisor": "N"}, 0),
    ],
)
def test_by_hand(stratum, options, variance):
    assert estimate({"population": 100, "sample_size": 20, "sd": 3} | stratum, options=options)["variance"] == approx(
        variance
    )


def test_no_precision_is_lost_near_a_census():
    size = 10**12
    exact = size**2 * (Fraction(1, size - 1) - Fraction(1, size))
    assert estimate({"population": size, "sample_size": size - 1, "sd": 1})["variance"] == approx(
        float(exact), rel=1e-12
    )


def test_a_zero_total_has_no_cv_even_after_rounding_error():
    found = estimate(*({"population": 10, "sample_size": 2, "sd": 1, "mean": mean} for mean in (0.11, 0.22, -0.33)))
    assert (found["cv"], found["variance"]) == (None, approx(120))


def test_a_known_total_and_a_unit_cv_stand_in_for_what_strata_lack():
    stratum = {"population": 100, "sample_size": 20, "mean": -6}
    assert estimate(stratum, variables=[{"unit_cv": 0.5, "total": 3000}])["cv"] == approx(60 / 3000)


def test_an_unknown_spread_is_not_a_spread_of_zero():
    known, unknown = {"population": 100, "sample_size": 20, "sd": 3}, {"population": 5, "sample_size": 4}
    assert estimate(known, unknown)["variance"] is None
    assert estimate(known, unknown | {"sample_size": 5})["variance"] == approx(3600)
