"""Loads a network from a map file or a prepared city."""

import os
import warnings
from collections.abc import Iterable
from pathlib import Path
from typing import cast
from weakref import WeakKeyDictionary

from routing.errors import RoutingError
from routing.files import user_path
from routing.maps.library import CitySource, city_source
from routing.maps.map_file import MapFile, PathLike
from routing.network.network import PROFILE_OF, Network
from routing.network.profiles import profile_named, timing_named

# The source of each loaded network, for its base map and for the places where trips begin.
SOURCES: WeakKeyDictionary[Network, CitySource] = WeakKeyDictionary()


def load_network(
    path: PathLike | None = None,
    profile: str = "drive",
    *,
    timing: str = "realistic",
    elevation: PathLike | Iterable[PathLike] | None = None,
    pace: float | None = None,
) -> Network:
    """Returns the streets of a map that a car, a bicycle or a walker may use, with their times.

    The first call for a map reads it, and later ones take it from the cache.

    Args:
        path: An OpenStreetMap or GraphML file, or a prepared city's name. Without it, the demo
            city, Gothenburg. Nodes are named by their ids in the file.
        profile: "drive", "bike" or "walk".
        timing: "realistic", or "free-flow" for times without delays or hills.
        elevation: A .hgt or GeoTIFF file with heights, or a list of them.
        pace: A rider's or walker's speed on the flat, in km/h.

    >>> import routing
    >>> routing.load_network(profile="bike", pace=20)
    <Network of ... nodes and ... arcs>
    """
    source, traveller = city_source(path), profile_named(profile)
    if elevation is not None:
        source = source._replace(elevation=_paths_of(elevation))
    pace = traveller.checked_pace(pace)
    network = MapFile.of(source, timing_named(timing)).required_network(profile)
    for remark in network.heights.remarks() if network.heights else ():
        warnings.warn(remark, stacklevel=2)
    SOURCES[network := network.at_pace(traveller, pace)] = source
    PROFILE_OF[network] = traveller.name
    return network


def _paths_of(elevation: object) -> tuple[Path, ...]:
    """Returns the paths of an `elevation` argument, which is one path or several."""
    is_list = isinstance(elevation, Iterable) and not isinstance(elevation, str | bytes)
    given = list(cast(Iterable[object], elevation)) if is_list else [elevation]
    for each in given:
        if not isinstance(each, str | os.PathLike):
            raise RoutingError(f"Elevation is given by its file's path, not by {each!r:.50}.")
    return tuple(user_path(cast(PathLike, each)) for each in given)
