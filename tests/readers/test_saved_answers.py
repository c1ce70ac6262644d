"""One operation's output is the next one's input."""

import pytest
from pytest import approx

from tests.support.api import answer, codes, refusal, reply, table
from tests.support.files import ROOT

FRAME = (ROOT / "examples/frame-synthetic.csv").read_bytes()
RICH = {
    "variables": [{"name": "pay", "total": 9100}, {"name": "has car"}],
    "strata": [
        {
            "id": "=a",
            "population": 300,
            "mean": [10, 0.3],
            "sd": [4, 0.4],
            "cost": [1, 2],
            "design_effect": 1.5,
            "domains": {"r": "NA"},
        },
        {
            "id": "007",
            "population": 200,
            "proportion": [0.5, 0.2],
            "response_rate": 0.8,
            "min": 9,
            "domains": {"r": "01"},
        },
        {
            "id": "c",
            "population": 20,
            "mean": [300, 1],
            "covariance": [[900, 3], [3, 1]],
            "design_effect": [2, 3],
            "domains": {"r": "01"},
        },
        {"id": "d", "population": 5, "mean": [0, 0], "take_all": True, "domains": {"r": "01"}},
    ],
    "fixed_cost": 50,
    "options": {"fpc": False, "estimand": "mean", "sd_divisor": "N"},
    "precision": [{"cv": 0.5}, {"domain": "r", "variable": "pay", "cv": 0.06}],
}
AREAS = {"strata": table(relative_size=[0.2, 0.8], proportion=[0.5, 0.1]), "precision": [{"margin_of_error": 0.03}]}
DESIGN = {
    "variables": ["staff"],
    "domains": ["region"],
    "cut_by": ["staff"],
    "strata_count": 2,
    "cost": 3,
    "precision": [{"cv": 0.05}],
}


def precision(document):
    return [
        [estimate[name] for name in ("variable", "value", "met", "variance", "cv")]
        for estimate in document["estimates"]
    ]


@pytest.mark.parametrize("output", ["csv", "xlsx", "parquet"])
@pytest.mark.parametrize(
    ("name", "request_", "files"),
    [("bethel", RICH, None), ("neyman", AREAS, None), ("design", DESIGN, {"units": FRAME})],
)
def test_a_saved_plan_evaluates_to_what_it_promised(name, request_, files, output):
    planned = answer(name, request_, files)
    judged = answer("evaluate", {}, {"strata": reply(name, request_, files, output=output).body})
    assert (precision(judged), judged["totals"]) == ([*map(approx, precision(planned))], planned["totals"])
    assert set(codes(judged)) <= set(codes(planned))


def test_the_request_goes_before_a_plan_s_settings():
    saved = reply("bethel", RICH, output="csv").body
    assert answer("equal", {"sample_size": 30, "fixed_cost": 0}, {"strata": saved})["totals"]["cost"] < 50


def test_damaged_settings_are_refused():
    saved = reply("bethel", RICH, output="csv").body.replace(b"options", b'""')
    assert refusal("evaluate", {}, {"strata": saved})["column"] == "settings"


def test_answers_in_json():
    summary = {"stratify_by": ["region"], "variables": ["staff", "turnover"]}
    made, target = reply("summarise", summary, {"units": FRAME}).body, {"precision": [{"variable": "staff", "cv": 0.1}]}
    from_table = answer("bethel", target, {"strata": reply("summarise", summary, {"units": FRAME}, output="csv").body})
    assert (
        answer("bethel", target | {"variables": ["turnover", "staff"]}, {"strata": made})["strata"]
        == from_table["strata"]
    )
    assert "Save it as CSV" in refusal("evaluate", {}, {"strata": reply("bethel", RICH).body})["message"]
    judged = answer("evaluate", {}, {"strata": reply("design", DESIGN, {"units": FRAME}).body})
    assert (judged["totals"], codes(judged)) == (answer("design", DESIGN, {"units": FRAME})["totals"], [])


@pytest.mark.parametrize("output", ["json", "csv", "xlsx", "parquet"])
def test_a_saved_design_draws_its_own_sample(output):
    how = {"id": "firm", "selection": {"seed": "1"}}
    saved = reply("design", DESIGN | how, {"units": FRAME}, output=output).body
    drawn = answer("draw", how, {"units": FRAME, "strata": saved})
    assert (drawn["sample"], codes(drawn)) == (answer("design", DESIGN | how, {"units": FRAME})["sample"], [])


def test_a_saved_plan_keeps_labels_that_differ_only_in_case():
    strata = table(population=[90, 90], mean=[5, 9], sd=[1, 4], domains=[{"g": "a"}, {"g": "A"}])
    saved = reply("bethel", {"strata": strata, "precision": [{"domain": "g", "cv": 0.1}]}, output="csv").body
    assert [estimate["value"] for estimate in answer("evaluate", {}, {"strata": saved})["estimates"]] == [
        None,
        "a",
        "A",
    ]
    assert codes(answer("preview", {}, {"units": saved})) == ["saved_plan"]
