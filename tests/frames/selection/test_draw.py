"""Draws through the operation: what is pinned for ever, saved plans on changed frames, and refusals."""

import json
from collections import Counter

import pytest
from pytest import approx

from tests.support.api import answer, codes, refusal, sizes, table
from tests.support.server import wait_until

FIRMS = table(
    firm=[f"{k:03}" for k in range(1, 21)],
    region=["north"] * 12 + ["south"] * 8,
    staff=[1, 2, 2, 3, 5, 8, 9, 10, 21, 34, 55, 400, 1, 4, 6, 7, 12, 20, 49, 90],
    prn=[k * 7 % 20 / 20 for k in range(20)],
)
BY_REGION = {"stratify_by": ["region"], "strata": table(id=["north", "south"], sample_size=[4, 3])}
BY_STAFF = [
    {"id": "small", "population": 11, "sample_size": 3, "rule": {"staff": {"up_to": 9}}},
    {"id": "medium", "population": 6, "sample_size": 2, "rule": {"staff": {"above": 9, "up_to": 49}}},
    {"id": "large", "population": 3, "sample_size": 3, "rule": {"staff": {"above": 49}}},
]


def request(units=FIRMS, plan=BY_REGION, **selection):
    return {"units": units, "id": "firm", **plan, "selection": selection}


def ids(document, part="sample"):
    return [entry["id"] for entry in document[part]]


def changed(position, **values):
    return [unit | values if at == position else unit for at, unit in enumerate(FIRMS)]


def told(document, code):
    return next(warning["message"] for warning in document["warnings"] if warning["code"] == code)


@pytest.mark.parametrize(
    ("selection", "expected"),
    [
        ({}, "011 008 002 007 017 018 020"),
        ({"start": 0.6}, "009 012 004 005 013 014 017"),
        ({"method": "systematic"}, "002 012 003 006 017 016 013"),
        ({"method": "systematic", "sort_by": ["staff"]}, "003 006 009 012 013 016 019"),
        ({"method": "systematic", "sort_by": ["staff"], "size": "staff"}, "011 012 009 010 020 016 019"),
        ({"method": "sequential-poisson", "size": "staff"}, "011 012 010 009 020 017 019"),
        ({"method": "pareto", "size": "staff"}, "011 012 009 010 020 019 017"),
    ],
)
def test_a_seed_gives_this_sample_in_every_release(selection, expected):
    """Surveys in the field rest on these. Never change one."""
    for units, seed in ((FIRMS, "2027"), (FIRMS[::-1], 2027)):
        found = answer("draw", request(units, seed=seed, **selection))
        assert (" ".join(ids(found)), found["seed"]) == (expected, "2027")
        assert set(codes(found)) <= {"approximate_probabilities"}


def test_a_file_draws_what_its_records_draw():
    text = "firm;region;staff\n" + "".join(f"{unit['firm']};{unit['region']};{unit['staff']}\n" for unit in FIRMS)
    asked = request(seed="x", method="systematic", sort_by=["staff"])
    assert answer("draw", asked | {"units": None}, {"units": text})["sample"] == answer("draw", asked)["sample"]


def test_a_made_seed_is_new_and_redoes_the_draw():
    first, second = answer("draw", request()), answer("draw", request())
    assert first["seed"] != second["seed"]
    assert answer("draw", request(seed=first["seed"])) == first


def test_permanent_numbers_need_no_seed_but_for_a_systematic_start():
    assert answer("draw", request(random_number="prn"))["seed"] is None
    assert answer("draw", request(random_number="prn", method="systematic"))["seed"]
    assert codes(answer("draw", request(random_number="prn", seed="x"))) == ["seed_unused"]


def test_starts_far_apart_avoid_each_other():
    first, second = (set(ids(answer("draw", request(random_number="prn", start=start)))) for start in (0, 0.5))
    assert not first & second


def test_reserves_are_the_units_that_a_larger_sample_would_add():
    found = answer("draw", request(seed="x", reserves=2))
    larger = answer(
        "draw", request(plan=BY_REGION | {"strata": table(id=["north", "south"], sample_size=[6, 5])}, seed="x")
    )
    assert ids(found, "reserves") == [ids(larger)[at] for at in (4, 5, 9, 10)]
    assert [entry["weight"] for entry in found["reserves"]] == approx([3, 3, 8 / 3, 8 / 3])
    assert "'south'" in told(answer("draw", request(reserves=6)), "few_reserves")


def test_a_later_wave_keeps_the_units_already_drawn():
    kept = ["003", "011", "020"]
    units = [unit | {"done": unit["firm"] in kept} for unit in FIRMS]
    found = answer("draw", request(units, seed="x", already_selected="done", reserves=1))
    assert {*ids(found)[:2], ids(found)[4]} == set(kept)
    assert len({*ids(found), *ids(found, "reserves")}) == 9
    assert [entry["probability"] for entry in found["sample"]] == [4 / 12] * 4 + [3 / 8] * 3
    fault = refusal("draw", request([unit | {"done": unit["staff"] < 9} for unit in FIRMS], already_selected="done"))
    assert "'north' has 6 units already selected" in fault["message"]


