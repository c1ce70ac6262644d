"""The decimal mark of a file. It is settled once, from evidence and never by a guess."""

from collections.abc import Collection, Iterator, Sequence
from typing import NamedTuple

import numpy as np
import pyarrow.compute as pc

from strataplan.model import deadline
from strataplan.model.errors import Invalid, quoted
from strataplan.readers.cells.columns import joined, mask, taken
from strataplan.readers.cells.number_text import OTHER_MARK, parse
from strataplan.readers.cells.text import tidy
from strataplan.readers.layout.table import Table

# Most files tell their mark in their top left corner.
_CORNER_COLUMNS, _CORNER_ROWS = 32, 256
_BATCH = 4096


class _Cell(NamedTuple):
    position: int
    column: int
    text: str


def settle(table: Table, numeric: Sequence[int], whole: Collection[int]) -> str:
    """`whole` are the columns that hold counts."""
    columns = [column for column in numeric if table.columns[column].has_text]
    open_: list[_Cell] = []
    for cell in _marked(table, columns[:_CORNER_COLUMNS], _CORNER_ROWS):
        if len(marks := _readings(table, cell)) == 1:
            return marks[0]
    for cell in _marked(table, columns, len(table.rows)):
        if len(marks := _readings(table, cell)) == 1:
            return marks[0]
        if marks:
            open_.append(cell)
    return _without_proof(table, sorted(open_), whole)


def _readings(table: Table, cell: _Cell) -> list[str]:
    if cell.text in table.missing or type(table.columns[cell.column].cell(cell.position)) is not str:
        return []
    return [mark for mark in OTHER_MARK if parse(cell.text, mark) is not None]


def _marked(table: Table, columns: Sequence[int], rows: int) -> Iterator[_Cell]:
    """The cells with a point or a comma; but of those like 1.234, which tell nothing, only each column's first."""
    if not columns:
        return
    rows = min(rows, len(table.rows))
    text = joined([table.columns[column].text[:rows] for column in columns])
    for mark in OTHER_MARK:
        places = np.flatnonzero(mask(pc.match_substring(text, mark)))
        if not places.size:
            continue
        mute = mask(pc.match_substring_regex(taken(text, places), r"^ *[+-]?[1-9]\d{0,2}[.,]\d{3} *$"))
        mute[np.flatnonzero(mute)[np.unique(places[mute] // rows, return_index=True)[1]]] = False
        places = places[~mute]
        for start in range(0, len(places), _BATCH):
            deadline.check()
            batch = places[start : start + _BATCH]
            for place, cell in zip(batch.tolist(), taken(text, batch).to_pylist(), strict=True):
                yield _Cell(place % rows, columns[place // rows], tidy(cell))


def _without_proof(table: Table, cells: list[_Cell], whole: Collection[int]) -> str:
    usual = table.delimiter in (",", "\t", "|")
    points = [cell for cell in cells if usual and "." in cell.text and cell.column not in whole]
    taken_as_points = set(points)
    doubtful = next((cell for cell in cells if cell not in taken_as_points), None)
    if doubtful and not (points and table.delimiter == "," and "," in doubtful.text):
        group = "," if "," in doubtful.text else "."
        alike = [cell for cell in cells if group in cell.text]
        if len(alike) == len(cells) and any(
            _has_thousands(table, cell.column, group, cell.column in whole) for cell in alike
        ):
            return OTHER_MARK[group]
        text, settings = doubtful.text, " or ".join(table.source.setting("decimal", f'"{mark}"') for mark in OTHER_MARK)
        readings = f"{parse(text, '.'):g} with a decimal point, or {parse(text, ','):g} with a decimal comma"
        message = f"{quoted(text)} is {readings}, and no other number tells which. Add {settings}."
        raise Invalid(table.fault(message, doubtful.position, doubtful.column))
    if points and table.delimiter != ",":
        advice = "If it separates thousands, add " + table.source.setting("decimal", '","') + "."
        message = f"the point in {quoted(points[0].text)} was read as a decimal point. {advice}"
        table.source.warn("decimal_assumed", message)
    return "."


def _has_thousands(table: Table, column: int, mark: str, is_count: bool) -> bool:
    """Whether a column's 12,000 must be twelve thousand."""
    if mark == "." and table.delimiter != ";":
        return False
    if is_count and (table.delimiter, mark) == (",", ","):
        return True
    text = pc.ascii_trim_whitespace(table.columns[column].text)

    def has(pattern: str) -> bool:
        return bool(pc.any(pc.match_substring_regex(text, pattern)).as_py())

    # Where that mark is the usual decimal one, 12,345 may be an estimated count.
    if is_count and (table.delimiter, mark) != (";", ",") and has(rf"[{mark}]0*[1-9]"):
        return True
    # A format that keeps the decimals' last zero would have given decimals to every number.
    return (
        table.delimiter is not None and has(rf"[{mark}]\d\d0$") and has(r"^-?0*[1-9]\d{0,2}$") and not has(r"^-?\d{4}")
    )
