"""Parquet, through Arrow."""

from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import partial
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet

from strataplan.model import deadline
from strataplan.model.limits import Limits
from strataplan.readers.cells.arrow_values import PERIODS, as_periods
from strataplan.readers.cells.columns import CellColumn, TypedColumn
from strataplan.readers.containers import typed
from strataplan.readers.containers.kinds import damaged
from strataplan.readers.layout.table import Table
from strataplan.readers.source import Heading, Source

_DELTAS = {"DELTA_BYTE_ARRAY", "DELTA_LENGTH_BYTE_ARRAY"}
_BATCH_ROWS, _OFFSET_BYTES = 256, 4


def read(source: Source, data: bytes, heading: Heading, limits: Limits) -> Table:
    deadline.expect_long_call()
    with _refusing_damage(source):
        about = pyarrow.parquet.read_metadata(pa.BufferReader(data))
        leaves = [about.schema.column(at) for at in range(about.num_columns)]
        chunks = [
            (leaf, group.column(at))
            for group in map(about.row_group, range(about.num_row_groups))
            for at, leaf in enumerate(leaves)
        ]
        # As a dictionary, a long text that is repeated can be measured before it is copied. Arrow cannot read the delta
        # encodings so.
        deltas = {leaf.path for leaf, chunk in chunks if _DELTAS.intersection(chunk.encodings)}
        texts = [leaf.path for leaf in leaves if leaf.physical_type == "BYTE_ARRAY" and leaf.path not in deltas]
        opened = partial(pyarrow.parquet.ParquetFile, pa.BufferReader(data), metadata=about, read_dictionary=texts)
        # In nanoseconds, Spark's far dates would wrap round.
        file = opened(coerce_int96_timestamp_unit="us")
        schema = file.schema_arrow
        names = schema.names
        sizes: Counter[str] = Counter()
        in_deltas, in_96_bits = set(), set()
        for leaf, chunk in chunks:
            name = leaf.path if leaf.path in names else leaf.path.partition(".")[0]
            sizes[name] += max(chunk.total_uncompressed_size, chunk.num_values * max(typed.CELL_BYTES, leaf.length))
            in_deltas.update([name] * (leaf.path in deltas))
            in_96_bits.update([leaf.path] * (leaf.physical_type == "INT96"))
        ranges = _named_ranges(schema, about.num_rows)
    limits.check("max_units", about.num_rows)

    def load(columns: list[int]) -> Iterator[CellColumn]:
        for at in columns:
            if at >= len(names):
                index = [*ranges.values()][at - len(names)]
                yield TypedColumn(pa.array(np.arange(index.start, index.stop, index.step)))
                continue
            limits.check("max_body_bytes", sizes[names[at]])
            with _refusing_damage(source):
                name, twin = names[at], names[:at].count(names[at])
                if name in in_deltas:
                    is_noted = pa.types.is_dictionary(schema.field(at).type)
                    values = _in_batches(_without_arrow_types(data) if is_noted else file, name, twin, limits)
                elif schema.field(at).type.num_fields and about.num_row_groups > 1:
                    # Arrow cannot join the row groups' dictionaries inside a nested column.
                    groups = (file.read_row_group(k, [name], use_threads=False) for k in range(about.num_row_groups))
                    values = pa.concat_tables(groups).column(twin)
                else:
                    values = file.read([name], use_threads=False).column(twin)
                if name in in_96_bits:
                    with suppress(pa.ArrowInvalid):
                        values.cast(pa.timestamp("ns"))
                        values = opened().read([name], use_threads=False).column(twin)
                limits.check("max_body_bytes", _unpacked_size(values))
                values.validate(full=True)
                if len(values) != about.num_rows:
                    raise damaged(source, "Parquet")
                # Where pandas is not loaded, its own types are only noted.
                noted = schema.field(at).metadata or {}
                if noted.get(b"ARROW:extension:name") == PERIODS.encode():
                    values = as_periods(values, noted.get(b"ARROW:extension:metadata", b""))
                column = TypedColumn(values)
            yield column

    limits.check("max_body_bytes", sum(sizes[name] for name in names if heading.knows(name)))
    return typed.as_table(source, "parquet", [*names, *ranges], load, heading)


def _named_ranges(schema: Any, count: int) -> dict[str, range]:
    """Of an index of evenly spaced ids, pandas saves only a note."""
    with suppress(ValueError, LookupError, TypeError, OverflowError):
        (index,) = schema.pandas_metadata["index_columns"]
        name, ids = index["name"], range(index["start"], index["stop"], index["step"])
        if type(name) is str and name not in schema.names and len(ids) == count and abs(ids[0]) + abs(ids[-1]) < 2**62:
            return {name: ids}
    return {}


def _without_arrow_types(data: bytes) -> Any:
    """Arrow would insist on a dictionary for what was saved from one, as pandas's categories are."""
    return pyarrow.parquet.ParquetFile(pa.BufferReader(b"other:schema".join(data.rsplit(b"ARROW:schema", 1))))


def _in_batches(file: Any, name: str, twin: int, limits: Limits) -> Any:
    """Each text may repeat the one before at no cost, so the size is checked as it grows."""
    parts, size = [], 0
    for batch in file.iter_batches(_BATCH_ROWS, columns=[name], use_threads=False):
        parts.append(batch.column(twin))
        limits.check("max_body_bytes", size := size + parts[-1].nbytes - _OFFSET_BYTES * len(batch))
    return pa.concat_arrays(parts) if parts else pa.array([], pa.string())


def _unpacked_size(values: Any) -> int:
    if isinstance(values, pa.ChunkedArray):
        return sum(map(_unpacked_size, values.chunks))
    if values.type.num_fields:
        inner = values.flatten() if pa.types.is_struct(values.type) else [values.values]
        return sum(map(_unpacked_size, inner))
    if not pa.types.is_dictionary(values.type) or pa.types.is_primitive(values.type.value_type):
        return 0
    return pc.sum(pc.binary_length(values.dictionary).take(values.indices)).as_py() or 0


@contextmanager
def _refusing_damage(source: Source) -> Iterator[None]:
    try:
        yield
    except MemoryError:
        raise
    except (pa.ArrowException, OSError, ValueError, LookupError):
        raise damaged(source, "Parquet") from None
