"""Reads a request's JSON, within limits that keep its parsing quick and small."""

import codecs
from typing import Any

import flask
import orjson

from routing.plans.request import MOST_BYTES, MOST_VALUES
from routing.reading.limits import TOO_DEEP, require_few_values


def body(most_bytes: int = MOST_BYTES) -> bytes:
    """Returns the request's body, or refuses one that is compressed or over a limit."""
    request = flask.request
    request.max_content_length = most_bytes + 1  # a body of no stated length is cut off there
    if (request.content_length or 0) > most_bytes or len(request.get_data()) > most_bytes:
        flask.abort(413, f"The request is over the limit of {most_bytes // 2**20} MB.")
    if request.content_encoding not in (None, "identity"):
        flask.abort(415, "The request must not be compressed.")
    require_few_values(request.get_data(), "The request", MOST_VALUES)
    return request.get_data().removeprefix(codecs.BOM_UTF8)


def parsed_body() -> Any:
    """Returns the request's body as JSON, which is parsed only once."""
    if "parsed_body" not in flask.g:
        try:
            flask.g.parsed_body = orjson.loads(body())
        except orjson.JSONDecodeError as error:
            cause = TOO_DEEP if "depth limit" in error.msg else f"is not JSON: {error.msg}"
            flask.abort(400, f"The request {cause}.")
    return flask.g.parsed_body
