"""Writes routes, observed trips and painted areas as GeoJSON."""

import json
from collections.abc import Mapping, Sequence
from typing import Any

import shapely

from routing.errors import SearchLimit
from routing.export.kinds import named_routes
from routing.preference.operations import Operation, painted_areas
from routing.queries import Plan
from routing.reading.zone import AVOIDED
from routing.route import Route


def plan_as_geojson(plan: Plan) -> dict[str, Any]:
    """Returns a FeatureCollection of the three routes, which also carries the front."""
    front = [[route.total, route.unpreferred] for route in plan.front]
    collection = routes_as_geojson(named_routes(plan))
    try:
        sweet_spot = [plan.sweet_spot.total, plan.sweet_spot.unpreferred]
    except SearchLimit:  # The three routes are exact all the same.
        sweet_spot = None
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


def trips_as_geojson(table: Any) -> bytes:
    """Returns the table of `observed_trips` as a FeatureCollection."""
    collection = table.to_geo_dict(drop_id=True) | {"attribution": table.attrs["attribution"]}
    return json.dumps(collection, default=str).encode() + b"\n"


def painting_as_geojson(operations: Sequence[Operation]) -> dict[str, Any]:
    """Returns the preferred and the avoided area of a painting as a FeatureCollection.

    Nothing is rounded, so that reading it back as zones gives the same streets.
    """
    areas = painted_areas(operations)
    labels = {"add": {"name": "Preferred"}, "avoid": {"name": "Avoided"} | AVOIDED}
    features = [
        {
            "type": "Feature",
            "geometry": shapely.geometry.mapping(shapely.orient_polygons(area)),
            "properties": labels[action],
        }
        for action, area in areas.items()
        if not area.is_empty
    ]
    return {"type": "FeatureCollection", "features": features}
