"""Reads the roads and paths of an OpenStreetMap file and their rules, for all profiles at once."""

import re
import tempfile
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from datetime import date
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import osmium
from osmium.filter import IdFilter, KeyFilter, TagFilter
from osmium.osm import NODE, NOTHING, RELATION, WAY

from routing.arrays import Floats, Ints, offsets_of
from routing.maps.osm.names import other_names
from routing.maps.osm.osm_file import objects
from routing.network.roads import AREA_TAGS, CROSSINGS, ROAD_TAGS, Tags, road_class

_SEPARATORS = bytes.maketrans(b"Nnxy,", b"     ")
# A pavement or a cycleway may have the name of its road in one of the last two.
_NAME_KEYS = ("name", "ref", "street:name", "is_sidepath:of:name")
_ALONG_A_ROUTE = ("", "forward", "backward")  # the roles of its ways
WHOLE_ROUTE = "wellworn:route"  # the id of the relation whose `duration` a way has


class Restriction(NamedTuple):
    tags: Tags
    members: list[tuple[str, str, int]]  # role, "n" or "w", id


@dataclass(frozen=True)
class Ways:
    """A map's ways with their tags. Way `w` passes `node_ids[offsets[w]:offsets[w + 1]]`."""

    ids: Ints
    offsets: Ints
    node_ids: Ints
    points: Floats  # NaN for a node that the file lacks
    kind: Ints  # into `kinds`: most ways share their tags with many others
    kinds: list[Tags]
    name: Ints  # into `names`, whose first entry is ""
    names: list[str]
    aliases: dict[int, str]  # the other names of the ways that have any
    nodes: dict[int, Tags]  # those that may bar or delay
    restrictions: list[Restriction]
    date: date | None  # of the data, where the file says

    def middles(self) -> Floats:
        """Returns a point near the middle of each way, or zeros if the file lacks all of them."""
        located = np.flatnonzero(~np.isnan(self.points[:, 0]))
        first, last = np.searchsorted(located, (self.offsets[:-1], self.offsets[1:]))
        return np.vstack((self.points[located], [0, 0]))[(first + last) // 2]


def read_ways(file: osmium.io.File, way_keys: Collection[str], node_keys: Collection[str]) -> Ways:
    """Returns the ways with these of their tags, and the nodes that have any of those keys."""
    restrictions, outlines, routes = _relations(file)
    kinds: dict[tuple[tuple[str, str], ...], int] = {}
    names, kept_keys = {"": 0}, {*way_keys, WHOLE_ROUTE}
    aliases: dict[int, str] = {}
    rows: list[tuple[int, int, int, int]] = []
    node_lists, newest = [], b""
    for way_id, edited, tags, node_list in _roads(file, outlines, routes):
        kind = kinds.setdefault(tuple(i for i in tags.items() if i[0] in kept_keys), len(kinds))
        keys = _NAME_KEYS[:1] if tags["highway"] == "platform" else _NAME_KEYS
        name = names.setdefault(next(filter(None, map(tags.get, keys)), ""), len(names))
        if name and (others := other_names(tags)):
            aliases[len(rows)] = others
        rows.append((way_id, node_list.count(b"n"), kind, name))
        node_lists.append(node_list)
        newest = max(newest, edited)

    node_ids = np.fromstring(
        b" ".join(node_lists).translate(_SEPARATORS).strip(), np.int64, sep=" "
    )
    points = _places(file, node_ids)
    ids, counts, way_kind, way_name = np.array(rows, dtype=np.int64).reshape(-1, 4).T
    lines = (line.split(b" ") for line in _as_text(file, NODE, KeyFilter(*node_keys)).splitlines())
    nodes: dict[int, Tags] = {int(line[0][1:]): _tags(line[1]) for line in lines}
    tag_sets: list[Tags] = [dict(kind) for kind in kinds]
    described = way_kind, tag_sets, way_name, list(names), aliases
    day = _date(file, newest.decode())
    return Ways(ids, offsets_of(counts), node_ids, points, *described, nodes, restrictions, day)


def _relations(file: osmium.io.File) -> tuple[list[Restriction], dict[int, Tags], dict[int, Tags]]:
    """Returns the turn restrictions, and by way the tags of areas and those of ferries' routes."""
    restrictions, outlines, routes = [], dict[int, Tags](), dict[int, Tags]()
    for each in objects(file, RELATION, KeyFilter("type")):
        if is_restriction(each):
            members = [(member.role, member.type, member.ref) for member in each.members]
            restrictions.append(Restriction(dict(each.tags), members))
        elif is_walked_area(each):
            ways = [member.ref for member in each.members if member.type == "w" and member.ref > 0]
            outlines |= dict.fromkeys(ways, dict(each.tags) | {"area": "yes"})
        elif is_crossing_route(each):
            tags = dict(each.tags) | {WHOLE_ROUTE: str(each.id)}
            for member in each.members:
                if member.type == "w" and member.ref > 0 and member.role in _ALONG_A_ROUTE:
                    # A way takes cars if any of the lines that run along it does.
                    allowed = {k: v for k, v in routes.get(member.ref, {}).items() if v == "yes"}
                    routes[member.ref] = tags | allowed
    return restrictions, outlines, routes


def _roads(
    file: osmium.io.File, outlines: dict[int, Tags], routes: dict[int, Tags]
) -> Iterator[tuple[int, bytes, Tags, bytes]]:
    """Yields each road's id, time of editing, tags and nodes.

    The outline of a square gets the square's tags, unless it is a road itself. A ferry's way gets
    those of its route that it lacks.
    """
    for are_members in (False, True) if outlines or routes else (False,):
        wanted = IdFilter([*outlines, *routes]) if are_members else TagFilter(*ROAD_TAGS)
        for line in _as_text(file, WAY, wanted, metadata="timestamp").splitlines():
            way_id, *_, edited, tag_list, node_list = line.split(b" ")
            tags, number = _tags(tag_list), int(way_id[1:])
            if are_members and road_class(tags):
                continue
            if number in routes and road_class(tags) in (None, *CROSSINGS):
                own = {WHOLE_ROUTE: ""} if "duration" in tags else {}
                tags = {**routes[number], **tags, **own}
            elif are_members:
                tags = dict(outlines[number])
            if road := road_class(tags):
                tags["highway"] = road
                yield number, edited[1:], tags, node_list


def _date(file: osmium.io.File, last_edit: str) -> date | None:
    """Returns the date of a file's data: that of its header, or else of the last edit of a way."""
    with osmium.io.Reader(file, NOTHING) as reader:
        stamp = reader.header().get("osmosis_replication_timestamp") or last_edit
    return date.fromisoformat(stamp[:10]) if stamp > "2004" else None  # OpenStreetMap's first year


def is_walked_area(relation: Any) -> bool:
    """Returns whether a relation is a square or a platform, whose outline can be walked."""
    tags = relation.tags
    return tags.get("type") == "multipolygon" and any(tags.get(k) == v for k, v in AREA_TAGS)


def is_crossing_route(relation: Any) -> bool:
    """Returns whether a relation is the line of a ferry, or of a train that carries cars."""
    return relation.tags.get("type") == "route" and relation.tags.get("route") in CROSSINGS


def is_restriction(relation: Any) -> bool:
    return relation.tags.get("type", "").startswith("restriction")


def _as_text(file: osmium.io.File, kind: Any, *filters: Any, metadata: str = "false") -> bytes:
    """Returns a file's objects as text in libosmium's line format, OPL.

    Parsing that text is much faster than asking pyosmium for each node.
    """
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        lines = osmium.io.File(f"{folder}/lines", f"opl,add_metadata={metadata}")
        with osmium.SimpleWriter(lines) as writer, osmium.io.Reader(file, kind) as reader:
            osmium.apply(reader, *filters, writer)
        return Path(folder, "lines").read_bytes()


def _tags(field: bytes) -> dict[str, str]:
    """Returns the tags in an OPL field."""
    tags = {}
    for pair in field[1:].decode("utf-8", "replace").split(","):
        key, _, value = pair.partition("=")
        if "%" in value:
            value = re.sub("%([0-9a-f]+)%", lambda code: chr(int(code[1], 16)), value)
        tags[key] = value
    return tags


def _places(file: osmium.io.File, node_ids: Ints) -> Floats:
    """Returns the nodes' lon/lat, with NaN for one that is absent or not on Earth."""
    # A line is `n<id> T<tags> x<lon> y<lat>`, and the numbers may be absent.
    text = re.sub(rb" T\S*", b"", _as_text(file, NODE)).replace(b"x y", b"x999 y999")
    nodes = np.fromstring(text.translate(_SEPARATORS) + b"inf 999 999", sep=" ").reshape(-1, 3)
    order = np.argsort(nodes[:, 0], kind="stable")
    found = nodes[order[np.searchsorted(nodes[order, 0], node_ids)]]
    is_known = (found[:, 0] == node_ids) & (np.abs(found[:, 1:]) <= (180, 90)).all(axis=1)
    return np.where(is_known[:, None], found[:, 1:], np.nan)
