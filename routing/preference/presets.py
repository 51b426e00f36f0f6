"""Finds the streets of a kind, such as quiet or lit ones, by the map's own tags."""

from typing import Literal, TypeAlias

import numpy as np
import shapely

from routing.arrays import Bools, ranges
from routing.indexes import index_of
from routing.network.network import Network
from routing.network.roads import HIGHWAYS
from routing.network.sides import opposite
from routing.network.slopes import STEEP, slopes_of
from routing.network.streets import WHOLE, Form, Streets, Surface
from routing.network.traits import Trait
from routing.preference.clip import clip
from routing.preference.stress import LOW_STRESS, UNRATED, side_conditions
from routing.preference.stretches import Stretches
from routing.preference.zones import area_of

PresetName: TypeAlias = Literal[
    "low-stress", "bike-lanes", "quiet", "parks", "lit", "main-roads", "unpaved", "steps", "steep"
]

TITLES: dict[PresetName, str] = {
    "low-stress": "Low-stress streets",
    "bike-lanes": "Bike lanes and cycleways",
    "quiet": "Quiet streets",
    "parks": "Parks",
    "lit": "Lit streets",
    "main-roads": "Main roads",
    "unpaved": "Unpaved ways",
    "steps": "Steps",
    "steep": "Steep stretches",
}
_HINDRANCES = ("main-roads", "unpaved", "steps", "steep")  # which people keep off
_MAIN = ("motorway", "trunk", "primary", "secondary")
_TRAITS = {"bike-lanes": Trait.BIKE_LANE, "quiet": Trait.QUIET, "lit": Trait.LIT}


def preset_stretches(network: Network, name: PresetName) -> Stretches:
    """Returns the stretches of a preset. They are found once for each network."""
    found = index_of(network, _stretches_by_preset)
    if name not in found:
        stretches = _found(network, name)
        found[name] = stretches if name in _HINDRANCES else stretches - _pushed(network)
    return found[name]


def _pushed(network: Network) -> Stretches:
    """Returns the streets on which a bicycle is pushed, which nobody prefers to ride."""
    found = np.flatnonzero(network.mapped_streets("A preset").traits & Trait.PUSHED)
    return Stretches.on_streets(found, np.zeros_like(found), np.full_like(found, WHOLE))


def _stretches_by_preset(_: Network) -> dict[PresetName, Stretches]:
    return {}


def offered_presets(network: Network) -> dict[PresetName, str]:
    """Returns the titles of the presets that match something in a network."""
    return {name: title for name, title in TITLES.items() if preset_stretches(network, name)}


def _found(network: Network, name: PresetName) -> Stretches:
    streets = network.mapped_streets("A preset")
    if name == "steep":
        return _steep(network)
    if name == "low-stress":
        return _low_stress(network)
    if name != "parks":
        found = np.flatnonzero(_is_of_kind(streets, name))
        return Stretches.on_streets(found, np.zeros_like(found), np.full_like(found, WHOLE))
    if network.parks is None:
        return Stretches.none()
    return clip(streets, area_of([shapely.from_wkb(network.parks.tobytes())], "The map's parks"))


def _is_of_kind(streets: Streets, name: PresetName) -> Bools:
    if name == "main-roads":
        return np.array([each.startswith(_MAIN) for each in HIGHWAYS])[streets.highway]
    if name == "unpaved":
        is_plain_track = (streets.form == Form.TRACK) & (streets.surface == Surface.UNKNOWN)
        return (streets.surface >= Surface.GRAVEL) | is_plain_track
    return streets.form == Form.STEPS if name == "steps" else streets.traits & _TRAITS[name] > 0


def _low_stress(network: Network) -> Stretches:
    stress = side_conditions(network).stress
    # The closed side of a one-way street goes with the open one, since it too colours the map.
    sides = np.arange(len(stress))
    is_open = np.isin(sides, network.without_turns.arcs.side)
    stress = np.where(is_open, stress, stress[opposite(sides)])
    return Stretches.on_sides(sides[(stress != UNRATED) & (stress <= LOW_STRESS)])


def _steep(network: Network) -> Stretches:
    if network.heights is None:
        return Stretches.none()
    pieces, slopes = slopes_of(network)
    counts = np.diff(pieces).astype(np.int64)
    number, street = (each[np.abs(slopes) >= STEEP] for each in ranges(0 * counts, counts))
    lows, highs = (WHOLE * each // counts[street] for each in (number, number + 1))
    return Stretches.on_streets(street, lows, highs)
