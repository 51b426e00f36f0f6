"""Who may use an OpenStreetMap way, in which direction, and how fast. See docs/maps.md."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal, NamedTuple, TypeAlias

from routing.errors import RoutingError
from routing.network.streets import Rank

Tags: TypeAlias = Mapping[str, str]
ProfileName: TypeAlias = Literal["drive", "bike", "walk"]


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
    "track": RoadClass(Rank.PATH, "bike walk", 15),
    "cycleway": RoadClass(Rank.PATH, "bike walk", 10),
    "path": RoadClass(Rank.PATH, "bike walk", 10),
    "footway": RoadClass(Rank.PATH, "walk", 5),
    "bridleway": RoadClass(Rank.PATH, "walk", 5),
    "platform": RoadClass(Rank.PATH, "walk", 5),
    "steps": RoadClass(Rank.PATH, "walk", 5),
    "ferry": RoadClass(Rank.FERRY, "bike walk", 8),  # `route=ferry`; slow, to allow for waiting
}

WALKING_KMH = 5.0
# A bicycle's speed on a rough `surface`, as a share of its pace.
SURFACES = (
    dict.fromkeys(("compacted", "fine_gravel", "sett"), 0.8)
    | dict.fromkeys(("unpaved", "gravel", "cobblestone", "unhewn_cobblestone", "pebblestone"), 0.65)
    | dict.fromkeys(("ground", "dirt", "earth", "grass"), 0.55)
    | dict.fromkeys(("sand", "mud"), 0.35)
)
# Whom a `barrier` stops when no tag says otherwise. Any other, such as a gate, stands open.
BARRIERS = (
    dict.fromkeys(("bollard", "block", "cycle_barrier", "chain", "jersey_barrier"), "drive")
    | dict.fromkeys(("bus_trap", "sump_buster", "motorcycle_barrier", "planter", "log"), "drive")
    | dict.fromkeys(("stile", "kissing_gate", "turnstile", "full-height_turnstile"), "drive bike")
    | dict.fromkeys(("wall", "fence"), "drive bike walk")
)
_NO_THROUGH_SERVICES = {"driveway", "parking_aisle", "drive-through"}
_FOR_VISITORS = {"destination", "customers"}
_GRANTED = {"yes", "designated", "permissive", "official", "dismount", *_FOR_VISITORS}
_REFUSED = {
    "no", "private", "agricultural", "forestry", "delivery", "military", "emergency", "permit",
    "psv", "bus", "use_sidepath",
}  # fmt: skip
_NAMED_LIMITS = {"walk": 7.0, "living_street": 10.0, "urban": 50.0, "rural": 80.0}
_KMH_PER_UNIT = {"": 1.0, "km/h": 1.0, "kmh": 1.0, "kph": 1.0, "mph": 1.609344, "knots": 1.852}
CYCLEWAY_KEYS = ("cycleway", "cycleway:left", "cycleway:right", "cycleway:both")


@dataclass(frozen=True)
class Profile:
    name: ProfileName
    access_keys: tuple[str, ...]  # the most specific first
    pace_kmh: float | None  # None: as fast as the road allows

    def speeds(self, tags: Tags) -> tuple[float, float]:
        """Km/h along the way and against it; 0 in a direction that is closed."""
        if not self._may_use(tags):
            return 0, 0
        along, against = self._directions(tags)
        return along * self._speed(tags, "forward"), against * self._speed(tags, "backward")

    def is_destination_only(self, tags: Tags) -> bool:
        if self.name == "drive" and tags.get("service") in _NO_THROUGH_SERVICES:
            return True
        key, values = self._access(tags)
        is_meant = self.name != "walk" or key == "foot"
        return is_meant and bool(values & _FOR_VISITORS) and values & _GRANTED <= _FOR_VISITORS

    def is_stopped_by(self, barrier: Tags) -> bool:
        key, values = self._access(barrier)
        stops = self.name in BARRIERS.get(barrier["barrier"], "") or barrier.get("locked") == "yes"
        if not values:
            return stops
        return not values & _GRANTED or (stops and key in ("access", "vehicle"))

    def turn_rule(self, restriction: Tags) -> str | None:
        """ "no" or "only", where a turn restriction binds this profile at all hours."""
        modes = set(self.access_keys) - {"access"}
        _, _, only_for = restriction["type"].partition(":")
        if modes & _listed(restriction.get("except", "")) or (only_for and only_for not in modes):
            return None
        keys = [f"restriction:{mode}" for mode in self.access_keys]
        keys += ["restriction"] * (self.name != "walk")
        value = next((restriction[key] for key in keys if key in restriction), "")
        rule = value.partition("_")[0]
        return rule if rule in ("no", "only") and not value.endswith("_on_red") else None

    def _may_use(self, tags: Tags) -> bool:
        if tags.get("area") == "yes" and self.name != "walk":
            return False
        if tags["highway"] == "steps" and self.name == "drive":
            return False
        by_default = self.name in ROAD_CLASSES[tags["highway"]].open_to and (
            self.name == "drive" or tags.get("motorroad") != "yes"
        )
        key, values = self._access(tags)
        if not values:
            return by_default
        # `access=yes` on a footway does not let cars in: only a tag for the mode does.
        return bool(values & _GRANTED) and (by_default or key not in ("access", "vehicle"))

    def _access(self, tags: Tags) -> tuple[str, set[str]]:
        """The most specific tag that grants or refuses access."""
        for key in self.access_keys:
            if key in tags and (values := _listed(tags[key]) & (_GRANTED | _REFUSED)):
                return key, values
        return "", set()

    def _directions(self, tags: Tags) -> tuple[bool, bool]:
        if self.name == "walk":
            return True, True
        implied = tags["highway"] == "motorway" or tags.get("junction") in (
            "roundabout",
            "circular",
        )
        oneway = tags.get("oneway", "yes" if implied else "no")
        if self.name == "drive":
            oneway = tags.get("oneway:motorcar", tags.get("oneway:motor_vehicle", oneway))
        if self.name == "bike":
            contraflow = any(tags.get(key, "").startswith("opposite") for key in CYCLEWAY_KEYS)
            oneway = tags.get("oneway:bicycle", "no" if contraflow else oneway)
        if oneway == "reversible":
            return False, False
        return oneway not in ("-1", "reverse"), oneway not in ("yes", "true", "1")

    def _speed(self, tags: Tags, direction: str) -> float:
        if tags["highway"] == "ferry":
            return ROAD_CLASSES["ferry"].car_kmh
        if self.pace_kmh is None:
            return (
                speed_limit(tags.get(f"maxspeed:{direction}", ""))
                or speed_limit(tags.get("maxspeed", ""))
                or ROAD_CLASSES[tags["highway"]].car_kmh
            )
        if tags["highway"] == "steps":
            return WALKING_KMH / 2
        if self.name == "walk" or tags.get("bicycle") == "dismount":
            return WALKING_KMH
        return self.pace_kmh * SURFACES.get(tags.get("surface", ""), 1)


PROFILES: dict[ProfileName, Profile] = {
    "drive": Profile("drive", ("motorcar", "motor_vehicle", "vehicle", "access"), None),
    "bike": Profile("bike", ("bicycle", "vehicle", "access"), 15.0),
    "walk": Profile("walk", ("foot", "access"), WALKING_KMH),
}

# Every tag that a rule above reads.
RULE_KEYS = frozenset(
    {"highway", "area", "motorroad", "junction", "oneway", "oneway:bicycle", *CYCLEWAY_KEYS}
    | {"oneway:motorcar", "oneway:motor_vehicle", "surface", "service"}
    | {"maxspeed", "maxspeed:forward", "maxspeed:backward"}
    | {key for profile in PROFILES.values() for key in profile.access_keys}
)


def _listed(text: str) -> set[str]:
    return {value.strip() for value in text.split(";")}


def profile_named(name: str) -> Profile:
    for profile in PROFILES.values():
        if profile.name == name:
            return profile
    raise RoutingError(f"There is no profile {name!r}. Choose one of: {', '.join(PROFILES)}.")


def speed_limit(text: str) -> float | None:
    """A `maxspeed` value in km/h: the lowest where it lists several, None where it gives none.

    >>> speed_limit("50;30"), speed_limit("DE:urban"), speed_limit("none")
    (30.0, 50.0, None)
    """
    limits = []
    for part in re.split(r"[;|]", text.lower()):
        value = re.sub(r"^[a-z-]+:(zone:?)?", "", part.strip())
        if number := re.fullmatch(r"(\d+(?:\.\d+)?)\s*([a-z/]*)", value):
            limits.append(float(number[1]) * _KMH_PER_UNIT.get(number[2], 0))
        else:
            limits.append(_NAMED_LIMITS.get(value, 0))
    return min((limit for limit in limits if 1 <= limit <= 200), default=None)
