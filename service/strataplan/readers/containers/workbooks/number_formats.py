"""What a cell's number format says that its number does not: that it is a code, a percentage, a date or a time.

The codes are those of ECMA-376, part 1, section 18.8.31. Amounts stay numbers, however they are rounded or dressed.
"""

import datetime
import operator
import re
import unicodedata
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from strataplan.readers.cells.number_text import parse
from strataplan.schemas.cells import WHOLE_BELOW, Shown, as_text

# A spreadsheet allows 255 characters, and escaping each may double them.
LONGEST_FORMAT = 512
_TOKEN = re.compile(r'"[^"]*"|\\.|\[[^\]]*\]|[_*].|general|.', re.IGNORECASE | re.DOTALL)
_CONDITION = re.compile(r"\[(<=|>=|<>|<|>|=) *(-?\d+(?:\.\d+)?)\]")
_HOLDS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge, "=": operator.eq, "<>": operator.ne}
_ELAPSED = re.compile(r"\[(h+|m+|s+)\]")
_CODE_ENDING = re.compile(r"[-/]\d|-[A-Z]")
# Those that a format spells in letters, besides the ones that `parse` knows.
_CURRENCIES = {"R", "Rs", "Rs.", "Rp", "RM", "Ksh", "KSh", "S/", "Bs", "Ft", "lei", "INR", "JPY", "CNY", "ZAR", "BRL"}
_THOUSANDS = re.compile(r"#{1,3}([ '’.,\xa0\u202f])(###\1)*##0")
_DURATION = re.compile(r"(-?)P(?:(\d+)D)?T?(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?")
_EPOCHS = {False: datetime.datetime(1899, 12, 30), True: datetime.datetime(1904, 1, 1)}
# Excel counts a 29 February 1900, as day 60.
_FALSE_LEAP_DAY = 60
# A number of more days than this, shown as a time of day, is a whole timestamp.
_LONGEST_TIME = 366


class _Section:
    """A format for some numbers: `gaps` holds the literal text before, between and after its `marks`."""

    def __init__(self, tokens: list[str]) -> None:
        self.marks, self.gaps, self.has_currency = "", [""], False
        self.holds: Callable[[float], bool] | None = None
        for token in tokens:
            if condition := _CONDITION.fullmatch(token):
                self.holds = lambda value, test=condition: _HOLDS[test[1]](value, float(test[2]))
            elif token[0] in '"\\':
                self.gaps[-1] += token[1:].removesuffix('"') if token[0] == '"' else token[1:]
            elif token.startswith("[$"):
                self.has_currency |= token[2] != "-"
            elif mark := _mark(token.lower()):
                self.marks += mark
                self.gaps.append("")
            elif len(token) == 1:
                self.gaps[-1] += token
        self.marks = re.sub(r"(?<=[s\[])\.0+", "", self.marks)

    def template(self, is_signed: bool) -> tuple[int, int] | None:
        """For a code, its least number of whole digits, and its decimals."""
        if not (parts := re.fullmatch(r"([0#@]+)(?:\.(0+))?", self.marks)):
            return None
        zeros, decimals, prefix = len(parts[1].lstrip("#")), len(parts[2] or ""), self.gaps[0].strip()
        if self.has_currency or (_is_currency(prefix) and (decimals or zeros < 2)) or (prefix == "+" and is_signed):
            return None
        body = "".join(map(operator.add, self.marks, [*self.gaps[1:-1], ""]))
        has_marks = bool(prefix or _CODE_ENDING.match(self.gaps[-1])) or (
            body != self.marks and not _THOUSANDS.fullmatch(body)
        )
        return (zeros, decimals) if zeros > 1 or (has_marks and not decimals) else None

    def filled(self, digits: str) -> str:
        """The first mark takes the digits that are too many."""
        rest = len(self.marks) - 1
        first, others = digits[: max(len(digits) - rest, 0)], digits[max(len(digits) - rest, 0) :]
        pieces = ["", first, *[""] * (rest - len(others)), *others]
        return "".join(map(operator.add, pieces, self.gaps)).strip()


