"""Make a table of strata from unit records."""

from dataclasses import fields
from typing import Any

from strataplan.frames.summaries import Grouping, summarise
from strataplan.methods.steps import examples
from strataplan.operations.operation import Operation, Scope
from strataplan.schemas import dump, frames
from strataplan.schemas.answer import Outcome
from strataplan.schemas.responses.frames import FrameSummarySchema


def _answer(loaded: dict[str, Any], scope: Scope) -> Outcome:
    by = Grouping(**{own.name: loaded[own.name] for own in fields(Grouping) if own.name in loaded})
    found = summarise(frames.read_units(loaded, scope.limits), by, loaded.get("covariance", False), scope.limits)
    facts = dump.frame(by.variables, found.units_used, found.missing, found.warnings)
    return Outcome("summary", {"strata": found.strata, **facts})


SUMMARISE = Operation(
    "summarise",
    "summary",
    "/v1/frames/summaries",
    "Unit records to a table of strata that any allocation route takes.",
    frames.SummaryRequestSchema(),
    FrameSummarySchema,
    {"units": examples.UNITS, "stratify_by": ["region"], "variables": ["turnover", "staff"], "domains": ["region"]},
    _answer,
)
