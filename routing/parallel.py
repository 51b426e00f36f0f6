"""Does the same work for many items, on all cores or on any Executor, and shows its progress."""

import multiprocessing
import os
import pickle
import secrets
import signal
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Executor, ThreadPoolExecutor, as_completed
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass, field, replace
from functools import cached_property
from time import monotonic, sleep
from typing import Any, Self, TypeVar

from routing.checkpoints import checkpoint
from routing.errors import RoutingError

_WORTH_A_POOL = 3.0  # seconds of work. Other processes take about as long to start.
_TIMED_FOR = 0.3  # seconds, before the time of all the work is estimated
_ITEMS_PER_JOB, _MOST_JOBS = 100, 64

Item = TypeVar("Item")
Result = TypeVar("Result")


@contextmanager
def process_pool(workers: int | None = None) -> Iterator[Executor]:
    """Yields a pool of processes, by default one for each core, and ends them afterwards.

    Unlike those of `multiprocessing`, they do not run the caller's script again.
    """
    import loky  # slow to import

    # As an inner function it is sent by value, so it runs before the worker's slow imports.
    def start_worker() -> None:
        signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the parent to handle.
        from routing.parallel import end_with_parent

        end_with_parent()

    # A worker grows when it loads a map, which loky would take for a leak.
    settings = {"LOKY_MAX_MEMORY_LEAK_SIZE": "1e15"}
    pool = loky.ProcessPoolExecutor(workers, initializer=start_worker, env=settings)
    try:
        yield pool
    finally:
        pool.shutdown(kill_workers=True)


def end_with_parent() -> None:
    """Makes this worker exit when its parent does, even if the parent was killed."""
    import psutil

    def watch(pid: int | None) -> None:
        with suppress(psutil.NoSuchProcess):
            parent = psutil.Process(pid)
            while parent.is_running() and parent.status() != psutil.STATUS_ZOMBIE:
                sleep(0.5)
        os._exit(1)

    if parent := multiprocessing.parent_process():
        threading.Thread(target=watch, args=[parent.pid], daemon=True).start()


def parallel_map(
    work: Callable[[Item], Result], items: Sequence[Item], executor: Executor | None, title: str
) -> list[Result]:
    """Returns `work(item)` for each item, and shows a progress bar with the title meanwhile.

    `work` must pickle, and may hold something large, such as a network. Without an executor, long
    work goes to a process on each core.
    """
    if executor is not None and (isinstance(executor, type) or not hasattr(executor, "submit")):
        raise RoutingError(f"executor must be an Executor, not a {type(executor).__name__}.")
    with ExitStack() as cleanup:
        bar = cleanup.enter_context(_progress_bar())
        task = bar.add_task(title, total=len(items))
        results: list[Result] = []
        for result in _until_worth_a_pool(work, items) if executor is None else ():
            results.append(result)
            bar.advance(task)
        if len(results) == len(items):
            return results

        executor = executor or cleanup.enter_context(process_pool())
        size = max(min(_ITEMS_PER_JOB, len(items) // 8), len(items) // _MOST_JOBS, 1)
        shared, starts = _SharedWork(work), range(len(results), len(items), size)
        jobs = [executor.submit(_job, shared, items[start : start + size]) for start in starts]
        cleanup.callback(lambda: [job.cancel() for job in jobs])
        for job in as_completed(jobs):
            bar.advance(task, len(job.result()))
        return results + [result for job in jobs for result in job.result()]


@dataclass(frozen=True)
class Workers:
    """Says where batches of work run, for work that spends its time without the GIL.

    They run on the `executor`, or else on so many `threads`, by default one for each core. With one
    thread it is the caller's own, which is how a server's job keeps to its share of the machine.
    `progress` is told the title of the work, and the share of it that is done.
    """

    executor: Executor | None = None
    threads: int | None = None
    progress: Callable[[str, float], None] = field(default=lambda _title, _share: None)

    @classmethod
    @contextmanager
    def with_progress_bar(cls, executor: Executor | None = None) -> Iterator[Self]:
        """Yields workers whose progress shows in a terminal or a notebook."""
        with _progress_bar() as bar:
            task = bar.add_task("", total=1, visible=False)

            def show(title: str, share: float) -> None:
                bar.update(task, description=title, completed=share, visible=share < 1)

            yield cls(executor, progress=show)

    @property
    def local(self) -> Self:
        """The same without the executor, for work that is not worth sending away."""
        return replace(self, executor=None)

    def map(
        self, work: Callable[[Item], Result], batches: Sequence[Item], title: str
    ) -> Iterator[Result]:
        """Yields `work(batch)` for each batch in order, and passes a checkpoint after each."""
        import loky  # slow to import

        if self.executor is not None:
            yield from parallel_map(work, batches, self.executor, title)
            return
        with ExitStack() as cleanup:
            results: Iterator[Result] = map(work, batches)
            if (threads := min(self.threads or loky.cpu_count(), len(batches))) > 1:
                pool = ThreadPoolExecutor(threads)
                cleanup.callback(pool.shutdown, cancel_futures=True)
                results = pool.map(work, batches)
            for done, result in enumerate(results, 1):
                self.progress(title, done / len(batches))
                checkpoint()
                yield result


def _progress_bar() -> Any:
    """Returns a progress bar that shows only in a terminal or a notebook."""
    from rich.console import Console
    from rich.progress import Progress

    console = Console(stderr=True)
    is_seen = console.is_terminal or console.is_jupyter
    return Progress(console=console, transient=True, disable=not is_seen)


def _until_worth_a_pool(work: Callable[[Item], Result], items: Sequence[Item]) -> Iterator[Result]:
    """Yields results from this process, and stops once other processes would finish sooner."""
    import loky

    for done, item in enumerate(items, 1):
        yield work(item)
        if done == 1:  # The first item also compiles and builds indexes, so it is not timed.
            began = monotonic()
        spent = monotonic() - began
        is_long = spent > _TIMED_FOR and spent * (len(items) - done) / done > _WORTH_A_POOL
        if is_long and loky.cpu_count() > 1:
            return


class _SharedWork:
    """The function that all jobs call. It is pickled once, and unpickled once in each process."""

    def __init__(self, function: Callable[[Any], Any]) -> None:
        self.function = function

    @cached_property
    def _packed(self) -> tuple[str, bytes]:
        # Protocol 5 keeps arrays read-only. For writable ones the kernels would be compiled again.
        return secrets.token_hex(16), pickle.dumps(self.function, protocol=5)

    def __reduce__(self) -> tuple[Any, ...]:
        return _unpacked, self._packed


_latest: dict[str, _SharedWork] = {}  # the work that this process unpickled last, by its token


def _unpacked(token: str, packed: bytes) -> _SharedWork:
    if (work := _latest.get(token)) is None:
        _latest.clear()
        work = _latest[token] = _SharedWork(pickle.loads(packed))
        vars(work)["_packed"] = token, packed
    return work


def _job(work: _SharedWork, items: Sequence[Any]) -> list[Any]:
    return list(map(work.function, items))
