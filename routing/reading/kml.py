"""Reads KML's placemarks as features. Links to other files are never followed."""

import re
from xml.etree.ElementTree import Element, TreeBuilder

import shapely

from routing.errors import RoutingError
from routing.reading.documents import parsed_xml
from routing.reading.limits import MOST_DEPTH, TOO_DEEP, require_few_values
from routing.reading.zone import Feature


def kml_features(content: bytes, name: str) -> list[Feature]:
    """Returns the placemarks. A recorded track's times are `coordTimes`, as is usual in GeoJSON."""
    require_few_values(content, name)
    tree, damage = parsed_xml(content, name, _Tree, lambda _: None)
    if damage:
        raise RoutingError(damage)
    placemarks = list((root := tree.close()).iter("Placemark"))
    if not placemarks and root.find(".//NetworkLink") is not None:
        raise RoutingError(f"{name} only links to a map elsewhere. Export it without the link.")
    try:
        return list(map(_feature, placemarks))
    except (ValueError, shapely.GEOSException) as error:
        raise RoutingError(f"{name} has a shape whose coordinates cannot be read.") from error


class _Tree:
    """Builds an element tree without the prefixes of tags, up to the limit on depth."""

    def __init__(self, name: str) -> None:
        self.name, self.depth, self.builder = name, 0, TreeBuilder()
        self.data, self.close = self.builder.data, self.builder.close

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        self.depth += 1
        if self.depth > MOST_DEPTH:
            raise RoutingError(f"{self.name} {TOO_DEEP}.")
        self.builder.start(tag.rpartition(":")[2], attributes)

    def end(self, tag: str) -> None:
        self.depth -= 1
        self.builder.end(tag.rpartition(":")[2])


def _feature(mark: Element) -> Feature:
    """Returns a placemark's shapes and its fields."""
    lines = [_points(each) for each in mark.iter() if each.tag in ("Point", "LineString", "Track")]
    shapes = [shapely.LineString(line) if line[1:] else shapely.MultiPoint(line) for line in lines]
    for polygon in mark.iter("Polygon"):
        holes = [_points(ring) for ring in polygon.findall("innerBoundaryIs/LinearRing")]
        shells = map(_points, polygon.iter("outerBoundaryIs"))
        shapes += [shapely.Polygon(shell, holes) for shell in shells]
    bounding = {ring for polygon in mark.iter("Polygon") for ring in polygon.iter("LinearRing")}
    shapes += [shapely.Polygon(_points(r)) for r in mark.iter("LinearRing") if r not in bounding]
    fields = {each.get("name"): each.text for each in mark.iter("SimpleData")}
    fields |= {each.get("name"): each.findtext("value") for each in mark.iter("Data")}
    fields["name"] = mark.findtext("name") or fields.get("name")
    if moment := mark.findtext("TimeStamp/when"):
        fields["timestamp"] = moment
    times = {"coordTimes": [when.text for when in mark.iterfind(".//Track/when")]}
    return shapely.GeometryCollection(list(filter(None, shapes))), fields | times


def _points(element: Element) -> list[tuple[float, float]]:
    text = re.sub(r", ?(?=\S)", ",", element.findtext(".//coordinates") or "")
    points = [each.split(",") for each in text.split()]
    points += [each.text.split() for each in element.iter("coord") if each.text]
    return [(float(lon), float(lat)) for lon, lat, *_ in filter(None, points)]
