"""A column of cells, held by Arrow so that no cell need become a Python object."""

import datetime
from collections.abc import Mapping, Sequence
from contextlib import suppress
from functools import cached_property
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from strataplan.model.arrays import Bools, Floats, Ints
from strataplan.readers.cells.arrow_values import TEXT, Arrow, as_seen, cells_of
from strataplan.readers.cells.text import ErrorText, is_filled
from strataplan.schemas.cells import WHOLE_BELOW, Carried, Shown, as_text, whole_if_so

EXACT_UP_TO = 2**53
_LONGEST_PIECE, _WORTH_RELEASING = 2**30, 2**27


class CellColumn:
    """Cells that are all text."""

    stored: Floats | None = None  # the cells that the file holds as numbers; NaN for the others
    has_text = True
    errors: frozenset[str] = frozenset()  # the texts of the cells that the file marks as errors
    value_labels: Mapping[str, str] = {}  # by the text of a code
    with_codes: "CellColumn | None" = None  # the same, with the cells that the file declares missing

    def __init__(self, values: Arrow) -> None:
        self.values = values

    def __len__(self) -> int:
        return len(self.values)

    @property
    def text(self) -> Arrow:
        """Every cell as text, with "" for a blank."""
        return self.values

    def cell(self, position: int) -> Any:
        return self.values[position].as_py()

    def take(self, rows: Ints) -> "CellColumn":
        return CellColumn(taken(self.values, rows))

    def _with_notes(self, kept: "CellColumn", rows: Ints) -> "CellColumn":
        kept.value_labels = self.value_labels
        kept.with_codes = None if self.with_codes is None else self.with_codes.take(rows)
        return kept

    def carried(self, rows: Ints) -> Carried:
        """These rows' cells, as the file has them."""
        return Carried(taken(self.values, rows))

    def first_nested(self) -> int | None:
        """The first row that holds an array or an object."""
        return max(pc.index(self.values.is_valid(), True).as_py(), 0) if self.values.type.num_fields else None

    def blank(self, rows: Ints | None = None) -> Bools:
        text = self.text if rows is None else taken(self.text, rows)
        return mask(pc.or_(pc.utf8_is_space(text), pc.invert(pc.binary_length(text).cast(pa.bool_()))))


class TypedColumn(CellColumn):
    """Cells of one type, from a file that knows its types.

    A format may pad whole numbers to `digits`.
    """

    def __init__(self, values: Arrow, digits: int = 0, with_codes: CellColumn | None = None) -> None:
        super().__init__(as_seen(values))
        self.original, self.digits, self.with_codes = values, digits, with_codes
        self.is_exact = pa.types.is_integer(self.values.type) or pa.types.is_decimal(self.values.type)
        self.has_text = not (self.is_exact or pa.types.is_floating(self.values.type))

    @cached_property
    def stored(self) -> Floats | None:  # type: ignore[override]
        if self.has_text:
            return None
        if self.values.type == pa.float16():
            return floats(self.values).astype(str).astype(float)
        exact = self.values.type == pa.float64() or pa.types.is_integer(self.values.type)
        # Through its text, a float32 or a decimal 0.1 is the 0.1 that a request's cut means.
        return floats((self.values if exact else self.values.cast(TEXT)).cast(pa.float64(), safe=False))

    @cached_property
    def _whole(self) -> Arrow | None:
        """Floats and decimals as integers, if all are whole."""
        if pa.types.is_floating(self.values.type):
            numbers = floats(self.values).astype(float, copy=False)
            absent = np.isnan(numbers)
            if (absent | ((numbers == np.floor(numbers)) & (np.abs(numbers) < WHOLE_BELOW))).all():
                return pa.array(np.nan_to_num(numbers).astype(np.int64), mask=absent)
        elif pa.types.is_decimal(self.values.type):
            with suppress(pa.ArrowInvalid):
                return self.values.cast(pa.decimal256(76, 0))
        return None

    @cached_property
    def text(self) -> Arrow:
        values = self.values if self._whole is None else self._whole
        if _is_plain(values):
            text = values.cast(TEXT).fill_null("")
        else:
            try:
                distinct = pc.unique(values)
                places = pc.index_in(values, distinct)
            except (pa.ArrowNotImplementedError, pa.ArrowTypeError):
                distinct, places = values, np.arange(len(values))
            text = pa.array(map(as_text, cells_of(distinct)), TEXT).take(places)
        if self.digits:
            return pc.if_else(pc.ascii_is_decimal(text), pc.ascii_lpad(text, self.digits, "0"), text)
        return text

    def carried(self, rows: Ints) -> Carried:
        if self.with_codes is not None:
            return self.with_codes.carried(rows)
        if self.digits:
            return Carried(taken(self.text, rows))
        values = taken(self.values if self._whole is None else self._whole, rows)
        if _is_plain(values):
            return Carried(values)
        is_date = self.original.type != values.type and pa.types.is_timestamp(self.original.type)
        return Carried(cells_of(values), taken(self.original if is_date else self.values, rows))

    def take(self, rows: Ints) -> CellColumn:
        return self._with_notes(TypedColumn(taken(self.values, rows), self.digits), rows)

    def cell(self, position: int) -> Any:
        if _is_plain(self.values) or self.values.type == pa.float64():
            value = super().cell(position)
        else:
            (value,) = cells_of(self.values.slice(position, 1))
        return "" if value is None or value != value else value


