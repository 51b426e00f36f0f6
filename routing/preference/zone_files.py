"""Reads a file of zones: GeoJSON, KML, KMZ, GeoPackage, or a shapefile, zipped or not."""

import codecs
import json
import math
import os
import warnings
import zipfile
import zlib
from collections.abc import Iterator
from pathlib import Path

import geopandas
import pyogrio
import shapely
from pyogrio.errors import DataLayerError, DataSourceError
from shapely.geometry.base import BaseGeometry

from routing.errors import RoutingError
from routing.files import user_path
from routing.preference.zones import area_of, lon_lat_shapes

_FORMATS = "GeoJSON, KML, KMZ, GeoPackage or a shapefile"
_HOLDERS = ("features", "geometries", "geometry")
# For each type of shape, its levels of lists and the fewest points in a line or ring.
_NESTING = {
    "Point": (1, 1),
    "MultiPoint": (2, 1),
    "LineString": (2, 2),
    "MultiLineString": (3, 2),
    "Polygon": (3, 3),
    "MultiPolygon": (4, 3),
}
_READ_BY_GDAL = (".kml", ".kmz", ".gpkg", ".shp")


def read_zones(file: str | os.PathLike[str]) -> BaseGeometry:
    """All the areas in all the file's layers, as one lon/lat area."""
    path = user_path(file)
    try:
        with path.open("rb") as stream:
            if not stream.read(1):
                raise RoutingError(f"{path.name} is empty.")
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # GDAL remarks on what `area_of` goes on to repair
            shapes = [shape for source in _sources(path) for shape in _read(source, path.name)]
    except OSError as error:
        raise RoutingError(f"Cannot read the zones in {path}: {error.strerror}.") from error
    except (
        DataSourceError,
        DataLayerError,
        zipfile.BadZipFile,
        zlib.error,
        shapely.GEOSException,
    ) as error:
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
        if any(info.flag_bits & 1 for info in archive.infolist()):
            raise RoutingError(f"{path.name} needs a password. Unpack it first.")
        for member in archive.namelist():
            if Path(member).name.startswith("._"):  # what a Mac adds for each file
                continue
            if member.lower().endswith(_READ_BY_GDAL):
                sources.append(f"/vsizip/{{{path.absolute()}}}/{member}")
            elif member.lower().endswith(".geojson") or (
                member.lower().endswith(".json") and b'"coordinates"' in archive.read(member)
            ):
                sources.append(_clean_geojson(archive.read(member), f"{member} in {path.name}"))
    if not sources:
        raise RoutingError(f"{path.name} holds no {_FORMATS}.")
    return sources


def _clean_geojson(content: bytes, name: str) -> bytes:
    """Plain UTF-8, however it was saved. Only the shapes matter, so bad letters may be lost."""
    wide = content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)) or b"\0" in content[:2]
    text = content.decode(json.detect_encoding(content) if wide else "utf-8-sig", "replace")
    try:
        document = json.loads(
            text, parse_int=lambda digits: int(digits) if len(digits) < 19 else float(digits)
        )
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
    return _as_collection(document, name)


def _as_collection(document: object, name: str) -> bytes:
    """Only the shapes and the CRS. GDAL would skip a feature that is not written to the letter."""
    features = [
        {"type": "Feature", "properties": {}, "geometry": shape}
        for shape in _shapes(document, name)
    ]
    crs = {"crs": document["crs"]} if isinstance(document, dict) and "crs" in document else {}
    return json.dumps({"type": "FeatureCollection", **crs, "features": features}).encode()


def _shapes(member: object, name: str) -> Iterator[dict[str, object]]:
    """GDAL drops a shape that it cannot read without a word, which would lose a zone."""
    if isinstance(member, list):
        for child in member:
            yield from _shapes(child, name)
    elif not isinstance(member, dict):
        if member is not None:
            raise RoutingError(f"{name} has {str(member)[:30]!r} where a shape should be.")
    elif (kind := str(member.get("type"))) in _NESTING:
        if not _is_nested(member.get("coordinates"), *_NESTING[kind]):
            depth, points = _NESTING[kind]
            raise RoutingError(
                f"{name} has a {kind} whose coordinates are not numbers in {depth} levels of "
                f"lists, with at least {points} points to a part."
            )
        yield {"type": kind, "coordinates": member["coordinates"]}
    elif "coordinates" in member or not member.keys() & set(_HOLDERS):
        raise RoutingError(f"{name} has a shape of the unknown type {kind!r}.")
    else:
        yield from _shapes([member.get(key) for key in _HOLDERS], name)


def _is_nested(value: object, depth: int, points: int) -> bool:
    if not isinstance(value, list):
        return False
    if depth == 1:
        numbers = all(isinstance(number, int | float) and math.isfinite(number) for number in value)
        return len(value) >= 2 and numbers
    too_few = depth == 2 and 0 < len(value) < points
    return not too_few and all(_is_nested(item, depth - 1, points) for item in value)


def _read(source: str | bytes, name: str) -> list[BaseGeometry | None]:
    shapes = []
    for layer, (_, geometry_type) in enumerate(pyogrio.list_layers(source)):
        if geometry_type is not None:
            table = geopandas.read_file(source, layer=layer, columns=[], on_invalid="fix")
            shapes += lon_lat_shapes(table, name)
    return shapes
