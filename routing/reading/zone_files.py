"""Reads zones from GeoJSON, KML, KMZ, GeoPackage, shapefiles, or objects in memory."""

import os
from typing import Any, NamedTuple

from shapely.geometry.base import BaseGeometry

from routing.errors import RoutingError
from routing.reading.documents import parsed_json
from routing.reading.formats import SHAPEFILE_PARTS, TRACK_KINDS, ZONE_KINDS
from routing.reading.gdal_files import geopackage_features, shapefile_features, table_features
from routing.reading.geojson import geojson_features
from routing.reading.kml import kml_features
from routing.reading.members import Bundle, Member, at_paths, unpacked
from routing.reading.zone import Feature, Zone, zones_of

FORMATS = "GeoJSON, KML, KMZ, GeoPackage or a shapefile"


class FoundZones(NamedTuple):
    zones: list[Zone]
    problems: list[str]  # a sentence for each file of an archive that was left out


def zones_in(zones: Any, name: str = "The GeoJSON") -> FoundZones:
    """Returns the zones of a lon/lat geometry, a GeoDataFrame, GeoJSON, a path, or a list."""
    if isinstance(zones, list | tuple):
        found = [zones_in(each) for each in zones if each is not None]
        return FoundZones([z for f, _ in found for z in f], [p for _, f in found for p in f])
    if isinstance(zones, str | os.PathLike):
        with unpacked(at_paths(zones)) as bundle:
            return read_zones(bundle)
    if isinstance(zones, BaseGeometry):
        return FoundZones(zones_of([(zones, {})], "The geometry"), [])
    if isinstance(zones, dict):
        return FoundZones(zones_of(geojson_features(zones, name), name), [])
    if hasattr(zones, "to_crs"):
        name = "The table of shapes"
        return FoundZones(zones_of(table_features(zones, name), name), [])
    wanted = "a Shapely geometry, a GeoDataFrame or a file's path"
    raise RoutingError(f"Zones must be {wanted}, not a {type(zones).__name__}.")


def read_zones(bundle: Bundle) -> FoundZones:
    """Returns the areas and lines in all files. A bad file raises only if no other has any."""
    zones, problems = [], list(bundle.problems)
    for member in (members := bundle.of_kinds(ZONE_KINDS)):
        try:
            zones += zones_of(features_of(member, bundle), member.name)
        except RoutingError as error:
            problems.append(str(error))
    problems += [f"{each.name} is not {FORMATS}." for each in bundle.of_kinds([""])]
    if zones:
        return FoundZones(zones, problems)
    if members:
        problems.append(f"{bundle.name} holds no areas or lines.")
    if bundle.of_kinds(TRACK_KINDS):
        problems.append(f"{bundle.name} is not {FORMATS}. If it holds tracks, give it as tracks.")
    raise RoutingError(problems[0] if problems else f"{bundle.name} holds no {FORMATS}.")


def features_of(member: Member, bundle: Bundle) -> list[Feature]:
    """Returns a file's features, and none for other JSON that merely lies in an archive."""
    content, name = member.read(), member.name
    if member.kind == "shp":
        stem, beside = name.rpartition(".")[0].lower(), bundle.of_kinds(SHAPEFILE_PARTS)
        parts = {part.kind: part.read() for part in beside if part.name[:-4].lower() == stem}
        return shapefile_features(parts | {"shp": content}, name)
    if member.kind != "json":
        return (kml_features if member.kind == "kml" else geopackage_features)(content, name)
    top = document if isinstance(document := parsed_json(content, name), dict) else {}
    if top.get("wellworn") == "plan":
        raise RoutingError(f"{name} is a saved plan. Drop it on the page by itself.")
    return [] if bundle.members[1:] and "type" not in top else geojson_features(document, name)
