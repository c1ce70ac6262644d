"""`verify`: its formula against its simulation of the real draw, and saved designs at every later step."""

import numpy as np
import orjson
import pytest
from pytest import approx

from strataplan.model import deadline
from tests.support.api import answer, call, codes, refusal, reply, sizes, table
from tests.support.surveys import firms, records, simple_error

FRAME = firms(600)
UNITS = records(FRAME)
PLAN = [{"id": name, "sample_size": 90, "rule": {"region": {"is": name}}} for name in ("north", "south")]
DRIFT = {"wages": {"sd": 0.4, "power": 1}, "floor": {"sd": 15}}
VARIABLES = [
    "wages",
    {"name": "mean", "of": "wages", "estimand": "mean", "design_effect": 1.5},
    {"name": "ratio", "of": "wages", "per": "floor", "weight": 2},
    {"name": "mills", "of": "floor", "where": {"trade": {"is": "mill"}}, "estimand": "mean"},
    {"name": "guess", "proportion": 0.3, "per_unit": 0.5},
]
SURVEY = {
    "variables": VARIABLES,
    "domains": ["region"],
    "residuals": DRIFT,
    "precision": [{"domain": "region", "cv": 0.2}],
}
BY_SIZE = {"method": "systematic", "size": "floor"}


def errors(document, name="standard_error"):
    return [estimate[name] for estimate in document["estimates"]]


@pytest.mark.parametrize(
    "more",
    [
        {},
        {"response_rate": 0.7},
        {"estimator": {"ratio": "staff"}},
        {"estimator": {"regression": ["staff"]}, "response_rate": 0.8},
        {"selection": BY_SIZE},
        {"selection": BY_SIZE | {"method": "pareto"}, "response_rate": 0.8},
        {"selection": BY_SIZE, "estimator": {"ratio": "staff"}},
    ],
)
def test_the_simulation_agrees_with_the_formula(more):
    found = answer("verify", {"units": UNITS, "strata": PLAN, **SURVEY, "replicates": 800, **more})
    assert errors(found, "simulated_standard_error") == approx(errors(found), rel=0.13)


def test_the_simulation_counts_the_bias_of_units_that_are_never_drawn():
    units = [unit | {"floor": 0} if unit["id"] < 200 else unit for unit in UNITS]
    found = answer(
        "verify", {"units": units, "strata": PLAN, "variables": ["wages"], "selection": BY_SIZE, "replicates": 50}
    )
    assert errors(found, "simulated_standard_error") == approx([FRAME["wages"][:200].sum()], rel=0.1)
    assert codes(found) == ["never_selected"]


def test_a_later_frame_is_judged_as_it_is():
    later = firms(500, seed=1)
    plan = [
        *(stratum | {"population": 300} for stratum in PLAN),
        {"id": "x", "sample_size": 2, "rule": {"region": {"is": "x"}}},
    ]
    found = answer(
        "verify", {"units": records(later), "strata": plan, "variables": ["wages"], "precision": [{"cv": 0.01}]}
    )
    assert errors(found) == approx([simple_error(later, PLAN, later["wages"])])
    assert codes(found) == ["targets_missed"]


def test_a_stratum_that_has_shrunk_below_its_sample_is_taken_whole():
    found = answer("verify", {"units": UNITS[:100], "strata": PLAN, "variables": ["wages"]})
    assert (sum(sizes(found)), errors(found), codes(found)[0]) == (100, [0], "sample_too_large")


@pytest.mark.parametrize("rate", [0.5, "0.5"])
def test_a_plan_s_own_response_rates_hold_unless_others_are_given(rate):
    request = {"units": UNITS, "variables": ["wages"]}
    planned = request | {"strata": [stratum | {"response_rate": rate} for stratum in PLAN]}
    assert errors(answer("verify", planned)) == errors(
        answer("verify", request | {"strata": PLAN, "response_rate": 0.5})
    )
    assert errors(answer("verify", planned | {"response_rate": 1})) == approx(
        [simple_error(FRAME, PLAN, FRAME["wages"])]
    )


def test_a_two_stage_plan_is_not_silently_judged_as_one_stage():
    plan = [stratum | {"sampled_clusters": 9, "take": 10} for stratum in PLAN]
    assert codes(answer("verify", {"units": UNITS, "variables": ["wages"], "strata": plan})) == ["other_scheme"]


