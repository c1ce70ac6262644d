"""A user's cell as text: one rule for ids, labels and the columns that a sample copies, whatever held the cell."""

import datetime
import re
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

import orjson

from strataplan.schemas.records import as_list

# From here on, a float's last digits are noise, and it is written with an exponent.
WHOLE_BELOW = 1e16
_IDLE_ZEROS = re.compile(r"\.0+(?!\d)|(\.\d*[1-9])0+(?!\d)")


class Shown(float):
    """A workbook's number whose format says more than its value does, as in 007 or 5%."""

    text: str

    def __new__(cls, value: float, text: str) -> "Shown":
        number = super().__new__(cls, value)
        number.text = text
        return number


@dataclass(frozen=True)
class Carried:
    """A frame's column on its way to a sample file."""

    cells: Any  # a list or an Arrow array, whose values `as_text` writes as the user saw them
    original: Any = None  # an Arrow array, for a format that has the frame's own types
    is_untyped: bool = False  # text from a file that does not say which of its cells are numbers

    def __len__(self) -> int:
        return len(self.cells)

    def __getitem__(self, rows: slice) -> Any:
        return self.cells[rows]

    def tolist(self) -> list[Any]:
        return list(as_list(self.cells))


def as_text(cell: Any) -> str:
    kind = type(cell)
    if kind is str:
        return str(cell)
    if kind is float:
        return "" if cell != cell else str(whole_if_so(cell))
    if kind is Shown:
        return str(cell.text)
    if isinstance(cell, bool | list | dict):
        return orjson.dumps(cell, as_text, orjson.OPT_NON_STR_KEYS).decode()
    if isinstance(cell, datetime.datetime | datetime.time):
        return without_idle_zeros(str(cell))
    if isinstance(cell, datetime.timedelta):
        return clock(cell // datetime.timedelta(microseconds=1) * 1000)
    if isinstance(cell, bytes):
        return cell.decode(errors="backslashreplace")
    return "" if cell is None else format(cell, "f") if kind is Decimal else str(cell)


def whole_if_so(number: float) -> float:
    return int(number) if number % 1 == 0 and abs(number) < WHOLE_BELOW else number


def clock(nanoseconds: int) -> str:
    """A time of day or a duration, whose hours may pass 24."""
    seconds, part = divmod(abs(nanoseconds), 10**9)
    text = f"{'-' * (nanoseconds < 0)}{seconds // 3600:02}:{seconds // 60 % 60:02}:{seconds % 60:02}.{part:09}"
    return without_idle_zeros(text)


def without_idle_zeros(moment: str) -> str:
    return _IDLE_ZEROS.sub(r"\1", moment)
