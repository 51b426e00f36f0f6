"""Keeps other sites' pages from using this server, and strange scripts out of its own pages."""

import base64
import hashlib
from collections.abc import Iterable
from urllib.parse import urlsplit

import flask

from components.service.settings import Settings, is_loopback, tiles_origin

_PROXY_HEADERS = ("Forwarded", "Via", "X-Forwarded-For", "X-Forwarded-Host", "X-Real-IP")


def require_own_page(settings: Settings) -> None:
    """Refuses a request unless our own page sent it. Use it where a route stores or downloads.

    Another site cannot send our header, unless it points its own name at this computer. So a server
    that is not shared also insists that the request comes straight from a page on a loopback name.
    """
    if "X-Wellworn" not in flask.request.headers:
        flask.abort(403, "Only Wellworn's own page may ask for this.")
    if not settings.shared and not _is_from_own_computer(flask.request):
        flask.abort(
            403,
            "This server does that only for its own computer. "
            "Behind a proxy, start it with --public-url.",
        )


def _is_from_own_computer(request: flask.Request) -> bool:
    """Returns whether a browser on this computer sent a request, with no proxy in between.

    A proxy may rewrite `Host` to a loopback name. It then shows itself by a header of its own or,
    as nginx does by default, by speaking HTTP/1.0. A browser always names the origin of a POST.
    """
    is_old_http = request.environ.get("SERVER_PROTOCOL") in ("HTTP/1", "HTTP/1.0")
    if is_old_http or any(name in request.headers for name in _PROXY_HEADERS):
        return False
    return _names_loopback(request.host_url) and _names_loopback(request.origin or "")


def _names_loopback(address: str) -> bool:
    try:
        return is_loopback(urlsplit(address).hostname or "")
    except ValueError:
        return False


def script_hash(script: str) -> str:
    """Returns the source by which a Content-Security-Policy allows an inline script."""
    return f"'sha256-{base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()}'"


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
