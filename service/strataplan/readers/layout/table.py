"""A rectangular table, and where each of its cells stood in the file."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np

from strataplan.model.arrays import Ints
from strataplan.model.errors import Fault, Invalid, listed, quoted, refuse, suggestion
from strataplan.readers.cells.columns import CellColumn, encoded
from strataplan.readers.cells.missing import MissingMarks
from strataplan.readers.cells.text import BROKEN, key, tidy
from strataplan.readers.source import Source
from strataplan.schemas.answer import Document
from strataplan.schemas.records import Records

# A row is judged to be a note or a total by this many of its cells.
GLANCED_COLUMNS = 100


class Name(NamedTuple):
    """What a column is called: its heading, or what the setting `columns` says."""

    column: int
    name: str
    stated: bool


@dataclass(frozen=True)
class Table:
    source: Source
    format: str
    header_row: int
    headings: list[str]
    rows: Ints | range  # each data row's number in the file
    columns: Sequence[CellColumn]
    delimiter: str | None = None
    sheet: str | None = None
    at_hand: Sequence[int] | None = None  # the columns that cost nothing to look at, if not all
    read_as: dict[int, str | None] = field(default_factory=dict)  # by column; None is left unread on purpose

    @cached_property
    def missing(self) -> MissingMarks:
        return MissingMarks.of(self.source.options.missing)

    @cached_property
    def keys(self) -> list[str]:
        """The headings, as they are compared."""
        return [*map(key, self.headings)]

    @cached_property
    def names(self) -> list[Name]:
        """Those that the caller stated, then the headings of the other columns that are not to be ignored."""
        options = self.source.options
        stated = [Name(self._only(heading), name, True) for name, heading in (options.columns or {}).items()]
        ignored = {column for heading in options.ignore or () for column in self._called(heading, "ignore")}
        self.read_as.update(dict.fromkeys(ignored))
        taken = ignored | {own.column for own in stated}
        return stated + [Name(at, heading, False) for at, heading in enumerate(self.headings) if at not in taken]

    def _called(self, heading: str, setting: str) -> list[int]:
        exact = [at for at, own in enumerate(self.headings) if own == tidy(heading)]
        if found := exact or [at for at, own in enumerate(self.headings) if key(own) == key(heading)]:
            return found
        message = (
            f"`{setting}` names {quoted(heading)}, but there is no such column.{suggestion(heading, self.headings)}"
        )
        raise Invalid(self.source.fault(f"{message} There are: {listed(self.headings)}.", self.header_row))

    def _only(self, heading: str) -> int:
        first, *others = self._called(heading, "columns")
        if others:
            raise self.duplicate(first, others[0])
        return first

    def fault(self, message: str, position: int | None, column: int) -> Fault:
        """At a data row, or with None at the header."""
        row = self.header_row if position is None else int(self.rows[position])
        return self.source.fault(message, row, self.headings[column] or f"#{column + 1}")

    def duplicate(self, first: int, second: int) -> Invalid:
        message = f"Columns {first + 1} ({quoted(self.headings[first])}) and {second + 1} mean the same."
        return Invalid(self.fault(f"{message} Delete or rename one, or name it in `ignore`.", None, second))

    def glance(self, position: int) -> dict[int, str]:
        """The start of a row, by column."""
        columns = (self.at_hand or range(len(self.headings)))[:GLANCED_COLUMNS]
        return {at: tidy(self.columns[at].cell(position)) for at in columns}

    def distinct(self, column: int, checked: bool = True, kept: Collection[str] = ()) -> tuple[list[str], Ints]:
        """The column's tidied cells, and each row's place among them. Tidying may leave some of them equal."""
        cells, codes = encoded(self.columns[column].text)
        texts = [cell if cell in kept else tidy(cell) for cell in cells]
        if checked and not (errors := BROKEN | self.columns[column].errors).isdisjoint(texts):
            broken = np.array([text in errors and text not in self.missing for text in texts])
            refuse(
                self.fault(f"The cell holds {quoted(texts[codes[at]])}.", int(at), column)
                for at in np.flatnonzero(broken[codes])
            )
        return texts, codes

    def texts(self, column: int, checked: bool = True) -> list[str]:
        texts, codes = self.distinct(column, checked)
        return [*map(texts.__getitem__, codes.tolist())]

    def unused(self) -> list[str]:
        return [heading for at, heading in enumerate(self.headings) if heading and at not in self.read_as]

    def reading(self) -> Document:
        """What an answer tells of this file."""
        how = Records(heading=self.headings, read_as=[*map(self.read_as.get, range(len(self.headings)))])
        facts = {"format": self.format, "sheet": self.sheet, "header_row": self.header_row}
        return facts | {"row_count": len(self.rows), "columns": how}

    def settle(self, read_as: Mapping[int, str | None]) -> None:
        """Record how the columns were read, and warn of the others."""
        self.read_as.update(read_as)
        # R's row names stand first, under no heading.
        bare = [
            at for at, heading in enumerate(self.headings) if at and not heading and not self.columns[at].blank().all()
        ]
        if names := self.unused() + [f"#{at + 1}" for at in bare]:
            shown = ", ".join(map(quoted, names[:100])) + (" and more" if len(names) > 100 else "")
            self.source.warn("unused_columns", f"these columns were not used: {shown}.")
