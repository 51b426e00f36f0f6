"""Folders for unfinished work. Each names its process, so that a dead one's can be removed."""

import os
import shutil
import socket
import tempfile
import zlib
from contextlib import suppress
from pathlib import Path

import psutil

from routing.cache import remove_old

PREFIX = ".draft-"


def new_draft(parent: Path) -> tempfile.TemporaryDirectory[str]:
    """Returns a temporary folder within another, and removes what killed processes left there."""
    parent.mkdir(parents=True, exist_ok=True)
    remove_abandoned(parent)
    prefix = f"{PREFIX}{owner_name()}-"
    return tempfile.TemporaryDirectory(prefix=prefix, dir=parent, ignore_cleanup_errors=True)


def remove_abandoned(parent: Path) -> None:
    for folder in parent.glob(f"{PREFIX}*"):
        if has_ended(folder.name.split("-")[1]):
            shutil.rmtree(folder, ignore_errors=True)
    remove_old(parent.glob(f"{PREFIX}*"))  # such as another machine's


def owner_name() -> str:
    return f"{_machine()}_{os.getpid()}_{_started(psutil.Process())}"


def has_ended(owner: str) -> bool:
    """Returns whether a process of this machine has ended. Its number may since be another's."""
    machine, _, rest = owner.partition("_")
    if machine != _machine():
        return False
    with suppress(psutil.NoSuchProcess):
        try:
            number, started = map(int, rest.split("_"))
            process = psutil.Process(number)
            return process.status() == psutil.STATUS_ZOMBIE or abs(_started(process) - started) > 2
        except (ValueError, psutil.AccessDenied):
            return False
    return True


def _machine() -> str:
    return f"{zlib.crc32(socket.gethostname().encode()):x}"


def _started(process: psutil.Process) -> int:
    """Seconds since the machine started, which setting its clock does not change."""
    return round(process.create_time() - psutil.boot_time())
