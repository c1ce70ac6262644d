"""A table's columns as numbers and flags."""

import re
from collections.abc import Callable, Collection, Sequence

import numpy as np
import pyarrow.compute as pc

from strataplan.model import deadline
from strataplan.model.arrays import Floats, Ints
from strataplan.model.errors import MAX_FAULTS, Fault, Invalid, quoted
from strataplan.model.spellings import YES_NO
from strataplan.readers.cells import decimal_mark
from strataplan.readers.cells.arrow_values import Arrow
from strataplan.readers.cells.columns import MixedColumn, encoded, joined, mask, taken
from strataplan.readers.cells.number_columns import parse_usual
from strataplan.readers.cells.number_text import OTHER_MARK, parse
from strataplan.readers.cells.text import tidy
from strataplan.readers.layout.table import Table

_CHECK_DEADLINE_EVERY = 4096
_SMALL_PERCENT = 1
_FIRST_ROWS = 1000
# A wide table is read a few columns at a time, so that the copies on the way stay small.
_CELLS_AT_A_TIME = 2**18


class NumberReader:
    """Reads the numeric columns of one table, and collects the faults. NaN is a missing value."""

    def __init__(self, table: Table, numeric: Sequence[int], whole: Collection[int] = ()) -> None:
        self.table, self.missing = table, table.missing
        self.faults: list[Fault] = []
        self.yes_or_no: set[int] = set()  # the variables that were words
        self.mark = table.source.options.decimal or decimal_mark.settle(table, numeric, whole)
        for column in whole:
            self._refuse_percentages(column)
            if not table.source.options.decimal:
                self._doubt_round_thousands(column)

    def numbers(self, column: int) -> Floats:
        numbers: Floats = self.read([column])[0]
        return numbers

    def variable(self, column: int) -> Floats:
        """A frame's numbers, or 1 and 0 for its yes and no."""
        own = self.table.columns[column]
        starts = (own.text[:_FIRST_ROWS], own.text) if own.has_text else ()
        for text in starts:
            if cells := [cell for cell in map(tidy, pc.unique(text).to_pylist()) if cell not in self.missing]:
                # A lone x marks a suppressed value more often than a yes.
                is_yes_or_no = any(cell.isalpha() and cell.casefold() != "x" for cell in cells)
                if is_yes_or_no and all(yes_or_no(cell) is not None for cell in cells):
                    self.yes_or_no.add(column)
                    return self.flags(column)
                break
        return self.numbers(column)

    def shares(self, columns: Sequence[int], numbers: Floats) -> Floats:
        """Under a heading in percent, 5 is 0.05. A cell that says 5% has been divided already."""
        own = [self.table.columns[column].text for column in columns]
        signed = np.array([mask(pc.ends_with(pc.utf8_rtrim_whitespace(text), "%")) for text in own]).T.reshape(
            numbers.shape
        )
        bare = numbers[~signed & ~np.isnan(numbers)]
        if bare.size and bare.max() < _SMALL_PERCENT and bare.max() > 0:
            heading = quoted(self.table.headings[columns[0]])
            message = f"{heading} was read as percent, so {bare.max():g} is {bare.max():g}%."
            self.table.source.warn("column_assumed", f"{message} If it holds shares, take the % out of its heading.")
        return np.where(signed, numbers, numbers / 100)

    def rows(self, columns: Sequence[int]) -> Floats:
        """Rows × columns. A row must give all of its numbers or none."""
        numbers = self.read(columns)
        if (absent := np.isnan(numbers)).any():
            for position in np.flatnonzero(absent.any(axis=0) & ~absent.all(axis=0)).tolist():
                message = "This is missing, though the row gives it for other variables. If it is 0, say so."
                self.fault(message, position, columns[int(absent[:, position].argmax())])
        return numbers.T

    def flags(self, column: int) -> Floats:
        """1 for yes and 0 for no."""
        texts, codes = self.table.distinct(column)
        named = self.table.columns[column].value_labels
        words = [named[text] if yes_or_no(named.get(text, "")) is not None else text for text in texts]
        flags = [np.nan if text in self.missing else yes_or_no(word) for text, word in zip(texts, words, strict=True)]
        wrong = np.array([flag is None for flag in flags])
        for position in np.flatnonzero(wrong[codes])[:MAX_FAULTS].tolist():
            self.fault(f"{quoted(texts[codes[position]])} is not yes, no, 1 or 0.", position, column)
        found: Floats = np.array(flags, float)[codes]
        return found

    def flag_list(self, column: int) -> list[bool | None]:
        return [None if flag != flag else bool(flag) for flag in self.flags(column).tolist()]

    def fault(self, message: str, position: int | None, column: int) -> None:
        self.faults.append(self.table.fault(message, position, column))
        if len(self.faults) >= MAX_FAULTS:
            raise Invalid(self.faults)

    def read(self, columns: Sequence[int]) -> Floats:
        """Columns × rows."""
        deadline.check()
        count, own = len(self.table.rows), [self.table.columns[column] for column in columns]

        def fault(place: int, message: str) -> None:
            self.fault(message, place % count, columns[place // count])

        if len(columns) > 1 and count * len(columns) > _CELLS_AT_A_TIME:
            numbers, step = np.empty((len(columns), count)), max(_CELLS_AT_A_TIME // count, 1)
            for start in range(0, len(columns), step):
                numbers[start : start + step] = self.read(columns[start : start + step])
            return numbers
        if all(column.stored is None for column in own):
            numbers = self._parsed(joined([column.text for column in own]), None, fault)
        else:
            numbers = np.concatenate([np.full(count, np.nan) if c.stored is None else c.stored for c in own])
            if any(column.has_text for column in own):
                places = np.flatnonzero(np.isnan(numbers))
                numbers[places] = self._parsed(joined([column.text for column in own]), places, fault)
        if self.missing.numbers:
            numbers = np.where(np.isin(numbers, [*self.missing.numbers]), np.nan, numbers)
        return np.require(numbers, requirements="W").reshape(len(columns), count)

    def _parsed(self, text: Arrow, places: Ints | None, fault: Callable[[int, str], None]) -> Floats:
        """The cells at these places, or all. Only the distinct cells of an unusual form are read one by one."""
        text = text if places is None else taken(text, places)
        numbers, parsed = parse_usual(text, self.mark)
        if parsed.all():
            return numbers
        rest = np.flatnonzero(~parsed)
        cells, codes = encoded(taken(text, rest))
        values: list[float | None] = []
        for cell in map(tidy, cells):
            if not len(values) % _CHECK_DEADLINE_EVERY:
                deadline.check()
            values.append(np.nan if cell in self.missing else parse(cell, self.mark))
        wrong = np.array([value is None for value in values])
        for at in np.flatnonzero(wrong[codes])[:MAX_FAULTS].tolist():
            fault(int(rest[at] if places is None else places[rest[at]]), self._why_not(tidy(cells[codes[at]])))
        numbers = numbers.copy()
        numbers[rest] = np.array([0.0 if value is None else value for value in values])[codes]
        return numbers

    def _why_not(self, text: str) -> str:
        if parse(text, OTHER_MARK[self.mark]) is not None:
            return f"{quoted(text)} is not a number with the decimal mark {quoted(self.mark)}, which this file uses."
        if len(text) > 3 or re.search(r"\d", text):
            return f"{quoted(text)} is not a number."
        setting = self.table.source.setting("missing", '["…"]')
        return f"{quoted(text)} is not a number. If it marks a missing value, add {setting}."

    def _refuse_percentages(self, column: int) -> None:
        """As a count, 100% would be 1."""
        cells = self.table.columns[column]
        if cells.has_text or isinstance(cells, MixedColumn):
            for position in np.flatnonzero(mask(pc.match_substring(cells.text, "%"))).tolist():
                if parse(text := tidy(cells.cell(position)), self.mark) is not None:
                    self.fault(f"{quoted(text)} is a percentage, but this must be a count.", position, column)

    def _doubt_round_thousands(self, column: int) -> None:
        """Among counts written without decimals, 1.000 is hardly 1."""
        if not self.table.columns[column].has_text:
            return
        text = pc.ascii_trim_whitespace(self.table.columns[column].text)
        round_ = np.flatnonzero(mask(pc.ends_with(text, f"{self.mark}000")))
        if round_.size and pc.any(pc.ascii_is_decimal(text)).as_py():
            for position in round_.tolist():
                cell = quoted(text[position].as_py())
                message = f"This file's decimal mark makes {cell} a thousand times less than it looks."
                self.fault(f"{message} Write it without the mark.", position, column)


def yes_or_no(text: str) -> bool | None:
    return YES_NO.get(re.sub(r"[.,]0+$", "", text.casefold()))
