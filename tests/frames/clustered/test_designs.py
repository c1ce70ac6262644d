"""Designs and verifications with `clusters`."""

import numpy as np
import pytest
from pytest import approx

from tests.support.api import answer, codes, refusal, reply, table
from tests.support.designs import seeds

GUESS = {"name": "y", "mean": 10, "sd": 8, "icc": 0.1}


def villages(sizes, regions="n"):
    return table(homes=[*map(int, sizes)], region=[regions[at % len(regions)] for at in range(len(sizes))])


def request(units, variables=(GUESS,), clusters=None, **more):
    clusters = {"size": "homes", "cost": 6} if clusters is None else clusters
    return {"units": units, "variables": [*variables], "domains": ["region"], "clusters": clusters, **more}


def chosen(document):
    return [(stratum["sampled_clusters"], stratum["take"]) for stratum in document["strata"]]


def every_option(sizes, rate):
    """The cost and the variance of the guess's total, with no code of the service's."""
    total, options = sizes.sum(), []
    between = 64 * 0.1 * len(sizes) * (total - 1) / (total * (len(sizes) - 1))
    for count in range(2, len(sizes) + 1):
        certain = np.zeros(len(sizes), bool)
        while count < len(sizes):
            factor = (count - certain.sum()) / sizes[~certain].sum()
            if not (reached := ~certain & (factor * sizes >= 1 - 1e-12)).any():
                break
            certain |= reached
        else:
            factor, certain = 1 / sizes.min(), ~certain
        if count - certain.sum() == 1:
            continue
        p = np.where(certain, 1, factor * sizes)
        for take in range(1, sizes.max() + 1):
            takes = np.minimum(sizes, np.where(certain, np.ceil(factor * take * sizes - 1e-9), take))
            chance = p * takes / sizes
            variance = between * sizes**2 @ (1 / p - 1) + sizes @ (
                57.6 * (1 / chance - 1) + 64 * (1 / rate - 1) / chance
            )
            options.append((p @ (6 + takes), variance))
    return np.array(options).T


@pytest.mark.parametrize("seed", seeds(6))
def test_a_design_is_the_best_of_all_clusters_and_takes(seed):
    random = np.random.default_rng(seed)
    sizes, rate = np.minimum(np.ceil(random.lognormal(2.5, 1, 28)), 70).astype(int), [1, 0.8][seed % 2]
    north, south = every_option(sizes[::2], rate), every_option(sizes[1::2], rate)
    cost, variance = north[:, :, None] + south[:, None, :]
    cv = np.sqrt(variance) / (10 * sizes.sum())
    asked = request(villages(sizes, "ns"), response_rate=rate)

    cheapest = answer("design", asked | {"precision": [{"cv": 0.09}]})
    assert cheapest["totals"]["cost"] == approx(cost[cv <= 0.09].min())
    budget = cheapest["totals"]["cost"] * 1.4
    for goal in {"budget": budget}, {"budget": budget, "precision": [{"cv": 0.09}]}:
        best = answer("design", asked | goal)
        assert best["estimates"][0]["cv"] == approx(cv[cost <= budget].min())
        assert best["diagnostics"]["status"] == cheapest["diagnostics"]["status"] == "optimal"


def test_one_large_stratum_is_searched_to_a_small_gap():
    sizes = np.ceil(np.random.default_rng(0).lognormal(4, 1, 20_000))
    assert answer("design", request(villages(sizes), precision=[{"cv": 0.006}]))["diagnostics"]["gap"] < 1e-3


@pytest.mark.parametrize("goal", [{"precision": [{"cv": 0.04}]}, {"budget": 900}])
def test_equal_clusters_get_the_design_of_two_stage(goal):
    stratum = {"clusters": 100, "mean": 10, "sd": 8, "icc": 0.1, "cluster_cost": 6, "response_rate": 0.8}
    equal = answer("two-stage", {"strata": [stratum | {"population": 100 * size} for size in (40, 90)], **goal})
    designed = answer("design", request(villages([40, 90] * 100, "ns"), response_rate=0.8, **goal))
    assert chosen(designed) == chosen(equal)
    for figure in "cv", "clustering_effect":
        assert designed["estimates"][0][figure] == approx(equal["estimates"][0][figure])


def people():
    random = np.random.default_rng(5)
    village = np.repeat(np.arange(60), np.ceil(random.lognormal(1.8, 1.2, 60)).astype(int))
    hours = np.exp(random.normal(0, 0.4, 60)[village] + random.normal(3, 0.3, len(village)))
    pay, age = hours * random.lognormal(2, 0.3, len(village)), random.integers(18, 70, len(village))
    return table(
        village=village.tolist(),
        region=(village % 2).tolist(),
        hours=hours.tolist(),
        pay=pay.tolist(),
        age=age.tolist(),
    )


