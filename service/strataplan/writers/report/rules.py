"""A stratum's rule in words."""

from collections.abc import Collection, Mapping
from typing import Any


def in_words(rule: Mapping[str, Mapping[str, Any]], without: Collection[str] = ()) -> str:
    """Empty for a rule that every unit meets."""
    return "; ".join(filter(None, (_words(column, rule[column]) for column in rule if column not in without)))


def _words(column: str, condition: Mapping[str, Any]) -> str:
    if condition.get("missing") or condition.get("is", "") is None:
        return f"{column} is missing"
    if "is" in condition:
        return f"{column} is {condition['is']}"
    ends = [f"{name.replace('_', ' ')} {condition[name]:,.15g}" for name in ("above", "up_to") if name in condition]
    return f"{column} {', '.join(ends)}" if ends else ""
