"""Any uploaded file as a table."""

from strataplan.model.errors import Invalid
from strataplan.model.limits import Limits
from strataplan.readers.containers import kinds, memory, parquet, statistical, text, workbooks
from strataplan.readers.layout import rectangle
from strataplan.readers.layout.table import Table
from strataplan.readers.source import Heading, InMemory, NoHeader, Source


def read_table(source: Source, heading: Heading, limits: Limits, row_limit: str) -> Table:
    if source.options.columns:
        heading = heading.with_columns(source.options.columns)
    try:
        table = _opened(source, heading, limits)
    except NoHeader:
        if heading.otherwise is None:
            raise
        source.warnings.clear()
        table = _opened(source, heading.otherwise, limits)
    limits.check(row_limit, len(table.rows))
    if not len(table.rows):
        raise Invalid(source.fault("There is no row below the header.", table.header_row))
    return table


def _opened(source: Source, heading: Heading, limits: Limits) -> Table:
    if isinstance(source.data, InMemory):
        return memory.read(source, source.data, heading)
    data = kinds.unpacked(source, source.data, limits)
    kind = kinds.kind_of(source, data)
    if kind == "parquet":
        return parquet.read(source, data, heading, limits)
    if kind in statistical.KINDS:
        return statistical.read(source, data, kind, heading, limits)
    if kind in workbooks.KINDS:
        return rectangle.as_table(source, workbooks.read(source, data, kind, heading, limits), heading)
    return rectangle.as_table(source, text.read(source, data, heading, limits), heading)
