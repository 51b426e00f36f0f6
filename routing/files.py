"""Turns paths as people give them into `Path` objects."""

import os
from pathlib import Path

from routing.errors import RoutingError


def user_path(path: str | os.PathLike[str]) -> Path:
    """Returns a path with `~` expanded.

    `Path.expanduser` would raise for a file named like `~backup`.
    """
    if not isinstance(path, str | os.PathLike):
        raise RoutingError(f"A file is given by its path, not a {type(path).__name__}.")
    return Path(os.path.expanduser(path))  # noqa: PTH111
