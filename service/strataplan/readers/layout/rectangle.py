"""A grid as a table: without its blank rows and the notes below it, and refused if a row does not fit."""

import re
from dataclasses import replace
from functools import cache
from itertools import compress, pairwise
from typing import Any

import numpy as np

from strataplan.model.arrays import Ints
from strataplan.model.errors import MAX_FAULTS, listed, quoted, refuse
from strataplan.readers.cells.columns import CellColumn
from strataplan.readers.cells.text import is_filled
from strataplan.readers.containers.grid import CellGrid, named_width
from strataplan.readers.layout.table import GLANCED_COLUMNS, Table
from strataplan.readers.source import Heading, Source

LONGEST_NOTE = 10
# So that the columns of an ordinary table keep their numbers in messages.
_ALWAYS_KEPT = 16
# How a source or a footnote starts.
_NOTE = re.compile(
    r"(sources?|notes?|n\.?b\.?|remarks?|quellen?|anmerkung(en)?|hinweis|fonte|fuente|notas?|bron) ?: ?\w.*"
    r"|(\*+|[¹²³†©]|\(?\d\)|\[\d\]) ?[^\W\d]{2,} .*",
    re.IGNORECASE,
)


def as_table(source: Source, grid: CellGrid, heading: Heading) -> Table:
    grid = _without_empty_columns(grid)
    dropped = _blank_rows(grid.columns, len(grid.rows))
    if source.skipped:
        dropped = np.union1d(dropped, np.flatnonzero(np.isin(grid.rows, [*source.skipped])))
    grid = _without_strays(source, _without(grid, dropped), heading)
    if (note := _start_of_note(grid)) is not None:
        source.warn("rows_ignored", f"the text from row {note} on was taken for a note, and not read.")
        below = [at for at in range(max(len(grid.rows) - LONGEST_NOTE, 0), len(grid.rows)) if grid.rows[at] >= note]
        grid = replace(_without(grid, np.array(below, np.intp)), misfits=[row for row in grid.misfits if row[0] < note])
    _refuse_misfits(source, grid)
    return Table(
        source, grid.format, grid.header_row, grid.headings, grid.rows, grid.columns, grid.delimiter, grid.sheet
    )


def _without_empty_columns(grid: CellGrid) -> CellGrid:
    """Of a run of columns with no heading and no cell, one stays to part the table from what lies beyond."""
    # Empty columns are often one object.
    holds = cache(lambda column: not column.blank().all())
    used = [at < _ALWAYS_KEPT or bool(name) or holds(grid.columns[at]) for at, name in enumerate(grid.headings)]
    last = max(compress(range(len(used)), used))
    kept = [at for at in range(last + 1) if used[at] or used[at - 1]]
    if len(kept) == len(used):
        return grid
    return replace(grid, headings=[grid.headings[at] for at in kept], columns=[grid.columns[at] for at in kept])


def _without_strays(source: Source, grid: CellGrid, heading: Heading) -> CellGrid:
    """Leave out the rows whose only cells lie beside the table, beyond a column with no heading."""
    headings, everything = grid.headings, range(len(grid.headings))
    left = next((at for at in everything if heading.knows(headings[at])), 0)
    right = next((at for at in reversed(everything) if heading.knows(headings[at])), left) + 1
    while left and headings[left - 1]:
        left -= 1
    while right < len(headings) and headings[right]:
        right += 1
    # A column of row names has no heading either, but is full.
    if left == 1 and len(grid.rows) and not grid.columns[0].blank().any():
        left = 0
    empty = (
        _blank_rows(grid.columns[left:right], len(grid.rows)) if right - left < len(headings) else np.zeros(0, np.intp)
    )
    misfits = [row for row in grid.misfits if any(map(is_filled, row[1][left:right]))]
    strays = sorted({int(grid.rows[at]) for at in empty.tolist()} | (dict(grid.misfits).keys() - dict(misfits).keys()))
    if strays:
        source.warn(
            "rows_ignored", f"these rows have cells only beside the table, and were not read: {listed(strays)}."
        )
    return replace(_without(grid, empty), misfits=misfits)


def _blank_rows(columns: list[CellColumn], count: int) -> Ints:
    rows: Ints | None = None
    for column in columns:
        rows = np.flatnonzero(column.blank()) if rows is None else rows[column.blank(rows)]
        if not rows.size:
            break
    return np.arange(count) if rows is None else rows


def _without(grid: CellGrid, dropped: Ints) -> CellGrid:
    if not dropped.size:
        return grid
    kept = np.delete(np.arange(len(grid.rows)), dropped)
    numbers = kept + grid.rows.start if isinstance(grid.rows, range) else grid.rows[kept]
    return replace(grid, rows=numbers, columns=[column.take(kept) for column in grid.columns])


def _start_of_note(grid: CellGrid) -> int | None:
    """Lines of text below the table: set off from it by an empty row, or starting as a source or a footnote does."""
    last = range(max(len(grid.rows) - LONGEST_NOTE - 1, 0), len(grid.rows))
    cells: dict[int, Any] = {int(grid.rows[at]): at for at in last} | dict(grid.misfits)
    width, start = len(grid.headings), None
    for number, above in pairwise(sorted(cells, reverse=True)[: LONGEST_NOTE + 1]):
        row = cells[number]
        is_misfit = type(row) is not int
        filled = [*filter(is_filled, row if is_misfit else (own.cell(row) for own in grid.columns[:GLANCED_COLUMNS]))]
        first, is_set_off = str(filled[0]).strip() if filled else "", number > above + 1
        words = [type(cell) is str and re.search(r"[^\W\d]{2}", cell) is not None for cell in filled]
        # A sentence's commas make cells of it, and the last is often a year.
        is_prose = all(words) or (all(words[:-1]) and re.fullmatch(r"(19|20)\d\d\D?", str(filled[-1]).strip()))
        if _NOTE.fullmatch(first) and (is_misfit or is_prose):
            start = number
        elif not (is_prose and re.search("[ :]", first) and (is_misfit or len(filled) <= width / 2)):
            break
        elif is_set_off:
            start = number
    return start


def _refuse_misfits(source: Source, grid: CellGrid) -> None:
    named = named_width(grid.headings)
    lengths = {number: len(cells) for number, cells in grid.misfits}
    if grid.uneven and named < len(grid.headings):
        # Where rows differ in length, a cell under no heading may be half of a number.
        within = np.zeros(len(grid.rows), bool)
        within[_blank_rows(grid.columns[named:], len(grid.rows))] = True
        lengths |= {int(grid.rows[at]): len(grid.headings) for at in np.flatnonzero(~within)[:MAX_FAULTS]}
    refuse(
        source.fault(
            f"The row has {length} cells, but the header has {named}. Check for a missing cell or an unquoted "
            f"{quoted(grid.delimiter)}, or leave the row out with {source.setting('skip_rows', f'[{number}]')}.",
            number,
        )
        for number, length in sorted(lengths.items())
    )
