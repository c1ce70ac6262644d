"""Numbers in a frame that may be codes, and not amounts."""

import json

import numpy as np

from strataplan.model.arrays import Floats
from strataplan.model.errors import listed, quoted
from strataplan.readers.cells.number_text import parse
from strataplan.readers.cells.numbers import yes_or_no
from strataplan.readers.layout.table import Table
from strataplan.schemas.cells import as_text

_LOW_CODES = {-9, -99, -999, -9999, -99999, -88, -98, -998}
_HIGH_CODES = {10**digits - 1 for digits in range(2, 11)}
# A top code this many times the next value is no part of its distribution.
_APART = 4


def check(table: Table, column: int, values: Floats) -> None:
    source, heading = table.source, quoted(table.headings[column])
    named = table.columns[column].value_labels
    used = {code: label for code, label in named.items() if (values == _number(code)).any()}
    if any(
        yes_or_no(label) != _number(code)
        for code, label in used.items()
        if code not in ("0", "1") or yes_or_no(label) is not None
    ):
        labels = listed([f"{code} = {label}" for code, label in used.items()])
        advice = "Recode it, or list any that mark a missing value in " + source.setting("missing", '["…"]') + "."
        source.warn("codes_as_numbers", f"{heading} was read by its codes, which have labels: {labels}. {advice}")
    elif source.options.missing is None and (code := _likely_code(values)) is not None:
        setting = source.setting("missing", json.dumps([as_text(code), "NA"]))
        message = f"{as_text(code)} in {heading} was read as a value. If it marks a missing one, add {setting}"
        source.warn("codes_as_numbers", f"{message}; if not, the same with only NA.")


def _number(code: str) -> float:
    return np.nan if (value := parse(code, ".")) is None else value


def _likely_code(values: Floats) -> float | None:
    least, most = float(np.fmin.reduce(values)), float(np.fmax.reduce(values))
    if least in _LOW_CODES and most >= 0 and not ((values < 0) & (values != least)).any():
        return least
    if most in _HIGH_CODES and (others := values[values < most]).size > _APART and others.max() * _APART < most:
        return most
    return None
