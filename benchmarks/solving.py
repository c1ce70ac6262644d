"""The solvers and methods, with no server."""

import statistics
import tracemalloc

import numpy as np

from benchmarks import synthetic
from benchmarks.measure import best_of, header, row, seconds
from strataplan.methods.registry import METHODS
from strataplan.methods.steps.allocate import allocate
from strataplan.model.arrays import sparse
from strataplan.model.limits import Limits
from strataplan.operations import OPERATIONS, Inputs, Scope, run
from strataplan.schemas.build import build_request
from strataplan.solvers import shape
from strataplan.solvers.continuous import conic, interior
from strataplan.solvers.programme import Programme

SHAPES = ((300, 200, 0.05), (300, 200, 0.5), (1000, 2000, 0.05), (1000, 2000, 0.5), (10_000, 200, 0.15, 0, 0.02))


def request_for(method, document):
    return build_request(OPERATIONS[method].load(document, Limits()), Limits())


def timed(method, document, repeats=3):
    request = request_for(method, document)
    return best_of(repeats, lambda: allocate(METHODS[method], request))


def sparse_programme(survey):
    request = request_for("bethel", survey)
    design, rows = request.design, sparse(request.precision.relative())
    return Programme(rows, np.ones(rows.shape[0]), request.model.census, design.unit_cost, design.lower, design.upper)


def cvxpy_time(programme, repeats=1):
    """One solve of the scaled model, without the import or the repair."""
    import cvxpy  # noqa: F401, PLC0415

    even = np.sqrt(programme.limits @ programme.rows / programme.cost)
    guess = shape.to_limits(even, programme.rows, programme.limits, programme.census, programme.lower, programme.upper)
    return best_of(repeats, lambda: conic.solve(programme, guess.sizes))


def label(strata, variables, density, *_):
    return f"{strata:,} × {variables:,}, {density:.0%} dense"


def continuous():
    header("Strata × variables", "Native", "cvxpy", "Ratio", "Certified gap", "Costs differ by")
    for size in SHAPES:
        programme = sparse_programme(synthetic.business_survey(*size))
        native, found = best_of(7, lambda programme=programme: interior.least_cost(programme))
        other, answer = cvxpy_time(programme, 5 if size[0] < 1000 else 1)
        difference = abs(programme.cost @ answer.sizes / found.objective - 1)
        row(
            label(*size),
            seconds(native),
            seconds(other),
            f"{other / native:.0f}×",
            f"{found.gap:.0e}",
            f"{difference:.0e}",
        )


def whole():
    header("Strata × variables", "Time", "Rounded up", "Cost", "Lower bound", "Gap")
    for size in ((39, 14, 0.5), *SHAPES):
        time, found = timed("bethel", synthetic.business_survey(*size), 1)
        solution = found.solution
        costs = (found.request.design.cost(np.ceil(solution.continuous)), solution.objective, solution.lower_bound)
        row(label(*size), seconds(time), *(f"{cost:,.0f}" for cost in costs), f"{solution.gap:.2%}")


def proofs():
    header("20 strata, costs not whole", "Proved", "Median time", "Longest", "Largest gap")
    for method, variables in (("optimum", 1), ("bethel", 4), ("bethel", 14), ("minimax", 4)):
        runs = []
        for seed in range(20):
            survey = synthetic.business_survey(20, variables, 0.7, seed)
            for stratum, cost in zip(survey["strata"], np.random.default_rng(seed).uniform(1, 10, 20), strict=True):
                stratum["cost"] = float(cost)
            runs.append(timed(method, survey | ({"budget": 3000} if method == "minimax" else {}), 1))
        times, gaps = [time for time, _ in runs], [found.solution.gap for _, found in runs]
        proved = f"{gaps.count(0)} of {len(runs)}"
        row(
            f"`{method}`, variables: {variables}",
            proved,
            seconds(statistics.median(times)),
            seconds(max(times)),
            f"{max(gaps):.3%}",
        )


def single():
    header("Method and target", "10,000 strata", "100,000 strata", "Time ratio", "Memory ratio")
    surveys = {strata: synthetic.one_variable(strata) for strata in (10_000, 100_000)}
    for method, goal, per_stratum in (
        ("proportional", "sample_size", 50),
        ("neyman", "sample_size", 5),
        ("neyman", "sample_size", 10_000),
        ("optimum", "budget", 500),
        ("optimum", "precision", 0.1),
        ("take-all", "budget", 50_000),
    ):
        times, peaks = [], []
        for strata, survey in surveys.items():
            amount = [{"cv": per_stratum / strata**0.5}] if goal == "precision" else per_stratum * strata
            request = request_for(method, survey | {goal: amount})
            times.append(best_of(5, lambda request=request, method=method: allocate(METHODS[method], request))[0])
            tracemalloc.start()
            allocate(METHODS[method], request)
            peaks.append(tracemalloc.get_traced_memory()[1])
            tracemalloc.stop()
        target = "a CV" if goal == "precision" else f"`{goal}` of {per_stratum:,} a stratum"
        row(f"`{method}`, {target}", *map(seconds, times), f"{times[1] / times[0]:.1f}", f"{peaks[1] / peaks[0]:.1f}")


def others():
    header("Problem", "Time", "Gap")
    wide = synthetic.business_survey(1000, 2000, 0.5)
    spent = {"strata": wide["strata"], "budget": 20_000}
    tall = synthetic.business_survey(10_000, 10, 1)
    areas = synthetic.with_domains(tall, 1000)
    national = areas | {"precision": [*areas["precision"], {"cv": 0.004}]}
    crossed = synthetic.with_crossing_domains(tall, 500)
    for name, method, document in (
        ("1,000 × 2,000", "extended-neyman", spent),
        ("1,000 × 2,000", "percentile", wide),
        ("1,000 × 2,000", "chatterjee", spent),
        ("1,000 × 2,000", "minimax", wide | spent),
        ("10,000 strata, 1,000 domains, 10 variables", "bethel", areas),
        ("the same with binding national targets", "bethel", national),
        ("the same with two crossing types of 500 domains", "bethel", crossed),
    ):
        time, found = timed(method, document, 1)
        row(f"`{method}`, {name}", seconds(time), "–" if found.solution.gap is None else f"{found.solution.gap:.2%}")
    for units in (100_000, 1_000_000):
        request = {
            "units": synthetic.frame(units),
            "stratify_by": ["region", "size"],
            "variables": ["staff", "turnover"],
        }
        time, _ = best_of(1, lambda request=request: run(OPERATIONS["summarise"], Inputs(request), Scope()))
        row(f"A frame summary of {units:,} records", seconds(time), "–")