def _is_plain(values: Arrow) -> bool:
    """Whether Arrow writes these values as `as_text` does."""
    return values.type in (TEXT, pa.bool_()) or bool(pa.types.is_integer(values.type))


class MixedColumn(CellColumn):
    """Python values of any type, as a workbook's column has them. A blank is ""."""

    def __init__(self, cells: Sequence[Any]) -> None:
        kinds = set(map(type, cells))
        self.cells = _days_alike(cells) if datetime.datetime in kinds else cells
        if ErrorText in kinds:
            self.errors = frozenset(cell for cell in cells if type(cell) is ErrorText)

    def __len__(self) -> int:
        return len(self.cells)

    @cached_property
    def stored(self) -> Floats:  # type: ignore[override]
        return np.array([cell if type(cell) in (float, int, Shown) else np.nan for cell in self.cells], float)

    @cached_property
    def has_text(self) -> bool:  # type: ignore[override]
        return any(self.cells[row] != "" for row in np.flatnonzero(np.isnan(self.stored)).tolist())

    @cached_property
    def text(self) -> Arrow:
        return pa.array(map(as_text, self.cells), TEXT)

    def cell(self, position: int) -> Any:
        return self.cells[position]

    def take(self, rows: Ints) -> CellColumn:
        return self._with_notes(MixedColumn([self.cells[row] for row in rows.tolist()]), rows)

    def carried(self, rows: Ints) -> Carried:
        if self.with_codes is not None:
            return self.with_codes.carried(rows)
        return Carried([_carried(self.cells[row]) for row in rows.tolist()])

    def first_nested(self) -> int | None:
        return next((row for row, cell in enumerate(self.cells) if type(cell) in (list, dict)), None)

    def blank(self, rows: Ints | None = None) -> Bools:
        cells = self.cells if rows is None else map(self.cells.__getitem__, rows.tolist())
        return ~np.fromiter(map(is_filled, cells), bool)


def _days_alike(cells: Sequence[Any]) -> list[Any]:
    """As in a typed column, every day has its time unless all are at midnight."""
    midnight = datetime.time()
    if all(cell.timetz() == midnight for cell in cells if type(cell) is datetime.datetime):
        return [cell.date() if type(cell) is datetime.datetime else cell for cell in cells]
    return [datetime.datetime.combine(cell, midnight) if type(cell) is datetime.date else cell for cell in cells]


def _carried(cell: Any) -> Any:
    if type(cell) is Shown and not cell.text.endswith("%"):
        return cell.text
    if isinstance(cell, float):
        return whole_if_so(float(cell)) if abs(cell) < np.inf else as_text(cell)
    return None if cell == "" else as_text(cell) if isinstance(cell, str | bytes) else cell


def taken(values: Arrow, rows: Ints) -> Arrow:
    if len(rows) and rows[-1] - rows[0] == len(rows) - 1 and (np.diff(rows) == 1).all():
        return values.slice(int(rows[0]), len(rows))
    if values.type == TEXT and values.nbytes > _LONGEST_PIECE:
        # Arrow would join the pieces first, and one piece holds at most 2 GiB.
        return values.cast(pa.large_string()).take(rows)
    return values.take(rows)


def joined(texts: Sequence[Arrow]) -> Arrow:
    """Columns of text end to end, so that a wide table takes one call and not thousands."""
    if len(texts) == 1:
        return texts[0]
    chunks = [chunk for text in texts for chunk in (text.chunks if isinstance(text, pa.ChunkedArray) else [text])]
    return pa.chunked_array(chunks, TEXT)


def encoded(text: Arrow) -> tuple[list[str], Ints]:
    """The distinct cells in the order of their first rows, and each row's place among them."""
    found = pc.dictionary_encode(text)
    chunks = found.chunks if isinstance(found, pa.ChunkedArray) else [found]
    if not len(text):
        return [], np.zeros(0, np.intp)
    return chunks[-1].dictionary.to_pylist(), np.concatenate([chunk.indices for chunk in chunks], dtype=np.intp)


def mask(flags: Arrow) -> Bools:
    found: Bools = flags.to_numpy(zero_copy_only=False)
    return found


def floats(numbers: Arrow) -> Floats:
    """NaN for null. The array may be Arrow's own, and so read-only."""
    found: Floats = numbers.to_numpy(zero_copy_only=False)
    return found


def release_memory() -> None:
    """Arrow keeps what it has freed, where numpy cannot use it."""
    pool = pa.default_memory_pool()
    if pool.max_memory() > _WORTH_RELEASING:
        pool.release_unused()
