"""Rows that people laid out, as columns. Rows that do not fit the header are set aside."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import compress, islice
from typing import Any, TypeAlias

import numpy as np
import pyarrow as pa

from strataplan.model.arrays import Ints
from strataplan.model.errors import MAX_FAULTS, TooLarge
from strataplan.readers.cells.arrow_values import TEXT
from strataplan.readers.cells.columns import CellColumn, MixedColumn
from strataplan.readers.cells.text import is_filled
from strataplan.readers.source import Source

Row: TypeAlias = tuple[int, list[Any]]  # its number in the file, and its cells
# Enough to tell notes below the table from a table that is wrong throughout.
MOST_MISFITS = 2 * MAX_FAULTS
_BATCH_CELLS = 200_000
# The rows and the columns that hold anything may cross in this many places, or this many for each cell.
_ANY_AREA, _SPARSEST = 2_000_000, 50


@dataclass(frozen=True)
class CellGrid:
    format: str
    header_row: int
    headings: list[str]
    rows: Ints | range  # their numbers in the file
    columns: list[CellColumn]
    misfits: list[Row] = field(default_factory=list)
    uneven: bool = False  # some row had blank cells more or fewer than the header
    delimiter: str | None = None
    sheet: str | None = None


def named_width(headings: Sequence[str]) -> int:
    return max((at + 1 for at, heading in enumerate(headings) if heading), default=0)


def is_misfit(cells: Sequence[Any], width: int, named: int) -> bool:
    """A row with a cell too few or too many would shift its columns."""
    return len(cells) != width and (len(cells) < named or any(map(is_filled, cells[named:])))


def of_cells(
    source: Source,
    format_: str,
    sheet: str,
    header_row: int,
    headings: list[str],
    rows: Mapping[int, Mapping[int, Any]],
) -> CellGrid:
    """From the cells that hold something, by row and column from 0."""
    used = set[int]().union(*rows.values())
    _refuse_scatter(source, len(used) * len(rows), sum(map(len, rows.values())))
    width, blank = max(len(headings), max(used, default=0) + 1), MixedColumn([""] * len(rows))
    columns: list[CellColumn] = [
        MixedColumn([cells.get(at, "") for cells in rows.values()]) if at in used else blank for at in range(width)
    ]
    headings = headings + [""] * (width - len(headings))
    return CellGrid(format_, header_row, headings, np.array([*rows], np.intp) + 1, columns, sheet=sheet)


def of_text(source: Source, header_row: int, headings: list[str], rows: Iterable[Row]) -> CellGrid:
    """Only a batch of rows is held as Python objects at a time. A column with no heading costs only what it holds."""
    width, named = len(headings), named_width(headings)
    nameless = [not heading and at > 0 for at, heading in enumerate(headings)]
    chunks: dict[int, list[Any]] = {at: [] for at in range(width) if not nameless[at]}
    strays: dict[int, dict[int, str]] = defaultdict(dict)  # by column and row number
    numbers: list[Ints] = [np.zeros(0, np.intp)]
    misfits: list[Row] = []
    uneven, rows = False, iter(rows)
    while len(misfits) < MOST_MISFITS and (batch := list(islice(rows, max(_BATCH_CELLS // width, 64)))):
        kept = []
        for number, cells in batch:
            if len(cells) == width and any(cells):
                kept.append((number, cells))
            elif number in source.skipped or not any(map(is_filled, cells)):
                continue
            elif is_misfit(cells, width, named):
                misfits.append((number, cells))
            else:
                uneven = True
                kept.append((number, cells[:named]))
        numbers.append(np.array([number for number, _ in kept], np.intp))
        for at, chunk in chunks.items():
            chunk.append(pa.array([cells[at] for _, cells in kept], TEXT))
        for number, cells in kept if len(chunks) < width else ():
            for at in filter(nameless.__getitem__, compress(range(width), cells)):
                strays[at][number] = cells[at]
    order = np.concatenate(numbers)
    _refuse_scatter(source, len(strays) * len(order), len(chunks) * len(order) + sum(map(len, strays.values())))
    for at, texts in strays.items():
        chunks[at] = [pa.array([texts.get(number, "") for number in order.tolist()], TEXT)]
    blank = CellColumn(pa.repeat(pa.scalar("", TEXT), len(order)))
    columns = [CellColumn(pa.chunked_array(chunks[at], TEXT)) if at in chunks else blank for at in range(width)]
    return CellGrid("text", header_row, headings, order, columns, misfits, uneven)


def _refuse_scatter(source: Source, area: int, filled: int) -> None:
    if area > max(_ANY_AREA, _SPARSEST * filled):
        message = f"Its {filled:,} cells are scattered over {area:,} places. Delete those that lie outside the table."
        raise TooLarge(source.fault(message))
