"""Allocate by one method. Each method of the registry is an operation."""

from functools import partial
from typing import Any

from strataplan.methods.registry import METHODS, refuse_foreign_fields
from strataplan.methods.steps.allocate import allocate
from strataplan.methods.steps.method import Method
from strataplan.model.results import Allocation
from strataplan.operations.operation import Operation, Scope
from strataplan.schemas import dump, requests
from strataplan.schemas.answer import Document, Outcome
from strataplan.schemas.build import build_request, method_only_fields
from strataplan.schemas.responses.plans import AllocationSchema


def allocation_answer(kind: str, found: Allocation) -> Outcome:
    return Outcome(kind, dump.allocation(found), [found])


def _answer(method: Method, loaded: dict[str, Any], scope: Scope) -> Outcome:
    refuse_foreign_fields(method, method_only_fields(loaded["strata"]))
    return allocation_answer("allocation", allocate(method, build_request(loaded, scope.limits)))


ALLOCATIONS = {
    name: Operation(
        name,
        "allocation",
        f"/v1/allocations/{name}",
        f"{method.optimises} Source: {method.source}.",
        requests.allocation_schema(method),
        AllocationSchema,
        method.example.request,
        partial(_answer, method),
    )
    for name, method in METHODS.items()
}


def method_list() -> Document:
    return {
        "methods": [
            {
                "name": method.name,
                "route": ALLOCATIONS[method.name].path,
                "targets": method.goals,
                "needs_precision": method.needs_precision,
                "parameters": method.parameters,
                "optimises": method.optimises,
                "source": method.source,
            }
            for method in METHODS.values()
        ]
    }
