"""Every setting, read from STRATAPLAN_* variables and checked at start."""

import math
import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field, fields
from difflib import get_close_matches
from functools import cached_property
from typing import Any

from strataplan.http.server.capacity import Shares, available_cores, available_memory
from strataplan.model.limits import Limits
from strataplan.operations.environment import LIMIT_NAMES, PREFIX, SettingsError, limits_from

DEFAULT_BIND = "127.0.0.1:8000"
_ADDRESS = re.compile(r"(\[[0-9a-fA-F:.]+\]|[\w.-]+):(\d{1,5})", re.ASCII)
_MAY_BE_ZERO = ("drain_seconds", "queue_seconds")


@dataclass(frozen=True)
class Settings:
    bind: str = DEFAULT_BIND
    workers: int = field(default_factory=available_cores)
    heavy_slots: int = 0  # 0 is one for each worker
    total_memory_bytes: int = field(default_factory=available_memory)
    max_memory_bytes: int = 0  # 0 is a slot's share of the total
    deadline_seconds: float = 30.0
    queue_seconds: float = 1.0
    drain_seconds: float = 2.0
    api_keys: str = field(default="", repr=False)
    api_keys_file: str = ""
    limits: Limits = field(default_factory=Limits)

    @cached_property
    def shares(self) -> Shares:
        asked = self.workers, self.heavy_slots, self.max_memory_bytes, self.limits.max_body_bytes
        return Shares.of(self.total_memory_bytes, *asked)

    @property
    def host(self) -> str:
        return self.bind.rpartition(":")[0].strip("[]")


_KINDS = {item.name: item.type for item in (*fields(Settings), *fields(Limits)) if item.name != "limits"}
NAMES = [PREFIX + name.upper() for name in _KINDS]


def from_environment(environment: Mapping[str, str]) -> Settings:
    values: dict[str, Any] = {}
    faults = []
    for variable, text in environment.items():
        name = variable.removeprefix(PREFIX).lower()
        if variable in NAMES and name in LIMIT_NAMES:
            continue
        if variable in NAMES:
            try:
                values[name] = _parsed(name, text)
            except ValueError as error:
                faults.append(f"{variable} must be {error}.")
        # Only near misses are refused: Kubernetes and callers' own scripts use this prefix too.
        elif variable.startswith(PREFIX) and (close := get_close_matches(name, _KINDS, 1, 0.75)):
            faults.append(f"{variable} is not a setting. Did you mean {PREFIX}{close[0].upper()}?")
    try:
        limits = limits_from(environment, Limits())
    except SettingsError as error:
        faults.append(str(error))
    if faults:
        raise SettingsError("\n".join(faults))
    return Settings(**values, limits=limits)


def _parsed(name: str, text: str) -> Any:
    kind = _KINDS[name]
    if name == "bind" and not ((address := _ADDRESS.fullmatch(text)) and int(address[2]) < 2**16):
        raise ValueError(f"HOST:PORT, not {text!r}")
    if kind is str:
        # A secret that failed to load must not leave the service open.
        if not text.replace(",", "").strip():
            raise ValueError("unset or not empty")
        return text
    with suppress(ValueError):
        number = int(text) if kind is int else float(text)
        if 0 < number < (math.inf if kind is int else 86_400) or (number == 0 and name in _MAY_BE_ZERO):
            return number
    expected = (
        "a whole number above 0"
        if kind is int
        else f"seconds, {'from' if name in _MAY_BE_ZERO else 'above'} 0 and below a day"
    )
    raise ValueError(f"{expected}, not {text!r}")
