"""Turns errors into `application/problem+json` responses (RFC 9457)."""

from http import HTTPStatus

import flask
import orjson
from pydantic import BaseModel, Field, ValidationError
from werkzeug.exceptions import HTTPException

from components.service.catalogue import for_page, phrase
from routing.errors import RoutingError, is_disk_full
from routing.plans.validation import first_fault


class Problem(BaseModel):
    title: str
    status: int
    detail: str = Field(description="The cause, in a sentence that is fit to show.")


def problem(status: int, cause: str | Exception) -> flask.Response:
    """Returns a refusal. Our own pages also get its cause as a `phrase`, which they translate."""
    body = Problem(title=HTTPStatus(status).phrase, status=status, detail=str(cause))
    more = {"phrase": for_page(cause)} if "X-Wellworn" in flask.request.headers else {}
    content = orjson.dumps(body.model_dump() | more)
    return flask.Response(content, status, mimetype="application/problem+json")


def refuse_with_problems(server: flask.Flask | flask.Blueprint) -> None:
    """Makes a server, or some of its routes, answer every error with a problem."""
    server.register_error_handler(500, lambda _: problem(500, phrase("call.unexpected")))
    server.register_error_handler(RoutingError, lambda error: problem(422, error))
    server.register_error_handler(ValidationError, _invalid)
    server.register_error_handler(HTTPException, _refused)
    server.register_error_handler(OSError, _failed_on_disk)


def _refused(error: HTTPException) -> flask.Response:
    response = problem(error.code or 500, error.description or "")
    kept = ("Allow", "Retry-After", "Location")
    response.headers.update([header for header in error.get_headers() if header[0] in kept])
    return response


def _failed_on_disk(error: OSError) -> flask.Response:
    if is_disk_full(error):
        return problem(507, "The server's disk is full, so nothing was changed.")
    flask.current_app.logger.exception("A request failed.")
    return problem(500, phrase("call.unexpected"))


def _invalid(error: ValidationError) -> flask.Response:
    return problem(400 if error.errors()[0]["type"] == "json_invalid" else 422, first_fault(error))
