"""The `alphacut` command."""

import sys
from typing import Annotated

import typer

from app.cli import accounts, analyze, backups, convert, elicit, fmea, learn, serve
from app.errors import AlphacutError
from app.services.memory import collect_rarely

cli = typer.Typer(
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)
cli.command()(analyze.analyze)
cli.command()(convert.convert)
cli.command()(elicit.elicit)
cli.command()(learn.learn)
cli.command()(fmea.fmea)
cli.command()(serve.serve)
cli.command()(serve.worker)
cli.command()(backups.backup)
cli.command()(backups.restore)
cli.add_typer(accounts.user, name="user")
cli.add_typer(accounts.token, name="token")


def _print_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        print(f"alphacut {version('alphacut')}")
        raise typer.Exit


@cli.callback()
def alphacut(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, help="Print the version.")
    ] = False,
) -> None:
    """Fault trees, Bayesian networks and fuzzy reliability."""


def main() -> None:
    collect_rarely()
    if hasattr(sys.stdout, "reconfigure"):
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        cli(prog_name="alphacut")
    except AlphacutError as error:
        print(error, file=sys.stderr)
        sys.exit(2)
