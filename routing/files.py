"""Paths as people give them."""

import os
from pathlib import Path


def user_path(path: str | os.PathLike[str]) -> Path:
    """Returns a path with `~` expanded.

    `Path.expanduser` would raise for a file named like `~backup`.
    """
    return Path(os.path.expanduser(path))  # noqa: PTH111
