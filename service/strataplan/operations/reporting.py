"""What a report shows beyond the answer, worked out here since writers do not solve."""

import hashlib
import json
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import orjson

from strataplan.methods.registry import METHODS
from strataplan.operations.environment import UNLIMITED
from strataplan.operations.operation import Inputs, Operation
from strataplan.planning.figures import Figures
from strataplan.planning.frontier import scaled_curve
from strataplan.planning.relaxing import LOOSER, savings
from strataplan.readers import json_text
from strataplan.readers.source import InMemory
from strataplan.schemas.answer import Outcome
from strataplan.schemas.exhibits import Provenance
from strataplan.schemas.files import FRAMES

_PRINTED_BYTES = 3000


def for_report(answer: Outcome, operation: Operation, inputs: Inputs) -> Outcome:
    exhibits = {**answer.exhibits, "provenance": _provenance(operation, inputs)}
    if answer.kind in ("allocation", "evaluation", "design", "verification"):
        (found,), method = answer.allocations, METHODS.get(answer.allocations[0].method)
        # Both need other sizes to be judged, which under unequal chances only the frame can do.
        is_simple = found.solution.scheme is None
        exhibits |= {"method": method, "here": Figures.of(found), "looser": LOOSER}
        exhibits["curve"] = scaled_curve(found) if is_simple else []
        exhibits["savings"] = savings(found, method) if method and is_simple else []
    return replace(answer, exhibits=exhibits)


def _provenance(operation: Operation, inputs: Inputs) -> Provenance:
    """The request's digest does not depend on its spacing or on the order of its fields, so every door gives one."""
    request = json_text.loads(inputs.request, UNLIMITED) if isinstance(inputs.request, bytes) else inputs.request
    digests = {"request": hashlib.sha256(_canonical(request)).hexdigest()}
    digests |= {part: _digest(data) for part, data in (inputs.files or {}).items()}
    rest = _canonical({name: value for name, value in request.items() if name not in ("strata", *FRAMES)})
    return Provenance(operation.path, rest.decode() if len(rest) <= _PRINTED_BYTES else None, digests, inputs.names)


def _canonical(request: Mapping[str, Any]) -> bytes:
    try:
        return orjson.dumps(request, option=orjson.OPT_SORT_KEYS)
    except TypeError:
        # Python's whole numbers may pass 64 bits.
        return json.dumps(request, sort_keys=True, separators=(",", ":")).encode()


def _digest(data: bytes | InMemory) -> str:
    if isinstance(data, bytes):
        return hashlib.sha256(data).hexdigest()
    from strataplan.readers.containers.memory import as_bytes  # noqa: PLC0415 (Arrow is slow to import)

    digest = hashlib.sha256()
    for piece in as_bytes(data):
        digest.update(piece)
    return digest.hexdigest()
