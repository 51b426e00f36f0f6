"""Chooses where a command's jobs run: on this machine's cores, or on a Dask cluster."""

from collections.abc import Iterator
from concurrent.futures import Executor
from contextlib import contextmanager

from routing import RoutingError
from routing.parallel import process_pool

_CONNECT_SECONDS = 10


@contextmanager
def executor_for(scheduler: str | None) -> Iterator[Executor]:
    """Yields an executor for the Dask scheduler at an address, or else for this machine."""
    if scheduler is None:
        with process_pool() as pool:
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
