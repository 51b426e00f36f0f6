"""Stores arrays on disk without pickle, and memory-maps them so that processes share them.

All the arrays of a folder are in one file, since each mapping holds a file open.
"""

import json
import math
import shutil
import zlib
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import fields
from pathlib import Path
from typing import Any, TypeVar

import numpy as np

from routing.arrays import Ints
from routing.cache import code_version
from routing.drafts import new_draft
from routing.network.doors import Doors
from routing.network.heights import Heights
from routing.network.network import Arcs, Network, Turns
from routing.network.remarks import Remarks
from routing.network.streets import Streets
from routing.network.travel_times import MovingTimes, PointDelays

_INDEX, _ARRAYS, _CHECKSUM = "index.json", "arrays.bin", "checksum"
_ALIGNMENT = 64  # bytes
_OPTIONAL_PARTS: dict[str, Any] = {
    "moving": MovingTimes,
    "delays": PointDelays,
    "turns": Turns,
    "doors": Doors,
    "heights": Heights,
    "remarks": Remarks,
}

Stored = TypeVar("Stored")


def save(folder: Path, stored: Network | Streets) -> None:
    """Writes a network or streets into a new folder, if the disk allows it."""
    _write(folder, _flatten(stored))


def load(folder: Path) -> Network | Streets | None:
    """Returns what `save` wrote into a folder, or None if that is absent or damaged."""
    return _read(folder, lambda values: _assemble(values | {"folder": folder}))


def cached_arrays(folder: Path, build: Callable[[], Sequence[Any]]) -> Sequence[Any]:
    """Returns the arrays in a folder, after building and saving them if they are not there."""

    def listed(values: dict[str, Any]) -> list[Ints]:
        return [values[str(i)] for i in range(values["count"])]

    if (arrays := _read(folder, listed)) is not None:
        return arrays
    built = build()
    _write(folder, {str(i): array for i, array in enumerate(built)} | {"count": len(built)})
    return _read(folder, listed) or built


def cached_index(
    network: Network, name: str, build: Callable[[], Sequence[Ints]]
) -> Sequence[Ints]:
    """Returns a search's arrays for a network, kept beside that network if it is in the cache."""
    if network.folder is None:
        return build()
    name = f"{network.folder.name}-{name}-{code_version('search', 'kernels')}"
    return cached_arrays(network.folder.with_name(name), build)


def _write(folder: Path, values: dict[str, Any]) -> None:
    """Writes all or nothing. A cache that cannot be written only makes the next load slower."""
    # The disk may be full or read-only, or another process may have written the folder first.
    with suppress(OSError), new_draft(folder.parent) as draft:
        plain, layout = {}, {}
        with (draft / _ARRAYS).open("wb") as file:
            for name, value in values.items():
                if isinstance(value, np.ndarray):
                    file.write(bytes(-file.tell() % _ALIGNMENT))
                    layout[name] = file.tell(), value.dtype.str, value.shape
                    file.write(np.ascontiguousarray(value).data)
                else:
                    plain[name] = value
            file.write(b"\n")  # an empty file cannot be mapped
        (draft / _INDEX).write_text(json.dumps([plain, layout]), encoding="utf-8")
        (draft / _CHECKSUM).write_bytes(_checksum(draft))
        draft.rename(folder)


def _read(folder: Path, assemble: Callable[[dict[str, Any]], Stored]) -> Stored | None:
    """Returns what was saved there, or None. A damaged folder is removed, to be written again."""
    try:
        if not folder.is_dir():
            return None
        if (folder / _CHECKSUM).read_bytes() != _checksum(folder):
            raise ValueError("damaged")  # Kernels check no bounds, so they must not see it.
        values, layout = json.loads((folder / _INDEX).read_text(encoding="utf-8"))
        mapped = np.asarray(np.memmap(folder / _ARRAYS, mode="r"))
        for name, (start, dtype, shape) in layout.items():
            values[name] = np.frombuffer(mapped, dtype, math.prod(shape), start).reshape(shape)
        return assemble(values)
    except (FileNotFoundError, ValueError, KeyError):
        shutil.rmtree(folder, ignore_errors=True)
    except OSError:  # such as too many open files, which says nothing against the folder
        pass
    return None


def _checksum(folder: Path) -> bytes:
    total = 0
    for name in _INDEX, _ARRAYS:
        with (folder / name).open("rb") as file:
            while block := file.read(2**20):
                total = zlib.crc32(block, total)
    return b"%08x" % total


def _flatten(stored: Network | Streets) -> dict[str, Any]:
    """Returns all the arrays and values of a network or of streets, by name."""
    values = {field.name: getattr(stored, field.name) for field in fields(stored)}
    if isinstance(stored, Network):
        values |= _flatten(values.pop("streets")) | values.pop("arcs")._asdict()
        for name in _OPTIONAL_PARTS:
            if part := values.pop(name):
                values |= {f"{name}-{key}": value for key, value in part._asdict().items()}
    return values


def _assemble(values: dict[str, Any]) -> Network | Streets:
    """Undoes `_flatten`."""
    streets = Streets(**{field.name: values[field.name] for field in fields(Streets)})
    if "directed" not in values:
        return streets
    values |= {"streets": streets, "arcs": Arcs(*(values[name] for name in Arcs._fields))}
    for name, part in _OPTIONAL_PARTS.items():
        keys = [f"{name}-{key}" for key in part._fields]
        values[name] = part(*(values[key] for key in keys)) if keys[0] in values else None
    return Network(**{field.name: values[field.name] for field in fields(Network)})
