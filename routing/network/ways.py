"""Reads the roads and paths of an OpenStreetMap file and their rules, for all profiles at once."""

import re
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import numpy as np
import osmium
from osmium.filter import KeyFilter, TagFilter
from osmium.osm import NODE, RELATION, WAY

from routing.arrays import Floats, Ints, offsets_of
from routing.network.osm_file import node_locations, objects
from routing.network.profiles import ROAD_CLASSES, RULE_KEYS, Tags

ROAD_TAGS = (*(("highway", road) for road in ROAD_CLASSES), ("route", "ferry"))

_KEPT_KEYS = RULE_KEYS | {"tunnel"}
_OPL_SEPARATORS = bytes.maketrans(b"Nnxy,", b"     ")


class Restriction(NamedTuple):
    tags: Tags
    members: list[tuple[str, str, int]]  # role, "n" or "w", id


@dataclass(frozen=True)
class Ways:
    """Way `w` passes the nodes `node_ids[offsets[w]:offsets[w + 1]]`."""

    ids: Ints
    offsets: Ints
    node_ids: Ints
    points: Floats  # NaN for a node that the file lacks
    kind: Ints  # into `kinds`: most ways share their tags with many others
    kinds: list[Tags]
    name: Ints  # into `names`, whose first entry is ""
    names: list[str]
    barriers: dict[int, Tags]
    restrictions: list[Restriction]


def read_ways(file: osmium.io.File) -> Ways:
    kinds: dict[tuple[tuple[str, str], ...], int] = {}
    names = {"": 0}
    rows, node_lists = [], []
    for line in _as_text(file):
        way_id, tag_list, node_list = line.split(b" ")
        tags = _tags(tag_list[1:].decode("utf-8", "replace"))
        if tags.get("highway") not in ROAD_CLASSES:
            tags["highway"] = "ferry"
        kind = kinds.setdefault(tuple(i for i in tags.items() if i[0] in _KEPT_KEYS), len(kinds))
        name = names.setdefault(tags.get("name") or tags.get("ref", ""), len(names))
        rows.append((int(way_id[1:]), node_list.count(b"n"), kind, name))
        node_lists.append(node_list)

    # Each node is n<id>x<lon>y<lat>, without the two numbers where the file lacks it.
    text = b" ".join(node_lists).replace(b"xy", b"x999y999").translate(_OPL_SEPARATORS)
    nodes = np.fromstring(text.strip(), sep=" ").reshape(-1, 3)
    node_ids, points = nodes[:, 0].astype(np.int64), nodes[:, 1:].copy()
    _locate_unsaved_nodes(file, node_ids, points)
    points[(np.abs(points) > (180, 90)).any(axis=1)] = np.nan
    ids, counts, way_kind, way_name = np.array(rows, dtype=np.int64).reshape(-1, 4).T
    barriers = {node.id: dict(node.tags) for node in objects(file, NODE, KeyFilter("barrier"))}
    restrictions = [
        Restriction(
            dict(each.tags), [(member.role, member.type, member.ref) for member in each.members]
        )
        for each in objects(file, RELATION, KeyFilter("type"))
        if each.tags["type"].startswith("restriction")
    ]
    tag_sets: list[Tags] = [dict(kind) for kind in kinds]
    described = way_kind, tag_sets, way_name, list(names)
    return Ways(ids, offsets_of(counts), node_ids, points, *described, dict(barriers), restrictions)


def _as_text(file: osmium.io.File) -> list[bytes]:
    """The ways in libosmium's line format. Asking pyosmium for each node is much slower."""
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        lines = osmium.io.File(f"{folder}/ways", "opl,locations_on_ways=true,add_metadata=false")
        with osmium.SimpleWriter(lines) as writer, osmium.io.Reader(file, WAY) as reader:
            osmium.apply(reader, TagFilter(*ROAD_TAGS), node_locations(file), writer)
        return Path(folder, "ways").read_bytes().splitlines()


def _tags(text: str) -> dict[str, str]:
    tags = {}
    for pair in text.split(","):
        key, _, value = pair.partition("=")
        if "%" in value:
            value = re.sub("%([0-9a-f]+)%", lambda code: chr(int(code[1], 16)), value)
        tags[key] = value
    return tags


def _locate_unsaved_nodes(file: osmium.io.File, node_ids: Ints, points: Floats) -> None:
    """Fills in the negative ids that an editor gives, which libosmium's index does not hold."""
    unsaved = np.flatnonzero(node_ids < 0)
    if not len(unsaved):
        return
    found = {
        node.id: (node.location.lon, node.location.lat)
        for node in objects(file, NODE)
        if node.id < 0 and node.location.valid()
    }
    for row in unsaved:
        points[row] = found.get(int(node_ids[row]), points[row])
