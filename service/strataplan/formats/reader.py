"""Any uploaded file as a rectangular table."""

from typing import Any

from strataplan.formats import delimited, workbook
from strataplan.formats.table import Heading, Source, Table, key, tidy
from strataplan.model import deadline
from strataplan.model.errors import Invalid, quoted, refuse
from strataplan.model.limits import Limits

_LONGEST_NOTE = 10
_TOTAL_WORDS = frozenset(
    [
        "total",
        "totals",
        "totale",
        "totali",
        "totaal",
        "totalt",
        "totaux",
        "sum",
        "summe",
        "suma",
        "somme",
        "somma",
        "gesamt",
        "insgesamt",
        "ensemble",
        "razem",
        "celkem",
        "yhteensä",
        "итого",
        "всего",
        "subtotal",
        "sub-total",
        "grand_total",
        "total_général",
        "total_general",
        "totale_complessivo",
        "gesamtergebnis",
        "all_strata",
    ]
)


def read_table(source: Source, heading: Heading, limits: Limits, row_limit: str) -> Table:
    delimiter = None
    if workbook.is_workbook(source):
        numbered = workbook.read(source, heading, limits)
    else:
        delimiter, numbered = delimited.read(source, heading, limits)
    header_row, header = next(numbered)
    headings, skipped = [tidy(cell) for cell in header], set(source.options.skip_rows or ())
    most = getattr(limits, row_limit)
    numbers: list[int] = []
    rows: list[list[Any]] = []
    for number, cells in numbered:
        if not number % 1024:
            deadline.check()
        if number not in skipped and any(map(_is_filled, cells)):
            numbers.append(number)
            rows.append(cells)
            if len(rows) > most + _LONGEST_NOTE:
                break
    _drop_notes(source, numbers, rows, len(headings))
    limits.check(row_limit, len(rows))
    if not rows:
        raise Invalid(source.fault("There is no row below the header.", header_row))
    if set(map(len, rows)) != {len(headings)}:
        headings = _squared(source, headings, numbers, rows, delimiter)
    if len(rows) * len(headings) > 3 * limits.max_cells + 32 * limits.max_strata:
        raise limits.exceeded("max_cells")
    return Table(source, header_row, headings, numbers, rows, delimiter)


def totals_fault(table: Table, position: int, column: int, why: str) -> Invalid:
    source = table.source
    skip, keep = source.setting("skip_rows", f"[{table.rows[position]}]"), source.setting("no_totals_row", "true")
    message = f"This looks like a totals row: {why}. Delete it or add {skip}; if it is not one, add {keep}."
    return Invalid(table.fault(message, position, column))


def refuse_named_totals(table: Table, columns: list[int], positions: range) -> None:
    if table.source.options.no_totals_row:
        return
    for column in columns:
        for position in positions:
            cell = table.cells[position][column]
            if type(cell) is str and len(cell) < 30 and key(cell).rstrip(":.") in _TOTAL_WORDS:
                raise totals_fault(table, position, column, f"it is called {quoted(tidy(cell))}")


def _is_filled(cell: Any) -> bool:
    return type(cell) is not str or bool(cell.strip())


def _drop_notes(source: Source, numbers: list[int], rows: list[list[Any]], width: int) -> None:
    """Lines of text below the table, set off from it by an empty row."""
    for count in range(1, min(len(rows), _LONGEST_NOTE + 1) if width > 1 else 0):
        filled = [cell for cell in rows[-count] if _is_filled(cell)]
        if len(filled) > 1 or type(filled[0]) is not str or " " not in filled[0].strip():
            return
        if numbers[-count] > numbers[-count - 1] + 1:
            source.warn("rows_ignored", f"the text from row {numbers[-count]} on was taken for a note, and not read.")
            del numbers[-count:], rows[-count:]
            return


def _squared(
    source: Source, headings: list[str], numbers: list[int], rows: list[list[Any]], delimiter: str | None
) -> list[str]:
    """Make every row as long as the headings. A row with a cell too few or too many would shift its columns."""
    while headings and not headings[-1]:
        headings = headings[:-1]
    if all(len(row) == len(headings) + 1 and row[-1].strip() for row in rows) and _has_row_names(
        source, rows, delimiter
    ):
        return ["", *headings]
    width = len(headings)
    refuse(
        source.fault(
            f"The row has {len(row)} cells, but the header has {width}. Check for a missing cell or an unquoted "
            f"{quoted(delimiter)}, or leave the row out with {source.setting('skip_rows', f'[{number}]')}.",
            number,
        )
        for number, row in zip(numbers, rows, strict=True)
        if len(row) < width or any(map(_is_filled, row[width:]))
    )
    for row in rows:
        del row[width:]
    return headings


def _has_row_names(source: Source, rows: list[list[Any]], delimiter: str | None) -> bool:
    """R's write.table gives its row names no heading. With commas, only their quotes tell them from decimal commas."""
    if delimiter != "," and [row[0].strip() for row in rows] == [str(number + 1) for number in range(len(rows))]:
        return True
    return f'\n"{rows[0][0]}"{delimiter}'.encode() in source.data and len({row[0] for row in rows}) == len(rows)
