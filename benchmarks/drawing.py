"""Drawing from large synthetic frames, without the reading: placing the units, hashing their ids, and picking."""

from concurrent.futures import ProcessPoolExecutor
from itertools import pairwise, product
from multiprocessing import get_context

import numpy as np
import pyarrow

from benchmarks.measure import best_of, header, own_peak, row, seconds
from strataplan.frames.units import Units
from strataplan.model.design import Labels
from strataplan.operations import Inputs, Scope, run
from strataplan.operations.draw import DRAW
from strataplan.operations.environment import UNLIMITED
from strataplan.schemas.units import UnitSource

REGIONS, BANDS = 30, 10
SELECTIONS = {
    "`simple`, with reserves": {"seed": "2027", "reserves": 5},
    "`simple`, from permanent numbers": {"random_number": "prn", "start": 0.4},
    "`systematic`, sorted by two columns": {"seed": "2027", "method": "systematic", "sort_by": ["region", "staff"]},
    "`pareto`": {"seed": "2027", "method": "pareto", "size": "turnover"},
}


class ReadFrame(UnitSource):
    def __init__(self, units):
        self.units = units

    def read(self, columns, limits):
        return self.units

    def headings(self):
        return []

    def own_columns(self, rows):
        return []


def uniform_frame(count):
    random = np.random.default_rng(0)
    return Units(
        count,
        numbers={name: random.random(count) for name in ("staff", "turnover", "prn")},
        labels={"region": Labels([*map(str, range(REGIONS))], random.integers(REGIONS, size=count))},
        ids={"firm": pyarrow.array(10**11 + random.permutation(count)).cast("large_string")},
    )


def strata(units):
    """Every region is cut by two columns, and one unit in a hundred is drawn."""
    bands = [{"above": low, "up_to": high} for low, high in pairwise(np.linspace(0, 1, BANDS + 1).tolist())]
    boxes = list(product(range(REGIONS), bands, bands))
    return [
        {"id": h, "sample_size": units // 100 // len(boxes), "rule": {"region": {"is": r}, "staff": a, "turnover": b}}
        for h, (r, a, b) in enumerate(boxes)
    ]


def measured(units, selection):
    request = {"units": ReadFrame(uniform_frame(units)), "id": "firm", "strata": strata(units), "selection": selection}
    took, _ = best_of(1, lambda: run(DRAW, Inputs(request), Scope(UNLIMITED)))
    return took, own_peak()


def drawing():
    header(
        f"{REGIONS * BANDS**2:,} strata by rules", "1,000,000 units", "10,000,000 units", "Time ratio", "Peak memory"
    )
    # A process for each draw, so that each peak is its own. It counts the frame's columns too.
    with ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1) as fresh:
        for name, selection in SELECTIONS.items():
            (small, _), (large, peak) = (fresh.submit(measured, units, selection).result() for units in (10**6, 10**7))
            row(name, seconds(small), seconds(large), f"{large / small:.1f}", f"{peak:,.0f} MiB")
