"""Defines each profile's speeds and delays. docs/travel-times.md gives the reasons."""

from dataclasses import dataclass
from enum import IntEnum
from numbers import Real
from typing import Literal, NamedTuple, TypeAlias, cast, get_args

from routing.errors import RoutingError
from routing.network.countries import LIMITS
from routing.network.roads import COUNTRY, CROSSINGS, ROAD_CLASSES, Tags, speed_limit

ProfileName: TypeAlias = Literal["drive", "bike", "walk"]
Timing: TypeAlias = Literal["realistic", "free-flow"]

# Studies and experiments record this. Raise it with any change that can alter a route or its time.
# tests/routing/maps/test_rules_version.py fails if that is forgotten.
RULES_VERSION = 3


class Delays(NamedTuple):
    """A profile's delays in seconds.

    A near turn is to the side on which traffic keeps, and a far turn crosses that traffic.
    """

    junction: float
    near_turn: float
    far_turn: float
    u_turn: float
    light: float
    stop_sign: float
    main_road: float
    lift: float


# The greatest angle of a turn that goes straight on, is slight, is ordinary or is sharp; and the
# share of the turn's delay that it costs. Beyond the last it is a U-turn.
TURN_SHARES = {30: 0.0, 60: 0.5, 130: 1.0, 160: 1.5}
# The share of the speed limit that cars keep up between delays. Ramps bend, and end in a merge.
ROAD_SHARE, RAMP_SHARE = 0.8, 0.6
# A ferry's wait is half its `interval`, or else half its `duration`, within these seconds.
FERRY_WAIT = (120, 1800)

WALKING_KMH = 5.0
# A bicycle's speed on a slope, as a share of its pace. Between two slopes it is interpolated.
RIDING_SLOPES = {
    -0.25: 0.7, -0.15: 1.3, -0.10: 2.0, -0.05: 1.7, -0.02: 1.3, 0: 1.0,
    0.02: 0.8, 0.05: 0.55, 0.08: 0.4, 0.12: 0.27, 0.25: 0.15,
}  # fmt: skip
DARED_KMH = 35.0  # downhill, unless the pace on the flat is higher

_PUSHED = 0.0
# A bicycle's speed on rough ground, as a share of its pace. The least share counts.
_RIDING_GROUND = {
    "surface": dict.fromkeys(("compacted", "fine_gravel", "sett"), 0.8)
    | dict.fromkeys(("unpaved", "gravel", "cobblestone", "unhewn_cobblestone", "pebblestone"), 0.65)
    | dict.fromkeys(("ground", "dirt", "earth", "grass"), 0.55)
    | dict.fromkeys(("sand", "mud"), 0.35),
    "smoothness": {"bad": 0.8, "very_bad": 0.55, "horrible": _PUSHED, "very_horrible": _PUSHED},
    "tracktype": {"grade3": 0.8, "grade4": 0.65, "grade5": 0.55},
    "mtb:scale": {"1": 0.55, "2": _PUSHED},
    "sac_scale": {"hiking": 0.65, "mountain_hiking": _PUSHED},
    "bicycle": {"dismount": _PUSHED},
}
_WALKING_GROUND = {"mountain_hiking": 0.8, "demanding_mountain_hiking": 0.65, "alpine_hiking": 0.5}
_ROUGH_ROAD_KMH = {
    "smoothness": {"bad": 40.0, "very_bad": 20.0, "horrible": 10.0},
    "tracktype": {"grade3": 30.0, "grade4": 20.0, "grade5": 10.0},
}

SPEED_KEYS = frozenset({*_RIDING_GROUND, "maxspeed", "maxspeed:forward", "maxspeed:backward"})


class Gait(IntEnum):
    """How a street is travelled, which decides what slope and pace do to its time."""

    CARRIED = 0  # by a car, a ferry or a lift
    RIDING = 1
    WALKING = 2
    STEPS = 3


