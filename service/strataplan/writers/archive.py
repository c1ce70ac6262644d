"""All of one run's files in a zip, so that they match without a second search."""

import io
import zipfile
from collections.abc import Callable, Iterator
from contextlib import suppress

from strataplan.model.errors import TooLarge
from strataplan.schemas.answer import Outcome
from strataplan.writers import report, tables

# Workbooks are slow to write. Past this many cells they would put the rest at risk of the deadline.
_MOST_WORKBOOK_CELLS = 300_000
_LISTS_OF_UNITS = ("sample", "reserves")
# The zip's own date would make two runs differ.
_NO_DATE = (1980, 1, 1, 0, 0, 0)


def to_zip(answer: Outcome, render: Callable[[Outcome, str, str | None], bytes]) -> bytes:
    output = io.BytesIO()
    with zipfile.ZipFile(output, "w") as archive:
        for stem, format_, table in _contents(answer):
            # What a sheet cannot hold is in the CSV beside it.
            with suppress(*[TooLarge] * (format_ == "xlsx")):
                entry = zipfile.ZipInfo(f"{stem}.{format_}", _NO_DATE)
                entry.external_attr = 0o644 << 16
                archive.writestr(entry, render(answer, format_, table), zipfile.ZIP_DEFLATED, 1)
    return output.getvalue()


def _contents(answer: Outcome) -> Iterator[tuple[str, str, str | None]]:
    """Each file's stem, format and table."""
    makers = tables.tables(answer)
    cells = sum(len(sheet) * len(sheet.columns) for sheet in (make() for make in makers.values()))
    as_tables = ["xlsx", "csv"] if cells <= _MOST_WORKBOOK_CELLS else ["csv"]
    stem = "plan" if answer.kind in ("allocation", "design") else answer.kind
    yield stem, "json", None
    if stem not in _LISTS_OF_UNITS:
        yield from ((stem, format_, None) for format_ in as_tables)
    yield from ((name, format_, name) for name in _LISTS_OF_UNITS if name in makers for format_ in as_tables)
    if answer.kind in report.KINDS:
        yield "report", "html", None
