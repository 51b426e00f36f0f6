"""Fetches the elevation of a box from AWS Terrain Tiles, which needs no key."""

import os
import tempfile
import time
from pathlib import Path

import numpy as np

from routing.checkpoints import checkpoint
from routing.errors import RoutingError
from routing.maps.elevation.rasters import Grid, read_grids
from routing.maps.osm.download import DOWNLOAD_SECONDS, Progress
from routing.version import VERSION

CREDIT = (
    "Mapzen Terrain Tiles, from SRTM, 3DEP and GMTED2010 (USGS), EU-DEM (Copernicus) and others "
    "(https://github.com/tilezen/joerd/blob/master/docs/attribution.md)"
)

_SETTING, _USUAL_URL = (
    "WELLWORN_ELEVATION_URL",
    "https://s3.amazonaws.com/elevation-tiles-prod/skadi",
)
_MOST_TILES = 9
_MOST_BYTES = 2**25  # of one tile, which is 26 MB unpacked
_SILENT_SECONDS = 15


def download_elevation(points: np.ndarray, folder: Path, progress: Progress) -> list[Path]:
    """Saves the heights round a map's lon/lat points, as one credited GeoTIFF for each tile."""
    corners = np.unique(np.floor(points).astype(int), axis=0)
    if len(corners) > _MOST_TILES:
        raise RoutingError(f"the map spans more than {_MOST_TILES} tiles of elevation")
    deadline, saved = time.monotonic() + DOWNLOAD_SECONDS, []
    for lon, lat in corners.tolist():
        row = f"{'S' if lat < 0 else 'N'}{abs(lat):02}"
        name = f"{row}{'W' if lon < 0 else 'E'}{abs(lon):03}"
        with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as passing:
            tile = Path(passing, f"{name}.hgt.gz")
            _fetch(f"{row}/{tile.name}", tile, deadline, progress)
            for grid in read_grids(tile, points):
                if np.isfinite(grid.heights_at(points)).any():
                    saved.append(_save(grid, folder / f"{name}.tif"))
    if not saved:
        raise RoutingError("the tiles have no heights there")
    return saved


def _fetch(path: str, target: Path, deadline: float, progress: Progress) -> None:
    """Downloads one tile to `target`, unless it is too large or misses the deadline."""
    import requests
    import urllib3

    url = (os.environ.get(_SETTING) or _USUAL_URL).rstrip("/")
    headers = {"User-Agent": f"Wellworn/{VERSION}"}
    progress("Fetching the elevation")
    try:
        with (
            requests.get(
                f"{url}/{path}", headers=headers, stream=True, timeout=_SILENT_SECONDS
            ) as reply,
            target.open("wb") as file,
        ):
            if not reply.ok:
                raise RoutingError(f"{url} answered {reply.status_code} for {target.name}")
            for block in reply.raw.stream(2**16, decode_content=False):
                checkpoint()
                file.write(block)
                progress(f"Fetching the elevation, {file.tell() / 2**20:.0f} MB")
                if file.tell() > _MOST_BYTES or time.monotonic() > deadline:
                    raise RoutingError(f"{url} is too slow, or sends too much")
    except (requests.RequestException, urllib3.exceptions.HTTPError) as error:
        raise RoutingError(f"{url} cannot be reached") from error


def _save(grid: Grid, path: Path) -> Path:
    """Writes a grid as a GeoTIFF that carries the tiles' credit."""
    import rasterio

    height, width = grid.metres.shape
    form = {"count": 1, "dtype": "float32", "nodata": np.nan, "compress": "deflate"}
    place = {"height": height, "width": width, "crs": grid.crs, "transform": grid.transform}
    with rasterio.open(path, "w", driver="GTiff", **form, **place) as raster:
        raster.write(grid.metres, 1)
        raster.update_tags(TIFFTAG_COPYRIGHT=CREDIT)
    return path
