"""The HTTP routes that are not a page. Only /healthz is public; the page alone uses `/page/`."""

from functools import lru_cache
from typing import Any

import flask
import numpy as np
import orjson
from pydantic import TypeAdapter, ValidationError
from werkzeug.exceptions import HTTPException

from routing import RoutingError
from routing.preference.operations import LonLat
from server import tiles
from server.addition_endpoints import MOST_UPLOAD_BYTES, addition_endpoints
from server.answers import steps_for
from server.cities import Cities
from server.example import worked_example
from server.request import Request, first_fault
from server.settings import Settings


def add_endpoints(server: flask.Flask, cities: Cities, settings: Settings) -> None:
    """Call it once the first city is warm: from then on `/healthz` says yes."""
    prefix, page = settings.prefix, _page_endpoints(cities, settings)
    page.register_blueprint(addition_endpoints(settings, cities.first.name))
    server.register_blueprint(page, url_prefix=f"{prefix}/page")

    def healthz() -> flask.Response:
        return flask.Response("ok\n", mimetype="text/plain", headers={"Cache-Control": "no-store"})

    for path in {"/healthz", f"{prefix}/healthz"}:
        server.add_url_rule(path, view_func=healthz)
    if prefix:
        server.add_url_rule("/", "front_door", lambda: flask.redirect(f"{prefix}/"))


def _page_endpoints(cities: Cities, settings: Settings) -> flask.Blueprint:
    page = flask.Blueprint("page", __name__)
    page.register_error_handler(RoutingError, lambda error: _problem(400, str(error)))
    page.register_error_handler(ValidationError, lambda error: _problem(400, first_fault(error)))
    page.register_error_handler(
        HTTPException, lambda error: _problem(error.code, error.description)
    )

    @page.get("/cities")
    def listing() -> dict[str, Any]:
        entries = sorted(cities.entries().values(), key=lambda entry: entry.title)
        known = [{"name": entry.name, "title": entry.title} for entry in entries]
        return {"cities": known, "adds": settings.adds_cities, "mostBytes": MOST_UPLOAD_BYTES}

    @page.get("/city")
    def facts() -> dict[str, Any]:
        city = cities.named(flask.request.args.get("name") or cities.first.name)
        west, south, east, north = city.scenery.bounds
        return {
            "name": city.name,
            "title": city.title,
            "profiles": city.profiles,
            "bounds": [[south, west], [north, east]],
            "version": city.file.folder.name,  # so that a browser keeps no other map's tiles
            "example": worked_example(city).model_dump(mode="json", exclude_none=True),
        }

    @lru_cache(maxsize=512)
    def tile_json(name: str, zoom: int, x: int, y: int) -> bytes:
        city = cities.named(name)
        return orjson.dumps(tiles.tile(city.scenery, city.backdrop, zoom, x, y))

    @page.get("/cities/<name>/tiles/<int:zoom>/<int:x>/<int:y>.json")
    def tile(name: str, zoom: int, x: int, y: int) -> flask.Response:
        if zoom > tiles.MAX_ZOOM or max(x, y) >= 2**zoom:
            flask.abort(404)
        headers = {"Cache-Control": "max-age=3600", "Content-Type": "application/json"}
        return flask.Response(tile_json(name, zoom, x, y), headers=headers)

    @page.post("/cities/<name>/streets")  # not a GET: what is typed should reach no proxy's log
    def streets(name: str) -> list[dict[str, Any]]:
        text, near = TypeAdapter(tuple[str, LonLat]).validate_json(flask.request.data)
        return cities.named(name).street_search.find(text[:100], np.array(near))

    @page.post("/directions")
    def directions() -> list[dict[str, Any]]:
        request = Request.model_validate_json(flask.request.data)
        return steps_for(cities.named(request.city), request)

    return page


def _problem(status: int, detail: str) -> tuple[bytes, int, dict[str, str]]:
    body = orjson.dumps({"status": status, "detail": detail})
    return body, status, {"Content-Type": "application/problem+json"}
