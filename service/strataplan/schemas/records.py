"""An array of objects in a document, held as columns: a dict for each row would cost many times its JSON."""

from collections.abc import Iterator, Sequence
from itertools import chain, repeat
from typing import Any

_CHUNK_ROWS = 10_000


class Records:
    """A column is a list, a numpy array or an Arrow array. NaN and None leave the service as null."""

    def __init__(self, **columns: Any) -> None:
        (self._count,) = set(map(len, columns.values()))
        self.columns = columns

    def __len__(self) -> int:
        return self._count

    def __iter__(self) -> Iterator[dict[str, Any]]:
        starts = range(0, len(self), _CHUNK_ROWS)
        return chain.from_iterable(self.rows(slice(start, start + _CHUNK_ROWS)) for start in starts)

    def rows(self, part: slice = slice(None)) -> list[dict[str, Any]]:
        """All at once, which suits only a few."""
        values = zip(*(as_list(column[part]) for column in self.columns.values()), strict=True)
        return list(map(dict, map(zip, repeat(self.columns), values)))


def as_list(column: Any) -> Sequence[Any]:
    if isinstance(column, list | tuple):
        return column
    values: list[Any] = column.tolist() if hasattr(column, "tolist") else column.to_pylist()
    return values
