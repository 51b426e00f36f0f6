"""Runs a command's jobs on this machine's cores, or on a Dask cluster."""

import multiprocessing
import os
import signal
import threading
from collections.abc import Iterator
from concurrent.futures import Executor, ProcessPoolExecutor
from contextlib import contextmanager

from routing import RoutingError

_CONNECT_SECONDS = 10
_MOST_WORKERS = 61 if os.name == "nt" else 1024  # Windows allows no more


@contextmanager
def executor_for(scheduler: str | None) -> Iterator[Executor]:
    if scheduler is None:
        cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
        with local_pool(min(cores or 1, _MOST_WORKERS)) as pool:
            yield pool
        return
    try:
        from distributed import Client
    except ImportError:
        raise RoutingError(
            "--scheduler needs Dask. In Wellworn's folder, run: pip install '.[dask]'"
        ) from None
    try:
        client = Client(scheduler, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise RoutingError(f"No Dask scheduler answers at {scheduler}: {error}") from error
    with client:
        try:
            client.wait_for_workers(1, timeout=3 * _CONNECT_SECONDS)
        except TimeoutError:
            raise RoutingError(f"The Dask scheduler at {scheduler} has no workers.") from None
        yield client.get_executor(pure=False)


@contextmanager
def local_pool(workers: int) -> Iterator[Executor]:
    """Yields a process pool whose workers ignore Ctrl-C, even while they start.

    This process ends them instead.
    """
    others = set(multiprocessing.active_children())
    context = multiprocessing.get_context("spawn")
    with ProcessPoolExecutor(workers, context, initializer=end_with_parent) as pool:
        try:
            handler = signal.signal(signal.SIGINT, signal.SIG_IGN)
            try:
                for _ in range(workers):
                    pool.submit(int)  # each starts a worker, which inherits the setting
            finally:
                signal.signal(signal.SIGINT, handler)
            yield pool
        except BaseException:
            # Cancelling the jobs would leave some running, and can crash Python 3.11's pool.
            for worker in set(multiprocessing.active_children()) - others:
                worker.terminate()
            raise


def end_with_parent() -> None:
    """Makes this worker exit when its parent does, even if the parent was killed."""

    def watch() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    threading.Thread(target=watch, daemon=True).start()
