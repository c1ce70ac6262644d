"""A history as a design takes it: its columns, its weights, its refusals, and the precision that comes of it."""

import numpy as np
import pytest
from pytest import approx

from tests.support.api import answer, codes, refusal, table

RANDOM = np.random.default_rng(0)
SIZE, REGION = RANDOM.lognormal(3, 1, 1500), RANDOM.integers(1, 4, 1500)
STAFF = SIZE * REGION * RANDOM.lognormal(0, 0.4, 1500)
WAGES = 30 * STAFF * RANDOM.lognormal(0, 0.15, 1500)
FRAME = table(size=SIZE.tolist(), region=REGION.tolist())


def history(count=400, **changes):
    columns = {"size": SIZE, "region": REGION, "staff": STAFF, "wages": WAGES} | changes
    return table(**{name: np.resize(values, count).tolist() for name, values in columns.items() if values is not None})


def request(**changes):
    usual = {"units": FRAME, "history": history(), "variables": ["staff"], "precision": [{"cv": 0.02}]}
    return usual | {"cut_by": ["size"], "strata_count": 3, "stratify_by": ["region"], "assignments": True} | changes


def model(**changes):
    return answer("design", request(**changes))["details"]["models"][0]


@pytest.mark.parametrize(
    ("changes", "errors"),
    [
        ({}, STAFF / STAFF.sum()),
        ({"estimator": {"ratio": "size"}}, STAFF / STAFF.sum() - SIZE / SIZE.sum()),
        (
            {"variables": [{"name": "pay", "of": "wages", "per": "staff"}]},
            WAGES / WAGES.sum() - STAFF / STAFF.sum(),
        ),
    ],
)
def test_a_design_delivers_about_what_it_promises(changes, errors):
    plan = answer("design", request(**changes))
    strata = [
        (own["population"], own["sample_size"], np.equal(plan["assignments"], own["id"])) for own in plan["strata"]
    ]
    variance = sum(count * (count / sample - 1) * errors[inside].var(ddof=1) for count, sample, inside in strata)
    assert variance**0.5 == approx(plan["estimates"][0]["cv"], rel=0.12)
    assert codes(plan) == []


def test_cells_are_predictors_where_the_history_has_them():
    assert [*model()["effects"][0]["levels"]] == ["1", "2", "3"]
    assert model(history=history(region=None))["predictors"] == ["size"]
    assert model(predictors=[])["form"] == "constant"


def test_a_calibration_column_is_a_predictor_or_is_missed():
    uncut = {name: value for name, value in request(estimator={"ratio": "size"}).items() if name != "cut_by"}
    uncut["strata_count"] = 1
    assert answer("design", uncut)["details"]["models"][0]["predictors"] == ["size", "region"]
    assert "predictor_unused" in codes(answer("design", uncut | {"history": history(size=None)}))


def test_which_column_holds_the_weights():
    assert model()["weight"] is None
    weighted = model(history=history(weight=[1, 3]))
    assert (weighted["weight"], weighted["effective_records"]) == ("weight", approx(320))
    assert model(history=history(weight=STAFF), variables=["weight"])["weight"] is None
    assert model(history=history(w=[0, 2]), history_weight="w")["records"] == 200
    assert model(history=history(weight=[None, 2], staff=[None, 1, None, 5]))["records"] == 200


def test_a_cell_where_one_variable_was_never_asked():
    asked = history(wages=np.where(REGION == 2, None, WAGES))
    (warning,) = answer("design", request(history=asked, variables=["staff", "wages"]))["warnings"]
    assert "no records of 'wages' where 'region' is '2'" in warning["message"]


@pytest.mark.parametrize(
    ("changes", "pointer", "why"),
    [
        ({"variables": ["wage"]}, "/variables/0", "Did you mean 'wages'"),
        ({"history": history(size=None)}, "/cut_by/0", "history"),
        ({"history": history(weight=[1, None])}, "/history/1/weight", "Required"),
        ({"history": history(weight=[1, -1])}, "/history/1/weight", "at least 0"),
        ({"history_weight": "size"}, "/history_weight", "no weight"),
        ({"history": history(3)}, "/history", "3 records"),
        ({"assurance": 1}, "/assurance", "below 1"),
    ],
)
def test_refusals(changes, pointer, why):
    fault = refusal("design", request(**changes))
    assert (fault["pointer"], why in fault["message"]) == (pointer, True)
