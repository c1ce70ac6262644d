"""Build and rank Kim's candidate stratifications."""

from typing import Any

import numpy as np

from strataplan.frames.candidates import stratify
from strataplan.methods.generalized_variance import GENERALIZED_VARIANCE
from strataplan.methods.steps import examples
from strataplan.model.results import Notice
from strataplan.operations.allocate import ALLOCATIONS
from strataplan.operations.operation import Operation, Scope
from strataplan.schemas import dump, frames
from strataplan.schemas.answer import Outcome
from strataplan.schemas.build import terms_of
from strataplan.schemas.responses.frames import StratificationSchema


def _answer(loaded: dict[str, Any], scope: Scope) -> Outcome:
    own, limits = loaded.get("candidates", ()), scope.limits
    built = 2 * len(loaded["variables"]) + len(own)
    limits.check("max_points", built, "/variables")
    names, units = loaded["variables"], frames.read_units(loaded, limits)
    limits.check("max_cells", built * units.count, "/units")
    goal = {name: loaded[name] for name in ("sample_size", "options") if name in loaded}
    ALLOCATIONS[GENERALIZED_VARIANCE.name].load({"strata": [{"population": 1}], **goal}, limits)
    ranked, placed = stratify(units, names, loaded["strata_count"], own, terms_of(loaded, limits))
    missing = {name: int(np.isnan(units.numbers[name]).sum()) for name in names}
    notices = [] if isinstance(best := ranked[0].outcome, Exception) else list(best.warnings)
    if not placed.all():
        notices.append(Notice("units_left_out", f"Units with a missing value are in no stratum: {(~placed).sum()}."))
    candidates = [dump.candidate(rank, found, placed) for rank, found in enumerate(ranked, 1)]
    facts = dump.frame(names, int(placed.sum()), missing, notices)
    return Outcome("stratification", {"candidates": candidates, **facts})


STRATIFY = Operation(
    "stratify",
    "stratification",
    "/v1/frames/stratifications",
    "Build candidate stratifications of a frame, and rank them by Kim's criterion.",
    frames.StratificationRequestSchema(),
    StratificationSchema,
    {
        "units": examples.UNITS,
        "variables": ["staff", "turnover"],
        "sample_size": 5,
        "strata_count": 2,
        "candidates": ["region"],
    },
    _answer,
)
