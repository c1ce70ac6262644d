"""Draws of clusters, of both stages at once, and from a listing."""

from collections import Counter
from hashlib import sha256

import numpy as np
import pytest
from pytest import approx

import strataplan
from tests.support.api import answer, codes, refusal, reply, table

SIZES = {"a": 3, "b": 10, "c": 12, "d": 15, "e": 20, "f": 20, "g": 120, "h": 0}
VILLAGES = table(village=SIZES, homes=SIZES.values(), rank=range(1, 9))
HOMES = [{"village": name, "home": k} for name, size in SIZES.items() for k in range(size)]


def plan(rows, count=3, take=4, **scheme):
    clusters = {"size": "homes"} if rows is VILLAGES else {"id": "village"}
    stratum = {"id": "all", "rule": {}, "population": 200, "sample_size": 20, "sampled_clusters": count, "take": take}
    return {"units": rows, "strata": [stratum | {"scheme": {"method": "systematic", "clusters": clusters, **scheme}}]}


def of_villages(seed="1", **selection):
    return plan(VILLAGES) | {"id": "village", "selection": {"seed": seed, **selection}}


def of_homes(seed="1", **selection):
    return plan(HOMES) | {"id": "home", "selection": {"seed": seed, **selection}}


def listing_of(names, sizes=SIZES):
    return [{"village": name, "home": k} for name in names for k in range(sizes[name])]


def within(units, clusters=None, **selection):
    request = {"units": units, "within": "village", "id": "home", "selection": {"seed": "1", **selection}}
    return request | ({} if clusters is None else {"strata": clusters})


def ids(entries):
    return [entry["id"] for entry in entries]


def told(document):
    return {warning["code"]: warning["message"] for warning in document["warnings"]}


def number(text):
    return sha256(text.encode()).hexdigest()


def test_a_sample_of_clusters_has_their_takes_and_unit_weights():
    drawn = answer("draw", of_villages(reserves=9))
    assert codes(drawn) == ["never_selected", "few_reserves"]
    assert sorted(ids(drawn["sample"] + drawn["reserves"])) == list("abcdefg")
    for entry in drawn["sample"] + drawn["reserves"]:
        size = SIZES[entry["id"]]
        expected = {"a": (3 / 40, 3, 40 / 3), "g": (1, 12, 10)}.get(entry["id"], (size / 40, 4, 10))
        assert (entry["probability"], entry["take"], entry["unit_weight"]) == approx(expected)
    assert drawn["strata"][0]["sample_size"] == sum(entry["take"] for entry in drawn["sample"])


def test_both_stages_follow_the_stated_numbers_whatever_the_order_of_rows():
    request = of_homes("7", start=0.3)
    listed = sorted("abcdef", key=lambda name: number(f"7:cluster:{name}"))
    passed = np.cumsum([SIZES[name] / 40 for name in listed])
    takes = {"g": 12} | {listed[at]: 4 for at in np.searchsorted(passed, [0.3, 1.3], "right")}
    expected = [
        (name, str(home))
        for name, take in takes.items()
        for home in sorted(range(SIZES[name]), key=lambda home: number(f"7:{name}:{home}"))[:take]
    ]
    for units in HOMES, HOMES[::-1]:
        sample = answer("draw", request | {"units": units})["sample"]
        assert [(entry["cluster"], entry["id"]) for entry in sample] == expected


def test_every_unit_has_its_stated_chance():
    counts, stated, draws = Counter(), {}, 400
    for seed in range(draws):
        for entry in answer("draw", of_homes(str(seed)))["sample"]:
            counts[entry["cluster"]] += 1
            stated[entry["cluster"]] = entry["probability"]
    for name, size in list(SIZES.items())[:-1]:
        spread = 4 * np.sqrt(draws * min(size / 40, 1) * (1 - min(size / 40, 1)))
        assert counts[name] == approx(draws * size * stated[name], abs=4 * spread + 1e-6)


