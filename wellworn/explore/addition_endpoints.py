"""Serves the private HTTP routes by which the page adds a city."""

import shutil
from pathlib import Path, PureWindowsPath
from typing import Any

import flask
from pydantic import BaseModel, Field

from components.service.cities import adding
from components.service.http.bodies import body
from components.service.http.guards import require_own_page
from components.service.http.job_replies import reply_in_lines
from components.service.http.jobs import NEW_CITIES, Job, report_progress
from components.service.page.uploads import job_on_uploads
from components.service.settings import MOST_UPLOAD_BYTES, Settings
from routing import RoutingError
from routing.drafts import new_draft
from routing.maps.elevation.rasters import is_raster_name
from routing.maps.library import CitySource, library_folder, prepared
from routing.maps.osm.cut import Box
from routing.maps.osm.download import find_place
from routing.reading.members import File

_MOST_UPLOADED_FILES = 20


class _Place(BaseModel):
    name: str = Field(min_length=1, max_length=200)


class _Download(_Place):
    box: Box


def addition_endpoints(settings: Settings, served: str) -> flask.Blueprint:
    """Returns the routes that add a city. `served` is the name of the server's own."""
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
    def download() -> flask.Response:
        wanted = _Download.model_validate_json(body())

        def work() -> dict[str, str]:
            return _reply(
                adding.add_download(wanted.box, wanted.name, report_progress, served, timing=timing)
            )

        return reply_in_lines(Job(work, NEW_CITIES))

    @routes.post("/uploads")
    def upload() -> flask.Response:
        return job_on_uploads(add_files, MOST_UPLOAD_BYTES, NEW_CITIES)

    def add_files(files: list[File]) -> dict[str, str]:
        """Adds a map with its elevation, or elevation alone to the city that `?city=` names."""
        with new_draft(library_folder()) as folder:
            paths = _saved(files, Path(folder))
            rasters = [path for path in paths if is_raster_name(path.name)]
            maps = [path for path in paths if path not in rasters]
            if len(maps) > 1:
                raise RoutingError(
                    f"Choose one map, with any .hgt or GeoTIFF files of its elevation. "
                    f"{maps[0].name} and {maps[1].name} are not named as those."
                )
            if not maps:
                city = _city_for_elevation(rasters[0], served)
                return _reply(adding.set_elevation(city, rasters, report_progress, timing))
            source, elevation = CitySource.of(maps[0]), rasters or None
            return _reply(
                adding.add_file(source, None, None, report_progress, served, elevation, timing)
            )

    return routes


def _reply(added: adding.Added) -> dict[str, str]:
    return {"city": added.source.name, "remark": " ".join(added.remarks)}


def _saved(files: list[File], folder: Path) -> list[Path]:
    """Saves uploaded files in a folder under their own names, and returns their paths."""
    names = [PureWindowsPath(each.name).name[-60:] for each in files]
    if not all(name.strip(".") and name.isprintable() for name in names):
        raise RoutingError("The file needs a name.")
    if len(set(names)) < len(names):
        raise RoutingError("The files need different names.")
    if len(names) > _MOST_UPLOADED_FILES:
        raise RoutingError(f"An upload may be {_MOST_UPLOADED_FILES} files at most.")
    for name, file in zip(names, files, strict=True):
        with file.open() as uploaded, (folder / name).open("wb") as copy:
            shutil.copyfileobj(uploaded, copy)
    return [folder / name for name in names]


def _city_for_elevation(raster: Path, served: str) -> CitySource:
    """Returns the prepared city that the request names, or refuses to change its elevation."""
    name = flask.request.args.get("city", "")
    if name not in prepared():
        raise RoutingError(f"{raster.name} would be elevation. Choose it together with its map.")
    if name == served:
        raise RoutingError(
            "This server keeps the city that it was started with as it is. Run wellworn prepare "
            f"{name} --elevation FILE, and start it again."
        )
    return prepared()[name]
