"""Finds a worked example for any map: a trip and two strokes whose three routes clearly differ."""

from contextlib import suppress
from itertools import combinations
from pathlib import Path

import numpy as np
import shapely
from scipy.ndimage import uniform_filter
from shapely.ops import substring

from components.service.cities.city import City
from routing import Plan, Route, RoutingError
from routing.arrays import Floats
from routing.budget import DEFAULT_EPSILON
from routing.network import sphere
from routing.network.sides import is_backward, street_of
from routing.network.streets import Streets
from routing.plans.request import Request
from routing.preference.operations import Action, Stroke
from routing.search.front import FrontSearch
from routing.trip import Trip

LAYER = "The example"  # assets/js/layers.js knows it by this name

# Raise this with any change to the examples, so that stored ones are found anew. A study's task may
# open on one, so raise SCREENS_VERSION in wellworn/study/edition.py too.
_VERSION = 2
_EFFORT = 3e11  # tries × arcs², so that a large map is not held up by its example
_TRIP_METRES = 3200
_CELL_METRES = 500
# Of each way round: the part that is painted, and its greatest T beside the shortest route's.
_WAYS_ROUND = (((0.3, 0.7), 1.6), ((0.1, 0.9), 2))
_BRUSH = 0.03  # its radius, as a share of the distance between the ends
_LEAST_GAIN = 1.5  # seconds of U that the MPNSP should save for each second that it adds
_WIDE = 1.6  # times as wide as high
_RICH_FRONT = 6  # routes


def worked_example(city: City) -> Request:
    """Returns a city's example request, which is always the same for the same map.

    Where no two ways round exist, it is a plain trip. The demo city's is shipped, so that a first
    start can show it before the searches are compiled.
    """
    if city.example:
        return city.example
    if city.is_demo:
        return _stored(Path(__file__).with_name("demo-example.json"), city)
    saved = city.file.folder / f"example-{_VERSION}-{city.file.variant}.json"
    with suppress(OSError, ValueError):
        return _stored(saved, city)
    example = best_example(city)
    with suppress(OSError):
        saved.write_text(example.model_dump_json(), encoding="utf-8")
    return example


def _stored(path: Path, city: City) -> Request:
    return Request.model_validate_json(path.read_bytes()).model_copy(update={"city": city.name})


def best_example(city: City) -> Request:
    """Searches for a city's example, which takes a few seconds."""
    _, nothing = city.paintings(city.profiles[0]).paint([])
    streets = nothing.network.mapped_streets("An example")
    centre = _densest_point(streets)
    reach = float(np.median(sphere.distance(streets.points, centre)))
    metres = min(_TRIP_METRES, 2 * max(reach, 10))
    random = np.random.default_rng(0)

    # Along one street there is always a route.
    arc = nothing.network.arcs.side[0]
    ends = streets.lines(np.array([street_of(arc)])).points[
        [-1, 0] if is_backward(arc) else [0, -1]
    ]
    best, best_score = _request(city, ends, []), -1.0
    for _ in range(int(np.clip(_EFFORT / len(nothing.network.arcs.time) ** 2, 12, 48))):
        with suppress(RoutingError):
            request = _candidate(city, centre, metres, random)
            if request and (score := _merit(request, city.plan(request))) > best_score:
                best, best_score = request, score
    return best


def _densest_point(streets: Streets) -> Floats:
    points = streets.points[streets.offsets[:-1]]
    low, high = np.quantile(points, [0.02, 0.98], axis=0)
    cells = (high - low) * sphere.metres_per_degree(low[1]) // _CELL_METRES
    bins = np.clip(cells, 1, 500).astype(int).tolist()
    counts, (lons, lats) = np.histogramdd(points, bins, list(zip(low, high, strict=True)))
    x, y = np.unravel_index(uniform_filter(counts, 5, mode="constant").argmax(), counts.shape)
    return np.array([lons[x : x + 2].mean(), lats[y : y + 2].mean()])


