"""Receives the files of a multipart request, and runs a job on them."""

import io
import os
from collections.abc import Callable, Sequence
from contextlib import ExitStack
from functools import partial
from typing import IO, Any

import flask
from werkzeug.exceptions import RequestEntityTooLarge

from components.service.http.job_replies import reply_in_lines
from components.service.http.jobs import Job, Lane
from routing import RoutingError
from routing.reading.members import File

_MOST_FILES = 5000


def job_on_uploads(
    work: Callable[[list[File]], Any], most_bytes: int, lanes: Sequence[Lane]
) -> flask.Response:
    """Starts `work` on the request's files, and returns a response that follows its progress.

    They wait in nameless temporary files, so not even a killed server leaves them behind.
    """
    flask.request.max_content_length = most_bytes
    flask.request.max_form_parts = _MOST_FILES
    try:
        sent = flask.request.files.getlist("files")
    except RequestEntityTooLarge:
        limits = f"{most_bytes // 2**20:,} MB and {_MOST_FILES:,} loose files"
        flask.abort(413, f"An upload may be {limits} at most.")
    if not sent:
        raise RoutingError("No file was sent, or the upload broke off.")
    with ExitStack() as streams:
        files = []
        for each in sent:
            name = (each.filename or "file").encode(errors="replace").decode()
            files.append(File(name, partial(_opened, streams.enter_context(each.stream))))
            each.stream = io.BytesIO()  # Flask closes this one when the view returns
        response = reply_in_lines(Job(partial(work, files), lanes))
        response.call_on_close(streams.pop_all().close)
    return response


def _opened(stream: IO[bytes]) -> IO[bytes]:
    return io.BufferedReader(_UploadReader(stream))


class _UploadReader(io.RawIOBase):
    """Reads an upload from a position of its own, so that it can be open several times."""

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
