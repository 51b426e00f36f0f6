"""Gives a network its travel times: moving time, delays and turns."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from routing.arrays import Bools, Floats, Ints
from routing.maps.elevation.rasters import ElevationModel
from routing.maps.elevation.smoothing import heights_of
from routing.maps.timing.delays import point_delays
from routing.maps.timing.surroundings import Surroundings
from routing.maps.timing.turns import with_turn_costs
from routing.network.network import Network
from routing.network.profiles import Gait, Profile, Timing
from routing.network.roads import Tags, incline
from routing.network.slopes import slopes_from
from routing.network.traits import Trait
from routing.network.travel_times import MovingTimes


class Untimed(NamedTuple):
    """A network with free-flow times, and its tags: those of street `s` are `kinds[kind[s]]`."""

    network: Network
    kinds: list[Tags]
    kind: Ints
    flat: Floats | None  # each side's free-flow milliseconds; None where the user gave the times
    turning_sides: Ints  # after which a turn restriction gives cause to turn back


def timed(
    untimed: Untimed,
    profile: Profile,
    timing: Timing,
    surroundings: Surroundings,
    model: ElevationModel | None = None,
) -> Network:
    """Returns the network with the times of a timing, and with heights if there is a model."""
    network, kinds, kind, flat, turning_sides = untimed
    network = replace(network, profile=profile.name, keeps_left=surroundings.keeps_left)
    bearings = network.mapped_streets("A timing").bearings()
    if model:
        off_ground = np.array([_is_off_ground(tags) for tags in kinds])[kind]
        heights = heights_of(network, off_ground, bearings, model)
        credit = f"{network.attribution}; elevation: {model.credit}"
        network = replace(network, heights=heights, attribution=credit)
    if flat is None:
        return network

    gait = np.array([profile.gait(tags) for tags in kinds], dtype=np.int8)[kind]
    if profile.name == "bike":
        streets = network.mapped_streets("A timing")
        traits = streets.traits | np.where(gait >= Gait.WALKING, Trait.PUSHED, 0).astype(np.int8)
        network = replace(network, streets=replace(streets, traits=traits))
    pieces, slope = np.arange(len(kind) + 1), np.zeros(len(kind))
    if timing == "free-flow":
        return network.retimed(MovingTimes.of(pieces, slope, gait, flat, profile, None))
    if profile.paced_gaits:
        inclines = np.array([incline(tags.get("incline", "")) for tags in kinds])[kind]
        pieces, slope = slopes_from(network, inclines)
    flat = flat / np.repeat(np.array([profile.share_of_speed(tags) for tags in kinds])[kind], 2)
    delays = point_delays(network, kinds, kind, bearings, profile, surroundings)
    moving = MovingTimes.of(pieces, slope, gait, flat, profile, None)
    network = replace(network, delays=delays).retimed(moving)
    pays_for_turns = profile.delays.u_turn > 0
    if not pays_for_turns:
        return network
    usual = "left" if surroundings.keeps_left else "right"
    keeps_left: Bools = np.array([tags.get("driving_side", usual) == "left" for tags in kinds])
    return with_turn_costs(network, profile.delays, bearings, keeps_left[kind], turning_sides)


def _is_off_ground(tags: Tags) -> bool:
    on_ground = ("no", "building_passage", "building_arcade", "low_water_crossing")
    return any(tags.get(key, "no") not in on_ground for key in ("bridge", "tunnel"))