def test_a_certain_cluster_is_a_variance_stratum_of_units_and_reserves_are_whole_clusters():
    drawn = answer("draw", of_homes(reserves=2))
    assert drawn["sample"] == answer("draw", of_homes())["sample"]
    parts = Counter((entry["variance_stratum"], entry["variance_unit"]) for entry in drawn["sample"])
    assert Counter(stratum for stratum, _ in parts) == {1: 12, 2: 2}
    assert all(entry["variance_fraction"] == entry["probability"] for entry in drawn["sample"])
    ranks = {entry["cluster"]: entry["rank"] for entry in drawn["reserves"]}
    assert list(ranks.values()) == [1, 2]
    assert not ranks.keys() & {entry["cluster"] for entry in drawn["sample"]}


@pytest.mark.parametrize(("sort_by", "expected"), [([], "gae"), (["village"], "gae"), (["-village"], "gfd")])
def test_clusters_of_units_are_listed_in_the_order_asked_for(sort_by, expected):
    sample = answer("draw", of_homes(sort_by=sort_by, keep_order=True, start=0.05))["sample"]
    assert "".join(dict.fromkeys(entry["cluster"] for entry in sample)) == expected


def test_a_cluster_that_crosses_strata_is_one_in_each():
    request = plan(HOMES, count=2, take=1) | {"id": "home"}
    request["units"] = [home | {"side": home["home"] % 2} for home in HOMES]
    request["strata"] = [request["strata"][0] | {"id": side, "rule": {"side": {"is": side}}} for side in "01"]
    sample = answer("draw", request)["sample"]
    assert len({(entry["stratum"], entry["cluster"]) for entry in sample}) == 4
    assert sum(entry["weight"] for entry in sample) == approx(200)


@pytest.mark.parametrize("output", ["csv", "xlsx", "parquet"])
def test_a_sample_file_and_a_listing_give_both_stages_weights(output):
    clusters = answer("draw", of_villages())["sample"]
    saved = reply("draw", of_villages(), output=output).body
    drawn = answer("draw", within(listing_of(ids(clusters))), {"strata": saved})
    assert codes(drawn) == []
    assert ids(drawn["sample"]) == ids(answer("draw", within(listing_of(ids(clusters)), clusters))["sample"])
    assert Counter(entry["cluster"] for entry in drawn["sample"]) == {own["id"]: own["take"] for own in clusters}
    assert sum(entry["weight"] for entry in drawn["sample"]) == approx(200)


def test_a_listing_that_differs_is_weighted_as_listed_with_warnings():
    clusters = table(id="bcde", stratum="xxxx", weight=[4, 3, 2, 2], take=[4] * 4, cluster_size=[10, 12, 15, 20])
    drawn = answer("draw", within(listing_of("bcdf", {"b": 11, "c": 2, "d": 40, "f": 5}), clusters))
    assert Counter((entry["cluster"], entry["weight"]) for entry in drawn["sample"]) == {
        ("b", 11): 4,
        ("c", 3): 2,
        ("d", 20): 4,
    }
    warnings = told(drawn)
    assert "'e'" in warnings["cluster_not_listed"]
    assert "'x' has 3 for 4" in warnings["cluster_count_changed"]
    assert "'f'" in warnings["cluster_not_drawn"]
    assert ": 'c' from 12 to 2, 'd' from 15 to 40." in warnings["cluster_size_changed"]


def test_a_reserve_stands_in_only_for_a_lost_cluster_that_was_not_certain():
    first = answer("draw", of_villages(reserves=3))
    (certain, kept, lost), reserves = ids(first["sample"]), ids(first["reserves"])

    def visited(names, clusters=first["sample"] + first["reserves"]):
        drawn = answer("draw", within(listing_of(names), clusters))
        assert reserves[2] not in ids(drawn["strata"])
        return {entry["cluster"] for entry in drawn["sample"]}, codes(drawn), sum(e["weight"] for e in drawn["sample"])

    replaced = {certain, kept, reserves[1]}
    expected = replaced, ["cluster_not_listed", "reserve_used", "cluster_not_drawn"], approx(200)
    assert visited([certain, kept, *reserves[1:]]) == expected
    assert visited([certain, kept, lost, *reserves]) == ({certain, kept, lost}, ["cluster_not_drawn"], approx(200))
    assert visited([kept, lost, reserves[0]])[0] == {kept, lost}
    in_its_row = [*first["sample"][:2], first["reserves"][1]]
    assert visited(replaced, in_its_row) == (replaced, ["reserve_used"], approx(200))
    unranked = [*first["sample"], first["reserves"][1] | {"rank": None}]
    assert visited([*replaced, lost], unranked)[1] == ["cluster_count_changed"]


