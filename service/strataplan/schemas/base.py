"""What all request schemas share: null is absent, unknown fields are refused, and faults get JSON pointers."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import islice
from typing import Any

from marshmallow import Schema, ValidationError, fields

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
        loaded = None
        try:
            loaded = super().load(given, **kwargs)
        except ValidationError as error:
            faults = error.normalized_messages() | faults
        for field, message in self.conflicts(given):
            faults.setdefault(field, [message] if isinstance(message, str) else message)
        if faults:
            raise ValidationError(faults)
        return loaded

    def why_unknown(self, name: str, value: object) -> str | None:
        """None lets the field pass."""
        return f"Unknown field.{suggestion(name, self.fields)}"

    def conflicts(self, given: Mapping[str, Any]) -> Iterator[tuple[str, Any]]:
        """Faults between fields, each as a field's name and a message. The values are not checked yet."""
        return iter(())


@dataclass(frozen=True)
class Columns:
    count: int
    given: dict[str, Any]  # each field that any row has, as its `column` returns it


class Table(Many):
    """Rows of one schema, checked column by column: marshmallow's call per value would take seconds."""

    def __init__(self, row: type[RequestSchema], **kwargs: Any) -> None:
        super().__init__(fields.Nested(row), **kwargs)
        self.row = row()

    def _deserialize(self, value: Any, attr: str | None, data: Mapping[str, Any] | None, **kwargs: Any) -> Any:
        rows = self.entries(value)
        require_objects(rows)
        present, columns = set().union(*rows), {}
        faults: dict[int, dict[str, Any]] = {}
        if not present <= self.row.fields.keys():
            unknown = ((at, name) for at, row in enumerate(rows) for name in row if name not in self.row.fields)
            for at, name in islice(unknown, MAX_FAULTS):
                faults.setdefault(at, {})[name] = [self.row.why_unknown(name, rows[at][name])]
        for name, field in self.row.fields.items():
            if name in present or field.required:
                assert isinstance(field, Strict)
                try:
                    columns[name] = column(field, [row.get(name) for row in rows])
                except ValidationError as error:
                    for at, messages in error.normalized_messages().items():
                        faults.setdefault(int(at), {})[name] = messages
        if faults:
            raise ValidationError(dict(sorted(faults.items())))
        return Columns(len(rows), columns)


def column(field: Strict, values: list[Any]) -> Any:
    """The field's own form of a column; its faults are keyed by row."""

    def check(value: Any) -> Any:
        if value is None and field.required:
            raise ValidationError("Required.")
        return value is None or field.check(value)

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
