"""Files and the rest of a request, joined into the document that JSON would have given, and answered."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from strataplan.formats.filled import Filled
from strataplan.formats.precision_file import read_precision
from strataplan.formats.strata_file import read_strata
from strataplan.formats.table import Source
from strataplan.formats.units_file import read_units
from strataplan.model.errors import Fault, Invalid, Problem, pointer, quoted, refuse
from strataplan.model.limits import Limits
from strataplan.schemas import dump
from strataplan.schemas.base import load
from strataplan.schemas.files import FileOptions, UploadSchema
from strataplan.schemas.operations import Answer, Operation

_OTHER_FIELDS = "Other fields go in the part `request`, as JSON."


def file_parts(operation: Operation) -> list[str]:
    return [name for name in (operation.table, "precision") if name in operation.request.fields]


def answer_upload(operation: Operation, request: Any, files: Mapping[str, bytes], limits: Limits) -> Answer:
    if type(request) is not dict:
        raise Invalid("The request must be a JSON object.")
    document = dict(request)
    options = load(UploadSchema(), {"files": document.pop("files", None)}).get("files", {})
    parts = file_parts(operation)
    refuse(
        Fault(pointer(name), f"{quoted(name)} is given both as a file and in the request. Give it once.")
        if name in parts
        else Fault(
            pointer(name), f"This route takes no file {quoted(name)}, only {' and '.join(parts)}. {_OTHER_FIELDS}"
        )
        for name in files
        if name not in parts or document.get(name) is not None
    )
    sources = [Source(name, files[name], FileOptions(**options.get(name, {}))) for name in parts if name in files]
    filled: list[Filled] = []
    for source in sources:
        if source.name == "strata":
            filled.append(read_strata(source, document, operation.kind == "evaluation", limits))
        else:
            filled.append((read_units if source.name == "units" else read_precision)(source, document, limits))
        document |= {source.name: filled[-1].entries, **filled[-1].extra}
        # The cells are no longer needed, and take more memory than the numbers.
        filled[-1].table.cells.clear()
    try:
        answer = operation.run(document, limits)
    except Problem as problem:
        faults = problem.faults
        for part in filled:
            faults = [*map(part.locate, faults)]
        raise type(problem)(faults) from None
    warnings = [
        *dump.warnings(notice for source in sources for notice in source.warnings),
        *answer.document["warnings"],
    ]
    return replace(answer, document=answer.document | {"warnings": warnings})
