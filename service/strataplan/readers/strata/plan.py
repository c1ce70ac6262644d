"""A saved plan's table, or a sample of clusters, as the `strata` to draw from."""

from typing import Any

from strataplan.model.errors import refuse
from strataplan.model.limits import Limits
from strataplan.readers.cells.number_text import parse
from strataplan.readers.cells.numbers import NumberReader
from strataplan.readers.layout.filled import Filled, optional, paths, records
from strataplan.readers.layout.headings import word_key
from strataplan.readers.layout.opening import read_table
from strataplan.readers.layout.table import Table
from strataplan.readers.source import Heading, Source
from strataplan.readers.strata.meanings import meaning
from strataplan.schemas.fields import Number
from strataplan.schemas.samples import (
    OF_BOTH,
    OF_SAMPLED_CLUSTERS,
    UNCHECKED,
    WITHIN_ADVICE,
    PlannedStratumSchema,
)

_FIELDS = PlannedStratumSchema().fields


def _name(heading: str) -> str:
    if heading in ("n", "nh", "n_h"):
        return "sample_size"
    return known.field if (known := meaning(heading)) else word_key(heading)


def _field(heading: str) -> str | None:
    return name if (name := _name(heading)) in _FIELDS and name not in OF_SAMPLED_CLUSTERS else None


_HEADING = Heading(
    ("sample_size", "n", "SOLUZ"),
    lambda heading: _field(heading) is not None,
    advice=f"This must be the plan, not the frame. {WITHIN_ADVICE}",
)
_OF_CLUSTERS = (*OF_BOTH, *OF_SAMPLED_CLUSTERS)
# A workbook may have the plan's sheet too, which has a `take` but no `probability`.
_CLUSTERS_HEADING = Heading(
    ("probability",),
    lambda heading: word_key(heading) in _OF_CLUSTERS,
    otherwise=Heading(
        ("take",), lambda heading: word_key(heading) in _OF_CLUSTERS, advice="This must be the sample of clusters."
    ),
)


def read_plan(source: Source, limits: Limits, of_clusters: bool = False) -> Filled:
    table = read_table(source, _CLUSTERS_HEADING if of_clusters else _HEADING, limits, "max_strata")
    columns = _sample_columns(table) if of_clusters else _plan_columns(table)
    counts = {field: column for field, column in columns.items() if isinstance(_FIELDS[field], Number)}
    whole = [column for field, column in counts.items() if field not in ("take", "probability", "weight")]
    numbers = NumberReader(table, [*counts.values()], whole)
    amounts = {field: numbers.numbers(column) for field, column in counts.items()}
    fields: dict[str, Any] = {field: optional(values) for field, values in amounts.items()}
    if "take_all" in columns:
        fields["take_all"] = numbers.flag_list(columns["take_all"])
    refuse(numbers.faults)
    for field in columns.keys() & {"id", "stratum"}:
        named = table.columns[columns[field]].value_labels
        fields[field] = [named.get(text, text) or None for text in table.texts(columns[field])]
    signs = {field: column for column, name, _ in table.names if (field := _name(name)) in UNCHECKED}
    for field, column in (signs | {field: columns[field] for field in ("rule", "scheme") if field in columns}).items():
        fields[field] = [
            None if text in table.missing else text or None for text in table.columns[column].text.to_pylist()
        ]
    if rates := fields.get("response_rate"):
        fields["response_rate"] = [text and (parse(text, ".") or parse(text, ",")) for text in rates]
    table.read_as.update({column: field for field, column in columns.items()})
    return Filled(table, records(fields), paths(columns))


def _plan_columns(table: Table) -> dict[str, int]:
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
    if "sampled_clusters" not in columns:
        columns.pop("take", None)
    return columns


def _sample_columns(table: Table) -> dict[str, int]:
    """The frame's own columns come before the draw's, and may have such names in another case; or be a `rank`."""
    ranked = sorted(table.names, key=lambda named: (named.stated, named.name in _OF_CLUSTERS))
    columns = {word_key(name): column for column, name, _ in ranked if word_key(name) in _OF_CLUSTERS}
    if columns.get("rank", 0) < columns.get("probability", 0):
        columns.pop("rank", None)
    return columns
