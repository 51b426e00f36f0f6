"""Cancels long work: it calls `checkpoint` now and then, since a thread cannot be stopped."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_check: ContextVar[Callable[[], None]] = ContextVar("check", default=lambda: None)


class Interrupted(BaseException):
    """Raised by a check to cancel the work. `except Exception` does not catch it."""


@contextmanager
def checked_by(check: Callable[[], None]) -> Iterator[None]:
    """Calls `check` at each checkpoint within the block. It cancels the work by raising."""
    token = _check.set(check)
    try:
        yield
    finally:
        _check.reset(token)


def checkpoint() -> None:
    """Runs the current check, which may raise. Call it where nothing shared is half changed."""
    _check.get()()
