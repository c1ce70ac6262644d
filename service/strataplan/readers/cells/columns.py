"""A column of cells, held by Arrow so that no cell need become a Python object."""

from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import Any, TypeAlias

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from strataplan.model.arrays import Bools, Floats, Ints
from strataplan.readers.cells.text import Shown, as_text

Arrow: TypeAlias = Any  # an Array or a ChunkedArray
TEXT = pa.string()
EXACT_UP_TO = 2**53
_LONGEST_PIECE, _WORTH_RELEASING = 2**30, 2**27


class Column:
    """Cells that are all text."""

    stored: Floats | None = None  # the cells that the file holds as numbers; NaN for the others
    has_text = True
    digits = 0  # that a format pads whole numbers to
    value_labels: Mapping[str, str] = {}  # by the text of a code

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

    def take(self, rows: Ints) -> "Column":
        return Column(taken(self.values, rows))

    def own(self, rows: Ints) -> Sequence[Any]:
        """These rows' cells, as the file has them."""
        cells: Sequence[Any] = taken(self.values, rows)
        return cells

    def blank(self, rows: Ints | None = None) -> Bools:
        text = self.text if rows is None else taken(self.text, rows)
        return mask(pc.or_(pc.utf8_is_space(text), pc.invert(pc.binary_length(text).cast(pa.bool_()))))


class TypedColumn(Column):
    """Cells of one type, from a file that knows its types."""

    def __init__(self, values: Arrow, value_labels: Mapping[str, str] | None = None) -> None:
        kind = values.type.value_type if pa.types.is_dictionary(values.type) else values.type
        super().__init__(values.cast(TEXT if kind in (pa.large_string(), pa.string_view(), pa.null()) else kind))
        self.value_labels = value_labels or {}
        self.is_exact = pa.types.is_integer(kind) or pa.types.is_decimal(kind)
        self.has_text = not (self.is_exact or pa.types.is_floating(kind))

    @cached_property
    def stored(self) -> Floats | None:  # type: ignore[override]
        if self.has_text:
            return None
        exact = self.values.type == pa.float64() or pa.types.is_integer(self.values.type)
        # Through its text, a float32 or a decimal 0.1 is the 0.1 that a request's cut means.
        return floats((self.values if exact else self.values.cast(TEXT)).cast(pa.float64(), safe=False))

    @cached_property
    def text(self) -> Arrow:
        text = self._unpadded()
        return (
            pc.if_else(pc.ascii_is_decimal(text), pc.ascii_lpad(text, self.digits, "0"), text) if self.digits else text
        )

    def own(self, rows: Ints) -> Sequence[Any]:
        cells: Sequence[Any] = taken(self.text if self.digits else self.values, rows)
        return cells

    def _unpadded(self) -> Arrow:
        numbers = self.stored
        if numbers is None or pa.types.is_integer(self.values.type):
            try:
                return self.values.cast(TEXT).fill_null("")
            except (pa.ArrowInvalid, pa.ArrowNotImplementedError):
                return pa.array(map(as_text, self.values.to_pylist()), TEXT)
        absent = np.isnan(numbers)
        if (absent | ((numbers == np.floor(numbers)) & (np.abs(numbers) <= EXACT_UP_TO))).all():
            return pa.array(np.nan_to_num(numbers).astype(np.int64), mask=absent).cast(TEXT).fill_null("")
        if pa.types.is_decimal(self.values.type):
            return self.values.cast(TEXT).fill_null("")
        distinct, codes = np.unique(numbers, return_inverse=True)
        return pa.array(map(as_text, distinct.tolist()), TEXT).take(codes)

    def take(self, rows: Ints) -> Column:
        kept = TypedColumn(taken(self.values, rows), self.value_labels)
        kept.digits = self.digits
        return kept

    def cell(self, position: int) -> Any:
        return "" if (value := super().cell(position)) is None or value != value else value


class MixedColumn(Column):
    """Python values of any type, as a workbook's column has them."""

    def __init__(self, cells: Sequence[Any]) -> None:
        self.cells = cells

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

    def take(self, rows: Ints) -> Column:
        return MixedColumn([self.cells[row] for row in rows.tolist()])

    def own(self, rows: Ints) -> Sequence[Any]:
        return [_own(self.cells[row]) for row in rows.tolist()]


def _own(cell: Any) -> Any:
    if type(cell) is Shown:
        return float(cell) if cell.text.endswith("%") else cell.text
    return (
        None
        if cell == ""
        else int(cell)
        if type(cell) is float and cell % 1 == 0 and abs(cell) <= EXACT_UP_TO
        else cell
    )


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
