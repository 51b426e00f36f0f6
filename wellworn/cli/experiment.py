"""Implements `wellworn experiment`, which runs Section 5 of the paper on any map."""

from collections.abc import Callable, Iterator
from concurrent.futures import BrokenExecutor
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer
from rich.console import Console
from rich.progress import BarColumn, MofNCompleteColumn, Progress

from wellworn.cli.options import MapOption, TimingOption

if TYPE_CHECKING:
    from routing.experiments.workload import Setting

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
) -> None:
    """Time the paper's methods against each other, and draw its Figures 5 to 11."""
    from routing import RoutingError
    from routing.experiments.jobs import Experiment
    from routing.experiments.report import write_report
    from routing.experiments.results import stored_date
    from routing.experiments.run import open_results, run
    from routing.maps.library import city_source
    from routing.maps.map_file import MapFile
    from wellworn.cli.executors import executor_for

    city = city_source(map_file)
    source = MapFile(city.path, lengths, coordinates, date=city.date)
    files = tuple(path.absolute() for path in source.files)
    wanted = Experiment(
        files, source.digest, seed, timing=timing, date=stored_date(out) or source.date
    )
    console = Console(stderr=True, highlight=False)
    try:
        with executor_for(scheduler) as executor:
            console.print("Reading the map.")
            results = open_results(wanted, out, executor)
            with _progress_bars(console, queries) as on_progress:
                run(wanted, queries, results, executor, on_progress)
        typer.echo(write_report(results))
    except KeyboardInterrupt:
        console.print(f"Stopped. {_GO_ON}")
        raise typer.Exit(130) from None
    except BrokenExecutor as error:
        raise RoutingError(f"A worker died, perhaps for lack of memory. {_GO_ON}") from error
    except OSError as error:
        raise RoutingError(f"Cannot write to {out}: {error.strerror}.") from error


@contextmanager
def _progress_bars(console: Console, queries: int) -> Iterator[Callable[["Setting", int], None]]:
    """Shows a progress bar for each setting, and yields the function that advances them.

    Where bars cannot move, as in a log, it prints a line as each one fills.
    """
    from routing.experiments.workload import SETTINGS

    columns = "{task.description}", BarColumn(), MofNCompleteColumn()
    with Progress(*columns, console=console, disable=not console.is_terminal) as progress:
        for zones, radius in SETTINGS:
            progress.add_task(f"{zones:3} zones of {radius:5,} m", total=queries)

        def advance(setting: "Setting", count: int) -> None:
            task = progress.tasks[SETTINGS.index(setting)]
            progress.advance(task.id, count)
            if task.completed == queries and not console.is_terminal:
                console.print(f"{task.description}: {queries} of {queries}")

        yield advance
