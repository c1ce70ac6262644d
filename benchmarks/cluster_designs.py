"""Designs for synthetic lists of villages, with a free take: their time, memory and gap."""

from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

import numpy as np
import orjson

from benchmarks.measure import best_of, header, own_peak, row, seconds
from strataplan.operations import Inputs, Scope, run
from strataplan.operations.design import DESIGN
from strataplan.operations.environment import UNLIMITED

GUESSES = 10
NATIONAL = [{"margin_of_error": 0.005}]
REGIONAL = [*NATIONAL, {"domain": "region", "margin_of_error": 0.02}]
# The label, the clusters, the strata and the goal.
CASES = (
    ("National limits", 3_000, 10, {"precision": [{"margin_of_error": 0.02}]}),
    ("National limits", 100_000, 100, {"precision": NATIONAL}),
    ("And limits in 10 regions", 100_000, 100, {"precision": REGIONAL}),
    ("Those, and a budget", 100_000, 100, {"precision": REGIONAL, "budget": 200_000}),
    ("A budget alone", 100_000, 100, {"budget": 200_000}),
    ("National limits", 100_000, 1, {"precision": NATIONAL}),
    ("National limits", 100_000, 2_000, {"precision": NATIONAL}),
)


def villages(count, strata):
    """A CSV file. Sizes are lognormal with a CV of 180%, and each guess differs by stratum and by village."""
    random = np.random.default_rng(0)
    shares = random.lognormal(0, 0.5, strata)
    stratum = random.choice(strata, count, p=shares / shares.sum())
    households = np.ceil(random.lognormal(4.5, 1.2, count))
    logits = random.normal(0, 1, (GUESSES, strata))[:, stratum] + random.normal(0, 0.2, (GUESSES, count))
    columns = np.vstack([np.arange(count), stratum, stratum % 10, households, 1 / (1 + np.exp(-logits))])
    lines = [",".join(["village", "stratum", "region", "households", *(f"p{j}" for j in range(GUESSES))])]
    lines += (("%d," * 4 + ",".join(["%.3f"] * GUESSES)) % tuple(cells) for cells in columns.T.tolist())
    return "\n".join(lines).encode()


def measured(count, strata, goal):
    request = goal | {
        "variables": [{"name": f"y{j}", "proportion": f"p{j}", "icc": 0.02 * (j + 1)} for j in range(GUESSES)],
        "domains": ["region"],
        "stratify_by": ["stratum"],
        "response_rate": 0.9,
        "clusters": {"size": "households", "cost": 25},
        "id": "village",
        "selection": {"seed": "1", "reserves": 2},
    }
    inputs = Inputs(orjson.dumps(request), {"units": villages(count, strata)})
    took, answer = best_of(1, lambda: run(DESIGN, inputs, Scope(UNLIMITED)))
    return answer.document["totals"]["sampled_clusters"], answer.document["diagnostics"], took, own_peak()


def clusters():
    header("Goal, for 10 guesses", "Clusters", "Strata", "Drawn", "Status", "Gap", "Time", "Peak memory")
    for label, count, strata, goal in CASES:
        # A process each, so that the peaks are their own.
        with ProcessPoolExecutor(1, get_context("spawn")) as pool:
            drawn, diagnostics, took, peak = pool.submit(measured, count, strata, goal).result()
        proof = diagnostics["status"], f"{diagnostics['gap']:.3%}"
        row(label, f"{count:,}", f"{strata:,}", f"{drawn:,}", *proof, seconds(took), f"{peak:.0f} MiB")
