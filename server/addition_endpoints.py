"""The private HTTP routes by which the page adds a city."""

import shutil
from pathlib import PureWindowsPath
from typing import Any
from urllib.parse import urlsplit

import flask
from pydantic import BaseModel, Field

from routing import RoutingError
from routing.network.cut import Box
from routing.network.download import find_place
from server import library
from server.additions import Addition
from server.settings import Settings, is_loopback

MOST_UPLOAD_BYTES = 300 * 2**20


class _Place(BaseModel):
    name: str = Field(min_length=1, max_length=200)


class _Download(_Place):
    box: Box


def addition_endpoints(settings: Settings, served: str) -> flask.Blueprint:
    routes = flask.Blueprint("additions", __name__)

    @routes.before_request
    def refuse_strangers() -> None:
        """Another site's page cannot send this header, nor come by a loopback name."""
        host = urlsplit(f"//{flask.request.host}").hostname or ""
        is_own = "X-Wellworn" in flask.request.headers and (settings.shared or is_loopback(host))
        if not (settings.adds_cities and is_own):
            flask.abort(403, "Adding cities from the page is off on this server.")

    @routes.post("/places")
    def places() -> list[dict[str, Any]]:
        wanted = _Place.model_validate_json(flask.request.data)
        return [match._asdict() for match in find_place(wanted.name)]

    @routes.post("/downloads")
    def download() -> dict[str, str]:
        wanted, addition = _Download.model_validate_json(flask.request.data), Addition.new()
        addition.start(
            lambda progress: library.add_download(wanted.box, wanted.name, progress, served)
        )
        return {"addition": addition.name}

    @routes.post("/uploads")
    def upload() -> dict[str, str]:
        if (flask.request.content_length or 0) > MOST_UPLOAD_BYTES:
            raise RoutingError(f"An upload may be {MOST_UPLOAD_BYTES // 2**20} MB at most.")
        flask.request.max_content_length = MOST_UPLOAD_BYTES
        name = PureWindowsPath(flask.request.args.get("name", "")).name[-60:]
        if not name.strip(".") or not name.isprintable():
            raise RoutingError("The file needs a name.")
        addition = Addition.new()
        with (path := addition.inbox / name).open("wb") as file:
            shutil.copyfileobj(flask.request.stream, file)
        addition.start(lambda progress: library.add_file(path, None, None, progress, served))
        return {"addition": addition.name}

    @routes.route("/additions/<string(length=24):name>", methods=["GET", "DELETE"])
    def addition(name: str) -> dict[str, Any]:
        if not name.isalnum():
            flask.abort(404)
        if flask.request.method == "DELETE":
            Addition(name).cancel()
        return Addition(name).state()

    return routes
