"""SPSS, Stata and SAS files, through ReadStat. Their declared missing values are missing."""

import io
import re
import warnings
from collections import Counter
from collections.abc import Iterator
from typing import Any

import pyarrow as pa
import pyreadstat

from strataplan.model import deadline
from strataplan.model.errors import Malformed
from strataplan.model.limits import Limits
from strataplan.readers.cells.columns import Column, TypedColumn
from strataplan.readers.cells.text import tidy
from strataplan.readers.containers import memory, typed
from strataplan.readers.layout.table import Table
from strataplan.readers.source import Heading, Source

KINDS = {"spss": "read_sav", "stata": "read_dta", "sas7bdat": "read_sas7bdat", "xpt": "read_xport"}
# ReadStat goes through the whole file each time, and gives every cell as a Python object of some 32 bytes.
_CELLS_AT_A_TIME = 8_000_000
# Text is stored at its column's full width, which is mostly padding.
_PADDING = 8
# The formats of SPSS, SAS and Stata that show leading zeros.
_PADDED = re.compile(r"(?:N|Z|%0)(\d\d?)(?:\.0?)?[fg]?")


def read(source: Source, data: bytes, kind: str, heading: Heading, limits: Limits) -> Table:
    deadline.expect_long_call()

    def opened(**how: Any) -> tuple[dict[str, Any], Any]:
        try:
            with warnings.catch_warnings(action="ignore"):
                found: tuple[dict[str, Any], Any] = getattr(pyreadstat, KINDS[kind])(
                    io.BytesIO(data), output_format="dict", encoding=source.options.encoding, **how
                )
        except (
            pyreadstat.ReadstatError,
            pyreadstat.PyreadstatError,
            ValueError,
            OverflowError,
            LookupError,
            TypeError,
        ):
            advice = f"If its text is in an old code page, add {source.setting('encoding', '…')}."
            raise Malformed(source.fault(f"The {kind} file is damaged or cut short. {advice}")) from None
        return found

    about = opened(metadataonly=True)[1]
    names, widths = about.column_names, about.variable_storage_width
    count = max(about.number_rows or 0, 0)
    limits.check("max_units", count)

    def load(columns: list[int]) -> Iterator[Column]:
        step = _CELLS_AT_A_TIME // (count or len(data) // max(sum(widths.values()), 1) or 1) + 1
        for start in range(0, len(columns), step):
            batch = [names[at] for at in columns[start : start + step]]
            row_bytes = sum(max(typed.CELL_BYTES, widths.get(name, 0) // _PADDING) for name in batch)
            limits.check("max_body_bytes", count * row_bytes)
            # Some files do not say how many rows they have.
            most = min(limits.max_body_bytes // row_bytes + 1, 2**31 - 1)
            cells, told = opened(usecols=batch, row_limit=0 if count else most)
            limits.check("max_body_bytes", len(cells[batch[0]]) * row_bytes)
            for name in batch:
                yield _column(cells.pop(name), name, told)

    return typed.as_table(source, kind, names, load, heading)


def _column(cells: Any, name: str, about: Any) -> Column:
    is_short = about.readstat_variable_types.get(name) == "float"
    column = TypedColumn(pa.array(cells, pa.float32(), from_pandas=True)) if is_short else memory.column_of(cells)
    if not column.has_text and (padded := _PADDED.fullmatch(about.original_variable_types.get(name) or "")):
        column.digits = int(padded[1])
    labels = about.variable_value_labels.get(name, {})
    named = {tidy(code).zfill(column.digits): tidy(label) for code, label in labels.items() if label.strip()}
    counts = Counter(named.values())
    # Two codes with one label are still two classes.
    column.value_labels = {code: label if counts[label] == 1 else f"{label} ({code})" for code, label in named.items()}
    return column
