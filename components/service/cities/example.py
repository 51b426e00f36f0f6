"""Finds a worked example for any map: a trip and two strokes whose three routes clearly differ."""

from contextlib import suppress
from itertools import combinations
from pathlib import Path

import numpy as np
import shapely
from scipy.ndimage import uniform_filter
from shapely.ops import substring

from components.service.cities.city import City
from routing import Preference, RoutingError
from routing.arrays import Floats
from routing.budget import DEFAULT_EPSILON
from routing.maps.library import DEMO_CITY
from routing.network import sphere
from routing.network.sides import is_backward, street_of
from routing.network.streets import Streets
from routing.plans.request import Request
from routing.preference.operations import Stroke
from routing.search.front import FrontSearch
from routing.trip import Trip

LAYER = "The example"  # assets/js/layers.js knows it by this name

_EFFORT = 1.5e11  # tries × arcs², so that a large map is not held up by its example
_TRIP_METRES = 3200
_CELL_METRES = 500
# Ways round: how far aside each runs, which part of it is painted, and the brush's radius.
_WAYS_ROUND = ((0.2, (0.3, 0.62), 0.07), (-0.3, (0.15, 0.85), 0.045))
_RICH_FRONT = 6  # routes


def worked_example(city: City) -> Request:
    """Returns a city's example request, which is always the same for the same map.

    Where no two ways round exist, it is a plain trip. The demo city's is shipped, so that a first
    start can show it before the searches are compiled.
    """
    if city.source.path == DEMO_CITY:
        return _stored(Path(__file__).with_name("demo-example.json"), city)
    saved = city.file.folder / f"example-{city.file.variant}.json"
    with suppress(OSError, ValueError):
        return _stored(saved, city)
    example = _best_example(city)
    with suppress(OSError):
        saved.write_text(example.model_dump_json(), encoding="utf-8")
    return example


def _stored(path: Path, city: City) -> Request:
    return Request.model_validate_json(path.read_bytes()).model_copy(update={"city": city.name})


def _best_example(city: City) -> Request:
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
    for _ in range(int(np.clip(_EFFORT / len(nothing.network.arcs.time) ** 2, 12, 160))):
        with suppress(RoutingError):
            request = _candidate(city, nothing, centre, metres, random)
            if (score := _clarity(city, request)) > best_score:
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
    city: City, nothing: Preference, centre: Floats, metres: float, random: np.random.Generator
) -> Request:
    scale = metres / sphere.metres_per_degree(centre[1])
    angle = random.uniform(-0.6, 0.6)  # roughly west to east, as a screen is wide
    ahead = np.array([np.cos(angle), np.sin(angle)]) * scale
    aside = np.array([-np.sin(angle), np.cos(angle)]) * scale * random.choice([-1, 1])
    middle = centre + random.uniform(-0.3, 0.3, 2) * scale
    source, target = shapely.points([middle - ahead / 2, middle + ahead / 2])
    strokes = []
    for offset, part, radius in _WAYS_ROUND:
        via = shapely.Point(middle + offset * aside)
        legs = [_shortest_line(nothing, *ends) for ends in ((source, via), (via, target))]
        way = shapely.LineString(shapely.get_coordinates(legs))
        line = substring(way, *part, normalized=True).simplify(scale[1] / 100)
        points = shapely.get_coordinates(line).round(5).tolist()
        strokes.append(
            Stroke(action="add", layer=LAYER, points=points, radius=max(round(metres * radius), 1))
        )
    ends = shapely.get_coordinates(_shortest_line(nothing, source, target))[[0, -1]]
    return _request(city, ends, strokes)


def _shortest_line(nothing: Preference, *ends: shapely.Point) -> shapely.LineString:
    return FrontSearch(Trip.between(nothing, *ends)).shortest().geometry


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


def _clarity(city: City, request: Request) -> float:
    """Scores how clearly a request's three routes differ.

    The score is their least difference: on the map, in T or in U. A front with more points counts
    for more.
    """
    plan = city.plan(request)
    if not 0 < plan.mpup.total <= 2 * plan.shortest.total or plan.remarks():
        return 0
    gaps = []
    for faster, slower in combinations((plan.shortest, plan.mpnsp, plan.mpup), 2):
        beside = faster.geometry.buffer(faster.geometry.length / 50)
        gaps.append((slower.geometry - beside).length / slower.geometry.length / 4)
        gaps.append((slower.total - faster.total) / plan.shortest.total)
        gaps.append((faster.unpreferred - slower.unpreferred) / plan.shortest.total)
    return float(min(gaps)) * min(len(plan.front), _RICH_FRONT)
