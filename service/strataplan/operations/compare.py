"""Run several methods on one design."""

from typing import Any

from strataplan.methods.registry import METHODS
from strataplan.methods.steps import examples
from strataplan.model.results import Allocation
from strataplan.operations.operation import Operation, Scope
from strataplan.planning.compare import compare
from strataplan.schemas import dump, requests
from strataplan.schemas.answer import Outcome
from strataplan.schemas.build import build_request
from strataplan.schemas.responses.plans import ComparisonSchema


def _answer(loaded: dict[str, Any], scope: Scope) -> Outcome:
    named = [(METHODS[entry.pop("method")], entry) for entry in loaded.get("methods", ())]
    found = compare(build_request(loaded, scope.limits), named, loaded.get("same_cost_as_first", False))
    solved = [result for result in found.results if isinstance(result, Allocation)]
    return Outcome("comparison", dump.comparison(found), solved)


COMPARE = Operation(
    "compare",
    "comparison",
    "/v1/comparisons",
    "Several methods on one design, side by side.",
    requests.ComparisonRequestSchema(),
    ComparisonSchema,
    {**examples.SEVEN_STRATA, "methods": [{"method": name} for name in ("proportional", "chatterjee", "trace")]},
    _answer,
)
