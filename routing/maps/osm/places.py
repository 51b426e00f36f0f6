"""Reads the named places and the addresses of an OpenStreetMap file, and rates their importance."""

import re
from collections.abc import Iterator
from typing import Any, NamedTuple

import osmium
import shapely
from osmium.filter import KeyFilter, TagFilter
from osmium.osm import NODE

from routing.maps.osm.addresses import INTERPOLATION, interpolated, streets_of_houses
from routing.maps.osm.names import other_names
from routing.maps.osm.osm_file import node_locations, objects
from routing.maps.osm.shapes import Key, tagged_shapes

KINDS = (
    "town", "district", "station", "stop", "street", "sight", "park", "shop", "food", "hotel",
    "place", "address", "junction",
)  # fmt: skip

# A key, its values, their kind and their importance. The first that fits counts; "" is any value.
_RULES = (
    ("place", "city", "town", 3.5),
    ("place", "town", "town", 3.0),
    ("place", "borough suburb village", "district", 2.6),
    ("place", "quarter hamlet", "district", 2.2),
    ("place", "neighbourhood", "district", 1.8),
    ("railway", "station halt", "station", 2.8),
    ("aeroway", "aerodrome terminal", "station", 2.0),
    ("amenity", "bus_station ferry_terminal", "stop", 1.6),
    ("railway", "tram_stop stop subway_entrance", "stop", 1.0),
    ("highway", "bus_stop", "stop", 0.9),
    ("public_transport", "", "stop", 0.8),
    ("tourism", "zoo theme_park museum attraction aquarium", "sight", 2.0),
    ("tourism", "hotel hostel guest_house motel apartment camp_site", "hotel", 0.5),
    ("tourism", "viewpoint gallery artwork", "sight", 0.7),
    ("amenity", "place_of_worship theatre townhall", "sight", 1.4),
    ("leisure", "park garden nature_reserve", "park", 1.4),
    ("landuse", "forest cemetery recreation_ground", "park", 1.0),
    ("amenity", "university hospital", "place", 1.6),
    ("amenity", "restaurant cafe bar pub fast_food ice_cream biergarten", "food", 0.4),
    ("amenity", "parking parking_entrance bicycle_parking", "place", -0.5),
    ("amenity", "bicycle_rental car_sharing", "place", -0.5),
    ("amenity", "pharmacy marketplace", "shop", 0.6),
    ("shop", "mall department_store supermarket", "shop", 0.9),
    ("shop", "", "shop", 0.4),
    ("historic", "castle monument city_gate tower church ruins", "sight", 1.4),
    ("historic", "", "sight", 0.3),
    ("natural", "peak water beach wood", "sight", 1.0),
    ("place", "square island locality", "place", 1.0),
    ("amenity", "", "place", 0.6),
    ("leisure", "", "place", 0.6),
    ("office", "", "place", 0.3),
    ("craft", "", "shop", 0.3),
    ("building", "", "place", 0.3),
)  # fmt: skip
PLACE_KEYS = tuple(dict.fromkeys(key for key, *_ in _RULES))
ADDRESS_KEYS = ("addr:housenumber", "addr:housename")
_STATION_WORDS = " station bahnhof stazione gare estación estação"  # which their names leave out
_AREAS = ("town", "district", "station", "stop", "park")
_FAMOUS = 0.6  # what an article in Wikipedia adds
_NAMED_HOUSE, _GUESSED = 0.3, 0.9  # the importance of a house's name, and of a number along a line


class Place(NamedTuple):
    """Something that a person can search for by name."""

    name: str
    kind: str
    lon: float
    lat: float
    importance: float
    aliases: str = ""  # its other names, and what it is
    town: str = ""
    street: str = ""
    district: str = ""
    postcode: str = ""
    number: str = ""  # of an address
    entrance: tuple[float, float] | None = None  # the lon/lat of its main one

    @property
    def is_on_its_street(self) -> bool:
        """Whether it names a street, and is a house rather than an area with many ways into it."""
        return bool(self.street) and self.kind not in _AREAS


def read_places(file: osmium.io.File) -> list[Place]:
    """Returns a file's places and addresses. An area is represented by its centre."""
    wanted, locations = KeyFilter("name", *ADDRESS_KEYS), node_locations(file)
    of_street, entrances = streets_of_houses(file), _main_entrances(file)
    found: list[Place] = []
    numbered: dict[Key, dict[str, str]] = {}
    for node in objects(file, NODE, wanted):
        if node.location.valid():
            tags = of_street.get(("n", node.id), {}) | dict(node.tags)
            found += _places(tags, node.lon, node.lat)
            if "addr:housenumber" in tags:
                numbered["n", node.id] = {k: v for k, v in tags.items() if k.startswith("addr:")}
    for key, tags, outline in tagged_shapes(file, locations, wanted, unless=_is_street):
        if not outline.is_empty:
            lon, lat = shapely.get_coordinates(outline.centroid)[0].tolist()
            corners = shapely.get_coordinates(outline).tolist() if entrances else []
            entrance = next(((x, y) for x, y in corners if (x, y) in entrances), None)
            found += _places(of_street.get(key, {}) | dict(tags), lon, lat, entrance)
    for tags, lon, lat in interpolated(file, locations, numbered):
        found += [each._replace(importance=_GUESSED) for each in _places(tags, lon, lat)]
    return found


def is_place(tags: Any) -> bool:
    """Returns whether a search needs an object with these tags."""
    is_named = "name" in tags and _rule_for(tags) is not None
    return is_named or any(key in tags for key in (*ADDRESS_KEYS, INTERPOLATION))


def _main_entrances(file: osmium.io.File) -> set[tuple[float, float]]:
    nodes = objects(file, NODE, TagFilter(("entrance", "main"), ("entrance", "main_entrance")))
    return {(node.lon, node.lat) for node in nodes if node.location.valid()}


def _rule_for(tags: Any) -> tuple[str, str, str, float] | None:
    for rule in _RULES:
        if rule[0] in tags and (not rule[1] or tags[rule[0]] in rule[1].split()):
            return rule
    return None


def _is_street(tags: Any) -> bool:
    return "highway" in tags and "amenity" not in tags and "leisure" not in tags


def _places(
    tags: dict[str, str], lon: float, lat: float, entrance: tuple[float, float] | None = None
) -> Iterator[Place]:
    """Yields the named places and the addresses that one object's tags describe."""
    street = tags.get("addr:street") or tags.get("addr:place", "")
    here = Place("", "address", lon, lat, 1.0, "", tags.get("addr:city", ""), street)
    here = here._replace(postcode=tags.get("addr:postcode", ""), entrance=entrance)
    if tags.get("name", "").strip() and (rule := _rule_for(tags)):
        key, _, kind, importance = rule
        if "wikipedia" in tags or "wikidata" in tags:
            importance += _FAMOUS
        if tags.get("station") in ("subway", "funicular", "light_rail"):
            importance -= 1.2
        what = "" if key in ("building", "place", "public_transport") else tags[key]
        if kind == "station" and key == "railway":
            what += _STATION_WORDS
        aliases = f"{other_names(tags)} {what}"
        yield here._replace(name=tags["name"], kind=kind, importance=importance, aliases=aliases)
    if house := tags.get("addr:housename", "").strip():
        yield here._replace(name=house, kind="place", importance=_NAMED_HOUSE)
    for number in re.split("[;,]", tags.get("addr:housenumber", "")) if street else ():
        if number := number.strip():
            yield here._replace(name=f"{street} {number}", number=number)
