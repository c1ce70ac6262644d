"""What all request schemas share: null is absent, unknown fields are refused, and faults get JSON pointers."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import Any

import numpy as np
from marshmallow import Schema, ValidationError, fields, missing

from strataplan.model.arrays import Floats
from strataplan.model.errors import MAX_FAULTS, Fault, Invalid, pointer, suggestion
from strataplan.schemas.fields import Irregular, Many, Strict, each, require_objects, wrong_kind


class RequestSchema(Schema):
    def load(self, data: Any, **kwargs: Any) -> Any:
        if type(data) is not dict:
            raise wrong_kind("an object", data)
        known = self.fields
        given = {name: value for name, value in data.items() if value is not None and name in known}
        faults: dict[str, Any] = {}
        if not data.keys() <= known.keys():
            unknown = islice((name for name in data if name not in known), MAX_FAULTS)
            faults = {name: [why] for name in unknown if (why := self.why_unknown(name, data[name]))}
        # Schema.load visits every field through several layers, which thousands of small entries cannot afford.
        loaded, wrong = {}, {}
        for name, field in known.items():
            if name in given or field.required:
                try:
                    loaded[name] = field.deserialize(given.get(name, missing), name, given)
                except ValidationError as error:
                    wrong[name] = error.messages
        faults = wrong | faults
        for name, message in self.conflicts(given):
            faults.setdefault(name, [message] if isinstance(message, str) else message)
        if faults:
            raise ValidationError(faults)
        return loaded

    def why_unknown(self, name: str, value: object) -> str | None:
        """None lets the field pass."""
        for parent, field in self.fields.items():
            inner = field.inner if isinstance(field, fields.List) else field
            if isinstance(inner, fields.Nested) and name in inner.schema.fields:
                return f"Unknown field here. It belongs in {'' if inner is field else 'an entry of '}`{parent}`."
        return f"Unknown field.{suggestion(name, self.fields)}"

    def conflicts(self, given: Mapping[str, Any]) -> Iterator[tuple[str, Any]]:
        """Faults between fields, each as a field's name and a message. The values are not checked yet."""
        return iter(())


@dataclass(frozen=True)
class Columns:
    count: int
    given: dict[str, Any]  # each field that any row has, as its `column` returns it


@dataclass(frozen=True)
class FileColumns:
    """A table's rows before they are checked: for each field a list, or an array with NaN for an absent row."""

    count: int
    fields: Mapping[str, Any]

    def __len__(self) -> int:
        return self.count


class TableField(Many):
    """Rows of one schema, checked column by column: marshmallow's call per value would take seconds."""

    def __init__(self, row: type[RequestSchema], **kwargs: Any) -> None:
        super().__init__(fields.Nested(row), **kwargs)
        self.row = row()

    def _deserialize(self, value: Any, attr: str | None, data: Mapping[str, Any] | None, **kwargs: Any) -> Any:
        faults: dict[int, dict[str, Any]] = {}
        table, columns = value if isinstance(value, FileColumns) else self._by_field(value, faults), {}
        for name, field in self.row.fields.items():
            if name in table.fields or field.required:
                assert isinstance(field, Strict)
                try:
                    columns[name] = column(field, table.fields.get(name, [None] * table.count))
                except ValidationError as error:
                    for at, messages in error.normalized_messages().items():
                        faults.setdefault(int(at), {})[name] = messages
        if faults:
            raise ValidationError(dict(sorted(faults.items())))
        return Columns(table.count, columns)

    def _by_field(self, value: Any, faults: dict[int, dict[str, Any]]) -> FileColumns:
        rows, known = self.entries(value), self.row.fields
        require_objects(rows)
        present = set().union(*rows)
        if not present <= known.keys():
            unknown = ((at, name) for at, row in enumerate(rows) for name in row if name not in known)
            for at, name in islice(unknown, MAX_FAULTS):
                faults.setdefault(at, {})[name] = [self.row.why_unknown(name, rows[at][name])]
        return FileColumns(len(rows), {name: [row.get(name) for row in rows] for name in present & known.keys()})


def column(field: Strict, values: list[Any] | Floats) -> Any:
    """The field's own form of a column; its faults are keyed by row."""

    def check(value: Any) -> Any:
        if value is None and field.required:
            raise ValidationError("Required.")
        return value is None or field.check(value)

    if isinstance(values, np.ndarray):
        absent = np.isnan(values if values.ndim == 1 else values[:, 0] if values.ndim == 2 else values[:, 0, 0])
        wrong = field.rejected(values) | (absent & field.required)
        each(check, ((int(at), None if absent[at] else values[at].tolist()) for at in np.flatnonzero(wrong)))
        return field.array(values, absent)
    try:
        if field.required and None in values:
            raise Irregular
        return field.column(values)
    except (Irregular, ValidationError):
        each(check, enumerate(values))
        raise


def load(schema: RequestSchema, document: Any) -> dict[str, Any]:
    try:
        loaded: dict[str, Any] = schema.load(document)
    except ValidationError as error:
        raise Invalid(faults_of(error.messages)) from None
    return loaded


def faults_of(messages: Any, *path: object) -> Iterator[Fault]:
    if isinstance(messages, dict):
        for key, inner in messages.items():
            yield from faults_of(inner, *path, key)
    else:
        yield from (Fault(pointer(*path), message) for message in messages)


def repeats(names: Sequence[str]) -> Iterator[tuple[int, str]]:
    """Each name that an earlier one has already, with its position."""
    if len(set(names)) < len(names):
        first: dict[str, int] = {}
        yield from ((at, name) for at, name in enumerate(names) if first.setdefault(name, at) != at)
