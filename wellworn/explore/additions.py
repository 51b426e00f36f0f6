"""Tidies up after servers that were killed while they added a city."""

from contextlib import suppress

from routing.drafts import remove_abandoned
from routing.maps import map_cache
from routing.maps.library import library_folder


def remove_leftovers() -> None:
    """Removes the drafts of servers that were killed, and the cached maps that are due."""
    with suppress(OSError):
        remove_abandoned(library_folder())
        map_cache.trim()
