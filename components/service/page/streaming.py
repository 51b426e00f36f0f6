"""Sends long work's progress as lines of JSON. Hanging up cancels it, so nothing needs storing."""

import logging
import threading
from collections.abc import Callable, Iterator
from typing import Any

import orjson

from routing import RoutingError
from routing.checkpoints import Interrupted, checked_by

_PAUSE = 0.15  # seconds between lines

Progress = Callable[[str, float], None]


def with_progress(work: Callable[[Progress], dict[str, Any]]) -> Iterator[bytes]:
    """Yields lines of `progress` and `share`, then one of `result` or `problem`.

    Closing it ends `work` at its next checkpoint, and waits for that.
    """
    state: dict[str, Any] = {"progress": "Unpacking", "share": 0}
    cancelled = threading.Event()

    def progress(message: str, share: float) -> None:
        nonlocal state
        state = {"progress": message, "share": round(share, 3)}

    def check() -> None:
        if cancelled.is_set():
            raise Interrupted

    def run() -> None:
        nonlocal state
        try:
            with checked_by(check):
                state = {"result": work(progress)}
        except RoutingError as error:
            state = {"problem": str(error)}
        except Interrupted:
            pass
        except Exception:
            logging.getLogger(__name__).exception("A file could not be imported.")
            state = {"problem": "Something went wrong on the server, and nothing was changed."}

    (thread := threading.Thread(target=run, daemon=True)).start()
    try:
        while thread.is_alive():
            if "progress" in (now := state):
                yield orjson.dumps(now) + b"\n"
            thread.join(_PAUSE)
        yield orjson.dumps(state) + b"\n"
    finally:
        cancelled.set()
        thread.join()
