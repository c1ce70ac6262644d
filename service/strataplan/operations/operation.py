"""What the registry holds for each operation."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

from marshmallow import Schema

from strataplan.model.limits import Limits
from strataplan.readers.source import InMemory
from strataplan.schemas.answer import Outcome
from strataplan.schemas.base import FileColumns, RequestSchema, load

_LIMITED_ARRAYS = {
    "strata": "max_strata",
    "variables": "max_variables",
    "units": "max_units",
    "history": "max_units",
    "precision": "max_units",
    "methods": "max_points",
    "budgets": "max_points",
    "sample_sizes": "max_points",
    "candidates": "max_points",
}


@dataclass(frozen=True)
class Inputs:
    """`files` is None for a plain JSON request, which has no place for settings about files."""

    request: bytes | Mapping[str, Any]
    files: Mapping[str, bytes | InMemory] | None = None
    names: Mapping[str, str] = field(default_factory=dict)  # of the files, by part, for a report


@dataclass(frozen=True)
class Scope:
    """How much a run may take in, and what it must prepare besides its document."""

    limits: Limits = field(default_factory=Limits)
    report: bool = False
    stage: Callable[[str], None] = lambda _: None  # hears what a run is doing


@dataclass(frozen=True)
class Operation:
    name: str
    kind: str  # of its answer
    path: str
    summary: str
    request: RequestSchema
    response: type[Schema]
    example: Mapping[str, Any]
    answer: Callable[[dict[str, Any], Scope], Outcome]

    @property
    def table(self) -> str:
        """The field that its main file fills."""
        return "units" if "units" in self.request.fields else "strata"

    @property
    def file_parts(self) -> list[str]:
        return [name for name in ("units", "strata", "precision", "history") if name in self.request.fields]

    def load(self, document: Any, limits: Limits) -> dict[str, Any]:
        for name, value in document.items() if type(document) is dict else ():
            if name in _LIMITED_ARRAYS and isinstance(value, list | FileColumns):
                limits.check(_LIMITED_ARRAYS[name], len(value), f"/{name}")
        return load(self.request, document)
