"""What a function returns."""

import os
from collections.abc import Callable, Iterator, Mapping
from functools import cached_property
from pathlib import Path
from typing import Any

from strataplan.model.errors import Invalid
from strataplan.schemas import answer
from strataplan.writers import formats, notebook, tables, terminal
from strataplan.writers.cells import as_json_gives_it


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

    def __init__(self, found: answer.Outcome, for_report: Callable[[], answer.Outcome]) -> None:
        self._found, self._for_report = found, for_report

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
        """Write a .json, .csv, .xlsx, .parquet or .html file.

        CSV and Parquet hold the main table and xlsx all of them, unless `table` names one, such as "sample".
        """
        path, allowed = Path(path).expanduser(), formats.formats_of(self._found.kind)
        if (suffix := path.suffix.lower().lstrip(".")) not in allowed:
            raise Invalid(f"The file's name must end in one of: {', '.join(allowed)}.")
        path.write_bytes(formats.render(self._for_report() if suffix == "html" else self._found, suffix, table))

    def __repr__(self) -> str:
        text = terminal.to_text(self._found, notebook.MOST_ROWS)
        return "\n".join([text, *terminal.warning_lines(self._found)])

    def _repr_html_(self) -> str:
        return notebook.to_html(self._found)
