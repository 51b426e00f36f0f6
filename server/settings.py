"""What an operator chooses."""

import re
from dataclasses import dataclass
from pathlib import Path

from routing import RoutingError


@dataclass(frozen=True)
class Settings:
    map: Path | None = None  # None: the demo city
    prefix: str = ""  # "" or "/like/this"


def url_prefix(text: str) -> str:
    """A prefix as people type it, in the form that `Settings` holds."""
    parts = [part for part in text.split("/") if part]
    if not all(re.fullmatch(r"[\w~-][\w.~-]*", part, re.ASCII) for part in parts):
        raise RoutingError(f"The prefix must be a plain path such as /wellworn, not {text!r}.")
    return "".join(f"/{part}" for part in parts)