def test_earlier_weights_multiply():
    plain, staged = answer("draw", request(seed="x")), answer("draw", request(seed="x", weight="staff"))
    staff = {unit["firm"]: unit["staff"] for unit in FIRMS}
    for before, after in zip(plain["sample"], staged["sample"], strict=True):
        assert after["weight"] == approx(before["weight"] * staff[before["id"]]) == 1 / after["probability"]
    assert "weight_below_one" in codes(answer("draw", request([unit | {"p": 0.2} for unit in FIRMS], weight="p")))


@pytest.mark.parametrize(
    ("keys", "order"),
    [([10, None, 9.5, -1], "3201"), (["10", None, "9", "-1"], "3201"), (["b", None, "a", "B"], "3201")],
)
def test_numbers_sort_by_value_text_by_code_point_and_gaps_last(keys, order):
    plan = {"strata": [{"id": "all", "sample_size": 4, "rule": {}}]}
    assert (
        "".join(ids(answer("draw", request(table(firm=range(4), key=keys), plan, method="systematic", sort_by="key"))))
        == order
    )


def test_the_strata_of_a_summary_and_its_allocation_are_taken_as_they_are():
    grouping = {"stratify_by": ["region", "staff"], "cuts": {"staff": [9]}}
    summary = answer("summarise", {"units": FIRMS, "variables": ["staff"], **grouping})
    plan = answer("neyman", {"strata": summary["strata"], "sample_size": 12})
    found = answer("draw", request(plan={"strata": plan["strata"], **grouping}))
    assert Counter(entry["stratum"] for entry in found["sample"]) == {
        row["id"]: row["sample_size"] for row in plan["strata"]
    }
    assert (sum(entry["weight"] for entry in found["sample"]), found["warnings"]) == (approx(20), [])


def test_a_saved_design_follows_next_years_frame():
    assert answer("draw", request(plan={"strata": BY_STAFF}))["warnings"] == []
    born = table(firm=["021", "022", "023"], staff=[3, 70, 2000])
    found = answer("draw", request(FIRMS + born, {"strata": BY_STAFF}))
    assert sizes(found) == [3, 2, 5]
    assert [(entry["weight"], entry["certainty"]) for entry in found["sample"]] == [(4, False)] * 3 + [
        (3, False)
    ] * 2 + [(1, True)] * 5
    assert "'small' from 11 to 12" in told(found, "frame_changed")
    assert "'large' from 3 to 5" in told(found, "take_all_changed")


def test_a_take_all_stratum_may_shrink_to_nothing():
    found = answer("draw", request([unit for unit in FIRMS if unit["staff"] < 50], {"strata": BY_STAFF}))
    assert (sizes(found), codes(found)) == ([3, 2, 0], ["take_all_changed"])


def test_a_rule_may_be_text_and_wins_over_stratify_by():
    strata = [row | {"rule": json.dumps(row["rule"])} for row in BY_STAFF]
    found = answer("draw", request(plan={"strata": strata, "stratify_by": ["region"]}, seed="x"))
    assert found["sample"] == answer("draw", request(plan={"strata": BY_STAFF}, seed="x"))["sample"]
    assert codes(found) == ["rules_used"]


