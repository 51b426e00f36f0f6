"""What keeps a label search from running for ever."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from threading import Timer
from typing import NamedTuple, TypeVar

import numpy as np

from routing.arrays import Ints
from routing.errors import SearchLimit

LABEL_LIMIT = 20_000_000

Answer = TypeVar("Answer")


class Limit(NamedTuple):
    labels: int  # give up rather than make more
    alarm: Ints  # give up once another thread sets `alarm[0]`: a kernel cannot read a clock

    def error(self) -> SearchLimit:
        return SearchLimit(
            f"The search stopped at its limit of {self.labels:,} labels without an exact answer. "
            "Try a smaller detour, ends that are closer together, or fewer and larger zones."
        )


def label_limit(labels: int | None = None) -> Limit:
    return Limit(LABEL_LIMIT if labels is None else labels, np.zeros(1, dtype=np.int64))


def with_enough_labels(search: Callable[[Limit], Answer]) -> Answer:
    """A search reserves memory for all its labels, so try it with few before the full limit."""
    for labels in (2**17, 2**21):
        if labels < LABEL_LIMIT:
            with suppress(SearchLimit):
                return search(label_limit(labels))
    return search(label_limit())


@contextmanager
def time_limit(seconds: float) -> Iterator[Limit]:
    limit = label_limit()
    timer = Timer(seconds, limit.alarm.fill, [1])
    timer.start()
    try:
        yield limit
    finally:
        timer.cancel()
