"""A Leaflet map of a city. The scripts in assets/js/map draw on it."""

from typing import Any

import dash_leaflet

from server import tiles
from server.city import City


def street_map(element_id: str) -> dash_leaflet.MapContainer:
    return dash_leaflet.MapContainer(
        id=element_id,
        className="street-map",
        center=[0, 0],
        zoom=3,
        wheelPxPerZoomLevel=120,
        maxZoom=tiles.MAX_ZOOM,
        zoomControl=False,
        boxZoom=False,
    )


def map_facts(city: City) -> dict[str, Any]:
    """What assets/js/map/base-map.js needs to know of a city."""
    west, south, east, north = city.scenery.bounds
    return {
        "name": city.name,
        "profiles": city.profiles,
        "bounds": [[south, west], [north, east]],
        "tiles": f"tiles/{{z}}/{{x}}/{{y}}.json?map={city.file.folder.name}",
    }
