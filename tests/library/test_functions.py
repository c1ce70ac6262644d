import doctest
import inspect
import json
import os
import subprocess
import sys

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from threadpoolctl import threadpool_info, threadpool_limits

import strataplan
from strataplan.library.keywords import request_of
from strataplan.methods.registry import METHODS
from strataplan.operations import OPERATIONS
from tests.support.api import answer, call, table
from tests.support.documents import timeless
from tests.support.files import ROOT

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
FUNCTIONS = [name for name in strataplan.__all__ if name.islower() and name.isalpha()]
COLUMNS = {"id": ["a", "007", "c"], "population": [400, 350, 120], "sd": [10, 20, 40.5], "max": [None, 30, np.nan]}
RECORDS = table(**COLUMNS)
EXPECTED = answer("neyman", {"strata": RECORDS, "sample_size": 100})["strata"]
FRAMES = [dict, pd.DataFrame, lambda own: pl.DataFrame(own, strict=False), pa.table]


@pytest.mark.parametrize("name", [*FUNCTIONS, "Answer"])
def test_each_docstring_has_an_example_that_runs(name):
    (example,) = (found for found in doctest.DocTestFinder().find(getattr(strataplan, name)) if found.examples)
    assert doctest.DocTestRunner().run(example).failed == 0


@pytest.mark.parametrize("name", [name for name in OPERATIONS if name in METHODS or name in FUNCTIONS])
def test_a_function_answers_as_the_server_does(name):
    request = OPERATIONS[name].example
    found = strataplan.allocate(name, **request) if name in METHODS else getattr(strataplan, name)(**request)
    assert timeless(found.document) == timeless(answer(name, request))
    assert all(len(pd.DataFrame(own)) or key == "warnings" or key == "estimates" for key, own in found.tables.items())


@pytest.mark.parametrize(
    "strata",
    [
        RECORDS,
        *(make(COLUMNS) for make in FRAMES),
        pd.DataFrame(COLUMNS).convert_dtypes().set_index("id"),
        pd.DataFrame(COLUMNS).rename(columns={"sd": "std"}).to_dict("records"),
        pl.DataFrame(COLUMNS | {"sd": [[10.0], [20.0], [40.5]]}, strict=False),
        {name: np.array(values, None if name == "id" else float) for name, values in COLUMNS.items()},
        COLUMNS | {"sd": np.array([[10], [20], [40.5]])},
    ],
)
def test_a_table_in_any_form(strata):
    assert strataplan.allocate("neyman", strata, sample_size=np.int64(100)).document["strata"] == EXPECTED


@pytest.mark.parametrize("make", FRAMES)
def test_nan_and_null_are_missing_in_a_frame(make):
    units = make(
        {"r": [1.0, 1.0, 1.0, 2.0, np.nan], "y": [1.0, 3.0, np.nan, None, 9.0], "b": [True, False, None, True, True]}
    )
    found = strataplan.summarise(units, stratify_by="r", variables=["y", "b"])
    assert found.document["missing"] == {"y": 2, "b": 1, "r": 1}
    assert (found.document["strata"][0]["id"], found.document["strata"][0]["mean"]) == ("1", [2, 0.5])


def test_one_answer_is_the_next_one_s_input(tmp_path):
    frame = ROOT / "examples/frame-synthetic.csv"
    summary = strataplan.summarise(frame, stratify_by="region", variables="staff")
    plan = strataplan.allocate("bethel", summary, precision={"cv": 0.1}, options={"fpc": False})
    for form in (plan, plan.tables["strata"], pd.DataFrame(plan.tables["strata"])):
        assert strataplan.evaluate(form).tables["estimates"]["cv"] == plan.tables["estimates"]["cv"]
    drawn = strataplan.draw(pd.read_csv(frame), plan, id="firm", stratify_by="region", selection={"seed": 1})
    drawn.save(tmp_path / "sample.parquet")
    assert pd.read_parquet(tmp_path / "sample.parquet")["weight"].sum() == pytest.approx(600)


def test_reserves_are_saved_beside_the_sample_and_never_over_an_input(tmp_path):
    frame = tmp_path / "s-reserves.csv"
    frame.write_text("firm\na\nb\nc\nd\n")
    drawn = strataplan.draw(frame, id="firm", sample_size=2, selection={"reserves": 1})
    drawn.save(tmp_path / "t.parquet")
    assert len(pd.read_parquet(tmp_path / "t-reserves.parquet")) == 1
    with pytest.raises(strataplan.Problem, match="overwrite the input"):
        drawn.save(tmp_path / "s.csv")
    with pytest.warns(strataplan.SurveyWarning, match="earlier draw"):
        strataplan.draw(frame, id="firm", sample_size=2).save(tmp_path / "t.parquet")


