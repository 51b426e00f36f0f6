"""Reads elevation models: SRTM's `.hgt`, also zipped or gzipped, and GeoTIFF in any CRS."""

import gzip
import math
import re
import warnings
import zipfile
import zlib
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path, PurePosixPath
from typing import IO, Any, NamedTuple

import numpy as np

from routing.arrays import Floats
from routing.errors import RoutingError
from routing.maps.elevation.sea_level import without_sea_floor
from routing.network import sphere

SUFFIXES = (".hgt", ".hgt.gz", ".zip", ".tif", ".tiff")
MOST_UNPACKED_BYTES = 2**28  # of one raster in an archive
MOST_CELLS = 10**9  # of a raster, over the map

_FINEST_METRES, _MOST_KEPT_CELLS = 10, 16 * 10**6  # a finer raster is thinned as it is read
_ON_EARTH = (-500, 9000)  # metres; anything else marks a void
_METRES_PER_UNIT = (
    dict.fromkeys(("m", "metre", "metres", "meter", "meters"), 1.0)
    | dict.fromkeys(("ft", "foot", "feet", "ftus", "us-ft", "foot_us", "us survey foot"), 0.3048)
    | {"dm": 0.1, "cm": 0.01, "mm": 0.001}
)
_TILE_NAME = r"(?i)[NS]\d\d[EW]\d\d\d"
_FORMATS = "Give a GeoTIFF, or an SRTM tile such as N50E006.hgt, which may be zipped or gzipped."


class Grid(NamedTuple):
    """The part of a raster that lies over a map."""

    metres: np.ndarray  # NaN in a void
    transform: Any  # from columns and rows to the CRS
    crs: Any
    cell_metres: float
    credit: str

    def heights_at(self, points: Floats) -> Floats:
        from scipy.ndimage import map_coordinates

        cells = _cells_of(points, self.crs, self.transform)
        inside = ((cells >= 0) & (cells <= self.metres.shape)).all(axis=1)
        heights = np.full(len(points), np.nan)
        centred = cells[inside].T - 0.5
        heights[inside] = map_coordinates(self.metres, centred, order=1, mode="nearest")
        return heights


class ElevationModel:
    """The heights of several rasters. Where they overlap, the first that has a height counts."""

    def __init__(self, paths: Sequence[Path], points: Floats) -> None:
        """Reads the files, each of which must cover some of these lon/lat points."""
        self.grids = [grid for path in paths for grid in _covering_grids(path, points)]
        self.cell_metres = max(grid.cell_metres for grid in self.grids)
        self.credit = ", ".join(dict.fromkeys(grid.credit for grid in self.grids))

    def heights_at(self, points: Floats) -> Floats:
        """Returns the heights at lon/lat points in metres, with NaN where there is none."""
        heights = np.full(len(points), np.nan)
        for grid in self.grids:
            unknown = np.isnan(heights)
            heights[unknown] = grid.heights_at(points[unknown])
        return heights


def is_raster_name(name: str) -> bool:
    return name.lower().endswith(SUFFIXES)


def read_grids(path: Path, points: Floats) -> list[Grid]:
    """Returns the part of each raster in a file that spans these lon/lat points."""
    from pyproj.exceptions import ProjError
    from rasterio.errors import RasterioError

    try:
        return [grid for raster in _rasters(path) if (grid := _grid(raster, path.name, points))]
    except (
        RasterioError,
        zipfile.BadZipFile,
        OSError,
        EOFError,
        zlib.error,
        RuntimeError,
    ) as error:
        cause = "has a CRS that is not known" if isinstance(error, ProjError) else None
        raise RoutingError(
            f"{path.name} {cause or 'is damaged, cut short or not a raster'}. {_FORMATS}"
        ) from error


def _covering_grids(path: Path, points: Floats) -> list[Grid]:
    """Returns a file's grids that have a height at some of the points, or raises an error."""
    grids = [
        each for each in read_grids(path, points) if np.isfinite(each.heights_at(points)).any()
    ]
    if not grids:
        (west, south), (east, north) = points.min(axis=0), points.max(axis=0)
        raise RoutingError(
            f"{path.name} covers none of this map, which lies at latitudes {south:.2f} to "
            f"{north:.2f} and longitudes {west:.2f} to {east:.2f}."
        )
    return grids


def _rasters(path: Path) -> Iterator[Any]:
    """Yields the rasters in a file. Each is open only until the next."""
    name = path.name.lower()
    if name.endswith(".zip"):
        with zipfile.ZipFile(path) as archive:
            members = [
                each
                for each in archive.namelist()
                if re.fullmatch(r"(?i)[^.].*\.(hgt|tiff?)", PurePosixPath(each).name)
            ]
            if not members:
                raise RoutingError(f"{path.name} holds no raster. {_FORMATS}")
            for member in members:
                with (
                    archive.open(member) as file,
                    _opened(PurePosixPath(member).name, file) as raster,
                ):
                    if len(members) == 1 or not _is_picture(raster):  # a preview beside the model
                        yield raster
    elif name.endswith((".gz", ".hgt")):
        unpack: Any = gzip.open if name.endswith(".gz") else open
        with (
            unpack(path, "rb") as file,
            _opened(re.sub(r"(?i)\.gz$", "", path.name), file) as raster,
        ):
            yield raster
    else:
        with _opened(path.name, path) as raster:
            yield raster


