"""Reads the roads and paths of an OpenStreetMap file, for all profiles at once."""

from array import array
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import osmium

from routing.arrays import Floats, Ints, offsets_of
from routing.errors import RoutingError
from routing.network.profiles import ROAD_CLASSES, RULE_KEYS, Tags

_FORMATS = (".pbf", ".osm", ".osm.gz", ".osm.bz2")
_KEPT_KEYS = RULE_KEYS | {"tunnel"}
_UNITS_PER_DEGREE = 10**7


@dataclass(frozen=True)
class Ways:
    """Way `w` passes the nodes `node_ids[offsets[w]:offsets[w + 1]]`."""

    offsets: Ints
    node_ids: Ints
    points: Floats  # NaN for a node that the file lacks
    kind: Ints  # into `kinds`: most ways share their tags with many others
    kinds: list[Tags]
    name: Ints  # into `names`, whose first entry is ""
    names: list[str]


def read_ways(path: Path) -> Ways:
    suffix = next((suffix for suffix in _FORMATS if path.name.lower().endswith(suffix)), None)
    if suffix is None:
        raise RoutingError(
            f"{path.name} is not named as a map file. Give an OpenStreetMap extract: "
            ".osm.pbf, .osm, .osm.gz or .osm.bz2."
        )
    try:
        # An absolute path, because libosmium downloads any name that starts like a URL.
        return _read(osmium.io.File(str(path.absolute()), suffix[1:]))
    except (RuntimeError, ValueError, osmium.InvalidLocationError) as error:
        raise RoutingError(
            f"{path.name} is damaged, cut short or not an OpenStreetMap file ({error})."
        ) from error


def _read(file: osmium.io.File) -> Ways:
    # Nodes get a pass of their own: not every file lists them before the ways that use them.
    locations = osmium.NodeLocationsForWays(osmium.index.create_map("flex_mem"))
    locations.ignore_errors()
    with osmium.io.Reader(file, osmium.osm.NODE) as reader:
        osmium.apply(reader, locations)

    kinds: dict[tuple[tuple[str, str], ...], int] = {}
    names = {"": 0}
    nodes, rows = array("q"), array("q")
    roads = osmium.filter.TagFilter(*(("highway", road) for road in ROAD_CLASSES))
    ways = osmium.FileProcessor(file, osmium.osm.WAY).with_filter(locations).with_filter(roads)
    for way in ways:
        assert isinstance(way, osmium.osm.Way)
        tags = dict(way.tags)
        kind = tuple(item for item in tags.items() if item[0] in _KEPT_KEYS)
        name = tags.get("name") or tags.get("ref", "")
        rows.append(len(way.nodes))
        rows.append(kinds.setdefault(kind, len(kinds)))
        rows.append(names.setdefault(name, len(names)))
        for node in way.nodes:
            location = node.location
            nodes.extend((node.ref, location.x, location.y))

    node_table = np.array(nodes, dtype=np.int64).reshape(-1, 3)
    _locate_unsaved_nodes(file, node_table)
    points = node_table[:, 1:] / _UNITS_PER_DEGREE
    points[(np.abs(points) > (180, 90)).any(axis=1)] = np.nan
    counts, way_kind, way_name = np.array(rows, dtype=np.int64).reshape(-1, 3).T
    return Ways(
        offsets_of(counts),
        node_table[:, 0],
        points,
        way_kind,
        [dict(kind) for kind in kinds],
        way_name,
        list(names),
    )


def _locate_unsaved_nodes(file: osmium.io.File, node_table: Ints) -> None:
    """Fills in the negative ids that an editor gives, which libosmium's index does not hold."""
    unsaved = np.flatnonzero(node_table[:, 0] < 0)
    if not len(unsaved):
        return
    found = {
        node.id: (node.location.x, node.location.y)
        for node in osmium.FileProcessor(file, osmium.osm.NODE)
        if isinstance(node, osmium.osm.Node) and node.id < 0
    }
    for row in unsaved:
        node_table[row, 1:] = found.get(int(node_table[row, 0]), node_table[row, 1:])
