"""Writes the trips, the flows and the missing links of a `Connectivity` as CSV and GeoJSON."""

from typing import Any

import numpy as np
import orjson
import shapely

from routing.demand.connectivity import Connectivity
from routing.demand.sampling import COLUMNS


def trips_with_ends(found: Connectivity) -> Any:
    """Returns `found.trips` with each trip's number, its lon/lat, and why it has no route."""
    pairs, errors = found.demand.pairs, found.demand.errors
    table = found.trips.rename_axis("trip").reset_index()
    table[list(COLUMNS)] = pairs.points.reshape(-1, 4)
    table["message"] = [str(errors.get(row, "")) for row in range(len(table))]
    table.attrs = found.trips.attrs
    return table


def streets_as_geojson(found: Connectivity) -> bytes:
    """Returns `found.streets` as a FeatureCollection, with `u`, `v` and `key` as properties."""
    return orjson.dumps(_collection(found.streets.reset_index()), default=str)


def links_as_geojson(links: Any) -> dict[str, Any]:
    """Returns the table of `missing_links` as a FeatureCollection, with each link's `rank`."""
    return _collection(links.assign(rank=np.arange(1, len(links) + 1)))


def _collection(table: Any) -> dict[str, Any]:
    """Returns a GeoDataFrame of lines as GeoJSON, to the centimetre."""
    points, line = shapely.get_coordinates(table.geometry.to_numpy(), return_index=True)
    lines = np.split(points.round(7), np.flatnonzero(np.diff(line)) + 1) if len(table) else []
    rows = table.drop(columns="geometry").round({"length_m": 2}).to_dict("records")
    features = [
        {
            "type": "Feature",
            "geometry": {"type": "LineString", "coordinates": each.tolist()},
            "properties": row,
        }
        for each, row in zip(lines, rows, strict=True)
    ]
    credit = table.attrs["attribution"]
    return {"type": "FeatureCollection", "features": features, "attribution": credit}
