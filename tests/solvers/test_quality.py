"""What each search reaches at its shipped effort, on synthetic data. Each test fails without the stage it names."""

import pytest

import strataplan
from benchmarks.synthetic import business_survey, firms, household_survey, with_domains

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
COLUMNS = ["turnover", "staff", "exports"]


def cut(units, variables, cut_by, count, cv, seed=0):
    request = {"variables": variables, "cut_by": cut_by, "strata_count": count, "precision": [{"cv": cv}]}
    return strataplan.design(firms(units, seed), **request).document


def allocated(method, survey, **more):
    return strataplan.allocate(method, **survey | more).document["diagnostics"]


def test_one_long_column_needs_the_windows():
    assert cut(30_000, COLUMNS[:1], COLUMNS[:1], 20, 0.002)["diagnostics"]["objective"] <= 1_104


def test_one_column_is_proved_by_the_labels():
    design = cut(3_000, COLUMNS[:1], COLUMNS[:1], 8, 0.01)["diagnostics"]
    assert (design["objective"], design["status"]) == (218, "optimal")


def test_one_column_for_several_variables_needs_the_balancing():
    assert cut(3_000, COLUMNS, COLUMNS[:1], 15, 0.02)["diagnostics"]["objective"] <= 983


def test_several_columns_need_the_grid_and_smaller_counts_the_pruning():
    design = cut(3_000, COLUMNS, COLUMNS, 15, 0.02, seed=2)
    assert design["diagnostics"]["objective"] <= 290
    three, four = (count["objective"] for count in design["details"]["by_strata_count"][2:4])
    assert four <= 0.97 * three


def test_a_small_table_is_proved_by_branching_with_new_prices():
    assert allocated("bethel", business_survey(39, 14, 0.5))["status"] == "optimal"


def test_a_large_table_needs_the_local_search():
    assert allocated("bethel", business_survey(300, 200, 0.5))["objective"] <= 3_704


def test_a_budget_needs_the_probes_and_their_local_search():
    assert allocated("minimax", business_survey(300, 200, 0.5), budget=3_000)["objective"] <= 1.139


def test_domains_are_proved_as_blocks():
    assert allocated("bethel", with_domains(business_survey(200, 4, 1), 20))["status"] == "optimal"


@pytest.mark.parametrize("goal", [{}, {"budget": 300_000}, {"budget": 300_000, "precision": None}])
def test_a_small_two_stage_table_is_proved_by_the_beam(goal):
    assert allocated("two-stage", household_survey(32, 2, 8, 0.08), **goal)["status"] == "optimal"


@pytest.mark.parametrize("goal", [{}, {"budget": 1_200_000}])
def test_a_large_two_stage_table_needs_the_descent(goal):
    assert allocated("two-stage", household_survey(210, 210, 1, 0.012), **goal)["gap"] <= 0.0005
