"""Opens a plan file outside the page, for `routing.open_plan`."""

import os
import warnings

from routing.errors import RoutingError
from routing.files import user_path
from routing.maps.library import DEMO_CITY, map_name, prepared
from routing.maps.load import load_network
from routing.plans.request import MOST_BYTES, MOST_VALUES
from routing.plans.sharing import from_plan_file
from routing.preference.operations import Marks, apply_operations
from routing.preference.preference import Preference
from routing.queries import Plan, plan_from
from routing.reading.documents import parsed_json


def open_plan(path: str | os.PathLike[str]) -> Plan:
    """Returns the `Plan` of a plan file, on the prepared city that it names or the demo city.

    Its `preference` serves for any other query.
    """
    if not isinstance(path, str | os.PathLike):
        raise RoutingError(f"A plan file is given by its path, not a {type(path).__name__}.")
    file = user_path(path)
    try:
        with file.open("rb") as opened:
            content = opened.read(MOST_BYTES + 1)
    except OSError as error:
        raise RoutingError(f"Cannot read {path}: {error.strerror}.") from error
    if len(content) > MOST_BYTES:
        raise RoutingError(f"{file.name} is over the limit of {MOST_BYTES // 2**20} MB.")
    if not (request := from_plan_file(parsed_json(content, file.name, MOST_VALUES), file.name)):
        raise RoutingError(
            f"{file.name} is no plan file. The page saves one under “Save or share”."
        )
    city = prepared().get(request.city)
    if city is None and request.city != map_name(DEMO_CITY):
        raise RoutingError(
            f"{file.name} is a plan of {request.city!r}, which is not prepared here. "
            f"Run: wellworn prepare FILE --name {request.city}"
        )
    if request.asks:
        warnings.warn(
            f"{file.name} asks for {request.asks}. This is its trip from A to B.", stacklevel=2
        )
    network = load_network(city and city.name, request.profile, pace=request.own_pace)
    marks = apply_operations(network, Marks.none(), request.active_operations)
    return plan_from(request.search(Preference(network, *marks[:2])), request.accepted_detour)
