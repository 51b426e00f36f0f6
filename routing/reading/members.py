"""Unpacks files as people hand them over: several at once, gzipped, zipped, or zipped twice.

A file's content decides what it is, and readers get only its bytes. So no name in an archive ever
becomes a path.
"""

import gzip
import io
import lzma
import tempfile
import zipfile
import zlib
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager
from functools import partial
from pathlib import Path, PurePosixPath
from typing import IO, Any, NamedTuple

from routing.errors import RoutingError
from routing.files import user_path
from routing.reading.formats import SHAPEFILE_PARTS, SUFFIXES, VAGUE_SUFFIXES, kind_of, suffix_of

MOST_BYTES = 500 * 2**20  # of one file, unpacked
MOST_TOTAL_BYTES = 10 * 2**30  # of all the files that are read, unpacked
MOST_FILES = 50_000
_MOST_DEPTH, _MOST_INNER_BYTES = 3, 1000 * 2**20  # of archives within archives
_WORKBOOKS = "xlsx", "xlsm", "xls", "ods", "numbers"
_ENCRYPTED = 1  # among a zip entry's flags
_DAMAGE = (zipfile.BadZipFile, gzip.BadGzipFile, zlib.error, lzma.LZMAError, EOFError, ValueError)


class File(NamedTuple):
    """A file that was handed over, or that lies in an archive."""

    name: str
    open: Callable[[], IO[bytes]]


class Member(NamedTuple):
    """An unpacked file, with the short name of its format."""

    name: str
    kind: str
    read: Callable[[], bytes]


class Bundle(NamedTuple):
    """All that was handed over at once, unpacked."""

    name: str
    members: list[Member]
    problems: list[str]  # a sentence for each file that cannot be opened
    skipped: list[str]  # photos and the like

    def of_kinds(self, kinds: Iterable[str]) -> list[Member]:
        return [member for member in self.members if member.kind in kinds]


def at_paths(paths: Any) -> list[File]:
    """Returns the files at one path or several, with those in a folder or beside a shapefile."""
    is_several = isinstance(paths, Iterable) and not isinstance(paths, str | bytes)
    files = []
    for each in paths if is_several and not hasattr(paths, "columns") else [paths]:
        path = user_path(each).absolute()
        if each == "":  # it would mean the whole working folder
            raise RoutingError("A file's path is empty.")
        try:
            found = sorted(filter(Path.is_file, path.rglob("*"))) if path.is_dir() else [path]
            if found == [path]:
                path.open("rb").close()
            if path.suffix.lower() == ".shp":
                beside = (other for other in path.parent.iterdir() if other.stem == path.stem)
                found += [other for other in beside if suffix_of(other.name) in SHAPEFILE_PARTS]
        except OSError as error:
            raise RoutingError(f"Cannot read {each}: {error.strerror}.") from error
        files += [File(p.relative_to(path.parent).as_posix(), partial(io.FileIO, p)) for p in found]
    if not files:
        raise RoutingError("No file was given, or only an empty folder.")
    return files


@contextmanager
def unpacked(files: list[File]) -> Iterator[Bundle]:
    """Yields the files unpacked. They can be read until the block ends.

    A name with a slash is that of a file in a folder, which is opened only if its ending is known.
    """
    bundle = Bundle(title_of(files), [], [], [])
    with ExitStack() as archives:
        unpacker = _Unpacker(bundle, archives)
        loose = [file for file in files if "/" not in file.name]
        for file in loose + unpacker.wanted([file for file in files if "/" in file.name]):
            unpacker.add(file, 0)
        yield bundle


def title_of(files: Iterable[File | Member]) -> str:
    """Returns the name of what was handed over, of which these files are a part."""
    names = list(dict.fromkeys(file.name.partition("/")[0] for file in files))
    names = [name for name in names if suffix_of(name) not in SHAPEFILE_PARTS] or names[:1]
    return names[0][:150] + (f" and {len(names) - 1} more" if names[1:] else "")


