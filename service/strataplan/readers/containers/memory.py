"""Columns that a Python caller holds."""

from collections.abc import Iterator
from contextlib import suppress
from typing import Any

import numpy as np
import orjson
import pyarrow as pa

from strataplan.model.errors import Invalid, quoted
from strataplan.readers.cells.arrow_values import cells_of
from strataplan.readers.cells.columns import EXACT_UP_TO, CellColumn, MixedColumn, TypedColumn
from strataplan.readers.containers import typed
from strataplan.readers.layout.table import Table
from strataplan.readers.source import Heading, InMemory, Source

_PIECE_ROWS = 100_000


def read(source: Source, data: InMemory, heading: Heading) -> Table:
    for name, values in data.columns:
        if len(values) != len(data.columns[0][1]):
            lengths = f"{len(values)} values, but {quoted(data.columns[0][0])} has {len(data.columns[0][1])}"
            raise Invalid(source.fault(f"The column has {lengths}.", None, name))

    def load(columns: list[int]) -> Iterator[CellColumn]:
        return (column_of(data.columns[at][1]) for at in columns)

    table = typed.as_table(source, "columns", [name for name, _ in data.columns], load, heading)
    table.read_as.update({at: "part of id" for at, (name, _) in enumerate(data.columns) if name in data.index})
    return table


def as_bytes(data: InMemory) -> Iterator[bytes]:
    """The table's names and cells as text, whichever library holds them."""
    for name, values in data.columns:
        text = column_of(values).text
        yield orjson.dumps(name)
        for start in range(0, len(text), _PIECE_ROWS):
            yield orjson.dumps(text[start : start + _PIECE_ROWS].to_pylist())


def column_of(values: Any) -> CellColumn:
    """NaN is missing, as null is."""
    if isinstance(values, pa.Array | pa.ChunkedArray):
        return TypedColumn(values)
    try:
        # Arrow would take True for 1 among numbers, and give every dict the keys of all.
        kinds = set(map(type, values)) - {type(None)} if isinstance(values, list) else set()
        if (len(kinds) < 2 or kinds == {int, float}) and kinds.isdisjoint((list, dict)):
            return TypedColumn(pa.array(values, from_pandas=True))
    except (pa.ArrowException, OverflowError, TypeError):
        pass
    return MixedColumn([*map(_cell, values)])


def _cell(value: Any) -> Any:
    if isinstance(value, np.float32 | np.float16 | np.datetime64 | np.timedelta64):
        with suppress(pa.ArrowNotImplementedError):
            (value,) = cells_of(pa.array(np.array([value])))
    value = value.item() if isinstance(value, np.generic) else value
    is_missing = (
        value is None or type(value).__name__ in ("NAType", "NaTType") or (type(value) is float and value != value)
    )
    return "" if is_missing else str(value) if type(value) is int and abs(value) > EXACT_UP_TO else value
