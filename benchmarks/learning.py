"""Learning from a history: its share of a design's time, and what its designs deliver on public data."""

import csv
import subprocess
import warnings
from dataclasses import replace
from functools import partial
from itertools import product

import numpy as np

import strataplan
from benchmarks.designing import Firms, designed
from benchmarks.measure import best_of, header, row, seconds
from strataplan.frames.estimates.learning import Predictors, learn
from strataplan.operations.environment import UNLIMITED

OUTCOMES = [f"y{number}" for number in range(5)]
# R's package and data set, the variable as an R expression, the predictors with the one to cut by first, and the CV.
PUBLIC = (
    ("survey", "election", "Bush", ["votes"], 0.02),
    ("survey", "election", "Nader", ["votes"], 0.06),
    ("AER", "NMES1988", "visits", ["chronic", "age", "health"], 0.05),
    ("AER", "CreditCard", "expenditure", ["income"], 0.08),
    ("AER", "HealthInsurance", "insurance == 'no'", ["age", "education", "married"], 0.1),
    ("AER", "CPSSW8", "earnings", ["age", "education", "gender"], 0.03),
    ("carData", "SLID", "wages", ["age", "education", "sex"], 0.02),
    ("modeldata", "ames", "Sale_Price", ["Gr_Liv_Area", "Neighborhood"], 0.015),
    ("modeldata", "credit_data", "Assets", ["Income", "Home"], 0.08),
    ("modeldata", "Sacramento", "price", ["sqft", "type"], 0.03),
    ("ggplot2", "txhousing", "volume", ["listings"], 0.03),
    ("ggplot2", "diamonds", "price", ["carat", "clarity"], 0.015),
)


def with_outcomes(count, regions, seed):
    """Synthetic firms with five survey variables: three amounts, one that is mostly 0, and a yes or no."""
    firms, random = Firms(count, regions, seed), np.random.default_rng(seed + 10)
    turnover, region = firms.units.numbers["turnover"], firms.units.labels["region"].codes
    values = [turnover**power * (1 + region % 5 / 4) * random.lognormal(0, 0.4, count) for power in (1, 0.8, 0.6, 1)]
    values[3] *= random.random(count) < 0.4
    values.append(1.0 * (turnover * random.lognormal(0, 1, count) > 200))
    firms.units = replace(firms.units, numbers={"turnover": turnover, **dict(zip(OUTCOMES, values, strict=True))})
    return firms


def learning(units=1_000_000, records=10_000):
    """Any residual variances slow the search for cuts, so a design is timed with stated ones too."""
    header("5 variables, 1,000,000 units", "Known values", "With `residuals`", "With `history`", "Of which, learning")
    for label, regions in (("One cell, 6 strata", 1), ("20 cells, 6 strata each", 20)):
        frame, history, cells = with_outcomes(units, regions, 0), with_outcomes(records, regions, 1), ["region"]
        request = {"variables": OUTCOMES, "cut_by": ["turnover"], "strata_count": 6, "stratify_by": cells}
        request["precision"] = [{"cv": 0.01}]
        residuals = {name: {"sd": 0.1, "power": 1} for name in OUTCOMES}
        plain = Firms(units, regions)
        runs = (
            partial(designed, frame, request),
            partial(designed, frame, request | {"residuals": residuals}),
            partial(designed, plain, request | {"history": history}),
            partial(
                learn, plain.units, history.units, OUTCOMES, Predictors(["turnover"], cells), None, None, UNLIMITED
            ),
        )
        row(label, *(seconds(best_of(2, run)[0]) for run in runs))


