"""What a table holds, before anything is asked of it."""

from dataclasses import replace

import numpy as np
import pyarrow.compute as pc

from strataplan.model.errors import Invalid
from strataplan.model.limits import Limits
from strataplan.readers.cells.number_text import OTHER_MARK, parse
from strataplan.readers.cells.numbers import NumberReader
from strataplan.readers.cells.text import tidy
from strataplan.readers.frames.units import UnitFile
from strataplan.readers.layout.filled import Filled
from strataplan.readers.layout.opening import read_table
from strataplan.readers.layout.table import Table
from strataplan.readers.source import Heading, InMemory, Source
from strataplan.readers.strata import doubts
from strataplan.readers.strata.adoption import adopt
from strataplan.readers.strata.layout import StrataLayout, is_saved_plan
from strataplan.schemas.answer import Document
from strataplan.schemas.units import UnitRecords, UnitSource

_EXAMPLES = 5
# A column's kind is judged by this many rows.
_JUDGED_ROWS = 2000


def _is_word(cell: str) -> bool:
    return bool(text := tidy(cell)) and all(parse(text, mark) is None for mark in OTHER_MARK)


_ANY_HEADER = Heading((), _is_word, _is_word)


def preview(units: UnitSource, limits: Limits) -> Document:
    if isinstance(units, UnitRecords):
        source = Source("units", InMemory.of_records(units.records, limits))
    else:
        assert isinstance(units, UnitFile)
        source = units.source
    table = read_table(source, _ANY_HEADER, limits, "max_units")
    limits.check("max_variables", len(table.headings) // 2)
    named = [own for own in table.names if own.name]
    columns = [{"name": own.name, **_described(table, own.column)} for own in named]
    table.read_as.update({own.column: found["kind"] for own, found in zip(named, columns, strict=True)})
    if isinstance(units, UnitFile):
        units.filled = Filled(table, None, {})
    if is_saved_plan(table):
        advice = "To judge its sizes, use `evaluate`; to draw its sample, `draw`."
        source.warn("saved_plan", f"this is a saved plan, and allocating replaces its sizes and its targets. {advice}")
    return {"row_count": len(table.rows), "columns": columns, "as_strata": _as_strata(table), "warnings": []}


def _described(table: Table, column: int) -> Document:
    own, first = table.columns[column], np.arange(min(len(table.rows), _JUDGED_ROWS))
    # Its warnings are for a request that uses the column.
    quiet = replace(table.source, warnings=[])
    start = Table(quiet, table.format, 1, [""], first, [own.take(first)], table.delimiter)
    texts, named = start.texts(0, checked=False), own.value_labels
    return {
        "kind": _kind(start, texts) if not named else "labels",
        "distinct": pc.count_distinct(own.text).as_py(),
        "examples": [named.get(text, text) for text in texts[:_EXAMPLES]],
    }


def _kind(start: Table, texts: list[str]) -> str:
    given = [text for text in texts if text not in start.missing]
    try:
        reader = NumberReader(start, [0])
    except Invalid:
        # Only the decimal mark is in doubt.
        return "numbers"
    try:
        reader.variable(0)
    except Invalid:
        return "labels"
    # A few cells that are no numbers are slips, which a request will name.
    is_numeric = len(reader.faults) <= len(given) // 20 and given
    return "yes or no" if reader.yes_or_no else "numbers" if is_numeric else "labels"


def _as_strata(table: Table) -> Document | None:
    table = replace(table, source=replace(table.source, warnings=[]), read_as={})
    try:
        layout = StrataLayout(table)
        doubts.squared_s(layout)
        adopt(layout, (), needs_spread=True)
        keys, variables = layout.variables(())
    except Invalid:
        return None
    if not layout.fields.keys() & {"population", "relative_size"}:
        return None
    read_as = {column: str(known) for (field, column), known in layout.meanings.items() if field in layout.fields}
    return {
        "variables": [own["name"] for own in variables] if variables else ["y1"] * len(keys),
        "domains": [*layout.named("domain")],
        "columns": [{"heading": heading, "read_as": read_as.get(at)} for at, heading in enumerate(table.headings)],
    }
