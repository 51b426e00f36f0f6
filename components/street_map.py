"""Builds a Leaflet map of a city. The scripts in assets/js/map draw on it."""

import dash_leaflet

from server.cities import tiles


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
