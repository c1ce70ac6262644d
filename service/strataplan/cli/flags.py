"""The flags of a command. Most follow from the fields of its request; the rest are short ways to write an entry."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, TypeAlias

import click
from marshmallow import fields

from strataplan.cli.values import DerivedValue, FlagValue, JsonSchema, forms_of
from strataplan.schemas.design import ManyOrNames
from strataplan.schemas.fields import Many, Strict
from strataplan.schemas.files import FileOptionsSchema

FieldPath: TypeAlias = tuple[str, ...]  # in a request, without positions in lists or variables' names
Fields: TypeAlias = Mapping[str, fields.Field[Any]]

# A nested field's flag is its own name, unless that is taken or is listed here.
_RENAMED: dict[FieldPath, str] = {
    ("precision",): "target",
    ("selection", "method"): "selection_method",
    ("estimator", "ratio"): "ratio_on",
    ("estimator", "regression"): "regression_on",
    **{("clusters", name): f"cluster_{name}" for name in ("size", "id", "cost", "count")},
    **{("variables", name): f"variable_{name}" for name in ("weight", "estimand")},
}
# Here 50% would silently be 0.5, as it would in any count.
_AMOUNTS = ("budget", "budgets", "cost", "fixed_cost", "min_respondents", "percentile", "search_seconds", "take")
# The fields of a variable that --guess, --ratio and --subgroup write.
_DEFINING = ("name", "proportion", "mean", "of", "per", "where")
_NUMBER, _TEXT = {"type": "number"}, {"type": "string"}


class FieldOption(click.Option):
    """A flag, with the field that it fills."""

    def __init__(self, path: FieldPath, name: str, kind: click.ParamType[Any] | None, **how: Any) -> None:
        spelt = "--" + name.replace("_", "-")
        if kind is None:
            how |= {"is_flag": True, "default": None}
            spelt += "" if name.startswith("no_") else f"/--no-{spelt[2:]}"
        elif isinstance(kind, FlagValue):
            how["multiple"] = bool(forms_of(kind.schema).keys() & {"array", "object"})
        super().__init__([spelt, *how.pop("aliases", ()), name], type=kind, **how)
        self.path, self.flag = path, self.opts[0]
        self.choices = kind.schema.get("enum", ()) if isinstance(kind, FlagValue) else ()

    def gathered(self, given: Any) -> Any:
        """A flag that may repeat joins its lists or its names. None if it is absent."""
        if not self.multiple:
            return given
        if given and type(given[0]) is dict:
            return {name: value for part in given for name, value in part.items()}
        # A file's empty list says something: that nothing marks a missing value, say.
        return [value for part in given for value in part] or ([] if given and self.path[0] == "files" else None)


def flags_of(request: Fields, parts: Sequence[str]) -> list[FieldOption]:
    """`parts` are the fields that files fill, the main one first."""
    flags = [*_shorthands(request)]
    taken = {*parts, *request}
    for path, field, schema in _fields(request, parts):
        name = _RENAMED.get(path, path[-1])
        if len(path) > 1 and name in taken:
            name = f"{path[-2]}_{name}"
        taken.add(name)
        # `draw` has no other method, and so also takes the short name.
        aliases = ["--method"] * (path == ("selection", "method") and "method" not in request)
        flags.append(_option(path, name, field, schema, aliases=aliases))
    for part in parts:
        for name, field in FileOptionsSchema().fields.items():
            flag = name if part == parts[0] else f"{part}_{name}"
            flags.append(_option(("files", part, name), flag, field, _schema(field) or {}, hidden=part != parts[0]))
    return flags


def _fields(request: Fields, parts: Sequence[str]) -> Iterator[tuple[FieldPath, fields.Field[Any], JsonSchema]]:
    """A request's own fields, those of its objects, such as `options`, and those of a variable."""
    for name, field in request.items():
        if (name not in parts or name == "precision") and (schema := _schema(field)):
            yield (name,), field, schema
    for parent, field in request.items():
        for name, inner in field.schema.fields.items() if isinstance(field, fields.Nested) else ():
            if schema := _schema(inner):
                yield (parent, name), inner, schema
    for name, inner in entry_fields(request.get("variables")).items():
        if name not in _DEFINING and (schema := _schema(inner)):
            yield ("variables", name), inner, _by_name(schema)


