"""The public way from a map to a network."""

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
from routing.network.network import Network
from routing.network.profiles import profile_named, timing_named

# What each loaded network was made from, for a picture that shows the rest of its map.
SOURCES: WeakKeyDictionary[Network, CitySource] = WeakKeyDictionary()


def load_network(
    path: PathLike | None = None,
    profile: str = "drive",
    *,
    timing: str = "realistic",
    elevation: PathLike | Iterable[PathLike] | None = None,
    pace: float | None = None,
) -> Network:
    """Loads the streets of an OpenStreetMap or GraphML file, or of a prepared city.

    With no path, the demo city, Gothenburg. Nodes are named by their ids in the file. The profile
    is `drive`, `bike` or `walk`. The timing `free-flow` leaves out delays and hills. `elevation`
    is a raster file or a list of them, and `pace` a rider's or walker's km/h on the flat.

    >>> load_network(profile="bike")  # doctest: +ELLIPSIS
    <Network of ... nodes and ... arcs>
    """
    source, traveller = city_source(path), profile_named(profile)
    if elevation is not None:
        source = source._replace(elevation=_paths_of(elevation))
    pace = None if pace is None else traveller.checked_pace(pace)
    network = MapFile.of(source, timing_named(timing)).required_network(profile)
    for remark in network.heights.remarks() if network.heights else ():
        warnings.warn(remark, stacklevel=2)
    SOURCES[network := network.at_pace(traveller, pace)] = source
    return network


def _paths_of(elevation: object) -> tuple[Path, ...]:
    is_list = isinstance(elevation, Iterable) and not isinstance(elevation, str | bytes)
    given = list(cast(Iterable[object], elevation)) if is_list else [elevation]
    for each in given:
        if not isinstance(each, str | os.PathLike):
            raise RoutingError(f"Elevation is given by its file's path, not by {each!r:.50}.")
    return tuple(user_path(cast(PathLike, each)) for each in given)
