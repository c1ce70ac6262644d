"""Draws with no plan or no ids, sizes of zero, a list's order, and reserves."""

import pytest
from pytest import approx

from tests.frames.selection.test_draw import FIRMS, ids, request, told
from tests.support.api import answer, codes, sizes, table

LEDGER = table(firm=[*"abcdef"], value=[50, 0, 30, 0, 20, 100])
BY_VALUE = {"method": "systematic", "size": "value"}


def test_one_size_draws_what_a_plan_of_that_size_draws():
    plan = {"strata": [{"id": "all", "sample_size": 5, "rule": {}}]}
    assert answer("draw", request(plan={"sample_size": 5}, seed="x")) == answer("draw", request(plan=plan, seed="x"))


def test_a_smaller_group_is_taken_whole():
    drawn = answer("draw", request(plan={"sample_size": 10, "stratify_by": ["region"]}))
    assert (sizes(drawn), codes(drawn)) == ([10, 8], ["small_group"])
    assert told(drawn, "small_group").endswith("whole: 'south'.")


@pytest.mark.parametrize("files", [None, {"units": "name\n" + "".join(f"n{k}\n" for k in range(20))}])
def test_with_no_ids_the_rows_are_numbered(files):
    asked = {"units": None if files else FIRMS, "sample_size": 4, "selection": {"seed": "x"}}
    drawn = answer("draw", asked, files)
    numbered = answer("draw", asked | {"units": table(row=range(1, 21)), "id": "row"})
    assert (drawn["sample"], codes(drawn)) == (numbered["sample"], ["row_ids"])


def test_an_id_in_several_columns_is_their_joined_text():
    joined = [{"firm": f"{unit['region']}/{unit['firm']}"} for unit in FIRMS]
    drawn = answer("draw", request(plan={"sample_size": 4, "id": ["region", "firm"]}, seed="x"))
    assert drawn == answer("draw", request(joined, {"sample_size": 4}, seed="x"))


@pytest.mark.parametrize("method", ["systematic", "sequential-poisson", "pareto"])
def test_a_size_of_zero_is_never_drawn_nor_kept_in_reserve(method):
    drawn = answer("draw", request(LEDGER, {"sample_size": 2}, method=method, size="value", reserves=9))
    assert sorted(ids(drawn) + ids(drawn, "reserves")) == [*"acef"]
    assert "2 of 6" in told(drawn, "never_selected")
    assert sizes(answer("draw", request(LEDGER, {"sample_size": 5}, method=method, size="value"))) == [4]


def test_a_least_size_stands_for_small_blank_and_negative_ones():
    units = table(firm=[*"abcde"], value=[None, -5, 0, 9, 60])
    drawn = answer("draw", request(units, {"sample_size": 1}, **BY_VALUE, min_size=10, reserves=4))
    chances = {entry["id"]: entry["probability"] for entry in drawn["sample"] + drawn["reserves"]}
    assert chances == approx(dict.fromkeys("abcd", 0.1) | {"e": 0.6})
    assert "3 of 5" in told(
        answer("draw", request(units, {"sample_size": 1}, **BY_VALUE, min_size=0)), "never_selected"
    )


def test_the_lists_own_order_and_a_start_need_no_seed():
    # The cumulated sizes are 50, 80, 100 and 200, and the steps fall at 60 and 160.
    drawn = answer(
        "draw",
        request(
            LEDGER[:5] + table(firm="gh", value=[40, 60]), {"sample_size": 2}, **BY_VALUE, keep_order=True, start=0.6
        ),
    )
    assert (ids(drawn), drawn["seed"]) == (["c", "h"], None)


@pytest.mark.parametrize("as_file", [False, True])
@pytest.mark.parametrize(
    ("sort_by", "order"),
    [(["-x"], "cadb"), (["-t"], "dbac"), (["-t", "-x"], "dbac"), (["-y"], "dcba"), (["x"], "adcb"), ([], "abcd")],
)
def test_a_dash_descends_unless_it_is_part_of_the_name_and_gaps_come_last(sort_by, order, as_file):
    units = table(firm="abcd", x=[9, None, 10, 9], t=["B", "a", None, "c"], y=[4, 3, 2, 1], **{"-y": [4, 3, 2, 1]})
    files = {"units": "firm,x,t,y,-y\na,9,B,4,4\nb,,a,3,3\nc,10,,2,2\nd,9,c,1,1\n"} if as_file else None
    asked = request(
        None if as_file else units, {"sample_size": 4}, method="systematic", sort_by=sort_by, keep_order=True
    )
    assert "".join(ids(answer("draw", asked, files))) == order


@pytest.mark.parametrize(
    ("selection", "key"),
    [
        ({}, lambda u, p: u),
        ({"method": "systematic", "sort_by": ["staff"]}, lambda u, p: u),
        ({"method": "systematic", "size": "staff"}, lambda u, p: u / p),
        ({"method": "sequential-poisson", "size": "staff"}, lambda u, p: u / p),
        ({"method": "pareto", "size": "staff"}, lambda u, p: u * (1 - p) / (p * (1 - u))),
    ],
)
def test_reserves_leave_the_sample_alone_and_rank_the_units_not_drawn(selection, key):
    plain, drawn = (answer("draw", request(seed="x", random_number="prn", **selection, reserves=r)) for r in (0, 20))
    assert drawn["sample"] == plain["sample"]
    assert sorted(ids(drawn) + ids(drawn, "reserves")) == [unit["firm"] for unit in FIRMS]
    assert [entry["rank"] for entry in drawn["reserves"]] == [*range(1, 9), *range(1, 6)]
    order = [(e["stratum"], key(FIRMS[int(e["id"]) - 1]["prn"], e["probability"])) for e in drawn["reserves"]]
    assert order == sorted(order)
