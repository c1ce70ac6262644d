import numpy as np
import pytest
from pytest import approx

from tests.support.api import answer, codes, refusal, table


def column(document, field):
    return [stratum.get(field) for stratum in document["strata"]]


def test_units_are_counted_without_variables():
    found = answer("summarise", {"units": table(d="EEW", n=[420, 380, 95]), "stratify_by": "d", "weight": "n"})
    assert (found["strata"], codes(found)) == ([{"id": "E", "population": 800}, {"id": "W", "population": 95}], [])


def test_a_band_includes_its_upper_cut_and_bands_keep_their_order():
    units = table(r="aaaaabb", y=[99, 51, 50, 11, 10, -1, None])
    request = {"units": units, "stratify_by": ["r", "y"], "domains": ["y"], "cuts": {"y": [-0.5, 10, 50]}}
    found = answer("summarise", request)
    assert column(found, "id") == ["a/-0.5<y<=10", "a/10<y<=50", "a/y>50", "b/y<=-0.5"]
    assert column(found, "population") == [1, 2, 2, 1]
    assert (found["strata"][2]["domains"], codes(found)) == ({"y": "y>50"}, ["missing_values", "units_left_out"])


@pytest.mark.parametrize(
    ("cuts", "why"), [({"y": [5, 5]}, "rise"), ({"y": []}, "one cut"), ({"Y": [1]}, "stratify_by")]
)
def test_wrong_cuts(cuts, why):
    assert why in refusal("summarise", {"units": table(y=[1, 9]), "stratify_by": ["y"], "cuts": cuts})["message"]


def pilot(sizes):
    units = table(r="aaabb", size=sizes, y=[7, 4, 4, 11, 15])
    return {"units": units, "stratify_by": ["r"], "variables": ["y"], "population": "size"}


def test_a_pilot_takes_its_populations_from_a_column():
    found = answer("summarise", pilot([150, None, 150, 160, 160]))
    assert (column(found, "population"), column(found, "sd")) == ([150, 160], [[approx(3**0.5)], [approx(8**0.5)]])


@pytest.mark.parametrize(
    ("sizes", "pointer"),
    [([9, 8, 9, 5, 5], "/units/1/size"), ([2, 2, 2, 5, 5], "/units/0/size"), ([9, 9, 9, None, None], "/population")],
)
def test_populations_that_cannot_be(sizes, pointer):
    assert refusal("summarise", pilot(sizes))["pointer"] == pointer


def clustered(cluster, y, **more):
    units = table(s=["a"] * len(y), c=cluster, y=y, **more)
    return {"units": units, "stratify_by": ["s"], "variables": ["y"], "cluster": "c"}


def test_icc_is_the_adjusted_r_squared_of_a_regression_on_the_clusters():
    rng = np.random.default_rng(1)
    cluster = np.arange(8).repeat([5, 6, 7, 5, 6, 7, 5, 6])
    y = rng.normal(size=8)[cluster] + rng.normal(size=len(cluster))
    residual = np.linalg.lstsq(np.eye(8)[cluster], y)[1][0]
    found = answer("summarise", clustered(cluster.tolist(), y.tolist()))
    assert column(found, "icc") == [[approx(1 - residual / (len(y) - 8) / y.var(ddof=1))]]
    assert (column(found, "clusters"), codes(found)) == ([8], [])


@pytest.mark.parametrize(("cluster", "y"), [("pqrs", [1, 2, 3, 9]), ("pppp", [1, 2, 3, 9]), ("ppqq", [2] * 4)])
def test_icc_is_zero_where_clusters_cannot_matter(cluster, y):
    assert column(answer("summarise", clustered(cluster, y)), "icc") == [[0]]


def test_a_weighted_pilot_recovers_the_population():
    rng = np.random.default_rng(2)
    y = rng.normal(size=(3000, 1)) + rng.normal(size=(3000, 8)) * np.repeat([1, 3], [2000, 1000])[:, None]
    true = 1 - y.var(axis=1, ddof=1).mean() / y.var(ddof=1)
    chosen, weight = np.r_[0:200, 2000:2500], np.repeat([10, 2], [200, 500])
    request = clustered(chosen.repeat(8).tolist(), y[chosen].ravel().tolist(), w=weight.repeat(8).tolist())
    found = answer("summarise", request | {"weight": "w"})
    assert column(found, "icc") == [[approx(true, abs=0.04)]]
    assert (column(found, "clusters"), codes(found)) == ([3000], ["clusters_estimated"])


def test_very_unequal_clusters_are_told():
    assert codes(answer("summarise", clustered("pppppppqqr", range(10)))) == ["unequal_clusters"]
