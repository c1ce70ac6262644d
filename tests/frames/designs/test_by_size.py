"""Designs for a draw by size, against every allocation of a tiny frame."""

from itertools import product

import numpy as np
import pytest
from pytest import approx

from tests.support.api import answer, codes, refusal, sizes
from tests.support.designs import seeds
from tests.support.surveys import firms, masks, records

BY_STAFF = {"id": "id", "selection": {"method": "pareto", "size": "staff", "seed": "1"}}
REQUEST = {"units": records(firms()), "variables": ["wages"], "stratify_by": ["trade"], **BY_STAFF}


def chances(size, count):
    low, high = 0, 1 / size.min()
    for _ in range(60):
        low, high = (
            (low, (low + high) / 2)
            if np.minimum(size * (low + high) / 2, 1).sum() >= count
            else ((low + high) / 2, high)
        )
    return np.minimum(size * high, 1).round(12)


def hajek(z, p):
    z, p = z[p < 1], p[p < 1]
    d = p * (1 - p)
    return len(p) / (len(p) - 1) * d @ (z / p - d @ (z / p) / d.sum()) ** 2 if len(p) else 0


@pytest.mark.parametrize("seed", seeds(6))
@pytest.mark.parametrize("goal", ["precision", "budget", "sample_size", "minimax"])
def test_no_allocation_does_better(seed, goal):
    frame = firms(30, seed)
    frame["price"] = 1 + frame["staff"] / 7
    asked = {"precision": {"precision": [{"cv": 0.06}]}, "budget": {"budget": 55}, "sample_size": {"sample_size": 15}}
    asked["minimax"] = asked["precision"] | asked["budget"]
    request = REQUEST | {"units": records(frame), "variables": ["wages", "floor"], "cost": "price"}
    found, lists = answer("design", request | asked[goal]), []
    for mask in masks(frame, found["strata"]):
        options = [chances(frame["staff"][mask], count) for count in range(2, mask.sum() + 1)]
        squared = [[hajek(frame[y][mask] / frame[y].sum(), p) for y in ("wages", "floor")] for p in options]
        lists.append([(p.sum(), p @ frame["price"][mask], *own) for p, own in zip(options, squared, strict=True)])
    count, cost, *cvs = np.array([*product(*lists)]).sum(axis=1).T
    objective, allowed = {
        "precision": (cost, np.max(cvs, axis=0) <= 0.06**2),
        "budget": (np.sum(cvs, axis=0), cost <= 55),
        "sample_size": (np.sum(cvs, axis=0), count.round() == 15),
        "minimax": (np.sqrt(np.max(cvs, axis=0)) / 0.06, cost <= 55),
    }[goal]
    best = objective[allowed].min()
    assert (found["diagnostics"]["objective"], found["diagnostics"]["status"]) == (approx(best), "optimal")


@pytest.mark.parametrize(
    "more", [{}, {"response_rate": 0.7}, {"options": {"fpc": False}}, {"options": {"estimand": "mean"}}]
)
def test_equal_sizes_give_the_simple_design(more):
    request = REQUEST | {"units": records(firms() | {"staff": [3] * 400}), "precision": [{"cv": 0.1}], **more}
    by_size, simple = answer("design", request), answer("design", request | {"selection": None})
    assert by_size["totals"] == simple["totals"]
    again = answer("verify", {"strata": simple["strata"], **{k: v for k, v in request.items() if k != "stratify_by"}})
    assert again["estimates"][0]["variance"] == approx(simple["estimates"][0]["variance"])


@pytest.mark.parametrize("goal", [{"precision": [{"cv": 0.03}]}, {"budget": 300}, {"sample_size": 90}])
def test_a_rule_keeps_its_shape_and_the_real_draw_keeps_its_goal(goal):
    found = answer("design", REQUEST | {"method": "equal", "cost": "staff"} | goal)
    assert (np.ptp(sizes(found)) <= 1, found["diagnostics"]["status"]) == (True, "rule")
    reached = {"precision": found["estimates"][0]["cv"] / 0.03, "budget": found["totals"]["cost"] / 300}
    assert 0.7 < reached.get(next(iter(goal)), sum(sizes(found)) / 90) <= 1


def test_cuts_are_sized_for_the_draw_and_claim_no_proof():
    request = REQUEST | {"precision": [{"cv": 0.02}], "stratify_by": None}
    plain, cut = answer("design", request), answer("design", request | {"cut_by": ["floor"], "strata_count": 8})
    assert cut["totals"]["cost"] == cut["details"]["by_strata_count"][-1]["cost"] <= plain["totals"]["cost"]
    assert (plain["diagnostics"]["status"], cut["diagnostics"]["status"]) == ("optimal", "stationary")


def test_a_variable_that_is_the_size_has_no_error_but_is_doubted_and_a_size_is_still_reached():
    found = answer("design", REQUEST | {"variables": ["staff"], "sample_size": 100})
    assert (sum(sizes(found)), codes(found)) == (100, ["fitted_to_frame"])
    assert found["estimates"][0]["cv"] == approx(0, abs=1e-9)


def test_a_variable_that_is_zero_throughout_leaves_nothing_to_choose_by():
    units = records(firms() | {"wages": [0] * 400})
    assert sum(sizes(answer("design", REQUEST | {"units": units, "sample_size": 50}))) == 50


def test_sizes_of_zero_are_a_bias_that_is_told_once():
    frame = firms()
    frame["staff"][:100] = 0
    request = REQUEST | {"units": records(frame)}
    (warning,) = answer("design", request | {"precision": [{"cv": 0.05}]})["warnings"]
    assert f"{100 * frame['wages'][:100].sum() / frame['wages'].sum():.3g}% of 'wages'" in warning["message"]
    assert refusal("design", request | {"sample_size": 301}, code="infeasible")["reachable"] == 300


def test_gaps_hardly_change_the_size():
    gappy = [unit | {"wages": None} if unit["id"] % 5 == 0 else unit for unit in REQUEST["units"]]
    whole, part = (
        answer("design", REQUEST | {"units": units, "precision": [{"cv": 0.03}]}) for units in (REQUEST["units"], gappy)
    )
    assert sum(sizes(part)) == approx(sum(sizes(whole)), rel=0.15)
    request = {"units": gappy[::-1], "variables": ["wages"], "strata": part["strata"]}
    assert answer("verify", request)["estimates"][0]["cv"] == approx(part["estimates"][0]["cv"], rel=1e-12)


@pytest.mark.parametrize(
    ("goal", "field"),
    [({"precision": [{"cv": 0.001}], "response_rate": 0.5}, "/precision/0/cv"), ({"budget": 5}, "/budget")],
)
def test_a_goal_out_of_reach_names_the_nearest_that_is_not(goal, field):
    fault = refusal("design", REQUEST | goal, code="infeasible")
    nearest = {"budget": fault["reachable"]} if "budget" in goal else {"precision": [{"cv": fault["reachable"]}]}
    assert (fault["pointer"], "errors" in answer("design", REQUEST | goal | nearest)) == (field, False)
