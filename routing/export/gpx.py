"""Writes routes as GPX, for a bike computer or a watch."""

import re
from collections.abc import Callable, Mapping
from xml.etree.ElementTree import Element, SubElement, indent, tostring

import numpy as np

from routing.export.kinds import title_of
from routing.network.profiles import ProfileName
from routing.network.snapping import point_of
from routing.phrases import phrase
from routing.route import Route
from routing.terrain import Terrain

_TYPES = {"drive": "driving", "bike": "cycling", "walk": "walking"}  # as devices call them
# XML allows none of these characters, but a street's name may hold them.
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")


def routes_as_gpx(
    routes: Mapping[str, Route],
    profile: ProfileName,
    *,
    turns: bool = False,
    tell: Callable[[str], str] = str,
) -> str:
    """Returns GPX 1.1 with a waypoint for each end and stop, and a track for each route.

    A track has heights where the map has them. With `turns`, each also comes as a GPX route,
    whose points are its steps. `tell` puts each text into the reader's language.
    """
    first = next(iter(routes.values()))
    network = first.trip.network
    root = Element("gpx", version="1.1", creator="Wellworn")
    root.set("xmlns", "http://www.topografix.com/GPX/1/1")
    SubElement(SubElement(root, "metadata"), "desc").text = network.attribution

    def add_point(parent: Element, tag: str, lon: float, lat: float) -> Element:
        return SubElement(parent, tag, lat=f"{lat:.7f}", lon=f"{lon:.7f}")

    locations = [first.trip.source, *(part.trip.target for part in first.parts)]
    stops = [phrase("file.stop", number=number) for number in range(1, len(locations) - 1)]
    roles = [phrase("file.start"), *stops, phrase("file.destination")]
    for role, location in zip(roles, locations, strict=True):
        waypoint = add_point(root, "wpt", *point_of(network, location))
        SubElement(waypoint, "name").text = tell(role)
    for kind, route in routes.items() if turns else ():
        SubElement(steps := SubElement(root, "rte"), "name").text = tell(title_of(kind))
        SubElement(steps, "type").text = _TYPES[profile]
        for step in route.directions:
            point = add_point(steps, "rtept", *step.geometry.coords[0])
            SubElement(point, "name").text = _NOT_XML.sub("", tell(step.text))
    for kind, route in routes.items():
        track = SubElement(root, "trk")
        SubElement(track, "name").text = tell(title_of(kind))
        total, off = (round(seconds / 60, 1) for seconds in (route.total, route.unpreferred))
        figures = phrase("file.figures", km=round(route.length / 1000, 2), total=total, off=off)
        SubElement(track, "desc").text = tell(figures)
        SubElement(track, "type").text = _TYPES[profile]
        segment = SubElement(track, "trkseg")
        heights = Terrain(route).heights_at_points()
        for (lon, lat), height in zip(route.geometry.coords, heights, strict=True):
            point = add_point(segment, "trkpt", lon, lat)
            if np.isfinite(height):
                SubElement(point, "ele").text = f"{height:.1f}"
    indent(root)
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{tostring(root, "us-ascii").decode()}\n'
