"""An uploaded table, and how to tell its header row."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

from strataplan.model.errors import Fault, Invalid, listed, quoted
from strataplan.model.limits import Limits
from strataplan.model.results import Notice
from strataplan.readers.cells.text import key, tidy
from strataplan.schemas.files import FileOptions

HEADER_WITHIN_ROWS = 60


@dataclass(frozen=True)
class Heading:
    """The header row must have one of `needs`, or a heading that `suffices`; `knows` recognises any heading.

    With no `needs`, nothing is known of the table, and its header is the first row with the most words.
    """

    needs: Sequence[str]
    knows: Callable[[str], bool]
    suffices: Callable[[str], bool] = lambda _: False
    advice: str = ""  # for a file with no such header
    otherwise: "Heading | None" = None  # a looser test, for a file in which this one finds no header

    def score(self, row: Sequence[Any]) -> int:
        names, needed = [cell for cell in row if type(cell) is str], set(map(key, self.needs))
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
        names = dict.fromkeys(name for record in records for name in record)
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

    @cached_property
    def skipped(self) -> frozenset[int]:
        return frozenset(self.options.skip_rows or ())

    def fault(self, message: str, row: int | None = None, column: str | None = None) -> Fault:
        return Fault(None, message, file=self.name, row=row, column=column)

    def warn(self, code: str, message: str) -> None:
        self.warnings.append(Notice(code, f"In the {self.name} file: {message}"))

    def setting(self, option: str, value: str) -> str:
        """What to add to the request to settle a question."""
        return f'`"files": {{"{self.name}": {{"{option}": {value}}}}}`'

    def header_row(self, heading: Heading, scores: Mapping[int, int]) -> int | None:
        """Of these rows, the one with the most known headings. What stands above it is taken for a title."""
        rows = [row for row, score in scores.items() if score and row not in self.skipped]
        best = max(rows, key=scores.__getitem__, default=None)
        for row in rows if heading.needs else ():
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
