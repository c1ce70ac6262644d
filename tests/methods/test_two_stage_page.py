"""The commands of docs/two-stage.md and docs/clusters.md."""

import csv
import json
from collections import Counter

from pytest import approx

from tests.support.docs import run_commands


def rows(path):
    return list(csv.DictReader(path.read_text("utf-8-sig").splitlines()))


def test_a_table_of_strata_gets_its_clusters_and_takes(server, tmp_path):
    run_commands("docs/two-stage.md", server, tmp_path)
    plan = json.loads((tmp_path / "plan.json").read_bytes())
    assert plan["warnings"] == []
    assert plan["estimates"][0]["cv"] <= 0.05
    assert all(stratum["take"] > 1 for stratum in plan["strata"])


def test_the_cluster_job_draws_what_it_planned_with_both_stages_weights(server, tmp_path):
    run_commands("docs/clusters.md", server, tmp_path)
    plan, households = json.loads((tmp_path / "plan.json").read_bytes()), rows(tmp_path / "households.csv")
    takes = {village["id"]: village["take"] for village in plan["sample"]}
    assert Counter(household["village"] for household in households) == takes
    assert sum(float(household["weight"]) for household in households) == approx(plan["totals"]["population"], rel=0.03)
    assert sum(float(firm["weight"]) for firm in rows(tmp_path / "firms.csv")) == approx(600)
