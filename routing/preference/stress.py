"""Rates the traffic stress of each direction of a street, from 1 to 4, by the map's own tags.

The levels are those of Mekuria, Furth and Nixon (2012). docs/many-trips.md has the table.
"""

from math import inf
from typing import NamedTuple

import numpy as np

from routing.arrays import Ints
from routing.indexes import index_of
from routing.network.network import Network
from routing.network.roads import ROAD_CLASSES, Tags, speed_limit
from routing.network.streets import Rank

LOW_STRESS = 2  # the highest level that counts as low
UNRATED = 0  # the level of a street without tags


class Rule(NamedTuple):
    """A level, and what a street must be like to have it. Nothing listed means any."""

    level: int
    roads: tuple[str, ...] = ()
    cycleway: str = ""
    most_kmh: float = inf
    most_lanes: float = inf  # in the direction of travel


# The first rule that fits counts. A way without cars has the level 1.
RULES = (
    Rule(1, cycleway="track"),
    Rule(1, ("living_street",)),
    Rule(1, ("residential",), most_kmh=30),
    Rule(2, ("residential", "service"), most_kmh=40, most_lanes=1),
    Rule(2, ("unclassified", "road", "tertiary", "tertiary_link"), most_kmh=30, most_lanes=1),
    Rule(2, cycleway="lane", most_kmh=40, most_lanes=1),
    Rule(3, cycleway="lane", most_kmh=60),
    Rule(3, most_kmh=50, most_lanes=1),
    Rule(4),
)
_UNTAGGED_KMH = {"residential": 40, "service": 40, "motorway": 100, "motorway_link": 100}
_LARGER_ROAD_KMH, _CYCLE_STREET_KMH = 50, 30
_ROUNDING_KMH = 2.5  # so that 20 mph counts as 30 km/h, and 25 mph as 40
_CAR_KEYS = "motorcar", "motor_vehicle", "vehicle", "access"  # the most specific first
_SIGNS = {"yes": 1, "-1": -1, "no": 0}


class Conditions(NamedTuple):
    """What one direction of a street is like. None stands for what the map does not say."""

    maxspeed: float | None  # in km/h
    lanes: int | None  # for cars, in both directions together
    surface: str | None
    cycleway: str | None
    lit: bool | None
    stress: int


class SideConditions(NamedTuple):
    """The conditions of all sides: side `s` has `distinct[of_side[s]]`."""

    distinct: list[Conditions]
    of_side: Ints

    @property
    def stress(self) -> Ints:
        return np.array([each.stress for each in self.distinct])[self.of_side]


def side_conditions(network: Network) -> SideConditions:
    """Returns the conditions in each direction of each street. They are worked out once."""
    return index_of(network, _side_conditions)


def _side_conditions(network: Network) -> SideConditions:
    streets = network.mapped_streets("Traffic stress")
    _, examples, group = np.unique(
        3 * streets.kind.astype(np.int64) + streets.oneway, return_index=True, return_inverse=True
    )
    distinct = [
        conditions_of(streets.kinds[kind], sign, oneway, network.keeps_left)
        for kind, oneway in zip(
            streets.kind[examples].tolist(), streets.oneway[examples].tolist(), strict=True
        )
        for sign in (1, -1)
    ]
    return SideConditions(distinct, np.column_stack((2 * group, 2 * group + 1)).ravel())


def conditions_of(tags: Tags, sign: int, oneway: int, keeps_left: bool) -> Conditions:
    """Returns the conditions along a way if `sign` is 1, and against it if that is -1.

    `oneway` is the sign of the only direction in which cars may go, or 0 if they may go in both.

    >>> tags = {"highway": "secondary", "maxspeed": "25 mph", "cycleway:right": "lane"}
    >>> [conditions_of(tags, sign, oneway=0, keeps_left=False).stress for sign in (1, -1)]
    [2, 3]
    """
    direction = "forward" if sign > 0 else "backward"
    limit = speed_limit(tags.get(f"maxspeed:{direction}") or tags.get("maxspeed", ""))
    lanes = _count(tags.get("lanes", ""))
    # Of three lanes in a two-way street, the middle one is for turning.
    own_lanes = _count(tags.get(f"lanes:{direction}", "")) or (lanes or 1) // (1 if oneway else 2)
    cycleway = _cycleway(tags, sign, oneway, keeps_left)
    lit = tags["lit"] not in ("no", "disused") if "lit" in tags else None
    stress = _stress(tags, limit, own_lanes, cycleway) if tags else UNRATED
    return Conditions(limit, lanes, tags.get("surface"), cycleway, lit, stress)


def _stress(tags: Tags, limit: float | None, lanes: int, cycleway: str | None) -> int:
    road = tags["highway"]
    bans_cars = next((tags[key] for key in _CAR_KEYS if key in tags), "") == "no"
    # A street that is closed to cars may still be full of buses.
    has_buses = any(tags.get(key, "no") != "no" for key in ("bus", "psv"))
    if (
        ROAD_CLASSES[road].rank >= Rank.PATH
        or road == "pedestrian"
        or (bans_cars and not has_buses)
    ):
        return 1
    if limit is None and "yes" in (tags.get("bicycle_road"), tags.get("cyclestreet")):
        limit = _CYCLE_STREET_KMH
    kmh = limit or _UNTAGGED_KMH.get(road, _LARGER_ROAD_KMH)
    return next(
        rule.level
        for rule in RULES
        if (not rule.roads or road in rule.roads)
        and rule.cycleway in ("", cycleway)
        and kmh <= rule.most_kmh + _ROUNDING_KMH
        and lanes <= rule.most_lanes
    )


def _cycleway(tags: Tags, sign: int, oneway: int, keeps_left: bool) -> str | None:
    """Returns the best cycleway that serves a direction, such as "track" or "lane"."""
    keeps_left = tags.get("driving_side", "left" if keeps_left else "right") == "left"
    serving = []
    for side in ("left", "right"):
        keys = f"cycleway:{side}", "cycleway:both", "cycleway"
        if (key := next((each for each in keys if each in tags), None)) is None:
            continue
        by_side = 1 if (side == "left") == keeps_left else -1
        stated = _SIGNS.get(tags.get(f"cycleway:{side}:oneway") or tags.get(f"{key}:oneway", ""))
        if stated == 0 or (stated and key == keys[0] and (oneway or stated < 0)):
            served = stated
        elif tags[key].startswith("opposite"):
            served = -oneway or -1
        elif oneway and (key == "cycleway" or tags.get("oneway:bicycle") != "no"):
            served = oneway
        else:
            served = by_side
        if served in (0, sign):
            serving.append(tags[key].removeprefix("opposite_"))
    ranks = {"track": 0, "lane": 1, "no": 3}
    return min(serving, key=lambda value: ranks.get(value, 2), default=None)


def _count(text: str) -> int | None:
    """Returns the greatest whole number in a tag that may list several."""
    numbers = [int(each) for each in text.split(";") if each.strip().isdecimal() and len(each) < 4]
    return max(numbers, default=0) or None
