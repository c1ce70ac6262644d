"""The list of commands. Each loads only when it is called, so that `--help` and `--version` answer at once."""

import io
import sys
from importlib import import_module

import click

_SURVEY_JOBS = {
    "design": "From a frame to its strata, their sizes and the sample.",
    "draw": "Draw the sample of a saved plan, or so many units of a list.",
    "verify": "What a saved plan delivers on a frame.",
    "preview": "Show a file's columns, as they will be read.",
    "summarise": "From a frame or a pilot to a table of strata.",
    "allocate": "Sizes for a table of strata, by one method.",
    "evaluate": "The precision and cost of sizes that you have.",
    "compare": "Several methods on one table of strata.",
    "frontier": "What precision each budget or sample size buys.",
    "stratify": "Rank candidate stratifications by Kim's criterion.",
}
_SERVICE_JOBS = {
    "serve": "Run the HTTP service and its page.",
    "smoke": "Check a running service.",
    "openapi": "Print the service's OpenAPI description.",
}


class _LazyGroup(click.Group):
    """It holds only each command's name and job, until one is called."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return [*self.commands]

    def resolve_command(
        self, ctx: click.Context, args: list[str]
    ) -> tuple[str | None, click.Command | None, list[str]]:
        name, command, rest = super().resolve_command(ctx, args)
        if name in _SURVEY_JOBS:
            command = import_module("strataplan.cli.operations").command(name)
        elif name in _SERVICE_JOBS:
            command = getattr(import_module("strataplan.cli.service"), name)
        return name, command, rest


@click.group(
    cls=_LazyGroup,
    commands=[click.Command(name, short_help=job) for name, job in (_SURVEY_JOBS | _SERVICE_JOBS).items()],
    epilog="For a command's flags and an example: strataplan COMMAND --help",
)
@click.version_option(package_name="strataplan")
def strataplan() -> None:
    """Design a stratified sample: from a frame to its strata, their sizes and the units to visit."""
    # A redirected stream may have a code page that lacks some letter of an id.
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
