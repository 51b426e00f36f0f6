"""Opens an OpenStreetMap file for the several passes that its readers make."""

import bz2
import gzip
import shutil
import tempfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import osmium

from routing.errors import RoutingError

FORMATS = (".pbf", ".osm", ".osm.gz", ".osm.bz2")
MOST_BYTES = 2**30  # of a map, once unpacked
_TEXT_BYTES_PER_PACKED_BYTE = 10


@contextmanager
def opened(path: Path, *, any_size: bool = False) -> Iterator[osmium.io.File]:
    """Yields a map for several passes, and turns an error in any of them into a RoutingError.

    XML is slow to parse, so it is converted once into a temporary PBF file.
    """
    suffix = next((suffix for suffix in FORMATS if path.name.lower().endswith(suffix)), None)
    if suffix is None:
        raise RoutingError(
            f"{path.name} is not named as a map file. Give an OpenStreetMap extract "
            "(.osm.pbf, .osm, .osm.gz or .osm.bz2) or a .graphml that OSMnx saved."
        )
    if not any_size:
        refuse_if_huge(path)
    try:
        # pyosmium ends the whole process after a failed write, so the room is checked beforehand.
        growth = 1 if any_size or suffix == ".osm" else _TEXT_BYTES_PER_PACKED_BYTE
        if shutil.disk_usage(tempfile.gettempdir()).free < growth * path.stat().st_size:
            raise OSError("the disk is nearly full")
        # The path is absolute, because libosmium downloads any name that starts like a URL.
        file = osmium.io.File(str(path.absolute()), suffix[1:])
        if suffix == ".pbf":
            yield file
            return
        with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
            copy = osmium.io.File(
                f"{folder}/copy.pbf", "pbf,pbf_compression=none,add_metadata=timestamp"
            )
            with osmium.SimpleWriter(copy) as writer, osmium.io.Reader(file) as reader:
                osmium.apply(reader, writer)
            yield copy
    except OSError as error:
        raise RoutingError(
            f"Reading {path.name} needs room on the disk for temporary files ({error}). "
            "Free some space, or name another folder in TMPDIR."
        ) from error
    except (RuntimeError, ValueError, IndexError, osmium.InvalidLocationError) as error:
        raise RoutingError(
            f"{path.name} is damaged, cut short or not an OpenStreetMap file ({error})."
        ) from error


def refuse_if_huge(path: Path) -> None:
    """Raises an error if a map is over `MOST_BYTES` once it is unpacked."""
    size = path.stat().st_size
    unpack: Any = {".gz": gzip.open, ".bz2": bz2.open}.get(path.suffix.lower())
    if unpack:
        try:
            with unpack(path) as stream:
                size = stream.seek(MOST_BYTES + 1)
        except (OSError, EOFError, zlib.error) as error:
            raise RoutingError(f"{path.name} is damaged or cut short ({error}).") from error
    if size > MOST_BYTES:
        raise RoutingError(
            f"{path.name} {'unpacks to' if unpack else 'is'} more than the limit of "
            f"{MOST_BYTES / 2**20:,.0f} MB. "
            "Cut a city out of it: wellworn prepare FILE --bbox W,S,E,N"
        )


def objects(file: osmium.io.File, kind: Any, *filters: Any) -> Iterator[Any]:
    """Yields a file's objects of one kind. Each is valid only until the next."""
    processor = osmium.FileProcessor(file, kind)
    for each in filters:
        processor.with_filter(each)
    return iter(processor)


def node_locations(file: osmium.io.File) -> osmium.NodeLocationsForWays:
    """Returns a filter that gives each way the locations of its nodes.

    It reads the nodes in a pass of its own, since not every file lists them first.
    """
    locations = osmium.NodeLocationsForWays(osmium.index.create_map("flex_mem"))
    locations.ignore_errors()
    with osmium.io.Reader(file, osmium.osm.NODE) as reader:
        osmium.apply(reader, locations)
    return locations
