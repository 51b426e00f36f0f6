"""Finds the waits that lie along streets: lights, stop signs, main roads, lifts and ferries."""

from collections import defaultdict
from enum import IntEnum

import numpy as np

from routing.arrays import Bools, Floats, Ints
from routing.maps.timing.surroundings import Meeting, Surroundings
from routing.network.network import Network
from routing.network.profiles import FERRY_WAIT, Profile
from routing.network.roads import CROSSINGS, Tags, seconds
from routing.network.sides import is_backward, opposite, street_of
from routing.network.streets import WHOLE, Rank, turn_angles
from routing.network.travel_times import PointDelays

_AT_A_JUNCTION = 30.0  # metres within which a light or a sign belongs to it
_NEARLY_STRAIGHT = 45  # degrees
_MOST_STREETS_BACK = 30  # so that a ring of streets without length ends the look back
_RARELY_RED = {"no", "emergency", "blinker", "blink_mode", "continuous_green", "obstruction"}


class Control(IntEnum):
    """What holds traffic up at a node."""

    NONE = 0
    LIGHT = 1
    CROSSING_LIGHT = 2  # for those who cross the road; on the road it is nearly always green
    STOP_SIGN = 3
    LIFT = 4


def control_of(tags: Tags) -> Control:
    if tags.get("highway") == "traffic_signals":
        return Control.NONE if tags.get("traffic_signals") in _RARELY_RED else Control.LIGHT
    if "traffic_signals" in tags.get("crossing", "") or tags.get("crossing:signals") == "yes":
        return Control.CROSSING_LIGHT
    return {"stop": Control.STOP_SIGN, "elevator": Control.LIFT}.get(
        tags.get("highway", ""), Control.NONE
    )


def point_delays(
    network: Network,
    kinds: list[Tags],
    kind: Ints,
    bearings: Floats,
    profile: Profile,
    surroundings: Surroundings,
) -> PointDelays:
    """Returns a profile's waits along a network. Street `s` has the tags `kinds[kind[s]]`."""
    arrivals, delays = _Arrivals(network, surroundings), profile.delays
    waits = (
        delays.light * _once_a_junction(arrivals, arrivals.at_light(profile), bearings)
        + delays.stop_sign * arrivals.at_stop_sign()
        + delays.main_road * arrivals.at_main_road()
        + delays.lift * (arrivals.control == Control.LIFT)
    )
    paid = np.flatnonzero(waits)
    boarded, boarded_at, boarding = _boarding(network, kinds, kind, delays.lift)
    return PointDelays.of(
        np.concatenate((arrivals.side[paid], boarded)),
        np.concatenate((arrivals.position[paid], boarded_at)),
        np.concatenate((waits[paid], boarding)),
    )


class _Arrivals:
    """A row for each side and each point ahead on it at which there is a control or a main road."""

    def __init__(self, network: Network, surroundings: Surroundings) -> None:
        self.network, self._surroundings = network, surroundings
        self.streets = streets = network.mapped_streets("A delay")
        segments, street = streets.segments(np.arange(len(streets)))
        point = np.concatenate((segments + 1, segments))
        side = np.concatenate((2 * street, 2 * street + 1))
        number = surroundings.control_at(streets.points)
        meeting = surroundings.meeting_at(streets.points)
        matters = (number[point] >= 0) | (meeting.main[point] < streets.rank[street_of(side)])
        matters &= np.isin(side, network.arcs.side)
        point, self.side = point[matters], side[matters]
        self.rank = streets.rank[street_of(self.side)]
        self.position = streets.positions(
            street_of(self.side), point - 1 + is_backward(self.side), 1.0 - is_backward(self.side)
        )
        self._points, self._number = streets.points[point], number[point]
        self._heading = self._points - streets.points[point - 1 + 2 * is_backward(self.side)]
        self._meeting = Meeting(*(column[point] for column in meeting))
        self._controls = np.array([*map(control_of, surroundings.controls), Control.NONE])
        self.control = self._controls[self._number]
        self._to_junction = np.full((len(point), 2), np.inf)
        self._to_junction[self.control > 0] = surroundings.to_junction(
            self._points[self.control > 0]
        )
        self._from_junction = np.hypot(*self._to_junction.T)

    def at_light(self, profile: Profile) -> Bools:
        """Returns which rows must wait at a light."""
        is_light, is_path = self.control == Control.LIGHT, self.rank > Rank.LOCAL
        if profile.name == "drive":
            return is_light & (self._facing() >= 0)
        crosses = is_path & (
            (self.control == Control.CROSSING_LIGHT) | (is_light & (self._meeting.arms > 0))
        )
        if profile.name == "walk":  # beside a road, only a junction's lights hold a walker up
            return crosses | (is_light & (is_path | (self._from_junction <= _AT_A_JUNCTION)))
        return crosses | (is_light & (self._facing() >= 0))

    def at_stop_sign(self) -> Bools:
        """Returns which rows must stop at a sign.

        One without a direction stops those who come up to its junction, or else everybody.
        """
        is_sign = self.control == Control.STOP_SIGN
        is_for_all = self._tagged("stop") == "all"
        has_priority = (self.rank < self._meeting.least) & ~is_for_all
        is_near = is_sign & (self._from_junction <= _AT_A_JUNCTION)
        leaves = np.vecdot(self._heading, np.where(is_near[:, None], self._to_junction, 0)) < 0
        facing = self._facing()
        return is_sign & ((facing > 0) | ((facing == 0) & ~leaves & ~has_priority))

    def at_main_road(self) -> Bools:
        """Returns which rows meet a main road from a lesser street, with no light to help."""
        is_light = np.isin(self._controls[:-1], (Control.LIGHT, Control.CROSSING_LIGHT))
        has_light = self._surroundings.has_near(self._points, is_light, _AT_A_JUNCTION)
        return (self._meeting.main < self.rank) & (self.rank != Rank.FERRY) & ~has_light

    def _facing(self) -> Ints:
        """Returns 1 where a control is tagged for this direction, -1 for the other, and else 0."""
        direction = self._tagged("traffic_signals:direction", "stop:direction", "direction")
        along = (direction == "forward").astype(np.int64) - (direction == "backward")
        return np.where(is_backward(self.side), -along, along)

    def _tagged(self, *keys: str) -> np.ndarray:
        """Returns the value of the first of these keys that each row's control has."""
        values = [
            next((tags[key] for key in keys if key in tags), "")
            for tags in self._surroundings.controls
        ]
        return np.array([*values, ""], dtype=object)[self._number]


