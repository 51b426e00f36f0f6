"""Controls the admission of requests to the engine, so that hard work never holds up easy work.

All work begins in a quick lane. What proves long is dropped there, and begun again in a slow lane
of one thread. A study has its own lane, where nothing is begun twice: drawing a trial is always
long, so in a rush the dropped first tries would take most of the time. The lanes' few threads also
bound memory: each has its own search workspace.
"""

import time
from collections.abc import Callable, Generator, Iterable
from concurrent.futures import Future, ThreadPoolExecutor, wait
from contextlib import suppress
from contextvars import copy_context
from functools import partial, wraps
from threading import Event, Lock
from typing import Any, TypeVar, cast

import flask
from werkzeug.exceptions import ServiceUnavailable

from components.service.catalogue import phrase
from components.service.http.bodies import body
from routing import SearchLimit
from routing.checkpoints import Interrupted, checked_by

MOST_SECONDS = 60  # of a processor's time, for one request
_PULSE = 0.25  # seconds, after which a caller who waits may look whether it is still wanted
REQUEST_THREADS = 128  # more than the lanes hold, so that one is always free to say "busy"

Result = TypeVar("Result")


class Busy(ServiceUnavailable):
    def __init__(self) -> None:
        super().__init__("The server is busy. Try again in a moment.", retry_after=1)


class Lane:
    """Runs work on a few threads, with a bounded queue and a limit on processor time.

    It refuses more work while `capacity` pieces wait, or one has waited for `max_wait` seconds.
    """

    def __init__(self, threads: int, seconds: float, capacity: int, max_wait: float) -> None:
        self._threads = ThreadPoolExecutor(threads)
        self._seconds, self._capacity, self._max_wait = seconds, capacity, max_wait
        self._lock = Lock()
        self._waiting: dict[object, float] = {}  # since when, the oldest first

    def submit(self, work: Callable[[], Result], is_dropped: Event) -> Future[Result]:
        ticket, now = object(), time.monotonic()
        with self._lock:
            oldest = next(iter(self._waiting.values()), now)
            if len(self._waiting) >= self._capacity or now - oldest > self._max_wait:
                raise Busy
            self._waiting[ticket] = now

        def begin() -> Result:
            with self._lock:
                del self._waiting[ticket]
            with checked_by(partial(_check, time.thread_time() + self._seconds, is_dropped)):
                if is_dropped.is_set():  # while it waited
                    raise Interrupted
                return work()

        return self._threads.submit(copy_context().run, begin)


def _check(deadline: float, is_dropped: Event) -> None:
    if is_dropped.is_set() or time.thread_time() > deadline:
        raise Interrupted


_quick = Lane(threads=4, seconds=0.5, capacity=64, max_wait=2)
_slow = Lane(threads=1, seconds=MOST_SECONDS, capacity=16, max_wait=10)
_study = Lane(threads=3, seconds=MOST_SECONDS, capacity=32, max_wait=5)


def run_admitted(work: Callable[[], Result]) -> Result:
    """Runs `work` in the quick lane, and again in the slow lane if it proves long.

    Since it may be begun twice, it must store nothing before its last checkpoint.
    """
    return _finished(pulses_of(work))


def pulses_of(work: Callable[[], Result]) -> Generator[None, None, Result]:
    """As `run_admitted`, but yields now and then while it waits. Closing it ends the work."""
    return _through((_quick, _slow), work)


def in_study_lane(work: Callable[[], Result]) -> Result:
    return _finished(_through((_study,), work))


def _through(lanes: Iterable[Lane], work: Callable[[], Result]) -> Generator[None, None, Result]:
    is_dropped = Event()
    try:
        for lane in lanes:
            future = lane.submit(work, is_dropped)
            while not wait([future], _PULSE).done:
                yield
            with suppress(Interrupted):
                return future.result()
    finally:
        is_dropped.set()
    raise SearchLimit(phrase("limit.seconds", most=MOST_SECONDS))


def _finished(pulses: Generator[None, None, Result]) -> Result:
    try:
        while True:
            next(pulses)
    except StopIteration as end:
        return cast(Result, end.value)


def admitted(view: Callable[..., Result]) -> Callable[..., Result]:
    @wraps(view)
    def waiting_view(**arguments: Any) -> Result:
        if flask.request.method == "POST":
            body()  # here, so that a slow sender holds no place in a lane
        return run_admitted(partial(view, **arguments))

    return waiting_view
