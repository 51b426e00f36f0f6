"""Adds a city for the page, in the background. Its state is in files, for any worker to read.

Unlike an import it is not tied to a request: it may take minutes, and outlasts a reload.
"""

import logging
import os
import secrets
import shutil
import threading
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

import orjson

from components.service.cities.adding import Added
from routing import RoutingError
from routing.cache import cache_folder, remove_old
from routing.checkpoints import Interrupted, checked_by
from routing.drafts import has_ended, owner_name, remove_abandoned
from routing.maps import map_cache
from routing.maps.library import library_folder
from routing.maps.osm.download import Progress


def remove_leftovers() -> None:
    """Removes the uploads of servers that were killed, and the cached maps that are due."""
    folder = cache_folder() / "additions"
    with suppress(OSError):
        for each in folder.glob("*"):
            Addition(each.name).state()
        remove_old(folder.glob("*"))
        remove_abandoned(library_folder())
        map_cache.trim()


class Addition:
    def __init__(self, name: str) -> None:
        self.name, self.folder = name, cache_folder() / "additions" / name

    @classmethod
    def new(cls) -> "Addition":
        addition = cls(secrets.token_hex(12))
        remove_leftovers()
        try:
            addition.inbox.mkdir(parents=True)
            addition._tell(progress="Starting")
        except OSError as error:
            raise RoutingError(f"The server cannot keep a map: {error.strerror}.") from error
        return addition

    @property
    def inbox(self) -> Path:
        """Returns the folder for uploaded files, which is removed when the work ends."""
        return self.folder / "inbox"

    def start(self, work: Callable[[Progress], Added]) -> None:
        threading.Thread(target=self._run, args=[work], daemon=True).start()

    def state(self) -> dict[str, Any]:
        """Returns the latest state: `progress`, a `problem`, or the `city` with a `remark`."""
        try:
            state = orjson.loads((self.folder / "state").read_bytes().splitlines()[-1])
        except (OSError, ValueError, IndexError):
            return {"problem": "The server no longer knows of this map. Please try again."}
        if has_ended(state.pop("owner", "")) and "progress" in state:
            shutil.rmtree(self.inbox, ignore_errors=True)
            remove_abandoned(library_folder())
            return {"problem": "The server stopped while it was adding this map. Please try again."}
        return state

    def cancel(self) -> None:
        if self.folder.is_dir():
            (self.folder / "cancelled").touch()

    def _run(self, work: Callable[[Progress], Added]) -> None:
        try:
            with checked_by(self._stop_if_cancelled):
                source, remarks = work(lambda message: self._tell(progress=message))
            outcome = {"city": source.name, "remark": " ".join(remarks)}
        except Interrupted:
            outcome = {"problem": "Cancelled. Nothing was added."}
        except RoutingError as error:
            outcome = {"problem": str(error)}
        except Exception:
            logging.getLogger(__name__).exception("A city could not be added.")
            outcome = {"problem": "Something went wrong on the server, and nothing was added."}
        shutil.rmtree(self.inbox, ignore_errors=True)
        self._tell(**outcome)

    def _stop_if_cancelled(self) -> None:
        if (self.folder / "cancelled").exists():
            raise Interrupted

    def _tell(self, **state: str) -> None:
        with (self.folder / "state").open("ab", buffering=0) as file:
            file.write(orjson.dumps(state | {"owner": owner_name()}) + os.linesep.encode())
