"""Zones from GeoJSON, KML, KMZ, GeoPackage, shapefiles, or objects in memory."""

import os
from typing import Any, NamedTuple

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from routing.errors import RoutingError
from routing.preference.zones import Zone, require_lon_lat
from routing.reading.geojson import geojson_zones, parsed_json
from routing.reading.kml import kml_zones
from routing.reading.members import (
    SHAPEFILE_PARTS,
    TRACK_KINDS,
    ZONE_KINDS,
    Bundle,
    Member,
    at_paths,
    unpacked,
)
from routing.reading.tables import geopackage_zones, shapefile_zones, table_zones

FORMATS = "GeoJSON, KML, KMZ, GeoPackage or a shapefile"


class FoundZones(NamedTuple):
    zones: list[Zone]
    problems: list[str]  # a sentence for each file of an archive that was left out


def zones_in(zones: Any, name: str = "The GeoJSON") -> FoundZones:
    """A lon/lat Shapely geometry, a GeoDataFrame, GeoJSON, a file's path, or a list of those."""
    if isinstance(zones, list | tuple):
        found = [zones_in(each) for each in zones if each is not None]
        return FoundZones(
            [z for f in found for z in f.zones], [p for f in found for p in f.problems]
        )
    if isinstance(zones, str | os.PathLike):
        with unpacked(at_paths(zones)) as bundle:
            return read_zones(bundle)
    if isinstance(zones, BaseGeometry):
        return FoundZones(_usable([Zone(zones)], "The geometry"), [])
    if isinstance(zones, dict):
        return FoundZones(_usable(geojson_zones(zones, name), name), [])
    if hasattr(zones, "to_crs"):
        name = "The table of zones"
        return FoundZones(_usable(table_zones(zones, name), name), [])
    raise RoutingError(
        "Zones must be a Shapely geometry, a GeoDataFrame or a file's path, "
        f"not a {type(zones).__name__}."
    )


def read_zones(bundle: Bundle) -> FoundZones:
    """All the areas and lines in all layers. A bad file fails it only where no other has any."""
    zones, problems = [], list(bundle.problems)
    members = bundle.of_kinds(ZONE_KINDS)
    for member in members:
        try:
            if (found := _zones_of(member, bundle)) is not None:
                zones += _usable(found, member.name)
        except RoutingError as error:
            problems.append(str(error))
    problems += [f"{each.name} is not {FORMATS}." for each in bundle.of_kinds([""])]
    if zones:
        return FoundZones(zones, problems)
    if not problems and members:
        problems.append(f"{bundle.name} holds no areas or lines.")
    if not problems and bundle.of_kinds(TRACK_KINDS):
        problems.append(f"{bundle.name} is not {FORMATS}. If it holds tracks, give it as tracks.")
    raise RoutingError(problems[0] if problems else f"{bundle.name} holds no {FORMATS}.")


def _zones_of(member: Member, bundle: Bundle) -> list[Zone] | None:
    """None for JSON that merely lies in an archive."""
    content = member.read()
    if member.kind == "kml":
        return kml_zones(content, member.name)
    if member.kind == "gpkg":
        return geopackage_zones(content, member.name)
    if member.kind == "shp":
        stem = member.name.rpartition(".")[0].lower()
        beside = bundle.of_kinds(SHAPEFILE_PARTS)
        parts = {part.kind: part.read() for part in beside if part.name[:-4].lower() == stem}
        return shapefile_zones(parts | {"shp": content}, member.name)
    document = parsed_json(content, member.name)
    if isinstance(document, dict) and document.get("wellworn") == "plan":
        raise RoutingError(f"{member.name} is a saved plan. Drop it on the page by itself.")
    if len(bundle.members) > 1 and not (isinstance(document, dict) and "type" in document):
        return None
    return geojson_zones(document, member.name)


def _usable(zones: list[Zone], name: str) -> list[Zone]:
    shapes = np.array([zone.shape for zone in zones], dtype=object)
    require_lon_lat(shapes, name)
    dimensions = np.where(shapely.is_empty(shapes), -1, shapely.get_dimensions(shapes))
    if dimensions.max(initial=-1) == 0:
        raise RoutingError(f"{name} holds only points. Zones need areas or lines.")
    return [zone for zone, dimension in zip(zones, dimensions, strict=True) if dimension > 0]
