"""Sends a reply whose work ends when its caller hangs up, on whichever worker that runs.

WSGI tells of a closed connection only to one who writes. So a reply that takes long begins with
spaces, which JSON allows. Its status is then sent already, and "busy" must be said in the body.
"""

import zlib
from collections.abc import Generator, Iterator
from typing import Any

import flask
import orjson

from components.service.http.admission import Busy

Pulses = Generator[None, None, dict[str, Any]]

_GZIP = 31  # zlib's number for that form


def reply_while_wanted(pulses: Pulses) -> flask.Response:
    try:
        next(pulses)
    except StopIteration as end:
        return flask.Response(orjson.dumps(end.value), mimetype="application/json")
    is_packed = "gzip" in flask.request.accept_encodings
    # The usual compression would hold the spaces back, and so would nginx.
    headers = {"Content-Encoding": "gzip" if is_packed else "identity", "X-Accel-Buffering": "no"}
    chunks = _chunks(pulses)
    response = flask.Response(
        _packed(chunks) if is_packed else chunks, headers=headers, mimetype="application/json"
    )
    response.call_on_close(pulses.close)
    return response


def _chunks(pulses: Pulses) -> Iterator[bytes]:
    try:
        while True:
            yield b" "
            next(pulses)
    except StopIteration as end:
        yield orjson.dumps(end.value)
    except Busy:
        yield orjson.dumps({"busy": True})


def _packed(chunks: Iterator[bytes]) -> Iterator[bytes]:
    packer = zlib.compressobj(4, wbits=_GZIP)
    for chunk in chunks:
        yield packer.compress(chunk) + packer.flush(zlib.Z_SYNC_FLUSH)
    yield packer.flush()
