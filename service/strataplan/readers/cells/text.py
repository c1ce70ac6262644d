"""One cell as text, and names as they are compared."""

import unicodedata
from typing import Any

from strataplan.schemas.cells import as_text
from strataplan.schemas.files import FORMULA_STARTS

UNCALCULATED = "(a formula with no saved value)"
BROKEN = {UNCALCULATED, "#N/A", "#REF!", "#DIV/0!", "#VALUE!", "#NAME?", "#NUM!", "#NULL!", "#SPILL!", "#CALC!"}
# As a spreadsheet in another language saves them to CSV.
BROKEN |= {"#NV", "#N/D", "#N/B", "#WERT!", "#BEZUG!", "#ZAHL!", "#VALEUR!", "#NOM?", "#VALORE!", "#¡VALOR!", "#¡REF!"}
_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f"))


class ErrorText(str):
    """What a workbook shows in a cell that it marks as an error, in whichever language."""


def tidy(cell: Any) -> str:
    """A cell as text, without stray spaces or the apostrophe that keeps a spreadsheet from running it."""
    if type(cell) is not str:
        return as_text(cell)
    if not cell.isascii():
        cell = unicodedata.normalize("NFC", cell.translate(_INVISIBLE))
    text = " ".join(cell.split())
    return text[1:] if text[:1] == "'" and text[1:].startswith(FORMULA_STARTS) else text


def is_filled(cell: Any) -> bool:
    return type(cell) is not str or bool(cell.strip())


def key(name: str) -> str:
    """A name as it is compared: letter case and the marks between words do not count."""
    if name.isalnum() and name.isascii():
        return name.lower()
    return "_".join(tidy(name).casefold().replace("_", " ").split())
