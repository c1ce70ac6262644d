"""Rows that people laid out, as columns. Rows that do not fit the header are set aside."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from itertools import islice
from typing import Any, TypeAlias

import numpy as np
import pyarrow as pa

from strataplan.model import deadline
from strataplan.model.arrays import Ints
from strataplan.model.errors import MAX_FAULTS
from strataplan.readers.cells.columns import TEXT, Column, MixedColumn
from strataplan.readers.cells.text import is_filled
from strataplan.readers.source import Source

Row: TypeAlias = tuple[int, list[Any]]  # its number in the file, and its cells
# Enough to tell notes below the table from a table that is wrong throughout.
MOST_MISFITS = 2 * MAX_FAULTS
_BATCH_CELLS = 200_000


@dataclass(frozen=True)
class Grid:
    format: str
    header_row: int
    headings: list[str]
    rows: Ints | range  # their numbers in the file
    columns: list[Column]
    misfits: list[Row] = field(default_factory=list)
    uneven: bool = False  # some row had blank cells more or fewer than the header
    delimiter: str | None = None
    sheet: str | None = None


def named_width(headings: Sequence[str]) -> int:
    return max((at + 1 for at, heading in enumerate(headings) if heading), default=0)


def is_misfit(cells: Sequence[Any], width: int, named: int) -> bool:
    """A row with a cell too few or too many would shift its columns."""
    return len(cells) != width and (len(cells) < named or any(map(is_filled, cells[named:])))


def of_cells(format_: str, sheet: str, header_row: int, headings: list[str], rows: list[list[Any]]) -> Grid:
    """A sheet's rows, which are all of one length."""
    numbered = [row for row in enumerate(rows, header_row + 1) if any(map(is_filled, row[1]))]
    columns: list[Column] = [MixedColumn(cells) for cells in zip(*(row for _, row in numbered), strict=True)]
    return Grid(format_, header_row, headings, np.array([at for at, _ in numbered], np.intp), columns, sheet=sheet)


def of_text(source: Source, header_row: int, headings: list[str], rows: Iterable[Row]) -> Grid:
    """Only a batch of rows is held as Python objects at a time."""
    width, named = len(headings), named_width(headings)
    numbers: list[Ints] = [np.zeros(0, np.intp)]
    chunks: list[list[Any]] = [[] for _ in headings]
    misfits: list[Row] = []
    uneven, rows = False, iter(rows)
    while len(misfits) < MOST_MISFITS and (batch := list(islice(rows, max(_BATCH_CELLS // width, 64)))):
        deadline.check()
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
                kept.append((number, cells[:named] + [""] * (width - named)))
        numbers.append(np.array([number for number, _ in kept], np.intp))
        for own, part in zip(chunks, zip(*(cells for _, cells in kept), strict=True), strict=False):
            own.append(pa.array(part, TEXT))
    columns = [Column(pa.chunked_array(own, TEXT)) for own in chunks]
    return Grid("text", header_row, headings, np.concatenate(numbers), columns, misfits, uneven)
