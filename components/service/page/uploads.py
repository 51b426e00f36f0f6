"""Keeps the files of a multipart request in nameless temporary files that outlive it."""

import io
import os
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from functools import partial
from typing import IO, Any

import flask
from werkzeug.exceptions import RequestEntityTooLarge

from routing import RoutingError
from routing.reading.members import File

_MOST_FILES = 5000


@contextmanager
def uploads(most_bytes: int) -> Iterator[list[File]]:
    flask.request.max_content_length = most_bytes
    flask.request.max_form_parts = _MOST_FILES
    try:
        sent = flask.request.files.getlist("files")
    except RequestEntityTooLarge:
        limits = f"{most_bytes // 2**20:,} MB and {_MOST_FILES:,} loose files"
        flask.abort(413, f"An import may be {limits} at most.")
    if not sent:
        raise RoutingError("No file was sent.")
    with ExitStack() as streams:
        files = []
        for each in sent:
            name = (each.filename or "file").encode(errors="replace").decode()
            files.append(File(name, partial(_opened, streams.enter_context(each.stream))))
            each.stream = io.BytesIO()  # for Flask to close in its place
        yield files


def _opened(stream: IO[bytes]) -> IO[bytes]:
    return io.BufferedReader(_UploadReader(stream))


class _UploadReader(io.RawIOBase):
    """One of several readers of an upload, each with its own place in it."""

    def __init__(self, stream: IO[bytes]) -> None:
        self._stream, self._at = stream, 0

    def readable(self) -> bool:
        return True

    def seekable(self) -> bool:
        return True

    def seek(self, offset: int, whence: int = os.SEEK_SET) -> int:
        self._stream.seek(self._at)
        self._stream.seek(offset, whence)
        self._at = self._stream.tell()
        return self._at

    def readinto(self, buffer: Any) -> int:
        self._stream.seek(self._at)
        content = self._stream.read(len(buffer))
        buffer[: len(content)] = content
        self._at += len(content)
        return len(content)
