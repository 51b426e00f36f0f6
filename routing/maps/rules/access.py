"""Decides from OpenStreetMap's tags who may use a way, pass a node or make a turn."""

from enum import IntEnum

from routing.network.countries import OPEN_TO
from routing.network.profiles import PROFILES, Profile
from routing.network.roads import (
    COUNTRY,
    CYCLEWAY_KEYS,
    ROAD_CLASSES,
    Tags,
    is_roundabout,
    listed,
    metres,
    tonnes,
)

DIRECTIONS = ("forward", "backward")


class Access(IntEnum):
    """How freely a way may be used. A route may only begin or end on DESTINATION and PRIVATE."""

    OPEN = 0
    DESTINATION = 1
    PRIVATE = 2
    CLOSED = 3


OTHER_USERS = frozenset({
    "agricultural", "forestry", "delivery", "military", "emergency", "emergency_access", "police",
    "psv", "bus", "taxi", "hgv", "goods", "hov", "moped", "motorcycle", "horse", "disabled",
    "permit", "licence", "license", "restricted", "authorized", "authorised", "service", "staff",
    "employees", "members", "students", "share_taxi", "minibus", "tourist_bus", "coach", "foot",
})  # fmt: skip
_VALUES = (
    dict.fromkeys(("yes", "designated", "permissive", "official", "dismount"), Access.OPEN)
    | dict.fromkeys(("destination", "customers", "customer", "visitors"), Access.DESTINATION)
    | dict.fromkeys(("private", "residents", "residential"), Access.PRIVATE)
    | dict.fromkeys(("no", "use_sidepath", *OTHER_USERS), Access.CLOSED)
)
# Whom a `barrier` stops when no tag says otherwise. Any other, such as a gate, stands open.
_BARRIERS = (
    dict.fromkeys(("bollard", "block", "cycle_barrier", "chain", "jersey_barrier"), "drive")
    | dict.fromkeys(("bus_trap", "sump_buster", "motorcycle_barrier", "planter", "log"), "drive")
    | dict.fromkeys(("debris", "guard_rail", "tank_trap", "ditch", "yes", "rope"), "drive")
    | dict.fromkeys(("cable_barrier", "handrail", "barrier_board", "tyres", "rock"), "drive")
    | dict.fromkeys(("horse_stile", "wicket_gate", "raised_kerb"), "drive")
    | dict.fromkeys(("stile", "kissing_gate", "turnstile", "full-height_turnstile"), "drive bike")
    | dict.fromkeys(("wall", "fence", "hedge", "retaining_wall"), "drive bike walk")
)
_IMPASSABLE = {
    "drive": {"smoothness": {"very_horrible", "impassable"}, "highway": {"steps"}},
    "bike": {"smoothness": {"impassable"}, "mtb:scale": {"3", "4", "5", "6"}},
    "walk": {"sac_scale": {"demanding_alpine_hiking", "difficult_alpine_hiking"}},
}
_IMPASSABLE["bike"]["sac_scale"] = _IMPASSABLE["drive"]["sac_scale"] = {
    "demanding_mountain_hiking",
    "alpine_hiking",
    *_IMPASSABLE["walk"]["sac_scale"],
}
# The least that a car needs, and how the tag is read.
_CAR_SIZE = {
    **dict.fromkeys(("width", "est_width", "maxwidth", "maxwidth:physical"), (1.8, metres)),
    **dict.fromkeys(("maxheight", "maxheight:physical"), (1.7, metres)),
    "maxlength": (4.5, metres),
    "maxweight": (1.5, tonnes),
}
# Tags that give walkers or cyclists room on a road which their country keeps for cars.
_OWN_ROOM = {"walk": ("sidewalk", "sidewalk:left", "sidewalk:right", "sidewalk:both")}
_OWN_ROOM["bike"] = CYCLEWAY_KEYS
_NO_ROOM = ("no", "none", "separate")
_NO_THROUGH_SERVICES = {"driveway", "parking_aisle", "drive-through"}
_FOR_ALL_VEHICLES = ("access", "vehicle")
# On such a node, access tags speak of crossing the street or of a place beside it.
_BESIDE_THE_STREET = {"highway", "crossing", "railway", "public_transport", "amenity", "shop"}
# The directions in which a value of `oneway` lets one go.
_ONE_WAY = (
    dict.fromkeys(("yes", "true", "1"), ("forward",))
    | dict.fromkeys(("-1", "reverse"), ("backward",))
    | {"reversible": ()}
)

MODE_KEYS = frozenset(key for profile in PROFILES.values() for key in profile.access_keys)
_VARYING_KEYS = {
    *MODE_KEYS,
    *(f"{mode}:{direction}" for mode in MODE_KEYS for direction in DIRECTIONS),
    *(f"oneway:{mode}" for mode in MODE_KEYS),
    "oneway",
}
# Every tag of a way that is read here.
ACCESS_KEYS = frozenset(
    {"highway", "area", "motorroad", "junction", "service", "conveying", *_CAR_SIZE}
    | {"construction", "hov", "hov:lanes", *_OWN_ROOM["walk"]}
    | {*_VARYING_KEYS, *(f"{key}:conditional" for key in _VARYING_KEYS)}
    | {*CYCLEWAY_KEYS, *(f"{key}:oneway" for key in CYCLEWAY_KEYS)}
    | {key for values in _IMPASSABLE.values() for key in values}
)


