"""Makes one valid lon/lat area of whatever was given as zones."""

import os
from typing import Any

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from routing.errors import RoutingError
from routing.network import sphere

LINE_REACH = 15.0  # metres to each side of a line that was given in place of an area


def zone_area(zones: Any) -> BaseGeometry:
    """From a Shapely geometry or a list of them in lon/lat, a GeoDataFrame, or a file."""
    if isinstance(zones, BaseGeometry):
        return area_of([zones], "The geometry")
    if isinstance(zones, list | tuple):
        return shapely.union_all([zone_area(zone) for zone in zones if zone is not None])
    if isinstance(zones, str | os.PathLike):
        from routing.preference.zone_files import read_zones  # GeoPandas is slow to import

        return read_zones(zones)
    if hasattr(zones, "to_crs"):
        return area_of(lon_lat_shapes(zones, "The table of zones"), "The table of zones")
    raise RoutingError(
        "Zones must be a Shapely geometry, a GeoDataFrame or a file's path, "
        f"not a {type(zones).__name__}."
        + " For GeoJSON in memory, use shapely.geometry.shape."
        * isinstance(zones, dict)
    )


def lon_lat_shapes(table: Any, name: str) -> list[BaseGeometry | None]:
    """The geometries of a GeoDataFrame or GeoSeries. One without a CRS is taken as lon/lat."""
    try:
        shapes = table.geometry
        return list(shapes if shapes.crs is None else shapes.to_crs(4326))
    except (AttributeError, RuntimeError) as error:
        raise RoutingError(f"{name} cannot be put into longitude and latitude: {error}") from error


def area_of(shapes: list[BaseGeometry | None], name: str) -> BaseGeometry:
    """The union of the shapes' polygons, repaired, and of a narrow band along their lines."""
    parts = _simple_parts(shapes)
    if not (np.abs(shapely.get_coordinates(parts)) <= (720, 90)).all():
        raise RoutingError(
            f"{name} has coordinates that are not longitude and latitude. "
            "If they are in metres, its coordinate system must be stated."
        )
    dimensions = shapely.get_dimensions(parts)
    if len(parts) and not dimensions.any():
        raise RoutingError(f"{name} holds only points. Zones need areas or lines.")
    parts = np.array([_near_greenwich(part) for part in parts], dtype=object)
    polygons = shapely.make_valid(parts[dimensions == 2], method="structure", keep_collapsed=False)
    bands = [widen(line, LINE_REACH) for line in parts[dimensions == 1]]
    return shapely.union_all([*polygons, *bands])


def widen(shape: BaseGeometry, metres: float) -> BaseGeometry:
    """Everything within so many metres of a lon/lat shape."""
    _, south, _, north = shape.bounds
    scale = sphere.metres_per_degree((south + north) / 2)
    flat = shapely.transform(shape, lambda points: points * scale)
    return shapely.transform(flat.buffer(metres, quad_segs=8), lambda points: points / scale)


def _simple_parts(shapes: list[BaseGeometry | None]) -> np.ndarray:
    parts = shapely.get_parts(np.array(shapes, dtype=object))
    while (shapely.get_type_id(parts) >= shapely.GeometryType.MULTIPOINT).any():
        parts = shapely.get_parts(parts)
    return shapely.force_2d(parts[~shapely.is_empty(parts)])


def _near_greenwich(shape: BaseGeometry) -> BaseGeometry:
    """Moves a shape back that was drawn on a map panned round the world."""
    west, _, east, _ = shape.bounds
    middle = (west + east) / 2
    shift = sphere.wrap_longitude(middle) - middle
    return shapely.transform(shape, lambda points: np.add(points, (shift, 0))) if shift else shape