def test_a_simulation_of_more_units_than_the_limit_is_refused():
    plan = [{"id": "all", "sample_size": 10**8, "sampled_clusters": 2, "take": 5 * 10**7, "rule": {}}]
    request = {"units": [{"homes": 10**9}] * 5, "strata": plan, "clusters": {"size": "homes"}, "replicates": 1}
    assert call("verify", request | {"variables": [{"name": "y", "proportion": 0.5, "icc": 0}]})["code"] == "too_large"


def test_a_domain_that_crosses_the_strata_is_refused():
    assert (
        "`where`"
        in refusal("verify", {"units": UNITS, "strata": PLAN, "variables": ["wages"], "domains": ["trade"]})["message"]
    )


def test_the_deadline_ends_a_simulation_with_what_it_has(monkeypatch):
    ticks = iter(range(10**6))
    monkeypatch.setattr(deadline.time, "monotonic", lambda: next(ticks))
    found = answer(
        "verify", {"units": UNITS, "strata": PLAN, "variables": ["wages"], "replicates": 100_000}, solve_until=500
    )
    assert (codes(found), 0 < found["details"]["replicates"] < 500) == (["deadline_reached"], True)


def saved(output, **more):
    settings = {"options": {"fpc": False}, "fixed_cost": 70, "cost": "staff", "response_rate": 0.9, "id": "id"}
    request = {"units": UNITS, **SURVEY, "stratify_by": ["trade"], **settings, **more}
    return answer("design", request), {"strata": reply("design", request, output=output).body}


@pytest.mark.parametrize("output", ["json", "csv", "xlsx", "parquet"])
@pytest.mark.parametrize("more", [{}, {"estimator": {"ratio": "staff"}}])
def test_a_saved_design_evaluates_and_verifies_to_what_it_stated(output, more):
    design, files = saved(output, **more)
    evaluation, verification = answer("evaluate", {}, files), answer("verify", {"units": UNITS}, files)
    for again in evaluation, verification:
        assert (errors(again), again["totals"]) == (approx(errors(design)), approx(design["totals"]))
        assert errors(again, "met") == errors(design, "met")
    assert ("calibration_assumed" in codes(evaluation)) == bool(more)
    renamed = answer("evaluate", {"variables": [variable["name"] for variable in design["variables"]]}, files)
    assert errors(renamed) == approx(errors(design))


@pytest.mark.parametrize("output", ["json", "csv"])
def test_no_promise_passes_silently_from_a_draw_by_size_to_another(output):
    design, files = saved(output, selection=BY_SIZE | {"seed": "7"})
    assert errors(answer("verify", {"units": UNITS}, files)) == approx(errors(design))
    assert answer("draw", {"units": UNITS, "selection": {"seed": "7"}}, files)["sample"] == design["sample"]
    assert "other_scheme" in codes(answer("evaluate", {}, files))
    simple = reply("proportional", {"sample_size": 100}, files, output="csv")
    assert b"systematic" not in simple.body


def test_other_variables_leave_the_design_s_own_settings_behind():
    _, files = saved("json", precision=[{"variable": "ratio", "cv": 0.1}, {"cv": 0.2}])
    (estimate,) = answer("verify", {"units": UNITS, "variables": ["staff"]}, files)["estimates"]
    assert estimate["target_cv"] == approx(0.2)


@pytest.mark.parametrize(
    "settings", [None, 7, {"frame": 7}, {"options": [1]}, {"frame": {"residuals": 1}, "precision": [1]}]
)
@pytest.mark.parametrize("operation", ["evaluate", "verify"])
def test_a_design_whose_settings_are_lost_or_damaged_says_so(operation, settings):
    design = answer("design", {"units": UNITS, "variables": ["wages"], "sample_size": 50})
    del design["settings"]
    files = {"strata": orjson.dumps(design | ({"settings": settings} if settings else {}))}
    found = call(operation, {"units": UNITS} if operation == "verify" else {}, files)
    assert found.get("code") == "invalid" if settings else codes(found) == ["settings_not_saved"]


def test_a_target_in_a_part_of_a_calibration_group_is_refused():
    request = {"units": UNITS, "strata": PLAN, "variables": ["wages"], "estimator": {"ratio": "staff"}}
    request["precision"] = [{"domain": "id", "cv": 0.1}]
    assert refusal("verify", request)["pointer"] == "/precision/0/domain"
    found = answer("verify", request | {"domains": ["region"], "replicates": 400})
    assert errors(found, "simulated_standard_error") == approx(errors(found), rel=0.15)


