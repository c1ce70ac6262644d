"""What a report shows beside an answer's document."""

from collections.abc import Mapping
from dataclasses import dataclass


@dataclass(frozen=True)
class Provenance:
    """What is needed to repeat a run, or to know its inputs again."""

    route: str
    request: str | None  # as JSON, without its tables; None if it is too long to print
    digests: Mapping[str, str]  # SHA-256, of the request and of each file
    names: Mapping[str, str]  # of the files, by part
