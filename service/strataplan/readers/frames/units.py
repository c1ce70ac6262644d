"""A frame file, as the `units` of a request."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from marshmallow import ValidationError

from strataplan.frames.units import Units
from strataplan.model.arrays import Floats, Ints
from strataplan.model.design import Labels
from strataplan.model.errors import Fault, Invalid, listed, refuse, suggestion
from strataplan.model.limits import Limits
from strataplan.readers.cells.columns import release_memory
from strataplan.readers.cells.labels import read_labels
from strataplan.readers.cells.numbers import NumberReader
from strataplan.readers.cells.text import as_text, key
from strataplan.readers.frames import codes
from strataplan.readers.frames.ids import read_ids
from strataplan.readers.layout import mentions, subtotals, totals
from strataplan.readers.layout.filled import Filled, paths
from strataplan.readers.layout.opening import read_table
from strataplan.readers.layout.table import Name, Table
from strataplan.readers.purpose import Purpose
from strataplan.readers.source import Heading, Source
from strataplan.schemas import base
from strataplan.schemas.fields import MAX_TEXT, Number
from strataplan.schemas.units import UnitSource, Wanted


class UnitFile(UnitSource):
    def __init__(self, source: Source, request: Mapping[str, Any], purpose: Purpose) -> None:
        self.source, self.request = source, request
        # Then labels go into rules, and the columns not read into the sample file.
        self.leads_to_sample = purpose.kind in ("design", "sample")
        self.filled: Filled | None = None

    def read(self, columns: Sequence[Wanted], limits: Limits) -> Units:
        names = list(dict.fromkeys(own.name for own in columns))
        keys = set(map(key, names))
        table = read_table(self.source, Heading(names, lambda heading: key(heading) in keys), limits, "max_units")
        at = _positions(table, names)
        self.filled, self.is_all_text = Filled(table, None, paths(at)), table.delimiter is not None
        kinds = {kind: list(dict.fromkeys(own.name for own in columns if own.kind == kind)) for kind in _READ_AS}
        counts = [at[own.name] for own in columns if own.kind == "number" and own.allowed.whole]
        reader = NumberReader(table, [at[name] for name in kinds["number"]], counts)
        numbers = {name: reader.variable(at[name]) for name in kinds["number"]}
        flags = {name: reader.flags(at[name]) == 1 for name in kinds["flag"]}
        amounts_of = {name: values for name, values in numbers.items() if at[name] not in reader.yes_or_no}
        # A 1 may well be the sum of a column's other 1.
        totals.check_ends(table, [(at[name], values) for name, values in amounts_of.items() if not _is_binary(values)])
        refuse(reader.faults)
        _check_ranges(columns, numbers)
        for name, amounts in numbers.items():
            codes.check(table, at[name], amounts)
        for name in kinds["number"][:1]:
            subtotals.check(table, at[name], numbers[name])
        labels = {name: self._labels(table, name, at[name], amounts_of.get(name)) for name in kinds["label"]}
        for name in kinds["value"]:
            if name not in numbers and (values := _if_numeric(table, at[name])) is not None:
                numbers[name] = values
            elif name not in numbers and name not in labels:
                labels[name] = self._labels(table, name, at[name], None)
        ids = {name: read_ids(table, at[name]) for name in kinds["id"]}
        read_as = {at[name]: " and ".join(_READ_AS[kind] for kind in kinds if name in kinds[kind]) for name in names}
        (table.read_as.update if self.leads_to_sample else table.settle)(read_as)
        release_memory()
        return Units(len(table.rows), numbers, labels, flags, ids)

    def own_columns(self, rows: Ints) -> list[tuple[str, Sequence[Any]]]:
        assert self.filled is not None
        table = self.filled.table
        return [(heading, column.own(rows)) for heading, column in zip(table.headings, table.columns, strict=True)]

    def _labels(self, table: Table, name: str, column: int, numbers: Floats | None) -> Labels:
        if numbers is not None:
            distinct, places = np.unique(numbers, return_inverse=True)
            found = Labels.of([as_text(number) or None for number in distinct.tolist()])
            return Labels(found.values, found.codes[places])
        labels = read_labels(
            table, column, table.missing, mentions.domain_values(self.request, name), self.leads_to_sample
        )
        refuse(
            table.fault(f"Must have from 1 to {MAX_TEXT} characters.", int((labels.codes == code).argmax()), column)
            for code, value in enumerate(labels.values)
            if len(value) > MAX_TEXT
        )
        totals.check_labels(table, column, labels)
        return labels


_READ_AS = {"number": "numbers", "label": "labels", "flag": "yes or no", "id": "ids", "value": "values"}


def _positions(table: Table, names: list[str]) -> dict[str, int]:
    by_key: dict[str, list[Name]] = {}
    for own in table.names:
        by_key.setdefault(key(own.name), []).append(own)
    known = [own.name for own in table.names if own.name]
    refuse(
        table.source.fault(
            f"There is no such column.{suggestion(name, known)} There are: {listed(known)}.", table.header_row, name
        )
        for name in names
        if key(name) not in by_key
    )
    found = {}
    for name in names:
        alike = by_key[key(name)]
        first, *others = [own for own in alike if own.stated] or [own for own in alike if own.name == name] or alike
        if others:
            raise table.duplicate(first.column, others[0].column)
        found[name] = first.column
    return found


def _check_ranges(columns: Sequence[Wanted], numbers: Mapping[str, Floats]) -> None:
    faults: list[Fault] = []
    for own in columns:
        try:
            if own.kind == "number":
                base.column(Number(own.allowed, required=own.required), numbers[own.name])
        except ValidationError as error:
            faults += base.faults_of({at: {own.name: why} for at, why in error.normalized_messages().items()}, "units")
    refuse(dict.fromkeys(faults))


def _is_binary(values: Floats) -> bool:
    return bool(np.isin(np.nan_to_num(values[[0, -1]]), (0, 1)).all() and np.isin(np.nan_to_num(values), (0, 1)).all())


def _if_numeric(table: Table, column: int) -> Floats | None:
    try:
        reader = NumberReader(table, [column])
        values = reader.numbers(column)
    except Invalid:
        return None
    return None if reader.faults else values
