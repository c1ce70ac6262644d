"""xls, through xlrd, which tells merges, errors and formats, and keeps one copy of a shared string."""

import io
import struct
from collections.abc import Iterator, Sequence
from functools import cache
from itertools import compress, count
from typing import Any

import xlrd

from strataplan.model.limits import Limits
from strataplan.readers.cells.text import ErrorText
from strataplan.readers.containers.kinds import unsupported
from strataplan.readers.containers.workbooks.number_formats import NumberFormat
from strataplan.readers.containers.workbooks.sheet import Cells, Worksheet
from strataplan.readers.source import Source

_NOT_WORKBOOKS = {"EncryptedPackage": "a password-protected workbook", "WordDocument": "a Word document"}
# xlrd meets damage with whatever error its arithmetic gives.
ERRORS = (
    xlrd.XLRDError,
    xlrd.compdoc.CompDocError,
    struct.error,
    LookupError,
    AssertionError,
    TypeError,
    AttributeError,
    ArithmeticError,
)


def sheets(source: Source, data: bytes, limits: Limits) -> Iterator[Worksheet]:
    for stream, name in _NOT_WORKBOOKS.items():
        if stream.encode("utf-16-le") in data and "Workbook".encode("utf-16-le") not in data:
            raise unsupported(source, name)
    try:
        book = xlrd.open_workbook(
            file_contents=data, logfile=io.StringIO(), formatting_info=True, on_demand=True, ragged_rows=True
        )
    except xlrd.XLRDError as error:
        if "encrypted" in str(error):
            raise unsupported(source, _NOT_WORKBOOKS["EncryptedPackage"]) from None
        raise
    format_of = cache(lambda code: NumberFormat(code or "", book.datemode == 1))
    formats = [format_of(getattr(book.format_map.get(style.format_key), "format_str", "")) for style in book.xf_list]
    for at in range(book.nsheets):
        sheet, empty = book.sheet_by_index(at), list[int]()
        merges = [(top, left, below - 1, beyond - 1) for top, below, left, beyond in sheet.merged_cells]
        yield Worksheet(sheet.name, sheet.visibility == 0, _rows(sheet, formats, empty), merges, empty)
        book.unload_sheet(at)


def _rows(sheet: Any, formats: Sequence[NumberFormat], empty: list[int]) -> Iterator[tuple[range, Cells]]:
    for row in range(sheet.nrows):
        given = {at: sheet.cell(row, at) for at in compress(count(), sheet.row_types(row))}
        if any(cell.ctype == xlrd.XL_CELL_TEXT and not cell.value for cell in given.values()):
            empty.append(row + 1)
        if cells := {at: _content(cell, formats[cell.xf_index]) for at, cell in given.items() if cell.value != ""}:
            yield range(row, row + 1), cells


def _content(cell: Any, shown: NumberFormat) -> Any:
    if cell.ctype in (xlrd.XL_CELL_NUMBER, xlrd.XL_CELL_DATE):
        return shown.number(float(cell.value))
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return ErrorText(xlrd.error_text_from_code.get(cell.value, "#VALUE!"))
    return bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else shown.text(cell.value)
