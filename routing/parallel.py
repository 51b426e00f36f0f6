"""Does the same work for many items, on all cores or on any Executor, and shows its progress."""

import pickle
import secrets
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Executor, as_completed
from contextlib import ExitStack
from functools import cached_property
from time import monotonic
from typing import Any, TypeVar

from routing.errors import RoutingError

_ALONE_SECONDS = 3.0  # other processes take about as long to start
_ITEMS_PER_JOB, _MOST_JOBS = 100, 64

Item = TypeVar("Item")
Result = TypeVar("Result")


def mapped(
    work: Callable[[Item], Result], items: Sequence[Item], executor: Executor | None, title: str
) -> list[Result]:
    """Returns each item's result. `work` may hold much, such as a network, and must pickle."""
    from rich.console import Console
    from rich.progress import Progress

    if executor is not None and (isinstance(executor, type) or not hasattr(executor, "submit")):
        raise RoutingError(f"executor must be an Executor, not a {type(executor).__name__}.")
    results: dict[int, Result] = {}
    console = Console(stderr=True)
    is_seen = console.is_terminal or console.is_jupyter
    with Progress(console=console, transient=True, disable=not is_seen) as progress:
        task = progress.add_task(title, total=len(items))
        for first, found in _finished(_Work(work), items, executor):
            results.update(enumerate(found, first))
            progress.advance(task, len(found))
    return [results[number] for number in range(len(items))]


class _Work:
    """What every job does. It is pickled only once, and unpickled once in each process."""

    def __init__(self, function: Callable[[Any], Any]) -> None:
        self.function = function

    @cached_property
    def _packed(self) -> tuple[str, bytes]:
        # Protocol 5 keeps arrays read-only, so that the kernels need no compiling anew.
        return secrets.token_hex(16), pickle.dumps(self.function, protocol=5)

    def __reduce__(self) -> tuple[Any, ...]:
        return _unpacked, self._packed


_latest: dict[str, _Work] = {}


def _unpacked(token: str, packed: bytes) -> _Work:
    if (work := _latest.get(token)) is None:
        _latest.clear()
        work = _latest[token] = _Work(pickle.loads(packed))
        vars(work)["_packed"] = token, packed
    return work


def _finished(
    work: _Work, items: Sequence[Any], executor: Executor | None
) -> Iterator[tuple[int, list[Any]]]:
    """Runs of results in any order, each with the number of its first item."""
    done = 0
    with ExitStack() as cleanup:
        if executor is None:
            import loky  # unlike multiprocessing, it does not run the caller's script again

            began = monotonic()
            for item in items:
                yield done, _job(work, [item])
                done += 1
                if done == 1:  # it has also compiled and indexed, for all processes
                    began = monotonic()
                spent = monotonic() - began
                is_long = spent > 0.3 and spent * (len(items) - done) / done > _ALONE_SECONDS
                if is_long and loky.cpu_count() > 1:
                    break
            else:
                return
            executor = pool = loky.ProcessPoolExecutor(min(loky.cpu_count(), _MOST_JOBS))
            cleanup.callback(pool.shutdown, kill_workers=True)
        size = max(min(_ITEMS_PER_JOB, len(items) // 8), len(items) // _MOST_JOBS, 1)
        starts = range(done, len(items), size)
        jobs = {executor.submit(_job, work, items[at : at + size]): at for at in starts}
        cleanup.callback(lambda: [job.cancel() for job in jobs])
        for job in as_completed(jobs):
            yield jobs[job], job.result()


def _job(work: _Work, items: Sequence[Any]) -> list[Any]:
    return list(map(work.function, items))
