"""Parquet, through Arrow."""

from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet

from strataplan.model import deadline
from strataplan.model.limits import Limits
from strataplan.readers.cells.columns import Column, TypedColumn
from strataplan.readers.containers import typed
from strataplan.readers.containers.kinds import damaged
from strataplan.readers.layout.table import Table
from strataplan.readers.source import Heading, Source


def read(source: Source, data: bytes, heading: Heading, limits: Limits) -> Table:
    deadline.expect_long_call()
    with _refusing_damage(source):
        about = pyarrow.parquet.read_metadata(pa.BufferReader(data))
        leaves = [about.schema.column(at) for at in range(about.num_columns)]
        # As a dictionary, a long text that is repeated can be measured before it is copied.
        texts = [leaf.path for leaf in leaves if leaf.physical_type == "BYTE_ARRAY"]
        file = pyarrow.parquet.ParquetFile(pa.BufferReader(data), metadata=about, read_dictionary=texts)
        names = file.schema_arrow.names
        sizes: Counter[str] = Counter()
        for group in map(about.row_group, range(about.num_row_groups)):
            for leaf, chunk in zip(leaves, map(group.column, range(group.num_columns)), strict=True):
                name = leaf.path if leaf.path in names else leaf.path.partition(".")[0]
                sizes[name] += max(chunk.total_uncompressed_size, chunk.num_values * max(typed.CELL_BYTES, leaf.length))
    limits.check("max_units", about.num_rows)

    def load(columns: list[int]) -> Iterator[Column]:
        for at in columns:
            limits.check("max_body_bytes", sizes[names[at]])
            with _refusing_damage(source):
                values = file.read([names[at]], use_threads=False).column(names[:at].count(names[at]))
                limits.check("max_body_bytes", _unpacked_size(values))
                values.validate(full=True)
                if len(values) != about.num_rows:
                    raise damaged(source, "Parquet")
            yield TypedColumn(values)

    limits.check("max_body_bytes", sum(sizes[name] for name in names if heading.knows(name)))
    return typed.as_table(source, "parquet", names, load, heading)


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
