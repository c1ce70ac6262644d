import pytest
from pytest import approx

from tests.support.api import answer, codes, refusal, table

STRATA = table(
    population=[100, 200, 300],
    mean=[[10, 1], [20, 0], [5, 0]],
    sd=[[3, 1], [4, 0], [5, 0]],
    domains=[{"region": 1, "trade": "a"}, {"region": 2, "trade": "a"}, {"region": 2, "trade": "b"}],
)


def limits(*precision, **request):
    found = answer("bethel", {"strata": STRATA, "precision": precision, **request})["estimates"]
    return {(e["variable"], e["domain"], e["value"]): e["target_variance"] for e in found if e["met"]}


@pytest.mark.parametrize(
    ("entry", "variance"),
    [
        ({"cv": 0.02}, 130**2),
        ({"variance": 900}, 900),
        ({"standard_error": 30}, 900),
        ({"margin_of_error": 196}, (196 / 1.959964) ** 2),
        ({"margin_of_error": 196, "confidence": 0.9}, (196 / 1.644854) ** 2),
    ],
)
def test_measures(entry, variance):
    assert limits(entry | {"variable": "y1"}) == {("y1", None, None): approx(variance)}


def test_the_later_entry_wins_and_domain_types_overlap():
    found = limits(
        {"variable": "y1", "domain": "region", "value": 1, "variance": 1},
        {"variable": "y1", "domain": "region", "variance": 500},
        {"variable": "y1", "domain": "region", "value": "2", "variance": 700},
        {"domain": "trade", "value": "a", "variance": 900},
    )
    assert found == {
        ("y1", "region", "1"): 500,
        ("y1", "region", "2"): 700,
        ("y1", "trade", "a"): 900,
        ("y2", "trade", "a"): 900,
    }


def test_a_domain_mean_is_over_the_domains_own_population():
    entry = {"variable": "y1", "domain": "region", "value": 2, "cv": 0.1}
    assert limits(entry, options={"estimand": "mean"}) == {("y1", "region", "2"): approx(1.1**2)}


def test_a_variable_that_is_absent_from_a_domain_meets_its_cv():
    assert limits({"domain": "region", "cv": 0.1})["y2", "region", "2"] == 0


@pytest.mark.parametrize(
    ("change", "entry", "pointer"),
    [
        ({"mean": [10, 0]}, {"cv": 0.1}, "/precision/0/cv"),
        ({"mean": None}, {"cv": 0.1}, "/strata/0/mean"),
        ({"sd": None}, {"variance": 9}, "/strata/0/sd"),
        ({"domains": None}, {"cv": 0.1, "domain": "region"}, "/strata/0/domains"),
        ({}, {"cv": 0.1, "domain": "regio"}, "/precision/0/domain"),
        ({}, {"cv": 0.1, "domain": "region", "value": 3}, "/precision/0/value"),
        ({}, {"cv": 0.1, "variable": "y3"}, "/precision/0/variable"),
    ],
)
def test_a_target_that_cannot_be_resolved_is_refused(change, entry, pointer):
    request = {"strata": [STRATA[0] | change, *STRATA[1:]], "precision": [entry]}
    assert refusal("bethel", request)["pointer"] == pointer


def test_a_cv_written_in_per_cent_is_queried():
    assert codes(answer("bethel", {"strata": STRATA, "precision": [{"cv": 2}]})) == ["loose_target"]


def test_domain_values_that_look_alike_are_queried():
    strata = [
        stratum | {"domains": {"region": name}}
        for stratum, name in zip(STRATA, ("north", "North. ", "south"), strict=True)
    ]
    (warning,) = answer("equal", {"strata": strata, "sample_size": 9})["warnings"]
    assert (warning["code"], warning["message"].endswith("'North. ', 'north'.")) == ("similar_labels", True)
