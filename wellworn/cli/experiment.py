"""Implements `wellworn experiment`, which runs Section 5 of the paper on any map."""

from collections.abc import Callable, Iterator
from concurrent.futures import BrokenExecutor
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated

import typer
from rich.console import Console
from rich.progress import BarColumn, MofNCompleteColumn, Progress

from wellworn.cli.options import MapOption, TimingOption
from wellworn.cli.progress import remark

_GO_ON = "What was finished is kept: run the same command to go on."


def experiment(
    out: Annotated[
        Path, typer.Option(metavar="DIR", help="For the results. A run found there is resumed.")
    ],
    map_file: MapOption = None,
    lengths: Annotated[
        Path | None, typer.Option(metavar="FILE", help="DIMACS lengths, where --map is the times.")
    ] = None,
    coordinates: Annotated[
        Path | None, typer.Option(metavar="FILE", help="DIMACS coordinates, likewise.")
    ] = None,
    queries: Annotated[
        int, typer.Option(min=1, max=10**6, help="In each setting. The paper has 1,000.")
    ] = 100,
    seed: Annotated[int, typer.Option(min=0, help="Draws the zones and the queries.")] = 0,
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Run on this Dask cluster.")
    ] = None,
    timing: TimingOption = "free-flow",
    method: Annotated[
        list[str] | None,
        typer.Option(
            metavar="FILE.py:FUNCTION", help="An MPNSP method of your own. May be repeated."
        ),
    ] = None,
) -> None:
    """Time the paper's methods against each other, and draw its Figures 5 to 11."""
    from routing import RoutingError
    from routing.experiments.run import run_experiment
    from routing.maps.library import city_source
    from routing.maps.map_file import MapFile
    from routing.search.own_methods.process import MethodFile
    from wellworn.cli.executors import executor_for

    own = [MethodFile.named(each) for each in dict.fromkeys(method or [])]
    city = city_source(map_file)
    source = MapFile(city.path, lengths, coordinates, timing=timing, date=city.date)
    console = Console(stderr=True, highlight=False)
    try:
        with executor_for(scheduler) as executor:
            console.print("Reading the map.")
            with _progress_bars(console, queries) as on_progress:
                report = run_experiment(
                    source, out, queries, seed, executor, on_progress, own, remark
                )
        typer.echo(report)
    except KeyboardInterrupt:
        console.print(f"Stopped. {_GO_ON}")
        raise typer.Exit(130) from None
    except BrokenExecutor as error:
        raise RoutingError(f"A worker died, perhaps for lack of memory. {_GO_ON}") from error
    except OSError as error:
        raise RoutingError(f"Cannot write to {out}: {error.strerror}.") from error


@contextmanager
def _progress_bars(
    console: Console, queries: int
) -> Iterator[Callable[[tuple[int, int], int], None]]:
    """Shows a progress bar for each setting, and yields the function that advances them.

    Where bars cannot move, as in a log, it prints a line as each one fills.
    """
    columns = "{task.description}", BarColumn(), MofNCompleteColumn()
    with Progress(*columns, console=console, disable=not console.is_terminal) as progress:

        def advance(setting: tuple[int, int], count: int) -> None:
            title = "{:3} zones of {:5,} m".format(*setting)
            if title not in (each.description for each in progress.tasks):
                progress.add_task(title, total=queries)
            task = next(each for each in progress.tasks if each.description == title)
            progress.advance(task.id, count)
            if task.completed == queries and not console.is_terminal:
                console.print(f"{task.description}: {queries} of {queries}")

        yield advance
