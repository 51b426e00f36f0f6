"""Builds a network from an OSMnx graph or a GraphML file. Neither has turn restrictions."""

import ast
import math
from collections.abc import Hashable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import product
from pathlib import Path
from typing import Any
from xml.etree.ElementTree import ParseError

import networkx as nx
import numpy as np
import pyproj
import shapely

from routing.arrays import Floats, frozen, offsets_of
from routing.errors import RoutingError
from routing.maps.elevation.rasters import ElevationModel
from routing.maps.from_ways import ATTRIBUTION, streets_of
from routing.maps.kept_tags import WAY_KEYS
from routing.maps.landmarks import with_landmarks
from routing.maps.osm.osm_file import refuse_if_huge
from routing.maps.rules.access import DIRECTIONS, Access, way_access
from routing.maps.rules.borders import countries_at, in_country
from routing.maps.rules.node_copies import without_through_traffic
from routing.maps.timing.delays import control_of
from routing.maps.timing.surroundings import Surroundings
from routing.maps.timing.timed import Untimed, timed
from routing.network import sphere
from routing.network.network import Arcs, Network, checked_edge
from routing.network.profiles import Profile, Timing
from routing.network.remarks import Remarks
from routing.network.roads import ROAD_CLASSES, Tags
from routing.network.streets import Lines
from routing.reading.wkt import shape_in_wkt

# OSMnx turns edges round without turning their tags, so those with a direction cannot be trusted.
_KEYS = {key for key in WAY_KEYS if not key.endswith((":forward", ":backward"))}
_KEYS -= {"maxspeed", "oneway", "incline", "conveying", "duration", "interval"}


def read_graphml(path: Path) -> Any:
    """Returns the graph in a GraphML file, with whole numbers as its node ids if they all are."""
    refuse_if_huge(path)
    try:
        graph = nx.read_graphml(path.absolute(), force_multigraph=True)
    except (ParseError, nx.NetworkXError, ValueError, TypeError, LookupError) as error:
        raise RoutingError(
            f"{path.name} is damaged, cut short or not GraphML ({error})."
        ) from error
    with suppress(ValueError):
        graph = nx.relabel_nodes(graph, {node: int(node) for node in graph})
    return graph


