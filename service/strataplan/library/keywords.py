"""A function's keywords, explained by the schema of its request."""

import inspect
import textwrap
from collections.abc import Callable, Iterator
from functools import wraps
from typing import Any, ParamSpec

from marshmallow import fields

from strataplan.library.answer import Answer
from strataplan.methods.registry import METHODS
from strataplan.model.errors import Fault, pointer, refuse
from strataplan.operations import OPERATIONS
from strataplan.schemas.base import RequestSchema, TableField
from strataplan.schemas.fields import Choice, described
from strataplan.schemas.files import FileOptionsSchema

Keywords = ParamSpec("Keywords")
_WIDTH = 100
_TABLES = "A table may be a path, a file's bytes, a data frame, a dict of columns or a list of records."


def request_of(name: str) -> RequestSchema:
    """The keywords that a function takes, as a schema. `allocate` has those of every method."""
    known: dict[str, Any] = {"method": Choice(METHODS, **described("The method."))} if name == "allocate" else {}
    for operation in METHODS if name == "allocate" else [name]:
        known |= OPERATIONS[operation].request.fields
    about = 'By table, how to read its file, as in `{"units": {"sheet": "2027"}}`.'
    known["files"] = fields.Nested(FileOptionsSchema, **described(about))
    schema: RequestSchema = type(name, (RequestSchema,), known)()
    return schema


def public(function: Callable[Keywords, Answer]) -> Callable[Keywords, Answer]:
    """Describe the keywords in the docstring, and refuse an unknown one as the service would, with a suggestion."""
    request, keywords = request_of(function.__name__), inspect.signature(function).parameters

    @wraps(function)
    def checked(*arguments: Keywords.args, **given: Keywords.kwargs) -> Answer:
        unknown = [name for name in given if name not in keywords]
        refuse(Fault(pointer(name), request.why_unknown(name, given[name]) or "") for name in unknown)
        return function(*arguments, **given)

    lines = (line for name in keywords if name in request.fields for line in _explained(name, request.fields[name], ""))
    summary, _, example = (inspect.getdoc(function) or "").partition("\n\n")
    parameters = "\n".join(["Parameters\n----------", *lines])
    checked.__doc__ = "\n\n".join([summary, _TABLES, parameters, f"Examples\n--------\n{example}"])
    return checked


def _explained(name: str, field: fields.Field[Any], indent: str) -> Iterator[str]:
    about = field.metadata["description"]
    if isinstance(field, Choice):
        about += f" One of: {', '.join(map(repr, field.choices))}."
    if "default" in field.metadata:
        about += f" Default: {field.metadata['default']!r}."
    yield indent + name
    yield textwrap.indent(textwrap.fill(about, _WIDTH - len(indent)), indent + "    ")
    inner = None if isinstance(field, TableField) else getattr(getattr(field, "inner", field), "schema", None)
    for key, member in inner.fields.items() if inner else ():
        yield from _explained(f'"{key}"', member, indent + "    ")
