"""A frame's column of unit ids."""

import re

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from strataplan.model.errors import MAX_FAULTS, quoted, refuse
from strataplan.model.spellings import R_EXPONENT, as_whole
from strataplan.readers.cells.arrow_values import Arrow
from strataplan.readers.cells.columns import EXACT_UP_TO, TypedColumn, mask, taken
from strataplan.readers.cells.missing import MissingMarks
from strataplan.readers.cells.text import BROKEN, tidy
from strataplan.readers.layout.table import Table

_EXACT_IN_32_BITS = 2**24
# As pandas writes an id that it took for a number.
_AS_FLOAT = re.compile(r"-?(0|[1-9]\d*)\.0", re.ASCII)
_SHORTENED = re.compile(r"[1-9][.,]\d+E\+\d\d|[1-9]E\+\d\d|[1-9](\.\d+)?e\+\d\d", re.ASCII)
# Words of plain ASCII with a digit in them: no missing mark, and nothing to tidy.
_AS_IT_IS = r"^[\w/:-]*\d[\w/:-]*( [\w/:-]+)*$"


def read_ids(table: Table, column: int) -> Arrow:
    """Text, with null for a missing id. A seed draws by this text, so one id must read alike from every format."""
    own = table.columns[column]
    if own.stored is not None and not (isinstance(own, TypedColumn) and own.is_exact):
        rounded = np.flatnonzero(np.abs(own.stored) > EXACT_UP_TO)
        refuse(table.fault(_lost(own.cell(at)), at, column) for at in rounded[:MAX_FAULTS].tolist())
        if (
            isinstance(own, TypedColumn)
            and own.values.type == pa.float32()
            and (np.abs(own.stored) > _EXACT_IN_32_BITS).any()
        ):
            message = (
                f"{quoted(table.headings[column])} holds 32-bit floats, which round whole numbers above 16,777,216"
            )
            table.source.warn("ids_rounded", f"{message}. Check these ids against their register.")
    text = own.text.cast(pa.large_string())
    text = text.combine_chunks() if isinstance(text, pa.ChunkedArray) else text
    blank = pc.equal(text, "")
    odd = ~mask(pc.or_(pc.ascii_is_decimal(text), blank))
    text = pc.if_else(blank, None, text) if pc.any(blank).as_py() else text
    if table.source.draws_as_written:
        return text
    odd[odd] = ~mask(pc.match_substring_regex(taken(text, np.flatnonzero(odd)), _AS_IT_IS))
    if own.errors:
        odd |= mask(pc.is_in(text, pa.array(own.errors, text.type)))
    if table.source.options.missing:
        odd |= mask(pc.is_in(pc.utf8_lower(text), pa.array(table.missing.texts, text.type)))
    if not odd.any():
        return text
    places = np.flatnonzero(odd)
    ids = [_plain(tidy(cell), table.missing) for cell in taken(text, places).to_pylist()]
    errors = BROKEN | own.errors
    refuse(
        table.fault(f"The cell holds {quoted(id_)}." if id_ in errors else _lost(id_), at, column)
        for at, id_ in zip(places.tolist(), ids, strict=True)
        if id_ in errors or (id_ and _SHORTENED.fullmatch(id_))
    )
    return pc.replace_with_mask(text, pa.array(odd), pa.array(ids, text.type))


def _plain(text: str, missing: MissingMarks) -> str | None:
    if text in missing:
        return None
    if R_EXPONENT.fullmatch(text):
        return as_whole(text)
    return text[:-2].replace("-0", "0") if _AS_FLOAT.fullmatch(text) else text


def _lost(id_: object) -> str:
    return f"The id {quoted(id_)} has lost digits by being saved as a number. Save the column as text."
