"""Scores our cycling times against the rentals of Portland's bike share, with its hills."""

import runpy
import warnings
from typing import Any

from shapely import Point

import routing
from benchmarks.measure import present
from tests.maps import SHARED

MAP = SHARED / "osm" / "portland.osm.pbf"
ELEVATION = SHARED / "elevation" / "portland-ned.tif"
RENTALS = SHARED / "trips" / "portland-biketown-2016-10.csv.gz"


def main() -> None:
    warnings.simplefilter("ignore")  # of ends on private roads
    scoring = runpy.run_path(str(SHARED.parent / "bikeshare.py"))
    network = routing.load_network(MAP, "bike", elevation=ELEVATION)
    nothing = routing.Preference.from_edges(network, [])

    def seconds(source: Any, target: Any) -> float | None:
        try:
            return routing.shortest_path(nothing, Point(source), Point(target)).total
        except routing.RoutingError:
            return None

    figures = scoring["score"](scoring["biketown"](RENTALS), seconds)
    print("Targets: a ratio of 0.92 to 0.98, and an error of at most 0.15")
    print(", ".join(f"{key} {figure:.3g}" for key, figure in figures.items()))


if __name__ == "__main__" and all(map(present, (MAP, ELEVATION, RENTALS))):
    main()
