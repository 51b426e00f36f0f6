"""Reads the named places and the addresses of an OpenStreetMap file, and rates their importance."""

import re
from collections.abc import Iterator
from typing import Any, NamedTuple

import osmium
import shapely
from osmium.filter import KeyFilter
from osmium.osm import NODE

from routing.maps.osm.osm_file import node_locations, objects
from routing.maps.osm.shapes import tagged_shapes

KINDS = (
    "town", "district", "station", "stop", "street", "sight", "park", "shop", "food", "hotel",
    "place", "address",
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
_OTHER_NAMES = ("alt_name", "short_name", "loc_name", "official_name", "old_name", "name:en")
_STATION_WORDS = " station bahnhof stazione gare estación estação"  # which their names leave out
_FAMOUS = 0.6  # what an article in Wikipedia adds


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


def read_places(file: osmium.io.File) -> list[Place]:
    """Returns a file's places and addresses. An area is represented by its centre."""
    wanted = KeyFilter("name", "addr:housenumber")
    found: list[Place] = []
    for node in objects(file, NODE, wanted):
        if node.location.valid():
            found += _places(dict(node.tags), node.lon, node.lat)
    for tags, outline in tagged_shapes(file, node_locations(file), wanted):
        is_street = "highway" in tags and "amenity" not in tags and "leisure" not in tags
        if not is_street and not outline.is_empty:
            found += _places(dict(tags), *shapely.get_coordinates(outline.centroid)[0].tolist())
    return found


def is_place(tags: Any) -> bool:
    return "addr:housenumber" in tags or ("name" in tags and _rule_for(tags) is not None)


def _rule_for(tags: Any) -> tuple[str, str, str, float] | None:
    for rule in _RULES:
        if rule[0] in tags and (not rule[1] or tags[rule[0]] in rule[1].split()):
            return rule
    return None


def _places(tags: dict[str, str], lon: float, lat: float) -> Iterator[Place]:
    """Yields the named place and the addresses that one object's tags describe."""
    street = tags.get("addr:street") or tags.get("addr:place", "")
    town = tags.get("addr:city", "")
    if tags.get("name", "").strip() and (rule := _rule_for(tags)):
        key, _, kind, importance = rule
        if "wikipedia" in tags or "wikidata" in tags:
            importance += _FAMOUS
        if tags.get("station") in ("subway", "funicular", "light_rail"):
            importance -= 1.2
        what = "" if key in ("building", "place", "public_transport") else tags[key]
        if kind == "station" and key == "railway":
            what += _STATION_WORDS
        aliases = " ".join([*(tags.get(each, "") for each in _OTHER_NAMES), what])
        yield Place(tags["name"], kind, lon, lat, importance, aliases, town, street)
    for number in re.split("[;,]", tags.get("addr:housenumber", "")) if street else ():
        if number.strip():
            yield Place(f"{street} {number.strip()}", "address", lon, lat, 1.0, "", town, street)