class _Unpacker:
    """Fills a bundle, within the limits on size and depth."""

    def __init__(self, bundle: Bundle, archives: ExitStack) -> None:
        self._bundle, self._archives = bundle, archives
        self._room, self._bytes_read = _MOST_INNER_BYTES, 0
        self._sizes: dict[File, int] = {}  # so that a file that is read twice counts once

    def add(self, file: File, depth: int) -> None:
        """Adds a file, or the files within it. `depth` counts the archives around it."""
        try:
            head = _head(file)
            if head.startswith(b"\x1f\x8b"):
                file, depth = File(file.name, partial(_gunzipped, file)), depth + 1
                head = _head(file)
            if not head:
                raise RoutingError(f"{file.name} is empty.")
            kind = kind_of(file.name, head)
            if kind in ("zip", "") and suffix_of(file.name) in _WORKBOOKS:
                raise RoutingError(f"{file.name} is a workbook. Save its table as CSV.")
            if not kind and "/" in file.name and suffix_of(file.name) in VAGUE_SUFFIXES:
                self._bundle.skipped.append(file.name.partition("/")[2])
            elif kind != "zip":
                self._bundle.members.append(Member(file.name, kind, partial(self._whole, file)))
            else:
                for each in self.wanted(self._zipped(file, depth)):
                    self.add(each, depth + 1)
        except RoutingError as error:
            self._bundle.problems.append(str(error))

    def wanted(self, files: list[File]) -> list[File]:
        """Returns the files worth opening, and notes the others as skipped.

        Of Strava's export only the activities count, since it also holds planned routes and tables.
        """
        paths = [PurePosixPath(file.name) for file in files]
        folders = {path.parent.name for path in paths}
        has_index = any(path.name == "activities.csv" for path in paths)
        is_strava = "activities" in folders and (has_index or "routes" in folders)
        kept = []
        for file, path in zip(files, paths, strict=True):
            if path.name.startswith(".") or "__MACOSX" in path.parts:
                continue
            is_known = suffix_of(path.name) in SUFFIXES | VAGUE_SUFFIXES
            if is_strava and path.name == "activities.csv":
                self._bundle.members.append(Member(file.name, "strava", partial(self._whole, file)))
            elif is_known and ("activities" in path.parts or not is_strava):
                kept.append(file)
            else:
                self._bundle.skipped.append(file.name.partition("/")[2])
        return kept

    def _whole(self, file: File) -> bytes:
        """Returns a file's bytes, and counts them against the limits."""
        chunks, size = [], 0
        self._bytes_read -= self._sizes.pop(file, 0)
        with _telling_damage(file.name), file.open() as stream:
            while chunk := stream.read(2**22):
                chunks.append(chunk)
                self._bytes_read += len(chunk)
                self._sizes[file] = size = size + len(chunk)
                if size > MOST_BYTES:
                    limit = f"{MOST_BYTES // 2**20} MB"
                    raise RoutingError(f"{file.name} is over the limit of {limit}, unpacked.")
                if self._bytes_read > MOST_TOTAL_BYTES:
                    title, limit = self._bundle.name, f"{MOST_TOTAL_BYTES // 2**30} GB"
                    raise RoutingError(f"{title} is over the limit of {limit}, unpacked.")
        return b"".join(chunks)

    def _zipped(self, file: File, depth: int) -> list[File]:
        """Returns the files in a zip archive."""
        if depth >= _MOST_DEPTH:
            raise RoutingError(f"{file.name} lies too deep, within {_MOST_DEPTH} archives.")
        with _telling_damage(file.name):
            stream = self._copied(file) if depth else self._archives.enter_context(file.open())
            archive = self._archives.enter_context(zipfile.ZipFile(stream))
        listed = [info for info in archive.infolist() if not info.filename.endswith("/")]
        if len(self._bundle.members) + len(self._bundle.problems) + len(listed) > MOST_FILES:
            raise RoutingError(f"{file.name} goes over the limit of {MOST_FILES:,} files.")
        if any(info.flag_bits & _ENCRYPTED for info in listed):
            raise RoutingError(f"{file.name} needs a password. Unpack it first.")
        names = (info.filename.replace("\\", "/") for info in listed)
        return [
            File(f"{file.name}/{name}", partial(archive.open, info))
            for name, info in zip(names, listed, strict=True)
        ]

    def _copied(self, file: File) -> IO[bytes]:
        """Returns a copy of an inner archive. Read in place, it is unpacked anew for each seek."""
        copy = self._archives.enter_context(tempfile.SpooledTemporaryFile(2**18))  # noqa: SIM115
        with file.open() as stream:
            while self._room >= 0 and (chunk := stream.read(2**20)):
                self._room -= copy.write(chunk)
        if self._room < 0:
            limit = f"{_MOST_INNER_BYTES // 2**20:,} MB of archives within archives"
            raise RoutingError(f"{file.name} goes over the limit of {limit}.")
        return copy


def _gunzipped(file: File) -> IO[bytes]:
    stream: Any = gzip.GzipFile(fileobj=(packed := file.open()))
    stream.myfileobj = packed  # so that closing one closes both
    return stream


def _head(file: File) -> bytes:
    with _telling_damage(file.name), file.open() as stream:
        return stream.read(4096)


@contextmanager
def _telling_damage(name: str) -> Iterator[None]:
    """Turns the errors of unpacking into a message that names the file."""
    try:
        yield
    except NotImplementedError as error:
        raise RoutingError(f"{name} is packed in a way that cannot be read. Unpack it.") from error
    except (*_DAMAGE, OSError) as error:
        raise RoutingError(f"{name} is damaged or cut short.") from error
