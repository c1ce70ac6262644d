"""CSV and TSV, however they were saved. Arrow reads a regular file; Python's csv module reads any other alike."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import chain, islice

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv

from strataplan.model import deadline
from strataplan.model.errors import Invalid, Malformed, quoted
from strataplan.model.limits import Limits
from strataplan.readers.cells.arrow_values import TEXT
from strataplan.readers.cells.columns import CellColumn
from strataplan.readers.cells.text import is_filled, key, tidy
from strataplan.readers.containers import grid
from strataplan.readers.containers.encodings import as_utf8, one_value
from strataplan.readers.containers.grid import CellGrid, Row
from strataplan.readers.source import HEADER_WITHIN_ROWS, Heading, Source
from strataplan.schemas.files import DELIMITERS

_HEAD_BYTES = 4_000_000
_FIRST_ROWS = 12
_CHECK_DEADLINE_EVERY = 256
# Below this, the csv module has finished before Arrow has started.
_ARROW_FROM_BYTES = 2**14
# Large blocks keep a wide table's columns in few pieces.
_BLOCK_BYTES = 1 << 25
# Arrow spends about a kilobyte on a column, however empty. A matrix of 700 variables has fewer than this.
_MOST_COLUMNS, _MANY_COLUMNS = 500_000, 5_000
# Beyond this many columns with no heading, Arrow's four bytes for each empty cell outweigh its speed.
_MOST_NAMELESS = 300
_BLANK_ENDS = (b"\n\n", b"\r\r", b"\n\r\n")
# The module's own limit is less than a district's outline takes.
csv.field_size_limit(max(csv.field_size_limit(), _HEAD_BYTES))


def read(source: Source, data: bytes, heading: Heading, limits: Limits) -> CellGrid:
    data = as_utf8(source, data)
    head = list(islice(_lines(data[:_HEAD_BYTES]), HEADER_WITHIN_ROWS))
    delimiter, start = (_find_header if heading.needs else _any_header)(source, head, heading)
    if delimiter != " " and delimiter.encode() * _MOST_COLUMNS in data:
        raise limits.exceeded("max_variables")
    body = memoryview(data)[
        len("".join(head[:start]).encode()) : len(data.rstrip(b"\r\n")) if data.endswith(_BLANK_ENDS) else None
    ]
    regular = delimiter != " " and (b'"' not in data or _has_regular_quotes(body, delimiter))
    if not regular and delimiter != " " and (b' "' in data or b'" ' in data):
        # Spaces around a quoted cell are no part of it.
        quoted_cell = rb'(?<![^%b\r\n]) *+("[^"]*+(?:""[^"]*+)*+")(?: ++(?![^%b\r\n]))?' % (
            (re.escape(delimiter).encode(),) * 2
        )
        body = memoryview(re.sub(quoted_cell, rb"\1", bytes(body)))
    # Nor are the spaces after each delimiter, where the header has them too.
    is_spaced = delimiter == " " or f"{delimiter} " in re.sub('"[^"]*"', "_", head[start])
    rows = _rows(source, body, delimiter, start, is_spaced)
    header_row, header = next(rows)
    if len(header) > _MOST_COLUMNS:
        raise limits.exceeded("max_variables")
    if len(header) > _MANY_COLUMNS:
        deadline.expect_long_call()
    first = list(
        islice((row for row in rows if row[0] not in source.skipped and any(map(is_filled, row[1]))), _FIRST_ROWS)
    )
    length = max(Counter(len(cells) for _, cells in first).items(), key=lambda item: item[1], default=(len(header), 0))[
        0
    ]
    headings = _with_row_names(source, [*map(tidy, header)], first, length, "".join(head[start : start + 2]), delimiter)
    found = None
    if regular and len(body) >= _ARROW_FROM_BYTES and _is_dense(data, headings, length):
        found = _by_arrow(source, body, delimiter, header_row, headings, length)
    if found and is_spaced:
        found = replace(found, columns=[CellColumn(pc.ascii_ltrim(column.text, " ")) for column in found.columns])
    found = found or grid.of_text(source, header_row, headings, chain(first, rows))
    return replace(found, delimiter=delimiter)


def _lines(data: bytes | memoryview) -> Iterator[str]:
    # splitlines() breaks at more than line ends. Only the head, which may end inside a character, has any errors.
    return io.TextIOWrapper(pa.BufferReader(data), "utf-8", "ignore", newline="")


def _is_dense(data: bytes, headings: list[str], length: int) -> bool:
    """Arrow makes a whole row of each blank line, and spends on every column that has no heading."""
    lines = data.count(b"\n") + (data.count(b"\r") - data.count(b"\r\n") if b"\r" in data else 0)
    return lines * length <= len(data) and length - sum(map(bool, headings)) <= _MOST_NAMELESS


def _has_regular_quotes(body: memoryview, delimiter: str) -> bool:
    """Whether each quotation mark opens or closes a cell, or is doubled inside one."""
    ends = rf"\x{ord(delimiter):02x}\r\n"
    cell = rf'(?:"(?:[^"]|"")*"|[^"{ends}]*)'
    return bool(
        pc.match_substring_regex(one_value(body, pa.large_binary()), rf"^{cell}(?:[{ends}]{cell})*$")[0].as_py()
    )


def _find_header(source: Source, head: list[str], heading: Heading) -> tuple[str, int]:
    words = {key(name).split("_")[0] for name in heading.needs}
    scores: dict[int, int] = {}
    delimiters = {}
    for start, line in enumerate(head):
        folded = line.casefold()
        if line.isascii() and not any(word in folded for word in words):
            continue
        for delimiter in _delimiters(source, line):
            try:
                score = heading.score(next(csv.reader(head[start:], delimiter=delimiter, skipinitialspace=True)))
            except csv.Error:
                continue
            if score > scores.get(start + 1, 0):
                scores[start + 1], delimiters[start + 1] = score, delimiter
    row = source.header_row(heading, scores)
    if row is None:
        raise _no_header(source, head, heading)
    return delimiters[row], row - 1


def _any_header(source: Source, head: list[str], heading: Heading) -> tuple[str, int]:
    """With no heading to look for, the delimiter is the one that gives the most rows as many cells as its header."""
    readings = []
    for delimiter in _delimiters(source, "".join(head)):
        is_spaced = delimiter == " " or any(f'{delimiter} "' in line for line in head)
        reader, rows, line = csv.reader(head, delimiter=delimiter, skipinitialspace=is_spaced), {}, 0
        with suppress(csv.Error):
            for cells in reader:
                rows[line + 1], line = cells, reader.line_num
        if row := source.header_among(heading, rows):
            width = len(rows[row])
            alike = sum(len(cells) == width for cells in rows.values()) if width > 1 else 0
            readings.append((alike, heading.score(rows[row]), delimiter, row - 1))
    if not readings:
        raise _no_header(source, head, heading)
    return max(readings, key=lambda reading: reading[:2])[2:]


def _delimiters(source: Source, text: str) -> list[str]:
    """Spaces part only R's quoted headings; anywhere else they part words."""
    stated = source.options.delimiter
    return [stated] if stated else [delimiter for delimiter in DELIMITERS if delimiter != " " or '" "' in text]


