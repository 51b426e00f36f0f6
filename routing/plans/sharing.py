"""Writes and reads a request as a link or a plan file. docs/architecture.md describes both."""

import base64
import re
import zlib
from typing import Any

from pydantic import ValidationError

from routing.errors import RoutingError
from routing.phrases import phrase
from routing.plans.request import MOST_BYTES, MOST_VALUES, VERSION, Request
from routing.plans.validation import first_fault
from routing.reading.documents import parsed_json

MOST_LINK_LETTERS = 250_000

_LATER = "was made by a later version of Wellworn than this server's."


def link_of(request: Request) -> str | None:
    """Returns what follows `#plan=` in a request's link, or None if that would be too long."""
    packed = zlib.compress(request.model_dump_json(exclude_none=True).encode(), 9)
    text = "1." + base64.urlsafe_b64encode(packed).decode().rstrip("=")
    return text if len(text) <= MOST_LINK_LETTERS else None


def from_link(text: str) -> Request:
    """Returns the request in what follows `#plan=` in a link."""
    # A sentence round a link may lend it a full stop or a bracket, and a mail program a line break.
    found = re.match(r"(\d+)\.([\w-]*)", re.sub(r"\s|%(20|0[AD])", "", text), re.ASCII)
    if found and found[1] != "1":
        raise RoutingError(f"This link {_LATER}")
    unpacker = zlib.decompressobj()
    try:
        packed = base64.urlsafe_b64decode(f"{found[2] if found else ''}==")
        content = unpacker.decompress(packed, MOST_BYTES + 1)
    except (ValueError, zlib.error):
        content = b""
    if len(content) > MOST_BYTES:
        raise RoutingError(f"This link is over the limit of {MOST_BYTES // 2**20} MB, unpacked.")
    if not unpacker.eof:
        raise RoutingError(phrase("damaged-link"))
    return _request(parsed_json(content, "This link", MOST_VALUES), "This link")


def plan_file(request: Request) -> dict[str, Any]:
    """Returns a plan file's JSON, as assets/js/planner/request.js also makes it."""
    return {"wellworn": "plan"} | request.for_page()


def from_plan_file(document: Any, name: str) -> Request | None:
    """Returns the request in a plan file's JSON, or None if the JSON is something else."""
    fields = plan_fields(document)
    return None if fields is None else _request(fields, name)


def plan_fields(document: Any) -> dict[str, Any] | None:
    """Returns a plan file's JSON without its mark, or None if it lacks that."""
    if not isinstance(document, dict) or document.get("wellworn") != "plan":
        return None
    return {key: value for key, value in document.items() if key != "wellworn"}


def _request(document: Any, name: str) -> Request:
    version = document.get("version") if isinstance(document, dict) else None
    if isinstance(version, int) and version > VERSION:
        raise RoutingError(f"{name} {_LATER}")
    try:
        return Request.model_validate(document)
    except ValidationError as error:
        raise RoutingError(f"{name} holds a damaged plan ({first_fault(error)}).") from error