def _is_currency(prefix: str) -> bool:
    has_sign = any(unicodedata.category(character) == "Sc" for character in prefix)
    return has_sign or prefix in _CURRENCIES or (bool(prefix.strip("0+")) and parse(prefix + "1", ".") in (1, -1))


def _mark(token: str) -> str:
    if _ELAPSED.fullmatch(token):
        return "["
    return {"general": "0", "?": "#"}.get(token) or (token if len(token) == 1 and token in "0#@.,%eymdhs" else "")


class NumberFormat:
    def __init__(self, code: str, from_1904: bool = False) -> None:
        parts: list[list[str]] = [[]]
        for token in _TOKEN.findall(code if len(code) <= LONGEST_FORMAT else ""):
            if token == ";":
                parts.append([])
            else:
                parts[-1].append(token)
        sections = [*map(_Section, parts)]
        self._from_1904, marks = from_1904, sections[0].marks
        self._for_text = next((s for s in sections if s.marks == "@" and "".join(s.gaps).strip()), None)
        is_signed = any(section.gaps[0].strip() in ("-", "−") for section in sections[1:])
        is_fraction = "?" in parts[0] and "/" in parts[0]
        self._codes = [(s, None if is_fraction else s.template(is_signed)) for s in sections]
        self.number: Callable[[float], Any] = self._code if any(code for _, code in self._codes) else float
        if "[" in marks:
            self.number = duration
        elif re.search("[ymdhs]", marks) and not re.search("[0#]", marks):
            self.number = self._moment if re.search("[yd]", marks) or not re.search("[hs]", marks) else self._time
        elif "%" in marks:
            self.number = percentage

    def text(self, text: str) -> str:
        return self._for_text.filled(text) if self._for_text and text else text

    def _code(self, value: float) -> float:
        """Never rounded: a number that its format cannot show in full stays a number."""
        section, code = next((pair for pair in self._codes if not pair[0].holds or pair[0].holds(value)), (None, None))
        if section is None or code is None or not 0 <= value < WHOLE_BELOW or not (value or code[0]):
            return value
        zeros, decimals = code
        digits = f"{value:0{zeros + decimals + bool(decimals)}.{decimals}f}"
        return Shown(value, section.filled(digits)) if float(digits) == value else value

    def _moment(self, days: float) -> Any:
        is_early = not self._from_1904 and 0 < days < _FALSE_LEAP_DAY
        with suppress(OverflowError, ValueError):
            moment = _EPOCHS[self._from_1904] + _span(days + is_early)
            return moment.date() if moment.time() == datetime.time() else moment
        return f"{as_text(days)} days, shown as a date"

    def _time(self, days: float) -> Any:
        return self._moment(days) if days > _LONGEST_TIME else duration(days)


def duration(days: float) -> Any:
    with suppress(OverflowError, ValueError):
        return _span(days)
    return f"{as_text(days)} days, shown as a duration"


def iso_moment(iso: str) -> Any:
    """A date, a time or a duration of ISO 8601. Excel saves 08:30 as 08:29:59.9999999, and a sheet has no zones."""
    if parts := _DURATION.fullmatch(iso):
        days = sum(float(part or 0) / per for part, per in zip(parts.groups()[1:], (1, 24, 1440, 86400), strict=True))
        return duration(-days if parts[1] else days)
    with suppress(ValueError, OverflowError):
        is_dated = "-" in iso
        moment = datetime.datetime.fromisoformat(iso.removesuffix("Z") if is_dated else f"1970-01-01T{iso.strip('TZ')}")
        moment += datetime.timedelta(microseconds=round(moment.microsecond, -3) - moment.microsecond)
        if not is_dated:
            return moment.timetz()
        return moment.date() if moment.timetz() == datetime.time() else moment
    return iso.replace("T", " ")


def percentage(value: float) -> Shown:
    return Shown(value, f"{100 * value:.15g}%")


def _span(days: float) -> datetime.timedelta:
    return datetime.timedelta(milliseconds=round(days * 86_400_000))
