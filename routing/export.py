"""A plan in the formats that other programs read."""

from typing import Any

import numpy as np

from routing.queries import Plan
from routing.route import Route


def named_routes(plan: Plan) -> dict[str, Route]:
    return {"shortest": plan.shortest, "mpnsp": plan.mpnsp, "mpup": plan.mpup}


def plan_as_geojson(plan: Plan) -> dict[str, Any]:
    """A FeatureCollection of the three routes, which also carries the front."""
    return {
        "type": "FeatureCollection",
        "features": [_feature(kind, route) for kind, route in named_routes(plan).items()],
        "front": [[route.total, route.unpreferred] for route in plan.front],
        "front_complete": plan.front_complete,
        "attribution": plan.shortest.trip.network.attribution,
    }


def _feature(kind: str, route: Route) -> dict[str, Any]:
    coordinates = np.round(route.geometry.coords, 7).tolist()
    return {
        "type": "Feature",
        "geometry": {"type": "LineString", "coordinates": coordinates},
        "properties": {
            "kind": kind,
            "total_s": route.total,
            "unpreferred_s": route.unpreferred,
            "length_m": round(route.length, 2),
        },
    }