def test_records_keep_their_cells_as_they_print():
    units = [{"id": np.float32(201616736), "share": np.float32(0.1), "day": np.datetime64("2027-01-02T03:04:05", "ns")}]
    sample = strataplan.draw(units, id="id", sample_size=1).tables["sample"]
    assert (str(sample["id"][0]), sample["share"], sample["day"]) == ("201616736", [0.1], ["2027-01-02 03:04:05"])


def test_a_history_and_a_sample_of_clusters_need_no_file():
    examples = ROOT / "examples"
    history, goal = pd.read_csv(examples / "last-sample-synthetic.csv"), {"precision": {"cv": 0.04}}
    frame, learnt = examples / "frame-synthetic.csv", {"history": history, "estimator": {"ratio": "turnover"}}
    plan = strataplan.design(frame, variables={"name": "exports"}, cut_by="turnover", strata_count=3, **learnt, **goal)
    for form in (history, history.to_dict("records"), examples / "last-sample-synthetic.csv"):
        assert strataplan.verify(frame, plan, history=form).tables["estimates"]["cv"] == pytest.approx(
            plan.tables["estimates"]["cv"]
        )
    villages = pd.DataFrame({"village": range(30), "households": range(10, 40)})
    clusters = strataplan.design(
        villages, clusters={"size": "households", "take": 5, "count": 4}, id="village", selection={}
    )
    listing = [{"village": v, "door": k} for v in clusters.tables["sample"]["id"] for k in range(int(v) + 10)]
    households = strataplan.draw(listing, clusters, within="village", id="door")
    assert sum(households.tables["sample"]["weight"]) == pytest.approx(villages["households"].sum())


def test_a_refusal_is_the_servers():
    with pytest.raises(strataplan.Problem) as caught:
        strataplan.allocate("neyman", RECORDS, sample_size=10**6)
    expected = call("neyman", {"strata": RECORDS, "sample_size": 10**6})
    assert (caught.value.code, caught.value.errors) == (expected["code"], expected["errors"])


@pytest.mark.parametrize(
    ("method", "fields", "words"),
    [
        ("neymann", {}, "Did you mean 'neyman'"),
        ("neyman", {"samplesize": 9}, "Did you mean 'sample_size'"),
        ("neyman", {"budget": float("inf")}, "at most"),
        ("neyman", {"budget": 10**400}, "at most"),
        ("neyman", {"budget": {1}}, "not set"),
        ("neyman", {"budget": 9, "cv": 0.1}, "in an entry of `precision`"),
        ("neyman", {"budget": 9, "fpc": False}, "in `options`"),
        ("neyman", {"budget": 9, "strata": pd.Series([1, 2])}, "Must be an object"),
        ("neyman", {"strata": {"population": [9, 9], "sd": [1]}, "budget": 9}, "1 values"),
    ],
)
def test_slips(method, fields, words):
    with pytest.raises(strataplan.Problem, match=words):
        strataplan.allocate(method, **{"strata": RECORDS} | fields)


def test_warnings_are_raised_and_shown_and_text_stays_text():
    with pytest.warns(strataplan.SurveyWarning, match="single_unit_sample") as caught:
        found = strataplan.allocate("equal", [{"id": "<b>", "population": 9, "min": 1}], sample_size=1)
    assert (caught[0].filename, issubclass(caught[0].category, UserWarning)) == (__file__, True)
    assert ("single_unit_sample" in repr(found), "&lt;b&gt;" in found._repr_html_(), "<b>" in found._repr_html_()) == (
        True,
        True,
        False,
    )


def test_importing_loads_nothing_and_calling_changes_nothing():
    script = """
import inspect
import json, os, sys
before = dict(os.environ)
import strataplan
heavy = {"numpy", "flask", "marshmallow"} & set(sys.modules)
strataplan.allocate("equal", {"population": [9]}, sample_size=3)
print(json.dumps([[*heavy], dict(os.environ) == before, "flask" in sys.modules, dir(strataplan)]))
"""
    bare = {name: value for name, value in os.environ.items() if "THREADS" not in name}
    found = json.loads(subprocess.check_output([sys.executable, "-c", script], env=bare))
    assert found == [[], True, False, sorted(strataplan.__all__)]
    with threadpool_limits(2):
        before = threadpool_info()
        strataplan.allocate("neyman", RECORDS, sample_size=100)
        assert threadpool_info() == before


@pytest.mark.parametrize("name", FUNCTIONS)
def test_a_function_shows_and_explains_each_field_of_its_request(name):
    function, fields = getattr(strataplan, name), request_of(name).fields
    assert fields.keys() == set(inspect.signature(function).parameters)
    explained = " ".join(function.__doc__.split())
    assert [key for key, field in fields.items() if field.metadata["description"][:15] not in explained] == []
