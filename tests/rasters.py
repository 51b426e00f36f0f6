"""Elevation models for maps that are drawn in ASCII."""

import numpy as np
import pyproj
import rasterio
from rasterio.transform import Affine

from tests.maps import METRES_PER_DEGREE

VOID = -32768


def _heights(drawn, height, lon, lat):
    """`height` takes the metres east and north of the drawing's corner, and may give NaN."""
    east = (lon - 10) * METRES_PER_DEGREE * np.cos(np.radians(drawn.latitude))
    found = height(east, (lat - drawn.latitude) * METRES_PER_DEGREE) + np.zeros_like(east)
    return np.nan_to_num(found, nan=VOID)


def geotiff(drawn, height, crs=32632, cell=10, name="heights.tif", east=3000, **tags):
    """From 300 m west of the drawing to so many metres `east`, and 600 m to either side."""
    to_crs = pyproj.Transformer.from_crs(4326, crs, always_xy=True)
    corners = [drawn.at(x, y).coords[0] for x in (-300, east) for y in (-600, 600)]
    xs, ys = to_crs.transform(*zip(*corners, strict=True))
    x, y = np.meshgrid(np.arange(min(xs), max(xs), cell), np.arange(max(ys), min(ys), -cell))
    lon, lat = to_crs.transform(x + cell / 2, y - cell / 2, direction="INVERSE")
    place = {"crs": f"EPSG:{crs}", "transform": Affine(cell, 0, min(xs), 0, -cell, max(ys))}
    form = {"height": len(x), "width": len(x.T), "count": 1, "dtype": "float32", "nodata": VOID}
    path = drawn.path.with_name(name)
    with rasterio.open(path, "w", driver="GTiff", **place, **form) as raster:
        raster.write(_heights(drawn, height, lon, lat), 1)
        raster.update_tags(**tags)
    return path


def sparse_geotiff(path, cells):
    """A small file that claims so many cells over the demo city, all at sea level."""
    side = int(cells**0.5)
    place = {"crs": "EPSG:4326", "transform": Affine(0.15 / side, 0, 11.9, 0, -0.08 / side, 57.74)}
    form = {"height": side, "width": side, "count": 1, "dtype": "int16"}
    with rasterio.open(path, "w", driver="GTiff", tiled=True, sparse_ok=True, **place, **form):
        return path


def hgt(drawn, height):
    """The bytes of the tile N59E010, in which a drawing at 60° north lies."""
    lon, lat = np.meshgrid(np.linspace(10, 11, 1201), np.linspace(60, 59, 1201))
    return np.clip(np.rint(_heights(drawn, height, lon, lat)), VOID, 8000).astype(">i2").tobytes()


def slope(east, _):
    return 100 + 0.05 * east
