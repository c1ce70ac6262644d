"""Draws that are not what a plan supposed, or whose stated probabilities are in doubt."""

import json
import math

import numpy as np
import pytest
from pytest import approx

from strataplan.frames.schemes.ranking import RANKINGS
from strataplan.frames.selection import never_selected
from tests.frames.selection.test_draw import BY_REGION, BY_STAFF, FIRMS, request, told
from tests.support.api import answer, codes, refusal, reply, sizes, table

SCHEME = {"method": "systematic", "size": "staff", "min_size": 3, "sort_by": ["prn"]}


def plan(**fields):
    return BY_REGION | {"strata": [stratum | fields for stratum in BY_REGION["strata"]]}


@pytest.mark.parametrize(
    ("stated", "used", "warns"),
    [
        ({}, SCHEME, False),
        ({"sort_by": []}, SCHEME | {"sort_by": []}, False),
        ({"method": "pareto"}, {"method": "pareto", "size": "staff", "min_size": 3}, False),
        ({"min_size": 9}, SCHEME | {"min_size": 9}, True),
        ({"size": "prn"}, SCHEME | {"size": "prn", "min_size": None}, True),
        ({"method": "simple"}, {}, True),
    ],
)
def test_a_plans_scheme_is_followed_unless_the_selection_says_otherwise(stated, used, warns):
    drawn = answer("draw", request(plan=plan(scheme=SCHEME), seed="x", **stated))
    assert drawn["sample"] == answer("draw", request(seed="x", **used))["sample"]
    assert ("other_scheme" in codes(drawn)) == warns


def test_a_saved_table_has_its_scheme_and_its_signs_of_precision():
    def drawn(heading, cell, **selection):
        text = f"id,sample_size,{heading}\nnorth,4,{cell}\nsouth,3,{cell}\n"
        return answer("draw", request(plan={"stratify_by": "region"}, seed="x", **selection), {"strata": text})

    saved = '"' + json.dumps(SCHEME).replace('"', '""') + '"'
    assert drawn("scheme", saved)["sample"] == answer("draw", request(seed="x", **SCHEME))["sample"]
    assert drawn("scheme", "pension")["sample"] == answer("draw", request(seed="x"))["sample"]
    for heading in ("sd_staff", "S1", "continuous_size", "proportion", "mean_staff"):
        assert ("other_scheme" in codes(drawn(heading, 0.5, **SCHEME))) == (heading != "mean_staff")


def test_a_simple_plan_may_be_drawn_systematically_but_not_by_size():
    assert codes(answer("draw", request(plan=plan(sd=[2]), method="systematic", sort_by=["staff"]))) == []
    assert "by the size 'staff'" in told(answer("draw", request(plan=plan(sd=[2]), **SCHEME)), "other_scheme")
    assert "other_scheme" not in codes(answer("draw", request(**SCHEME)))


@pytest.mark.parametrize(
    ("schemes", "pointer"),
    [
        ([SCHEME, SCHEME | {"size": "prn"}], "/strata/1/scheme"),
        ([None, SCHEME | {"size": "staf"}], "/strata/1/scheme/size"),
        ([SCHEME | {"seed": "x"}, None], "/strata/0/scheme/seed"),
        ([SCHEME | {"clusters": {"take": 3}}, None], "/strata/0/scheme/clusters"),
        (["{pareto", None], "/strata/0/scheme"),
    ],
)
def test_a_broken_scheme_is_refused_where_it_stands(schemes, pointer):
    strata = table(id=["north", "south"], sample_size=[4, 3], scheme=schemes)
    assert refusal("draw", request(plan=BY_REGION | {"strata": strata}))["pointer"] == pointer


def test_a_stratum_taken_whole_by_size_stays_whole_without_its_zeros():
    whole = {"id": "all", "rule": {}, "population": 18, "sample_size": 17, "take_all": True}
    drawn = answer("draw", request(plan={"strata": [whole | {"scheme": {"method": "pareto", "size": "prn"}}]}))
    assert (sizes(drawn), codes(drawn)) == ([19], ["take_all_changed", "never_selected"])


