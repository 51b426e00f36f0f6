"""Implements `wellworn check`, which tries an MPNSP method of one's own."""

from typing import Annotated

import typer


def check(
    method: Annotated[
        str,
        typer.Argument(
            metavar="FILE.py:FUNCTION",
            help="A function(graph, source, target, budget) that returns a path's arcs.",
        ),
    ],
) -> None:
    """Try an MPNSP method of your own against the exact answer."""
    from routing.search.own_methods.process import MethodFile, MethodProcess
    from wellworn.learn.checking import check, report

    named, passed = MethodFile.named(method), []

    def on_passed(title: str, attempts: list[check.Attempt]) -> None:
        typer.echo(report.passed_line(title, attempts))
        passed.extend(attempts)

    with MethodProcess(named) as process:
        failure = check.check(process, on_passed)
    if passed:
        typer.echo()
    if failure:
        typer.echo(report.failure_text(named.name, failure))
        raise typer.Exit(1)
    typer.echo(report.success_text(named.name, passed))
