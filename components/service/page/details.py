"""Describes one route to the page: its steps, heights, surfaces and hazards."""

from typing import Any

import numpy as np
import shapely

from components.service.catalogue import for_page
from routing import Route
from routing.route import remarks_on
from routing.terrain import Terrain

_PROFILE_POINTS = 200


def details_of(route: Route) -> dict[str, Any]:
    """Returns what assets/js/planner/panels/route-details.js calls `Details`."""
    terrain = Terrain(route)
    steps = [
        {
            "phrase": for_page(step.text),
            "turn": step.turn,
            "metres": step.length,
            "preferred": step.preferred,
            "points": shapely.get_coordinates(step.geometry).round(6).tolist(),
            "remarks": list(map(for_page, step.remarks)),
        }
        for step in route.directions
    ]
    details = {
        "steps": steps,
        "surfaces": list(terrain.surfaces().items()),
        "hazards": [hazard._asdict() for hazard in terrain.hazards()],
        "remarks": list(map(for_page, remarks_on([route]))),
    }
    if profile := terrain.profile(_PROFILE_POINTS):
        heights = [None if np.isnan(each) else round(each, 1) for each in profile[1].tolist()]
        details |= {"heights": heights, "ascent": route.ascent, "descent": route.descent}
    return details
