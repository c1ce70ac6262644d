"""Designs for synthetic frames: their time and memory, and what they promise against what they deliver."""

from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

import numpy as np

from benchmarks.measure import best_of, header, own_peak, row, seconds
from strataplan.frames.units import Units
from strataplan.model.design import Labels
from strataplan.operations import Inputs, Scope, run
from strataplan.operations.design import DESIGN
from strataplan.operations.environment import UNLIMITED
from strataplan.schemas.units import UnitSource

NAMES = ["turnover", "staff", "exports"]
ONE_COLUMN = {"variables": ["turnover"], "cut_by": ["turnover"]}
BOXES = {"variables": NAMES, "cut_by": NAMES}
REGIONAL = {"domains": ["region"], "precision": [{"cv": 0.01}, {"domain": "region", "cv": 0.05}]}
# The label, the units, the cells and the request.
CASES = (
    ("One column, 8 strata", 3_000, 1, ONE_COLUMN | {"strata_count": 8, "precision": [{"cv": 0.01}]}),
    ("One column, 6 strata", 1_000_000, 1, ONE_COLUMN | {"strata_count": 6, "precision": [{"cv": 0.01}]}),
    ("One column, 20 strata", 1_000_000, 1, ONE_COLUMN | {"strata_count": 20, "precision": [{"cv": 0.002}]}),
    ("3 columns and variables, 15 strata", 3_000, 1, BOXES | {"strata_count": 15, "precision": [{"cv": 0.02}]}),
    ("3 columns and variables, 4 strata a cell", 3_000, 7, BOXES | REGIONAL | {"strata_count": 4}),
    ("3 columns and variables, 6 strata a cell", 100_000, 20, BOXES | REGIONAL | {"strata_count": 6}),
    ("3 columns and variables, 6 strata a cell", 1_000_000, 200, BOXES | REGIONAL | {"strata_count": 6}),
)
# From one year to the next, a unit's value moves by a lognormal factor with this sd.
DRIFT = 0.3
PROMISED_CV = 0.03


class Firms(UnitSource):
    """A synthetic frame, already read: three skewed columns that go with a firm's size, and regions of unequal size."""

    def __init__(self, count, regions=1, seed=0):
        random = np.random.default_rng(seed)
        size, shares = random.normal(size=count), random.lognormal(0, 0.7, regions)
        numbers = {
            "turnover": np.exp(5 + 1.4 * size + random.normal(0, 0.6, count)),
            "staff": np.ceil(np.exp(1 + size + random.normal(0, 0.5, count))),
            "exports": np.exp(3 + size + random.normal(0, 1, count)),
        }
        region = Labels([*map(str, range(regions))], random.choice(regions, count, p=shares / shares.sum()))
        self.units = Units(count, numbers, {"region": region})

    def read(self, columns, limits):
        return self.units

    def headings(self):
        return []

    def own_columns(self, rows):
        return []


def designed(frame, request):
    return run(DESIGN, Inputs({"units": frame, **request}), Scope(UNLIMITED)).document


def measured(units, cells, request):
    frame = Firms(units, cells)
    took, document = best_of(1, lambda: designed(frame, request))
    peak = own_peak()
    return document["totals"]["sample_size"], document["diagnostics"], took, peak


def designs():
    header("Design, without reading", "Units", "Cells", "Sample", "Status", "Gap", "Time", "Peak memory")
    for label, units, cells, request in CASES:
        # A process each, so that the peaks are their own.
        with ProcessPoolExecutor(1, get_context("spawn")) as pool:
            sample, found, took, peak = pool.submit(measured, units, cells, request).result()
        gap = "" if found["gap"] is None else f"{found['gap']:.2%}"
        row(label, f"{units:,}", cells, f"{sample:,}", found["status"], gap, seconds(took), f"{peak:.0f} MiB")


def delivered(request, units=2_000, years=200, seed=0):
    """The sample, and the worst CV that it promises and that it gives on the survey's values, over many such years."""
    frame, random = Firms(units, seed=seed), np.random.default_rng(seed + 1)
    document = designed(frame, request | {"precision": [{"cv": PROMISED_CV}], "assignments": True})
    assignments, spread = np.array(document["assignments"]), np.log1p(DRIFT**2) ** 0.5
    squares = []
    for name in request["variables"]:
        survey = frame.units.numbers[name] * random.lognormal(-(spread**2) / 2, spread, (years, units))
        variance = np.zeros(years)
        for stratum in document["strata"]:
            count, size = stratum["population"], stratum["sample_size"]
            if size < count:
                variance += count * (count / size - 1) * survey[:, assignments == stratum["id"]].var(axis=1, ddof=1)
        squares.append(np.mean(variance / survey.sum(axis=1) ** 2))
    return document["totals"]["sample_size"], max(own["cv"] for own in document["estimates"]), max(squares) ** 0.5


def honesty():
    header("Cut by", "Residuals", "Sample", "Promised CV", "Delivered CV")
    for label, request in (
        ("One column, 6 strata", ONE_COLUMN | {"strata_count": 6}),
        ("Three columns, 12 strata", BOXES | {"strata_count": 12}),
    ):
        for sd in (None, DRIFT):
            residuals = {} if sd is None else {name: {"sd": sd, "power": 1} for name in request["variables"]}
            sample, promised, found = delivered(request | {"residuals": residuals})
            row(label, "none" if sd is None else f"sd {sd}", sample, f"{promised:.1%}", f"{found:.1%}")

    header("`min_population`", "Sample", "Promised CV", "CV on a new frame")
    for least in (2, 20, 60):
        figures = np.mean([on_a_new_frame(least, seed) for seed in range(4)], axis=0)
        row(least, f"{figures[0]:.0f}", f"{figures[1]:.1%}", f"{figures[2]:.1%}")


def on_a_new_frame(min_population, seed, units=1_000):
    """Boxes are fitted on two columns for a third. Their rules and sampling fractions then serve other firms."""
    request = {"variables": ["exports"], "cut_by": ["turnover", "staff"], "strata_count": 12}
    document = designed(
        Firms(units, seed=seed), request | {"min_population": min_population, "precision": [{"cv": 0.1}]}
    )
    # So many that each box's own spread is known.
    others, variance = Firms(200 * units, seed=seed + 100).units.numbers, 0
    for stratum in document["strata"]:
        inside = np.logical_and.reduce(
            [
                (others[name] > band.get("above", -np.inf)) & (others[name] <= band.get("up_to", np.inf))
                for name, band in stratum["rule"].items()
            ]
        )
        if inside.sum() > 1:
            variance += inside.mean() * units * (stratum["weight"] - 1) * others["exports"][inside].var(ddof=1)
    cv = variance**0.5 / (units * others["exports"].mean())
    return document["totals"]["sample_size"], next(iter(document["estimates"]))["cv"], cv