def _no_header(source: Source, head: list[str], heading: Heading) -> Invalid:
    return source.no_header(heading, re.split(r"[\t;,|]", next((line for line in head if line.strip()), "")))


def _rows(source: Source, body: memoryview, delimiter: str, start: int, is_spaced: bool) -> Iterator[Row]:
    number = start
    try:
        for cells in csv.reader(_lines(body), delimiter=delimiter, skipinitialspace=is_spaced, strict=True):
            number += 1
            if not number % _CHECK_DEADLINE_EVERY:
                deadline.check()
            if cells:
                yield number, cells
    except csv.Error as error:
        raise Malformed(
            source.fault(f"The row cannot be read; check its quotation marks ({error}).", number + 1)
        ) from None


def _with_row_names(
    source: Source, headings: list[str], first: list[Row], length: int, start: str, delimiter: str
) -> list[str]:
    """R's write.table gives its row names no heading. `start` is the text of the header and the next line."""
    stated, named = source.options.row_names, grid.named_width(headings)
    if length == len(headings) + 1 and (
        _like_r(source, headings, first, start, delimiter) if stated is None else stated
    ):
        return ["", *headings]
    if (
        length != len(headings)
        and all(len(cells) == named + 1 for _, cells in first)
        and any(is_filled(cells[-1]) for _, cells in first)
    ):
        message = f"Every row has {named + 1} cells, but the header has {named}. Add the missing heading"
        advice = f"if the first cells are R's row names, add {source.setting('row_names', 'true')}"
        raise Invalid(
            source.fault(f"{message}, or quote numbers that hold a {quoted(delimiter)}; {advice}.", first[0][0])
        )
    return headings


