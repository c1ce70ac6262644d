"""What an operation hands to the writers."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, TypeAlias

from strataplan.model.results import Allocation

Document: TypeAlias = dict[str, Any]


@dataclass(frozen=True)
class Outcome:
    kind: str
    document: Document
    allocations: Sequence[Allocation] = ()
    exhibits: Mapping[str, Any] = field(default_factory=dict)  # what only the writers need
    loaded: Mapping[str, Any] = field(default_factory=dict)  # the request, as its schema loaded it
