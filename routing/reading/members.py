"""Files as people hand them over: several at once, gzipped, zipped, or zipped twice.

A file's content decides what it is, and readers get only its bytes. So no name in an archive ever
becomes a path.
"""

import gzip
import io
import lzma
import os
import re
import zipfile
import zlib
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager
from functools import partial
from pathlib import PurePosixPath
from typing import IO, Any, NamedTuple

from routing.errors import RoutingError
from routing.files import user_path
from routing.reading.text import decoded

MOST_BYTES = 500 * 2**20  # of one file, unpacked
MOST_FILES = 50_000
_MOST_DEPTH = 3  # of archives within archives

TRACK_KINDS = ("gpx", "tcx", "fit", "csv")
ZONE_KINDS = ("json", "kml", "gpkg", "shp")
SHAPEFILE_PARTS = ("shx", "dbf", "prj", "cpg")
_SUFFIXES = {*TRACK_KINDS, *ZONE_KINDS, *SHAPEFILE_PARTS, "geojson", "tsv", "kmz", "zip"}
_MAGIC = {b"PK\3\4": "zip", b"PK\5\6": "zip", b"SQLite format 3\0": "gpkg", b"\0\0\x27\x0a": "shp"}
_ROOTS = {"gpx": "gpx", "TrainingCenterDatabase": "tcx", "kml": "kml", "osm": "osm"}
_DAMAGE = (zipfile.BadZipFile, gzip.BadGzipFile, zlib.error, lzma.LZMAError, EOFError, ValueError)


class File(NamedTuple):
    name: str
    open: Callable[[], IO[bytes]]


class Member(NamedTuple):
    name: str
    kind: str
    open: Callable[[], IO[bytes]]

    def read(self) -> bytes:
        return _read(File(self.name, self.open), MOST_BYTES + 1)


class Bundle(NamedTuple):
    name: str
    members: list[Member]
    problems: list[str]  # a sentence for each file that cannot be opened
    skipped: list[str]  # photos and the like

    def of_kinds(self, kinds: Iterable[str]) -> list[Member]:
        return [member for member in self.members if member.kind in kinds]


def at_paths(paths: Any) -> list[File]:
    """One path or several. A shapefile brings along its other parts."""
    is_several = isinstance(paths, Iterable) and not isinstance(paths, str | bytes)
    files = []
    for each in paths if is_several else [paths]:
        if not isinstance(each, str | os.PathLike):
            raise RoutingError(f"A file is given by its path, not a {type(each).__name__}.")
        found = [path := user_path(each)]
        try:
            path.open("rb").close()
            if path.suffix.lower() == ".shp":
                beside = (other for other in path.parent.iterdir() if other.stem == path.stem)
                found += [other for other in beside if suffix_of(other.name) in SHAPEFILE_PARTS]
        except OSError as error:
            raise RoutingError(f"Cannot read {path}: {error.strerror}.") from error
        files += [File(path.name, partial(io.FileIO, path)) for path in found]
    if not files:
        raise RoutingError("No file was given.")
    return files


@contextmanager
def unpacked(files: list[File]) -> Iterator[Bundle]:
    """Its members can be read until the block ends."""
    named = [file.name for file in files if suffix_of(file.name) not in SHAPEFILE_PARTS]
    name = f"{named[0]} and {len(named) - 1} more" if named[1:] else (named or [files[0].name])[0]
    bundle = Bundle(name, [], [], [])
    with ExitStack() as archives:
        for file in files:
            _add(bundle, file, archives, 0)
        yield bundle


def suffix_of(name: str) -> str:
    return name.lower().removesuffix(".gz").rpartition(".")[2]


def _add(bundle: Bundle, file: File, archives: ExitStack, depth: int) -> None:
    try:
        head = _read(file, 4096)
        if head.startswith(b"\x1f\x8b"):
            file = File(file.name, partial(_gunzipped, file))
            head = _read(file, 4096)
        if not head:
            raise RoutingError(f"{file.name} is empty.")
        if (kind := _kind_of(file.name, head)) != "zip":
            bundle.members.append(Member(file.name, kind, file.open))
            return
        inside = _zipped(bundle, file, archives, depth)
    except RoutingError as error:
        bundle.problems.append(str(error))
        return
    for each in inside:
        _add(bundle, each, archives, depth + 1)


def _zipped(bundle: Bundle, file: File, archives: ExitStack, depth: int) -> list[File]:
    if depth == _MOST_DEPTH:
        raise RoutingError(f"{file.name} lies within more than {_MOST_DEPTH} archives.")
    with _telling_damage(file.name):
        # Within another archive, every seek back would unpack it again from its start.
        stream = io.BytesIO(_read(file, MOST_BYTES + 1)) if depth else file.open()
        archive = archives.enter_context(zipfile.ZipFile(archives.enter_context(stream)))
    paths = {info: PurePosixPath(info.filename.replace("\\", "/")) for info in archive.infolist()}
    if len(bundle.members) + len(bundle.problems) + len(paths) > MOST_FILES:
        raise RoutingError(f"{file.name} goes over the limit of {MOST_FILES:,} files.")
    if any(info.flag_bits & 1 for info in paths):
        raise RoutingError(f"{file.name} needs a password. Unpack it first.")
    # In Strava's export, all else is planned routes, photos and tables that are no tracks.
    names = {path.name for path in paths.values()}
    is_strava = any(path.parent.name == "activities" for path in paths.values()) and (
        "activities.csv" in names or any(path.parent.name == "routes" for path in paths.values())
    )
    inside = []
    for info, path in paths.items():
        if info.is_dir() or path.name.startswith(".") or "__MACOSX" in path.parts:
            continue
        if suffix_of(path.name) in _SUFFIXES and not (is_strava and "activities" not in path.parts):
            inside.append(File(f"{file.name}/{path}", partial(archive.open, info)))
        else:
            bundle.skipped.append(str(path))
    return inside


def _kind_of(name: str, head: bytes) -> str:
    """Empty for what is none that we know."""
    for magic, kind in _MAGIC.items():
        if head.startswith(magic) and suffix_of(name) != "shx":
            return kind
    if head[8:12] == b".FIT":
        return "fit"
    if (suffix := suffix_of(name)) in SHAPEFILE_PARTS:
        return suffix
    text = decoded(head).lstrip()
    if text.startswith("<"):
        root = re.search(r"<(?:\w+:)?(\w+)", re.sub(r"(?s)<!--.*?(-->|$)", "", text))
        return _ROOTS.get(root[1] if root else "", suffix * (suffix in _ROOTS.values()))
    if text.startswith("{") or (text.startswith("[") and suffix.endswith("json")):
        return "json"
    return "csv" if suffix in ("csv", "tsv", "txt") and "\0" not in text else ""


def _gunzipped(file: File) -> IO[bytes]:
    stream: Any = gzip.GzipFile(fileobj=(packed := file.open()))
    stream.myfileobj = packed  # so that closing one closes both
    return stream


def _read(file: File, most: int) -> bytes:
    with _telling_damage(file.name), file.open() as stream:
        content = b"".join(iter(lambda: stream.read(min(2**22, most - stream.tell())), b""))
    if len(content) > MOST_BYTES:
        raise RoutingError(f"{file.name} is over the limit of {MOST_BYTES // 2**20} MB, unpacked.")
    return content


@contextmanager
def _telling_damage(name: str) -> Iterator[None]:
    try:
        yield
    except NotImplementedError as error:
        raise RoutingError(f"{name} is packed in a way that cannot be read. Unpack it.") from error
    except (*_DAMAGE, OSError) as error:
        raise RoutingError(f"{name} is damaged or cut short.") from error
