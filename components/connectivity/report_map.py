"""Gives the report's map its data: the streets by their flows, the links, water and parks."""

from typing import Any

import numpy as np
import shapely

from components.service.cities.basemap import Basemap
from routing import Connectivity
from routing.arrays import Bools, Floats, offsets_of
from routing.maps.osm.basemap_areas import Feature
from routing.network.streets import WHOLE, Lines, Rank, Streets

_OUT_OF_VIEW = 0.01  # of the distance travelled, on each side of the map as it opens
_WIDTHS = 8  # classes of flow
_LABELLED_ZOOMS = range(10, 17)
_FINEST_DEGREES = 4e-5  # to which water and parks are drawn


def map_data(found: Connectivity, links: Any, basemap: Basemap) -> dict[str, Any]:
    """Returns the `ReportMap` of assets/report/connectivity.js."""
    network = found.preference.network
    streets = network.mapped_streets("A report")
    sides, arcs = np.unique(network.without_turns.arcs.side, return_index=True)
    total, unpreferred = found.preference.costs(arcs, 0, WHOLE)
    by_side, is_off = np.zeros((len(streets), 2)), np.zeros((len(streets), 2), np.bool_)
    is_off.flat[sides] = 2 * unpreferred > total
    by_side.flat[: len(found.flow)] = found.flow
    flow, most = by_side.sum(axis=1), by_side.sum(axis=1).max()
    # Where a street is preferred in one direction only, it shows as most of its trips find it.
    is_flow_off = 2 * (by_side * is_off).sum(axis=1) > flow
    width = np.ceil(_WIDTHS * np.sqrt(flow / (most or 1)))

    def packed(which: Bools) -> dict[str, Any]:
        return streets.lines(np.flatnonzero(which)).packed()

    return {
        "bounds": _busy_part(streets, flow, links),
        "water": _areas(basemap, Feature.WATER),
        "parks": _areas(basemap, Feature.PARK),
        "unused": packed((flow == 0) & (streets.rank <= Rank.LOCAL)),
        "flows": [
            {"off": off, "share": step / _WIDTHS, "lines": packed(which)}
            for off in (False, True)
            for step in range(1, _WIDTHS + 1)
            if (which := (width == step) & (is_flow_off == off)).any()
        ],
        "busiest": float(most),
        "links": _packed_shapes(links.geometry.to_numpy()),
        "labels": {
            zoom: [
                (name, *point.tolist())
                for name, kind, point in basemap.labels_in(zoom, *streets.bounds)
                if kind != "station"
            ]
            for zoom in _LABELLED_ZOOMS
        },
    }


def _busy_part(streets: Streets, flow: Floats, links: Any) -> list[float]:
    """Returns the west, south, east and north of the links and of nearly all that is travelled."""
    travelled = flow * streets.lengths(np.arange(len(streets))) + 1e-9
    middles = (streets.boxes[:2] + streets.boxes[2:]).T / 2
    shares = _OUT_OF_VIEW, 1 - _OUT_OF_VIEW
    corners = np.quantile(middles, shares, axis=0, weights=travelled, method="inverted_cdf")
    points = np.vstack((corners, shapely.get_coordinates(links.geometry.to_numpy())))
    return [*points.min(axis=0).tolist(), *points.max(axis=0).tolist()]


def _areas(basemap: Basemap, feature: Feature) -> dict[str, Any]:
    """Returns the rings of the water or the parks. A hole winds the other way."""
    shapes = shapely.simplify(basemap.areas.geometries[basemap.feature == feature], _FINEST_DEGREES)
    return _packed_shapes(shapely.get_rings(shapely.orient_polygons(shapely.get_parts(shapes))))


def _packed_shapes(lines: np.ndarray) -> dict[str, Any]:
    offsets = offsets_of(shapely.get_num_coordinates(lines))
    return Lines(shapely.get_coordinates(lines), offsets).packed()
