"""Documents as JSON. NaN and infinity become null.

Long arrays of objects are written a piece at a time, so an answer costs little more than its bytes.
"""

import io
from collections.abc import Iterator
from typing import Any

import orjson

from strataplan.model import deadline
from strataplan.schemas.records import Records, as_list

_FEW_ROWS = 16
# A piece that stays in the processor's cache.
_PIECE_BYTES = 2**15
# What can be written in some tens of milliseconds, and held for a slow client by each of many threads.
SMALL_ANSWER_BYTES = 2**21
# JSON never holds this byte, so it can mark where a long array goes.
_GAP = b"\0"


def dumps(document: Any) -> bytes:
    return _dumps(document, orjson.OPT_APPEND_NEWLINE)


def _dumps(document: Any, option: int = 0) -> bytes:
    long_arrays: list[Records] = []

    def stand_in(value: Any) -> Any:
        if not isinstance(value, Records):
            return as_list(value)
        if len(value) <= _FEW_ROWS:
            return value.rows()
        long_arrays.append(value)
        return orjson.Fragment(_GAP)

    outline = orjson.dumps(document, stand_in, option | orjson.OPT_SERIALIZE_NUMPY)
    if not long_arrays:
        return outline
    *before, last = outline.split(_GAP)
    output = io.BytesIO()
    for text, records in zip(before, long_arrays, strict=True):
        output.write(text)
        for piece, bytes_to_come in _pieces(records):
            output.write(piece)
            if output.tell() + bytes_to_come > SMALL_ANSWER_BYTES:
                deadline.expect_long_call()
    output.write(last)
    return output.getvalue()


def _pieces(records: Records) -> Iterator[tuple[bytes, int]]:
    """The array's text in pieces, each with an estimate of the length of the rest."""
    start, step = 0, _FEW_ROWS
    while start < len(records):
        piece = _dumps(records.rows(slice(start, start + step)))
        yield b"," + piece[1:-1] if start else piece[:-1], (len(records) - start - step) * len(piece) // step
        start, step = start + step, max(_PIECE_BYTES * step // len(piece), _FEW_ROWS)
    yield b"]", 0
