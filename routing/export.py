"""Routes, fronts and painted areas in the formats that other programs read."""

import csv
import io
import json
import re
import unicodedata
from collections.abc import Mapping, Sequence
from typing import Any
from xml.etree.ElementTree import Element, SubElement, indent, tostring

import numpy as np
import shapely

from routing.network.snapping import end_names, point_of
from routing.preference.operations import Operation, painted_areas
from routing.queries import Plan
from routing.reading.zone import AVOIDED
from routing.route import Route
from routing.terrain import Terrain

_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")  # which a street's name may hold

TITLES = {
    "shortest": "Shortest",
    "mpnsp": "Best within the detour",
    "mpup": "Most preferred",
}


def title_of(kind: str) -> str:
    return TITLES.get(kind) or kind.replace("-", " ").capitalize()


def named_loops(loops: Sequence[Route]) -> dict[str, Route]:
    return {f"loop-{number}": loop for number, loop in enumerate(loops, 1)}


def named_routes(plan: Plan) -> dict[str, Route]:
    return {"shortest": plan.shortest, "mpnsp": plan.mpnsp, "mpup": plan.mpup}


def plan_as_geojson(plan: Plan) -> dict[str, Any]:
    """Returns a FeatureCollection of the three routes, which also carries the front."""
    front = [[route.total, route.unpreferred] for route in plan.front]
    collection = routes_as_geojson(named_routes(plan))
    sweet_spot = [plan.sweet_spot.total, plan.sweet_spot.unpreferred]
    return collection | {
        "front": front,
        "front_complete": plan.front_complete,
        "sweet_spot": sweet_spot,
    }


def routes_as_geojson(routes: Mapping[str, Route]) -> dict[str, Any]:
    """Returns a FeatureCollection of routes, which are given by their kinds."""
    features = [route.feature(kind) for kind, route in routes.items()]
    attribution = next(iter(routes.values())).trip.network.attribution
    return {"type": "FeatureCollection", "features": features, "attribution": attribution}


def routes_as_gpx(routes: Mapping[str, Route], *, turns: bool = False) -> str:
    """Returns GPX 1.1 with a waypoint for each end and stop, and a track for each route.

    A track has heights where the map has them. With `turns`, each also comes as a GPX route,
    whose points are its steps.
    """
    first = next(iter(routes.values()))
    network = first.trip.network
    root = Element("gpx", version="1.1", creator="Wellworn")
    root.set("xmlns", "http://www.topografix.com/GPX/1/1")
    SubElement(SubElement(root, "metadata"), "desc").text = network.attribution

    def add_point(parent: Element, tag: str, lon: float, lat: float) -> Element:
        return SubElement(parent, tag, lat=f"{lat:.7f}", lon=f"{lon:.7f}")

    locations = [first.trip.source, *(part.trip.target for part in first.parts)]
    for role, location in zip(end_names(len(locations)), locations, strict=True):
        waypoint = add_point(root, "wpt", *point_of(network, location))
        SubElement(waypoint, "name").text = role.removeprefix("the ").capitalize()
    for kind, route in routes.items() if turns else ():
        SubElement(steps := SubElement(root, "rte"), "name").text = title_of(kind)
        for step in route.directions:
            point = add_point(steps, "rtept", *step.geometry.coords[0])
            SubElement(point, "name").text = _NOT_XML.sub("", step.text)
    for kind, route in routes.items():
        track = SubElement(root, "trk")
        SubElement(track, "name").text = title_of(kind)
        SubElement(track, "desc").text = (
            f"{route.length / 1000:.2f} km in {route.total / 60:.1f} min, "
            f"of which {route.unpreferred / 60:.1f} min are off preferred streets"
        )
        segment = SubElement(track, "trkseg")
        for (lon, lat), height in zip(
            _points(route), Terrain(route).heights_at_points(), strict=True
        ):
            point = add_point(segment, "trkpt", lon, lat)
            if np.isfinite(height):
                SubElement(point, "ele").text = f"{height:.1f}"
    indent(root)
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{tostring(root, "us-ascii").decode()}\n'


def front_as_csv(plan: Plan) -> str:
    """Returns a row for each route, by rising total.

    It is ASCII, which any spreadsheet opens alike.
    """
    kinds: dict[tuple[int, int], list[str]] = {}
    for kind, route in named_routes(plan).items():
        kinds.setdefault((route.total_ms, route.unpreferred_ms), []).append(kind)
    credit = plan.shortest.trip.network.attribution.replace("©", "(c)")
    credit = unicodedata.normalize("NFKD", credit).encode("ascii", "ignore").decode()
    rows = [
        route.figures()
        | {"kind": "+".join(kinds.get((route.total_ms, route.unpreferred_ms), ["front"]))}
        | {"front_complete": str(plan.front_complete).lower(), "attribution": credit}
        for route in plan.known_routes()
    ]
    writer = csv.DictWriter(text := io.StringIO(), list(rows[0]), lineterminator="\n")
    writer.writeheader()
    writer.writerows(rows)
    return text.getvalue()


def trips_as_csv(table: Any) -> bytes:
    """Returns observed trips without their lines. The mark tells a spreadsheet that it is UTF-8."""
    plain = table.drop(columns="geometry").round({"length_m": 2, "epsilon": 6, "duration_s": 3})
    plain = plain.map(_unless_a_number).rename(columns=as_cell)
    text = plain.assign(attribution=table.attrs["attribution"]).to_csv(
        index=False, lineterminator="\n"
    )
    return str(text).encode("utf-8-sig", errors="replace")


def trips_as_geojson(table: Any) -> bytes:
    collection = table.to_geo_dict(drop_id=True) | {"attribution": table.attrs["attribution"]}
    return json.dumps(collection, default=str).encode() + b"\n"


def _unless_a_number(cell: Any) -> Any:
    return cell if re.fullmatch(r"-?\d+(\.\d+)?", str(cell)) else as_cell(cell)


def painting_as_geojson(operations: Sequence[Operation]) -> dict[str, Any]:
    """Returns what is left of the strokes and areas.

    Nothing is rounded, so that it reads back the same.
    """
    areas = painted_areas(operations)
    labels = {"add": {"name": "Preferred"}, "avoid": {"name": "Avoided"} | AVOIDED}
    features = [
        _feature(shapely.geometry.mapping(shapely.orient_polygons(area)), **labels[action])
        for action, area in areas.items()
        if not area.is_empty
    ]
    return {"type": "FeatureCollection", "features": features}


def as_cell(value: Any) -> Any:
    """Returns a value as a CSV cell, escaping text that a spreadsheet would run as a formula."""
    if isinstance(value, str):
        value = "\n".join(value.splitlines())
        return "'" + value if value.lstrip().startswith(("=", "+", "-", "@")) else value
    return int(value) if isinstance(value, bool) else value


def _points(route: Route) -> list[list[float]]:
    return np.round(route.geometry.coords, 7).tolist()


def _feature(geometry: dict[str, Any], **properties: Any) -> dict[str, Any]:
    return {"type": "Feature", "geometry": geometry, "properties": properties}
