"""A table as CSV. A caller's text stays text."""

import codecs
import csv
import io
import re
from typing import Any

from strataplan.schemas.cells import Carried, as_text
from strataplan.schemas.files import FORMULA_STARTS
from strataplan.writers.tables import Sheet

_SIGNED_NUMBER = re.compile(r" *[+-]\d[\d.,' ]*([eE][+-]?\d+)?%?| *[+-][.,]\d+|-|-\d+:\d\d:[\d.]+", re.ASCII)
# With a space between two of its numbers it is no formula, as +41-22-123 would be.
_TELEPHONE = re.compile(r"(?=.{1,30}[\d)] +[\d(])\+[\d(][\d ()./-]{1,30}", re.ASCII)


def to_csv(sheet: Sheet) -> bytes:
    output = io.BytesIO()
    text = io.TextIOWrapper(output, "utf-8", newline="")
    writer, copied = csv.writer(text), [isinstance(cells, Carried) for _, cells in sheet.columns]
    writer.writerow(_cell(heading, False) for heading in sheet.headings)
    writer.writerows(map(_cell, row, copied) for row in sheet.rows())
    text.flush()
    content = output.getvalue()
    # Without a byte-order mark, Excel reads accents in the local code page.
    return content if content.isascii() else codecs.BOM_UTF8 + content


def _cell(cell: Any, is_copied: bool) -> Any:
    if cell is None or type(cell) in (int, float):
        return cell
    text = as_text(cell)
    if not text.lstrip(" ").startswith(FORMULA_STARTS):
        return text
    is_harmless = (is_copied or type(cell) is not str) and (
        _SIGNED_NUMBER.fullmatch(text) or _TELEPHONE.fullmatch(text)
    )
    return text if is_harmless else "'" + text
