"""A table as a Parquet file."""

from contextlib import suppress
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.parquet

from strataplan.model import deadline
from strataplan.schemas.cells import Carried, as_text
from strataplan.writers.tables import Sheet, plain


def to_parquet(sheet: Sheet) -> bytes:
    deadline.expect_long_call()
    table = pa.table({name: _array(values) for name, values in sheet.with_numbers().by_name().items()})
    output = pa.BufferOutputStream()
    pyarrow.parquet.write_table(table, output)
    return bytes(output.getvalue())


def _array(values: Any) -> Any:
    if isinstance(values, Carried):
        values = values.cells if values.original is None else values.original
    if isinstance(values, pa.Array | pa.ChunkedArray):
        return values
    if isinstance(values, np.ndarray) and values.dtype.kind in "biuf":
        return pa.array(values, mask=~np.isfinite(values))
    cells = plain(values)
    kinds = set(map(type, cells)) - {type(None)}
    # Arrow would take true for 1 among numbers, and cannot save an empty object.
    if kinds == {int, float} or (len(kinds) < 2 and {} not in cells):
        with suppress(pa.ArrowException, OverflowError, TypeError):
            return pa.array(cells)
    return pa.array([None if cell is None else as_text(cell) for cell in cells])
