"""What a street is like, by its tags. Presets choose streets by these. See docs/preferences.md."""

from enum import IntEnum

from routing.network.roads import CYCLEWAY_KEYS, ROAD_CLASSES, Tags, speed_limit
from routing.network.streets import Rank

TRAIT_KEYS = frozenset({"tunnel", "lit", "bicycle_road", "cyclestreet"})

_LANES = {"lane", "track", "opposite_lane", "opposite_track"}
_MOST_QUIET_KMH = 41  # 25 mph is 40.2


class Trait(IntEnum):
    """Bits of `Streets.traits`."""

    BIKE_LANE = 1
    QUIET = 2
    LIT = 4


def traits_of(tags: Tags) -> int:
    road, rank = tags["highway"], ROAD_CLASSES[tags["highway"]].rank
    has = {
        Trait.BIKE_LANE: road == "cycleway"
        or (tags.get("bicycle") == "designated" and (rank == Rank.PATH or road == "pedestrian"))
        or "yes" in (tags.get("bicycle_road"), tags.get("cyclestreet"))
        or any(tags.get(key) in _LANES for key in CYCLEWAY_KEYS),
        Trait.QUIET: road in ("residential", "living_street")
        or rank in (Rank.SERVICE, Rank.PATH)
        or (rank == Rank.LOCAL and (speed_limit(tags.get("maxspeed", "")) or 99) < _MOST_QUIET_KMH),
        Trait.LIT: tags.get("lit", "no") not in ("no", "disused"),
    }
    return sum(trait for trait, holds in has.items() if holds)
