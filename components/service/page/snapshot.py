"""Gathers all that a saved page shows: its routes, and the map and the lit streets round them."""

import math
import zlib
from collections.abc import Sequence
from itertools import product
from typing import Any

import numpy as np
import orjson
import shapely

from components.service.cities.basemap import Basemap
from components.service.cities.mercator import to_pixels
from components.service.cities.tiles import SIZE, Tile, base_tile
from components.service.page.answers import front_answer, with_drawable_front
from components.service.page.drawing import drawn_routes, lit_streets
from routing import Plan, Route
from routing.checkpoints import checkpoint
from routing.network import sphere
from routing.preference.operations import Marks
from routing.preference.stretches import Stretches

_MOST_BYTES = 1_500_000  # of compressed tiles
_MOST_TILES, _DEEPEST = 160, 17
_ROOM, _LEAST_ROOM = 0.3, 400  # round the routes: as a share of their extent, and in metres

Box = tuple[float, float, float, float]


def snapshot(found: Plan | Sequence[Route], basemap: Basemap, marks: Marks) -> dict[str, Any]:
    """Returns a plan or some loops as assets/js/saved/main.js takes them."""
    routes = found.known_routes() if isinstance(found, Plan) else found
    west, south, east, north = box = _box_round(routes)
    streets = routes[0].trip.network.mapped_streets("A picture")
    far = np.setdiff1d(np.arange(len(streets)), streets.in_box(*box))
    unlit = Stretches.on_sides(np.append(2 * far, 2 * far + 1))
    preferred = marks.preferred | unlit if marks.prefers_rest else marks.preferred - unlit
    shares = marks.shares and marks.shares.without(unlit)
    near = Marks(preferred, marks.avoided - unlit, marks.prefers_rest, shares)
    lit = lit_streets(streets, near, None)
    lines = [part.geometry.coords for part in routes[0].parts]
    request: dict[str, Any] = {
        "source": lines[0][0],
        "via": [each[-1] for each in lines[:-1]],
        "target": lines[-1][-1],
    }
    if isinstance(found, Plan):
        answer, detour = front_answer(with_drawable_front(found)), found.accepted_detour
        request |= (
            {"detour": float(detour.extra_ms / 1000)}
            if detour.extra_ms
            else {"epsilon": float(detour.share)}
        )
    else:
        answer, request = {"loops": drawn_routes(found)}, request | {"asks": "loops", "epsilon": 0}
    return {
        "request": request,
        "answer": answer | {"lit": lit},
        "prefersAny": bool(marks.preferred) or routes[0].trip.preference.shares is not None,
        "bounds": [[south, west], [north, east]],
        "credit": routes[0].trip.network.attribution,
        "tiles": _tiles(basemap, box),
    }


def _box_round(routes: Sequence[Route]) -> Box:
    """Returns a box with room round some routes, whose sides differ by a factor of 1.4 at most."""
    some = [*routes[:: len(routes) // 50 + 1], routes[-1]]
    low, high = shapely.total_bounds([route.geometry for route in some]).reshape(2, 2)
    scale = sphere.metres_per_degree(low[1])
    across, up = (high - low) * scale * (1 + 2 * _ROOM) + 2 * _LEAST_ROOM
    half = np.array([max(across, 1.4 * up), max(up, across / 1.4)]) / 2 / scale
    west, south, east, north = ((low + high) / 2 + np.array([-half, half])).ravel()
    return float(west), max(float(south), -85), float(east), min(float(north), 85)


def _tiles(basemap: Basemap, box: Box) -> dict[str, Any]:
    """Returns the tiles of each zoom, from afar to as near as there is room for."""
    corners = np.array([[box[0], box[3]], [box[2], box[1]]])
    widest = math.floor(math.log2(64 / np.ptp(to_pixels(corners, 0), axis=0).max()))
    tiles, size = dict[str, Any](), 0
    for zoom in range(min(max(widest, 0), _DEEPEST), _DEEPEST + 1):
        (left, top), (right, bottom) = (to_pixels(corners, zoom) // SIZE).astype(int).tolist()
        if tiles and len(tiles) + (right - left + 1) * (bottom - top + 1) > _MOST_TILES:
            break
        level = {}
        for x, y in product(range(left, right + 1), range(top, bottom + 1)):
            checkpoint()
            level[f"{zoom}/{x}/{y}"] = tile = base_tile(basemap, Tile(zoom, x, y, box))
            size += len(zlib.compress(orjson.dumps(tile), 1))
            if tiles and size > _MOST_BYTES:
                return tiles
        tiles |= level
    return tiles
