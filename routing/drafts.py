"""Makes temporary folders for unfinished work, and removes those that a killed process left.

A draft is in use for as long as the lock file beside it is held. The operating system releases
the lock when its process ends.
"""

import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

_PREFIX = ".draft-"


@contextmanager
def new_draft(parent: Path) -> Iterator[Path]:
    """Yields a new folder within `parent`, which is removed afterwards unless it was renamed."""
    parent.mkdir(parents=True, exist_ok=True)
    remove_abandoned(parent)
    with _claimed(parent / f"{_PREFIX}{secrets.token_hex(8)}") as draft:
        draft.mkdir()
        yield draft


def remove_abandoned(parent: Path) -> None:
    """Removes the drafts within `parent` that no running process is using."""
    for draft in filter(Path.is_dir, parent.glob(f"{_PREFIX}*")):
        with suppress(OSError), _claimed(draft):  # filelock's Timeout is an OSError
            pass


@contextmanager
def _claimed(draft: Path) -> Iterator[Path]:
    """Locks a draft for the block, and then removes it with its lock file."""
    from filelock import FileLock  # It is slow to import, and a warm cache needs no draft.

    lock_file = draft.with_suffix(".lock")
    lock = FileLock(lock_file, blocking=False, thread_local=False)
    lock.acquire()
    try:
        yield draft
    finally:
        shutil.rmtree(draft, ignore_errors=True)
        lock.release()
        with suppress(OSError):
            lock_file.unlink()
