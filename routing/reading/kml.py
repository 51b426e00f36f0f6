"""Reads KML's placemarks. Links to other files are never followed."""

import re
from typing import Any
from xml.etree.ElementTree import Element, TreeBuilder

import shapely
from shapely.geometry.base import BaseGeometry

from routing.errors import RoutingError
from routing.preference.zones import Zone
from routing.reading.names import names_from
from routing.reading.text import MOST_DEPTH, TOO_DEEP, local_name, parse_xml, require_few_values


def kml_zones(content: bytes, name: str) -> list[Zone]:
    require_few_values(content, name)
    builder, depth = TreeBuilder(), 0

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal depth
        if (depth := depth + 1) > MOST_DEPTH:
            raise RoutingError(f"{name} {TOO_DEEP}.")
        builder.start(local_name(tag), attributes)

    def end(tag: str) -> None:
        nonlocal depth
        depth -= 1
        builder.end(local_name(tag))

    parse_xml(content, name, start, end, builder.data)
    root = builder.close()
    placemarks = list(root.iter("Placemark"))
    if not placemarks and root.find(".//NetworkLink") is not None:
        raise RoutingError(
            f"{name} only links to a map elsewhere. Export it again, without a network link."
        )
    try:
        shapes = list(map(_shape, placemarks))
    except (ValueError, shapely.GEOSException) as error:
        raise RoutingError(f"{name} has a shape whose coordinates cannot be read.") from error
    return list(map(Zone, shapes, names_from(list(map(_properties, placemarks)))))


def _properties(placemark: Element) -> dict[str | None, str | None]:
    fields = {each.get("name"): each.text for each in placemark.iter("SimpleData")}
    fields |= {each.get("name"): each.findtext("value") for each in placemark.iter("Data")}
    return fields | {"name": placemark.findtext("name") or fields.get("name")}


def _shape(placemark: Element) -> BaseGeometry:
    shapes = [shapely.Point(point) for each in placemark.iter("Point") for point in _points(each)]
    shapes += [_line(_points(each)) for each in placemark.iter("LineString")]
    for track in placemark.iter("Track"):
        fixes = [(each.text or "").split()[:2] for each in track.iter("coord")]
        shapes.append(_line([tuple(map(float, fix)) for fix in fixes if fix]))
    for polygon in placemark.iter("Polygon"):
        holes = [_points(ring) for ring in polygon.findall("innerBoundaryIs/LinearRing")]
        shapes += [
            shapely.Polygon(_points(each), holes) for each in polygon.iter("outerBoundaryIs")
        ]
    return shapely.GeometryCollection(shapes)


def _line(points: list[Any]) -> BaseGeometry:
    return shapely.Point(points[0]) if len(points) == 1 else shapely.LineString(points)


def _points(element: Element) -> list[tuple[float, float]]:
    text = re.sub(r", ?(?=\S)", ",", element.findtext(".//coordinates") or "")
    return [(float(lon), float(lat)) for lon, lat, *_ in (each.split(",") for each in text.split())]
