"""A flag's text, as the JSON that a field takes. The request's own validation then judges it."""

import csv
import math
import re
from collections.abc import Mapping
from typing import Any, TypeAlias

import click

from strataplan.readers.cells.number_text import parse

JsonSchema: TypeAlias = Mapping[str, Any]
EVERY = ""  # in place of a variable's name
_LISTED_CHOICES = 5
_CONDITION = re.compile(r"(.+?)(<=|>=|!=|==|=|>|<)(.*)")
_COMPARISONS = {"=": "is", ">": "above", "<=": "up_to"}


class FlagValue(click.ParamType[Any]):
    """An object is NAME=VALUE, or FIELD=VALUE,... where its schema has properties. An array is A,B,..."""

    def __init__(
        self, schema: JsonSchema, metavar: str | None = None, *, needs_name: bool = True, takes_percent: bool = True
    ) -> None:
        self.schema, self.needs_name, self.takes_percent = schema, needs_name, takes_percent
        self.name = metavar or ("" if needs_name else "[NAME=]") + _metavar(
            schema if needs_name else schema["additionalProperties"]
        )

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        return self._converted(value, self.schema)

    def get_metavar(self, param: click.Parameter, ctx: click.Context) -> str:
        return self.name

    def _converted(self, text: str, schema: JsonSchema) -> Any:
        forms = forms_of(schema)
        if "properties" in schema:
            return [dict(self._member(part, schema["properties"]) for part in _parts(text))]
        if "object" in forms:
            name, equals, value = text.rpartition("=")
            if not value.strip() or (not name and (equals or self.needs_name)):
                self.fail(f"Write it as {self.name}.")
            return {name.strip(): self._converted(value.strip(), forms["object"]["additionalProperties"])}
        if "array" in forms:
            return [self._converted(part.strip(), forms["array"]["items"]) for part in _parts(text)]
        if "number" not in forms and "string" in forms:
            return "\t" if text in ("tab", r"\t") and "\t" in schema.get("enum", ()) else text
        takes_percent = self.takes_percent and "number" in forms
        if (number := _number(text)) is None and "string" not in forms:
            self.fail(f"{text!r} is not a number. Write it as {'1500, 0.02 or 2%' if takes_percent else '1500'}.")
        if number is not None and "%" in text and not takes_percent:
            self.fail(f"{text!r} would be read as {number:g}. This takes a plain number, not a percentage.")
        return text if number is None else number

    def _member(self, text: str, properties: Mapping[str, JsonSchema]) -> tuple[str, Any]:
        name, equals, value = (part.strip() for part in text.partition("="))
        if (name := name.replace("-", "_")) not in properties or not equals:
            self.fail(f"Write it as {self.name}, where a FIELD is one of: {', '.join(properties)}.")
        return name, self._converted(value, properties[name])


class DerivedValue(FlagValue):
    """A ratio, NAME=OF/PER, or a subgroup, which has conditions after that."""

    def __init__(self, metavar: str, is_subgroup: bool) -> None:
        super().__init__({"type": "object"}, metavar)
        self.is_subgroup = is_subgroup

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        name, _, rest = value.partition("=")
        head, *conditions = re.findall(r'(?:"[^"]*"|[^,])+', rest) or [""]
        columns = [column.strip() for column in _parts(head, "/")]
        counts = (1, 2) if self.is_subgroup else (2,)
        if not all([name, *columns]) or len(columns) not in counts or bool(conditions) != self.is_subgroup:
            self.fail(f"Write it as {self.name}. A column with a comma or a slash in its name goes in double quotes.")
        variable: dict[str, Any] = dict(zip(("of", "per"), columns, strict=False))
        for text in conditions:
            column, key, operand = self._condition(text)
            if key in (condition := variable.setdefault("where", {}).setdefault(column, {})):
                self.fail(f"{column!r} has two conditions of one kind. For several labels, make a yes/no column.")
            condition[key] = operand
        return {name.strip(): variable}

    def _condition(self, text: str) -> tuple[str, str, Any]:
        column, sign, operand = match.groups() if (match := _CONDITION.fullmatch(text)) else ("", "", "")
        column, operand = (part.strip().removeprefix('"').removesuffix('"') for part in (column, operand))
        if sign not in _COMPARISONS or not operand:
            self.fail(f"{text!r} is no condition. Write COLUMN=LABEL, 'COLUMN>N' or 'COLUMN<=N'.")
        return column, _COMPARISONS[sign], operand if sign == "=" else self._converted(operand, {"type": "number"})


def forms_of(schema: JsonSchema) -> dict[str, JsonSchema]:
    return {form["type"]: form for form in schema.get("anyOf", [schema])}


def _parts(text: str, delimiter: str = ",") -> list[str]:
    """A name with a comma goes in double quotes, as in CSV."""
    try:
        return next(csv.reader([text], delimiter=delimiter, skipinitialspace=True), [])
    except csv.Error:
        raise click.BadParameter("A name with a line break goes in double quotes.") from None


def _number(text: str) -> float | None:
    # 1,500 would be a thousand times less to someone with decimal commas.
    number = None if "," in text else parse(text.strip().replace("_", ""), ".")
    if number is None or math.isinf(number):
        return None
    return int(number) if number % 1 == 0 and abs(number) <= 2**53 else number


def _metavar(schema: JsonSchema) -> str:
    forms = forms_of(schema)
    if "properties" in schema:
        return "FIELD=VALUE,..."
    if "object" in forms:
        return f"NAME={_metavar(forms['object']['additionalProperties'])}"
    if "array" in forms:
        return f"{_metavar(forms['array']['items'])},..."
    if "string" not in forms:
        return "N"
    choices = forms["string"].get("enum", ())
    if 0 < len(choices) <= _LISTED_CHOICES and all(choice[0].isalpha() for choice in choices):
        return f"[{'|'.join(choices)}]"
    return "N|COLUMN" if "number" in forms else "TEXT"
