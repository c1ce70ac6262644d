"""The one sheet of a workbook that holds the table. Of the others, only the first rows are read."""

import re
from bisect import bisect_left
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import chain, islice
from typing import Any
from xml.etree.ElementTree import ParseError

from strataplan.model import deadline
from strataplan.model.errors import Invalid, listed, quoted
from strataplan.model.limits import Limits
from strataplan.readers.cells.text import is_filled, tidy
from strataplan.readers.containers.grid import CellGrid, of_cells
from strataplan.readers.containers.kinds import ZIP_ERRORS, damaged
from strataplan.readers.containers.workbooks import ods, xls, xlsx
from strataplan.readers.containers.workbooks.sheet import Cells, Merge, Worksheet
from strataplan.readers.source import HEADER_WITHIN_ROWS, Heading, Source
from strataplan.schemas.cells import as_text

KINDS = {"xlsx": xlsx.sheets, "xls": xls.sheets, "ods": ods.sheets}
# A cell counts against the body's limit as about the least that it takes in a workbook, besides its text.
_CELL_BYTES = 12
_OUR_FIRST_SHEETS = {"allocation", "sample", "strata", "summary", "frontier", "candidates", "columns", "precision"}


@dataclass(frozen=True)
class _SheetWithHeader:
    sheet: Worksheet
    header_row: int
    rows: dict[int, Cells]  # from 0; only the first candidate's are all there


def read(source: Source, data: bytes, kind: str, heading: Heading, limits: Limits) -> CellGrid:
    deadline.expect_long_call()
    try:
        chosen = _chosen(source, KINDS[kind](source, data, limits), heading, limits)
    except (ParseError, *ZIP_ERRORS, *xls.ERRORS):
        raise damaged(source, kind) from None
    header_row, rows = chosen.header_row, chosen.rows
    if doubtful := [row for row in chosen.sheet.doubtful_rows if row > header_row]:
        advice = "If the program that wrote it does not calculate, open and save it in a spreadsheet first."
        message = f"a formula has no result, and was read as blank, in rows {listed(doubtful)}. {advice}"
        source.warn("blank_cells", message)
    headings = [tidy(rows[header_row - 1].get(at, "")) for at in range(max(rows[header_row - 1]) + 1)]
    rows = {row: rows[row] for row in sorted(rows) if row >= header_row}
    _spread_merges(rows, chosen.sheet.merges, headings, limits)
    return of_cells(source, kind, chosen.sheet.name, header_row, headings, rows)


def _chosen(source: Source, sheets: Iterable[Worksheet], heading: Heading, limits: Limits) -> _SheetWithHeader:
    asked, names = source.options.sheet, []
    candidates: list[_SheetWithHeader] = []
    first_row, last_top = list[Any](), list[Any]()
    for sheet in sheets:
        names.append(sheet.name)
        if not (sheet.is_visible if asked is None else _is_called(sheet.name, asked)):
            continue
        start = [*islice(sheet.rows, HEADER_WITHIN_ROWS)]
        head = {
            row + 1: line
            for rows, cells in start
            # The gaps between a row's cells do not tell a header.
            for line in [[cells.get(0, ""), *(cell for at, cell in cells.items() if at)]]
            for row in rows[:HEADER_WITHIN_ROWS]
            if row < HEADER_WITHIN_ROWS
        }
        last_top = next((row for row in head.values() if any(map(is_filled, row))), [])
        first_row = first_row or last_top
        if header_row := source.header_among(heading, head):
            rows = {} if candidates else _unpacked(chain(start, sheet.rows), limits)
            candidates.append(_SheetWithHeader(sheet, header_row, rows))
    if asked is not None and not any(_is_called(name, asked) for name in names):
        raise Invalid(source.fault(f"There is no sheet {quoted(asked)}. There are: {listed(names)}."))
    if not candidates:
        raise source.no_header(heading, first_row)
    rivals = [candidate.sheet.name for candidate in candidates]
    # Our own workbooks start with their main table, and end with their warnings or a sample's reserves.
    is_ours = names[0] in _OUR_FIRST_SHEETS and (names[-1], last_top) == ("warnings", ["code", "message"])
    is_ours |= names == ["sample", "reserves"]
    if len(rivals) > 1 and not (is_ours and all(re.fullmatch("[a-z_]+", name) for name in rivals)):
        setting = source.setting("sheet", f'"{rivals[0]}"')
        if heading.needs:
            message = f"Several sheets could be the table: {listed(rivals)}. Choose one, as in {setting}."
            raise Invalid(source.fault(message))
        source.warn("sheet_assumed", f"the first of the sheets {listed(rivals)} was read. To choose, add {setting}.")
    return candidates[0]


def _is_called(name: str, asked: str) -> bool:
    return name.strip().casefold() == asked.strip().casefold()


def _unpacked(runs: Iterable[tuple[range, Cells]], limits: Limits) -> dict[int, Cells]:
    """The rows of a run are one object. The limit counts what they will take once each cell has its own text."""
    rows: dict[int, Cells] = {}
    size = 0
    for repeats, cells in runs:
        if not any(map(is_filled, cells.values())):
            continue
        text = sum(len(as_text(cell)) for cell in cells.values() if type(cell) is not float)
        limits.check("max_body_bytes", size := size + (text + _CELL_BYTES * len(cells)) * len(repeats))
        for row in repeats:
            rows[row] = rows[row] | cells if row in rows else cells
    return rows


def _spread_merges(rows: dict[int, Cells], merges: Iterable[Merge], headings: list[str], limits: Limits) -> None:
    """A merged value holds in every cell that it spans, but a note that spans its row stays one cell.

    A row with no cell of its own is only the lower half of a tall one, and stays out.
    """
    numbers, size, copied = [*rows], 0, set[int]()
    for top, left, bottom, right in merges:
        if not is_filled(value := rows.get(top, {}).get(left, "")):
            continue
        is_alone = not any(is_filled(cell) for at, cell in rows[top].items() if not left <= at <= right)
        if is_alone and type(value) is str and right > left:
            continue
        columns = [left, *(at for at, heading in enumerate(headings[left + 1 : right + 1], left + 1) if heading)]
        spanned = numbers[bisect_left(numbers, top) : bisect_left(numbers, bottom + 1)]
        limits.check("max_body_bytes", size := size + (len(str(value)) + _CELL_BYTES) * len(spanned) * len(columns))
        deadline.check()
        for row in spanned:
            if row not in copied:
                rows[row] = dict(rows[row])
                copied.add(row)
            rows[row].update(dict.fromkeys(columns, value))
