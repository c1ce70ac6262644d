"""Digests of draws from a synthetic frame, as release 1.1.0 gave them. Surveys in the field rest on these."""

from hashlib import sha256

import pytest

from tests.support.api import answer, table

FRAME = table(
    firm=[f"f{k}" for k in range(600)],
    region=["abcd"[k * k % 7 % 4] for k in range(600)],
    staff=[(1 + k * 37 % 11) ** (1 + k % 4) / 10 for k in range(600)],
    trade=[None if k % 13 == 0 else "xYz"[k % 3] for k in range(600)],
    prn=[k * 61 % 97 / 97 for k in range(600)],
    done=[k % 41 == 0 for k in range(600)],
)
PLAN = {"id": "firm", "stratify_by": ["region"], "strata": table(id=["c", "a", "b"], sample_size=[9, 60, 25])}
PINNED = [
    ({"reserves": 3}, "77a61b7c2d71"),
    ({"random_number": "prn", "start": 0.95, "reserves": 2}, "490f98a7b085"),
    ({"already_selected": "done", "weight": "staff", "reserves": 1}, "fc762e6650ff"),
    ({"method": "systematic"}, "d352d86e111f"),
    ({"method": "systematic", "sort_by": ["trade", "staff"]}, "d4c9b836861b"),
    ({"method": "systematic", "sort_by": ["firm"], "size": "staff", "start": 0.5}, "62509be908cc"),
    ({"method": "systematic", "sort_by": ["trade"], "size": "staff", "random_number": "prn"}, "f6d92c40c6b6"),
    ({"method": "sequential-poisson", "size": "staff", "start": 0.3}, "6f6f0a7fe25a"),
    ({"method": "sequential-poisson", "size": "staff", "random_number": "prn"}, "1e12ffd19a9f"),
    ({"method": "pareto", "size": "staff", "weight": "staff"}, "bb7ca09f5743"),
    ({"method": "pareto", "size": "staff", "random_number": "prn"}, "5e55ead4f3ee"),
]


def digest(selection):
    drawn = answer("draw", {"units": FRAME, **PLAN, "selection": {"seed": "pinned", **selection}})
    fields = "id", "stratum", "probability", "weight", "certainty"
    entries = [[entry[field] for field in fields] for entry in drawn["sample"] + drawn["reserves"]]
    return sha256(repr(entries).encode()).hexdigest()[:12]


@pytest.mark.parametrize(("selection", "released"), PINNED)
def test_no_draw_ever_changes(selection, released):
    assert digest(selection) == released
