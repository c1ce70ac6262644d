"""A saved plan's table, as the `strata` to draw from."""

from typing import Any

from strataplan.model.errors import refuse
from strataplan.model.limits import Limits
from strataplan.readers.cells.numbers import NumberReader
from strataplan.readers.layout.filled import Filled, optional, paths, records
from strataplan.readers.layout.headings import word_key
from strataplan.readers.layout.opening import read_table
from strataplan.readers.source import Heading, Source
from strataplan.readers.strata.meanings import meaning
from strataplan.schemas.fields import Number
from strataplan.schemas.samples import PlannedStratumSchema

_FIELDS = PlannedStratumSchema().fields


def _field(heading: str) -> str | None:
    if heading in ("n", "nh", "n_h"):
        return "sample_size"
    name = known.field if (known := meaning(heading)) else word_key(heading)
    return name if name in _FIELDS else None


_HEADING = Heading(
    ("sample_size", "n", "SOLUZ"),
    lambda heading: _field(heading) is not None,
    advice="This must be the plan, not the frame.",
)


def read_plan(source: Source, limits: Limits) -> Filled:
    table = read_table(source, _HEADING, limits, "max_strata")
    columns: dict[str, int] = {}
    settled = set()
    # A column of the field's own name goes before one of another.
    for column, name, stated in sorted(
        table.names, key=lambda own: (not own.stated, word_key(own.name) not in _FIELDS)
    ):
        if (field := _field(name)) and columns.setdefault(field, column) != column:
            if field not in settled or word_key(table.headings[columns[field]]) == word_key(name):
                raise table.duplicate(columns[field], column)
        elif stated or word_key(name) == field:
            settled.add(field)
    counts = {field: column for field, column in columns.items() if isinstance(_FIELDS[field], Number)}
    numbers = NumberReader(table, [*counts.values()], counts.values())
    amounts = {field: numbers.numbers(column) for field, column in counts.items()}
    fields: dict[str, Any] = {field: optional(values) for field, values in amounts.items()}
    if "take_all" in columns:
        fields["take_all"] = numbers.flag_list(columns["take_all"])
    refuse(numbers.faults)
    if "id" in columns:
        named = table.columns[columns["id"]].value_labels
        fields["id"] = [named.get(text, text) or None for text in table.texts(columns["id"])]
    if "rule" in columns:
        fields["rule"] = [text or None for text in table.columns[columns["rule"]].text.to_pylist()]
    table.read_as.update({column: field for field, column in columns.items()})
    return Filled(table, records(fields), paths(columns))
