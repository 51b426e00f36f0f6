"""Lists the kinds of OpenStreetMap way that can be travelled, and parses the values of tags."""

import math
import re
from collections.abc import Mapping
from functools import lru_cache
from typing import NamedTuple, TypeAlias

from routing.network.countries import limits_in
from routing.network.streets import Rank

Tags: TypeAlias = Mapping[str, str]


class RoadClass(NamedTuple):
    rank: Rank
    open_to: str  # the profiles that may use it when no tag says otherwise
    car_kmh: float  # where no speed limit is given


ROAD_CLASSES = {
    "motorway": RoadClass(Rank.MOTORWAY, "drive", 110),
    "motorway_link": RoadClass(Rank.MOTORWAY, "drive", 60),
    "trunk": RoadClass(Rank.MAIN, "drive bike walk", 80),
    "trunk_link": RoadClass(Rank.MAIN, "drive bike walk", 50),
    "primary": RoadClass(Rank.MAIN, "drive bike walk", 60),
    "primary_link": RoadClass(Rank.MAIN, "drive bike walk", 40),
    "secondary": RoadClass(Rank.THROUGH, "drive bike walk", 50),
    "secondary_link": RoadClass(Rank.THROUGH, "drive bike walk", 40),
    "tertiary": RoadClass(Rank.THROUGH, "drive bike walk", 40),
    "tertiary_link": RoadClass(Rank.THROUGH, "drive bike walk", 30),
    "unclassified": RoadClass(Rank.LOCAL, "drive bike walk", 40),
    "residential": RoadClass(Rank.LOCAL, "drive bike walk", 30),
    "road": RoadClass(Rank.LOCAL, "drive bike walk", 30),
    "living_street": RoadClass(Rank.LOCAL, "drive bike walk", 10),
    "service": RoadClass(Rank.SERVICE, "drive bike walk", 15),
    "pedestrian": RoadClass(Rank.SERVICE, "walk", 5),
    "busway": RoadClass(Rank.SERVICE, "", 30),
    "track": RoadClass(Rank.PATH, "bike walk", 15),
    "cycleway": RoadClass(Rank.PATH, "bike walk", 10),
    "path": RoadClass(Rank.PATH, "bike walk", 10),
    "footway": RoadClass(Rank.PATH, "walk", 5),
    "bridleway": RoadClass(Rank.PATH, "walk", 5),
    "platform": RoadClass(Rank.PATH, "walk", 5),
    "corridor": RoadClass(Rank.PATH, "walk", 5),
    "elevator": RoadClass(Rank.PATH, "walk", 5),
    "steps": RoadClass(Rank.PATH, "walk", 5),
    "ferry": RoadClass(Rank.FERRY, "bike walk", 8),  # without a `duration`; slow, for the waiting
    "shuttle_train": RoadClass(Rank.FERRY, "", 30),
}
HIGHWAYS = ("", *ROAD_CLASSES)
CROSSINGS = ("ferry", "shuttle_train")  # on which a traveller is carried, after a wait
# The class of a way that is no `highway`.
OTHER_ROADS = {
    **{("route", each): each for each in CROSSINGS},
    ("railway", "platform"): "platform",
    ("public_transport", "platform"): "platform",
    ("man_made", "pier"): "footway",
}
ROAD_TAGS = (*(("highway", road) for road in ROAD_CLASSES), *OTHER_ROADS)
# Multipolygons that are travelled along their outlines.
AREA_TAGS = (
    *(("highway", road) for road in ("pedestrian", "footway", "platform")),
    *(tag for tag, road in OTHER_ROADS.items() if road not in CROSSINGS),
)
CYCLEWAY_KEYS = ("cycleway", "cycleway:left", "cycleway:right", "cycleway:both")

COUNTRY = "wellworn:country"  # the key of a way's ISO code, which no map gives

_NAMED_LIMITS = {"walk": 7.0, "living_street": 10.0, "bicycle_road": 30.0, "cyclestreet": 30.0}
# Other words for a country's limits.
_KINDS_OF_LIMIT = {
    "nsl_restricted": "urban",
    "nsl_single": "rural",
    "national": "rural",
    "nsl_dual": "motorway",
}
_KMH_PER_UNIT = {"": 1.0, "km/h": 1.0, "kmh": 1.0, "kph": 1.0, "mph": 1.609344, "knots": 1.852}
_TONNES_PER_UNIT = {"": 1.0, "t": 1.0, "kg": 0.001, "st": 0.907, "lbs": 0.000454}
_NUMBER = r"(\d+(?:[.,]\d+)?)"


