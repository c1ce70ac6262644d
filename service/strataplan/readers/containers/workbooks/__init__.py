"""The one sheet of a workbook that holds the table."""

from itertools import compress
from typing import Any

from strataplan.model import deadline
from strataplan.model.errors import Invalid, listed
from strataplan.model.limits import Limits
from strataplan.readers.cells.text import is_filled, tidy
from strataplan.readers.containers.grid import Grid, of_cells
from strataplan.readers.containers.workbooks import ods, xls, xlsx
from strataplan.readers.containers.workbooks.sheet import Sheet
from strataplan.readers.source import HEADER_WITHIN_ROWS, Heading, Source

KINDS = {"xlsx": xlsx.sheets, "xls": xls.sheets, "ods": ods.sheets}


def read(source: Source, data: bytes, kind: str, heading: Heading, limits: Limits) -> Grid:
    deadline.expect_long_call()
    found: list[tuple[Sheet, int]] = []
    first_row: list[Any] = []
    last = ""
    for sheet in KINDS[kind](source, data, limits):
        head, last = sheet.rows[:HEADER_WITHIN_ROWS], sheet.name
        first_row = first_row or next((row for row in head if any(map(is_filled, row))), [])
        if header_row := source.header_row(heading, {at: heading.score(row) for at, row in enumerate(head, 1)}):
            found.append((sheet, header_row))
    if not found:
        raise source.no_header(heading, first_row)
    (sheet, header_row), *others = found
    # Our own workbooks end with their warnings, and start with their main table.
    if others and last != "warnings":
        names, setting = listed([own.name for own, _ in found]), source.setting("sheet", f'"{sheet.name}"')
        if heading.needs:
            raise Invalid(source.fault(f"Several sheets could be the table: {names}. Choose one, as in {setting}."))
        source.warn("sheet_assumed", f"the first of the sheets {names} was read. To choose, add {setting}.")
    if rows := [row for row in sheet.doubtful_rows if row > header_row]:
        advice = "If the program that wrote it does not calculate, open and save it in a spreadsheet first."
        source.warn("blank_cells", f"a formula has no result, and was read as blank, in rows {listed(rows)}. {advice}")
    _spread_merges(sheet, header_row, limits)
    return of_cells(kind, sheet.name, header_row, [*map(tidy, sheet.rows[header_row - 1])], sheet.rows[header_row:])


def _spread_merges(sheet: Sheet, header_row: int, limits: Limits) -> None:
    """A merged value holds in every cell that it spans, but a note that spans its row stays one cell."""
    rows, header = sheet.rows, sheet.rows[header_row - 1]
    spare, text = len(rows) * len(header), 0  # Merges never overlap in a sound file.
    # A row with no cell of its own is only the lower half of a tall one.
    is_row = [any(map(is_filled, row)) for row in rows] if sheet.merges else []
    for top, left, bottom, right in sheet.merges:
        if not (header_row <= top < len(rows) and left < len(header) and is_filled(value := rows[top][left])):
            continue
        is_alone = not any(map(is_filled, rows[top][:left] + rows[top][right + 1 :]))
        columns = [left] + [at for at in range(left + 1, min(right + 1, len(header))) if is_filled(header[at])]
        spanned = rows[top : bottom + 1]
        if (is_alone and type(value) is str and right > left) or (spare := spare - len(spanned) * len(columns)) < 0:
            continue
        limits.check("max_body_bytes", text := text + len(str(value)) * len(spanned) * len(columns))
        for row in compress(spanned, is_row[top : bottom + 1]):
            for column in columns:
                row[column] = value
