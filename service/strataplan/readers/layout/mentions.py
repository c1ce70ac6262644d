"""The names in a request that has not been validated yet. A file's names take the request's spelling."""

from collections.abc import Mapping
from typing import Any

from strataplan.readers.cells.text import key, tidy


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


def _entries(request: Mapping[str, Any]) -> list[Mapping[str, Any]]:
    lists = (value for name, value in request.items() if name not in ("strata", "units"))
    return [request, *(entry for value in lists for entry in objects(value))]