def road_class(tags: Tags) -> str | None:
    """Returns a way's key in `ROAD_CLASSES`; None where it is no road, or is not yet built."""
    if (highway := tags.get("highway")) in ROAD_CLASSES:
        return highway
    if highway in ("construction", "proposed", "abandoned"):
        return None
    return next(
        (road for (key, value), road in OTHER_ROADS.items() if tags.get(key) == value), None
    )


def is_expressway(tags: Tags) -> bool:
    """Returns whether a road is built like a motorway, without being one."""
    return "yes" in (tags.get("motorroad"), tags.get("expressway"))


def is_roundabout(tags: Tags) -> bool:
    return tags.get("junction") in ("roundabout", "circular")


def listed(text: str) -> set[str]:
    """Returns the values of a tag that lists several, separated by semicolons."""
    return {value.strip() for value in text.split(";")}


@lru_cache(maxsize=1024)  # A map has few values, on many ways.
def speed_limit(text: str, country: str = "") -> float | None:
    """Returns a `maxspeed` value in km/h: the lowest if it lists several, or None.

    A kind of limit, such as "rural", is that of the country which the value names, or of `country`.

    >>> speed_limit("50;30"), speed_limit("DE:rural"), speed_limit("rural", "SE"), speed_limit("x")
    (30.0, 100.0, 70.0, None)
    """
    limits = []
    for part in re.split(r"[;|]", text.lower()):
        region, value = re.findall(r"(?s)^(?:([a-z-]+):)?(?:zone:?)?(.*)", part.strip())[0]
        if number := re.fullmatch(r"(\d+(?:\.\d+)?)\s*([a-z/]*)", value):
            unit = number[2] or ("mph" if region[:2] in ("gb", "uk", "us") else "")
            limits.append(float(number[1]) * _KMH_PER_UNIT.get(unit, 0))
        else:
            named = _NAMED_LIMITS | limits_in(region or country)._asdict()
            limits.append(float(named.get(_KINDS_OF_LIMIT.get(value, value), 0)))
    return min((limit for limit in limits if 1 <= limit <= 200), default=None)


def metres(text: str) -> float | None:
    """Returns a width or a height in metres, or None where the text gives none.

    >>> metres("1,5 m"), round(metres("6'6\\""), 2), metres("default"), metres("0")
    (1.5, 1.98, None, None)
    """
    if found := re.fullmatch(rf"{_NUMBER}\s*m?", text.strip()):
        return _number(found[1]) or None
    if found := re.fullmatch(
        rf"{_NUMBER}\s*(?:'|ft)\s*(?:{_NUMBER}\s*(?:\"|''|in)?)?", text.strip()
    ):
        return 0.3048 * _number(found[1]) + 0.0254 * _number(found[2]) or None
    return None


def tonnes(text: str) -> float | None:
    """Returns a weight in tonnes, or None where the text gives none.

    >>> tonnes("3,5"), tonnes("1500 kg"), round(tonnes("2 st"), 1), tonnes("unsigned")
    (3.5, 1.5, 1.8, None)
    """
    found = re.fullmatch(rf"{_NUMBER}\s*([a-z]*)", text.strip())
    return (found and _number(found[1]) * _TONNES_PER_UNIT.get(found[2], 0)) or None


def seconds(text: str) -> float | None:
    """Returns a `duration` or an `interval`: minutes, h:mm, h:mm:ss or ISO 8601.

    >>> seconds("35"), seconds("1:45"), seconds("0:01:30"), seconds("PT1H5M"), seconds("long")
    (2100.0, 6300.0, 90.0, 3900.0, None)
    """
    forms = (
        rf"(){_NUMBER}()\s*(?:min)?",
        r"(\d+):(\d\d)(?::(\d\d))?",
        r"PT(?:(\d+)H)?(?:(\d+)M)?(?:(\d+)S)?",
    )
    for form in forms:
        if found := re.fullmatch(form, text.strip()):
            time = 3600 * _number(found[1]) + 60 * _number(found[2]) + _number(found[3])
            return time if 0 < time < 10**6 else None
    return None


def incline(text: str) -> float:
    """Returns the rise per metre along a way. "up" and "down" say only that it is noticeable.

    >>> incline("-8%"), incline("up"), round(incline("10°"), 3), incline("yes")
    (-0.08, 0.06, 0.176, 0.0)
    """
    if found := re.fullmatch(rf"([-+]?){_NUMBER}\s*([%°]?)", text.strip()):
        value = _number(found[2])
        rise = math.tan(math.radians(min(value, 45))) if found[3] == "°" else min(value / 100, 1)
        return -rise if found[1] == "-" else rise
    return {"up": 0.06, "down": -0.06}.get(text, 0.0)


def _number(text: str | None) -> float:
    return float(text.replace(",", ".")) if text else 0.0
