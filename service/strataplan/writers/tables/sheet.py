"""One flat table."""

import math
import re
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np

from strataplan.model import deadline
from strataplan.schemas.answer import Document
from strataplan.schemas.cells import Carried
from strataplan.schemas.records import Records, as_list

Column: TypeAlias = tuple[str, Any]  # a heading, and a list, a numpy array, an Arrow array or a Carried
_CHUNK_CELLS = 50_000
_NUMBER = re.compile(r"0|-?[1-9]\d{0,14}|(?P<decimal>-?(0|[1-9]\d*)\.\d+)", re.ASCII)


@dataclass(frozen=True)
class Sheet:
    columns: list[Column]

    @classmethod
    def of(cls, records: Records | Sequence[Document], headings: Iterable[str] = ()) -> "Sheet":
        if isinstance(records, Records):
            return cls([*records.columns.items()])
        fields = list(headings) or list(dict.fromkeys(field for record in records for field in record))
        return cls([(field, [record.get(field) for record in records]) for field in fields])

    @property
    def headings(self) -> list[str]:
        return [heading for heading, _ in self.columns]

    def __len__(self) -> int:
        return len(self.columns[0][1]) if self.columns else 0

    def rows(self, most: int | None = None) -> Iterator[tuple[Any, ...]]:
        count, step = min(len(self), most or len(self)), _CHUNK_CELLS // max(len(self.columns), 1) + 1
        for start in range(0, count, step):
            if start:
                deadline.expect_long_call()
            yield from zip(
                *(plain(values[start : min(start + step, count)]) for _, values in self.columns), strict=True
            )

    def with_numbers(self) -> "Sheet":
        """For a format that has types."""
        return Sheet(
            [
                (name, _numbers_if_exact(cells) if isinstance(cells, Carried) and cells.is_untyped else cells)
                for name, cells in self.columns
            ]
        )

    def by_name(self) -> dict[str, Any]:
        """The columns under headings that are all different."""
        named: dict[str, Any] = {}
        for position, (heading, values) in enumerate(self.columns, 1):
            name = heading or f"column_{position}"
            named[unused_name(name, f"_{position}", named)] = values
        return named


def unused_name(name: str, suffix: str, taken: Collection[str]) -> str:
    while name in taken:
        name += suffix
    return name


def plain(values: Any) -> Sequence[Any]:
    """Python values, with None where JSON has null."""
    if (
        isinstance(values, np.ndarray)
        and values.dtype.kind != "O"
        and (values.dtype.kind != "f" or np.isfinite(values).all())
    ):
        return as_list(values)
    return [_plain(value) if isinstance(value, float | np.generic) else value for value in as_list(values)]


def _plain(value: Any) -> Any:
    value = value.item() if isinstance(value, np.generic) else value
    return None if type(value) is float and not math.isfinite(value) else value


def _numbers_if_exact(values: Any) -> Sequence[Any]:
    """A copied column of text becomes numbers only if each would be written back just as it was: never 007 or 1.10."""
    cells, numbers = plain(values), list[float | None]()
    for cell in cells:
        if cell is None or cell == "":
            numbers.append(None)
        elif (
            type(cell) is not str
            or not (found := _NUMBER.fullmatch(cell))
            or (found["decimal"] and repr(float(cell)) != cell)
        ):
            return cells
        else:
            numbers.append(float(cell) if found["decimal"] else int(cell))
    return numbers
