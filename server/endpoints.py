"""The HTTP routes that are not a page."""

from functools import lru_cache

import flask
import orjson

from server import tiles
from server.city import City


def add_endpoints(server: flask.Flask, city: City, prefix: str) -> None:
    """Call it once the city is warm: from then on `/healthz` says yes."""

    @lru_cache(maxsize=512)
    def tile_json(zoom: int, x: int, y: int) -> bytes:
        return orjson.dumps(tiles.tile(city.scenery, zoom, x, y))

    @server.get(f"{prefix}/tiles/<int:zoom>/<int:x>/<int:y>.json")
    def tile(zoom: int, x: int, y: int) -> flask.Response:
        if zoom > tiles.MAX_ZOOM or max(x, y) >= 2**zoom:
            flask.abort(404)
        # The page names the map's hash in the query, so another map never gets these tiles.
        headers = {"Cache-Control": "max-age=3600"}
        return flask.Response(tile_json(zoom, x, y), mimetype="application/json", headers=headers)

    def healthz() -> flask.Response:
        return flask.Response("ok\n", mimetype="text/plain", headers={"Cache-Control": "no-store"})

    for path in {"/healthz", f"{prefix}/healthz"}:
        server.add_url_rule(path, view_func=healthz)
    if prefix:
        server.add_url_rule("/", "front_door", lambda: flask.redirect(f"{prefix}/"))