def _like_r(source: Source, headings: list[str], first: list[Row], start: str, delimiter: str) -> bool:
    """R quotes the headings and the row names, and no two rows have the same name."""
    found = re.match(rf'"[^\r\n]*[\r\n]+"([^"]*)"{re.escape(delimiter)}("?)', start)
    if found is None or found[1].isdigit() or all(cells[:1] == cells[1:2] for _, cells in first):
        return found is not None
    if len({cells[0] for _, cells in first}) < len(first) or not any(is_filled(cells[-1]) for _, cells in first):
        return False
    # Where the first heading would fit the first cell, the heading of the last may be the one that is missing.
    if delimiter not in " \t" and not found[2] and key(headings[0]) in ("id", "stratum", "strato"):
        return False
    message = (
        f"the first cell of each row, such as {quoted(found[1])}, was taken for R's row name, which has no heading."
    )
    source.warn("row_names_assumed", f"{message} To settle it, add {source.setting('row_names', 'true')} or false.")
    return True


def _by_arrow(
    source: Source, body: memoryview, delimiter: str, header_row: int, headings: list[str], length: int
) -> CellGrid | None:
    """None unless nearly all rows have `length` cells, and that fits the header."""
    width, named = len(headings), grid.named_width(headings)
    if not named <= length <= 2 * width:
        return None
    odd: list[Row] = []

    def set_aside(row: pyarrow.csv.InvalidRow) -> str:
        cells = next(csv.reader(_lines(row.text.encode()), delimiter=delimiter, skipinitialspace=True), [])
        odd.append((header_row - 1 + row.number, cells))
        return "skip" if len(odd) < grid.MOST_MISFITS else "error"

    names = [*map(str, range(length))]
    try:
        table = pyarrow.csv.read_csv(
            pa.BufferReader(body),
            pyarrow.csv.ReadOptions(use_threads=False, block_size=_BLOCK_BYTES, column_names=names),
            pyarrow.csv.ParseOptions(
                delimiter=delimiter, newlines_in_values=True, ignore_empty_lines=False, invalid_row_handler=set_aside
            ),
            pyarrow.csv.ConvertOptions(check_utf8=False, column_types=dict.fromkeys(names, TEXT)),
        )
    except pa.ArrowInvalid:
        return None
    if odd and odd[0][0] == header_row:
        del odd[0]
    else:
        table = table.slice(1)
    misfits = [row for row in odd if row[0] not in source.skipped and any(map(is_filled, row[1]))]
    columns = [*map(CellColumn, table.columns)]
    if not all(grid.is_misfit(cells, width, named) for _, cells in misfits):
        return None
    if length != width:
        if not all(column.blank().all() for column in columns[named:]):
            return None
        headings, columns = headings[:named], columns[:named]
    numbers = range(header_row + 1, header_row + 1 + len(table) + len(odd))
    places = [number - numbers.start for number, _ in odd]
    rows = np.delete(np.arange(numbers.start, numbers.stop), places) if odd else numbers
    return CellGrid("text", header_row, headings, rows, columns, misfits)
