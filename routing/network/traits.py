"""Reads from a street's tags what presets and directions need: its traits, form and surface."""

import re
from enum import IntEnum

from routing.network.roads import CYCLEWAY_KEYS, ROAD_CLASSES, Tags, is_expressway, speed_limit
from routing.network.streets import Form, Rank, Surface

TRAIT_KEYS = frozenset({"tunnel", "lit", "bicycle_road", "cyclestreet", "tracktype", "expressway"})
# The tags that streets keep, for their traffic stress and for the table of streets.
CONDITION_KEYS = frozenset(
    {"highway", "surface", "lit", "bicycle_road", "cyclestreet", "driving_side", "oneway:bicycle"}
    | {"motorcar", "motor_vehicle", "vehicle", "access", "bus", "psv"}
    | {key + end for key in ("maxspeed", "lanes") for end in ("", ":forward", ":backward")}
    | {key + end for key in CYCLEWAY_KEYS for end in ("", ":oneway")}
)

_LANES = {"lane", "track", "opposite_lane", "opposite_track"}
_MOST_QUIET_KMH = 41  # 25 mph is 40.2
_FORMS = (
    dict.fromkeys(("footway", "pedestrian", "corridor"), Form.FOOTPATH)
    | dict.fromkeys(("path", "bridleway"), Form.PATH)
    | {"service": Form.SERVICE, "cycleway": Form.CYCLEWAY, "track": Form.TRACK}
    | {"platform": Form.PLATFORM, "steps": Form.STEPS, "elevator": Form.LIFT, "ferry": Form.FERRY}
    | {"shuttle_train": Form.TRAIN}
)
_DRIVEWAYS = ("driveway", "parking_aisle", "drive-through", "emergency_access")
_SURFACES = {
    Surface.PAVED: "paved asphalt concrete paving_stones chipseal metal wood bricks grade1",
    Surface.COBBLES: "sett cobblestone unhewn_cobblestone",
    Surface.GRAVEL: "unpaved compacted fine_gravel gravel pebblestone grade2 grade3",
    Surface.GROUND: "ground dirt earth grass grass_paver mud sand rock woodchips grade4 grade5",
}
_SURFACE_OF = {value: kind for kind, values in _SURFACES.items() for value in values.split()}
_ROUGH = {
    "surface": {"cobblestone", "unhewn_cobblestone", "pebblestone", "grass", "mud", "sand", "rock"},
    "smoothness": {"bad", "very_bad", "horrible", "very_horrible"},
    "tracktype": {"grade4", "grade5"},
    "mtb:scale": {"1", "2", "3", "4", "5", "6"},
    "sac_scale": {"mountain_hiking", "demanding_mountain_hiking", "alpine_hiking"},
}


class Trait(IntEnum):
    """Bits of `Streets.traits`."""

    BIKE_LANE = 1
    QUIET = 2
    LIT = 4
    BRIDGE = 8
    ROUGH = 16
    EXPRESSWAY = 32
    PUSHED = 64  # Only a bicycle's network has it.


def traits_of(tags: Tags) -> int:
    """Returns the sum of the `Trait` bits that a way has."""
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
        Trait.EXPRESSWAY: is_expressway(tags),
        Trait.BRIDGE: tags.get("bridge", "no") != "no",
        Trait.ROUGH: any(tags.get(key, "").rstrip("+-") in bad for key, bad in _ROUGH.items()),
    }
    return sum(trait for trait, holds in has.items() if holds)


def form_of(tags: Tags) -> Form:
    form = _FORMS.get(
        tags["highway"], Form.RAMP if tags["highway"].endswith("_link") else Form.ROAD
    )
    if form == Form.SERVICE and tags.get("service") in _DRIVEWAYS:
        return Form.DRIVEWAY
    if form in (Form.FOOTPATH, Form.PATH) and tags.get("bicycle") == "designated":
        return Form.CYCLEWAY
    return form


def surface_of(tags: Tags) -> Surface:
    """Returns what a street is made of. A public road counts as paved unless a tag says not."""
    tagged = _SURFACE_OF.get(re.split("[:;]", tags.get("surface", ""))[0])
    usual = Surface.PAVED if ROAD_CLASSES[tags["highway"]].rank <= Rank.LOCAL else Surface.UNKNOWN
    return tagged or _SURFACE_OF.get(tags.get("tracktype", ""), usual)
