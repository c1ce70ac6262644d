"""Trace precision against cost."""

from typing import Any

from strataplan.methods.registry import METHODS, refuse_foreign_fields
from strataplan.methods.steps import examples
from strataplan.methods.steps.method import SPENDING
from strataplan.model.results import Notice
from strataplan.operations.operation import Operation, Scope
from strataplan.planning import frontier
from strataplan.schemas import dump, requests
from strataplan.schemas.answer import Outcome
from strataplan.schemas.build import build_request, method_only_fields
from strataplan.schemas.responses.plans import FrontierSchema


def _answer(loaded: dict[str, Any], scope: Scope) -> Outcome:
    limits = scope.limits
    limits.check("max_points", loaded.get("points", 0), "/points")
    method = METHODS[loaded["method"]]
    refuse_foreign_fields(method, method_only_fields(loaded["strata"]))
    request = build_request(loaded, limits)
    given = [(goal, loaded[f"{goal}s"]) for goal in SPENDING if f"{goal}s" in loaded]
    count = loaded.get("points", min(frontier.DEFAULT_POINTS, limits.max_points))
    found = frontier.frontier(request, method, *(given[0] if given else frontier.spread(request, method, count)))
    notices = [
        Notice("unused_target", f"A frontier does not use `{goal}`; see `{goal}s`.")
        for goal in SPENDING
        if goal in loaded
    ]
    return Outcome("frontier", dump.frontier(loaded["method"], found, notices))


FRONTIER = Operation(
    "frontier",
    "frontier",
    "/v1/frontiers",
    "What precision each budget or sample size buys.",
    requests.FrontierRequestSchema(),
    FrontierSchema,
    {**examples.FIRMS, "method": "extended-neyman", "budgets": [200, 400, 800]},
    _answer,
)
