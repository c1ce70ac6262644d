"""What a table holds, before anything is asked of it."""

from dataclasses import replace

import numpy as np
import pyarrow.compute as pc

from strataplan.model.arrays import Floats
from strataplan.model.errors import Invalid
from strataplan.model.limits import Limits
from strataplan.readers.cells.columns import CellColumn
from strataplan.readers.cells.numbers import NumberReader
from strataplan.readers.frames.units import UnitTable
from strataplan.readers.layout.filled import Filled
from strataplan.readers.layout.opening import ANY_HEADER, read_table
from strataplan.readers.layout.table import Table
from strataplan.readers.strata import doubts
from strataplan.readers.strata.adoption import adopt
from strataplan.readers.strata.layout import StrataLayout, is_saved_plan
from strataplan.schemas.answer import Document

_EXAMPLES = 5
# A column's kind is judged by this many rows.
_JUDGED_ROWS = 2000


def preview(units: UnitTable, limits: Limits) -> Document:
    source = units.source
    table = read_table(source, ANY_HEADER, limits, "max_units")
    limits.check("max_variables", len(table.headings) // 2)
    named = [own for own in table.names if own.name]
    # Empty columns are often one object.
    described: dict[CellColumn, Document] = {}
    columns = []
    for own in named:
        if (cells := table.columns[own.column]) not in described:
            described[cells] = _described(table, cells)
        columns.append({"name": own.name, **described[cells]})
    table.read_as.update({own.column: found["kind"] for own, found in zip(named, columns, strict=True)})
    units.filled = Filled(table, None, {})
    if is_saved_plan(table):
        advice = "To judge its sizes, use `evaluate`; to draw its sample, `draw`."
        source.warn("saved_plan", f"this is a saved plan, and allocating replaces its sizes and its targets. {advice}")
    return {"row_count": len(table.rows), "columns": columns, "as_strata": _as_strata(table), "warnings": []}


def _described(table: Table, own: CellColumn) -> Document:
    first = np.arange(min(len(table.rows), _JUDGED_ROWS))
    # Its warnings are for a request that uses the column.
    quiet = replace(table.source, warnings=[])
    start = Table(quiet, table.format, 1, [""], first, [own.take(first)], table.delimiter)
    texts, named = start.texts(0, checked=False), own.value_labels
    kind, numbers = ("labels", None) if named else _kind(start, texts)
    given = None if numbers is None else numbers[~np.isnan(numbers)]
    return {
        "kind": kind,
        "distinct": pc.count_distinct(own.text).as_py(),
        "examples": [named.get(text, text) for text in texts[:_EXAMPLES]],
        "share": given is not None and bool(((given >= 0) & (given <= 1)).all()),
    }


def _kind(start: Table, texts: list[str]) -> tuple[str, Floats | None]:
    given = [text for text in texts if text not in start.missing]
    try:
        reader = NumberReader(start, [0])
    except Invalid:
        # Only the decimal mark is in doubt.
        return "numbers", None
    try:
        numbers = reader.variable(0)
    except Invalid:
        return "labels", None
    # A few cells that are no numbers are slips, which a request will name.
    is_numeric = len(reader.faults) <= len(given) // 20 and given
    return ("yes or no", numbers) if reader.yes_or_no else ("numbers", numbers) if is_numeric else ("labels", None)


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
