"""Offers the columns of a dropped file as scores, and makes a layer of the one that is chosen."""

import re
from typing import Any

from routing.importing.scored_shapes import ScoreChoice, columns_in
from routing.importing.sources import of_scored_zones
from routing.network.network import Network
from routing.plans.request import MOST_VERTICES
from routing.reading.members import File, unpacked
from routing.reading.zone import Zone
from routing.reading.zone_files import read_zones

_MOST_COLUMNS = 200
# Shapes with such a column may still be given as zones, but the page first asks about scores.
_MEASURE = re.compile(r"(?<![a-z])(dba?|lden|lnight|laeq)(?![a-z])|noise|lärm|ruido|shade|canopy")


def offered_columns(zones: list[Zone]) -> dict[str, Any]:
    """Returns the `columns` of numbers with their ranges, and whether the shapes `areScored`.

    They are if a column looks like scores. That one then comes first.
    """
    columns = columns_in(zones)[:_MOST_COLUMNS]
    scored = {zone.scores[1] for zone in zones if zone.scores}
    likely = [c for c in columns if c.title in scored or _MEASURE.search(c.title.lower())]
    listed = [c._asdict() | {"hasShares": c.has_shares} for c in dict.fromkeys(likely + columns)]
    return {"columns": listed, "areScored": bool(likely)}


def imported_scores(network: Network, files: list[File], choice: ScoreChoice) -> dict[str, Any]:
    """Returns the `operation` for one column of some dropped files, with `remarks`."""
    with unpacked(files) as bundle:
        zones, remarks = read_zones(bundle)
    operation = of_scored_zones(network, zones, bundle.name, remarks.append, choice, MOST_VERTICES)
    return {"operation": operation.model_dump(exclude_none=True), "remarks": remarks}
