"""Refuses malformed callback requests, which Dash would meet with a traceback."""

from typing import Any

import flask
from dash import Dash
from dash.exceptions import DependencyException
from pydantic import BaseModel, ConfigDict

from components.service.http.bodies import parsed_body
from components.service.http.problems import problem


class _Property(BaseModel):
    model_config = ConfigDict(extra="forbid")

    id: str
    property: str


class _Input(_Property):
    value: Any = None


class _Call(BaseModel):
    model_config = ConfigDict(extra="forbid")

    output: str
    outputs: _Property | list[_Property]
    inputs: list[_Input]
    state: list[_Input] = []
    changedPropIds: list[str] = []
    parsedChangedPropsIds: list[str] = []

    def matches(self, registered: dict[str, Any]) -> bool:
        """Returns whether it has the outputs, inputs and state of a callback on the server."""
        if "callback" not in registered:
            return False
        outputs = registered["output"]
        wanted = (
            [each.to_dict() for each in outputs] if isinstance(outputs, list) else outputs.to_dict()
        )
        without_values = {part: {"__all__": {"value"}} for part in ("inputs", "state")}
        sent = self.model_dump(include={"outputs", "inputs", "state"}, exclude=without_values)
        return sent == {"outputs": wanted} | {part: registered[part] for part in without_values}


class _CheckedRequest(flask.Request):
    def get_json(self, *_: Any, **__: Any) -> Any:
        """Returns the parsed body, so that Dash gets the very document that was checked."""
        return parsed_body() if self.is_json else self.on_json_loading_failed(None)


def guard_callbacks(app: Dash) -> None:
    app.server.request_class = _CheckedRequest
    route = f"{app.config.routes_pathname_prefix}_dash-update-component"

    @app.server.before_request
    def check_call() -> None:
        if flask.request.endpoint != route:
            return
        call = _Call.model_validate(parsed_body())
        if not call.matches(app.callback_map.get(call.output, {})):
            flask.abort(404, "There is no such callback.")

    app.server.register_error_handler(
        DependencyException, lambda _: problem(404, "There is no such script.")
    )
