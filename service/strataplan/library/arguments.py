"""A function's arguments, as an operation's inputs."""

import math
from collections.abc import Iterable, Mapping, Sequence
from decimal import Decimal
from fractions import Fraction
from typing import Any

import numpy as np

from strataplan.library.answer import Answer
from strataplan.model.errors import Fault, Invalid, pointer
from strataplan.model.limits import Limits
from strataplan.operations import Inputs, Operation
from strataplan.readers.source import InMemory
from strataplan.schemas.cells import as_text
from strataplan.schemas.files import FRAMES
from strataplan.writers import formats

_PLAIN = (str, int, bool, type(None))


def inputs_of(operation: Operation, fields: Mapping[str, Any], limits: Limits) -> Inputs:
    """Records, and columns that hold lists or dicts, are the request's JSON. Other tables are read as files are."""
    request: dict[str, Any] = {}
    files: dict[str, bytes | InMemory] = {}
    for name, value in fields.items():
        is_set_up = name not in FRAMES and type(settings := fields.get("files")) is dict and name in settings
        if name == "strata" and isinstance(value, Answer):
            table: Any = _saved(value, as_sample=fields.get("within") is not None)
        elif name == "variables" and isinstance(value, Mapping):
            table = [value]
        else:
            table = _table(name, value, operation, is_set_up) if name in operation.file_parts else value
        if isinstance(table, InMemory) or (isinstance(table, bytes) and name in operation.file_parts):
            limits.check("max_body_bytes", len(table) if isinstance(table, bytes) else 0)
            files[name] = table
        elif table is not None:
            request[name] = _as_json(table, name)
    return Inputs(request, files if files or "files" in request else None)


def _saved(answer: Answer, as_sample: bool) -> bytes:
    """A plan's table holds the strata's spreads, and its JSON the sample."""
    found = answer._found
    return formats.render(
        found, "csv" if found.allocations and found.kind != "comparison" and not as_sample else "json"
    )


def _table(name: str, value: Any, operation: Operation, is_set_up: bool) -> Any:
    if isinstance(value, list | tuple):
        if not (value and all(isinstance(row, Mapping) for row in value)):
            return value
        names = dict.fromkeys(key for row in value for key in row)
        if not (is_set_up or (name == "strata" and _are_headings(names, operation))):
            return value
        value = {key: [row.get(key) for row in value] for key in names}
    elif isinstance(value, Mapping) and not all(map(_is_column, value.values())):
        # One record by itself, as in precision={"cv": 0.02}.
        return [value] if name == "precision" else value
    if (columns := _columns(value)) is None:
        return value
    if name in FRAMES or not any(_is_nested(values) for _, values in columns):
        return _named_by_index(value, columns) if name == "strata" and _is_pandas(value) else InMemory(columns)
    if len({len(values) for _, values in columns}) > 1:
        raise Invalid(Fault(pointer(name), "The columns must all have the same length."))
    headings = dict(columns)
    return [dict(zip(headings, row, strict=True)) for row in zip(*(_listed(own) for _, own in columns), strict=True)]


def _are_headings(names: Iterable[Any], operation: Operation) -> bool:
    """Whether records have a table's headings, such as `mean_pay`, and so are no request's JSON."""
    from strataplan.readers.strata.meanings import FIELDS, likely_meaning, meaning  # noqa: PLC0415 (loads Arrow)

    others = [str(name) for name in names if name not in FIELDS]
    return operation.kind != "sample" and any(meaning(name) or likely_meaning(name) for name in others)


def _columns(table: Any) -> list[tuple[str, Any]] | None:
    if isinstance(table, Mapping):
        return [(str(name), _column(values)) for name, values in table.items()]
    if isinstance(table, np.ndarray) and table.dtype.names:
        return [(name, table[name]) for name in table.dtype.names]
    if _is_pandas(table):
        # A named index, as groupby leaves one, holds labels.
        levels = [(str(name), table.index.get_level_values(at)) for at, name in enumerate(table.index.names) if name]
        parts = [name if isinstance(name, tuple) else (name,) for name in table.columns]
        own = [("_".join(filter(None, map(str, name))), table.iloc[:, at]) for at, name in enumerate(parts)]
        return [
            (name, _column(values))
            for name, values in (*(level for level in levels if level[0] not in dict(own)), *own)
        ]
    if hasattr(table, "__arrow_c_stream__") and not hasattr(table, "dtype"):
        import pyarrow  # noqa: PLC0415 (slow to import)

        arrow = pyarrow.table(table)
        return [*zip(arrow.column_names, arrow.columns, strict=True)]
    return None


def _is_pandas(table: Any) -> bool:
    return hasattr(table, "iloc") and hasattr(table, "columns")


def _named_by_index(frame: Any, columns: list[tuple[str, Any]]) -> InMemory:
    """Strata with no id take theirs from a named index, as a summary's would be."""
    from strataplan.readers.strata.meanings import Meaning, likely_meaning  # noqa: PLC0415 (loads Arrow)

    if not all(frame.index.names) or any(likely_meaning(name) == Meaning("id") for name, _ in columns):
        return InMemory(columns)
    ids = ["/".join(map(as_text, own if isinstance(own, tuple) else (own,))) for own in frame.index.tolist()]
    return InMemory([("id", ids), *columns], [*map(str, frame.index.names)])


def _is_column(values: Any) -> bool:
    return hasattr(values, "__len__") and not isinstance(values, str | bytes | Mapping)


def _column(values: Any) -> Any:
    if hasattr(values, "to_arrow"):
        return values.to_arrow()
    return (
        list(values) if isinstance(values, Sequence) or getattr(values, "dtype", None) == np.dtype(object) else values
    )


def _is_nested(values: Any) -> bool:
    if hasattr(values, "type"):
        return bool(values.type.num_fields)
    if isinstance(values, list):
        return any(isinstance(value, list | tuple | Mapping | np.ndarray) for value in values)
    return getattr(values, "ndim", 1) > 1


def _listed(values: Any) -> Any:
    return (
        values.to_pylist() if hasattr(values, "to_pylist") else values.tolist() if hasattr(values, "tolist") else values
    )


def _as_json(value: Any, *path: object) -> Any:
    """NaN is null; arrays and their scalars are lists and numbers."""
    if type(value) in _PLAIN:
        return value
    if type(value) is float:
        return None if math.isnan(value) else value
    if isinstance(value, Mapping):
        return {str(key): _as_json(inner, *path, key) for key, inner in value.items()}
    if isinstance(value, list | tuple | range):
        return [_as_json(inner, *path, at) for at, inner in enumerate(value)]
    if isinstance(value, np.float32) and path[0] in FRAMES and not value.is_integer():
        return _as_json(float(str(value)))  # 0.1, as it prints, and not 0.10000000149
    if isinstance(value, np.datetime64):
        return _as_json(value.astype("datetime64[us]").item() if value.dtype == "M8[ns]" else value.item(), *path)
    if hasattr(value, "tolist") or hasattr(value, "to_pylist") or hasattr(value, "to_list"):
        return _as_json(value.to_list() if hasattr(value, "to_arrow") else _listed(value), *path)
    if type(value).__name__ in ("NAType", "NaTType"):
        return None
    if isinstance(value, Decimal | Fraction):
        return _as_json(float(value))
    if path[0] in FRAMES and len(path) > 2:
        return as_text(value)
    raise Invalid(
        Fault(pointer(*path), f"Must be a number, text, a list, a dict or a table, not {type(value).__name__}.")
    )
