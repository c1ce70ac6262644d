"""A command for each operation: its arguments, its run, and what it prints and saves."""

import os
import sys
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import click

from strataplan.cli import progress
from strataplan.cli.entries import Origins
from strataplan.cli.flags import FieldOption, entry_fields, flags_of
from strataplan.cli.help import GroupedCommand
from strataplan.cli.outputs import Outputs
from strataplan.cli.request import gathered
from strataplan.cli.wording import FlagWording
from strataplan.methods.registry import METHODS
from strataplan.model.errors import Invalid, Problem
from strataplan.operations import OPERATIONS, Inputs, Operation, Scope, run
from strataplan.operations.environment import UNLIMITED, SettingsError, limits_from
from strataplan.schemas.answer import Outcome
from strataplan.writers import formats, terminal

_MOST_CLUSTERS = 10
_FILE = click.File("rb")
_DESTINATION = click.Path(dir_okay=False, path_type=Path)
_MAIN_FILES = {"strata": "a table of strata", "units": "a table with a row for each unit"}
_OTHER_FILES = {
    "precision": "A table of precision targets.",
    "strata": "A saved plan: its JSON, or its table.",
    "history": "Last time's sample or a pilot, from which the variables that the frame lacks are learnt.",
}


def command(name: str) -> click.Command:
    """`allocate` stands for several operations, and its first argument picks one."""
    is_allocate = name == "allocate"
    operations = [OPERATIONS[method] for method in METHODS] if is_allocate else [OPERATIONS[name]]
    fields = {name: field for operation in operations for name, field in operation.request.fields.items()}
    parts = list(dict.fromkeys(part for operation in operations for part in operation.file_parts))
    flags = [
        *(FieldOption((part,), part, _FILE, help=_OTHER_FILES[part]) for part in parts[1:]),
        *flags_of(fields, parts),
    ]
    wording = FlagWording(flags, {*entry_fields(fields.get("strata")), "variable"})
    for flag in flags:
        flag.help = wording.help(flag.help or "", flag.path)
    kinds = ", ".join(f".{suffix}" for suffix in formats.formats_of(operations[0].kind))
    params = [
        *[click.Argument(["method"], type=click.Choice(METHODS), metavar="METHOD")] * is_allocate,
        click.Argument(["file"], type=_FILE),
        *flags,
        click.Option(["--request", "rest"], metavar="JSON", help="More of the request, as JSON or a JSON file."),
        click.Option(["-o", "--output"], type=_DESTINATION, multiple=True, help=f"A file to write: {kinds}."),
    ]
    if "selection" in fields and operations[0].kind != "verification":
        about = (
            "A .csv, .xlsx or .parquet file for the units drawn. Reserves go in a second sheet, or in NAME-reserves."
        )
        params.append(click.Option(["--sample"], type=_DESTINATION, multiple=True, help=about))
    summary = f"Allocate a sample by one METHOD: {', '.join(METHODS)}." if is_allocate else operations[0].summary
    notes = "Flags that take a list, a NAME or a file to write may repeat. A flag replaces what a JSON request says."
    if parts[1:]:
        notes += f" To read another file, put its name before the setting, as in --{parts[1]}-sheet."
    return GroupedCommand(
        name,
        callback=partial(_perform, None if is_allocate else operations[0], wording),
        params=params,
        help=f"{wording.help(summary)}\n\nFILE is {_MAIN_FILES[parts[0]]}, or a JSON request; - is standard input.",
        epilog=notes,
        no_args_is_help=True,
    )


def _perform(only: Operation | None, wording: FlagWording, /, **given: Any) -> None:
    operation, origins = only or OPERATIONS[given["method"]], Origins()
    values = {flag: value for flag in wording.flags if (value := flag.gathered(given[str(flag.name)])) is not None}
    stated = {flag: value for flag, value in values.items() if flag.type is not _FILE}
    files = {operation.file_parts[0]: given["file"]} | {part: given[part] for part in operation.file_parts[1:]}
    # Standard input has no name of use.
    names = {part: name for part, file in files.items() if Path(name := str(getattr(file, "name", ""))).is_file()}
    wording, outputs = replace(wording, given=values, origins=origins, file_names=names), Outputs(operation.kind, given)

    def work(stage: Callable[[str], None]) -> tuple[Outcome, Mapping[Path, bytes], str]:
        limits = limits_from(os.environ, UNLIMITED)
        stage("Reading")
        inputs = gathered(operation, stated, given, limits, origins)
        answer = _run(operation, inputs, Scope(limits, outputs.has_report, stage))
        stage("Writing")
        # A draw's second table lists the units, which a sample file has in full.
        is_listed = answer.kind == "sample" and given["sample"]
        text = terminal.to_text(answer, _MOST_CLUSTERS if "within" in answer.loaded else None, 1 if is_listed else None)
        return answer, outputs.contents(answer), text

    try:
        answer, contents, text = progress.watched(work)
        for path, content in contents.items():
            path.write_bytes(content)
    except Problem as problem:
        for line in (f"{problem.title} ({problem.code}).", *(f"  {text}" for text in wording.faults(problem.faults))):
            click.echo(terminal.printable(line), err=True)
        sys.exit(1)
    except (SettingsError, OSError) as error:
        raise click.ClickException(str(error)) from None
    try:
        click.echo(text)
    finally:
        # Even when `head` has closed the pipe.
        for line in (
            *terminal.warning_lines(answer, wording.text),
            *map(terminal.printable, outputs.remarks(answer, contents)),
        ):
            click.echo(line, err=True)


def _run(operation: Operation, inputs: Inputs, scope: Scope) -> Outcome:
    """`--id a,b` names two columns, or else one that has a comma in its name."""
    try:
        return run(operation, inputs, scope)
    except Invalid:
        request = inputs.request if isinstance(inputs.request, dict) else {}
        if type(names := request.get("id")) is list and len(names) > 1:
            for comma in (",", ", "):
                with suppress(Invalid):
                    return run(operation, replace(inputs, request=request | {"id": comma.join(map(str, names))}), scope)
        raise
