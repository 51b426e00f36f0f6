"""Keeps other sites' pages from using this server, and strange scripts out of its own pages."""

from collections.abc import Iterable
from urllib.parse import urlsplit

import flask

from components.service.settings import Settings, is_loopback, tiles_origin


def require_own_page(settings: Settings) -> None:
    """Refuses a request unless our own page sent it. Use it where a route stores or downloads.

    Another site cannot send our header, unless it points its own name at this computer. So a server
    that is not shared also wants to be called by a loopback name.
    """
    request = flask.request
    if "X-Wellworn" not in request.headers:
        flask.abort(403, "Only Wellworn's own page may ask for this.")
    addresses = f"//{request.host}", request.origin or "//localhost"
    if not settings.shared and not all(map(_names_loopback, addresses)):
        flask.abort(
            403,
            "This server does that only for its own computer. "
            "Behind a proxy, start it with --public-url.",
        )


def _names_loopback(address: str) -> bool:
    try:
        return is_loopback(urlsplit(address).hostname or "")
    except ValueError:
        return False


def add_security_headers(server: flask.Flask, settings: Settings, scripts: Iterable[str]) -> None:
    """Adds a Content-Security-Policy and other security headers to every response.

    `scripts` are the hashes of the page's inline scripts.
    """
    policy = [
        "default-src 'self'",
        " ".join(["script-src 'self'", *scripts]),
        "style-src 'self' 'unsafe-inline'",  # Plotly and Dash write their styles into the page
        f"img-src 'self' data: blob: {tiles_origin()}",
        "object-src 'none'",
        "base-uri 'self'",
        "form-action 'self'",
    ]
    if not settings.shared:  # a shared one may be framed by a course's page
        policy.append("frame-ancestors 'self'")
    headers = {
        "Content-Security-Policy": "; ".join(policy),
        "X-Content-Type-Options": "nosniff",
        "Referrer-Policy": "strict-origin",  # a study's address holds platform ids
    }

    @server.after_request
    def with_headers(response: flask.Response) -> flask.Response:
        response.headers.update(headers)
        return response
