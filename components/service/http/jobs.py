"""Runs the server's long work as jobs, which report progress and can be cancelled.

A job runs in a lane: a few threads with a bounded queue and a limit on processor time. Routing
begins in a quick lane, and what proves long is begun again in a slow one, so that hard work never
holds up easy work. Few threads also bound memory, since each has its own search workspace.
"""

import math
import time
from collections.abc import Callable, Sequence
from concurrent.futures import Future, ThreadPoolExecutor, wait
from contextvars import ContextVar, copy_context
from functools import partial
from threading import Lock
from time import sleep
from typing import Any, Generic, NamedTuple, Self, TypeVar

from werkzeug.exceptions import ServiceUnavailable

from components.service.catalogue import phrase
from routing import SearchLimit
from routing.checkpoints import Interrupted, checked_by

MOST_SECONDS = 60  # of a processor's time, for one request
REQUEST_THREADS = 168  # more than the lanes hold, so that one is always free to say "busy"
_LOOK_AGAIN = 0.005  # seconds between the looks of a lane that gives way
_LULL = 0.1  # seconds. A shorter gap in a lane's work is too short for another's next batch.

Result = TypeVar("Result")


class Busy(ServiceUnavailable):
    """Says that a lane takes no more jobs for now."""

    def __init__(self) -> None:
        super().__init__("The server is busy. Try again in a moment.", retry_after=1)


class Lane:
    """Runs work on a few threads, and gives each piece `seconds` of processor time.

    It refuses more work while `capacity` pieces wait, or one has waited for `max_wait` seconds.
    Its work pauses at each checkpoint while one of the lanes `after` has any, for `patience`
    seconds at most.
    """

    def __init__(
        self,
        threads: int,
        seconds: float,
        capacity: int,
        max_wait: float,
        after: Sequence["Lane"] = (),
        patience: float = 1,
    ) -> None:
        self._after, self._patience = after, patience
        self._unfinished: set[Future[Any]] = set()
        self._last_ended = -math.inf
        self.seconds, self.capacity, self.max_wait = seconds, capacity, max_wait
        self._threads = ThreadPoolExecutor(threads)
        self._lock = Lock()
        self._waiting_since: dict[object, float] = {}  # the oldest first

    def submit(self, work: Callable[[], Result]) -> Future[Result]:
        ticket, now = object(), time.monotonic()
        with self._lock:
            oldest = next(iter(self._waiting_since.values()), now)
            if len(self._waiting_since) >= self.capacity or now - oldest > self.max_wait:
                raise Busy
            self._waiting_since[ticket] = now

        def leave_queue(*_: object) -> None:
            with self._lock:
                self._waiting_since.pop(ticket, None)

        def begin() -> Result:
            leave_queue()
            return work()

        future = self._threads.submit(begin)
        future.add_done_callback(leave_queue)  # for work that is cancelled before it begins
        self._unfinished.add(future)
        future.add_done_callback(self._note_end)
        return future

    def _note_end(self, future: Future[Any]) -> None:
        self._last_ended = time.monotonic()
        self._unfinished.discard(future)

    @property
    def is_at_work(self) -> bool:
        return bool(self._unfinished) or time.monotonic() < self._last_ended + _LULL

    def give_way(self, unless: Callable[[], bool]) -> None:
        """Waits while a lane that goes first has work, but briefly, so that this one goes on."""
        deadline = time.monotonic() + self._patience
        while any(lane.is_at_work for lane in self._after):
            if unless() or time.monotonic() > deadline:
                return
            sleep(_LOOK_AGAIN)


# Work in these two may be begun twice, so it must store nothing before its last checkpoint.
ROUTING = (
    Lane(threads=4, seconds=0.5, capacity=64, max_wait=2),
    Lane(threads=1, seconds=MOST_SECONDS, capacity=16, max_wait=10),
)
# Drawing a trial is always long, so in a rush a quick lane's first tries would only waste time.
STUDIES = (Lane(threads=3, seconds=MOST_SECONDS, capacity=32, max_wait=5),)
IMPORTS = (Lane(threads=2, seconds=math.inf, capacity=2, max_wait=math.inf),)
NEW_CITIES = (Lane(threads=2, seconds=math.inf, capacity=2, max_wait=math.inf),)