MEASURED = (
    "hours",
    {"name": "rate", "of": "pay", "per": "hours"},
    {"name": "young", "of": "pay", "where": {"age": {"up_to": 40}}, "estimand": "mean"},
    GUESS | {"per_unit": 0.5},
)


@pytest.mark.parametrize(
    "asked",
    [
        request(people(), MEASURED, {"id": "village", "cost": 4}, response_rate=0.85),
        request(villages(np.ceil(np.random.default_rng(1).lognormal(3, 1.5, 120)), "ns"), selection={"min_size": 9}),
    ],
    ids=["units", "clusters"],
)
def test_a_saved_design_delivers_its_precision_in_simulation_and_draws_its_sample(asked):
    asked = asked | {"precision": [{"cv": 0.07}], "selection": asked.get("selection", {}) | {"seed": "4"}}
    designed, saved = answer("design", asked), {"strata": reply("design", asked, output="csv").body}
    assert sum(stratum["certain_clusters"] for stratum in designed["strata"]) > 1
    verified = answer("verify", {"units": asked["units"], "replicates": 1200}, saved)
    assert verified["totals"] == approx(designed["totals"])
    for promised, found in zip(designed["estimates"], verified["estimates"], strict=True):
        assert found["standard_error"] == approx(promised["standard_error"])
        assert found["simulated_standard_error"] == approx(promised["standard_error"], rel=0.08)
    drawn = answer("draw", {"units": asked["units"], "selection": {"seed": "4"}}, saved)
    assert (drawn["sample"], "other_scheme" in codes(drawn)) == (designed["sample"], False)


def test_verify_judges_a_plan_of_two_stage_by_its_own_clusters_and_take():
    stratum = {"id": "n", "population": 4000, "clusters": 100, "mean": 10, "sd": 8, "icc": 0.1, "cluster_cost": 6}
    plan = answer("two-stage", {"strata": [stratum], "precision": [{"cv": 0.06}]})
    asked = request(villages([40] * 100), clusters={"size": "homes", "take": 99}, strata=plan["strata"])
    verified = answer("verify", asked | {"stratify_by": ["region"]})
    assert (verified["estimates"][0]["cv"], codes(verified)) == (approx(plan["estimates"][0]["cv"]), ["plan_used"])


def test_a_count_is_only_judged():
    fixed = {"size": "homes", "count": 4, "take": 5}
    designed = answer("design", request(villages([30] * 9, "nns"), clusters=fixed, precision=[{"cv": 0.01}]))
    assert (chosen(designed), codes(designed)) == ([(4, 5), (3, 5)], ["small_group", "targets_missed"])
    assert answer("design", {"units": villages([30] * 9), "clusters": fixed})["totals"]["sample_size"] == 20


@pytest.mark.parametrize(
    ("sizes", "more", "expected", "warned"),
    [
        ([50], {}, (1, 5), []),
        ([10, 400], {}, (2, 5), ["large_takes"]),
        ([10, 400], {"selection": {"min_size": 400}}, (2, 5), ["row_ids"]),
        ([10, 400], {"clusters": {"min_clusters": 1}}, (1, 5), ["single_cluster"]),
        ([0, 30, 30, 0, 30], {}, (2, 5), ["never_selected"]),
        ([30] * 9, {"options": {"min_per_stratum": 22}}, (5, 5), []),
        ([30] * 3, {"options": {"min_per_stratum": 22}}, (3, 5), ["outside_bounds"]),
        ([3, 30, 9], {"options": {"take_all_up_to": 50}}, (3, 30), ["near_census"]),
    ],
)
def test_small_and_odd_strata(sizes, more, expected, warned):
    more = more | {"clusters": {"size": "homes", "take": 5} | more.get("clusters", {})}
    designed = answer("design", request(villages(sizes), precision=[{"cv": 0.6}], **more))
    assert (chosen(designed), codes(designed)) == ([expected], warned)


def test_a_stratum_of_empty_clusters_has_no_sample():
    designed = answer("design", request(villages([30, 0] * 9, "ns"), precision=[{"cv": 0.2}], selection={}))
    assert (chosen(designed)[1], "empty_stratum" in codes(designed)) == ((0, 0), True)
    assert {entry["stratum"] for entry in designed["sample"]} == {"n"}


def test_a_list_of_clusters_that_is_taken_for_units_is_told():
    asked = request(villages(range(1, 30)), clusters={"id": "homes", "take": 5}, precision=[{"cv": 0.3}])
    assert codes(answer("design", asked)) == ["single_unit_clusters"]


