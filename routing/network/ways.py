"""Reads the roads and paths of an OpenStreetMap file and their rules, for all profiles at once."""

import re
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import osmium
from osmium.filter import KeyFilter, TagFilter
from osmium.osm import NODE, RELATION, WAY

from routing.arrays import Floats, Ints, offsets_of
from routing.network.osm_file import objects
from routing.network.profiles import ROAD_CLASSES, RULE_KEYS, Tags
from routing.network.traits import TRAIT_KEYS

ROAD_TAGS = (*(("highway", road) for road in ROAD_CLASSES), ("route", "ferry"))

_KEPT_KEYS = RULE_KEYS | TRAIT_KEYS
_SEPARATORS = bytes.maketrans(b"Nnxy,", b"     ")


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
    for line in _as_text(file, WAY, TagFilter(*ROAD_TAGS)).splitlines():
        way_id, tag_list, node_list = line.split(b" ")
        tags = _tags(tag_list[1:].decode("utf-8", "replace"))
        if tags.get("highway") not in ROAD_CLASSES:
            tags["highway"] = "ferry"
        kind = kinds.setdefault(tuple(i for i in tags.items() if i[0] in _KEPT_KEYS), len(kinds))
        name = names.setdefault(tags.get("name") or tags.get("ref", ""), len(names))
        rows.append((int(way_id[1:]), node_list.count(b"n"), kind, name))
        node_lists.append(node_list)

    node_ids = np.fromstring(
        b" ".join(node_lists).translate(_SEPARATORS).strip(), np.int64, sep=" "
    )
    points = _places(file, node_ids)
    ids, counts, way_kind, way_name = np.array(rows, dtype=np.int64).reshape(-1, 4).T
    barriers = {node.id: dict(node.tags) for node in objects(file, NODE, KeyFilter("barrier"))}
    restrictions = [
        Restriction(
            dict(each.tags), [(member.role, member.type, member.ref) for member in each.members]
        )
        for each in objects(file, RELATION, KeyFilter("type"))
        if is_restriction(each)
    ]
    tag_sets: list[Tags] = [dict(kind) for kind in kinds]
    described = way_kind, tag_sets, way_name, list(names)
    return Ways(ids, offsets_of(counts), node_ids, points, *described, dict(barriers), restrictions)


def is_restriction(relation: Any) -> bool:
    return relation.tags.get("type", "").startswith("restriction")


def _as_text(file: osmium.io.File, kind: Any, *filters: Any) -> bytes:
    """In libosmium's line format, OPL. Asking pyosmium for each node is much slower."""
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        lines = osmium.io.File(f"{folder}/lines", "opl,add_metadata=false")
        with osmium.SimpleWriter(lines) as writer, osmium.io.Reader(file, kind) as reader:
            osmium.apply(reader, *filters, writer)
        return Path(folder, "lines").read_bytes()


def _tags(text: str) -> dict[str, str]:
    tags = {}
    for pair in text.split(","):
        key, _, value = pair.partition("=")
        if "%" in value:
            value = re.sub("%([0-9a-f]+)%", lambda code: chr(int(code[1], 16)), value)
        tags[key] = value
    return tags


def _places(file: osmium.io.File, node_ids: Ints) -> Floats:
    """NaN for a node that the file lacks, or puts nowhere on Earth."""
    # A line is `n<id> T<tags> x<lon> y<lat>`, and the numbers may be absent.
    text = re.sub(rb" T\S*", b"", _as_text(file, NODE)).replace(b"x y", b"x999 y999")
    nodes = np.fromstring(text.translate(_SEPARATORS) + b"inf 999 999", sep=" ").reshape(-1, 3)
    order = np.argsort(nodes[:, 0], kind="stable")
    found = nodes[order[np.searchsorted(nodes[order, 0], node_ids)]]
    is_known = (found[:, 0] == node_ids) & (np.abs(found[:, 1:]) <= (180, 90)).all(axis=1)
    return np.where(is_known[:, None], found[:, 1:], np.nan)
