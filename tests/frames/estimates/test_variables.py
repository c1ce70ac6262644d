"""Guesses, ratios, subgroups and calibration in designs, against textbook formulas on the frame itself."""

import numpy as np
import pytest
from pytest import approx

from tests.support.api import answer, codes, refusal, sizes, table
from tests.support.surveys import estimates, firms, records, simple_error

FRAME = firms()
UNITS = records(FRAME)
REGIONS = {None: np.ones(400, bool)} | {name: FRAME["region"] == name for name in ("north", "south")}
BY_REGION = {"domains": ["region"], "precision": [{"cv": 0.03}, {"domain": "region", "cv": 0.04}]}
CUT = {"cut_by": ["staff"], "strata_count": 3}
PAY = {"name": "pay", "of": "wages", "per": "staff"}
PEOPLE = table(camp=["a"] * 3000 + ["b"] * 400)
FIVE_POINTS = {"domains": ["camp"], "precision": [{"domain": "camp", "margin_of_error": 0.05}]}


def design(units=UNITS, **request):
    return answer("design", {"units": units, **request})


def test_a_guess_gives_the_textbook_size_in_each_domain():
    unlimited = (1.959964 * 0.5 / 0.05) ** 2
    found = design(PEOPLE, variables=[{"name": "y", "proportion": 0.5}], **FIVE_POINTS)
    assert sizes(found) == [np.ceil(unlimited / (1 + (unlimited - 1) / count)) for count in (3000, 400)]
    assert (codes(found), estimates(found)["y", "a"]["estimate"]) == ([], 0.5)


def test_half_a_child_a_household_is_a_design_effect_of_two():
    guess = {"name": "y", "mean": 10, "sd": 0.3}
    rare, clustered = (
        design(PEOPLE, variables=[guess | more], **FIVE_POINTS) for more in ({"per_unit": 0.5}, {"design_effect": 2})
    )
    assert sizes(rare) == sizes(clustered) > sizes(design(PEOPLE, variables=[guess], **FIVE_POINTS))
    total = design(PEOPLE, variables=[guess | {"per_unit": 0.5, "estimand": "total"}], sample_size=50)
    assert total["estimates"][0]["estimate"] == 3400 * 0.5 * 10


def test_a_size_with_no_variables_is_shared_in_proportion():
    found = design(PEOPLE, stratify_by=["camp"], sample_size=170)
    assert (found["method"], sizes(found), found["estimates"]) == ("proportional", [150, 20], [])


def test_a_margin_is_in_points_on_the_yes_no_variable_alone():
    units = table(poor=[0, 1] * 5000, income=[*range(500, 600)] * 100)
    goal = [{"variable": "poor", "margin_of_error": 0.05}, {"variable": "income", "cv": 0.01}]
    found = design(units, variables=["poor", "income"], precision=goal)
    assert [estimate["estimand"] for estimate in found["estimates"]] == ["mean", "total"]
    assert (sizes(found), codes(found)) == ([370], ["estimand_assumed"])


def test_a_ratio_has_its_own_value_in_each_domain_and_residuals_on_both_columns():
    residuals = {"wages": {"sd": 0.1, "power": 1}, "staff": {"sd": 1}}
    found = design(variables=[PAY], residuals=residuals, **BY_REGION, **CUT)
    for region, inside in REGIONS.items():
        y, x, stated = FRAME["wages"] * inside, FRAME["staff"] * inside, estimates(found)["pay", region]
        ratio = y.sum() / x.sum()
        error = simple_error(FRAME, found["strata"], y - ratio * x, (0.1 * y) ** 2 + ratio**2 * inside) / x.sum()
        assert (stated["estimate"], stated["standard_error"], stated["met"]) == (approx(ratio), approx(error), True)


