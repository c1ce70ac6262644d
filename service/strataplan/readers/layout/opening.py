"""Any uploaded file as a table."""

from strataplan.model.errors import Invalid
from strataplan.model.limits import Limits
from strataplan.readers.cells.missing import MissingMarks
from strataplan.readers.cells.number_text import OTHER_MARK, parse
from strataplan.readers.cells.text import tidy
from strataplan.readers.containers import kinds, memory, parquet, statistical, text, workbooks
from strataplan.readers.layout import rectangle
from strataplan.readers.layout.table import Table
from strataplan.readers.source import Heading, InMemory, NoHeader, Source


def _is_word(cell: str) -> bool:
    text = tidy(cell)
    return bool(text.strip(".:-–…")) and text not in _USUAL_MARKS and all(parse(text, m) is None for m in OTHER_MARK)


_USUAL_MARKS = MissingMarks.of(None)
ANY_HEADER = Heading((), _is_word, _is_word)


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
