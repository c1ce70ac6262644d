"""The standard errors that R's survey package takes from the sample file, against those of repeated draws."""

import subprocess

import numpy as np
import pyarrow

from benchmarks import synthetic
from benchmarks.drawing import ReadFrame
from benchmarks.measure import header, row
from strataplan.frames.units import Units
from strataplan.model.design import Labels
from strataplan.operations import Inputs, Scope, run
from strataplan.operations.draw import DRAW

DRAWS, DRAWS_IN_R = 2000, 100
IN_R = """suppressMessages(library(survey))
files <- read.csv("stdin")
cat(sqrt(mean(sapply(split(files, files$draw), function(drawn) SE(svytotal(~turnover, svydesign(
  ids = ~variance_unit, strata = ~variance_stratum, fpc = ~variance_fraction, weights = ~weight, pps = "brewer",
  data = drawn)))^2))))"""
VARIANCE_COLUMNS = ("variance_stratum", "variance_unit", "variance_fraction", "weight")
LABELS = {"region", "size", *VARIANCE_COLUMNS[:2]}


def phase(count, by=("region",), **selection):
    return {"sample_size": count, "stratify_by": [*by] or None, "selection": selection}


PHASES = {
    "`simple`": [phase(200)],
    "`systematic` by size": [phase(200, method="systematic", size="staff")],
    "The same, sorted by size": [phase(200, method="systematic", size="staff", sort_by=["staff"])],
    "`sequential-poisson`": [phase(200, method="sequential-poisson", size="staff")],
    "`pareto`": [phase(200, method="pareto", size="staff")],
    "`pareto`, then a subsample in the same strata": [phase(300, method="pareto", size="staff"), phase(100)],
    "`simple`, then a subsample of all": [phase(300), phase(400, ())],
    "`simple`, then a subsample in other strata": [phase(300), phase(100, ["size"])],
}


def drawn(frame, phases, seed):
    """The last phase's sample file, as columns."""
    for number, asked in enumerate(phases):
        units = Units(
            len(frame["id"]),
            numbers={name: frame[name] for name in frame.keys() & {"staff", "weight"}},
            labels={name: Labels.of(frame[name].astype(str).tolist()) for name in frame.keys() & LABELS},
            ids={"id": pyarrow.array(frame["id"]).cast("large_string")},
        )
        selection = asked["selection"] | {"seed": f"{seed}/{number}", "weight": "weight" if number else None}
        answer = run(DRAW, Inputs(asked | {"units": ReadFrame(units), "id": "id", "selection": selection}), Scope())
        rows, entries = answer.exhibits["drawn"].rows["sample"], answer.document["sample"].columns
        frame = {name: values[rows] for name, values in frame.items()} | {n: entries[n] for n in VARIANCE_COLUMNS}
    return frame


def standard_errors(firms=None):
    firms = firms or synthetic.frame(3000)
    frame = {name: np.array([firm[name] for firm in firms]) for name in firms[0]} | {"id": np.arange(len(firms))}
    frame["staff"] = frame["staff"].astype(float)
    header("Draw", "Units", "Certain", "R's standard error ÷ the simulated one")
    for name, phases in PHASES.items():
        samples = [drawn(frame, phases, seed) for seed in range(DRAWS)]
        errors = np.array([sample["weight"] @ sample["turnover"] for sample in samples]) - frame["turnover"].sum()
        headings = ("turnover", *VARIANCE_COLUMNS)
        lines = [",".join(("draw", *headings))]
        for at, sample in enumerate(samples[:DRAWS_IN_R]):
            lines += (",".join(map(str, (at, *cells))) for cells in zip(*map(sample.get, headings), strict=True))
        in_r = float(subprocess.check_output(["Rscript", "-e", IN_R], input="\n".join(lines) + "\n", text=True))
        weights = samples[0]["weight"]
        row(name, len(weights), np.count_nonzero(weights == 1), f"{in_r / np.sqrt(np.mean(errors**2)):.2f}")