def test_cuts_for_a_ratio_are_proved_best():
    found = design(variables=[PAY], precision=[{"cv": 0.02}], **CUT)
    z = FRAME["wages"] - FRAME["wages"].sum() / FRAME["staff"].sum() * FRAME["staff"]
    limit = [{"standard_error": 0.02 * FRAME["wages"].sum()}]
    by_hand = design(records(FRAME | {"z": z}), variables=["z"], precision=limit, **CUT)
    assert (sum(sizes(found)), found["diagnostics"]["status"]) == (sum(sizes(by_hand)), "optimal")


@pytest.mark.parametrize("estimand", ["total", "mean"])
def test_a_subgroup_cuts_across_the_strata(estimand):
    mills = {"name": "mills", "of": "wages", "where": {"trade": {"is": "mill"}}, "estimand": estimand}
    found = design(variables=[mills], domains=["region"], precision=[{"domain": "region", "cv": 0.1}], **CUT)
    for region, inside in REGIONS.items():
        members = inside & (FRAME["trade"] == "mill")
        z = FRAME["wages"] * members
        z = z if estimand == "total" else (z - z.sum() / members.sum() * members) / members.sum()
        assert estimates(found)["mills", region]["standard_error"] == approx(simple_error(FRAME, found["strata"], z))


def test_an_empty_or_tiny_subgroup_is_told():
    northern = {"name": "n", "of": "wages", "where": {"region": {"is": "north"}}, "estimand": "mean"}
    found = design(variables=[northern], domains=["region"], precision=[{"domain": "region", "cv": 0.9}])
    assert (codes(found)[:2], estimates(found)["n", "south"]["estimate"]) == (
        ["empty_subgroup", "small_subgroup"],
        None,
    )


@pytest.mark.parametrize("estimator", [{"ratio": "staff"}, {"regression": ["staff", "floor"]}])
@pytest.mark.parametrize("variable", ["wages", {"name": "wages", "per": "floor"}])
def test_calibration_leaves_each_value_less_its_fit_within_the_domain(estimator, variable):
    def unexplained(z):
        z = z.copy()
        for inside in [*REGIONS.values()][1:]:
            staff, columns = FRAME["staff"][inside], np.c_[inside, FRAME["staff"], FRAME["floor"]][inside]
            fit = columns @ np.linalg.lstsq(columns, z[inside])[0]
            z[inside] -= staff * z[inside].sum() / staff.sum() if "ratio" in estimator else fit
        return z

    found = design(variables=[variable], estimator=estimator, **BY_REGION, **CUT)
    for region, inside in REGIONS.items():
        y, x, stated = FRAME["wages"] * inside, FRAME["floor"] * inside, estimates(found)["wages", region]
        z = y / y.sum() - (variable != "wages") * x / x.sum()
        assert stated["cv"] == approx(simple_error(FRAME, found["strata"], unexplained(z)))
        assert stated["uncalibrated_cv"] == approx(simple_error(FRAME, found["strata"], z))
    north = found["details"]["calibration"][0]
    assert (north["domains"], north["population"]) == ({"region": "north"}, REGIONS["north"].sum())
    assert north["totals"]["staff"] == FRAME["staff"] @ REGIONS["north"]


def test_a_collinear_calibration_column_counts_once_and_a_small_group_is_told():
    units, request = records(FRAME | {"twice": 2 * FRAME["staff"]}), {"variables": ["wages"], "sample_size": 15}
    one, two = (design(units, estimator={"regression": names}, **request) for names in (["staff"], ["staff", "twice"]))
    assert two["estimates"][0]["cv"] == approx(one["estimates"][0]["cv"])
    assert codes(one) == ["small_calibration_group"]


def test_a_unit_that_lacks_either_column_is_a_gap_in_the_ratio():
    units = [unit | {"staff": None} if unit["id"] < 50 else unit for unit in UNITS]
    found = design(units, variables=[PAY], sample_size=40)
    assert found["estimates"][0]["estimate"] == approx(FRAME["wages"][50:].sum() / FRAME["staff"][50:].sum())
    assert codes(found) == ["missing_values"]


