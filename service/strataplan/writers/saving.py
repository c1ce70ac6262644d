"""An answer as files on a disk, where a sample's reserves lie beside it."""

import os
from pathlib import Path

from strataplan.schemas.answer import Outcome
from strataplan.writers import formats


def name_of(path: Path) -> str:
    """As a report shows it: without its folder, and as valid text."""
    return os.fsencode(path.name).decode(errors="replace")


def format_of(path: Path) -> str:
    return path.suffix.lower().lstrip(".")


def reserves_path(kind: str, path: Path, table: str | None) -> Path | None:
    """None unless the file is to hold a sample and has no second sheet."""
    is_sample = (table or kind) == "sample" and format_of(path) in ("csv", "parquet")
    return path.with_stem(f"{path.stem}-reserves") if is_sample else None


def files_of(answer: Outcome, path: Path, table: str | None) -> dict[Path, bytes]:
    if reserves_path(answer.kind, path, table) is None:
        return {path: formats.render(answer, format_of(path), table)}
    contents = formats.sample_files(answer, format_of(path))
    return {path.with_stem(path.stem + ending): content for ending, content in contents.items()}


def stale_warning(reserves: Path) -> str:
    return f"{reserves} is from an earlier draw: this one has no reserves. Do not use them together."
