"""Shows progress and remarks on standard error."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from rich.console import Console
from rich.markup import escape
from rich.progress import Progress


def remark(sentence: str) -> None:
    """Prints a sentence on standard error, where it appears above any progress bar."""
    print(sentence, file=sys.stderr)


@contextmanager
def progress_bar() -> Iterator[Callable[[str, float], None]]:
    """Shows a progress bar, and yields a function that sets its text and the share done."""
    console = Console(stderr=True)
    with Progress(console=console, transient=True, disable=not console.is_terminal) as bar:
        task = bar.add_task("", total=1)
        yield lambda doing, share: bar.update(task, description=escape(doing), completed=share)


@contextmanager
def first_time_notice(map_is_cached: bool) -> Iterator[None]:
    """Says that the map is being read, unless it is in the cache already."""
    if map_is_cached:
        yield
        return
    console = Console(stderr=True, highlight=False)
    console.print("Reading the map. This happens only once.")
    with console.status(""):
        yield