@pytest.mark.parametrize(("size", "cause"), [("staff", "certain clusters in 'all'"), (None, "equal"), ("one", None)])
def test_a_two_stage_plan_supposes_a_draw_by_size_with_no_certain_cluster(size, cause):
    two_stage = {"stage": "clusters", "strata": [{"id": "all", "sample_size": 40, "sampled_clusters": 4, "rule": {}}]}
    drawn = answer("draw", request([unit | {"one": 1} for unit in FIRMS], two_stage, method="systematic", size=size))
    assert cause in told(drawn, "other_scheme") if cause else codes(drawn) == []


@pytest.mark.parametrize(
    ("first", "stratify_by"),
    [({}, None), ({}, "part"), ({"start": 0.7}, "part"), ({"method": "pareto", "size": "size"}, "part")],
)
def test_a_small_sample_subsampled_with_its_own_seed_is_caught(first, stratify_by):
    """Twelve are drawn from each part, and so all of the smaller one."""
    units = table(firm=range(212), part="a" * 200 + "b" * 12, size=[1 + k % 9 for k in range(212)])
    for seed in map(str, range(5)):
        asked = request(units, {"sample_size": 12, "stratify_by": "part"}, seed=seed, **first)
        sample = [units[int(entry["id"])] for entry in answer("draw", asked)["sample"]]
        for again in (seed, "new"):
            asked = request(
                sample, {"sample_size": 4, "stratify_by": stratify_by}, seed=again, start=first.get("start")
            )
            assert ("numbers_not_uniform" in codes(answer("draw", asked))) == (again == seed)


def test_fresh_numbers_raise_no_alarm_even_when_rounded():
    rng = np.random.default_rng(0)
    for count in (3, 30, 300) * 40 + (20_000,):
        units = table(firm=range(count), part=rng.integers(3, size=count), prn=np.floor(rng.random(count) * 100) / 100)
        asked = request(units, {"sample_size": 2, "stratify_by": "part"}, random_number="prn")
        assert b"numbers_not_uniform" not in reply("draw", asked).body


@pytest.mark.parametrize(
    ("planned", "warns"), [({"strata": BY_STAFF}, True), (plan(population=12), True), (BY_REGION, False)]
)
def test_an_earlier_wave_is_doubted_in_cut_strata_and_on_a_changed_frame(planned, warns):
    units = [unit | {"done": unit["firm"] == "001"} for unit in FIRMS]
    assert ("earlier_wave_assumed" in codes(answer("draw", request(units, planned, already_selected="done")))) == warns


def test_the_bias_of_sizes_of_zero_is_each_variables_share():
    variables = {"sales": np.array([1.0, 3, np.nan]), "none": np.zeros(3)}
    (notice,) = never_selected(np.array([0.0, 5, 5]), variables)
    assert "They hold 25% of 'sales'. " in notice.message


def test_true_chances_agree_with_the_closed_forms_for_one_of_two():
    odds, p = 1 / 81, np.array([0.9, 0.1])
    assert RANKINGS["sequential-poisson"].worst_chance(p, 1) == approx((0.1, 1 / 18), rel=2e-3)
    assert RANKINGS["pareto"].worst_chance(p, 1)[1] == approx(
        odds * (odds - 1 - math.log(odds)) / (1 - odds) ** 2, 2e-3
    )


@pytest.mark.parametrize("ranking", RANKINGS.values(), ids=RANKINGS)
def test_true_chances_agree_with_simulation_for_two_of_several(ranking):
    p = np.array([0.8, 0.5, 0.3, 0.3, 0.1])
    keys = ranking.keys(np.random.default_rng(0).random((400_000, 5)), p)
    drawn = (keys <= np.sort(keys)[:, [1]]).mean(axis=0)
    worst = np.abs(drawn / p - 1).argmax()
    assert ranking.worst_chance(p, 2) == approx((p[worst], drawn[worst]), rel=0.015)


def test_only_chances_that_are_notably_off_are_told():
    def drawn(staff, method):
        units = table(firm=range(len(staff)), staff=staff)
        return answer("draw", request(units, {"sample_size": 1}, method=method, size="staff"))

    assert "0.1 has a chance of 0.043: 57% less" in told(drawn([9, 1], "pareto"), "approximate_probabilities")
    assert codes(drawn([9, 1], "systematic")) == codes(drawn(range(1, 21), "pareto")) == ["single_unit_sample"]