def test_a_sample_that_is_taken_for_the_frame_is_pointed_to_history():
    found = design(variables=["wages"], sample_size=40, id="id", selection={"weight": "staff"})
    assert "`history`" in found["warnings"][codes(found).index("sample_as_frame")]["message"]
    drawn = [unit | {"variance_stratum": 1} for unit in UNITS]
    assert codes(design(drawn, variables=["wages"], sample_size=40)) == ["sample_as_frame"]


@pytest.mark.parametrize(
    ("change", "pointer", "words"),
    [
        ({"variables": [{"name": "y", "proportion": 50}]}, "/variables/0/proportion", "write 0.5"),
        ({"variables": [{"name": "y", "mean": 5}]}, "/variables/0/mean", "both a `mean` and an `sd`"),
        ({"variables": [{"name": "y", "proportion": "staff"}]}, "/units/0/staff", "at most 1"),
        ({"variables": [{"name": "y", "proportion": 0.5, "icc": 0.1}]}, "/variables/0/icc", "needs `clusters`"),
        ({"variables": [{"name": "wages", "per_unit": 2}]}, "/variables/0/per_unit", "only with a guess"),
        ({"variables": [PAY | {"estimand": "mean"}]}, "/variables/0/estimand", "has `per`"),
        ({"variables": [PAY | {"per": "stuff"}]}, "/variables/0/per", "'staff'"),
        ({"variables": [PAY | {"where": {"trade": {"is": "mine"}}}]}, "/variables/0/where", "No unit"),
        ({"variables": ["wages", {"name": "wages"}]}, "/variables/1", "more than once"),
        ({"estimator": {"ratio": "wages"}}, "/variables/0", "`residuals`"),
        ({"estimator": {}}, "/estimator/ratio", "one of"),
        ({"history": UNITS}, "/history", "Nothing is learnt"),
        ({"assurance": 0.9}, "/assurance", "needs `history`"),
        (
            {"units": table(a=[1, 2, 4], b=[1, 1, -2]), "variables": [{"name": "a", "per": "b"}]},
            "/precision/0/cv",
            "denominator",
        ),
    ],
)
def test_slips_are_refused_by_name(change, pointer, words):
    fault = refusal("design", {"units": UNITS, "variables": ["wages"], "precision": [{"cv": 0.05}], **change})
    assert (fault.get("pointer"), words in fault["message"]) == (pointer, True), fault


def test_a_fit_that_turns_on_one_giant_is_told_until_a_cut_takes_it_in():
    units = [*UNITS, UNITS[0] | {"id": 400, "floor": 1e5}]
    request = {"variables": ["wages"], "estimator": {"regression": ["floor"]}, "sample_size": 100}
    assert "few units with extreme 'floor'" in design(units, **request)["warnings"][0]["message"]
    # Four strata take 39 of the 41 largest, and simulation gives 13 times the stated error. Eight take them all.
    assert "small_calibration_group" in codes(design(units, **request, cut_by=["floor"], strata_count=4))
    assert codes(design(units, **request, cut_by=["floor"], strata_count=8)) == ["fitted_to_frame"]


def test_a_history_s_overlooked_weights_and_predictors_are_named():
    frame, past = firms(), firms(200, seed=1)
    history = records({"staff": past["staff"], "later": past["wages"], "pw": 1 + past["id"] % 3})
    request = {"units": records(frame), "history": history, "variables": ["later"], "sample_size": 50}
    assert codes(answer("design", request)) == ["history_unweighted", "predictor_unused"]
    assert codes(answer("design", request | {"history_weight": "pw", "predictors": []})) == []


def test_an_id_that_is_also_a_size_is_warned_of():
    request = {"units": records(firms())[1:], "variables": ["wages"], "sample_size": 50, "id": "id"}
    for size, warned in (("id", True), ("floor", False)):
        found = answer("design", request | {"selection": {"method": "pareto", "size": size}})
        assert ("unusual_value" in codes(found)) == warned
