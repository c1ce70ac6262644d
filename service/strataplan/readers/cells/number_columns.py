"""The usual forms of a number, a column at a time."""

from contextlib import suppress

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from strataplan.model.arrays import Bools, Floats
from strataplan.readers.cells.arrow_values import Arrow
from strataplan.readers.cells.columns import floats, mask
from strataplan.readers.cells.number_text import OTHER_MARK

_USUALLY_MISSING = ("", "NA")
# A cast that fails costs more than one that does not, so the first cells are tried by themselves.
_TRIED_FIRST = 1000


def parse_usual(text: Arrow, mark: str) -> tuple[Floats, Bools]:
    """What `parse` gives for the plain and the grouped numbers, and which cells those are. The others are NaN."""
    if mark == "." and (numbers := _cast(text)) is not None:
        # Arrow takes "inf" and "nan" for numbers.
        parsed = np.isfinite(numbers)
        return numbers if parsed.all() else np.where(parsed, numbers, np.nan), parsed
    group, text = OTHER_MARK[mark], pc.ascii_trim_whitespace(text)
    whole = rf"(\d+|[1-9]\d{{0,2}}([{group}]\d{{3}})+|[1-9]\d{{0,2}}( \d{{3}})+)"
    usual = pc.match_substring_regex(text, rf"^[+-]?{whole}([{mark}]\d*)?([eE][+-]?\d{{1,2}})?$")
    plain = pc.if_else(usual, text, None)
    for old, new in ((group, ""), (" ", ""), (",", ".")):
        plain = pc.replace_substring(plain, old, new)
    return floats(plain.cast(pa.float64())), mask(usual)


def _cast(text: Arrow) -> Floats | None:
    """None unless every cell is a plain number or a usual blank."""
    with suppress(pa.ArrowInvalid):
        text[:_TRIED_FIRST].cast(pa.float64())
        return floats(text.cast(pa.float64()))
    with suppress(pa.ArrowInvalid):
        filled = pc.if_else(pc.is_in(text, pa.array(_USUALLY_MISSING, text.type)), None, text)
        filled[:_TRIED_FIRST].cast(pa.float64())
        return floats(filled.cast(pa.float64()))
    return None
