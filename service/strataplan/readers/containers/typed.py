"""Tables whose columns have names and types. A column is loaded only when it is asked for."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any

import numpy as np

from strataplan.model.arrays import Ints
from strataplan.readers.cells.columns import CellColumn
from strataplan.readers.cells.text import tidy
from strataplan.readers.layout.table import Table
from strataplan.readers.source import Heading, Source

# A cell counts against the body's limit as the least that it would take in a CSV file.
CELL_BYTES = 2
Loader = Callable[[list[int]], Iterator[CellColumn]]


class _LazyColumns(Sequence[CellColumn]):
    def __init__(self, count: int, load: Loader, loaded: dict[int, CellColumn], rows: Ints | None) -> None:
        self._count, self._load, self._rows = count, load, rows
        self._loaded = {at: self._kept(column) for at, column in loaded.items()}

    def __len__(self) -> int:
        return self._count

    def __getitem__(self, at: Any) -> Any:
        if not 0 <= at < self._count:
            raise IndexError
        if at not in self._loaded:
            (self._loaded[at],) = map(self._kept, self._load([at]))
        return self._loaded[at]

    def __iter__(self) -> Iterator[CellColumn]:
        """Those not loaded yet pass through, and are not kept."""
        rest = self._load([at for at in range(self._count) if at not in self._loaded])
        return (self._loaded[at] if at in self._loaded else self._kept(next(rest)) for at in range(self._count))

    def _kept(self, column: CellColumn) -> CellColumn:
        return column if self._rows is None else column.take(self._rows)


def as_table(source: Source, format_: str, names: Sequence[Any], load: Loader, heading: Heading) -> Table:
    """Rows are numbered as a sheet would number them: the names are row 1."""
    headings = [*map(tidy, names)]
    if not (heading.score(headings) or (source.is_inline and headings)):
        raise source.no_header(heading, headings)
    known = [at for at, name in enumerate(headings) if heading.knows(name)] or [0]
    loaded = dict(zip(known, load(known), strict=True))
    numbers, kept = range(2, 2 + len(loaded[known[0]])), None
    if source.skipped:
        kept = np.flatnonzero(~np.isin(numbers, [*source.skipped]))
    columns = _LazyColumns(len(headings), load, loaded, kept)
    return Table(source, format_, 1, headings, numbers if kept is None else kept + 2, columns, at_hand=known)
