"""Where disposable results are kept, and the keys that retire them when the code changes."""

import hashlib
import os
from functools import cache
from pathlib import Path

import platformdirs

PACKAGE = Path(__file__).parent


def cache_folder() -> Path:
    """`WELLWORN_CACHE` where that is set, else the user's cache folder."""
    chosen = os.environ.get("WELLWORN_CACHE")
    if chosen:
        return Path(chosen).expanduser().absolute()
    return platformdirs.user_cache_path("wellworn", appauthor=False)


@cache
def code_version(subpackage: str) -> str:
    """A hash of a subpackage's sources, and of the array helpers that they all use."""
    digest = hashlib.sha256()
    for source in [PACKAGE / "arrays.py", *sorted((PACKAGE / subpackage).rglob("*.py"))]:
        digest.update(source.read_bytes())
    return digest.hexdigest()[:12]
