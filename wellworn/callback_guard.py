"""Answers malformed requests to Dash's own routes with a refusal, instead of a traceback."""

from typing import Any

import flask
from dash import Dash
from dash.exceptions import CallbackException, DependencyException

from components.service.http.bodies import parsed_body
from components.service.http.problems import problem


class _LimitedRequest(flask.Request):
    def get_json(self, *_: Any, **__: Any) -> Any:
        """Returns the parsed body, within the same limits as on our own routes."""
        return parsed_body() if self.is_json else self.on_json_loading_failed(None)


def guard_callbacks(app: Dash) -> None:
    """Limits the size of calls to the app's callbacks, and refuses those that Dash cannot read."""
    app.server.request_class = _LimitedRequest
    route = f"{app.config.routes_pathname_prefix}_dash-update-component"
    dispatch = app.server.view_functions[route]

    def dispatch_or_refuse() -> Any:
        try:
            return dispatch()
        except (CallbackException, AttributeError, LookupError, TypeError, ValueError):
            # Dash checks nothing, so a call of the wrong shape fails wherever it is first used.
            flask.abort(400, "That is no call to a callback of this page.")

    app.server.view_functions[route] = dispatch_or_refuse
    app.server.register_error_handler(
        DependencyException, lambda _: problem(404, "There is no such script.")
    )