@pytest.mark.parametrize("more", [{}, {"selection": BY_SIZE}])
def test_response_rates_that_go_with_the_values_are_warned_of(more):
    request = {"strata": PLAN, "variables": ["wages"], "response_rate": "rate", "replicates": 200, **more}
    by_region = records(FRAME | {"rate": 0.5 + 0.4 * (FRAME["region"] == "north")})
    assert codes(answer("verify", request | {"units": by_region})) == []
    found = answer("verify", request | {"units": records(FRAME | {"rate": 0.5 + 0.4 * (FRAME["staff"] > 8)})})
    assert codes(found) == ["uneven_response"]
    bias = float(found["warnings"][0]["message"].split("a bias of ")[1].split()[0])
    assert errors(found, "simulated_standard_error") == approx([errors(found)[0] * (1 + bias**2) ** 0.5], rel=0.15)


@pytest.mark.parametrize(
    ("count", "more", "is_off"),
    [
        (12, {}, True),
        (150, {}, False),
        (12, {"response_rate": 1}, False),
        (
            20,
            {"selection": {"method": "systematic", "size": "wages", "min_size": np.quantile(FRAME["wages"], 0.9)}},
            False,
        ),
    ],
)
def test_a_draw_by_size_with_nonresponse_is_warned_of_where_its_formula_fails(count, more, is_off):
    request = {"units": UNITS, "strata": [stratum | {"sample_size": count} for stratum in PLAN], "variables": ["wages"]}
    request |= {"selection": {"method": "systematic", "size": "staff"}, "response_rate": 0.7, "replicates": 3000}
    found = answer("verify", request | more)
    assert codes(found) == ["unequal_weights"] * is_off
    assert (errors(found, "simulated_standard_error")[0] > 1.1 * errors(found)[0]) == is_off


@pytest.mark.parametrize(("count", "is_off"), [(3, False), (10, True)])
@pytest.mark.parametrize("in_clusters", [False, True])
def test_a_draw_that_leaves_little_to_chance_is_warned_of_where_its_formula_fails(count, is_off, in_clusters):
    """The smallest of eleven holds most of the total. Ten draws leave out just one, and that one half the time."""
    size = [10] + [19] * 10
    units, more = table(size=size, y=[500, *size[1:]]), {"selection": {"method": "systematic", "size": "size"}}
    plan = {"id": "all", "sample_size": count, "rule": {}}
    if in_clusters:
        units = [{"cluster": at, "y": 1 if at else 50} for at, members in enumerate(size) for _ in range(members)]
        more = {"clusters": {"id": "cluster", "take": 2}}
        plan |= {"sample_size": 2 * count, "sampled_clusters": count, "take": 2}
    found = answer("verify", {"units": units, "strata": [plan], "variables": ["y"], "replicates": 3000, **more})
    assert errors(found, "simulated_standard_error")[0] / errors(found)[0] == approx(1.178 if is_off else 1, abs=0.04)
    messages = [warning["message"] for warning in found["warnings"] if warning["code"] == "little_left_to_chance"]
    assert ["about 18% above" in message for message in messages] == [True] * is_off


GIANT = FRAME | {name: np.append(FRAME[name].sum() / 2, FRAME[name][1:]) for name in ("staff", "floor")}
PER_HEAD = {"variables": [{"name": "pay", "of": "wages", "per": "staff"}]}


@pytest.mark.parametrize(
    ("frame", "count", "more", "warned"),
    [
        (FRAME, 120, PER_HEAD, []),
        (FRAME, 6, {"variables": [{"name": "x", "of": "id", "per": "staff"}]}, ["unsteady_ratio"]),
        (GIANT, 540, PER_HEAD, ["unsteady_ratio"]),
        (GIANT, 120, PER_HEAD | {"selection": BY_SIZE}, []),
        (GIANT, 540, {"variables": ["wages"], "estimator": {"regression": ["staff"]}}, ["small_calibration_group"]),
    ],
)
def test_an_unsteady_denominator_or_fit_is_warned_of_where_the_formula_fails(frame, count, more, warned):
    plan = [{"id": "all", "sample_size": count, "rule": {}}]
    found = answer("verify", {"units": records(frame), "strata": plan, "replicates": 2000, **more})
    assert codes(found) == warned
    assert (errors(found, "simulated_standard_error") != approx(errors(found), rel=0.08)) == bool(warned)