@contextmanager
def _opened(name: str, source: Path | IO[bytes]) -> Iterator[Any]:
    """Opens a raster by one named driver, and without its sidecar files.

    Other drivers and those files could make GDAL open any file or address.
    """
    import rasterio

    is_tile = name.lower().endswith(".hgt")
    corner = re.search(_TILE_NAME, name)
    if is_tile and corner is None:
        raise RoutingError(
            f"{name} must be named for its corner, like N50E006.hgt: only that says where it lies."
        )
    driver = "SRTMHGT" if is_tile else "GTiff"
    alone = rasterio.Env(GDAL_DISABLE_READDIR_ON_OPEN="EMPTY_DIR", GDAL_PAM_ENABLED=False)
    with alone, warnings.catch_warnings(action="ignore"):  # a missing CRS gets our own message
        if isinstance(source, Path):
            with rasterio.open(source.absolute(), driver=driver) as raster:
                yield raster
            return
        if len(content := source.read(MOST_UNPACKED_BYTES + 1)) > MOST_UNPACKED_BYTES:
            raise RoutingError(f"{name} is over the limit of {MOST_UNPACKED_BYTES // 2**20} MB.")
        plain_name = f"{corner[0].upper()}.hgt" if is_tile and corner else "raster.tif"
        with (
            rasterio.MemoryFile(content or b" ", filename=plain_name) as file,
            file.open(driver=driver) as raster,
        ):
            yield raster


def _grid(raster: Any, name: str, points: Floats) -> Grid | None:
    """Returns the part of a raster that spans some lon/lat points, or None if it holds none."""
    from rasterio.transform import Affine
    from rasterio.windows import Window

    if _is_picture(raster):
        raise RoutingError(f"{name} is a picture, not a raster of heights. {_FORMATS}")
    if raster.crs is None or raster.transform.is_identity or raster.transform.is_degenerate:
        raise RoutingError(f"{name} does not say where on Earth it lies: it has no CRS or origin.")
    crs = raster.crs.to_wkt()
    cells = _cells_of(points, crs, raster.transform)
    is_inside = ((cells >= 0) & (cells <= raster.shape)).all(axis=1)
    if not is_inside.any():
        return None
    # The window spans all points, since a street may cross the raster between two outside it.
    low = np.clip(np.floor(np.nanmin(cells, axis=0)) - 2, 0, raster.shape).astype(int)
    high = np.clip(np.ceil(np.nanmax(cells, axis=0)) + 2, 0, raster.shape).astype(int)
    size, window = high - low, Window.from_slices(*zip(low.tolist(), high.tolist(), strict=True))
    if size.prod() > MOST_CELLS:
        raise RoutingError(f"{name} has over {MOST_CELLS:,} cells on this map. Give a coarser one.")

    here = points[is_inside.argmax()]
    north = here + np.array([0, 1]) / sphere.metres_per_degree(here[1])
    cells_per_metre = np.hypot(
        *np.ptp(_cells_of(np.array([here, north]), crs, raster.transform), axis=0)
    )
    cell = 1 / max(float(cells_per_metre), 1e-9)
    step = max(int(_FINEST_METRES / cell), math.ceil(math.sqrt(size.prod() / _MOST_KEPT_CELLS)))
    shape = np.maximum(size // step, 1)
    # Cells are picked, since an average would mix undeclared voids into the heights.
    values = raster.read(1, window=window, out_shape=tuple(shape), masked=True)
    heights = values.astype(np.float32).filled(np.nan) * raster.scales[0] + raster.offsets[0]
    metres = heights * _metres_per_unit(raster, name)
    transform = raster.window_transform(window) * Affine.scale(*(size / shape)[::-1])
    # A tile's zero is the sea's surface, which that of a GeoTIFF need not be.
    if raster.driver == "SRTMHGT":
        rows, columns = np.indices(metres.shape, sparse=True)
        lon, lat = transform.c + transform.a * columns, transform.f + transform.e * rows
        metres = without_sea_floor(metres, lon, lat)
    metres[~((_ON_EARTH[0] < metres) & (metres < _ON_EARTH[1]))] = np.nan
    credit = raster.tags().get("TIFFTAG_COPYRIGHT") or name
    credit = "".join(each if each.isprintable() else " " for each in credit[:300])
    return Grid(metres, transform, crs, cell * step, credit)


def _metres_per_unit(raster: Any, name: str) -> float:
    """Returns the metres in one unit of a raster's heights.

    A raster that names no unit for them has that of its CRS, such as a US state plane's feet.
    """
    import pyproj

    if unit := raster.units[0]:
        if unit.lower() not in _METRES_PER_UNIT:
            raise RoutingError(f"{name} is in {unit[:20]!r}, not in metres or feet.")
        return _METRES_PER_UNIT[unit.lower()]
    axis = pyproj.CRS(raster.crs.to_wkt()).axis_info[-1]  # the vertical one, if there is one
    return axis.unit_conversion_factor if "foot" in axis.unit_name.lower() else 1


def _is_picture(raster: Any) -> bool:
    """Returns whether it has colours, or the single byte of a hillshade or a mask."""
    return bool(raster.count > 2 or raster.dtypes[0] in ("uint8", "int8"))


def _cells_of(points: Floats, crs: Any, transform: Any) -> Floats:
    """Returns the row and column of each lon/lat point, or NaN for one that the CRS lacks."""
    import pyproj

    x, y = pyproj.Transformer.from_crs(4326, crs, always_xy=True).transform(*points.T.tolist())
    places = np.nan_to_num(np.array([x, y]), posinf=np.nan, neginf=np.nan, nan=np.nan)
    a, b, c, d, e, f = (~transform)[:6]
    return np.column_stack((d * places[0] + e * places[1] + f, a * places[0] + b * places[1] + c))
