"""The flags of a command, which follow from the fields of its request."""

import csv
import math
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import click
from marshmallow import fields

from strataplan.readers.cells.number_text import parse
from strataplan.schemas.design import ManyOrNames
from strataplan.schemas.fields import Many, Strict

_LISTED_CHOICES = 5


@dataclass(frozen=True)
class Flag:
    path: tuple[str, ...]  # of its field in the request
    option: click.Option

    def value(self, given: Any) -> Any:
        """A flag that may repeat gathers its lists or its names."""
        if not self.option.multiple:
            return given
        if given and type(given[0]) is dict:
            return {name: value for part in given for name, value in part.items()}
        return [value for part in given for value in part] or None


class Value(click.ParamType[Any]):
    """A flag's text, as the JSON that a field's schema asks for. The request's own validation then judges it."""

    def __init__(self, schema: Mapping[str, Any], metavar: str | None = None) -> None:
        self.schema = schema
        self.name = metavar or _metavar(schema)

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        return self._converted(value, self.schema)

    def get_metavar(self, param: click.Parameter, ctx: click.Context) -> str:
        return self.name

    def _converted(self, text: str, schema: Mapping[str, Any]) -> Any:
        forms = _forms(schema)
        if "object" in forms:
            name, equals, value = text.rpartition("=")
            if not (name and equals):
                self.fail(f"Write it as {self.name}.")
            return {name.strip(): self._converted(value, forms["object"]["additionalProperties"])}
        if "array" in forms:
            return [self._converted(part.strip(), forms["array"]["items"]) for part in _parts(text)]
        if "number" not in forms and "string" in forms:
            return text
        if (number := _number(text)) is None and "string" not in forms:
            self.fail(f"{text!r} is not a number. Write it as 1500, 0.02 or 2%.")
        return text if number is None else number


def flags_of(request_fields: Mapping[str, fields.Field[Any]], taken: Iterable[str]) -> list[Flag]:
    """The fields of a nested object, such as `options`, are flags too; where a name is taken, only with a prefix."""
    taken, flags = set(taken), list[Flag]()
    own = {name: field for name, field in request_fields.items() if name not in taken}
    for name, field in own.items():
        flags += _flag((name,), name, field)
    for parent, field in own.items():
        for name, inner in field.schema.fields.items() if isinstance(field, fields.Nested) else ():
            flags += _flag((parent, name), f"{parent}_{name}" if name in own or name in taken else name, inner)
    return flags


def _flag(path: tuple[str, ...], flag: str, field: fields.Field[Any]) -> Iterator[Flag]:
    if (schema := _schema(field)) is None:
        return
    spelt, forms = "--" + flag.replace("_", "-"), _forms(schema)
    about = field.metadata["description"].replace("`", "")
    if "default" in field.metadata:
        about += (
            f" [default: {str(field.metadata['default']).lower() if 'boolean' in forms else field.metadata['default']}]"
        )
    about += " [required]" * field.required
    name = "field_" + "_".join(path)
    if "boolean" in forms:
        yield Flag(path, click.Option([f"{spelt}/--no-{spelt[2:]}", name], default=None, help=about))
    else:
        repeats = bool(forms.keys() & {"array", "object"})
        yield Flag(path, click.Option([spelt, name], type=Value(schema), multiple=repeats, help=about))


def _schema(field: fields.Field[Any]) -> Mapping[str, Any] | None:
    """None for a field too deep for a flag."""
    if isinstance(field, ManyOrNames):
        return {"type": "array", "items": {"type": "string"}}
    if isinstance(field, Many):
        inner = _schema(field.inner)
        return None if inner is None or "object" in _forms(inner) else {"type": "array", "items": inner}
    if not isinstance(field, Strict):
        return None
    schema = field.json_schema()
    inner = schema.get("additionalProperties", {})
    return None if type(inner) is not dict or inner.get("type") == "object" or "$ref" in inner else schema


def _forms(schema: Mapping[str, Any]) -> dict[str, Mapping[str, Any]]:
    return {form["type"]: form for form in schema.get("anyOf", [schema])}


def _parts(text: str) -> list[str]:
    """A name with a comma goes in double quotes, as in CSV."""
    return next(csv.reader([text], skipinitialspace=True), [])


def _number(text: str) -> float | None:
    # 1,500 would be a thousand times less to someone with decimal commas.
    number = None if "," in text else parse(text.strip().replace("_", ""), ".")
    return (
        None
        if number is None or math.isinf(number)
        else int(number)
        if number % 1 == 0 and abs(number) <= 2**53
        else number
    )


def _metavar(schema: Mapping[str, Any]) -> str:
    forms = _forms(schema)
    if "object" in forms:
        return f"NAME={_metavar(forms['object']['additionalProperties'])}"
    if "array" in forms:
        return f"{_metavar(forms['array']['items'])},..."
    if "string" in forms:
        choices = forms["string"].get("enum", ())
        return (
            f"[{'|'.join(choices)}]"
            if 0 < len(choices) <= _LISTED_CHOICES
            else "N|TEXT"
            if "number" in forms
            else "TEXT"
        )
    return "N"
