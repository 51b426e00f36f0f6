"""The private HTTP routes by which the page adds a city."""

import shutil
from pathlib import PureWindowsPath
from typing import Any

import flask
from pydantic import BaseModel, Field

from routing import RoutingError
from routing.network.cut import Box
from routing.network.download import find_place
from server.cities import adding
from server.page.additions import Addition
from server.settings import Settings
from server.traffic.bodies import body
from server.traffic.guards import require_own_page

MOST_UPLOAD_BYTES = 300 * 2**20


class _Place(BaseModel):
    name: str = Field(min_length=1, max_length=200)


class _Download(_Place):
    box: Box


def addition_endpoints(settings: Settings, served: str) -> flask.Blueprint:
    routes = flask.Blueprint("additions", __name__)

    @routes.before_request
    def refuse_strangers() -> None:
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
            lambda progress: adding.add_download(wanted.box, wanted.name, progress, served)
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
        try:
            with (path := addition.inbox / name).open("wb") as file:
                shutil.copyfileobj(flask.request.stream, file)
        except Exception:  # such as a full disk, which half a file would keep full
            shutil.rmtree(addition.folder, ignore_errors=True)
            raise
        addition.start(lambda progress: adding.add_file(path, None, None, progress, served))
        return {"addition": addition.name}

    @routes.route("/additions/<string(length=24):name>", methods=["GET", "DELETE"])
    def addition(name: str) -> dict[str, Any]:
        if not name.isalnum():
            flask.abort(404)
        if flask.request.method == "DELETE":
            Addition(name).cancel()
        return Addition(name).state()

    return routes
