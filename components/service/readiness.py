"""Tells a worker's requests how far a server's first start has come.

On a first start the server listens at once, while another process fills the caches step by step.
"""

import time
from collections.abc import Callable
from enum import IntEnum

import flask

from components.service.catalogue import phrase
from components.service.http.jobs import report_progress
from routing.checkpoints import checkpoint
from routing.phrases import Phrase

PAUSE = 0.05  # seconds between looks at the steps


class Step(IntEnum):
    """What a first start makes ready, in this order."""

    NOTHING = 0
    MAP = 1
    ROUTES = 2
    IMPORTS = 3
    LESSONS = 4

    @property
    def message(self) -> Phrase:
        """The sentence that says that this is being prepared."""
        return phrase(f"preparing.{self.name.lower()}")


def follow_steps(server: flask.Flask, cached: Callable[[], int]) -> None:
    """Gives a server the function that returns the last `Step` that is in the cache."""
    server.extensions[__name__] = cached


def is_done(step: Step) -> bool:
    """Returns whether the current server has got so far. One that began ready always has."""
    cached = flask.current_app.extensions.get(__name__)
    return cached is None or cached() >= step


def wait_for(step: Step) -> None:
    """Holds the running job until a step is done, and reports that as its progress."""
    while not is_done(step):
        report_progress(step.message)
        checkpoint()
        time.sleep(PAUSE)
