"""The part of a long table that a report has room for."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from strataplan.model.arrays import Ints
from strataplan.schemas.records import Records
from strataplan.writers.tables import plain

# A table shows its first rows, folds the next away, and leaves out the rest.
LISTED, LISTED_STRATA, FOLDED = 60, 1_000, 5_000


@dataclass(frozen=True)
class Excerpt:
    rows: list[Any]
    count: int  # with those left out

    @classmethod
    def all(cls, rows: list[Any]) -> "Excerpt":
        return cls(rows[:FOLDED], len(rows))

    @classmethod
    def of(cls, records: Records, order: Ints) -> "Excerpt":
        first = order[:FOLDED]
        picked = (
            column[first] if isinstance(column, np.ndarray) else [column[at] for at in first.tolist()]
            for column in records.columns.values()
        )
        return cls(
            [dict(zip(records.columns, row, strict=True)) for row in zip(*map(plain, picked), strict=True)], len(order)
        )

    def __bool__(self) -> bool:
        return bool(self.rows)
