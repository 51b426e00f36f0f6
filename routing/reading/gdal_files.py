"""Reads the features of a GeoDataFrame, and of the two formats that GDAL reads for us.

GDAL picks a driver by a file's content, and some drivers follow references to other files and
addresses. So it sees only copies whose first bytes were checked, under names of our own.
"""

import re
import sqlite3
import tempfile
import warnings
from contextlib import closing
from pathlib import Path
from typing import Any

import shapely

from routing.errors import RoutingError
from routing.reading.text import decoded
from routing.reading.zone import Feature

_NAMES_A_FILE = re.compile(r"(?i)PARAMETERFILE|_GRIDS|GEOIDMODEL")
# WKT may carry a PROJ string, as Web Mercator's does. Only settings that name no file may be in it.
_PLAIN_SETTING = re.compile(
    r"\+(nadgrids=@null|(proj|datum|ellps|units|zone|[abkR]|k_0|[xy]_0|l(at|on)_\w+|towgs84|type)"
    r'=[-\w.,]+)(?=[\s"])'
)


def table_features(table: Any, name: str) -> list[Feature]:
    """Returns the features of a GeoDataFrame or GeoSeries, which without a CRS is in lon/lat."""
    try:
        shapes = table.geometry if table.geometry.crs is None else table.geometry.to_crs(4326)
    except (AttributeError, RuntimeError) as error:
        raise RoutingError(f"{name} has a CRS that gives no longitude and latitude.") from error
    rows = table.to_dict("records") if hasattr(table, "columns") else [{}] * len(table)
    return list(zip(shapes, rows, strict=True))


def shapefile_features(parts: dict[str, bytes], name: str) -> list[Feature]:
    """Returns the features of a shapefile, whose parts are given by their suffixes."""
    if "shx" not in parts:
        raise RoutingError(f"{name} needs its .shx, .dbf and .prj files. Zip them together.")
    if "prj" in parts:
        parts = parts | {"prj": _plain_crs(decoded(parts["prj"]), name).encode()}
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        for suffix, content in parts.items():
            Path(folder, f"zones.{suffix}").write_bytes(content)
        return _read(Path(folder, "zones.shp"), ["zones"], name)


def geopackage_features(content: bytes, name: str) -> list[Feature]:
    """Returns the features of all layers of a GeoPackage.

    Views and virtual tables are refused, since reading one would run SQL from the file.
    """
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        (path := Path(folder, "zones.gpkg")).write_bytes(content)
        try:
            with closing(sqlite3.connect(path)) as database:
                for view in ("st_spatial_ref_sys", "spatial_ref_sys", "st_geometry_columns"):
                    database.execute(f"DROP VIEW IF EXISTS {view}")  # Older writers add these.
                schema = database.execute("SELECT type, sql FROM sqlite_master").fetchall()
                if any(map(_is_program, schema)):
                    raise RoutingError(f"{name} has views or virtual tables. Export plain layers.")
                systems = database.execute("SELECT * FROM gpkg_spatial_ref_sys")
                for row in systems:
                    for (column, *_), value in zip(systems.description, row, strict=True):
                        if column.lower() not in ("srs_name", "description"):
                            _plain_crs(str(value), name)
                found = database.execute("SELECT table_name FROM gpkg_geometry_columns")
                layers = [layer for (layer,) in found]
        except (sqlite3.Error, UnicodeError) as error:
            raise RoutingError(f"{name} is damaged, or is not a GeoPackage of shapes.") from error
        return _read(path, layers, name)


def _is_program(entry: tuple[str, str | None]) -> bool:
    """Returns whether reading an entry of the schema would run SQL from the file."""
    kind, sql = entry
    if kind in ("index", "trigger"):  # Reading never sets off a trigger.
        return False
    is_index = re.fullmatch(r'(?i)CREATE VIRTUAL TABLE ("[^"]+"|\w+) USING rtree\s*\(.*', sql or "")
    return not is_index and not (sql or "").upper().startswith("CREATE TABLE")


def _plain_crs(definition: str, name: str) -> str:
    """Returns a CRS's definition, and raises if it would make PROJ open another file."""
    if _NAMES_A_FILE.search(definition) or "=" in _PLAIN_SETTING.sub("", definition):
        raise RoutingError(f"{name} has a CRS that needs another file. Save it in WGS 84.")
    return definition.strip()


def _read(path: Path, layers: list[str], name: str) -> list[Feature]:
    """Returns the features of some layers of a file that has been checked."""
    import geopandas  # slow to import

    features = []
    for layer in layers:
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")  # They are on faults that `area_of` repairs.
                table = geopandas.read_file(path, layer=layer, on_invalid="fix")
        except (RuntimeError, ValueError, shapely.GEOSException) as error:
            raise RoutingError(f"{name} is damaged or cut short.") from error
        features += table_features(table, name)
    return features