def _shorthands(request: Fields) -> Iterator[FieldOption]:
    def by_variable(path: FieldPath, name: str, metavar: str, about: str, schema: JsonSchema = _NUMBER) -> FieldOption:
        kind = FlagValue(_by_name(schema), metavar, needs_name=not metavar.startswith("["))
        return FieldOption(path, name, kind, help=about)

    if "precision" in request:
        cv, margin = ("precision", "cv"), ("precision", "margin_of_error")
        yield by_variable(cv, "cv", "[NAME=]CV", "A CV limit, as 0.02 or 2%, on every variable or on one.")
        about = "A margin of error, in the estimate's own unit. On a proportion, 5% is ±5 points."
        yield by_variable(margin, "margin_of_error", "[NAME=]N", about)
        yield by_variable(cv, "domain_cv", "TYPE=CV", "A CV limit in each domain of a type, as in region=5%.")
        yield by_variable(margin, "domain_margin", "TYPE=N", "A margin of error in each domain of a type.")
        about = "The level of those margins. [default: 95%]"
        yield FieldOption(("precision", "confidence"), "confidence", FlagValue(_NUMBER), help=about)
    if variable := entry_fields(request.get("variables")):
        if "proportion" in variable:
            about = "A variable that the frame lacks: its proportion, as in satisfied=50%, or with --sd its mean."
            yield by_variable(("variables", "proportion"), "guess", "NAME=N|COLUMN", about, {"anyOf": [_NUMBER, _TEXT]})
        if "of" in variable:
            about = "A ratio of two columns' totals, as in pay=wages/staff."
            yield FieldOption(("variables", "per"), "ratio", DerivedValue("NAME=OF/PER", False), help=about)
            about = "An estimate for some units only, as in 'big=exports,region=north,staff>9,staff<=249'."
            kind = DerivedValue("NAME=OF[/PER],CONDITION,...", True)
            yield FieldOption(("variables", "where"), "subgroup", kind, help=about)
    if "residuals" in request:
        about = "How far the survey's values will lie from the frame's: an sd, as a share of each value, such as 20%."
        yield by_variable(("residuals", "sd"), "drift", "[NAME=]SD", about)
        about = "The sd is --drift × |value|^N: 0 gives one sd for all units, in the variable's unit. [default: 1]"
        yield by_variable(("residuals", "power"), "drift_power", "[NAME=]N", about)
        about = "In place of those: the column with each unit's residual variance."
        yield by_variable(("residuals", "variance"), "drift_variance", "[NAME=]COLUMN", about, _TEXT)


def _option(path: FieldPath, name: str, field: fields.Field[Any], schema: JsonSchema, **how: Any) -> FieldOption:
    about, is_switch = field.metadata["description"], "boolean" in forms_of(schema)
    if "properties" in schema:
        about += f" Fields: {', '.join(schema['properties'])}."
    if (default := field.metadata.get("default")) is not None:
        about += f" [default: {str(default).lower() if is_switch else default}]"
    is_by_variable = path[0] == "variables" and len(path) > 1
    kind = FlagValue(schema, needs_name=not is_by_variable, takes_percent=path[-1] not in _AMOUNTS)
    return FieldOption(path, name, None if is_switch else kind, help=about + " [required]" * field.required, **how)


def entry_fields(field: fields.Field[Any] | None) -> Fields:
    """Those of each object in a list."""
    inner = field.inner if isinstance(field, Many) else None
    return inner.schema.fields if isinstance(inner, fields.Nested) else {}


def _by_name(schema: JsonSchema) -> JsonSchema:
    return {"type": "object", "additionalProperties": schema}


def _schema(field: fields.Field[Any]) -> JsonSchema | None:
    """None for a field too deep for a flag."""
    if isinstance(field, ManyOrNames):
        return {"type": "array", "items": _TEXT}
    if entry := entry_fields(field):
        return {"type": "object", "properties": {name: _schema(inner) for name, inner in entry.items()}}
    if isinstance(field, Many):
        inner = _schema(field.inner)
        return None if inner is None or "object" in forms_of(inner) else {"type": "array", "items": inner}
    if not isinstance(field, Strict):
        return None
    schema = field.json_schema()
    inner = schema.get("additionalProperties", {})
    return None if type(inner) is not dict or inner.get("type") == "object" or "$ref" in inner else schema