class ManyTripsLanes(NamedTuple):
    """The lanes of many trips, in which a share need not wait for flows or links.

    A share or flows that prove long go on in the lane of the links, as they do for a large file.
    """

    shares: Sequence[Lane]
    flows: Sequence[Lane]
    links: Sequence[Lane]

    @classmethod
    def after(cls, first: Lane | None) -> Self:
        """Returns lanes that give way to another. Without one, links give way to shares."""
        lane = partial(Lane, threads=1, capacity=12, max_wait=math.inf)
        if first is None:
            shares, flows = lane(seconds=5), lane(seconds=5)
            links = lane(seconds=5 * MOST_SECONDS, after=[shares])
        else:
            # In a full hall, these get only what they take when their patience ends. People wait
            # for the share above all, so it has the least.
            shares = lane(seconds=5, after=[first])
            flows = lane(seconds=5, after=[first, shares], patience=3)
            links = lane(seconds=5 * MOST_SECONDS, after=[first, shares], patience=6)
        return cls((shares, links), (flows, links), (links,))


SHARED_MANY_TRIPS, OWN_MANY_TRIPS = ManyTripsLanes.after(ROUTING[0]), ManyTripsLanes.after(None)


class Job(Generic[Result]):
    """Runs `work` in the first of some lanes, and in the next wherever it runs out of time.

    The work can end only at a `routing.checkpoints.checkpoint`. It tells how far it is with
    `report_progress` and `report_partial`.
    """

    def __init__(self, work: Callable[[], Result], lanes: Sequence[Lane]) -> None:
        self.progress: dict[str, Any] = {}
        self.partial: Any = None
        self._work, self._later_lanes = work, list(lanes)
        self._most_seconds = max(MOST_SECONDS, lanes[-1].seconds)
        self._is_cancelled = False
        self._context = copy_context()  # so that the work sees Flask's request
        self._future = self._enter_next_lane()

    @property
    def is_in_last_lane(self) -> bool:
        return not self._later_lanes

    def has_ended(self, within: float | None = None) -> bool:
        """Waits for the job for so many seconds, and returns whether it has ended.

        Raises `Busy` where the job needs the next lane, and that is full.
        """
        while wait([self._future], within).done:
            if self.is_in_last_lane or not isinstance(self._future.exception(), Interrupted):
                return True
            self._future = self._enter_next_lane()
        return False

    def result(self) -> Result:
        """Waits for the job, and returns or raises what its work did."""
        self.has_ended()
        try:
            return self._future.result()
        except Interrupted:
            raise SearchLimit(phrase("limit.seconds", most=self._most_seconds)) from None

    def cancel(self) -> None:
        """Ends the job, and returns once its work no longer runs."""
        self._is_cancelled = True
        if not self._future.cancel():
            wait([self._future])

    def _enter_next_lane(self) -> Future[Result]:
        lane = self._later_lanes[0]
        future = lane.submit(lambda: self._context.run(self._run, lane))
        del self._later_lanes[0]
        return future

    def _run(self, lane: Lane) -> Result:
        deadline = time.thread_time() + lane.seconds

        def check() -> None:
            lane.give_way(unless=lambda: self._is_cancelled)
            if self._is_cancelled or time.thread_time() > deadline:
                raise Interrupted

        _running.set(self)
        with checked_by(check):
            return self._work()


_running: ContextVar[Job[Any]] = ContextVar("running job")


def report_progress(message: str, share: float | None = None) -> None:
    """Tells what the running job is doing, and what share of it is done, if that is known."""
    _running.get().progress = {"progress": message, "share": share}


def report_partial(result: Any) -> None:
    """Offers the running job's result so far, which must be fit to send as JSON."""
    _running.get().partial = result
