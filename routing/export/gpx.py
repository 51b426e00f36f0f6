"""Writes routes as GPX, for a bike computer or a watch."""

import re
from collections.abc import Mapping
from xml.etree.ElementTree import Element, SubElement, indent, tostring

import numpy as np

from routing.export.kinds import title_of
from routing.network.snapping import end_names, point_of
from routing.route import Route
from routing.terrain import Terrain

# XML allows none of these characters, but a street's name may hold them.
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")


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
        heights = Terrain(route).heights_at_points()
        for (lon, lat), height in zip(route.geometry.coords, heights, strict=True):
            point = add_point(segment, "trkpt", lon, lat)
            if np.isfinite(height):
                SubElement(point, "ele").text = f"{height:.1f}"
    indent(root)
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{tostring(root, "us-ascii").decode()}\n'
