"""A request field that a file has filled, and the way back from a JSON pointer to the file's cell."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from strataplan.model.arrays import Floats
from strataplan.model.errors import Fault, listed, pointer
from strataplan.readers.layout.table import Table
from strataplan.schemas.base import FileColumns


@dataclass(frozen=True)
class Filled:
    table: Table
    entries: list[dict[str, Any]] | FileColumns | None
    columns: Mapping[str, int]  # by pointer within an entry
    origins: Sequence[tuple[int, int | None]] = ()  # each entry's data row and column, where a row gives several
    extra: Mapping[str, Any] = field(default_factory=dict)  # other fields that the file settles

    def locate(self, fault: Fault) -> Fault:
        name, position, *inner = *(fault.pointer or "").split("/")[1:], "", ""
        source = self.table.source
        if name != source.name:
            return fault
        if not position.isdigit():
            return replace(fault, pointer=None, file=source.name)
        within = "/" + "/".join(inner).rstrip("/")
        row, column = self.origins[int(position)] if self.origins else (int(position), None)
        column = next((at for path, at in self.columns.items() if f"{path}/".startswith(f"{within}/")), column)
        located = replace(fault, pointer=None, file=source.name, row=int(self.table.rows[row]))
        if column is not None:
            return replace(located, column=self.table.headings[column])
        return replace(located, column=inner[0] or None, message=fault.message + self._passed_over(inner[0]))

    def _passed_over(self, field: str) -> str:
        if not field or not (unused := self.table.unused()):
            return ""
        ours = "domain_NAME" if field == "domains" else field
        setting = self.table.source.setting("columns", f'{{"{ours}": "…"}}')
        return f" These columns were passed over: {listed(unused)}. If one of them holds it, add {setting}."


def records(columns: Mapping[str, Sequence[Any]]) -> list[dict[str, Any]]:
    return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]


def paths(columns: Mapping[str, int]) -> dict[str, int]:
    return {pointer(name): column for name, column in columns.items()}


def optional(numbers: Floats) -> list[float | None]:
    return [None if number != number else number for number in numbers.tolist()]
