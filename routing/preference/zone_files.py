"""Reads a file of zones: GeoJSON, KML, KMZ, GeoPackage, or a shapefile, zipped or not."""

import codecs
import json
import os
import warnings
import zipfile
from pathlib import Path

import geopandas
import pyogrio
import shapely
from pyogrio.errors import DataLayerError, DataSourceError
from shapely.geometry.base import BaseGeometry

from routing.errors import RoutingError
from routing.preference.zones import area_of, lon_lat_shapes

_FORMATS = "GeoJSON, KML, KMZ, GeoPackage or a shapefile"
_READ_BY_GDAL = (".kml", ".kmz", ".gpkg", ".shp")


def read_zones(file: str | os.PathLike[str]) -> BaseGeometry:
    """All the areas in all the file's layers, as one lon/lat area."""
    path = Path(file).expanduser()
    try:
        with path.open("rb") as stream:
            if not stream.read(1):
                raise RoutingError(f"{path.name} is empty.")
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # GDAL remarks on what `area_of` goes on to repair
            shapes = [shape for source in _sources(path) for shape in _read(source, path.name)]
    except OSError as error:
        raise RoutingError(f"Cannot read the zones in {path}: {error.strerror}.") from error
    except (DataSourceError, DataLayerError, zipfile.BadZipFile, shapely.GEOSException) as error:
        raise RoutingError(f"{path.name} is damaged, or is not {_FORMATS}.") from error
    return area_of(shapes, path.name)


def _sources(path: Path) -> list[str | bytes]:
    """What GDAL should open: the file, the members of a zip, or GeoJSON made clean."""
    suffix = path.suffix.lower()
    if suffix in _READ_BY_GDAL:
        return [str(path.absolute())]
    if suffix != ".zip":
        return [_clean_geojson(path.read_bytes(), path.name)]
    sources: list[str | bytes] = []
    with zipfile.ZipFile(path) as archive:
        for member in archive.namelist():
            if Path(member).name.startswith("._"):  # what a Mac adds for each file
                continue
            if member.lower().endswith(_READ_BY_GDAL):
                sources.append(f"/vsizip/{{{path.absolute()}}}/{member}")
            elif member.lower().endswith((".geojson", ".json")):
                sources.append(_clean_geojson(archive.read(member), f"{member} in {path.name}"))
    if not sources:
        raise RoutingError(f"{path.name} holds no {_FORMATS}.")
    return sources


def _clean_geojson(content: bytes, name: str) -> bytes:
    """Plain UTF-8, however it was saved. Only the shapes matter, so bad letters may be lost."""
    wide = content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)) or b"\0" in content[:2]
    text = content.decode(json.detect_encoding(content) if wide else "utf-8-sig", "replace")
    try:
        document = json.loads(text)
    except RecursionError as error:
        raise RoutingError(f"{name} is nested too deeply to be GeoJSON.") from error
    except json.JSONDecodeError as error:
        if not text.lstrip().startswith("{"):
            raise RoutingError(f"{name} is not {_FORMATS}.") from error
        raise RoutingError(
            f"{name} is not valid JSON: {error.msg} at line {error.lineno}, column {error.colno}."
        ) from error
    if not isinstance(document, dict) or "type" not in document:
        raise RoutingError(f'{name} is JSON, but not GeoJSON: it has no "type" at its top.')
    _refuse_broken_shapes(document, name)
    return json.dumps({"type": document["type"]} | document).encode()


def _refuse_broken_shapes(member: object, name: str) -> None:
    """GDAL drops a shape that it cannot read without a word, which would lose a zone."""
    if not isinstance(member, dict):
        return
    depths = {"Point": 1, "MultiPoint": 2, "LineString": 2, "MultiLineString": 3}
    depths |= {"Polygon": 3, "MultiPolygon": 4}
    kind = str(member.get("type"))
    if kind in depths and not _is_nested(member.get("coordinates"), depths[kind]):
        raise RoutingError(
            f"{name} has a {kind} whose coordinates are not numbers "
            f"in {depths[kind]} levels of lists."
        )
    if kind not in depths and "coordinates" in member:
        raise RoutingError(f"{name} has a shape of the unknown type {kind!r}.")
    for key in ("features", "geometries", "geometry"):
        children = member.get(key)
        for child in children if isinstance(children, list) else [children]:
            _refuse_broken_shapes(child, name)


def _is_nested(value: object, depth: int) -> bool:
    if not isinstance(value, list):
        return False
    if depth == 1:
        return len(value) >= 2 and all(isinstance(number, int | float) for number in value)
    return all(_is_nested(item, depth - 1) for item in value)


def _read(source: str | bytes, name: str) -> list[BaseGeometry | None]:
    shapes = []
    for layer, (_, geometry_type) in enumerate(pyogrio.list_layers(source)):
        if geometry_type is not None:
            table = geopandas.read_file(source, layer=layer, columns=[], on_invalid="fix")
            shapes += lon_lat_shapes(table, name)
    return shapes
