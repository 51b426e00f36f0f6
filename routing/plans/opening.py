"""Opens a plan file outside the page, for `routing.open_plan`."""

import os
import warnings
from pathlib import Path

from routing.errors import RoutingError
from routing.files import user_path
from routing.maps.library import DEMO_CITY, map_name, prepared
from routing.maps.load import SOURCES, load_network
from routing.maps.map_file import MapFile
from routing.plans.request import MOST_BYTES, MOST_VALUES, Request
from routing.plans.served_maps import last_served
from routing.plans.sharing import from_plan_file
from routing.preference.operations import Marks, apply_operations
from routing.preference.preference import Preference
from routing.queries import Plan, plan_from
from routing.reading.documents import parsed_json


def open_plan(path: str | os.PathLike[str], *, map: str | os.PathLike[str] | None = None) -> Plan:
    """Returns the routes of a plan file that was saved from the page.

    The result's `preference` holds what was painted, and serves for any other query.

    Args:
        path: The plan file.
        map: A map file or the name of a prepared city. By default, the map on which this
            computer shows the plan's city.

    >>> plan = open_plan("examples/plan.json")
    >>> plan.shortest.total < plan.mpnsp.total < plan.mpup.total
    True
    """
    if not isinstance(path, str | os.PathLike):
        raise RoutingError(f"A plan file is given by its path, not a {type(path).__name__}.")
    file = user_path(path)
    request = _read_request(file)
    map_file, elevation = _map_of(request.city, file) if map is None else (map, None)
    if request.asks:
        asked = "many trips" if request.asks == "many" else request.asks
        warnings.warn(f"{file.name} asks for {asked}. This is its trip from A to B.", stacklevel=2)
    network = load_network(map_file, request.profile, elevation=elevation, pace=request.own_pace)
    roads = MapFile.of(SOURCES[network]).basemap_roads()
    marks = apply_operations(network, Marks.none(), request.active_operations, roads)
    return plan_from(request.search(Preference.of_marks(network, marks)), request.accepted_detour)


def _read_request(file: Path) -> Request:
    try:
        with file.open("rb") as opened:
            content = opened.read(MOST_BYTES + 1)
    except OSError as error:
        raise RoutingError(f"Cannot read {file}: {error.strerror}.") from error
    if len(content) > MOST_BYTES:
        raise RoutingError(f"{file.name} is over the limit of {MOST_BYTES // 2**20} MB.")
    if not (request := from_plan_file(parsed_json(content, file.name, MOST_VALUES), file.name)):
        raise RoutingError(
            f"{file.name} is no plan file. The page saves one under “Save or share”."
        )
    return request


def _map_of(city: str, file: Path) -> tuple[Path | str, list[Path] | None]:
    """Returns the map and the elevation that `load_network` needs for a plan's city."""
    if served := last_served(city):
        return served.path, served.elevation or None
    if city in prepared():
        return city, None
    if city == map_name(DEMO_CITY):
        return DEMO_CITY, None
    raise RoutingError(
        f"{file.name} is a plan of {city!r}, which is not prepared here. "
        f"Name its map with open_plan(..., map=FILE), or run: wellworn prepare FILE --name {city}"
    )