def test_a_padded_code_finds_its_stratum():
    units = table(firm=range(6), region=["01", "01", "01", "02", "02", "02"])
    found = answer("draw", request(units, BY_REGION | {"strata": table(id=[2, 1], sample_size=[2, 2])}))
    assert [(entry["stratum"], int(entry["id"]) // 3) for entry in found["sample"]] == [("2", 1)] * 2 + [("1", 0)] * 2


def test_thin_samples_are_told():
    found = answer("draw", request(plan=BY_REGION | {"strata": table(id=["north", "south"], sample_size=[0, 1])}))
    assert (len(found["sample"]), codes(found)) == (1, ["unsampled_stratum", "single_unit_sample"])


def test_a_two_stage_plan_is_never_drawn_in_one_stage_unawares():
    strata = table(
        id=["north", "south"], population=[900, 80], sample_size=[6, 80], sampled_clusters=[2, 7], take=[3, None]
    )
    assert "two_stage_plan" in codes(answer("draw", request(plan=BY_REGION | {"strata": strata})))
    assert "two_stage_plan" not in codes(answer("draw", request(plan=BY_REGION | {"strata": strata, "stage": "units"})))
    found = answer("draw", request(plan=BY_REGION | {"strata": strata, "stage": "clusters"}))
    assert (sizes(found), codes(found)) == ([2, 8], ["other_scheme", "take_all_changed"])


def with_rule(rule):
    return {"strata": [*BY_STAFF[:2], BY_STAFF[2] | {"rule": rule}]}


@pytest.mark.parametrize(
    ("asked", "pointer", "words"),
    [
        (request(changed(5, firm="002")), "/units/5/firm", "'002'"),
        (request(changed(5, firm="002"), random_number="prn"), "/units/5/firm", "'002'"),
        (request(changed(5, firm=None)), "/units/5/firm", "no id"),
        (request(changed(5, firm="")), "/units/5/firm", "no id"),
        (request(changed(5, region=None)), "/units/5", "'006' is in no stratum"),
        (request(changed(5, region="nort")), "/strata", "'nort' that `strata` lacks"),
        (request(changed(5, staff=None), {"strata": BY_STAFF}), "/units/5", "'006' meets no stratum's rule"),
        (request(plan=with_rule({"staff": {"above": 40}})), "/units/18", "'019' meets the rules of two strata"),
        (request(FIRMS[:14]), "/strata/1/sample_size", "'south' has 2 units"),
        (request(FIRMS[:12]), "/strata/1/sample_size", "'south' has 0 units"),
        (request(changed(5, staff=-1), method="pareto", size="staff"), "/units/5/staff", "`min_size`"),
        (request(changed(5, staff=None), method="pareto", size="staff"), "/units/5/staff", "has none"),
        (request(changed(5, prn=1), random_number="prn"), "/units/5/prn", "'006' needs a random number"),
        (request(changed(5, prn=-0.1), random_number="prn"), "/units/5/prn", "-0.1"),
        (request(weight="prn"), "/units/0/prn", "a weight above 0"),
        (request(size="staff"), "/selection/size", '"systematic"'),
        (request(method="pareto"), "/selection/size", "Required"),
        (request(sort_by=["staff"]), "/selection/sort_by", '"systematic"'),
        (request(keep_order=True), "/selection/keep_order", '"systematic"'),
        (request(method="systematic", min_size=2), "/selection/min_size", "`selection.size`"),
        (request(method="systematic", sort_by=["-staf"]), "/selection/sort_by/0", "no column 'staf'"),
        (
            request(method="pareto", size="prn", plan={"strata": [{"id": "a", "sample_size": 20, "rule": {}}]}),
            "/strata/0/sample_size",
            "19 units with a size above 0",
        ),
        (request(plan={}), "/strata", "`sample_size`"),
        (request(plan=BY_REGION | {"sample_size": 3}), "/sample_size", "not both"),
        (request(plan={"sample_size": 3, "stage": "clusters"}), "/stage", "two-stage"),
        (request(plan={"sample_size": 0}), "/sample_size", "at least 1"),
        (request(changed(5, region=None), {"sample_size": 3, "stratify_by": "region"}), "/units/5", "in no stratum"),
        (request(changed(5, region=None), {"sample_size": 3, "id": ["region", "firm"]}), "/units/5/region", "no id"),
        (request(plan={"sample_size": 3, "id": ["region", "staff"]}), "/units/2/staff", "'north/2'"),
        (request(method=["simple"], size="staff"), "/selection/method", "one of"),
        (request(start=1), "/selection/start", "below 1"),
        (request(random_number="prm"), "/selection/random_number", "'prn'"),
        (request(plan={"strata": BY_REGION["strata"]}), "/stratify_by", "Required"),
        (request(plan={"strata": [*BY_STAFF, BY_STAFF[0]]}), "/strata/3/id", "'small'"),
        (request(plan=BY_REGION | {"strata": [{"id": "north", "sample_size": 2.5}]}), "/strata/0/sample_size", "whole"),
        (request(plan=BY_REGION | {"stage": "clusters"}), "/strata/0/sampled_clusters", "two-stage"),
        (request(plan=with_rule(None)), "/strata/2/rule", "no rule"),
        (request(plan=with_rule("staff > 49")), "/strata/2/rule", "JSON"),
        (request(plan=with_rule({"staff": {"abov": 49}})), "/strata/2/rule/staff/abov", "'above'"),
        (request(plan=with_rule({"staff": {"above": 49, "up_to": 9}})), "/strata/2/rule/staff", "less than"),
        (request(plan=with_rule({"staff": {"above": 49, "is": "7"}})), "/strata/2/rule/staff", "only one"),
        (request(plan=with_rule({"staff": None})), "/strata/2/rule/staff", "an object"),
        (request(plan=with_rule({"staf": {"above": 49}})), "/strata/2/rule/staf", "'staff'"),
    ],
)
def test_refusals_name_the_unit_or_the_stratum(asked, pointer, words):
    fault = refusal("draw", asked)
    assert (fault["pointer"], words in fault["message"]) == (pointer, True), fault


def test_seeds_and_ids_are_never_logged(server):
    units = [unit | {"firm": f"private-{unit['firm']}"} for unit in FIRMS]
    replies = [server.post("/v1/frames/samples", request(own, seed="private-seed")) for own in (units, units * 2)]
    made = server.post("/v1/frames/samples", request(units))
    wait_until(lambda: server.logged(made.headers["X-Request-ID"]))
    assert [reply.status for reply in replies] == [200, 422]
    assert "private-" not in server.log
    assert made.json["seed"] not in server.log