def test_an_icc_belongs_to_residuals():
    def designed(icc, **more):
        variables, clusters = [{"name": "hours", "icc": icc}], {"id": "village", "count": 8, "take": 5}
        return answer("design", request(people(), variables, clusters, **more))

    unrelated, alike = (designed(icc, residuals={"hours": {"sd": 20}}) for icc in (None, 0.5))
    assert [codes(design) for design in (unrelated, alike, designed(0.5))] == [["icc_assumed"], [], ["icc_unused"]]
    assert alike["estimates"][0]["cv"] > 1.1 * unrelated["estimates"][0]["cv"]


@pytest.mark.parametrize(
    ("change", "where", "words"),
    [
        ({"variables": [{"name": "y", "proportion": 0.5}]}, "/variables/0/icc", "0.05 for most"),
        ({"variables": ["homes"]}, "/variables/0", "a guess"),
        ({"clusters": {"size": "homes"}}, "/clusters/cost", "`clusters.take`"),
        ({"clusters": {"take": 5}}, "/clusters/size", "`clusters.id`"),
        ({"clusters": {"size": "homes", "take": 5, "max_take": 9}}, "/clusters/max_take", "fixes the take"),
        ({"clusters": {"size": "homes", "min_take": 5, "max_take": 4}}, "/clusters/min_take", "above"),
        ({"clusters": {"size": "homes", "count": 5}}, "/clusters/take", "Required"),
        ({"clusters": {"size": "homes", "count": 5, "take": 2}, "budget": 9}, "/budget", "settle the design"),
        ({"cut_by": ["homes"]}, "/cut_by", "`stratify_by`"),
        ({"estimator": {"ratio": "homes"}}, "/estimator", "calibrated"),
        ({"selection": {"size": "homes"}}, "/selection/size", "number of units"),
        ({"selection": {"method": "simple"}}, "/selection/method", "by their size"),
        ({"sample_size": 50}, "/sample_size", "`budget`"),
        ({"method": "yates"}, "/method", "`bethel`"),
        ({"units": villages([0, 0])}, "/clusters/size", "size of 0"),
    ],
)
def test_slips_are_refused(change, where, words):
    fault = refusal("design", request(villages([30] * 9), precision=[{"cv": 0.2}]) | change)
    assert (fault["pointer"], words in fault["message"]) == (where, True), fault


def test_a_target_beyond_the_take_says_what_can_be_reached():
    asked = request(villages([30] * 9), clusters={"size": "homes", "max_take": 5}, precision=[{"cv": 0.01}])
    reachable = refusal("design", asked, code="infeasible")["reachable"]
    assert reachable == approx(np.sqrt(57.6 * (1 / 45 - 1 / 270)) / 10)


@pytest.mark.parametrize(("method", "factor"), [("systematic", 1), ("pareto", 2)])
def test_strata_that_share_their_clusters_random_numbers_are_warned_of(method, factor):
    place = np.arange(320) // 8
    units = table(place=place.tolist(), region=[*"nesw"] * 80, y=(place % 7).tolist())
    clusters = {"id": "place", "take": 2, "count": 8}
    plan = answer("design", request(units, ["y"], clusters, selection={"method": method}))
    found = answer("verify", {"units": units, "strata": plan["strata"], "variables": ["y"], "replicates": 300})
    (estimate,) = found["estimates"]
    assert estimate["simulated_standard_error"] == approx(factor * estimate["standard_error"], rel=0.15)
    assert ["clusters_drawn_together" in codes(own) for own in (plan, found)] == [factor > 1] * 2


def test_a_frame_with_too_few_clusters_is_judged_with_all_but_not_drawn():
    plan = answer("design", request(villages([30] * 20, "ns"), clusters={"size": "homes", "take": 5, "count": 6}))
    later = {"units": villages([30] * 4), "strata": plan["strata"]}
    found = answer("verify", later | {"variables": [GUESS]})
    assert chosen(found) == [(4, 5)]
    assert "sample_too_large" in codes(found)
    assert refusal("draw", later)["pointer"] == "/strata/0/sampled_clusters"


@pytest.mark.parametrize(("most", "warned"), [(50, True), (90, False)])
def test_a_subgroup_that_few_drawn_clusters_will_hold_is_warned_of(most, warned):
    subgroup = GUESS | {"where": {"homes": {"up_to": most}}}
    clusters = {"size": "homes", "take": 30, "count": 30}
    found = answer("design", request(villages([*range(140, 39, -1)] * 3), [subgroup], clusters))
    assert codes(found) == ["small_subgroup"] * warned
