"""Each request's log line and counts."""

import time

from strataplan.http import logs
from strataplan.http.job import Reply
from strataplan.http.metrics import Metrics
from strataplan.http.server.shared import Entry
from strataplan.model.errors import Problem
from strataplan.operations import OPERATIONS

_METHOD_AT = {each.path: name for name, each in OPERATIONS.items() if each.path.startswith("/v1/allocations/")}


def record(entry: Entry, status: int, reply: Reply | None, measured: Metrics) -> None:
    seconds = time.monotonic() - entry.started
    measured.count(entry.route, entry.verb, status, seconds, reply.observations if reply else ())
    facts: dict[str, object] = {}
    if reply is not None:
        facts = {"code": reply.code} if reply.code else {}
        if reply.failure:
            facts["failure"] = reply.failure
        if entry.route in _METHOD_AT and (reply.code or reply.observations):
            facts["outcome"] = outcome = reply.code or reply.observations[0].status
            measured.count_allocation(_METHOD_AT[entry.route], outcome)
    logs.write(
        "error" if status == Problem.status else "info",
        "request",
        request_id=entry.id,
        method=entry.verb,
        route=entry.route,
        status=status,
        seconds=round(seconds, 6),
        **facts,
    )
