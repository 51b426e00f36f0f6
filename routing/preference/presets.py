"""Kinds of street that can be preferred at a stroke, by the map's own tags."""

from typing import Literal, TypeAlias

import numpy as np
import shapely

from routing.indexes import index_of
from routing.network.network import Network
from routing.network.streets import WHOLE
from routing.network.traits import Trait
from routing.preference.clip import clip
from routing.preference.stretches import Stretches
from routing.preference.zones import area_of

PresetName: TypeAlias = Literal["bike-lanes", "quiet", "parks", "lit"]

TITLES: dict[PresetName, str] = {
    "bike-lanes": "Bike lanes and cycleways",
    "quiet": "Quiet streets",
    "parks": "Parks",
    "lit": "Lit streets",
}
_TRAITS = {"bike-lanes": Trait.BIKE_LANE, "quiet": Trait.QUIET, "lit": Trait.LIT}


def preset_stretches(network: Network, name: PresetName) -> Stretches:
    found = index_of(network, _stretches_by_preset)
    if name not in found:
        found[name] = _found(network, name)
    return found[name]


def _stretches_by_preset(_: Network) -> dict[PresetName, Stretches]:
    return {}


def offered_presets(network: Network) -> dict[PresetName, str]:
    """Returns the titles of those that match something in this network."""
    return {name: title for name, title in TITLES.items() if preset_stretches(network, name)}


def _found(network: Network, name: PresetName) -> Stretches:
    streets = network.mapped_streets("A preset")
    if name != "parks":
        found = np.flatnonzero(streets.traits & _TRAITS[name])
        return Stretches.on_streets(found, np.zeros_like(found), np.full_like(found, WHOLE))
    if network.parks is None:
        return Stretches.none()
    return clip(streets, area_of([shapely.from_wkb(network.parks.tobytes())], "The map's parks"))
