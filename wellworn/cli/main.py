"""Puts the subcommands together, and turns a refusal into one plain line."""

import io
import sys
from collections.abc import Sequence

import typer

from wellworn.cli import study
from wellworn.cli.check import check
from wellworn.cli.connectivity import connectivity
from wellworn.cli.experiment import experiment
from wellworn.cli.prepare import prepare
from wellworn.cli.route import route
from wellworn.cli.serve import serve
from wellworn.cli.trips import trips

app = typer.Typer(
    help="Routes that keep to the streets you know or like.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)
app.command()(serve)
app.command(context_settings={"allow_extra_args": True})(route)  # to refuse them with a hint
app.command()(trips)
app.command()(connectivity)
app.command()(prepare)
app.command()(experiment)
app.command()(check)
app.add_typer(study.app, name="study")


def main(arguments: Sequence[str] | None = None) -> None:
    """Runs the command line. A `RoutingError` or a full disk ends it with one line and status 1."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")  # a terminal may have no "©"
    try:
        app(arguments, prog_name="wellworn")
    except Exception as error:
        from routing.errors import RoutingError, is_disk_full

        is_full = is_disk_full(error)
        if not (is_full or isinstance(error, RoutingError)):
            raise
        typer.echo(f"Error: {'The disk is full.' if is_full else error}", err=True)
        raise SystemExit(1) from None
