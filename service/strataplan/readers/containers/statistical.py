"""SPSS, Stata and SAS files, through ReadStat. Their declared missing values are missing, except in a copy."""

import io
import re
import warnings
from collections import Counter
from collections.abc import Callable, Iterator
from functools import partial
from itertools import chain
from typing import Any

import numpy as np
import pyarrow as pa
import pyreadstat

from strataplan.model import deadline
from strataplan.model.errors import Malformed
from strataplan.model.limits import Limits
from strataplan.readers.cells.columns import CellColumn, MixedColumn, TypedColumn
from strataplan.readers.cells.text import tidy
from strataplan.readers.containers import encodings, statistical_dates, typed
from strataplan.readers.containers.workbooks.number_formats import NumberFormat
from strataplan.readers.layout.table import Table
from strataplan.readers.source import Heading, Source
from strataplan.schemas.cells import Shown

KINDS = {"spss": "read_sav", "stata": "read_dta", "sas7bdat": "read_sas7bdat", "xpt": "read_xport"}
# ReadStat goes through the whole file each time, and gives every cell as a Python object of some 32 bytes.
_CELLS_AT_A_TIME = 8_000_000
# Text is stored at its column's full width, which is mostly padding.
_PADDING = 8
# The formats of SPSS, SAS and Stata that show leading zeros.
_PADDED = re.compile(r"(?:N|Z|%0)(\d\d?)(?:\.0?)?[fg]?")
_PADDED_DECIMALS = re.compile(r"(?:Z|%0)(\d\d?)\.([1-9])f?")
_STATA_IN_UTF8 = re.compile(rb"<stata_dta><header><release>1(1[89]|[2-9])")


def read(source: Source, data: bytes, kind: str, heading: Heading, limits: Limits) -> Table:
    deadline.expect_long_call()

    def opened(encoding: str | None, **how: Any) -> tuple[dict[str, Any], Any]:
        try:
            with warnings.catch_warnings(action="ignore"):
                found: tuple[dict[str, Any], Any] = getattr(pyreadstat, KINDS[kind])(
                    io.BytesIO(data), output_format="dict", encoding=encoding, disable_datetime_conversion=True, **how
                )
        except (
            pyreadstat.ReadstatError,
            pyreadstat.PyreadstatError,
            ValueError,
            OverflowError,
            LookupError,
            TypeError,
        ):
            advice = f"If its text is in an old code page, add {source.setting('encoding')}."
            raise Malformed(source.fault(f"The {kind} file is damaged or cut short. {advice}")) from None
        return found

    encoding = source.options.encoding
    if encoding is None and kind == "stata" and not _STATA_IN_UTF8.match(data):
        encoding = _old_encoding(source, partial(opened, "latin1"), limits)
    about = opened(encoding, metadataonly=True)[1]
    names, widths = about.column_names, about.variable_storage_width
    count = max(about.number_rows or 0, 0)
    limits.check("max_units", count)
    codes = {} if kind == "xpt" else {"user_missing": True}

    def load(columns: list[int]) -> Iterator[CellColumn]:
        step = _CELLS_AT_A_TIME // (count or len(data) // max(sum(widths.values()), 1) or 1) + 1
        for start in range(0, len(columns), step):
            batch = [names[at] for at in columns[start : start + step]]
            row_bytes = sum(max(typed.CELL_BYTES, widths.get(name, 0) // _PADDING) for name in batch)
            limits.check("max_body_bytes", count * row_bytes)
            # Some files do not say how many rows they have.
            most = min(limits.max_body_bytes // row_bytes + 1, 2**31 - 1)
            cells, told = opened(encoding, usecols=batch, row_limit=0 if count else most, **codes)
            limits.check("max_body_bytes", len(cells[batch[0]]) * row_bytes)
            for name in batch:
                yield _column(cells.pop(name), name, kind, told)

    return typed.as_table(source, kind, names, load, heading)


def _old_encoding(source: Source, as_latin1: Callable[..., tuple[dict[str, Any], Any]], limits: Limits) -> str | None:
    """Before version 14, a Stata file does not name its encoding. ReadStat takes it for Windows-1252."""
    about = as_latin1(metadataonly=True)[1]
    limits.check("max_units", about.number_rows or 0)
    texts = {*about.column_names, *chain.from_iterable(map(dict.values, about.variable_value_labels.values()))}
    worded = [name for name, kind in about.readstat_variable_types.items() if kind == "string"]
    step = _CELLS_AT_A_TIME // (about.number_rows or 1) + 1
    for start in range(0, len(worded), step):
        cells = chain.from_iterable(as_latin1(usecols=worded[start : start + step])[0].values())
        texts.update(cell for cell in cells if cell and not cell.isascii())
    accented = "\n".join(sorted(text for text in texts if not text.isascii())).encode("latin1", "replace")
    if accented and encodings.is_utf8(accented):
        return "utf-8"
    if accented:
        encodings.warn_of_code_page(source, accented.decode("cp1252", "replace"))
    return None


def _shown_by(format_: str) -> Callable[[float], Any] | None:
    """For Stata's periods, and the codes that have marks."""
    if statistical_dates.period(0, format_):
        return lambda cell: Shown(cell, text) if (text := statistical_dates.period(cell, format_)) else cell
    if parts := _PADDED_DECIMALS.fullmatch(format_):
        return NumberFormat(f"{'0' * (int(parts[1]) - int(parts[2]) - 1)}.{'0' * int(parts[2])}").number
    return NumberFormat("000-00-0000").number if format_.startswith("SSN") else None


def _column(cells: list[Any], name: str, kind: str, about: Any) -> CellColumn:
    format_, stored_as = about.original_variable_types.get(name) or "", about.readstat_variable_types.get(name)
    is_text = stored_as == "string"
    digits = int(padded[1]) if not is_text and (padded := _PADDED.fullmatch(format_)) else 0

    def typed_as(values: list[Any], with_codes: CellColumn | None = None) -> TypedColumn:
        if is_text:
            return TypedColumn(pa.array(values, pa.string(), from_pandas=True), 0, with_codes)
        numbers = np.array(values, float)
        if (array := statistical_dates.as_dates(numbers, kind, format_)) is None:
            array = pa.array(numbers.astype(np.float32 if stored_as == "float" else float), from_pandas=True)
        return TypedColumn(array, digits, with_codes)

    def as_shown(values: list[Any]) -> CellColumn:
        if is_text or not (shown := _shown_by(format_)):
            return typed_as(values)
        return MixedColumn(["" if cell is None else shown(cell) for cell in values])

    column: CellColumn
    if ranges := about.missing_ranges.get(name):
        declared = {cell for cell in set(cells) - {None} if any(span["lo"] <= cell <= span["hi"] for span in ranges)}
        column = typed_as([None if cell in declared else cell for cell in cells], typed_as(cells))
    elif not is_text and str in set(map(type, cells)):
        # Stata's and SAS's .a to .z come as letters.
        column = as_shown([None if type(cell) is str else cell for cell in cells])
        pairs = zip(cells, column.carried(np.arange(len(cells))).tolist(), strict=True)
        coded = [f".{cell}" if type(cell) is str else "" if value is None else value for cell, value in pairs]
        column.with_codes = MixedColumn(coded)
    else:
        column = as_shown(cells)
    labels = about.variable_value_labels.get(name, {})
    named = {tidy(code).zfill(digits): tidy(label) for code, label in labels.items() if label.strip()}
    counts = Counter(named.values())
    # Two codes with one label are still two classes.
    column.value_labels = {code: label if counts[label] == 1 else f"{label} ({code})" for code, label in named.items()}
    return column
