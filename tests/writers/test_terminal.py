"""What an answer says at a glance."""

import re

import pytest

import strataplan
from tests.support.files import ROOT

VILLAGES, FIRMS = (ROOT / f"examples/{name}-synthetic.csv" for name in ("villages", "frame"))


@pytest.fixture(scope="module")
def in_clusters():
    return strataplan.design(
        VILLAGES,
        variables=[{"name": "vaccinated", "proportion": 0.5, "icc": 0.05}],
        stratify_by="region",
        clusters={"size": "households", "take": 10, "count": 4},
        id="village",
        selection={"seed": "1", "reserves": 1},
    )


def test_a_draw_of_clusters_does_not_call_them_units(in_clusters):
    drawn = strataplan.draw(VILLAGES, in_clusters, selection={"seed": "1"})
    assert "120 of 46,633 units in 12 clusters in 3 strata." in str(drawn)


def test_a_draw_within_clusters_counts_those_that_were_listed(in_clusters):
    sample = in_clusters.tables["sample"]
    listing = [
        {"village": village, "household": number}
        for village, size in zip(sample["id"], sample["cluster_size"], strict=True)
        for number in range(int(size))
    ]
    drawn = strataplan.draw(listing, in_clusters, within="village", id="household")
    assert f"120 of {len(listing):,} units in 12 clusters." in str(drawn)


def tables(answer):
    return [[re.split(" {2,}", line) for line in block.splitlines()] for block in str(answer).split("\n\n")[:-1]]


def test_each_target_is_shown_in_the_measure_that_it_was_given_in():
    precision = [{"domain": "region", "margin_of_error": 900}, {"cv": 0.07}]
    plan = strataplan.design(FIRMS, variables="staff", domains="region", precision=precision)
    headings, *rows = tables(plan)[1]
    limits = [(row[headings.index("target margin")], row[headings.index("target CV")]) for row in rows]
    assert limits == [("–", "7%"), *[("900", "–")] * 3]


def test_columns_that_say_nothing_are_left_out(in_clusters):
    strata, estimates = (table[0] for table in tables(in_clusters))
    assert {"continuous", "bound", "target CV"}.isdisjoint([*strata, *estimates])
