"""Tells whether Wellworn runs in a container, and which folders would be lost with it."""

import os
import re
from pathlib import Path
from typing import NamedTuple

from components.service.settings import switch

_MARKS = "/.dockerenv", "/run/.containerenv"  # Docker's and Podman's
_MOUNTS = Path("/proc/self/mountinfo")
# Docker and Podman call a volume without a name by 64 digits, and the next container gets another.
# Kubernetes deletes an emptyDir with its pod.
_TEMPORARY_SOURCE = re.compile(r"/[0-9a-f]{64}/_data(/|$)|/kubernetes\.io~empty-dir/")


class _Mount(NamedTuple):
    point: Path
    source: str  # the folder of its file system that is mounted
    file_system: str


def in_container() -> bool:
    """Returns whether this process runs in a container. `WELLWORN_CONTAINER` has the last word."""
    is_marked = any(map(os.path.exists, _MARKS)) or "KUBERNETES_SERVICE_HOST" in os.environ
    return switch("WELLWORN_CONTAINER", default=is_marked)


def is_lost_with_container(folder: Path) -> bool:
    """Returns whether a folder is in a container, and not on a volume that outlasts it."""
    if not in_container():
        return False
    real = folder.resolve()
    # Of two mounts at one point, the later hides the earlier.
    above = [mount for mount in reversed(_mounts()) if real.is_relative_to(mount.point)]
    mount = max(above, key=lambda each: len(each.point.parts), default=None)
    return (
        mount is None
        or mount.point == Path("/")
        or mount.file_system in ("tmpfs", "ramfs")
        or bool(_TEMPORARY_SOURCE.search(mount.source))
    )


def _mounts() -> list[_Mount]:
    """Returns what Linux lists as mounted. psutil's list leaves out each mount's source."""
    lines = os.fsdecode(_MOUNTS.read_bytes()).splitlines() if _MOUNTS.exists() else []
    mounts = []
    for fields in (line.split(" ") for line in lines):
        # A space in a path is written as \040.
        point = re.sub(r"\\([0-7]{3})", lambda found: chr(int(found[1], 8)), fields[4])
        mounts.append(_Mount(Path(point), fields[3], fields[fields.index("-") + 1]))
    return mounts
