"""The one way from an operation's input to its answer."""

from dataclasses import replace
from typing import Any

from strataplan.methods.registry import METHODS
from strataplan.model.errors import Problem
from strataplan.operations.operation import Inputs, Operation, Scope
from strataplan.operations.reporting import for_report
from strataplan.readers import json_text
from strataplan.readers.purpose import Purpose
from strataplan.schemas import dump
from strataplan.schemas.answer import Outcome


def run(operation: Operation, inputs: Inputs, scope: Scope) -> Outcome:
    answer = _answer(operation, inputs, scope)
    return for_report(answer, operation, inputs) if scope.report else answer


def _answer(operation: Operation, inputs: Inputs, scope: Scope) -> Outcome:
    request = json_text.loads(inputs.request, scope.limits) if isinstance(inputs.request, bytes) else inputs.request
    upload = None
    if inputs.files is not None or (operation.table == "units" and type(request) is dict):
        from strataplan.readers.upload import read_upload  # noqa: PLC0415 (Arrow is slow to import)

        purpose = Purpose(operation.kind, _foreign_fields(operation, request))
        request, upload = read_upload(request, inputs.files or {}, operation.file_parts, purpose, scope.limits)
    try:
        loaded = operation.load(request, scope.limits)
        # The parsed document takes many times the memory of its arrays.
        del request
        scope.stage("Reading the frame and solving" if "units" in loaded else "Solving")
        answer = replace(operation.answer(loaded, scope), loaded=loaded)
    except Problem as problem:
        if upload is None:
            raise
        raise type(problem)(map(upload.locate, problem.faults)) from None
    if upload is None:
        return answer
    told = {"files": readings} if (readings := upload.readings()) else {}
    warnings = dump.warnings(upload.warnings)
    warnings += [warning for warning in answer.document["warnings"] if warning not in warnings]
    return replace(answer, document=answer.document | told | {"warnings": warnings})


def _foreign_fields(operation: Operation, request: Any) -> dict[str, str]:
    """The stratum fields of the methods that this request does not name."""
    named: list[Any] = [operation.name]
    if type(request) is dict:
        methods = request["methods"] if type(request.get("methods")) is list else [request.get("methods")]
        named += [request.get("method"), *(own.get("method") if type(own) is dict else own for own in methods)]
    return {field: name for name, method in METHODS.items() if name not in named for field in method.stratum_fields}
