"""The HTTP routes that are not a page. /healthz and /api are public; the page alone uses /page."""

from functools import lru_cache
from typing import Any

import flask
import numpy as np
import orjson
from pydantic import TypeAdapter

from routing.network import sphere
from routing.network.profiles import profile_named
from routing.preference.named_streets import street_at
from routing.preference.operations import LonLat, StreetLines
from routing.preference.presets import offered_presets
from server import tiles
from server.addition_endpoints import MOST_UPLOAD_BYTES, addition_endpoints
from server.answers import asked_plan, steps_of
from server.api import api_endpoints
from server.cities import Cities
from server.example import worked_example
from server.file_endpoints import file_endpoints, most_import_bytes, question
from server.paintings import Forgotten
from server.problems import refuse_with_problems
from server.settings import Settings
from server.teaching.endpoints import teaching_endpoints
from server.teaching.lessons import Lesson

_TEXT_AND_PLACE = TypeAdapter(tuple[str, LonLat])


def add_endpoints(
    server: flask.Flask, cities: Cities, settings: Settings, lessons: dict[str, Lesson]
) -> None:
    """Call it once the first city is warm: from then on `/healthz` says yes."""
    prefix, page = settings.prefix, _page_endpoints(cities, settings)
    page.register_blueprint(addition_endpoints(settings, cities.first.name))
    page.register_blueprint(teaching_endpoints(cities, lessons))
    page.register_blueprint(file_endpoints(cities, settings))
    server.register_blueprint(api_endpoints(cities, prefix), url_prefix=f"{prefix}/api/v1")
    server.register_blueprint(page, url_prefix=f"{prefix}/page")

    def healthz() -> flask.Response:
        return flask.Response("ok\n", mimetype="text/plain", headers={"Cache-Control": "no-store"})

    for path in {"/healthz", f"{prefix}/healthz"}:
        server.add_url_rule(path, view_func=healthz)
    if prefix:
        server.add_url_rule("/", "front_door", lambda: flask.redirect(f"{prefix}/"))


def _page_endpoints(cities: Cities, settings: Settings) -> flask.Blueprint:
    page = flask.Blueprint("page", __name__)
    refuse_with_problems(page)
    page.register_error_handler(Forgotten, lambda _: {"resend": True})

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
            "example": worked_example(city).for_page(),
            "credit": city.paintings(city.profiles[0]).network.attribution,
            "mostBytes": most_import_bytes(settings),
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
        text, near = _TEXT_AND_PLACE.validate_json(flask.request.data)
        return cities.named(name).street_search.find(text[:100], np.array(near))

    @page.post("/cities/<name>/<profile>/street")
    def street(name: str, profile: str) -> dict[str, Any]:
        """The street at a place: the one with the name, if one is given."""
        wanted, (lon, lat) = _TEXT_AND_PLACE.validate_json(flask.request.data)
        city, place = cities.named(name), np.array([sphere.wrap_longitude(lon), lat])
        network = city.paintings(profile_named(profile).name).network
        streets = city.scenery if wanted else network.mapped_streets("A street")
        title, pieces = street_at(streets, place, wanted or None)
        operation = StreetLines(action="add", **streets.lines(pieces).packed())
        return {"title": title[:150], "operation": operation.model_dump(exclude_none=True)}

    @page.get("/cities/<name>/<profile>/presets")
    def presets(name: str, profile: str) -> list[Any]:
        network = cities.named(name).paintings(profile_named(profile).name).network
        return list(offered_presets(network).items())

    @page.post("/directions")
    def directions() -> list[dict[str, Any]]:
        return steps_of(asked_plan(cities.named, question(cities)))

    return page
