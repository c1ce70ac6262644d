"""How a design may make its strata."""

from collections.abc import Sequence
from dataclasses import dataclass

DEFAULT_MIN_POPULATION = 2


@dataclass(frozen=True)
class Brief:
    stratify_by: Sequence[str] = ()
    cut_by: Sequence[str] = ()
    strata_count: int = 1
    min_population: int = DEFAULT_MIN_POPULATION
    take_all: str | None = None
