"""A command's files and flags, as an operation's inputs."""

import os
from collections.abc import Collection, Mapping
from functools import reduce
from pathlib import Path
from typing import Any, BinaryIO

from strataplan.cli import entries
from strataplan.cli.entries import Origins, Stated
from strataplan.methods.registry import METHODS
from strataplan.methods.steps.method import GOALS, SPENDING
from strataplan.model.errors import Invalid, pointer
from strataplan.model.limits import Limits
from strataplan.operations import Inputs, Operation
from strataplan.readers import json_text
from strataplan.writers.saving import name_of

_STANDARD_INPUT = "<stdin>"


def gathered(
    operation: Operation, stated: Stated, given: Mapping[str, Any], limits: Limits, origins: Origins
) -> Inputs:
    """The flags go over `--request`, and that over a JSON request in FILE. What JSON wrote has an empty origin."""
    main, *others = operation.file_parts
    opened = {part: given[part] for part in dict.fromkeys((*others, "precision")) if given.get(part)}
    files = {part: _read(file, limits) for part, file in opened.items()}
    content, request = _read(given["file"], limits), {}
    document = json_text.loads(content, limits) if json_text.is_json(content) else None
    if type(document) is not dict or json_text.is_answer(document):
        files, opened = {main: content} | files, {main: given["file"]} | opened
    else:
        request = document
    named = {flag.path[0] for flag in stated}
    adds_precision = "precision" in named and not any(flag.name in ("cv", "margin_of_error") for flag in stated)
    for name in _replaced(operation, {*named, *files}, adds_precision and "precision" not in files):
        request.pop(name, None)
    request = _merged(request, _rest(given["rest"], limits))
    origins |= {pointer(name): "" for name in request}
    for flag, value in stated.items():
        if flag.path[0] not in ("precision", "residuals") and flag.path[:-1] != ("variables",):
            request = _merged(request, reduce(lambda inner, name: {name: inner}, reversed(flag.path), value))
            origins[pointer(*flag.path)] = flag.flag
    if given.get("sample"):
        request = _merged(request, {"selection": {}})
    for add in (entries.add_targets, entries.add_variables, entries.add_residuals):
        add(request, stated, origins)
    paths = {part: Path(str(getattr(file, "name", _STANDARD_INPUT))) for part, file in opened.items()}
    return Inputs(request, files, {part: name_of(path) for part, path in paths.items() if path.name != _STANDARD_INPUT})


def _merged(below: dict[str, Any], above: dict[str, Any]) -> dict[str, Any]:
    """Objects join, and so do a file's settings inside `files`."""
    merged = below | above
    for name, value in above.items():
        if type(value) is type(earlier := below.get(name)) is dict:
            merged[name] = _merged(earlier, value) if name == "files" else earlier | value
    return merged


def _replaced(operation: Operation, stated: Collection[str], adds_precision: bool) -> set[str]:
    """The request's own targets and tables that give way to those on the command line."""
    method = METHODS.get(operation.name)
    takes_both = method is None or ("budget" in method.goals and not any(method.goal_faults(("precision", "budget"))))
    rivals = set(SPENDING if takes_both else GOALS)
    lost = (rivals if rivals & set(stated) else set()) | {part for part in operation.file_parts if part in stated}
    return lost - {"precision"} if adds_precision else lost


def _read(file: BinaryIO, limits: Limits) -> bytes:
    content = file.read()
    limits.check("max_body_bytes", len(content))
    return content


def _rest(text: str | None, limits: Limits) -> dict[str, Any]:
    is_file = text is not None and text.lower().endswith(".json")
    document = json_text.loads(Path(text or "").read_bytes() if is_file else os.fsencode(text or "{}"), limits)
    if type(document) is not dict:
        raise Invalid("The request must be a JSON object.")
    return document
