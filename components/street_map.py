"""Builds a Leaflet map of a city. The scripts in assets/js/map draw on it."""

import dash_leaflet

from components.service.cities import tiles


def street_map(element_id: str) -> dash_leaflet.MapContainer:
    # An empty layer hands the map to assets/bridge.js as it is added.
    on_add = {"add": {"variable": "wellworn.mapAdded"}}
    return dash_leaflet.MapContainer(
        dash_leaflet.LayerGroup(eventHandlers=on_add),
        id=element_id,
        className="street-map",
        center=[0, 0],
        zoom=3,
        wheelPxPerZoomLevel=120,
        maxZoom=tiles.MAX_ZOOM,
        zoomControl=False,
        boxZoom=False,
    )