@pytest.mark.filterwarnings("ignore::strataplan.SurveyWarning")
def test_the_rows_of_the_reserves_file_can_be_added_to_the_sample_file():
    drawn = strataplan.draw(**of_villages(reserves=2))
    sample, reserves = (drawn.tables[name] for name in ("sample", "reserves"))
    assert list(sample) == list(reserves)
    listed, both = [*sample["id"][:2], reserves["id"][0]], {name: sample[name] + reserves[name] for name in sample}
    assert set(strataplan.draw(**within(listing_of(listed), both)).tables["sample"]["cluster"]) == set(listed)


def test_a_listing_may_be_drawn_systematically_with_reserves():
    clusters = table(id="ef", probability=[0.5, 0.5], take=[4, 5])
    drawn = answer("draw", within(listing_of("ef"), clusters, method="systematic", keep_order=True, reserves=1))
    steps = [np.diff([int(entry["id"]) for entry in drawn["sample"] if entry["cluster"] == name]) for name in "ef"]
    assert [set(step) for step in steps] == [{5}, {4}]
    assert [(entry["cluster"], entry["rank"]) for entry in drawn["reserves"]] == [("e", 1), ("f", 1)]


SAMPLED = table(id="ef", weight=[2, 2], take=[4, 4])
LISTED = listing_of("ef")


@pytest.mark.parametrize(
    ("request_", "where", "words"),
    [
        (within(listing_of("ab"), SAMPLED), "/within", "No cluster of the listing"),
        (within([*LISTED, LISTED[3]], SAMPLED), "/units/40/home", "within a cluster"),
        (within([*LISTED, {"home": 1}], SAMPLED), "/units/40/village", "in no cluster"),
        (within(LISTED, plan(HOMES)["strata"]), "/strata", "This is the plan"),
        (within(LISTED, table(id="ef", weight=[2, 2])), "/strata/0/take", "needs a `take`"),
        (within(LISTED, table(id="ef", take=[2, 2])), "/strata/0/weight", "`probability`"),
        (within(LISTED, table(id="ef", take=[2, 2], weight=[0.5, 0.5])), "/strata/0/weight", "at least 1"),
        (within(LISTED, SAMPLED * 2), "/strata/2/id", "earlier cluster"),
        (within(LISTED, SAMPLED, weight="home"), "/selection/weight", "applied already"),
        (within(LISTED), "/strata", "sample of clusters"),
        ({"units": LISTED, "strata": table(id="e", probability=[0.5], take=[4])}, "/strata/0/sample_size", "`within`"),
        (plan(VILLAGES, count=8), "/strata/0/sampled_clusters", "has 7 clusters with units"),
        (plan(VILLAGES, take=2.5), "/strata/0/take", "whole take"),
        (plan(VILLAGES) | {"units": [{"homes": None}, *VILLAGES]}, "/units/0/homes", "min_size"),
        (plan(VILLAGES) | {"units": [{"homes": 2.5}, *VILLAGES]}, "/units/0/homes", "Round it"),
        (plan(VILLAGES) | {"units": HOMES}, "/strata/0/scheme/clusters/size", "'homes'"),
        (plan(HOMES) | {"units": [{"home": 1}, *HOMES]}, "/units/0/village", "in no cluster"),
        (of_homes(random_number="home"), "/selection/random_number", "clusters are drawn first"),
    ],
)
def test_slips_are_refused(request_, where, words):
    fault = refusal("draw", request_)
    assert (fault["pointer"], words in fault["message"]) == (where, True), fault
