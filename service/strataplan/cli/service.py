"""The commands that run, check and describe the HTTP service."""

import os
import sys

import click

from strataplan.cli.smoke import Smoke
from strataplan.http import settings
from strataplan.http.keys import split_keys
from strataplan.operations.environment import SettingsError
from strataplan.writers import terminal


@click.command()
@click.option(
    "--bind", metavar="HOST:PORT", help=f"Where to listen. [default: STRATAPLAN_BIND, or {settings.DEFAULT_BIND}]"
)
def serve(bind: str | None) -> None:
    """Run the HTTP service."""
    from strataplan.http import serving  # noqa: PLC0415 (only this command needs gunicorn)

    try:
        serving.serve(settings.from_environment({**os.environ, **({"STRATAPLAN_BIND": bind} if bind else {})}))
    except SettingsError as error:
        raise click.ClickException(str(error)) from None


@click.command()
@click.argument("url")
@click.option("--key", envvar="STRATAPLAN_SMOKE_KEY", show_envvar=True, help="A bearer key.")
@click.option("--timeout", default=30.0, show_default=True, help="Seconds to wait for each answer.")
def smoke(url: str, key: str | None, timeout: float) -> None:
    """Check that the service at URL gives the known answer on every allocation route."""
    if not url.startswith(("http://", "https://")):
        raise click.BadParameter("It must start with http:// or https://.", param_hint="URL")
    passed = failed = 0
    # The first, so that a Secret which holds several keys for rotation can be passed whole.
    for name, fault in Smoke(url, next(iter(split_keys(key or "")), None), timeout).results():
        click.echo(terminal.printable(f"FAIL {name}: {fault}" if fault else f"ok   {name}"))
        passed, failed = passed + (not fault), failed + bool(fault)
    click.echo(f"{passed} passed, {failed} failed")
    sys.exit(int(failed > 0))


@click.command()
def openapi() -> None:
    """Print the OpenAPI description as YAML."""
    from strataplan.http.openapi import as_yaml  # noqa: PLC0415 (slow to import, and seldom needed)

    click.echo(as_yaml().encode(), nl=False)
