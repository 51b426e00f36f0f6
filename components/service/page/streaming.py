"""Names the callback by which an import tells its progress."""

from collections.abc import Callable

Progress = Callable[[str, float], None]
