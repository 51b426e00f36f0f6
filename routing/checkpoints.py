"""The one way to interrupt long work, which a thread cannot otherwise be made to leave."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_check: ContextVar[Callable[[], None]] = ContextVar("check", default=lambda: None)


class Interrupted(BaseException):
    """What a check raises. It is no Exception, which the work might take for a fault of its own."""


@contextmanager
def checked_by(check: Callable[[], None]) -> Iterator[None]:
    """Calls `check` at each checkpoint within the block. It ends the work by raising."""
    token = _check.set(check)
    try:
        yield
    finally:
        _check.reset(token)


def checkpoint() -> None:
    """Lets the caller of long work end it. Call it where nothing shared is half changed."""
    _check.get()()
