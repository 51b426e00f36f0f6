"""Lets the app work behind a proxy, whether that keeps the prefix of each path or strips it."""

import re
from collections.abc import Iterable
from wsgiref.types import StartResponse, WSGIEnvironment

import flask
from werkzeug.exceptions import HTTPException


def restore_prefix(server: flask.Flask, prefix: str) -> None:
    """Puts the prefix back before each path that lacks it. Call it once all routes are added.

    Nothing is redirected: behind a proxy, the server does not know what the browser asked for.
    """
    app, routes = server.wsgi_app, server.url_map.bind("")
    any_page = f"{prefix}/<path:path>"  # Dash's endpoint for whatever has no route of its own

    def has_own_route(path: str, method: str) -> bool:
        try:
            return routes.match(path, method)[0] != any_page
        except HTTPException:
            return False

    def full_path(path: str, method: str) -> str:
        if path == prefix:
            return f"{prefix}/"
        restored = prefix + path
        if not path.startswith(f"{prefix}/"):
            return restored
        # With a prefix such as /study, a stripped path can begin with the prefix too.
        is_stripped = not has_own_route(path, method) and has_own_route(restored, method)
        return restored if is_stripped else path

    def prefixed_app(environ: WSGIEnvironment, start: StartResponse) -> Iterable[bytes]:
        # A proxy that replaces /wellworn by / leaves two slashes, and so does a careless link.
        path = re.sub("/+", "/", "/" + environ["PATH_INFO"])
        environ["PATH_INFO"] = full_path(path, environ["REQUEST_METHOD"])
        return app(environ, start)

    server.wsgi_app = prefixed_app  # type: ignore[method-assign, assignment]