def way_access(profile: Profile, direction: str, tags: Tags) -> Access:
    """Returns how freely a profile may use a way, "forward" or "backward"."""
    if direction not in _directions(profile, tags) or _is_impassable(profile, tags):
        return Access.CLOSED
    key, access = _tagged(profile, tags, direction)
    # `access=yes` on a footway does not let cars in: only a tag for the mode does.
    if not _is_meant_for(profile, tags) and key in ("", *_FOR_ALL_VEHICLES):
        return Access.CLOSED
    if profile.name == "drive" and tags.get("area") == "yes":
        return Access.CLOSED
    if profile.name == "drive" and tags.get("service") in _NO_THROUGH_SERVICES:
        return max(access, Access.DESTINATION)
    is_for_vehicles = access == Access.DESTINATION and profile.name == "walk" and key != "foot"
    return Access.OPEN if is_for_vehicles else access


def one_way_for_cars(tags: Tags) -> int:
    """Returns 1 if cars may only go along a way, -1 if only against it, and else 0."""
    directions = _directions(PROFILES["drive"], tags)
    return ("forward" in directions) - ("backward" in directions)


def node_access(profile: Profile, tags: Tags) -> Access:
    """Returns how freely a profile may pass a node.

    A gate for visitors only is open, since the streets behind it say who may use them.
    """
    is_entrance = tags.get("amenity") == "parking_entrance" or tags.get("highway") == "elevator"
    if "barrier" not in tags and not is_entrance and not _BESIDE_THE_STREET.isdisjoint(tags):
        return Access.OPEN
    key, access = _tagged(profile, tags)
    barrier = tags.get("barrier", "")
    if barrier == "kerb" and tags.get("kerb") == "raised" and _BESIDE_THE_STREET.isdisjoint(tags):
        barrier = "raised_kerb"
    stops = profile.name in _BARRIERS.get(barrier, "") or tags.get("locked") == "yes"
    if (stops and key in ("", *_FOR_ALL_VEHICLES)) or _is_too_tight(profile, tags):
        return Access.CLOSED
    return Access.OPEN if access == Access.DESTINATION else access


def turn_rule(profile: Profile, restriction: Tags) -> str:
    """Returns the value, such as "no_left_turn", that binds this profile; or else ""."""
    modes = set(profile.access_keys) - {"access"}
    _, _, only_for = restriction["type"].partition(":")
    if modes & listed(restriction.get("except", "")) or (only_for and only_for not in modes):
        return ""
    keys = [f"restriction:{mode}" for mode in profile.access_keys]
    if profile.name != "walk":
        keys.append("restriction")
    value = next((restriction[key] for key in keys if key in restriction), "")
    return value if value.startswith(("no_", "only_")) and not value.endswith("_on_red") else ""


def _tagged(profile: Profile, tags: Tags, direction: str = "") -> tuple[str, Access]:
    """Returns the mode and the verdict of the most specific tag on access."""
    for mode in profile.access_keys:
        for key in (f"{mode}:{direction}", mode):
            if key in tags and (values := listed(tags[key]) & _VALUES.keys()):
                is_named = not values.isdisjoint(profile.access_keys)  # as in `access=foot`
                return mode, Access.OPEN if is_named else min(_VALUES[value] for value in values)
    return "", Access.OPEN


def _is_meant_for(profile: Profile, tags: Tags) -> bool:
    """Returns whether a profile may use this kind of way when no tag on access says otherwise."""
    usual = ROAD_CLASSES[tags["highway"]].open_to
    has_room = any(tags.get(key, "no") not in _NO_ROOM for key in _OWN_ROOM.get(profile.name, ()))
    local = OPEN_TO.get(tags.get(COUNTRY, ""), {}).get(tags["highway"], usual)
    if profile.name not in local and not (has_room and profile.name in usual):
        return False
    if tags.get("construction") == "yes":
        return False
    if profile.name == "drive":
        lanes = set(tags.get("hov:lanes", "").split("|"))
        is_for_shared_cars = tags.get("hov") == "designated" or lanes == {"designated"}
        return tags.get("service") != "emergency_access" and not is_for_shared_cars
    return tags.get("motorroad") != "yes" and (profile.name == "walk" or tags.get("area") != "yes")


def _is_impassable(profile: Profile, tags: Tags) -> bool:
    return _is_too_tight(profile, tags) or any(
        tags.get(key, "").rstrip("+-") in values
        for key, values in _IMPASSABLE[profile.name].items()
    )


def _is_too_tight(profile: Profile, tags: Tags) -> bool:
    return profile.name == "drive" and any(
        key in tags and (read(tags[key]) or least) < least
        for key, (least, read) in _CAR_SIZE.items()
    )


def _directions(profile: Profile, tags: Tags) -> tuple[str, ...]:
    """Returns the directions in which a way's one-way tags let a profile go."""

    def allowed_by(oneway: str) -> tuple[str, ...]:
        return _ONE_WAY.get(oneway, DIRECTIONS)

    if own := tags.get(f"oneway:{profile.access_keys[0]}"):
        return allowed_by(own)
    if profile.name == "walk":
        return (tags["conveying"],) if tags.get("conveying") in DIRECTIONS else DIRECTIONS
    keys = [*(f"oneway:{mode}" for mode in profile.access_keys), "oneway"]
    implied = "yes" if tags["highway"] == "motorway" or is_roundabout(tags) else "no"
    directions = allowed_by(next((tags[key] for key in keys if key in tags), implied))
    for key in CYCLEWAY_KEYS if profile.name == "bike" else ():
        if tags.get(key, "").startswith("opposite"):
            return DIRECTIONS
        if f"{key}:oneway" in tags and tags.get(key) not in _NO_ROOM:
            directions += allowed_by(tags[f"{key}:oneway"])
    return directions
