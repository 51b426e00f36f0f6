"""Makes the files on many trips that the command writes and the page saves."""

from collections.abc import Callable
from typing import Any

import orjson

from components.connectivity.report import connectivity_report
from components.service.cities.city import City
from routing import Connectivity
from routing.export.connectivity_files import links_as_geojson, streets_as_geojson, trips_with_ends
from routing.export.tables import table_as_csv


def file_makers(
    found: Connectivity, links: Callable[[], Any], city: City, preferred: str
) -> dict[str, Callable[[], bytes]]:
    """Returns what makes each file, by its name.

    `links` returns the table of missing links, and `preferred` is as for the report.
    """
    return {
        "trips.csv": lambda: table_as_csv(trips_with_ends(found)),
        "streets.geojson": lambda: streets_as_geojson(found),
        "links.geojson": lambda: orjson.dumps(links_as_geojson(links()), default=str),
        "report.html": lambda: connectivity_report(
            found, links(), city.basemap, city.title, preferred
        ).encode(),
    }
