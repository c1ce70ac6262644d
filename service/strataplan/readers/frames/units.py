"""Records, columns or a file, as the `units` or the `history` of a request."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from difflib import get_close_matches
from functools import partial
from itertools import islice
from typing import Any

import numpy as np
import pyarrow.compute as pc
from marshmallow import ValidationError

from strataplan.frames.units import Units
from strataplan.model.arrays import Floats, Ints
from strataplan.model.design import Labels
from strataplan.model.errors import Fault, Invalid, listed, quoted, refuse, suggestion
from strataplan.model.limits import Limits
from strataplan.model.spellings import lookalikes
from strataplan.readers.cells.columns import release_memory, taken
from strataplan.readers.cells.labels import read_labels
from strataplan.readers.cells.numbers import NumberReader
from strataplan.readers.cells.text import key
from strataplan.readers.frames import codes
from strataplan.readers.frames.copies import carried_text
from strataplan.readers.frames.ids import read_ids
from strataplan.readers.layout import mentions, subtotals, totals
from strataplan.readers.layout.filled import Filled, paths
from strataplan.readers.layout.opening import ANY_HEADER, read_table
from strataplan.readers.layout.table import Name, Table
from strataplan.readers.purpose import Purpose
from strataplan.readers.source import Heading, Source
from strataplan.schemas import base
from strataplan.schemas.cells import as_text
from strataplan.schemas.fields import MAX_TEXT, Number
from strataplan.schemas.units import UnitSource, Wanted


class UnitTable(UnitSource):
    def __init__(self, source: Source, request: Mapping[str, Any], purpose: Purpose) -> None:
        self.source, self.request = source, request
        # Then labels go into rules.
        self.plainly = purpose.kind in ("design", "sample", "verification")
        self.filled: Filled | None = None

    def read(self, columns: Sequence[Wanted], limits: Limits) -> Units:
        table, at = self._opened(columns, limits)
        self.filled = Filled(table, None, paths(at))
        columns = [wanted for wanted in columns if wanted.name in at]
        kinds = {kind: list(dict.fromkeys(own.name for own in columns if own.kind == kind)) for kind in _READ_AS}
        counts = [at[own.name] for own in columns if own.kind == "number" and own.allowed.whole]
        reader = NumberReader(table, [at[name] for name in kinds["number"]], counts)
        numbers = {name: reader.variable(at[name]) for name in kinds["number"]}
        flags = {name: reader.flags(at[name]) == 1 for name in kinds["flag"]}
        amounts = {name: values for name, values in numbers.items() if at[name] not in reader.yes_or_no}
        sums_tell = not self.source.is_inline or len(table.rows) >= _SUMS_TELL_FROM
        may_sum = {own.name for own in columns if sums_tell and own.where not in _NEVER_SUMMED}
        summed = [(at[name], values) for name, values in amounts.items() if name in may_sum]
        totals.check_ends(table, [(column, values) for column, values in summed if _may_have_total(values)])
        refuse(reader.faults)
        _check_ranges(self.source.name, columns, numbers)
        for name, values in numbers.items():
            codes.check(table, at[name], values)
        for column, values in summed[:1]:
            subtotals.check(table, column, values)
        labels = {name: self._labels(table, name, at[name], amounts.get(name)) for name in kinds["label"]}
        for name in kinds["value"]:
            if self.source.draws_as_written and (cells := table.columns[at[name]]).has_text:
                labels.setdefault(name, Labels.of([text or None for text in cells.text.to_pylist()]))
            elif name not in numbers and (parsed := _if_numeric(table, at[name])) is not None:
                numbers[name] = parsed
            elif name not in numbers and name not in labels:
                labels[name] = self._labels(table, name, at[name], None)
        ids = {name: read_ids(table, at[name]) for name in kinds["id"]}
        for name, column in at.items():
            table.read_as[column] = " and ".join(_READ_AS[kind] for kind in kinds if name in kinds[kind])
        of_ids, of_numbers = {at[name] for name in ids}, {at[name] for name in numbers}
        self._carried_text = partial(carried_text, table, ids=of_ids, amounts=of_numbers, mark=reader.mark)
        release_memory()
        return Units(len(table.rows), numbers, labels, flags, ids)

    def _opened(self, columns: Sequence[Wanted], limits: Limits) -> tuple[Table, dict[str, int]]:
        """The table, and the position of each wanted column that it has."""
        names, required = [own.name for own in columns], [own for own in columns if not own.optional]
        keys, needs = set(map(key, names)), list(dict.fromkeys(own.name for own in required or columns))
        heading = Heading(needs, lambda name: key(name) in keys, otherwise=ANY_HEADER)
        if required:
            heading = replace(heading, advice=required[0].advice, otherwise=None)
        table = read_table(self.source, heading if columns else ANY_HEADER, limits, "max_units")
        present = {key(own.name) for own in table.names}
        at = _positions(table, [own for own in columns if not own.optional or key(own.name) in present])
        if not at and table.at_hand is None:
            _doubt_header(table)
        # A design or a draw keeps the columns that it does not use.
        asked = [name for name in dict.fromkeys(names) if name not in at or not self.plainly]
        _warn_of_near_misses(table, asked, set(at.values()))
        refuse(
            table.fault("Must be a number or text, not an array or an object.", row, column)
            for column in at.values()
            if (row := table.columns[column].first_nested()) is not None
        )
        return table, at

    def headings(self) -> list[str]:
        assert self.filled is not None
        return self.filled.table.headings

    def own_columns(self, rows: Ints) -> list[tuple[str, Any]]:
        assert self.filled is not None
        table = self.filled.table
        carried = self._carried_text(rows) if table.delimiter else [column.carried(rows) for column in table.columns]
        return [*zip(table.headings, carried, strict=True)]

    def _labels(self, table: Table, name: str, column: int, numbers: Floats | None) -> Labels:
        if numbers is not None:
            distinct, places = np.unique(numbers, return_inverse=True)
            found = Labels.of([as_text(number) or None for number in distinct.tolist()])
            return Labels(found.values, found.codes[places])
        spellings, planned = mentions.domain_values(self.request, name), {*mentions.planned_labels(self.request, name)}
        labels = read_labels(table, column, table.missing, spellings, self.plainly, planned)
        refuse(
            table.fault(f"Must have from 1 to {MAX_TEXT} characters.", int((labels.codes == code).argmax()), column)
            for code, value in enumerate(labels.values)
            if len(value) > MAX_TEXT
        )
        table.source.warnings.extend(lookalikes(name, labels.values))
        _doubt_none(table, column, labels)
        totals.check_labels(table, column, labels)
        return labels


_READ_AS = {"number": "numbers", "label": "labels", "flag": "yes or no", "id": "ids", "value": "values"}
_USUAL_HEADINGS = {"id", "name", "names", "unit", "email", "address", "firm", "company", "school", "village"}
_NEAR, _NAMES_COMPARED = 0.85, 100
_NEVER_SUMMED = ("/selection/weight", "/selection/random_number")
# A program's records seldom have a total, and among fewer than this, one is the sum of others by chance.
_SUMS_TELL_FROM = 20


def _positions(table: Table, columns: Sequence[Wanted]) -> dict[str, int]:
    by_key: dict[str, list[Name]] = {}
    for own in table.names:
        by_key.setdefault(key(own.name), []).append(own)
    known = [own.name for own in table.names if own.name]
    row = "unit" if table.source.name == "units" else f"record of `{table.source.name}`"
    absent = {wanted.name: wanted for wanted in reversed(columns) if key(wanted.name) not in by_key}
    refuse(
        Fault(wanted.where, f"No {row} has the column {quoted(name)}.{hint}")
        if table.source.is_inline
        else table.source.fault(f"There is no such column.{hint}", table.header_row, name)
        for name, wanted in reversed(absent.items())
        for hint in [f"{suggestion(name, known)} There are: {listed(known)}. {wanted.advice}".rstrip()]
    )
    found = {}
    for name in dict.fromkeys(wanted.name for wanted in columns):
        alike = by_key[key(name)]
        first, *others = [own for own in alike if own.stated] or [own for own in alike if own.name == name] or alike
        if others:
            raise table.duplicate(first.column, others[0].column)
        found[name] = first.column
    return found


def _doubt_header(table: Table) -> None:
    """A bare list has no header, and would lose its first unit to one."""
    pairs = [(table.headings[at], cell) for at, cell in table.glance(0).items()]
    if all(key(name) not in _USUAL_HEADINGS and _has_digit(name) >= _has_digit(cell) for name, cell in pairs):
        message = f"row {table.header_row} ({listed(table.headings)}) was taken for the header, and so for no unit."
        table.source.warn("header_assumed", f"{message} If it is a unit, put a heading such as 'name' above it.")


def _doubt_none(table: Table, column: int, labels: Labels) -> None:
    """Unlike the other marks of a missing value, this one often names a class."""
    if table.source.options.missing is None and (rows := np.flatnonzero(labels.codes < 0)).size:
        cells = pc.unique(taken(table.columns[column].text, rows)).to_pylist()
        if word := next((cell for cell in cells if key(cell) == "none"), None):
            message = f"{quoted(word)} in {quoted(table.headings[column])} was read as missing. If it is a label, add"
            table.source.warn("missing_assumed", f"{message} {table.source.setting('missing', '[]')}.")


def _warn_of_near_misses(table: Table, asked: Sequence[str], used: Collection[int]) -> None:
    """A frame's other columns are no cause for doubt, unless one has nearly a name that was asked for."""
    others = {key(name.name): name.name for name in table.names if name.column not in used}
    for name in asked[:_NAMES_COMPARED]:
        # pay2023 is no slip for pay2024.
        unlike = [other for other in islice(others, _NAMES_COMPARED) if not (_has_digit(other) and _has_digit(name))]
        for near in get_close_matches(key(name), unlike, 1, _NEAR):
            table.source.warn("unused_columns", f"{quoted(others[near])} was not used. Was it meant as {quoted(name)}?")


def _has_digit(text: str) -> bool:
    return any(map(str.isdigit, text))


def _check_ranges(frame: str, columns: Sequence[Wanted], numbers: Mapping[str, Floats]) -> None:
    faults: list[Fault] = []
    for own in columns:
        try:
            if own.kind == "number":
                base.column(Number(own.allowed, required=own.required), numbers[own.name])
        except ValidationError as error:
            faults += base.faults_of({at: {own.name: why} for at, why in error.normalized_messages().items()}, frame)
    refuse(dict.fromkeys(faults))


def _may_have_total(values: Floats) -> bool:
    """A 1 may well be the sum of a column's other 1."""
    is_binary = all(np.isin(np.nan_to_num(part), (0, 1)).all() for part in (values[[0, -1]], values))
    return not is_binary and not np.isinf(values).any()


def _if_numeric(table: Table, column: int) -> Floats | None:
    try:
        reader = NumberReader(table, [column])
        values = reader.numbers(column)
    except Invalid:
        return None
    return None if reader.faults else values
