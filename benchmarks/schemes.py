"""Designs for a draw by size beside simple ones, and simulations of their draws, on synthetic frames already read."""

from benchmarks.designing import NAMES, Firms, designed
from benchmarks.measure import best_of, header, row, seconds
from strataplan.operations import Inputs, Scope, run
from strataplan.operations.environment import UNLIMITED
from strataplan.operations.verify import VERIFY

BY_SIZE = {"method": "pareto", "size": "staff", "seed": "1"}
CELLS = {"stratify_by": ["region"], "precision": [{"cv": 0.005}]}


def by_size():
    frame = Firms(1_000_000, 200)
    header("1,000,000 units in 200 strata, with the draw", "Simple", "By size", "Ratio", "Gap by size")
    for label, request in (
        ("One variable", CELLS | {"variables": NAMES[:1]}),
        (
            "Three, with a target in each stratum",
            {"variables": NAMES, "domains": ["region"], "precision": [{"cv": 0.005}, {"domain": "region", "cv": 0.1}]},
        ),
    ):
        (simple, _), (sized, document) = (
            best_of(2, lambda asked=request | {"selection": how}: designed(frame, asked))
            for how in ({"seed": "1"}, BY_SIZE)
        )
        row(label, seconds(simple), seconds(sized), f"{sized / simple:.1f}", f"{document['diagnostics']['gap']:.2%}")


def replicates():
    frame = Firms(100_000, 20)
    header("1,000 replicates on 100,000 units", "Sample", "Time", "Simulated ÷ stated error")
    for how in ({"method": "simple"}, BY_SIZE, BY_SIZE | {"method": "systematic"}):
        survey = {"variables": NAMES[:1], "residuals": {"turnover": {"sd": 0.3, "power": 1}}, "selection": how}
        design = designed(frame, survey | {"stratify_by": ["region"], "sample_size": 3000})
        request = {"units": frame, "strata": design["strata"].rows(), "replicates": 1000, **survey}
        took, outcome = best_of(1, lambda asked=request: run(VERIFY, Inputs(asked), Scope(UNLIMITED)))
        (estimate,) = outcome.document["estimates"]
        row(
            f"`{how['method']}`",
            "3,000",
            seconds(took),
            f"{estimate['simulated_standard_error'] / estimate['standard_error']:.2f}",
        )
