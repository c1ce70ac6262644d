"""The numbers that SPSS, Stata and SAS show as dates and times.

ReadStat's own conversion fails on short floats and far years, wraps times at 24 hours, and knows few formats.
"""

import re
from typing import Any

import numpy as np
import pyarrow as pa

from strataplan.model.arrays import Floats

_DAY = 86_400
# In seconds from 1970.
_1582, _1960 = -141_428 * _DAY, -3_653 * _DAY
_FARTHEST = 9e12
_SAS = (
    (r"(DATETIME|DATEAMPM|MDYAMPM|NLDATM|DTDATE|(E|B|IS)8601D[TNZ])[\d.]*", "moment", 1),
    (r"(TIME|TIMEAMPM|HHMM|MMSS|TOD|NLTIME|(E|B|IS)8601TM)[\d.]*", "span", 1),
    (r"((DDMMYY|MMDDYY|YYMMDD|YYMM|MMYY|YYQ)[BCDNPS]?|DATE|MONYY|YYMON|JULIAN|NLDATE)[\d.]*", "day", _DAY),
    (r"((WEEK|WORD)DAT[EX]|EURDFD[DE]|YEAR|QTR|MONTH|MONNAME|DOWNAME|(E|B|IS)8601DA)[\d.]*", "day", _DAY),
)
# By the kind of file: each family of formats, what it shows, and the seconds in its unit.
_FORMATS = {
    "spss": (
        (r"(DATETIME|YMDHMS)[\d.]*", "moment", 1),
        (r"[DM]?TIME[\d.]*", "span", 1),
        (r"([AEJS]?DATE|QYR|MOYR|WKYR)[\d.]*", "day", 1),
    ),
    "stata": ((r"%-?t[cC][Hh][^YyDdNn]*", "span", 0.001), (r"%-?t[cC].*", "moment", 0.001), (r"%-?t?d.*", "day", _DAY)),
    "sas7bdat": _SAS,
    "xpt": _SAS,
}
_STATA_PERIOD = re.compile(r"%-?t([wmqh]).*")
_IN_A_YEAR = {"w": 52, "m": 12, "q": 4, "h": 2}


def as_dates(numbers: Floats, kind: str, format_: str) -> Any | None:
    """An Arrow array, or None if the format shows a number."""
    family = next((family for family in _FORMATS[kind] if re.fullmatch(family[0], format_)), None)
    if family is None:
        return None
    _, shows, unit = family
    absent, seconds = np.isnan(numbers), np.nan_to_num(np.clip(numbers, -1e18, 1e18)) * unit
    if not (np.abs(seconds) < _FARTHEST).all():
        return None
    # Stata also shows the time of day of a whole timestamp so.
    if shows == "span" and (kind != "stata" or (np.abs(seconds) < 366 * _DAY).all()):
        return pa.array(np.round(seconds * 1e6).astype(np.int64), pa.duration("us"), mask=absent)
    seconds += _1582 if kind == "spss" else _1960
    if shows == "day":
        return pa.array((seconds // _DAY).astype(np.int32), pa.date32(), mask=absent)
    # A float that counts seconds from 1582 has five sound decimals.
    whole = np.floor(seconds)
    part = np.round((seconds - whole) * 1e6, -1 if kind == "spss" else 0)
    return pa.array(whole.astype(np.int64) * 10**6 + part.astype(np.int64), pa.timestamp("us"), mask=absent)


def period(number: float, format_: str) -> str | None:
    """Stata's weeks, months, quarters and half-years, such as 2015m11."""
    if not ((letter := _STATA_PERIOD.fullmatch(format_)) and number % 1 == 0):
        return None
    years, rest = divmod(int(number), _IN_A_YEAR[letter[1]])
    return f"{1960 + years}{letter[1]}{rest + 1}"
