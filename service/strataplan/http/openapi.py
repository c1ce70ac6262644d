"""The OpenAPI description, generated from the schemas and the operations."""

import inspect
import re
from typing import Any

import orjson
import yaml
from apispec import APISpec
from apispec.ext.marshmallow import MarshmallowPlugin
from marshmallow import Schema, fields

from strataplan import __version__
from strataplan.http.job import PROBLEM_TYPE
from strataplan.model import errors
from strataplan.operations import OPERATIONS, Operation
from strataplan.schemas.base import RequestSchema
from strataplan.schemas.design import ManyOrNames
from strataplan.schemas.fields import Many, Names, Strict
from strataplan.schemas.files import FilesSchema
from strataplan.schemas.responses.common import ProblemSchema
from strataplan.schemas.responses.plans import Either
from strataplan.schemas.responses.service import HealthSchema, MethodsSchema
from strataplan.writers.formats import MEDIA_TYPES, formats_of

_ABOUT = """How many units to sample in each stratum of a survey.

Post a table of strata with one target (`sample_size`, `budget` or `precision`) to a method's route. Unknown fields are
refused, and `null` in an optional field means absent. Every POST route also takes its tables as files: choose
`multipart/form-data` as the request body. On the frame routes, a JSON body may hold `files` too, to settle how its
records are read. A body may be sent with `Content-Encoding: gzip`."""
_FILE_KINDS = "CSV, TSV, gzipped text, xlsx, xls, ods, Parquet, SPSS, Stata or SAS"
_POST_PROBLEMS = (
    errors.Malformed,
    errors.Unauthorized,
    errors.NotAcceptable,
    errors.TooLarge,
    errors.UnsupportedMediaType,
    errors.Invalid,
    errors.Busy,
    errors.DeadlineExceeded,
)
_KEYED: list[dict[str, list[str]]] = [{}, {"bearer": []}]
_FILES = {
    "strata": f"The strata table, as {_FILE_KINDS}.",
    "units": f"The unit records, as {_FILE_KINDS}.",
    "precision": "Precision entries, or a SamplingStrata or R2BEAT errors table.",
    "history": f"Last time's sample, or a pilot, as {_FILE_KINDS}.",
}
_CHOOSE_TABLE = {
    "name": "table",
    "in": "query",
    "description": "Which of the answer's tables a CSV, Parquet or xlsx file holds, such as `strata` or `estimates`. "
    "By default, CSV and Parquet hold the main one, and xlsx all.",
    "schema": {"type": "string"},
}
_SAVED_PLAN = "A saved plan: an answer that has the strata and their sample sizes."
# A rule's entry under `optimises` starts like this.
_OPTIMISES_NOTHING = re.compile(r"^Nothing( exactly)?: ")


class _Plugin(MarshmallowPlugin):
    def init_spec(self, spec: APISpec) -> None:
        super().init_spec(spec)
        assert self.converter is not None
        self.converter.add_attribute_function(_own_fields)

    def schema_helper(self, name: str, _: Any, schema: Any = None, **kwargs: Any) -> Any:  # type: ignore[override]
        found = super().schema_helper(name, _, schema, **kwargs)  # type: ignore[no-untyped-call]
        # Answers may gain fields in later releases; requests refuse unknown ones.
        found.pop("additionalProperties", None)
        closed = {"additionalProperties": False} if isinstance(schema, RequestSchema) else {}
        return {"description": inspect.getdoc(schema), **found, **closed}


def _own_fields(converter: Any, field: fields.Field[Any], **kwargs: Any) -> dict[str, Any]:
    if isinstance(field, Either):
        return {"anyOf": [converter.resolve_nested_schema(schema) for schema in field.schemas]}
    if isinstance(field, Many):
        return ({} if field.may_be_empty else {"minItems": 1}) | _short_forms(field, kwargs["ret"])
    if not isinstance(field, Strict):
        return {}
    kwargs["ret"].pop("type", None)
    own = field.json_schema()
    if field.allow_none:
        own = {"anyOf": [*own.get("anyOf", [own]), {"type": "null"}]}
    return own


def _short_forms(field: Many, as_array: dict[str, Any]) -> dict[str, Any]:
    """A name may stand for a list of one, or for an object. The full form stays first, for client generators."""
    if not isinstance(field, Names | ManyOrNames):
        return {}
    forms: dict[str, Any] = {"type": ["array", "string", *["null"] * field.allow_none]}
    if isinstance(field, ManyOrNames):
        forms["items"] = {"anyOf": [as_array["items"], {"type": "string"}]}
    return forms


