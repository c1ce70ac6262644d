"""What a function returns."""

import os
import warnings
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cached_property
from pathlib import Path
from typing import Any

from strataplan.model.errors import Invalid
from strataplan.schemas import answer
from strataplan.writers import formats, notebook, saving, tables, terminal
from strataplan.writers.cells import as_json_gives_it


class SurveyWarning(UserWarning):
    """A doubt about a request or its answer. The message starts with the warning's code."""


class _Tables(Mapping[str, dict[str, list[Any]]]):
    """A table is built when it is first asked for."""

    def __init__(self, found: answer.Outcome) -> None:
        self._makers = tables.tables(found)
        self._made: dict[str, dict[str, list[Any]]] = {}

    def __getitem__(self, name: str) -> dict[str, list[Any]]:
        if name not in self._makers:
            raise KeyError(f"{name} (the tables are {', '.join(self)})")
        if name not in self._made:
            columns = self._makers[name]().with_numbers().by_name()
            self._made[name] = {heading: list(tables.plain(values)) for heading, values in columns.items()}
        return self._made[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._makers)

    def __len__(self) -> int:
        return len(self._makers)

    def __repr__(self) -> str:
        return f"<tables: {', '.join(self)}>"


class Answer:
    """An operation's answer. It prints as a table, and any function takes it as `strata`.

    >>> import strataplan
    >>> answer = strataplan.allocate("equal", {"population": [50, 70]}, sample_size=20)
    >>> answer.document["totals"]["cost"], answer.tables["strata"]["sample_size"]
    (20.0, [10, 10])
    """

    def __init__(
        self, found: answer.Outcome, for_report: Callable[[], answer.Outcome], sources: Sequence[Path]
    ) -> None:
        self._found, self._for_report, self._sources = found, for_report, sources

    @cached_property
    def document(self) -> dict[str, Any]:
        """What the HTTP route returns as JSON."""
        document: dict[str, Any] = as_json_gives_it(self._found.document)
        return document

    @cached_property
    def tables(self) -> Mapping[str, dict[str, list[Any]]]:
        """By name, each a dict of columns that pandas, polars and Arrow take as it is. The first is the main one."""
        return _Tables(self._found)

    def save(self, path: str | os.PathLike[str], table: str | None = None) -> None:
        """Write a .json, .csv, .xlsx, .parquet or .html file, or a .zip of them all.

        CSV and Parquet hold the main table and xlsx all of them, unless `table` names one, such as "sample".
        A sample's reserves go in a second sheet, or beside it in NAME-reserves.
        """
        path, allowed = Path(path).expanduser(), formats.formats_of(self._found.kind)
        if (suffix := saving.format_of(path)) not in allowed:
            raise Invalid(f"The file's name must end in one of: {', '.join(allowed)}.")
        files = saving.files_of(self._for_report() if suffix in formats.REPORT_FORMATS else self._found, path, table)
        if (reserves := saving.reserves_path(self._found.kind, path, table)) and reserves.exists():
            if reserves not in files:
                warnings.warn(f"stale_reserves: {saving.stale_warning(reserves)}", SurveyWarning, stacklevel=2)
            elif reserves.resolve() in self._sources:
                raise Invalid(f"The reserves would overwrite the input file {reserves}. Choose another name.")
        for destination, content in files.items():
            destination.write_bytes(content)

    def __repr__(self) -> str:
        text = terminal.to_text(self._found, notebook.MOST_ROWS)
        return "\n".join([text, *terminal.warning_lines(self._found)])

    def _repr_html_(self) -> str:
        return notebook.to_html(self._found)
