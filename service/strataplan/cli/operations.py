"""A command for each operation: its arguments, its run, and what it prints and saves."""

import os
import sys
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import Any

import click

from strataplan.cli import outputs, progress
from strataplan.cli.flags import Flag, Value, flags_of
from strataplan.cli.request import gathered
from strataplan.model.errors import Problem
from strataplan.operations import OPERATIONS, Operation, Scope, run
from strataplan.operations.allocate import ALLOCATIONS
from strataplan.operations.environment import UNLIMITED, SettingsError, limits_from
from strataplan.schemas.answer import Outcome
from strataplan.writers import formats, terminal

_NUMBER = {"type": "number"}
_FILE = click.File("rb")
_DESTINATION = click.Path(dir_okay=False, path_type=Path)
_MAIN_FILES = {"strata": "a table of strata", "units": "a table with a row for each unit"}
_OTHER_FILES = {"precision": "A table of precision targets.", "strata": "A saved plan: its JSON, or its table."}
_HINTS = {
    "`precision`": "Here, give `precision` with --cv, --domain-cv, --margin-of-error or --precision.",
    '`"files"': "Here, put such a setting in braces after --request.",
}


def operation_commands() -> list[click.Command]:
    allocate = _command("allocate", "Allocate a sample over the strata, by one method.", [*ALLOCATIONS.values()])
    others = (operation for name, operation in OPERATIONS.items() if name not in ALLOCATIONS)
    return [allocate, *(_command(operation.name, operation.summary, [operation]) for operation in others)]


def _command(name: str, summary: str, operations: Sequence[Operation]) -> click.Command:
    """With several operations, the first argument picks one."""
    fields = {name: field for operation in operations for name, field in operation.request.fields.items()}
    parts = list(dict.fromkeys(part for operation in operations for part in operation.file_parts))
    flags, names = flags_of(fields, parts), [operation.name for operation in operations]
    params: list[click.Parameter] = [click.Argument(["file"], type=_FILE)]
    if len(operations) > 1:
        params.insert(0, click.Argument(["method"], type=click.Choice(names), metavar="METHOD"))
    if "precision" in fields:
        by_type = Value({"type": "object", "additionalProperties": _NUMBER}, "TYPE=CV")
        params += [
            click.Option(["--cv"], type=Value(_NUMBER, "CV"), help="A CV limit for every variable, as 0.02 or 2%."),
            click.Option(["--margin-of-error"], type=Value(_NUMBER), help="A 95% margin on every variable's estimate."),
            click.Option(
                ["--domain-cv"], type=by_type, multiple=True, help="The same in each domain of a type. May repeat."
            ),
        ]
    params += [click.Option([f"--{part}"], type=_FILE, help=_OTHER_FILES[part]) for part in parts[1:]]
    params += [flag.option for flag in flags]
    kinds = ", ".join(f".{suffix}" for suffix in formats.formats_of(operations[0].kind))
    params += [
        click.Option(["--request", "rest"], metavar="JSON", help="The rest of the request, as JSON or a JSON file."),
        click.Option(
            ["-o", "--output"], type=_DESTINATION, multiple=True, help=f"A file to write: {kinds}. May repeat."
        ),
    ]
    if "selection" in fields:
        about = "A .csv, .xlsx or .parquet file for the units drawn. May repeat."
        params.append(click.Option(["--sample"], type=_DESTINATION, multiple=True, help=about))
    help_ = (
        f"{summary.replace('`', '')}\n\nFILE is {_MAIN_FILES[parts[0]]}, or a JSON request; - is standard input. "
        "A flag replaces what a JSON request says."
    )
    return click.Command(
        name,
        callback=partial(_perform, operations[0], flags),
        params=params,
        help=help_,
        short_help=summary.replace("`", ""),
        epilog=f"Methods: {', '.join(names)}." if len(operations) > 1 else None,
        no_args_is_help=True,
    )


def _perform(only: Operation, flags: Sequence[Flag], /, method: str | None = None, **given: Any) -> None:
    operation = OPERATIONS[method] if method else only
    destinations = outputs.checked(operation, given)

    def work(stage: Callable[[str], None]) -> tuple[Outcome, Mapping[Path, bytes], str]:
        limits = limits_from(os.environ, UNLIMITED)
        stage("Reading")
        inputs = gathered(operation, flags, given, limits)
        answer = run(operation, inputs, Scope(limits, any(own.format == "html" for own in destinations), stage))
        stage("Writing")
        contents = {own.path: formats.render(answer, own.format, own.table) for own in destinations}
        return answer, contents, terminal.to_text(answer)

    try:
        answer, contents, text = progress.watched(work)
        for path, content in contents.items():
            path.write_bytes(content)
    except Problem as problem:
        for line in (
            f"{problem.title} ({problem.code}).",
            *(f"  {fault}" for fault in problem.faults),
            *_hints(problem),
        ):
            click.echo(terminal.printable(line), err=True)
        sys.exit(1)
    except (SettingsError, OSError) as error:
        raise click.ClickException(str(error)) from None
    try:
        click.echo(text)
    finally:
        # Even when `head` has closed the pipe.
        for line in terminal.warning_lines(answer):
            click.echo(line, err=True)


def _hints(problem: Problem) -> list[str]:
    """The service's messages speak of a request's fields."""
    said = " ".join(map(str, problem.faults))
    return [hint for words, hint in _HINTS.items() if words in said]