def description() -> dict[str, Any]:
    # A relative address keeps "Try it out" under an ingress's path prefix.
    top = {"info": {"description": _ABOUT}, "servers": [{"url": "."}]}
    spec = APISpec("Strataplan", __version__, "3.1.0", [_Plugin()], **top)
    spec.components.security_scheme(
        "bearer", {"type": "http", "scheme": "bearer", "description": "Needed if the server has keys."}
    )
    spec.components.schema("Files", schema=FilesSchema())
    for problem in _POST_PROBLEMS:
        title = f"{problem.title}, or the target cannot be reached" if problem is errors.Invalid else problem.title
        spec.components.response(problem.__name__, _answer(f"{title}.", ProblemSchema, PROBLEM_TYPE))
    for operation in OPERATIONS.values():
        spec.path(operation.path, operations={"post": _post(operation)})
    gets: dict[str, tuple[str, dict[int, Any]]] = {
        "/v1/methods": ("The methods", {200: _answer("The methods.", MethodsSchema), 401: "Unauthorized"}),
        "/healthz": ("Liveness", {200: _answer("The process answers.", HealthSchema)}),
        "/readyz": ("Readiness", {200: _answer("It takes requests.", HealthSchema), 503: "Busy"}),
        "/metrics": (
            "Prometheus metrics",
            {200: _answer("The metrics of all workers.", {"type": "string"}, "text/plain")},
        ),
    }
    for path, (summary, answers) in gets.items():
        name, versioned = path.rpartition("/")[2], path.startswith("/v1")
        get = {
            "operationId": name,
            "summary": summary,
            "tags": ["allocations" if versioned else "operations"],
            "responses": answers,
        }
        spec.path(path, operations={"get": get | ({"security": _KEYED} if versioned else {})})
    # A round trip drops the shared objects that YAML would write as anchors.
    document: dict[str, Any] = orjson.loads(orjson.dumps(spec.to_dict()))
    return document


def as_yaml() -> str:
    return yaml.safe_dump(description(), sort_keys=False, allow_unicode=True, width=120)


def _answer(about: str, schema: type[Schema] | dict[str, str], media_type: str = "application/json") -> dict[str, Any]:
    return {"description": about, "content": {media_type: {"schema": schema}}}


def _headings(about: str) -> dict[str, str]:
    """A summary is shown as one line of plain text; a description may have more, in Markdown."""
    plain = _OPTIMISES_NOTHING.sub("", about).replace("`", "")
    summary = re.split(r"\.(?: |$)|, (?:so|which) ", plain)[0]
    return {"summary": summary[0].upper() + summary[1:], "description": _OPTIMISES_NOTHING.sub("A rule: ", about)}


def _post(operation: Operation) -> dict[str, Any]:
    formats, parts = formats_of(operation.kind), operation.file_parts
    answer = _answer(inspect.getdoc(operation.response) or "", operation.response)
    for name in formats[1:]:
        binary = {} if MEDIA_TYPES[name].startswith("text/") else {"format": "binary"}
        answer["content"][MEDIA_TYPES[name]] = {"schema": {"type": "string", **binary}}
    rest = {
        name: value
        for name, value in operation.example.items()
        if name != operation.table and (name != "variables" or operation.table == "units")
    }
    files = _FILES | ({"strata": _SAVED_PLAN} if operation.table == "units" else {})
    form = {name: {"type": "string", "format": "binary", "description": files[name]} for name in parts}
    form["request"] = {
        "type": "string",
        "description": "The rest of the request, as JSON. It may hold `files`: see the schema Files.",
        "example": orjson.dumps(rest).decode(),
    }
    choose_format = {"name": "format", "in": "query", "description": "The answer's format, in place of `Accept`."}
    return {
        "operationId": operation.name.replace("-", "_"),
        **_headings(operation.summary),
        "tags": ["allocations" if operation.kind == "allocation" else "planning"],
        "security": _KEYED,
        "parameters": [choose_format | {"schema": {"type": "string", "enum": formats}}, _CHOOSE_TABLE],
        "requestBody": {
            "required": True,
            "content": {
                "application/json": {"schema": operation.request, "example": operation.example},
                "multipart/form-data": {"schema": {"type": "object", "properties": form, "required": parts[:1]}},
            },
        },
        "responses": {200: answer} | {problem.status: problem.__name__ for problem in _POST_PROBLEMS},
    }
