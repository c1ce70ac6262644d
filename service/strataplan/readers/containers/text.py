"""CSV and TSV, however they were saved. Arrow reads a regular file; Python's csv module reads any other alike."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from itertools import chain, islice

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv

from strataplan.model.errors import Invalid, Malformed, quoted
from strataplan.model.limits import Limits
from strataplan.readers.cells.columns import TEXT, Column
from strataplan.readers.cells.text import is_filled, key, tidy
from strataplan.readers.containers import grid
from strataplan.readers.containers.encodings import as_utf8, one_value
from strataplan.readers.containers.grid import Grid, Row
from strataplan.readers.source import HEADER_WITHIN_ROWS, Heading, Source
from strataplan.schemas.files import DELIMITERS

_HEAD_BYTES = 4_000_000
_FIRST_ROWS = 12
# Below this, the csv module has finished before Arrow has started.
_ARROW_FROM_BYTES = 2**14
# Large blocks keep a wide table's columns in few pieces.
_BLOCK_BYTES = 1 << 25
# Arrow spends about a kilobyte on a column, however empty. A matrix of 700 variables has fewer than this.
_MOST_COLUMNS = 500_000


def read(source: Source, data: bytes, heading: Heading, limits: Limits) -> Grid:
    data = as_utf8(source, data)
    head = list(islice(_lines(data[:_HEAD_BYTES]), HEADER_WITHIN_ROWS))
    delimiter, start = _find_header(source, head, heading)
    body = memoryview(data)[len("".join(head[:start]).encode()) :]
    regular = delimiter != " " and (b'"' not in data or _has_regular_quotes(body, delimiter))
    if not regular and delimiter != " ":
        body = memoryview(re.sub(rb'" +(?=[%b\r\n]|$)' % re.escape(delimiter).encode(), b'"', body))
    rows = _rows(source, body, delimiter, start)
    header_row, header = next(rows)
    if len(header) > _MOST_COLUMNS:
        raise limits.exceeded("max_variables")
    first = list(
        islice((row for row in rows if row[0] not in source.skipped and any(map(is_filled, row[1]))), _FIRST_ROWS)
    )
    length = max(Counter(len(cells) for _, cells in first).items(), key=lambda item: item[1], default=(len(header), 0))[
        0
    ]
    headings = _with_row_names(source, [*map(tidy, header)], first, length, "".join(head[start : start + 2]), delimiter)
    found = (
        _by_arrow(source, body, delimiter, header_row, headings, length)
        if regular and len(body) >= _ARROW_FROM_BYTES
        else None
    )
    found = found or grid.of_text(source, header_row, headings, chain(first, rows))
    return replace(found, delimiter=delimiter)


def _lines(data: bytes | memoryview) -> Iterator[str]:
    # splitlines() breaks at more than line ends. Only the head, which may end inside a character, has any errors.
    return io.TextIOWrapper(pa.BufferReader(data), "utf-8", "ignore", newline="")


def _has_regular_quotes(body: memoryview, delimiter: str) -> bool:
    """Whether each quotation mark opens or closes a cell, or is doubled inside one."""
    ends = rf"\x{ord(delimiter):02x}\r\n"
    cell = rf'(?:"(?:[^"]|"")*"|[^"{ends}]*)'
    return bool(
        pc.match_substring_regex(one_value(body, pa.large_binary()), rf"^{cell}(?:[{ends}]{cell})*$")[0].as_py()
    )


def _find_header(source: Source, head: list[str], heading: Heading) -> tuple[str, int]:
    stated = source.options.delimiter
    words = {key(name).split("_")[0] for name in heading.needs}
    scores: dict[int, int] = {}
    delimiters = {}
    for start, line in enumerate(head):
        folded = line.casefold()
        if words and line.isascii() and not any(word in folded for word in words):
            continue
        # Spaces part only R's quoted headings; in any other line they part words.
        for delimiter in [stated] if stated else [d for d in DELIMITERS if d != " " or '" "' in line]:
            try:
                score = heading.score(next(csv.reader(head[start:], delimiter=delimiter, skipinitialspace=True)))
            except csv.Error:
                continue
            if score > scores.get(start + 1, 0):
                scores[start + 1], delimiters[start + 1] = score, delimiter
    row = source.header_row(heading, scores)
    if row is None:
        raise source.no_header(heading, re.split(r"[\t;,|]", next((line for line in head if line.strip()), "")))
    return delimiters[row], row - 1


def _rows(source: Source, body: memoryview, delimiter: str, start: int) -> Iterator[Row]:
    number = start
    try:
        for cells in csv.reader(_lines(body), delimiter=delimiter, skipinitialspace=True, strict=True):
            number += 1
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
) -> Grid | None:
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
    columns = [*map(Column, table.columns)]
    if not all(grid.is_misfit(cells, width, named) for _, cells in misfits):
        return None
    if length != width:
        if not all(column.blank().all() for column in columns[named:]):
            return None
        headings, columns = headings[:named], columns[:named]
    numbers = range(header_row + 1, header_row + 1 + len(table) + len(odd))
    places = [number - numbers.start for number, _ in odd]
    rows = np.delete(np.arange(numbers.start, numbers.stop), places) if odd else numbers
    return Grid("text", header_row, headings, rows, columns, misfits)
