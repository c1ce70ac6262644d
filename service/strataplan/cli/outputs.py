"""The files that a command is to write, checked before any work is done."""

import io
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import click

from strataplan.schemas.answer import Outcome
from strataplan.writers import formats, saving


@dataclass(frozen=True)
class Destination:
    flag: str
    path: Path
    table: str | None


def _holds_sample(destination: Destination) -> bool:
    return destination.table == "sample" or saving.format_of(destination.path) in ("json", "xlsx", "zip")


class Outputs:
    def __init__(self, kind: str, given: Mapping[str, Any]) -> None:
        self._kind = kind
        self._sources = [Path(str(file.name)) for file in given.values() if isinstance(file, io.BufferedReader)]
        if (rest := given["rest"]) and rest.lower().endswith(".json"):
            self._sources.append(Path(rest))
        self._destinations = [
            Destination(f"--{flag}", path, table)
            for flag, table in (("output", None), ("sample", "sample"))
            for path in given.get(flag, ())
        ]
        for destination in self._destinations:
            self._check(destination)

    @property
    def has_report(self) -> bool:
        return any(saving.format_of(destination.path) in formats.REPORT_FORMATS for destination in self._destinations)

    def contents(self, answer: Outcome) -> dict[Path, bytes]:
        """Only the answer tells whether there are reserves, so their file is checked now."""
        contents: dict[Path, bytes] = {}
        for destination in self._destinations:
            files = saving.files_of(answer, destination.path, destination.table)
            for path in files.keys() - {destination.path}:
                self._check(Destination(destination.flag, path, "reserves"))
            contents |= files
        return contents

    def remarks(self, answer: Outcome, written: Mapping[Path, bytes]) -> Iterator[str]:
        if answer.kind == "design" and "sample" in answer.document and not any(map(_holds_sample, self._destinations)):
            yield "No file holds the units drawn. To list them, add --sample FILE."
        for destination in self._destinations:
            if (reserves := saving.reserves_path(self._kind, destination.path, destination.table)) is None:
                continue
            if reserves in written:
                yield f"The reserves are in {reserves}."
            elif reserves.exists():
                yield f"Warning: {saving.stale_warning(reserves)}"

    def _check(self, destination: Destination) -> None:
        path, allowed = destination.path, formats.TABLE_FORMATS if destination.table else formats.formats_of(self._kind)
        is_input = path.exists() and any(source.exists() and source.samefile(path) for source in self._sources)
        rivals = (other for other in self._destinations if other.table != destination.table)
        faults = {
            f"Its name must end in one of: {', '.join(allowed)}.": saving.format_of(path) not in allowed,
            f"There is no folder {path.parent}.": not path.parent.is_dir(),
            f"This would overwrite the input file {path}.": is_input,
            f"{path} is to hold two things.": any(other.path.resolve() == path.resolve() for other in rivals),
        }
        if complaint := next((text for text, is_so in faults.items() if is_so), None):
            raise click.BadParameter(complaint, param_hint=destination.flag)
