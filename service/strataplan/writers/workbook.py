"""An answer's tables as an xlsx workbook. A caller's text stays text."""

import datetime
import io
from collections.abc import Mapping
from decimal import Decimal
from typing import Any

import xlsxwriter

from strataplan.model import deadline
from strataplan.model.errors import TooLarge
from strataplan.schemas.cells import as_text
from strataplan.writers.tables import Sheet
from strataplan.writers.tables.inputs import LONGEST_CELL

_MOST_ROWS, _MOST_COLUMNS = 1_048_575, 16_384
_QUICK_CELLS = 10_000
_MEASURED_ROWS, _WIDEST = 100, 60
_TITLES = {"estimates": "precision", "points": "frontier", "assignments": "units"}
# A spreadsheet shows this many digits, and spreadsheets agree on the days from this one on.
_DIGITS, _FIRST_DAY = 15, datetime.date(1900, 3, 1)


class _InFull(float):
    """XlsxWriter formats a number to 16 digits, and a float may need 17."""

    def __format__(self, _: str) -> str:
        return repr(self).upper().removesuffix(".0")


def title(name: str, kind: str) -> str:
    if name == "strata" and kind in ("allocation", "evaluation", "design", "comparison"):
        return "allocation"
    return _TITLES.get(name, name)


def to_xlsx(sheets: Mapping[str, Sheet]) -> bytes:
    if any(len(sheet) > _MOST_ROWS or len(sheet.columns) > _MOST_COLUMNS for sheet in sheets.values()):
        raise TooLarge(f"A sheet holds at most {_MOST_ROWS:,} rows and {_MOST_COLUMNS:,} columns. Ask for CSV or JSON.")
    if sum(len(sheet) * len(sheet.columns) for sheet in sheets.values()) > _QUICK_CELLS:
        deadline.expect_long_call()
    output = io.BytesIO()
    with xlsxwriter.Workbook(output, {"in_memory": True, "default_date_format": "yyyy-mm-dd"}) as book:
        bold = book.add_format({"bold": True, "bottom": 1})
        for name, sheet in sheets.items():
            _fill(book.add_worksheet(name), sheet.with_numbers(), bold)
    return output.getvalue()


def _fill(page: Any, sheet: Sheet, bold: Any) -> None:
    for column, (heading, *cells) in enumerate(zip(sheet.headings, *sheet.rows(_MEASURED_ROWS), strict=True)):
        page.write_string(0, column, heading, bold)
        page.set_column(column, column, min(max(len(str(cell)) for cell in (heading, *cells)), _WIDEST) + 2)
    page.freeze_panes(1, 0)
    for row, values in enumerate(sheet.rows(), 1):
        for column, cell in enumerate(values):
            if cell is None or cell == "":
                continue
            if type(cell) is float or (
                type(cell) is Decimal and cell.is_finite() and len(cell.as_tuple().digits) <= _DIGITS
            ):
                page.write_number(row, column, _InFull(cell))
            elif (
                type(cell) is bool
                or (type(cell) is int and abs(cell) < 10**_DIGITS)
                or (type(cell) is datetime.date and cell >= _FIRST_DAY)
            ):
                page.write(row, column, cell)
            # `write` would take some text for a formula or a link.
            elif page.write_string(row, column, as_text(cell)):
                raise TooLarge(f"A sheet's cell holds at most {LONGEST_CELL:,} characters. Ask for CSV or Parquet.")
