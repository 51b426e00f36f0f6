"""Offers the columns of a dropped file as scores, and makes a layer of the one that is chosen."""

from typing import Any

from routing.errors import RoutingError
from routing.importing.scored_shapes import ScoreChoice, columns_in
from routing.importing.sources import of_scored_zones
from routing.network.network import Network
from routing.plans.request import MOST_VERTICES
from routing.preference.operations import vertices_of
from routing.reading.members import File, unpacked
from routing.reading.zone import Zone
from routing.reading.zone_files import read_zones

_MOST_COLUMNS = 200


def offered_columns(zones: list[Zone]) -> list[dict[str, Any]]:
    """Returns each column of numbers with its range. One that looks like scores comes first."""
    scored = {zone.scores[1] for zone in zones if zone.scores}
    columns = sorted(columns_in(zones), key=lambda column: column.title not in scored)
    return [each._asdict() | {"hasShares": each.has_shares} for each in columns[:_MOST_COLUMNS]]


def imported_scores(network: Network, files: list[File], choice: ScoreChoice) -> dict[str, Any]:
    """Returns the `operation` for one column of some dropped files, with `remarks`."""
    with unpacked(files) as bundle:
        zones, remarks = read_zones(bundle)
    operation = of_scored_zones(network, zones, bundle.name, remarks.append, choice)
    if vertices_of(operation) > MOST_VERTICES:
        raise RoutingError(
            f"{bundle.name} is over the limit of {MOST_VERTICES:,} vertices on this map. "
            "Simplify its shapes, or leave some out."
        )
    return {"operation": operation.model_dump(exclude_none=True), "remarks": remarks}
