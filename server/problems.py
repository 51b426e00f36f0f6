"""Refusals as `application/problem+json` (RFC 9457)."""

from http import HTTPStatus

import flask
from pydantic import BaseModel, Field, ValidationError
from werkzeug.exceptions import HTTPException

from routing import RoutingError
from server.request import first_fault


class Problem(BaseModel):
    title: str
    status: int
    detail: str = Field(description="The cause, in a sentence that is fit to show.")


def problem(status: int, detail: str) -> flask.Response:
    body = Problem(title=HTTPStatus(status).phrase, status=status, detail=detail)
    return flask.Response(body.model_dump_json(), status, mimetype="application/problem+json")


def refuse_with_problems(routes: flask.Blueprint) -> None:
    routes.register_error_handler(RoutingError, lambda error: problem(422, str(error)))
    routes.register_error_handler(ValidationError, _invalid)
    routes.register_error_handler(
        HTTPException, lambda error: problem(error.code, error.description)
    )


def body_within(most_bytes: int) -> bytes:
    flask.request.max_content_length = most_bytes + 1
    if (flask.request.content_length or 0) > most_bytes or len(
        flask.request.get_data()
    ) > most_bytes:
        flask.abort(413, f"The request is over the limit of {most_bytes // 2**20} MB.")
    return flask.request.get_data()


def _invalid(error: ValidationError) -> flask.Response:
    return problem(400 if error.errors()[0]["type"] == "json_invalid" else 422, first_fault(error))
