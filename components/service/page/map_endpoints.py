"""Serves the private HTTP routes that describe a map: cities, tiles, streets and presets."""

from typing import Annotated, Any

import flask
import numpy as np
import orjson
from pydantic import BaseModel, Field, TypeAdapter

from components.service.cities import tiles
from components.service.cities.example import worked_example
from components.service.cities.offered import Cities
from components.service.http.bodies import body
from components.service.http.job_replies import as_job
from components.service.page.file_endpoints import most_import_bytes
from components.service.settings import MOST_UPLOAD_BYTES, Settings
from routing.maps.places.search import MOST_LETTERS
from routing.network import sphere
from routing.network.profiles import profile_named
from routing.plans.request import MOST_STOPS
from routing.preference.named_streets import street_at
from routing.preference.operations import LonLat, StreetLines
from routing.preference.presets import offered_presets

_TEXT_AND_PLACE = TypeAdapter(tuple[str, LonLat])
_ENDS = TypeAdapter(Annotated[list[LonLat], Field(max_length=MOST_STOPS + 2)])


class _Search(BaseModel):
    text: str = Field(max_length=MOST_LETTERS)
    near: LonLat
    only_streets: bool = False


def tile_at(zoom: int, x: int, y: int) -> tiles.Tile:
    """Returns a tile, or answers 404 if the world has no such tile."""
    if zoom > tiles.MAX_ZOOM or max(x, y) >= 2**zoom:
        flask.abort(404)
    return tiles.Tile(zoom, x, y)


def map_endpoints(cities: Cities, settings: Settings) -> flask.Blueprint:
    """Returns the routes that need only a map, and no plan."""
    page = flask.Blueprint("map", __name__)

    @page.get("/cities")
    def listing() -> dict[str, Any]:
        sources = sorted(cities.sources().values(), key=lambda source: source.title)
        known = [{"name": source.name, "title": source.title} for source in sources]
        return {"cities": known, "adds": settings.adds_cities, "mostBytes": MOST_UPLOAD_BYTES}

    @page.get("/city")
    def facts() -> dict[str, Any]:
        city = cities.named(flask.request.args.get("name") or cities.first.name)
        network = city.paintings(city.profiles[0]).network
        west, south, east, north = city.basemap_roads.bounds
        return {
            "name": city.name,
            "title": city.title,
            "serversOwn": cities.first.name,
            "isDemo": city.is_demo,
            "hasAddresses": bool(city.places.index.is_kind("address").any()),
            "profiles": city.profiles,
            "bounds": [[south, west], [north, east]],
            "version": city.version,  # so that a browser keeps no other map's tiles
            "example": worked_example(city).for_page(),
            "credit": network.attribution,
            "timing": city.timing,
            "hasOwnTimes": network.moving is None,  # for cars, as DIMACS and GraphML may give them
            "hasElevation": city.has_elevation,
            "remarks": city.remarks() if city.has_elevation else [],
            "mostBytes": most_import_bytes(settings),
        }

    @page.get("/cities/<name>/tiles/<int:zoom>/<int:x>/<int:y>.json")
    @as_job
    def tile(name: str, zoom: int, x: int, y: int) -> flask.Response:
        headers = {"Cache-Control": "max-age=3600", "Content-Type": "application/json"}
        content = orjson.dumps(tiles.base_tile(cities.named(name).basemap, tile_at(zoom, x, y)))
        return flask.Response(content, headers=headers)

    @page.post("/cities/<name>/places")  # not a GET: what is typed should reach no proxy's log
    @as_job
    def places(name: str) -> list[dict[str, Any]]:
        asked = _Search.model_validate_json(body())
        near = np.array(asked.near)
        found = cities.named(name).places.find(asked.text, near, only_streets=asked.only_streets)
        metres = sphere.distance(np.array([each.point for each in found]).reshape(-1, 2), near)
        return [
            each._asdict() | {"metres": round(m)} for each, m in zip(found, metres, strict=True)
        ]

    @page.post("/cities/<name>/names")
    @as_job
    def names(name: str) -> list[str]:
        """Returns what to call each of a trip's ends and stops, or "" where nothing is near."""
        return [
            cities.named(name).places.name_at(np.array(end)) for end in _ENDS.validate_json(body())
        ]

    @page.post("/cities/<name>/<profile>/street")
    @as_job
    def street(name: str, profile: str) -> dict[str, Any]:
        """Returns the street at a place: the one with the name, if a name is given."""
        wanted, (lon, lat) = _TEXT_AND_PLACE.validate_json(body())
        city, place = cities.named(name), np.array([sphere.wrap_longitude(lon), lat])
        network = city.paintings(profile_named(profile).name).network
        streets = city.basemap_roads if wanted else network.mapped_streets("A street")
        title, pieces = street_at(streets, place, wanted or None)
        operation = StreetLines(action="add", **streets.lines(pieces).packed())
        return {"title": title[:150], "operation": operation.model_dump(exclude_none=True)}

    @page.get("/cities/<name>/<profile>/presets")
    @as_job
    def presets(name: str, profile: str) -> list[Any]:
        network = cities.named(name).paintings(profile_named(profile).name).network
        return list(offered_presets(network).items())

    return page
