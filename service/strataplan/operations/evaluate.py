"""Judge an allocation that the caller supplies."""

from typing import Any

from strataplan.methods.steps import examples
from strataplan.operations.allocate import allocation_answer
from strataplan.operations.operation import Operation, Scope
from strataplan.planning.evaluate import evaluate
from strataplan.schemas import requests
from strataplan.schemas.answer import Outcome
from strataplan.schemas.build import build_request
from strataplan.schemas.clusters import evaluated_sample
from strataplan.schemas.responses.plans import EvaluationSchema


def _answer(loaded: dict[str, Any], scope: Scope) -> Outcome:
    request = build_request(loaded, scope.limits)
    found = evaluate(request, *evaluated_sample(loaded["strata"], request.design))
    return allocation_answer("evaluation", found)


EVALUATE = Operation(
    "evaluate",
    "evaluation",
    "/v1/evaluations",
    "The precision and cost of an allocation that you supply, and the gains from stratifying.",
    requests.EvaluationRequestSchema(),
    EvaluationSchema,
    {"strata": [{**s, "sample_size": s["population"] // 25} for s in examples.DEALERS["strata"]]},
    _answer,
)
