"""Rows of totals, which would count every unit twice."""

import re
from collections.abc import Iterable
from typing import Any

import numpy as np

from strataplan.model.arrays import Floats
from strataplan.model.design import Labels
from strataplan.model.errors import MAX_FAULTS, Invalid, quoted
from strataplan.readers.layout.table import Table

_WORD = (
    r"(?:grand |sub-?)?total[eist]?|totaal|totaux|summe?|sum|suma|somm[ea]|(?:ins)?gesamt(?:ergebnis)?|ensemble|razem"
    r"|celkem|yhteensä|итого|всего|all strata"
)
_ALONE = re.compile(rf"(?:{_WORD})[:.]?", re.IGNORECASE)
_AT_EITHER_END = re.compile(rf"(?:{_WORD})(?:[:.]? .*|[:.])?|.* (?:{_WORD})[:.]?", re.IGNORECASE)
# A table with subtotals shows them in its first rows.
FIRST_ROWS = 2000
_UNITS = np.array([1000, 100, 10, 5, 1, 0.1, 0.01])
# Of a total. The sum of two parts comes that near a third by chance too often.
_ROUNDED_BY_AT_MOST, _WITH_TWO_PARTS = 0.02, 0.005
_FAR_FROM_POOLED = 0.25  # of the range of the other rows' means, which allows for their rounding


def refuse_named(table: Table, column: int) -> None:
    """Labels such as "Total" and "North Total". A column that is all such labels names a national domain instead."""
    if not table.source.options.no_totals_row:
        named = [at for at, text in enumerate(table.texts(column, checked=False)) if _AT_EITHER_END.fullmatch(text)]
        if 0 < len(named) < len(table.rows):
            _refuse(table, named[0], column, f"it is called {quoted(table.texts(column, checked=False)[named[0]])}")


def check_ends(table: Table, amounts: Iterable[tuple[int, Floats]], means: Floats | None = None) -> None:
    """Refuse a first or last row that is named as a total, or that sums a column and has gaps; warn if it only sums."""
    last = len(table.rows) - 1
    if table.source.options.no_totals_row or last < 2:
        return
    sums = [(column, values, float(np.nansum(values))) for column, values in amounts]
    usual = table.glance(1)
    for position in (last, 0):
        differing = [(column, text) for column, text in table.glance(position).items() if text != usual[column]]
        for column, text in differing:
            if _ALONE.fullmatch(text):
                _refuse(table, position, column, f"it is called {quoted(text)}")
                return
        for column, values, total in sums:
            own = float(np.nan_to_num(values[position]))
            if total and own and abs(total - 2 * own) <= slack(rounding_unit(values), last, own):
                exactly = abs(total - 2 * own) <= 1e-9 * abs(total)
                if not exactly and not _may_be_pooled(means, values, position):
                    continue
                why = f"its {quoted(table.headings[column])} is {'' if exactly else 'nearly '}the sum of the others"
                if any((exactly and not text) or _AT_EITHER_END.fullmatch(text) for _, text in differing):
                    _refuse(table, position, column, why)
                else:
                    doubt(table, [position], why)
                break


def _may_be_pooled(means: Floats | None, amounts: Floats, position: int) -> bool:
    """False if the row's first mean is plainly not that of the other rows together."""
    if means is None:
        return True
    first = means.reshape(len(amounts), -1)[:, 0]
    others, weights = np.delete(first, position), np.delete(amounts, position)
    return not abs(first[position] - others @ weights / (weights.sum() or np.nan)) > _FAR_FROM_POOLED * np.ptp(others)


def check_labels(table: Table, column: int, labels: Labels) -> None:
    """Warn of labels such as "North Total", which a spreadsheet's subtotals leave in a frame."""
    if table.source.options.no_totals_row or len(labels.values) > FIRST_ROWS:
        return
    plain = {value.casefold() for value in labels.values}
    named = [
        code
        for code, value in enumerate(labels.values)
        if _AT_EITHER_END.fullmatch(value) and _ALONE.sub("", value).strip().casefold() in {"", *plain}
    ]
    if 0 < len(named) < len(labels.values):
        why = f"{quoted(table.headings[column])} has {quoted(labels.values[named[0]])} there"
        doubt(table, np.flatnonzero(np.isin(labels.codes, named))[:MAX_FAULTS].tolist(), why)


def rounding_unit(amounts: Floats) -> float:
    """What the amounts seem to have been rounded to."""
    steps = amounts[:FIRST_ROWS, None] / _UNITS
    fits = ~(np.abs(steps - steps.round()) > 1e-6).any(axis=0)
    return float(_UNITS[fits.argmax()]) if fits.any() else 0.0


def slack(unit: float, parts: Any, total: Any) -> Any:
    """How far a total may lie from the sum of its parts, when all are rounded to `unit`."""
    share = np.where(parts > 2, _ROUNDED_BY_AT_MOST, _WITH_TWO_PARTS) * (parts > 1)
    return np.minimum(unit * np.ceil(parts / 2), share * np.abs(total)) + 1e-9 * np.abs(total)


def doubt(table: Table, positions: list[int], why: str) -> None:
    rows, source = [int(table.rows[at]) for at in positions], table.source
    skip, keep = source.setting("skip_rows", str(rows[:MAX_FAULTS])), source.setting("no_totals_row", "true")
    which = f"row {rows[0]} was" if len(rows) == 1 else f"rows {', '.join(map(str, rows[:MAX_FAULTS]))} were"
    advice = f"A total would count its units twice: leave it out with {skip}. If there is none, add {keep}."
    source.warn("possible_totals_row", f"{which} read as data, though {why}. {advice}")


def _refuse(table: Table, position: int, column: int, why: str) -> None:
    """A program's records are only doubted: there a null is no sign of a total."""
    if (source := table.source).is_inline:
        doubt(table, [position], why)
        return
    skip, keep = source.setting("skip_rows", f"[{table.rows[position]}]"), source.setting("no_totals_row", "true")
    message = f"This looks like a totals row: {why}. Delete it or add {skip}; if it is not one, add {keep}."
    raise Invalid(table.fault(message, position, column))
