"""Serves the private HTTP routes by which the page adds a city."""

import shutil
from pathlib import Path, PureWindowsPath
from typing import Any

import flask
from pydantic import BaseModel, Field
from werkzeug.wsgi import LimitedStream

from components.service.cities import adding
from components.service.http.bodies import body
from components.service.http.guards import require_own_page
from components.service.settings import MOST_UPLOAD_BYTES, Settings
from routing import RoutingError
from routing.maps.elevation.rasters import is_raster_name
from routing.maps.library import CitySource, prepared
from routing.maps.osm.cut import Box
from routing.maps.osm.download import Progress, find_place
from wellworn.explore.additions import Addition

_MOST_UPLOADED_FILES = 20


class _Place(BaseModel):
    name: str = Field(min_length=1, max_length=200)


class _Download(_Place):
    box: Box


def addition_endpoints(settings: Settings, served: str) -> flask.Blueprint:
    routes = flask.Blueprint("additions", __name__)
    timing = settings.timing

    @routes.before_request
    def require_permission() -> None:
        require_own_page(settings)
        if not settings.adds_cities:
            flask.abort(403, "Adding cities from the page is off on this server.")

    @routes.post("/places")
    def places() -> list[dict[str, Any]]:
        wanted = _Place.model_validate_json(body())
        return [match._asdict() for match in find_place(wanted.name)]

    @routes.post("/downloads")
    def download() -> dict[str, str]:
        wanted, addition = _Download.model_validate_json(body()), Addition.new()
        addition.start(
            lambda progress: adding.add_download(
                wanted.box, wanted.name, progress, served, timing=timing
            )
        )
        return {"addition": addition.name}

    @routes.post("/uploads")
    def upload() -> dict[str, str]:
        """Starts adding an uploaded map, its elevation or both.

        Elevation alone is for the prepared city that the parameter `city` names.
        """
        if (flask.request.content_length or 0) > MOST_UPLOAD_BYTES:
            raise RoutingError(f"An upload may be {MOST_UPLOAD_BYTES // 2**20} MB at most.")
        flask.request.max_content_length = MOST_UPLOAD_BYTES
        addition = Addition.new()
        try:
            paths = _received(addition.inbox)
            rasters = [path for path in paths if is_raster_name(path.name)]
            maps = [path for path in paths if path not in rasters]
            if maps[1:]:
                raise RoutingError(
                    f"Choose one map, with any .hgt or GeoTIFF files of its elevation. "
                    f"{maps[0].name} and {maps[1].name} are not named as those."
                )
            city = None if maps else _city_for_elevation(rasters[0], served)
        except Exception:  # such as a full disk, which half a file would keep full
            shutil.rmtree(addition.folder, ignore_errors=True)
            raise

        def work(progress: Progress) -> adding.Added:
            if city:
                return adding.set_elevation(city, rasters, progress, timing)
            source = CitySource.of(maps[0])
            return adding.add_file(source, None, None, progress, served, rasters or None, timing)

        addition.start(work)
        return {"addition": addition.name}

    @routes.route("/additions/<string(length=24):name>", methods=["GET", "DELETE"])
    def addition(name: str) -> dict[str, Any]:
        if not name.isalnum():
            flask.abort(404)
        if flask.request.method == "DELETE":
            Addition(name).cancel()
        return Addition(name).state()

    return routes


def _received(inbox: Path) -> list[Path]:
    """Saves the uploaded files in `inbox`, and returns their paths.

    The body is the files in a row. Each has a `name`, and each but the last a `size`.
    """
    names = [PureWindowsPath(each).name[-60:] for each in flask.request.args.getlist("name")]
    sizes = flask.request.args.getlist("size", int)
    if not names or not all(name.strip(".") and name.isprintable() for name in names):
        raise RoutingError("The file needs a name.")
    if (
        len(set(names)) != len(sizes) + 1
        or len(names) != len(sizes) + 1
        or min(sizes, default=0) < 0
    ):
        raise RoutingError("The files need different names, and their sizes.")
    if len(names) > _MOST_UPLOADED_FILES:
        raise RoutingError(f"An upload may be {_MOST_UPLOADED_FILES} files at most.")
    for name, size in zip(names, [*sizes, None], strict=True):
        stream = flask.request.stream
        with (inbox / name).open("wb") as file:
            shutil.copyfileobj(stream if size is None else LimitedStream(stream, size), file)
    paths = [inbox / name for name in names]
    # A map that ends between two blocks looks whole, so only its length can tell.
    if sum(path.stat().st_size for path in paths) != flask.request.content_length:
        raise RoutingError("The upload broke off, or did not state its length. Nothing was added.")
    return paths


def _city_for_elevation(raster: Path, served: str) -> CitySource:
    name = flask.request.args.get("city", "")
    if name not in prepared():
        raise RoutingError(f"{raster.name} would be elevation. Choose it together with its map.")
    if name == served:
        raise RoutingError(
            "This server keeps the city that it was started with as it is. Run wellworn prepare "
            f"{name} --elevation FILE, and start it again."
        )
    return prepared()[name]
