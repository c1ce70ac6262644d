"""A text file's columns on their way to a sample file, where a number has a decimal point and no separators."""

from collections.abc import Collection
from decimal import Decimal
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from strataplan.model.arrays import Bools, Ints
from strataplan.readers.cells.arrow_values import Arrow
from strataplan.readers.cells.columns import mask, taken
from strataplan.readers.cells.number_text import OTHER_MARK
from strataplan.readers.cells.text import BROKEN
from strataplan.readers.layout.table import Table
from strataplan.schemas.cells import Carried, whole_if_so

# These rows and the sample's tell the decimal mark.
_FIRST_ROWS = 2000
_STAND_INS = {*BROKEN, "-", "–", "..", "...", "…", ":", "Inf", "-Inf", "inf", "-inf"}
_GAPS = " '’\xa0\u202f"


def carried_text(table: Table, rows: Ints, ids: Collection[int], amounts: Collection[int], mark: str) -> list[Carried]:
    """`amounts` are the columns that were read as numbers, with the decimal mark `mark`."""
    seen = np.union1d(rows, np.arange(min(len(table.rows), _FIRST_ROWS)))
    glimpses = {at: taken(column.text, seen) for at, column in enumerate(table.columns) if at not in ids}
    is_settled = table.source.options.decimal or any(_has(glimpses[at], "[.,]") for at in amounts if at in glimpses)
    file_mark = mark if is_settled else _evident_mark(table, glimpses.values())
    carried = []
    for at, column in enumerate(table.columns):
        cells = taken(column.text, rows)
        if at in glimpses and file_mark and _is_dressed(table, glimpses[at], file_mark, at in amounts):
            carried.append(_undressed(cells, file_mark) if _all_fit(table, column.text, file_mark) else Carried(cells))
        else:
            carried.append(Carried(cells, is_untyped=at not in ids))
    return carried


def _evident_mark(table: Table, columns: Collection[Arrow]) -> str | None:
    """From the columns of numbers that can be read only one way. Beside semicolons, 10.1 may well be a code."""
    marked = [text for text in columns if _has(text, r"\d[.,]\d")]
    readings = [[mark for mark in OTHER_MARK if _all_fit(table, text, mark)] for text in marked]
    if [","] in readings:
        return "," if table.delimiter == ";" or ["."] not in readings else None
    return "." if ["."] in readings else None


def _is_dressed(table: Table, text: Arrow, mark: str, is_amount: bool) -> bool:
    """Whether these are numbers that R would misread. 612 345 678 and 12.345.678 by themselves may be codes."""
    group = OTHER_MARK[mark]
    if not _has(text, rf"\d[,{group}{_GAPS}]\d") or not _all_fit(table, text, mark):
        return False
    return is_amount or _has(text, rf"[{mark}]") or _has(text, rf"^ *-?\d{{1,3}}[{group}]\d{{3}} *$")


def _fits(text: Arrow, mark: str) -> Bools:
    whole = rf"(0|[1-9]\d*|[1-9]\d{{0,2}}([{OTHER_MARK[mark]}{_GAPS}]\d{{3}})+)"
    # A plus before a whole number may start a telephone number.
    number = rf"([-−]?{whole}|[-−+]?{whole}?[{mark}]\d+)"
    return mask(pc.match_substring_regex(text, rf"^ *{number}([eE][+-]?\d{{1,3}})? *$"))


def _all_fit(table: Table, text: Arrow, mark: str) -> bool:
    others = pc.unique(text.filter(pa.array(~_fits(text, mark))))
    return all((word := cell.as_py().strip()) in table.missing or word in _STAND_INS for cell in others)


def _has(text: Arrow, pattern: str) -> bool:
    return bool(pc.any(pc.match_substring_regex(text, pattern)).as_py())


def _undressed(text: Arrow, mark: str) -> Carried:
    plain = str.maketrans(mark + "−", ".-", OTHER_MARK[mark] + _GAPS)
    cells = zip(text.to_pylist(), _fits(text, mark).tolist(), strict=True)
    return Carried([_number(cell.translate(plain)) if fits else cell or None for cell, fits in cells])


def _number(text: str) -> Any:
    """A Decimal where a float would lose digits."""
    return whole_if_so(float(text)) if Decimal(repr(float(text))) == Decimal(text) else Decimal(text)