def from_r(package, name, variable, predictors, most=6000):
    """The complete rows, thinned evenly, with the variable as `y`."""
    script = (
        f"data({name}, package = '{package}'); d <- get('{name}'); d$y <- as.numeric(with(d, {variable}));"
        f"write.csv(na.omit(d[c{(*predictors, 'y')}]), row.names = FALSE)"
    )
    headings, *rows = csv.reader(subprocess.check_output(["Rscript", "-e", script], text=True).splitlines())
    columns = np.array(rows[:: -(-len(rows) // most)]).T
    return {
        name: own.astype(float) if own[0][0].isdigit() else own for name, own in zip(headings, columns, strict=True)
    }


def _design(frame, cv, **more):
    request = {"variables": ["y"], "cut_by": list(frame)[:1], "strata_count": 5, "precision": [{"cv": cv}], **more}
    return strataplan.design(frame, assignments=True, **request).document


def _delivered(plan, assignments, y):
    """The plan's true CV, and its sample."""
    variance = 0
    for stratum in plan["strata"]:
        count, sample = stratum["population"], stratum["sample_size"]
        if sample < count:
            variance += count * (count / sample - 1) * y[assignments == stratum["id"]].var(ddof=1)
    return variance**0.5 / y.sum(), plan["totals"]["sample_size"]


def designed_from(records, past, present, cv, ideal, seed, assurance):
    """The history is a Poisson sample of the past frame, which for odd seeds favours large units."""
    predictors = [name for name in present if name != "y"]
    size = np.sqrt(past[predictors[0]] / past[predictors[0]].mean()) * (seed % 2) + 0.1
    chance = np.minimum(records * size / size.sum(), 1)
    drawn = np.random.default_rng(seed).random(len(size)) < chance
    history = {name: values[drawn].tolist() for name, values in (past | {"weight": 1 / chance}).items()}
    frame = {name: present[name] for name in predictors}
    plan = _design(frame, cv, history=history, predictors=predictors, assurance=assurance)
    return _delivered(plan, np.array(plan["assignments"]), present["y"])


def summarised_from(records, past, present, cv, ideal, seed, assurance):
    """The pilot has so many records from each stratum of the ideal design."""
    assignments, random = np.array(ideal["assignments"]), np.random.default_rng(seed)
    members = [random.permutation(np.flatnonzero(assignments == stratum["id"])) for stratum in ideal["strata"]]
    pilot = [
        {"stratum": str(assignments[unit]), "y": float(present["y"][unit]), "size": len(units)}
        for units in members
        for unit in units[:records]
    ]
    summary = strataplan.summarise(pilot, stratify_by="stratum", variables="y", population="size", assurance=assurance)
    plan = strataplan.allocate("bethel", summary.document["strata"], precision=[{"cv": cv}])
    return _delivered(plan.document, assignments, present["y"])


SOURCES = {
    "`history` of 60": partial(designed_from, 60),
    "`history` of 300": partial(designed_from, 300),
    "`summarise`, 10 a stratum": partial(summarised_from, 10),
}


def delivery(tasks=None, pilots=20):
    """Needs R with the packages of `PUBLIC`. A task is a past and a present frame, and a CV."""
    tasks = tasks or [(frame := from_r(*source), frame, cv) for *source, cv in PUBLIC]
    header("Source", "`assurance`", "Delivered ÷ target", "10% to 90%", "Worst task", "Met", "Sample ÷ ideal")
    with warnings.catch_warnings(action="ignore"):
        tasks = [(past, present, cv, _design(present, cv)) for past, present, cv in tasks]
        wanted = [[(cv, ideal["totals"]["sample_size"])] for *_, cv, ideal in tasks]
        for (label, trial), assurance in product(SOURCES.items(), (None, 0.9)):
            trials = np.array([[trial(*task, seed, assurance) for seed in range(pilots)] for task in tasks])
            errors, samples = np.moveaxis(trials / wanted, 2, 0)
            low, median, high = np.quantile(errors, [0.1, 0.5, 0.9])
            figures = f"{median:.2f}", f"{low:.2f} to {high:.2f}", f"{np.median(errors, axis=1).max():.2f}"
            row(label, assurance or "none", *figures, f"{np.mean(errors <= 1):.0%}", f"{np.median(samples):.2f}")