@dataclass(frozen=True)
class Profile:
    """A kind of traveller: which tags on access bind them, and how fast they go."""

    name: ProfileName
    access_keys: tuple[str, ...]  # the most specific first
    delays: Delays
    pace_kmh: float | None = None  # None: as fast as the road allows
    pace_range: tuple[int, int] = (0, 0)
    paced_gaits: tuple[Gait, ...] = ()

    def gait(self, tags: Tags) -> Gait:
        """Returns how this profile travels a way."""
        if self.name == "drive" or tags["highway"] in (*CROSSINGS, "elevator"):
            return Gait.CARRIED
        if tags["highway"] == "steps":
            return Gait.STEPS
        is_ridden = self.name == "bike" and _riding_share(tags) != _PUSHED
        return Gait.RIDING if is_ridden else Gait.WALKING

    def speed(self, tags: Tags, direction: str) -> float:
        """Returns km/h on the flat and without delays, "forward" or "backward" along a way."""
        if tags["highway"] in CROSSINGS:
            return ROAD_CLASSES[tags["highway"]].car_kmh
        if self.pace_kmh is None:
            limit = (
                speed_limit(tags.get(f"maxspeed:{direction}", ""))
                or speed_limit(tags.get("maxspeed", ""))
                or _assumed_limit(tags)
            )
            rough = (kmh.get(tags.get(key, ""), limit) for key, kmh in _ROUGH_ROAD_KMH.items())
            return min(limit, *rough)
        if (gait := self.gait(tags)) == Gait.RIDING:
            return self.pace_kmh * _riding_share(tags)
        if gait == Gait.STEPS:
            return WALKING_KMH / 2
        return WALKING_KMH * _WALKING_GROUND.get(tags.get("sac_scale", ""), 1)

    def share_of_speed(self, tags: Tags) -> float:
        """Returns the share of that speed which is kept up in real traffic."""
        if self.name != "drive" or tags["highway"] in CROSSINGS:
            return 1
        return RAMP_SHARE if tags["highway"].endswith("_link") else ROAD_SHARE

    def checked_pace(self, pace: object) -> float | None:
        """Returns a pace in km/h, if one is given. It raises if this profile cannot have it."""
        if pace is None:
            return None
        if self.pace_kmh is None:
            raise RoutingError("A pace is for the profiles bike and walk, not for drive.")
        least, most = self.pace_range
        if not isinstance(pace, Real) or isinstance(pace, bool) or not least <= float(pace) <= most:
            raise RoutingError(
                f"The pace for {self.name} must be from {least} to {most} km/h, not {pace!r}."
            )
        return float(pace)


PROFILES: dict[ProfileName, Profile] = {
    "drive": Profile(
        "drive",
        ("motorcar", "motor_vehicle", "vehicle", "access"),
        Delays(
            junction=2,
            near_turn=3,
            far_turn=6,
            u_turn=20,
            light=8,
            stop_sign=4,
            main_road=2,
            lift=0,
        ),
    ),
    "bike": Profile(
        "bike",
        ("bicycle", "vehicle", "access"),
        Delays(
            junction=1,
            near_turn=2,
            far_turn=4,
            u_turn=10,
            light=8,
            stop_sign=3,
            main_road=5,
            lift=30,
        ),
        pace_kmh=15.0,
        pace_range=(5, 45),
        paced_gaits=(Gait.RIDING,),
    ),
    "walk": Profile(
        "walk",
        ("foot", "access"),
        Delays(
            junction=0,
            near_turn=0,
            far_turn=0,
            u_turn=0,
            light=20,
            stop_sign=0,
            main_road=5,
            lift=30,
        ),
        pace_kmh=WALKING_KMH,
        pace_range=(1, 20),
        paced_gaits=(Gait.WALKING, Gait.STEPS),
    ),
}


def profile_named(name: str) -> Profile:
    for profile in PROFILES.values():
        if profile.name == name:
            return profile
    raise RoutingError(f"There is no profile {name!r}. Choose one of: {', '.join(PROFILES)}.")


def timing_named(name: str) -> Timing:
    if not isinstance(name, str) or name not in get_args(Timing):
        raise RoutingError(f"The timing must be realistic or free-flow, not {name!r}.")
    return cast(Timing, name)


def _assumed_limit(tags: Tags) -> float:
    """Returns the km/h of a road without a limit: its class's, unless its country allows less."""
    usual = ROAD_CLASSES[tags["highway"]].car_kmh
    if not (law := LIMITS.get(tags.get(COUNTRY, ""))):
        return usual
    return min(usual, law.motorway if tags["highway"] == "motorway" else law.rural)


def _riding_share(tags: Tags) -> float:
    """Returns a bicycle's speed on a way's ground as a share of its pace, or 0 if it is pushed."""
    return min(
        shares.get(tags.get(key, "").rstrip("+-"), 1) for key, shares in _RIDING_GROUND.items()
    )
