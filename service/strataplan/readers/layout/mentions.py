"""The names in a request that has not been validated yet. A file's names take the request's spelling."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from typing import Any

import orjson

from strataplan.readers.cells.text import key, tidy
from strataplan.schemas.files import FRAMES


def objects(value: Any) -> list[dict[str, Any]]:
    return [entry for entry in value if type(entry) is dict] if type(value) is list else []


def variable_names(request: Mapping[str, Any]) -> list[str]:
    given = request.get("variables")
    entries = [given] if type(given) is str else given if type(given) is list else []
    return [tidy((own.get("name") if type(own) is dict else own) or f"y{j}") for j, own in enumerate(entries, 1)]


def mentioned(request: Mapping[str, Any], field: str) -> list[str]:
    """What the request gives for this field, at its top or in its lists."""
    return list(dict.fromkeys(entry[field] for entry in _entries(request) if type(entry.get(field)) is str))


def domain_values(request: Mapping[str, Any], domain: str) -> list[str]:
    own = (
        entry for entry in _entries(request) if type(entry.get("domain")) is str and key(entry["domain"]) == key(domain)
    )
    return [
        value if type(value) is str else tidy(value)
        for entry in own
        if type(value := entry.get("value")) in (str, int, float)
    ]


def planned_labels(request: Mapping[str, Any], column: str) -> Iterator[str]:
    """The labels that a plan's strata give this column, in their rules or else in their ids."""
    crossed = variable_names({"variables": request.get("stratify_by")})
    for stratum in objects(request.get("strata")):
        with suppress(LookupError, TypeError, ValueError, AttributeError):
            if (rule := stratum.get("rule")) is None:
                yield stratum["id"].split("/")[crossed.index(column)] if len(crossed) > 1 else stratum["id"]
            elif type(label := (orjson.loads(rule) if type(rule) is str else rule)[column]["is"]) is str:
                yield label


def _entries(request: Mapping[str, Any]) -> list[Mapping[str, Any]]:
    lists = (value for name, value in request.items() if name not in ("strata", *FRAMES))
    return [request, *(entry for value in lists for entry in objects(value))]
