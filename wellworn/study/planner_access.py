"""Limits a server that shows a study alone to the page and the routes that the study needs.

Otherwise anybody could ask for the front of a trial's trip, and learn which route is which.
"""

import re
from urllib.parse import unquote

import flask

from components.service.catalogue import phrase
from components.service.http.bodies import parsed_body
from wellworn.study.host import Host
from wellworn.study.ledger import UNDER_WAY
from wellworn.study.submissions import Submission

# It holds a submission's `token` or `preview`, as quoted JSON.
SENDER_HEADER = "X-Wellworn-Participant"

_BASE_MAP = re.compile(r"city|cities/[^/]+/tiles/.*")
_PAINTED_STREETS = re.compile(r"lit/.*")


def hide_other_pages(server: flask.Flask, prefix: str, address: str) -> None:
    """Makes every page but the one at `address` a 404, since Dash itself answers any path."""

    @server.after_request
    def mark_not_found(response: flask.Response) -> flask.Response:
        is_page = flask.request.endpoint in (f"{prefix}/", f"{prefix}/<path:path>")
        # Under the prefix /study, a path that a proxy has stripped looks like a whole one.
        if is_page and flask.request.path.rstrip("/") not in (address, address[len(prefix) :]):
            response.status_code = 404
        return response


def require_needed(host: Host, path: str) -> None:
    """Refuses a request to the planner's route `path`, unless its sender's screen needs that.

    The base map is open to all. A participant who is under way may ask which streets a painting
    covers, and may ask for routes only on an `explore` screen.
    """
    if _BASE_MAP.fullmatch(path):
        return
    if path != "answers" and not _PAINTED_STREETS.fullmatch(path):
        flask.abort(404, "This server shows only a study.")
    sender = unquote(flask.request.headers.get(SENDER_HEADER, "{}"))
    task = host.task_of(Submission.model_validate_json(sender))
    step = task.screen.step if task and task.person.status in UNDER_WAY else None
    wants_routes = path == "answers" and not _wants_only_streets(parsed_body())
    if step is None or (wants_routes and step.type != "explore"):
        flask.abort(403, phrase("study.refusal.not-here"))


def _wants_only_streets(question: object) -> bool:
    match question:
        case {"effort": "streets", "request": dict(request)}:
            return request.get("asks") is None  # loops are routes too
    return False