def build_from_graph(
    graph: Any,
    profile: Profile,
    timing: Timing,
    weight: str | None = None,
    file_name: str | None = None,
    elevation: Sequence[Path] = (),
) -> Network | None:
    """Returns a graph's network, or None where the profile may use no edge.

    A graph that was passed in Python is taken as it is. One that was read from `file_name` serves
    every profile: its own times are for driving, and walkers may go against its one-way edges.
    """
    if not isinstance(graph, nx.Graph):
        raise RoutingError(f"from_osmnx needs a NetworkX graph, not a {type(graph).__name__}.")
    source, to_lon_lat = file_name or "The graph", _projection(graph, file_name or "The graph")
    junction = {node: number for number, node in enumerate(graph)}
    places = to_lon_lat(
        np.array([_place(node, data, source) for node, data in graph.nodes(data=True)])
    )
    countries = countries_at(places)
    streets: dict[bytes, int] = {}
    lines: list[Floats] = []
    ways: list[int] = []
    rows, described, left_out, has_own_times = [], [], [], False
    for u, v, key, data in _edges(graph):
        tail, head = junction[u], junction[v]
        kinds = [in_country(tags, countries[tail]) for tags in _kinds(data)]
        (along, access), (against, access_back) = (_use(profile, kinds, d) for d in DIRECTIONS)
        line = _line(data, places[tail], places[head], to_lon_lat, source)
        metres = _number(data.get("length")) or sphere.distance(line[:-1], line[1:]).sum()
        if weight is not None and weight not in data:
            raise RoutingError(f"The edge from {u!r} to {v!r} has no attribute {weight!r}.")
        seconds = data.get(weight or "travel_time")
        if file_name:
            seconds = _number(seconds) if along and profile.name == "drive" else None
        if seconds is None and not along:
            left_out.append((u, v, key))
            continue
        has_own_times |= seconds is not None
        time = checked_edge((u, v, 3.6 * metres / along if seconds is None else seconds))[2]
        # The edge that goes back along the same line is the other side of the same street.
        street = streets.pop(np.append(line[::-1].round(7), (head, tail)).tobytes(), None)
        side = 2 * len(lines) if street is None else 2 * street + 1
        rows.append((tail, head, time, side, key, access))
        if street is None:
            streets[np.append(line.round(7), (tail, head)).tobytes()] = len(lines)
            lines.append(line)
            ways.append(_way_id(data))
            described.append(
                (kinds[0], " / ".join(_values(data.get("name")) or _values(data.get("ref"))))
            )
            if file_name and against and _is_one_way(data):
                key_back = graph.number_of_edges(v, u) + key
                rows.append((head, tail, time, side + 1, key_back, access_back))
    if not rows:
        return None

    names = {
        name: number for number, name in enumerate(dict.fromkeys(["", *(n for _, n in described)]))
    }
    shapes = Lines(np.concatenate(lines), offsets_of([len(line) for line in lines]))
    kinds, name = [tags for tags, _ in described], np.array([names[n] for _, n in described])
    built = streets_of(shapes, kinds, np.arange(len(kinds)), name, list(names), np.array(ways))
    built = with_landmarks(built, built)
    *columns, arc_access = np.array(rows, dtype=np.int64).T
    arcs = Arcs.of(*columns)
    network = Network(
        list(junction), frozen(np.arange(len(junction))), arcs, True, built, ATTRIBUTION
    )
    flat, side_access = np.zeros(2 * len(built)), np.zeros(2 * len(built), dtype=np.int8)
    flat[arcs.side], side_access[columns[3]] = arcs.time, arc_access
    if not has_own_times or file_name:
        hours = np.full(len(flat), "", dtype=object)
        remarks = Remarks.of(hours, side_access == Access.PRIVATE, {})
        # A notebook's graph has its streets for visitors open, as OSMnx has.
        side_access[(side_access == Access.DESTINATION) & (not file_name)] = Access.OPEN
        network = without_through_traffic(replace(network, remarks=remarks), side_access)
    network = replace(network, left_out=[] if file_name else left_out)

    node_tags = ({"highway": str(data.get("highway"))} for _, data in graph.nodes(data=True))
    controls = {
        (x, y): tags for (x, y), tags in zip(places, node_tags, strict=True) if control_of(tags)
    }
    no_sides = np.zeros(0, dtype=np.int64)
    untimed = Untimed(
        network, kinds, np.arange(len(kinds)), None if has_own_times else flat, no_sides
    )
    model = ElevationModel(elevation, built.land_points) if elevation else None
    return timed(untimed, profile, timing, Surroundings(built, controls), model)


def _use(profile: Profile, kinds: list[Tags], direction: str) -> tuple[float, Access]:
    """Returns the km/h and the access of an edge's worst part. A closed edge has 0 km/h."""
    access = max(way_access(profile, direction, tags) for tags in kinds)
    kmh = min(profile.speed(tags, direction) for tags in kinds)
    return (0 if access == Access.CLOSED else kmh), access


def _edges(graph: Any) -> Iterator[tuple[Hashable, Hashable, int, dict[str, Any]]]:
    """Yields each edge in the direction in which it may be travelled, with its key and data."""
    for u, v, key, data in nx.MultiDiGraph(graph).edges(keys=True, data=True):
        if not isinstance(key, int | np.integer) or not 0 <= key < 2**31:
            raise RoutingError(f"The edge from {u!r} to {v!r} has the key {key!r}, not a count.")
        # An undirected OSMnx graph keeps a one-way street's direction in `from` and `to`.
        if graph.is_directed() or not _is_one_way(data) or str(data.get("from", u)) == str(u):
            yield u, v, int(key), data