def _candidate(
    city: City, centre: Floats, metres: float, random: np.random.Generator
) -> Request | None:
    """Returns a random trip, on which two ways round the shortest route are painted.

    Each is the shortest route that is left once the middle of those before it is closed, so it is
    a way that a driver would take, with no spur and no zigzag. If one is too slow, it returns None.
    """
    scale = metres / sphere.metres_per_degree(centre[1])
    angle = random.uniform(-0.5, 0.5)  # roughly west to east, as a screen is wide
    ahead = np.array([np.cos(angle), np.sin(angle)]) * scale
    middle = centre + random.uniform(-0.35, 0.35, 2) * scale
    shortest = way = _shortest(city, np.array([middle - ahead / 2, middle + ahead / 2]), [])
    ends = shapely.get_coordinates(shortest.geometry)[[0, -1]]

    def stroke(action: Action, route: Route, part: tuple[float, float], radius: float) -> Stroke:
        line = substring(route.geometry, *part, normalized=True).simplify(scale[1] / 300)
        points = shapely.get_coordinates(line).round(5).tolist()
        return Stroke(action=action, layer=LAYER, points=points, radius=max(round(radius), 1))

    closed, painted = [], []
    for part, most in _WAYS_ROUND:
        closed.append(stroke("avoid", way, (0.35, 0.65), metres * random.uniform(0.04, 0.14)))
        way = _shortest(city, ends, closed)
        if way.total > most * shortest.total:
            return None
        painted.append(stroke("add", way, part, metres * _BRUSH))
    return _request(city, ends, painted)


def _shortest(city: City, ends: Floats, strokes: list[Stroke]) -> Route:
    preference = city.preference(_request(city, ends, strokes))
    return FrontSearch(Trip.between(preference, *shapely.points(ends))).shortest()


def _request(city: City, ends: Floats, strokes: list[Stroke]) -> Request:
    source, target = ends.round(6).tolist()
    return Request(
        city=city.name,
        profile=city.profiles[0],
        source=source,
        target=target,
        epsilon=DEFAULT_EPSILON,
        operations=list(strokes),
    )


def _merit(request: Request, plan: Plan) -> float:
    """Scores how well a plan shows the idea: three distinct routes, and a detour that is worth it.

    The score is the routes' least difference: on the map, in T or in U. A front with more points
    counts for more. Routes that wind or suit no wide screen, and paint that no route uses, count
    for less.
    """
    shortest, mpnsp, mpup = plan.shortest, plan.mpnsp, plan.mpup
    if not 0 < mpup.total <= 2 * shortest.total or plan.remarks():
        return 0
    gaps = []
    for faster, slower in combinations((shortest, mpnsp, mpup), 2):
        beside = faster.geometry.buffer(faster.geometry.length / 50)
        gaps.append((slower.geometry - beside).length / slower.geometry.length / 4)
        gaps.append((slower.total - faster.total) / shortest.total)
        gaps.append((faster.unpreferred - slower.unpreferred) / shortest.total)
    strokes = [each.points for each in request.operations if isinstance(each, Stroke)]
    paint = shapely.MultiLineString(strokes)
    near_routes = (mpnsp.geometry | mpup.geometry).buffer(shortest.geometry.length / 50)
    used = (paint & near_routes).length / paint.length
    winding = 1 + _turning(mpnsp) ** 2 * _turning(mpup)
    merit = float(min(gaps) * used**2) * min(len(plan.front), _RICH_FRONT) / winding
    merit *= min(_aspect(shortest.geometry | near_routes) / _WIDE, 1)
    saved, added = shortest.unpreferred - mpnsp.unpreferred, mpnsp.total - shortest.total
    return merit if saved >= _LEAST_GAIN * added else merit / 1000


def _aspect(shape: shapely.Geometry) -> float:
    """Returns the ratio of a shape's width to its height, on a map."""
    west, south, east, north = shapely.bounds(shape)
    width, height = np.array([east - west, north - south]) * sphere.metres_per_degree(south)
    return float(width / height)


def _turning(route: Route) -> float:
    """Returns by how many radians a route turns in all, as seen on a map of the whole trip."""
    points = shapely.get_coordinates(route.geometry)
    line = shapely.LineString(points * sphere.metres_per_degree(points[0, 1]))
    east, north = np.diff(shapely.get_coordinates(line.simplify(line.length / 100)), axis=0).T
    return float(np.abs(np.diff(np.unwrap(np.arctan2(north, east)))).sum())
