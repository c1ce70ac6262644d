"""Show what a table holds."""

from typing import Any

from strataplan.methods.steps import examples
from strataplan.operations.operation import Operation, Scope
from strataplan.schemas.answer import Outcome
from strataplan.schemas.frames import PreviewRequestSchema
from strataplan.schemas.responses.frames import PreviewSchema


def _answer(loaded: dict[str, Any], scope: Scope) -> Outcome:
    from strataplan.readers.preview import preview  # noqa: PLC0415 (Arrow is slow to import)

    return Outcome("preview", preview(loaded["units"], scope.limits))


PREVIEW = Operation(
    "preview",
    "preview",
    "/v1/frames/previews",
    "A table's columns and their kinds, to choose from in a request.",
    PreviewRequestSchema(),
    PreviewSchema,
    {"units": examples.UNITS},
    _answer,
)