def _kinds(data: dict[str, Any]) -> list[Tags]:
    """Returns the sets of tags that an edge may have in some part.

    An edge that merged several ways has lists of values.
    """
    choices = {key: _values(data[key]) for key in data.keys() & _KEYS}
    choices = {key: values for key, values in choices.items() if values}
    roads = choices.get("highway", ["road"])
    unknown = {"access": "no"} if not ROAD_CLASSES.keys() >= set(roads) else {}
    choices["highway"] = [road if road in ROAD_CLASSES else "road" for road in roads]
    # OSMnx has already turned a one-way edge to face its traffic.
    oneway = "yes" if _is_one_way(data) else "no"
    fixed = {"maxspeed": ";".join(_values(data.get("maxspeed"))), "oneway": oneway} | unknown
    return [dict(zip(choices, each, strict=True)) | fixed for each in product(*choices.values())]


def _way_id(data: dict[str, Any]) -> int:
    """Returns an edge's `osmid`: the least if it merged several ways, and 0 if it has none."""
    ids = [each for each in _values(data.get("osmid")) if each.isdecimal() and len(each) < 19]
    return min(map(int, ids), default=0)


def _is_one_way(data: dict[str, Any]) -> bool:
    return str(data.get("oneway")).lower() in ("true", "yes", "1")


def _values(value: object) -> list[str]:
    """Returns an attribute's values, sorted because OSMnx's lists are in hash order.

    GraphML holds a list as its text.
    """
    if isinstance(value, str) and value.startswith("["):
        with suppress(ValueError, TypeError, SyntaxError, RecursionError):
            value = ast.literal_eval(value)
    values = value if isinstance(value, list | np.ndarray) else [value]
    return sorted(str(each) for each in values if each is not None and each == each)[:4]


def _number(value: Any) -> float | None:
    with suppress(TypeError, ValueError):
        return float(value) if math.isfinite(float(value)) else None
    return None


def _place(node: Hashable, data: dict[str, Any], source: str) -> tuple[float, float]:
    """Returns a node's x and y, in the graph's own CRS."""
    x, y = _number(data.get("x")), _number(data.get("y"))
    if x is None or y is None:
        raise RoutingError(f"{source} has no coordinates (x and y) for its node {node!r}.")
    return x, y


def _projection(graph: Any, source: str) -> Any:
    """Returns a function that converts points from a graph's CRS to lon/lat.

    Old versions of OSMnx wrote the CRS as `{'init': 'epsg:4326'}`.
    """
    crs = graph.graph.get("crs") or 4326
    try:
        crs = ast.literal_eval(crs) if isinstance(crs, str) and crs.startswith("{'") else crs
        crs = crs.get("init", crs) if isinstance(crs, dict) else crs
        crs = crs.removeprefix("+init=") if isinstance(crs, str) else crs
        transformer = pyproj.Transformer.from_crs(crs, 4326, always_xy=True)
    except (ValueError, SyntaxError, pyproj.exceptions.ProjError) as error:
        raise RoutingError(f"{source} has a CRS that is not known: {crs}.") from error

    def to_lon_lat(points: Floats) -> Floats:
        xs, ys = points.reshape(-1, 2).T.tolist()
        points = np.column_stack(transformer.transform(xs, ys))
        if not (np.abs(points) <= (180, 90)).all():
            raise RoutingError(f"{source} has coordinates that do not fit its CRS.")
        return points

    return to_lon_lat


def _line(data: dict[str, Any], start: Floats, end: Floats, to_lon_lat: Any, source: str) -> Floats:
    """Returns an edge's lon/lat points from `start` to `end`, whichever way its geometry runs."""
    shape = data.get("geometry")
    if isinstance(text := shape, str) and (shape := shape_in_wkt(text)) is None:
        raise RoutingError(f"{source} has a geometry that cannot be read: {text[:60]!r}.")
    if not isinstance(shape, shapely.LineString) or shape.is_empty:
        return np.array([start, end])
    points = to_lon_lat(shapely.get_coordinates(shape))
    backwards = np.hypot(*(points[-1] - start)) < np.hypot(*(points[0] - start))
    return np.vstack((start, (points[::-1] if backwards else points)[1:-1], end))
