"""An uploaded table, and how to tell its header row."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import chain, zip_longest
from statistics import median_high
from typing import Any

from strataplan.model.errors import Fault, Invalid, listed, quoted
from strataplan.model.limits import Limits
from strataplan.model.results import Notice
from strataplan.readers.cells.text import is_filled, key, tidy
from strataplan.schemas.cells import as_text
from strataplan.schemas.files import FileOptions

HEADER_WITHIN_ROWS = 60
_YEAR = re.compile(r"(19|20)\d\d")


@dataclass(frozen=True)
class Heading:
    """The header row must have one of `needs`, or a heading that `suffices`; `knows` recognises any heading.

    With no `needs`, nothing is known of the table, and its header is the first row that spans it.
    """

    needs: Sequence[str]
    knows: Callable[[str], bool]
    suffices: Callable[[str], bool] = lambda _: False
    advice: str = ""  # for a file with no such header
    otherwise: "Heading | None" = None  # a looser test, for a file in which this one finds no header

    def score(self, row: Sequence[Any]) -> int:
        names, needed = [cell for cell in row if type(cell) is str and cell], set(map(key, self.needs))
        if not any(key(name) in needed or self.suffices(name) for name in names):
            return 0
        return sum(map(self.knows, names))

    def with_columns(self, mapped: Mapping[str, str]) -> "Heading":
        """With the headings that the setting `columns` names."""
        own = set(map(key, mapped.values()))
        return replace(
            self,
            needs=[*mapped.values(), *self.needs],
            knows=lambda name: key(name) in own or self.knows(name),
            otherwise=self.otherwise and self.otherwise.with_columns(mapped),
        )


@dataclass(frozen=True)
class InMemory:
    """A Python caller's table, as named columns."""

    columns: Sequence[tuple[str, Any]]
    index: Sequence[str] = ()  # the columns that make up the ids, and so are not unused

    @classmethod
    def of_records(cls, records: Sequence[Mapping[str, Any]], limits: Limits) -> "InMemory":
        names = dict.fromkeys(chain.from_iterable(records))
        limits.check("max_cells", len(names) * len(records))
        return cls([(name, [record.get(name) for record in records]) for name in names])


class NoHeader(Invalid):
    pass


@dataclass(frozen=True)
class Source:
    """One file or data frame, and the warnings that reading it has raised."""

    name: str
    data: bytes | InMemory
    options: FileOptions = field(default_factory=FileOptions)
    warnings: list[Notice] = field(default_factory=list)
    is_inline: bool = False  # records in the request itself, whose faults are told by pointer

    @cached_property
    def skipped(self) -> frozenset[int]:
        return frozenset(self.options.skip_rows or ())

    @property
    def draws_as_written(self) -> bool:
        """A seed draws records by the exact text of their ids and sort keys, as it must in every release."""
        return self.is_inline and self.options == FileOptions()

    def fault(self, message: str, row: int | None = None, column: str | None = None) -> Fault:
        return Fault(None, message, file=self.name, row=row, column=column)

    def warn(self, code: str, message: str) -> None:
        self.warnings.append(Notice(code, f"In the {self.name}{'' if self.is_inline else ' file'}: {message}"))

    def setting(self, option: str, value: str = '"…"') -> str:
        """What to add to the request to settle a question."""
        return f'`"files": {{"{self.name}": {{"{option}": {value}}}}}`'

    def header_among(self, heading: Heading, rows: Mapping[int, Sequence[Any]]) -> int | None:
        """Of a file's first rows, by their numbers."""
        scores = {row: heading.score(cells) for row, cells in rows.items()}
        return self.header_row(heading, scores) if heading.needs else self._first_spanning(rows, scores)

    def _first_spanning(self, rows: Mapping[int, Sequence[Any]], words: Mapping[int, int]) -> int | None:
        """The first row with a word or with years that is about as full as most. R and pandas leave out one heading."""
        sizes = {
            row: size for row, cells in rows.items() if row not in self.skipped and (size := sum(map(is_filled, cells)))
        }
        usual = median_high(sizes.values()) if sizes else 0
        years = {row: _years_in(rows[row], size - words[row]) for row, size in sizes.items()}
        order = [
            row
            for row, size in sizes.items()
            if years[row] > 1 or size >= max(usual - 1, min(usual, 2) - (not is_filled(rows[row][0])))
        ]
        for row, below, third in zip_longest(order, order[1:], order[2:]):
            if not words[row] and years[row] < 2:
                continue
            # A title too may have a comma, or a second cell.
            is_short, is_set_off = (
                sizes[row] < usual and is_filled(rows[row][0]),
                below is not None and below - 1 not in sizes,
            )
            names = words[row] + (0 if is_set_off else years[row])
            is_above_words = below is not None and names < words[below] == sizes[below] > words.get(third, usual)
            if not (
                (is_short and is_set_off and words[below])
                or (is_above_words and (is_short or is_set_off or usual <= 2 or sizes[row] < usual - 1))
            ):
                return row
        return None

    def header_row(self, heading: Heading, scores: Mapping[int, int]) -> int | None:
        """Of these rows, the one with the most known headings. What stands above it is taken for a title."""
        rows = [row for row, score in scores.items() if score and row not in self.skipped]
        best = max(rows, key=scores.__getitem__, default=None)
        for row in rows:
            if best is not None and row < best and scores[row] > 1:
                advice = f"Keep one table in the file, or add {self.setting('skip_rows', f'[{row}]')}."
                raise Invalid(self.fault(f"This row and row {best} could both be the header. {advice}", row))
        return best

    def no_header(self, heading: Heading, first_row: Iterable[Any]) -> Invalid:
        if not heading.needs:
            return NoHeader(self.fault("No row looks like a header. The table must start with its columns' names.", 1))
        cells = [text for cell in first_row if (text := tidy(cell).strip('"'))]
        found = listed(cells)
        needed = " or ".join(map(quoted, heading.needs[:4]))
        setting = self.setting("columns", f'{{"{heading.needs[0]}": "…"}}')
        advice = "" if self.options.columns or not found else f" If it has another heading, add {setting}."
        if len(cells) == 1 and heading.score(cells[0].split()):
            advice = " If spaces part its cells, add " + self.setting("delimiter", '" "') + "."
        message = (
            f"No header row has a column {needed}. The file starts with: {found or 'nothing'}.{advice} {heading.advice}"
        )
        return NoHeader(self.fault(message.strip(), 1))


def _years_in(cells: Sequence[Any], count: int) -> int:
    """`count`, if the row has that many different years. Those of "Firms, 2026" and "Year:" belong to a title."""
    texts = set(map(tidy if count > 1 else as_text, cells))
    is_title = any(text.endswith(":") for text in texts)
    return count if not is_title and sum(bool(_YEAR.fullmatch(text)) for text in texts) == count else 0