def _once_a_junction(arrivals: _Arrivals, is_light: Bools, bearings: Floats) -> Bools:
    """Returns `is_light` without the lights that come just after another of the same junction."""
    streets, rows = arrivals.streets, np.flatnonzero(is_light)
    sides, share = arrivals.side[rows], arrivals.position[rows] / WHOLE
    lengths = streets.lengths(np.arange(len(streets)))
    along = np.where(is_backward(sides), 1 - share, share) * lengths[street_of(sides)]
    lights: dict[int, list[float]] = defaultdict(list)
    for side, metres in zip(sides.tolist(), along.tolist(), strict=True):
        lights[side].append(metres)
    before, at_junction = _straightest_before(arrivals.network, bearings)

    def follows_a_light(side: int, metres: float) -> bool:
        """Returns whether another light of the same junction lies behind a place on a side.

        It looks 30 m back, then 30 m beyond a junction there and beyond its other carriageway.
        """
        reach = span = _AT_A_JUNCTION  # of a light behind, and of the junction's own nodes
        if any(0 < metres - other <= reach for other in lights[side]):
            return True
        for _ in range(_MOST_STREETS_BACK):
            if metres > reach or before[side] < 0:
                break
            if at_junction[side] and metres <= span:
                reach = metres + _AT_A_JUNCTION
                span = reach if metres <= _AT_A_JUNCTION else span
            side = int(before[side])
            metres += lengths[street_of(side)]
            if any(metres - other <= reach for other in lights.get(side, ())):
                return True
        return False

    kept = is_light.copy()
    kept[rows] = [not follows_a_light(*each) for each in zip(sides.tolist(), along, strict=True)]
    return kept


def _straightest_before(network: Network, bearings: Floats) -> tuple[Ints, Bools]:
    """Returns for each side the side that leads most nearly straight into it, or -1.

    The second array says whether the side starts at a junction of roads.
    """
    streets = network.mapped_streets("A light")
    arriving, leaving = network.meeting_sides()
    angle = np.abs(turn_angles(bearings, arriving, leaving))
    # The crossings round a junction would otherwise all come after one another.
    is_road = (
        np.maximum(streets.rank[street_of(arriving)], streets.rank[street_of(leaving)])
        <= Rank.LOCAL
    )
    fits = np.isin(arriving, network.arcs.side) & (angle < np.where(is_road, 135, _NEARLY_STRAIGHT))
    order = np.flatnonzero(fits)[np.argsort(-angle[fits], kind="stable")]
    before = np.full(len(bearings), -1)
    before[leaving[order]] = arriving[order]  # the last one written stays
    return before, network.road_arms[network.side_junction] > 2


def _boarding(
    network: Network, kinds: list[Tags], kind: Ints, lift: float
) -> tuple[Ints, Ints, Floats]:
    """Returns the side, the position and the seconds of each wait for a ferry or a lift."""

    def wait(tags: Tags) -> float:
        if tags["highway"] not in CROSSINGS:
            return lift if tags["highway"] == "elevator" else 0
        period = seconds(tags.get("interval", "")) or seconds(tags.get("duration", ""))
        return float(np.clip(period / 2, *FERRY_WAIT)) if period else 0

    waits = np.repeat(np.array([wait(tags) for tags in kinds], dtype=np.float64)[kind], 2)
    streets, junction = network.mapped_streets("A ferry"), network.side_junction
    on_land = np.repeat(streets.rank != Rank.FERRY, 2)
    land_arms = np.bincount(junction, on_land)
    # A passenger who stays aboard at a stop must not wait, so there the wait lies on the pier.
    into, on = network.meeting_sides()
    stays_aboard = ~on_land[on] & (kind[street_of(into)] == kind[street_of(on)])
    stays_aboard &= streets.name[street_of(into)] == streets.name[street_of(on)]
    wait_at_stop = np.zeros(len(land_arms))
    wait_at_stop[junction[on[stays_aboard]]] = waits[on[stays_aboard]]
    waits[on[stays_aboard]] = 0
    boarded = np.flatnonzero((waits > 0) & (land_arms[junction] > 0))
    piers = np.flatnonzero(on_land & (wait_at_stop[junction] > 0) & (land_arms[junction] == 1))
    sides = np.concatenate((boarded, opposite(piers)))
    positions = is_backward(np.concatenate((boarded, piers))) * WHOLE
    return sides, positions, np.concatenate((waits[boarded], wait_at_stop[junction[piers]]))
